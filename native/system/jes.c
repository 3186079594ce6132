/* Gives a job to JES through an internal reader. */
#include "system.h"

enum { CARD = 80 };

static Failure write_cards(const char *ddname, const char *cards, size_t length) {
  char name[16];
  snprintf(name, sizeof name, "DD:%.8s", ddname);
  FILE *reader = fopen(name, "wb,type=record,recfm=FB,lrecl=80");
  if (!reader) return failure_if(true);
  Failure failure = {0, 0};
  for (size_t at = 0; at + CARD <= length && !failure.error; at += CARD)
    failure = failure_if(fwrite(cards + at, 1, CARD, reader) != CARD);
  if (failure.error) {
    /* Closing would run the first half of the job. This is JES's cancel statement, in EBCDIC. */
    char cancel[CARD] = {0x61, 0x5c, (char)0xc4, (char)0xc5, (char)0xd3};
    for (int at = 5; at < CARD; at++) cancel[at] = 0x40;
    fwrite(cancel, 1, CARD, reader);
  }
  Failure closing = failure_if(fclose(reader) != 0);
  return failure.error ? failure : closing;
}

napi_value submit_cards(napi_env env, napi_callback_info info) {
  ARGUMENTS(1);
  void *cards = NULL;
  size_t length = 0;
  napi_get_buffer_info(env, argv[0], &cards, &length);

  char ddname[] = "????????", writer[] = "INTRDR  ";
  __dyn_t allocation;
  dyninit(&allocation);
  allocation.__ddname = ddname;
  allocation.__sysout = __DEF_CLASS;
  allocation.__sysoutname = writer;
  allocation.__recfm = _FB_;
  allocation.__lrecl = allocation.__blksize = CARD;
  if (dynalloc(&allocation) != 0) return value_of_failure(env, (Failure){EMVSERR, allocation.__errcode & 0xffff});

  Failure failure = write_cards(ddname, cards, length);
  dyninit(&allocation);
  allocation.__ddname = ddname;
  dynfree(&allocation);
  return value_of_failure(env, failure);
}
