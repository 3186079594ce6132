#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "zos.h"

static _Thread_local int last_reason;

int __errno2(void) { return last_reason; }

int emulated_failure(int error, int reason) {
  errno = error;
  last_reason = reason;
  return -1;
}

/* $ZBATCH_DENIED_FACILITIES lists the FACILITY profiles that the process lacks. */
bool emulated_holds_facility(const char *profile) {
  const char *denied = getenv("ZBATCH_DENIED_FACILITIES");
  return !denied || !strstr(denied, profile);
}
