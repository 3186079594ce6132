#include <string.h>

#include "workload.h"

/* errno's numbers differ between the platforms, so JavaScript gets the name. */
static const char *name_of(int error) {
#define NAMED(code) \
  if (error == code) return #code
  NAMED(EACCES);
  NAMED(EFAULT);
  NAMED(EINVAL);
  NAMED(ENOMEM);
  NAMED(EPERM);
  NAMED(EMVSERR);
  NAMED(EMVSSAF2ERR);
  NAMED(EMVSWLMERROR);
  return strerror(error);
}

napi_value failure_of(napi_env env, const char *call) {
  int error = errno, reason = __errno2() & 0xffff;
  napi_value failure = NULL, value = NULL;
  napi_create_object(env, &failure);
  napi_create_string_utf8(env, call, NAPI_AUTO_LENGTH, &value);
  napi_set_named_property(env, failure, "call", value);
  napi_create_string_utf8(env, name_of(error), NAPI_AUTO_LENGTH, &value);
  napi_set_named_property(env, failure, "code", value);
  napi_create_int32(env, reason, &value);
  napi_set_named_property(env, failure, "reason", value);
  return failure;
}

NAPI_MODULE_INIT() {
#define FUNCTION(name, function) {name, NULL, function, NULL, NULL, NULL, napi_enumerable, NULL}
  const napi_property_descriptor functions[] = {
      FUNCTION("recordSmf", record_smf),
      FUNCTION("connectWorkManager", connect_work_manager),
      FUNCTION("beginWorkUnit", begin_work_unit),
      FUNCTION("endWorkUnit", end_work_unit),
  };
  napi_define_properties(env, exports, sizeof functions / sizeof *functions, functions);
  return exports;
}
