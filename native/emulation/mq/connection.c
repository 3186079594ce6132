/* MQCONN, MQCONNX and MQDISC, and the table of this process's connections. */
#include "connection.h"

#include <arpa/inet.h>
#include <cmqxc.h>
#include <errno.h>
#include <netinet/tcp.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/un.h>
#include <unistd.h>

enum { MAX_CONNECTIONS = 256, DEFAULT_PORT = 1414 };

typedef struct {
  MQHCONN handle; /* 0 while the slot is free. */
  int socket;     /* -1 once the connection is broken. */
  MQLONG options;
  pthread_t owner;
  bool busy;
} Connection;

static Connection connections[MAX_CONNECTIONS];
static MQHCONN last_handle;
static pthread_mutex_t table = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t released = PTHREAD_COND_INITIALIZER;

static Connection *find(MQHCONN handle) {
  for (int slot = 0; slot < MAX_CONNECTIONS; slot++) {
    if (connections[slot].handle == handle) return &connections[slot];
  }
  return NULL;
}

/* Takes a connection for one verb, by the sharing rule that it was made with. */
static MQLONG acquire(MQHCONN handle, Connection **taken) {
  const MQLONG shared = MQCNO_HANDLE_SHARE_BLOCK | MQCNO_HANDLE_SHARE_NO_BLOCK;
  if (handle <= 0) return MQRC_HCONN_ERROR;
  pthread_mutex_lock(&table);
  Connection *found;
  while ((found = find(handle)) && found->busy && (found->options & MQCNO_HANDLE_SHARE_BLOCK)) {
    pthread_cond_wait(&released, &table);
  }
  MQLONG reason = MQRC_NONE;
  if (!found || !((found->options & shared) || pthread_equal(found->owner, pthread_self()))) reason = MQRC_HCONN_ERROR;
  else if (found->busy) reason = MQRC_CALL_IN_PROGRESS;
  else (*taken = found)->busy = true;
  pthread_mutex_unlock(&table);
  return reason;
}

static void release(Connection *connection, bool forget) {
  pthread_mutex_lock(&table);
  if (forget && connection->socket >= 0) close(connection->socket);
  if (forget) connection->handle = 0;
  connection->busy = false;
  pthread_cond_broadcast(&released);
  pthread_mutex_unlock(&table);
}

static bool run(MQHCONN handle, Frame *frame, bool is_last, PMQLONG completion, PMQLONG reason) {
  Connection *connection = NULL;
  *completion = MQCC_FAILED;
  *reason = frame->out_of_memory ? MQRC_STORAGE_NOT_AVAILABLE : acquire(handle, &connection);
  if (!connection) {
    frame_free(frame);
    return false;
  }
  if (connection->socket >= 0 && exchange(connection->socket, frame)) {
    *completion = int_field(frame, "completion");
    *reason = int_field(frame, "reason");
  } else {
    if (connection->socket >= 0) close(connection->socket);
    connection->socket = -1;
    *reason = MQRC_CONNECTION_BROKEN;
    frame_free(frame);
  }
  release(connection, is_last);
  return *completion != MQCC_FAILED;
}

bool call(MQHCONN handle, Frame *frame, PMQLONG completion, PMQLONG reason) {
  return run(handle, frame, false, completion, reason);
}

void call_and_free(MQHCONN handle, Frame *frame, PMQLONG completion, PMQLONG reason) {
  call(handle, frame, completion, reason);
  frame_free(frame);
}

