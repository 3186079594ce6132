#ifndef ZBATCH_CONNECTION_H
#define ZBATCH_CONNECTION_H

#include <string.h>

#include "wire.h"

/* The library is built with hidden symbols: only what IBM's header declares is exported. */
#pragma GCC visibility push(default)
#include <cmqc.h>
#pragma GCC visibility pop

/* Ends the verb with `code` unless a precondition holds. */
#define REQUIRE(condition, code) \
  do {                           \
    if (!(condition)) {          \
      *completion = MQCC_FAILED; \
      *reason = (code);          \
      return;                    \
    }                            \
  } while (0)

#define IS_STRUCTURE(pointer, kind)                                           \
  ((pointer) != NULL && memcmp((pointer)->StrucId, kind##_STRUC_ID, 4) == 0 && \
   (pointer)->Version >= 1 && (pointer)->Version <= kind##_CURRENT_VERSION)

#define ADD_NAME(frame, name, field) add_name(frame, name, field, sizeof(field))

/* Runs a verb in the queue manager. The frame becomes the reply, which the caller frees. False if the verb failed. */
bool call(MQHCONN handle, Frame *frame, PMQLONG completion, PMQLONG reason);

/* The same, for a verb that returns nothing else. */
void call_and_free(MQHCONN handle, Frame *frame, PMQLONG completion, PMQLONG reason);

#endif
