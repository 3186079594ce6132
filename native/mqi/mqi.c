/* One blocking function for each MQI verb that zbatch uses. src/zos/mqi.ts has their types. */
#include "values.h"

#ifndef __MVS__
#include <cmqxc.h>
#endif

static napi_value mq_connect(napi_env env, napi_callback_info info) {
  Call call = begin(env, info);
  MQCNO options = {MQCNO_DEFAULT};
  MQCSP security = {MQCSP_DEFAULT};
  MQCHAR48 name;
  StringSpace user, password;
  TO_NATIVE(options.StrucId);
  TO_NATIVE(security.StrucId);
  READ_NAME(&call, "queueManager", name);
  options.Version = MQCNO_VERSION_5;

  security.CSPUserIdLength = read_text(&call, "user", user, MAX_STRING);
  security.CSPPasswordLength = read_text(&call, "password", password, MAX_STRING);
  if (security.CSPUserIdLength > 0) {
    TO_NATIVE(user);
    TO_NATIVE(password);
    security.AuthenticationType = MQCSP_AUTH_USER_ID_AND_PWD;
    security.CSPUserIdPtr = user;
    security.CSPPasswordPtr = password;
    options.SecurityParmsPtr = &security;
  }

#ifndef __MVS__ /* z/OS has no MQ client. */
  MQCD channel = {MQCD_CLIENT_CONN_DEFAULT};
  MQSCO tls = {MQSCO_DEFAULT};
  StringSpace peer_name;
  channel.Version = MQCD_VERSION_7;
  READ_NAME(&call, "connectionName", channel.ConnectionName);
  READ_NAME(&call, "channel", channel.ChannelName);
  READ_NAME(&call, "cipherSpec", channel.SSLCipherSpec);
  READ_NAME(&call, "keyRepository", tls.KeyRepository);
  channel.MaxMsgLength = read_int(&call, "maxLength");
  channel.SSLPeerNameLength = read_text(&call, "peerName", peer_name, MQ_SSL_PEER_NAME_LENGTH);
  if (channel.SSLPeerNameLength > 0) channel.SSLPeerNamePtr = peer_name;
  bool is_client = channel.ConnectionName[0] != ' ';
  options.Options = is_client ? MQCNO_CLIENT_BINDING : MQCNO_LOCAL_BINDING;
  if (is_client) options.ClientConnPtr = &channel;
  if (is_client && channel.SSLCipherSpec[0] != ' ') options.SSLConfigPtr = &tls;
#endif

  if (failed(&call)) return NULL;
  MQHCONN connection = MQHC_UNUSABLE_HCONN;
  MQCONNX(name, &options, &connection, &call.completion, &call.reason);
  write_int(&call, "connection", connection);
  return finish(&call);
}

static napi_value mq_disconnect(napi_env env, napi_callback_info info) {
  Call call = begin(env, info);
  MQHCONN connection = read_int(&call, "connection");
  if (failed(&call)) return NULL;
  MQDISC(&connection, &call.completion, &call.reason);
  return finish(&call);
}

static void read_target(Call *call, MQOD *target, StringSpace topic) {
  TO_NATIVE(target->StrucId);
  TO_NATIVE(target->DynamicQName);
  target->Version = MQOD_VERSION_4;
  READ_NAME(call, "queue", target->ObjectName);
  read_string(call, "topic", &target->ObjectString, topic);
  if (target->ObjectString.VSLength > 0) target->ObjectType = MQOT_TOPIC;
}

static napi_value mq_open(napi_env env, napi_callback_info info) {
  Call call = begin(env, info);
  MQOD target = {MQOD_DEFAULT};
  StringSpace topic, selector;
  read_target(&call, &target, topic);
  read_string(&call, "selector", &target.SelectionString, selector);
  MQHCONN connection = read_int(&call, "connection");
  MQLONG options = read_int(&call, "options");
  if (failed(&call)) return NULL;
  MQHOBJ handle = MQHO_UNUSABLE_HOBJ;
  MQOPEN(connection, &target, options, &handle, &call.completion, &call.reason);
  write_int(&call, "handle", handle);
  return finish(&call);
}

static napi_value mq_subscribe(napi_env env, napi_callback_info info) {
  Call call = begin(env, info);
  MQSD wanted = {MQSD_DEFAULT};
  StringSpace topic, selector, name;
  TO_NATIVE(wanted.StrucId);
  wanted.Options = read_int(&call, "options");
  read_string(&call, "topic", &wanted.ObjectString, topic);
  read_string(&call, "selector", &wanted.SelectionString, selector);
  read_string(&call, "name", &wanted.SubName, name);
  MQHCONN connection = read_int(&call, "connection");
  if (failed(&call)) return NULL;
  MQHOBJ handle = MQHO_NONE, subscription = MQHO_NONE;
  MQSUB(connection, &wanted, &handle, &subscription, &call.completion, &call.reason);
  write_int(&call, "handle", handle);
  write_int(&call, "subscription", subscription);
  return finish(&call);
}

