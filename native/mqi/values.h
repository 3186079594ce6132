/* Moves values between JavaScript objects and MQI structures. A fault is thrown, and `failed` then says so. */
#ifndef ZBATCH_VALUES_H
#define ZBATCH_VALUES_H

#include <cmqc.h>
#include <node_api.h>
#include <stdbool.h>
#include <string.h>

#ifdef __MVS__
/* The addon is compiled in ASCII mode, and the queue manager reads its structures as EBCDIC. */
#include <unistd.h>
#define TO_NATIVE(field) __a2e_l(field, sizeof(field))
#define FROM_NATIVE(field) __e2a_l(field, sizeof(field))
#else
#define TO_NATIVE(field) ((void)0)
#define FROM_NATIVE(field) ((void)0)
#endif

enum { UTF8 = 1208, MAX_STRING = 10240 };

/* One call from JavaScript: its only argument, and the object that it returns. */
typedef struct {
  napi_env env;
  napi_value in, out;
  MQLONG completion, reason;
} Call;

Call begin(napi_env env, napi_callback_info info);
bool failed(const Call *call);
napi_value finish(Call *call);

MQLONG read_int(Call *call, const char *name);
void *read_buffer(Call *call, const char *name, MQLONG *length);
void read_id(Call *call, const char *name, MQBYTE24 id);
/* Gives the length in UTF-8, which is 0 for a missing field. `target` has room for `limit` bytes and 5 more. */
MQLONG read_text(Call *call, const char *name, char *target, size_t limit);
void read_padded(Call *call, const char *name, char *field, size_t width);

typedef char StringSpace[MAX_STRING + 5];
void read_string(Call *call, const char *name, MQCHARV *field, StringSpace space);

void write_int(Call *call, const char *name, MQLONG value);
void write_id(Call *call, const char *name, const MQBYTE24 id);
void write_padded(Call *call, const char *name, const char *field, size_t width);

#define READ_NAME(call, name, field) (read_padded(call, name, field, sizeof(field)), TO_NATIVE(field))
#define WRITE_NAME(call, name, field) (FROM_NATIVE(field), write_padded(call, name, field, sizeof(field)))

#endif
