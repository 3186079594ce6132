/* The text that goes with a thread's last failure. */
#ifndef ZBATCH_FAULT_H
#define ZBATCH_FAULT_H

#include "texts.h"
#include "zbatch.h"

/* Records the text, and gives `outcome`. */
ZbtOutcome zbt_fail(ZbtOutcome outcome, const char *format, ...) __attribute__((format(printf, 2, 3)));
const char *zbt_fault_text(void);

#endif