static napi_value mq_close(napi_env env, napi_callback_info info) {
  Call call = begin(env, info);
  MQHCONN connection = read_int(&call, "connection");
  MQHOBJ handle = read_int(&call, "handle");
  MQLONG options = read_int(&call, "options");
  if (failed(&call)) return NULL;
  MQCLOSE(connection, &handle, options, &call.completion, &call.reason);
  return finish(&call);
}

static napi_value mq_put(napi_env env, napi_callback_info info) {
  Call call = begin(env, info);
  MQOD target = {MQOD_DEFAULT};
  MQMD message = {MQMD_DEFAULT};
  MQPMO options = {MQPMO_DEFAULT};
  StringSpace topic;
  TO_NATIVE(message.StrucId);
  TO_NATIVE(options.StrucId);
  read_target(&call, &target, topic);
  READ_NAME(&call, "format", message.Format);
  message.Encoding = read_int(&call, "encoding");
  message.CodedCharSetId = read_int(&call, "ccsid");
  message.Priority = read_int(&call, "priority");
  message.Persistence = read_int(&call, "persistence");
  message.Expiry = read_int(&call, "expiry");
  read_id(&call, "messageId", message.MsgId);
  read_id(&call, "correlationId", message.CorrelId);
  options.Options = read_int(&call, "options");
  MQHCONN connection = read_int(&call, "connection");
  MQLONG length;
  void *data = read_buffer(&call, "data", &length);
  if (failed(&call)) return NULL;
  MQPUT1(connection, &target, &message, &options, length, data, &call.completion, &call.reason);
  return finish(&call);
}

static napi_value mq_get(napi_env env, napi_callback_info info) {
  Call call = begin(env, info);
  MQMD message = {MQMD_DEFAULT};
  MQGMO options = {MQGMO_DEFAULT};
  TO_NATIVE(message.StrucId);
  TO_NATIVE(message.Format);
  TO_NATIVE(options.StrucId);
  message.Encoding = read_int(&call, "encoding");
  message.CodedCharSetId = read_int(&call, "ccsid");
  read_id(&call, "messageId", message.MsgId);
  options.Options = read_int(&call, "options");
  options.WaitInterval = read_int(&call, "waitMs");
  MQHCONN connection = read_int(&call, "connection");
  MQHOBJ handle = read_int(&call, "handle");
  MQLONG capacity, length = 0;
  void *buffer = read_buffer(&call, "buffer", &capacity);
  if (failed(&call)) return NULL;
  MQGET(connection, handle, &message, &options, capacity, buffer, &length, &call.completion, &call.reason);
  write_int(&call, "length", length);
  WRITE_NAME(&call, "format", message.Format);
  write_int(&call, "encoding", message.Encoding);
  write_int(&call, "ccsid", message.CodedCharSetId);
  write_int(&call, "priority", message.Priority);
  write_int(&call, "persistence", message.Persistence);
  write_int(&call, "expiry", message.Expiry);
  write_int(&call, "backoutCount", message.BackoutCount);
  write_id(&call, "messageId", message.MsgId);
  write_id(&call, "correlationId", message.CorrelId);
  return finish(&call);
}

static napi_value mq_inquire_backout(napi_env env, napi_callback_info info) {
  Call call = begin(env, info);
  MQHCONN connection = read_int(&call, "connection");
  MQHOBJ handle = read_int(&call, "handle");
  if (failed(&call)) return NULL;
  MQLONG selectors[] = {MQIA_BACKOUT_THRESHOLD, MQCA_BACKOUT_REQ_Q_NAME}, threshold = 0;
  MQCHAR48 queue = {0};
  MQINQ(connection, handle, 2, selectors, 1, &threshold, sizeof queue, queue, &call.completion, &call.reason);
  write_int(&call, "threshold", threshold);
  WRITE_NAME(&call, "queue", queue);
  return finish(&call);
}

static napi_value end_unit_of_work(napi_env env, napi_callback_info info, bool commits) {
  Call call = begin(env, info);
  MQHCONN connection = read_int(&call, "connection");
  if (failed(&call)) return NULL;
  if (commits) MQCMIT(connection, &call.completion, &call.reason);
  else MQBACK(connection, &call.completion, &call.reason);
  return finish(&call);
}

static napi_value mq_commit(napi_env env, napi_callback_info info) { return end_unit_of_work(env, info, true); }
static napi_value mq_back_out(napi_env env, napi_callback_info info) { return end_unit_of_work(env, info, false); }

NAPI_MODULE_INIT() {
  const napi_property_descriptor verbs[] = {
      {.utf8name = "connect", .method = mq_connect},
      {.utf8name = "disconnect", .method = mq_disconnect},
      {.utf8name = "open", .method = mq_open},
      {.utf8name = "subscribe", .method = mq_subscribe},
      {.utf8name = "close", .method = mq_close},
      {.utf8name = "put", .method = mq_put},
      {.utf8name = "get", .method = mq_get},
      {.utf8name = "inquireBackout", .method = mq_inquire_backout},
      {.utf8name = "commit", .method = mq_commit},
      {.utf8name = "backOut", .method = mq_back_out},
  };
  napi_define_properties(env, exports, sizeof verbs / sizeof *verbs, verbs);
  return exports;
}
