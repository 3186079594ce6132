/* The library's calls by value, for the test programs. Each gives a ZbtOutcome. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "zbatch.h"

#define IN(number) (&(int32_t){(int32_t)(number)})
#define AT(pointer) (&(void *){(void *)(pointer)})

static _Thread_local int32_t rc, rsn, length;

#define OUTCOME(call) ((call), rc * 1000 + rsn)
#define REGISTER(name, least, most, flags) \
  OUTCOME(ZBTA1REG("LIBERTY ", (char[8]){"BATCH"}, "manager ", (char[12]){name}, IN(least), IN(most), IN(flags), &rc, &rsn))
#define UNREGISTER(name, flags) OUTCOME(ZBTA1URG((char[12]){name}, IN(flags), &rc, &rsn))
#define INVOKE(name, service, request, size, response, space, wait) \
  OUTCOME(ZBTA1INV((char[12]){name}, IN(1), service, IN(0), AT(request), IN(size), AT(response), IN(space), IN(wait), &rc, &rsn, &length))
#define SERVE(name, service, width, request, space, handle, wait) \
  OUTCOME(ZBTA1SRV((char[12]){name}, service, IN(width), AT(request), IN(space), handle, IN(wait), &rc, &rsn, &length))

static inline const char *last_message(void) {
  static _Thread_local char text[513];
  ZBTA1MSG(text, IN(512));
  for (int end = 512; end > 0 && (text[end] == '\0' || text[end] == ' '); end--) text[end] = '\0';
  return text;
}

#define CHECK(truth) ((truth) ? (void)0 : (printf("line %d: %s (%d/%d %s)\n", __LINE__, #truth, rc, rsn, last_message()), exit(1)))