static int dial(const void *address, socklen_t length) {
  int descriptor = socket(((const struct sockaddr *)address)->sa_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
  if (descriptor < 0) return -1;
  int result;
  do result = connect(descriptor, address, length);
  while (result != 0 && errno == EINTR);
  if (result == 0) return descriptor;
  close(descriptor);
  return -1;
}

/* Tries each HOST(PORT) of the list. No name is looked up, and nothing but loopback is ever dialled. */
static MQLONG dial_client(const MQCD *channel, int *descriptor) {
  char names[sizeof channel->ConnectionName + 1] = {0};
  memcpy(names, channel->ConnectionName, sizeof channel->ConnectionName);
  char *rest;
  for (char *name = strtok_r(names, ", ", &rest); name; name = strtok_r(NULL, ", ", &rest)) {
    char *bracket = strchr(name, '(');
    long port = bracket ? strtol(bracket + 1, NULL, 10) : DEFAULT_PORT;
    if (bracket) *bracket = '\0';
    if (port < 1 || port > UINT16_MAX || (strcmp(name, "localhost") != 0 && strcmp(name, "127.0.0.1") != 0)) continue;
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_port = htons((uint16_t)port)};
    address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    if ((*descriptor = dial(&address, sizeof address)) < 0) continue;
    setsockopt(*descriptor, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    return MQRC_NONE;
  }
  return MQRC_HOST_NOT_AVAILABLE;
}

/* A queue manager exists if it has a folder, and runs if the socket there answers. */
static MQLONG dial_bindings(const char *name, int *descriptor) {
  const char *folder = getenv("ZBATCH_QUEUE_MANAGERS");
  int length = 0;
  while (length < MQ_Q_MGR_NAME_LENGTH && name[length] != '\0' && name[length] != ' ') length++;
  if (!folder || length == 0 || memchr(name, '/', (size_t)length)) return MQRC_Q_MGR_NAME_ERROR;

  struct sockaddr_un address = {.sun_family = AF_UNIX};
  size_t end = (size_t)snprintf(address.sun_path, sizeof address.sun_path, "%s/%.*s", folder, length, name);
  if (end + sizeof "/socket" > sizeof address.sun_path || access(address.sun_path, F_OK) != 0) {
    return MQRC_Q_MGR_NAME_ERROR;
  }
  strcpy(address.sun_path + end, "/socket");
  return (*descriptor = dial(&address, sizeof address)) < 0 ? MQRC_Q_MGR_NOT_AVAILABLE : MQRC_NONE;
}

static MQHCONN remember(int descriptor, MQLONG options) {
  pthread_mutex_lock(&table);
  Connection *slot = find(0);
  MQHCONN handle = slot ? ++last_handle : MQHC_UNUSABLE_HCONN;
  if (slot) *slot = (Connection){handle, descriptor, options, pthread_self(), false};
  else close(descriptor);
  pthread_mutex_unlock(&table);
  return handle;
}

static Frame greeting(const char *name, const MQCD *channel, const MQSCO *tls, const MQCSP *security) {
  Frame frame = frame_for("connect");
  add_name(&frame, "queueManager", name, MQ_Q_MGR_NAME_LENGTH);
  if (channel) {
    ADD_NAME(&frame, "channel", channel->ChannelName);
    add_int(&frame, "maxLength", channel->MaxMsgLength);
  }
  if (channel && channel->Version >= MQCD_VERSION_7) {
    ADD_NAME(&frame, "cipher", channel->SSLCipherSpec);
    if (channel->SSLPeerNamePtr) add_bytes(&frame, "peerName", channel->SSLPeerNamePtr, channel->SSLPeerNameLength);
  }
  const char *keys = getenv("MQSSLKEYR");
  if (tls && tls->KeyRepository[0] > ' ') ADD_NAME(&frame, "keyRepository", tls->KeyRepository);
  else if (keys) add_bytes(&frame, "keyRepository", keys, strlen(keys));
  if (security && security->AuthenticationType == MQCSP_AUTH_USER_ID_AND_PWD) {
    add_bytes(&frame, "user", security->CSPUserIdPtr, security->CSPUserIdLength);
    add_bytes(&frame, "password", security->CSPPasswordPtr, security->CSPPasswordLength);
  }
  return frame;
}

void MQENTRY MQCONNX(PMQCHAR name, PMQCNO options, PMQHCONN handle, PMQLONG completion, PMQLONG reason) {
  REQUIRE(handle, MQRC_HCONN_ERROR);
  *handle = MQHC_UNUSABLE_HCONN;
  REQUIRE(name, MQRC_Q_MGR_NAME_ERROR);
  REQUIRE(IS_STRUCTURE(options, MQCNO), MQRC_CNO_ERROR);
  REQUIRE(!(options->Options & MQCNO_CLIENT_BINDING) || !(options->Options & MQCNO_LOCAL_BINDING), MQRC_OPTIONS_ERROR);

  /* As in IBM's library, a field is ignored unless the structure's version has it. */
  bool is_client = options->Options & MQCNO_CLIENT_BINDING;
  const MQCD *channel = is_client && options->Version >= MQCNO_VERSION_2 ? options->ClientConnPtr : NULL;
  const MQSCO *tls = options->Version >= MQCNO_VERSION_4 ? options->SSLConfigPtr : NULL;
  const MQCSP *security = options->Version >= MQCNO_VERSION_5 ? options->SecurityParmsPtr : NULL;
  REQUIRE(channel || !is_client, MQRC_Q_MGR_NAME_ERROR);
  REQUIRE(!channel || channel->ChannelName[0] > ' ', MQRC_CD_ERROR);
  REQUIRE(!tls || IS_STRUCTURE(tls, MQSCO), MQRC_SCO_ERROR);
  REQUIRE(!security || IS_STRUCTURE(security, MQCSP), MQRC_CSP_ERROR);

  int descriptor = -1;
  MQLONG refusal = channel ? dial_client(channel, &descriptor) : dial_bindings(name, &descriptor);
  REQUIRE(refusal == MQRC_NONE, refusal);
  MQHCONN made = remember(descriptor, options->Options);
  REQUIRE(made != MQHC_UNUSABLE_HCONN, MQRC_MAX_CONNS_LIMIT_REACHED);

  Frame frame = greeting(name, channel, tls, security);
  Connection *refused;
  if (call(made, &frame, completion, reason)) *handle = made;
  else if (acquire(made, &refused) == MQRC_NONE) release(refused, true);
  frame_free(&frame);
}

void MQENTRY MQCONN(PMQCHAR name, PMQHCONN handle, PMQLONG completion, PMQLONG reason) {
  MQCONNX(name, &(MQCNO){MQCNO_DEFAULT}, handle, completion, reason);
}

void MQENTRY MQDISC(PMQHCONN handle, PMQLONG completion, PMQLONG reason) {
  REQUIRE(handle, MQRC_HCONN_ERROR);
  Frame frame = frame_for("disconnect");
  if (run(*handle, &frame, true, completion, reason)) *handle = MQHC_UNUSABLE_HCONN;
  frame_free(&frame);
}
