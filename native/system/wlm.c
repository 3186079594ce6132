/* A servant has one connection and one work unit at a time, both on its main thread, which is the one that runs jobs. */
#include "system.h"

enum { NAME_SPACE = 9, TEXT_SPACE = 144 };

static unsigned int connection;
static wlmetok_t work_unit;

static const struct {
  const char *name;
  server_classify_field_t field;
} QUALIFIERS[] = {
    {"transactionClass", _SERVER_CLASSIFY_TRANSACTION_CLASS},
    {"transactionName", _SERVER_CLASSIFY_TRANSACTION_NAME},
    {"user", _SERVER_CLASSIFY_USERID},
    {"collectionName", _SERVER_CLASSIFY_COLLECTION},
    {"accounting", _SERVER_CLASSIFY_ACCTINFO},
};

/* These functions have ASCII entry points, so their text is not converted here. */
napi_value connect_work_manager(napi_env env, napi_callback_info info) {
  ARGUMENTS(2);
  char subsystem[TEXT_SPACE] = "", name[TEXT_SPACE] = "";
  napi_get_value_string_latin1(env, argv[0], subsystem, sizeof subsystem, NULL);
  napi_get_value_string_latin1(env, argv[1], name, sizeof name, NULL);
  unsigned int token = ConnectWorkMgr(subsystem, name);
  if (token == (unsigned int)-1) return failure_of(env, "ConnectWorkMgr");
  connection = token;
  return NULL;
}

static napi_value create_work_unit(napi_env env, server_classify_t area, napi_value qualifiers, char *arrival) {
  if (__server_classify(area, _SERVER_CLASSIFY_CONNTKN, (char *)&connection) == -1) return failure_of(env, "__server_classify");
  for (size_t at = 0; at < sizeof QUALIFIERS / sizeof *QUALIFIERS; at++) {
    napi_value value = NULL;
    char text[TEXT_SPACE] = "";
    napi_get_named_property(env, qualifiers, QUALIFIERS[at].name, &value);
    napi_get_value_string_latin1(env, value, text, sizeof text, NULL);
    if (*text && __server_classify(area, QUALIFIERS[at].field, text) == -1) return failure_of(env, "__server_classify");
  }
  char function[NAME_SPACE] = "ZBATCH  ";
  return CreateWorkUnit(&work_unit, area, arrival, function) == -1 ? failure_of(env, "CreateWorkUnit") : NULL;
}

napi_value begin_work_unit(napi_env env, napi_callback_info info) {
  ARGUMENTS(2);
  uint64_t arrival = 0;
  bool is_exact;
  napi_get_value_bigint_uint64(env, argv[1], &arrival, &is_exact);

  server_classify_t area = __server_classify_create();
  if (area == (server_classify_t)-1) return failure_of(env, "__server_classify_create");
  napi_value failure = create_work_unit(env, area, argv[0], (char *)&arrival);
  __server_classify_destroy(area);
  if (failure || JoinWorkUnit(&work_unit) != -1) return failure;
  failure = failure_of(env, "JoinWorkUnit");
  DeleteWorkUnit(&work_unit);
  return failure;
}

napi_value end_work_unit(napi_env env, napi_callback_info info) {
  (void)info;
  if (LeaveWorkUnit(&work_unit) == -1) return failure_of(env, "LeaveWorkUnit");
  return DeleteWorkUnit(&work_unit) == -1 ? failure_of(env, "DeleteWorkUnit") : NULL;
}
