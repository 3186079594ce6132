#include "values.h"

#include <stdio.h>

Call begin(napi_env env, napi_callback_info info) {
  Call call = {env, NULL, NULL, MQCC_FAILED, MQRC_NONE};
  size_t count = 1;
  napi_get_cb_info(env, info, &count, &call.in, NULL, NULL);
  napi_create_object(env, &call.out);
  return call;
}

bool failed(const Call *call) {
  bool pending = true;
  napi_is_exception_pending(call->env, &pending);
  return pending;
}

napi_value finish(Call *call) {
  write_int(call, "completion", call->completion);
  write_int(call, "reason", call->reason);
  return call->out;
}

static void refuse(Call *call, const char *name, const char *fault) {
  char text[100];
  snprintf(text, sizeof text, "%s %s", name, fault);
  if (!failed(call)) napi_throw_type_error(call->env, NULL, text);
}

static napi_value field_of(Call *call, const char *name) {
  napi_value value = NULL;
  napi_get_named_property(call->env, call->in, name, &value);
  return value;
}

MQLONG read_int(Call *call, const char *name) {
  int32_t value = 0;
  if (napi_get_value_int32(call->env, field_of(call, name), &value) != napi_ok) refuse(call, name, "is not a number");
  return value;
}

void *read_buffer(Call *call, const char *name, MQLONG *length) {
  napi_value value = field_of(call, name);
  bool is_buffer = false;
  void *bytes = NULL;
  size_t size = 0;
  napi_is_buffer(call->env, value, &is_buffer);
  if (is_buffer) napi_get_buffer_info(call->env, value, &bytes, &size);
  if (!is_buffer || size > INT32_MAX) refuse(call, name, "is not a buffer of less than 2 GiB");
  *length = (MQLONG)size;
  return bytes;
}

void read_id(Call *call, const char *name, MQBYTE24 id) {
  MQLONG length;
  const void *bytes = read_buffer(call, name, &length);
  if (length == sizeof(MQBYTE24)) memcpy(id, bytes, sizeof(MQBYTE24));
  else refuse(call, name, "is not 24 bytes");
}

MQLONG read_text(Call *call, const char *name, char *target, size_t limit) {
  napi_value value = field_of(call, name);
  napi_valuetype type = napi_undefined;
  size_t length = 0;
  napi_typeof(call->env, value, &type);
  if (type == napi_undefined) return 0;
  /* Room for one more whole character shows whether the text goes past the limit. */
  if (napi_get_value_string_utf8(call->env, value, target, limit + 5, &length) != napi_ok) {
    refuse(call, name, "is not a string");
  }
  if (length > limit) refuse(call, name, "is too long");
  return length > limit ? 0 : (MQLONG)length;
}

void read_padded(Call *call, const char *name, char *field, size_t width) {
  StringSpace text;
  MQLONG length = read_text(call, name, text, width);
  memset(field, ' ', width);
  memcpy(field, text, (size_t)length);
}

void read_string(Call *call, const char *name, MQCHARV *field, StringSpace space) {
  field->VSLength = read_text(call, name, space, MAX_STRING);
  if (field->VSLength == 0) return;
  field->VSPtr = space;
  field->VSBufSize = MAX_STRING;
  field->VSCCSID = UTF8;
}

void write_int(Call *call, const char *name, MQLONG number) {
  napi_value value;
  if (napi_create_int32(call->env, number, &value) == napi_ok) napi_set_named_property(call->env, call->out, name, value);
}

void write_id(Call *call, const char *name, const MQBYTE24 id) {
  napi_value value;
  if (napi_create_buffer_copy(call->env, sizeof(MQBYTE24), id, NULL, &value) != napi_ok) return;
  napi_set_named_property(call->env, call->out, name, value);
}

void write_padded(Call *call, const char *name, const char *field, size_t width) {
  napi_value value;
  while (width > 0 && (field[width - 1] == ' ' || field[width - 1] == '\0')) width--;
  if (napi_create_string_latin1(call->env, field, width, &value) != napi_ok) return;
  napi_set_named_property(call->env, call->out, name, value);
}
