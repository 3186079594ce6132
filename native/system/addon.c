#include <string.h>

#include "system.h"

Failure failure_if(bool has_failed) {
  if (!has_failed) return (Failure){0, 0};
  int error = errno;
  return (Failure){error ? error : EIO, __errno2() & 0xffff};
}

#define NAMED(code) \
  case code: return #code

static const char *name_of(int error) {
  switch (error) {
    NAMED(EACCES);
    NAMED(EFAULT);
    NAMED(EINVAL);
    NAMED(EPERM);
    NAMED(ESRCH);
    NAMED(EMVSERR);
    NAMED(EMVSEXPIRE);
    NAMED(EMVSSAFEXTRERR);
    NAMED(EMVSSAF2ERR);
    NAMED(EMVSWLMERROR);
    default: return strerror(error);
  }
}

napi_value value_of_text(napi_env env, const char *text) {
  napi_value value = NULL;
  napi_create_string_latin1(env, text, NAPI_AUTO_LENGTH, &value);
  return value;
}

napi_value value_of_failure(napi_env env, Failure failure) {
  napi_value value = NULL, reason = NULL;
  napi_get_undefined(env, &value);
  if (!failure.error) return value;
  napi_create_object(env, &value);
  napi_create_int32(env, failure.reason, &reason);
  napi_set_named_property(env, value, "code", value_of_text(env, name_of(failure.error)));
  napi_set_named_property(env, value, "reason", reason);
  return value;
}

napi_value failure_of(napi_env env, const char *call) {
  napi_value failure = value_of_failure(env, failure_if(true));
  napi_set_named_property(env, failure, "call", value_of_text(env, call));
  return failure;
}

bool text_in(napi_env env, napi_value value, char *text, size_t space) {
  size_t length = 0;
  return napi_get_value_string_latin1(env, value, NULL, 0, &length) == napi_ok && length < space &&
         napi_get_value_string_latin1(env, value, text, space, NULL) == napi_ok && strlen(text) == length;
}

#ifndef __MVS__
static napi_value hash_secret(napi_env env, napi_callback_info info) {
  ARGUMENTS(2);
  char secret[101], salt[32], hash[HASH_SPACE];
  bool is_made = text_in(env, argv[0], secret, sizeof secret) && text_in(env, argv[1], salt, sizeof salt) &&
                 emulated_hash(secret, salt, hash);
  return is_made ? value_of_text(env, hash) : NULL;
}
#endif

#define FUNCTION(name, function) {name, NULL, function, NULL, NULL, NULL, napi_default, NULL}

NAPI_MODULE_INIT() {
  const napi_property_descriptor functions[] = {
      FUNCTION("verifyPassword", verify_password),
      FUNCTION("checkAccess", check_access),
      FUNCTION("listGroups", list_groups),
      FUNCTION("writeToOperator", write_to_operator),
      FUNCTION("awaitCommands", await_commands),
      FUNCTION("submitCards", submit_cards),
      FUNCTION("recordSmf", record_smf),
      FUNCTION("connectWorkManager", connect_work_manager),
      FUNCTION("beginWorkUnit", begin_work_unit),
      FUNCTION("endWorkUnit", end_work_unit),
#ifndef __MVS__
      FUNCTION("hashSecret", hash_secret),
#endif
  };
  napi_define_properties(env, exports, sizeof functions / sizeof *functions, functions);
  return exports;
}
