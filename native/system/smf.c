#include "system.h"

/* With no record, it only asks whether SMF takes the type and subtype. */
napi_value record_smf(napi_env env, napi_callback_info info) {
  ARGUMENTS(3);
  size_t length = 0;
  int32_t type = 0, subtype = 0;
  void *record = NULL;
  napi_get_value_int32(env, argv[0], &type);
  napi_get_value_int32(env, argv[1], &subtype);
  if (argc > 2) napi_get_buffer_info(env, argv[2], &record, &length);
  return __smf_record(type, subtype, (int)length, record) == 0 ? NULL : failure_of(env, "__smf_record");
}
