#include "fault.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

enum { TEXT_SPACE = 2048 };

/* z/OS restricts _Thread_local. */
static pthread_key_t key;
static pthread_once_t once = PTHREAD_ONCE_INIT;

static void create_key(void) { pthread_key_create(&key, free); }

static char *own_text(void) {
  pthread_once(&once, create_key);
  if (!pthread_getspecific(key)) pthread_setspecific(key, calloc(1, TEXT_SPACE));
  return pthread_getspecific(key);
}

ZbtOutcome zbt_fail(ZbtOutcome outcome, const char *format, ...) {
  char *text = own_text();
  va_list values;
  va_start(values, format);
  if (text) vsnprintf(text, TEXT_SPACE, format, values);
  va_end(values);
  return outcome;
}

const char *zbt_fault_text(void) {
  const char *text = own_text();
  return text ? text : "";
}
