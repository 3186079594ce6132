#include <errno.h>
#include <stdlib.h>

#include "zos.h"

static _Thread_local int last_reason;

int __errno2(void) { return last_reason; }

int emulated_failure(int error, int reason) {
  errno = error;
  /* On z/OS the high half names the kernel's module. */
  last_reason = 0x090c0000 | reason;
  return -1;
}

bool emulated_path(const char *folder, const char *name, char path[PATH_SPACE]) {
  const char *root = getenv("ZBATCH_ZOS_DIR");
  return root && *root && snprintf(path, PATH_SPACE, "%s/%s/%s", root, folder, name) < PATH_SPACE;
}

const char *emulated_own_user(void) {
  const char *user = getenv("_BPX_USERID");
  return user ? user : "";
}
