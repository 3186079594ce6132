/*
 * GnuCOBOL's runtime is found at run time, so the addon builds without it. Each step loads it anew and unloads it
 * with every module, which is what makes all storage fresh, also that of called programs and EXTERNAL items.
 */
#include <dlfcn.h>
#include <locale.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "gnucobol_files.h"
#include "platform.h"

enum { MAX_MODULES = 256, STANDARD_SIGNALS = 32, GUARD_SIZE = 1024 * 1024 };

const bool platform_has_one_thread = false;

static char runtime_name[4096];
static void *runtime;
static void *modules[MAX_MODULES];
static size_t module_count;
static bool is_closing;
static char runtime_error[MAX_CAUSE];

static void *required(void *found) {
  if (!found) container_end(FAILED, 0, dlerror());
  return found;
}

#define RUNTIME(type, name) ((type)required(dlsym(runtime, name)))
typedef int (*Install)(const void *disposition, const void *procedure);

static int on_runtime_error(char *text) {
  snprintf(runtime_error, sizeof runtime_error, "%s", text);
  return 1;
}

/* For a runtime whose own calls of cob_stop_run do not come to ours. */
static int on_run_end(void) {
  if (!is_closing) container_end(FAILED, 0, *runtime_error ? runtime_error : "the runtime ended the run");
  return 0;
}

/* Modules bind to this one, since the addon is loaded before the runtime. */
EXPORTED _Noreturn void cob_stop_run(int status) {
  if (!container_is_running()) exit(status);
  container_end(*runtime_error ? FAILED : STOPPED_RUN, status, runtime_error);
}

static _Noreturn void abend(const unsigned char *code, size_t size) {
  uint32_t value = 0;
  if (code && RUNTIME(int (*)(void), "cob_get_num_params")() > 0)
    for (size_t n = 0; n < size; n++) value = value << 8 | code[n];
  container_end(ABENDED, (int)(value & 0xfff), NULL);
}

/* The two routines through which programs from the mainframe abend. */
EXPORTED int CEE3ABD(const unsigned char *fullword) { abend(fullword, 4); }
EXPORTED int ILBOABN0(const unsigned char *halfword) { abend(halfword, 2); }

/* Node loads an addon privately, where no CALL would find the routines above. */
static void publish_routines(void) {
  Dl_info self;
  if (dladdr(&runtime, &self)) required(dlopen(self.dli_fname, RTLD_NOW | RTLD_GLOBAL | RTLD_NOLOAD));
}

/* The runtime puts strings of its own image into the environment, which must outlive it. */
static void copy_borrowed_variables(void) {
  Dl_info owner;
  for (char **entry = environ; *entry; entry++) {
    char *copy = dladdr(*entry, &owner) ? strdup(*entry) : NULL;
    if (copy) *entry = copy;
  }
}

/* cob_init takes over the process's signals and locale, which are Node's. */
static void initialize_runtime(void) {
  struct sigaction handlers[STANDARD_SIGNALS];
  char locale[512];
  snprintf(locale, sizeof locale, "%s", setlocale(LC_ALL, NULL));
  for (int number = 1; number < STANDARD_SIGNALS; number++) sigaction(number, NULL, &handlers[number]);
  RUNTIME(void (*)(int, char **), "cob_init")(0, NULL);
  for (int number = 1; number < STANDARD_SIGNALS; number++) sigaction(number, &handlers[number], NULL);
  setlocale(LC_ALL, locale);
}

int platform_open(Program *none) {
  (void)none;
  static const unsigned char install = 0;
  int (*error_procedure)(char *) = on_runtime_error;
  int (*exit_procedure)(void) = on_run_end;
  is_closing = false;
  *runtime_error = '\0';
  publish_routines();
  const char *chosen = getenv("ZBATCH_LIBCOB");
  snprintf(runtime_name, sizeof runtime_name, "%s", chosen && *chosen ? chosen : "libcob.so.4");
  runtime = required(dlopen(runtime_name, RTLD_NOW | RTLD_GLOBAL));
  files_watch(runtime);
  initialize_runtime();
  RUNTIME(Install, "cob_sys_error_proc")(&install, &error_procedure);
  RUNTIME(Install, "cob_sys_exit_proc")(&install, &exit_procedure);
  return 0;
}

int platform_load(Program *program) {
  if (module_count == MAX_MODULES) container_end(FAILED, 0, "a step can load at most 256 programs");
  /* Global, so that the programs of one module can call each other. */
  program->module = required(dlopen(program->path, RTLD_NOW | RTLD_GLOBAL));
  modules[module_count++] = program->module;
  program->entry = required(dlsym(program->module, program->symbol));
  return 0;
}

int platform_call(Program *program) { return call_entry(program); }

int platform_close(Program *none) {
  (void)none;
  if (!runtime) return 1;
  is_closing = true;
  int (*tidy)(void) = (int (*)(void))dlsym(runtime, "cob_tidy");
  files_begin_tidying();
  if (tidy) tidy();
  fflush(stdout);
  copy_borrowed_variables();
  while (module_count > 0) dlclose(modules[--module_count]);
  dlclose(runtime);
  runtime = NULL;
  /* Every module needs the runtime, so if that has gone they all have. */
  void *left = dlopen(runtime_name, RTLD_NOW | RTLD_NOLOAD);
  if (left) dlclose(left);
  if (files_tidying_fault()) container_end(FAILED, 0, files_tidying_fault());
  return !left;
}

#ifdef __GLIBC__
static ssize_t write_output(void *is_error, const char *bytes, size_t length) {
  if (container_is_running()) container_display(bytes, length, is_error != NULL);
  return (ssize_t)length;
}

static FILE *open_output(void *is_error, FILE *otherwise) {
  FILE *stream = fopencookie(is_error, "w", (cookie_io_functions_t){.write = write_output});
  if (!stream) return otherwise;
  setvbuf(stream, NULL, _IOLBF, BUFSIZ);
  return stream;
}

/* The streams are swapped and not the descriptors, which Node goes on using. */
void platform_capture_output(bool captures) {
  static FILE *streams[2][2];
  if (!streams[0][0]) {
    streams[0][0] = stdout;
    streams[0][1] = stderr;
    streams[1][0] = open_output(NULL, stdout);
    streams[1][1] = open_output(streams, stderr);
  }
  stdout = streams[captures][0];
  stderr = streams[captures][1];
}
#else
void platform_capture_output(bool captures) { (void)captures; }
#endif

static size_t rounded_up(size_t size, size_t unit) { return (size + unit - 1) / unit * unit; }
static size_t in_pages(size_t size) { return rounded_up(size, (size_t)sysconf(_SC_PAGESIZE)); }

/* It ends where a guard begins, so that a program which runs past it faults and does not write into Node's heap. */
void *platform_allocate(size_t size, bool amode31) {
  (void)amode31;
  size_t usable = in_pages(size), whole = usable + 2 * GUARD_SIZE;
  char *mapping = mmap(NULL, whole, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapping == MAP_FAILED) return NULL;
  if (mprotect(mapping + GUARD_SIZE, usable, PROT_READ | PROT_WRITE) == 0)
    return mapping + GUARD_SIZE + usable - rounded_up(size, 8);
  munmap(mapping, whole);
  return NULL;
}

void platform_free(void *storage, size_t size) {
  size_t usable = in_pages(size);
  munmap((char *)storage + rounded_up(size, 8) - usable - GUARD_SIZE, usable + 2 * GUARD_SIZE);
}
