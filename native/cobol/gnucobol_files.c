/*
 * GnuCOBOL loses records in silence in two places: CLOSE ignores a failure to write its buffer, and SORT and MERGE
 * ignore every error of their USING and GIVING files. These routines stand in front of the runtime's, for modules and
 * for the runtime itself, and fail the program.
 */
#include "gnucobol_files.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "container.h"

enum { MAX_GIVING = 16 };

/* How GnuCOBOL 3's cob_file begins. */
typedef struct {
  const char *name, *status;
} File;

static struct {
  void (*open)(File *, int, int, void *);
  void (*write)(File *, void *, int, void *, unsigned);
  void (*close)(File *, void *, int, int);
  void (*sort_using)(File *, File *);
  void (*sort_giving)(File *, size_t, ...);
} real;

static enum { NOT_SORTING, USING, GIVING, TIDYING } phase;
static char fault[MAX_CAUSE];

static void *routine(void *runtime, const char *name) {
  void *found = dlsym(runtime, name);
  if (!found) container_end(FAILED, 0, dlerror());
  return found;
}

void files_watch(void *runtime) {
  phase = NOT_SORTING;
  *(void **)&real.open = routine(runtime, "cob_open");
  *(void **)&real.write = routine(runtime, "cob_write");
  *(void **)&real.close = routine(runtime, "cob_close");
  *(void **)&real.sort_using = routine(runtime, "cob_file_sort_using");
  *(void **)&real.sort_giving = routine(runtime, "cob_file_sort_giving");
}

void files_begin_tidying(void) {
  phase = TIDYING;
  *fault = '\0';
}

const char *files_tidying_fault(void) { return *fault ? fault : NULL; }

static _Noreturn void fail_sort(const char *verb, const File *file) {
  snprintf(fault, sizeof fault, "SORT or MERGE could not %s file %s (status = %.2s)", verb, file->name, file->status);
  container_end(FAILED, 0, fault);
}

EXPORTED void cob_open(File *file, int mode, int sharing, void *status) {
  real.open(file, mode, sharing, status);
  if ((phase == USING || phase == GIVING) && file->status[0] != '0') fail_sort("open", file);
}

EXPORTED void cob_write(File *file, void *record, int options, void *status, unsigned checks_page) {
  real.write(file, record, options, status, checks_page);
  if (phase == GIVING && file->status[0] != '0') fail_sort("write", file);
}

EXPORTED void cob_close(File *file, void *status, int options, int removes) {
  if (phase == USING && file->status[0] != '1') fail_sort("take in all of", file);
  errno = 0;
  real.close(file, status, options, removes);
  if (errno != ENOSPC && errno != EDQUOT && errno != EFBIG && errno != EIO) return;
  snprintf(fault, sizeof fault, "the last records of file %s could not be written (%s)", file->name, strerror(errno));
  if (phase != TIDYING) container_end(FAILED, 0, fault);
}

EXPORTED void cob_file_sort_using(File *work, File *input) {
  phase = USING;
  real.sort_using(work, input);
  phase = NOT_SORTING;
}

EXPORTED void cob_file_sort_giving(File *work, size_t count, ...) {
  if (count > MAX_GIVING) container_end(FAILED, 0, "SORT or MERGE can have at most 16 GIVING files");
  File *outputs[MAX_GIVING] = {0};
  va_list given;
  va_start(given, count);
  for (size_t n = 0; n < count; n++) outputs[n] = va_arg(given, File *);
  va_end(given);
#define FROM(n) outputs[n], outputs[n + 1], outputs[n + 2], outputs[n + 3]
  phase = GIVING;
  real.sort_giving(work, count, FROM(0), FROM(4), FROM(8), FROM(12));
  phase = NOT_SORTING;
}
