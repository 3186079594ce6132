/* The one allocation that the addon makes. Freeing it puts the job on the queue in the folder input. */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "zos.h"

enum { NO_SPACE = 0x0218, BAD_PARAMETER = 0x035c, NOT_ALLOCATED = 0x0438 };

static const char DDNAME[] = "SYS00001";
static char partial[PATH_SPACE], queued[PATH_SPACE];
static bool is_allocated;

static int refuse(__dyn_t *allocation, short code) {
  allocation->__errcode = code;
  return 4;
}

int dyninit(__dyn_t *allocation) {
  memset(allocation, 0, sizeof *allocation);
  return 0;
}

int dynalloc(__dyn_t *allocation) {
  if (is_allocated || !allocation->__ddname || strcmp(allocation->__ddname, "????????") || !allocation->__sysout ||
      !allocation->__sysoutname || strcmp(allocation->__sysoutname, "INTRDR  ") || allocation->__recfm != _FB_ ||
      allocation->__lrecl != 80)
    return refuse(allocation, BAD_PARAMETER);
  char name[64];
  struct timespec now;
  clock_gettime(CLOCK_REALTIME, &now);
  snprintf(name, sizeof name, ".%ld%09ld-%d", (long)now.tv_sec, now.tv_nsec, (int)getpid());
  if (!emulated_path("input", name, partial) || !emulated_path("input", name + 1, queued)) return refuse(allocation, NO_SPACE);
  strcpy(allocation->__ddname, DDNAME);
  is_allocated = true;
  return 0;
}

FILE *emulated_fopen(const char *name, const char *mode) {
  if (!is_allocated || strncmp(name, "DD:", 3) || strcmp(name + 3, DDNAME)) return emulated_failure(ENOENT, 0), NULL;
  if (strncmp(mode, "wb", 2) || !strstr(mode, "type=record")) return emulated_failure(EINVAL, 0), NULL;
  int file = open(partial, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0660);
  return file < 0 ? NULL : fdopen(file, "w");
}

int dynfree(__dyn_t *allocation) {
  if (!is_allocated || !allocation->__ddname || strcmp(allocation->__ddname, DDNAME)) return refuse(allocation, NOT_ALLOCATED);
  is_allocated = false;
  return rename(partial, queued) == 0 || errno == ENOENT ? 0 : refuse(allocation, NO_SPACE);
}
