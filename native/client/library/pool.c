#include "pool.h"

#include <pthread.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/time.h>

enum { MAX_REGISTRATIONS = 32, CONNECT_SECONDS = 30 };

typedef struct {
  Route route; /* Its registration is empty while the slot is free. */
  int32_t max_connections;
} Registration;

static Registration registrations[MAX_REGISTRATIONS];
static Connection connections[MAX_CONNECTIONS];
static uint32_t last_serial;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;

#define EACH_CONNECTION(each) for (Connection *each = connections; each < connections + MAX_CONNECTIONS; each++)

static Registration *named(const char *name) {
  for (int slot = 0; slot < MAX_REGISTRATIONS; slot++) {
    if (strcmp(registrations[slot].route.registration, name) == 0) return &registrations[slot];
  }
  return NULL;
}

static bool belongs(const Connection *connection, const char *name) {
  return connection->is_registered && strcmp(connection->channel.route.registration, name) == 0;
}

static ZbtOutcome unlock_with(ZbtOutcome outcome) {
  pthread_cond_broadcast(&changed);
  pthread_mutex_unlock(&lock);
  return outcome;
}

static Connection *free_connection(const Registration *registration) {
  int count = 0;
  Connection *unused = NULL;
  EACH_CONNECTION(each) {
    if (belongs(each, registration->route.registration)) {
      if (!each->is_taken) return each;
      count++;
    } else if (!unused && !each->is_registered && !each->is_taken) {
      unused = each;
    }
  }
  if (!unused || count >= registration->max_connections) return NULL;
  *unused = (Connection){.channel.route = registration->route, .is_registered = true};
  return unused;
}

/* A second at most, since its clock is the time of day, which can be set back. */
static void await_change(Deadline deadline) {
  struct timeval now;
  gettimeofday(&now, NULL);
  Deadline left = deadline - zbt_now();
  Deadline end = now.tv_usec + (left < 0 ? 0 : left > 1000000 ? 1000000 : left);
  pthread_cond_timedwait(&changed, &lock, &(struct timespec){.tv_sec = now.tv_sec + (time_t)(end / 1000000), .tv_nsec = (long)(end % 1000000) * 1000});
}

ZbtOutcome zbt_take(const char *name, Deadline deadline, Connection **taken) {
  pthread_mutex_lock(&lock);
  for (;; await_change(deadline)) {
    Registration *registration = *name ? named(name) : NULL;
    if (!registration) return unlock_with(zbt_fail(ZBT_BAD_REGISTRATION, TEXT_NOT_REGISTERED, name));
    if ((*taken = free_connection(registration))) break;
    if (zbt_now() >= deadline) return unlock_with(zbt_fail(ZBT_POOL_FULL, TEXT_POOL_FULL, name));
  }
  (*taken)->is_taken = true;
  (*taken)->serial = ++last_serial;
  pthread_mutex_unlock(&lock);
  return ZBT_OK;
}

void zbt_give_back(Connection *connection) {
  pthread_mutex_lock(&lock);
  /* Closing is how the server learns that a call has been given up. */
  bool is_mid_call = connection->state == AWAITING_ANSWER || connection->state == SERVING;
  if (is_mid_call || !connection->is_registered) zbt_close(&connection->channel);
  connection->state = IDLE;
  connection->is_taken = false;
  unlock_with(ZBT_OK);
}

void zbt_disconnect(Connection *connection) {
  pthread_mutex_lock(&lock);
  zbt_close(&connection->channel);
  connection->state = IDLE;
  pthread_mutex_unlock(&lock);
}

ZbtOutcome zbt_reconnect(Connection *connection, Deadline deadline) {
  zbt_disconnect(connection);
  Channel opened;
  Deadline latest = zbt_after(CONNECT_SECONDS);
  ZbtOutcome outcome = zbt_open(&opened, &connection->channel.route, deadline < latest ? deadline : latest);
  if (outcome) return outcome;
  pthread_mutex_lock(&lock);
  if (connection->is_registered) {
    connection->channel = opened;
    return unlock_with(ZBT_OK);
  }
  zbt_close(&opened);
  return unlock_with(zbt_fail(ZBT_UNREGISTERED, TEXT_NOT_REGISTERED, opened.route.registration));
}

static void before_fork(void) { pthread_mutex_lock(&lock); }
static void in_parent(void) { pthread_mutex_unlock(&lock); }

/* Two processes on one connection would get each other's answers, and the server would not see the parent end. */
static void in_child(void) {
  EACH_CONNECTION(each) {
    zbt_close(&each->channel);
    *each = (Connection){0};
  }
  /* The threads that waited on it are not here. */
  pthread_cond_init(&changed, NULL);
  pthread_mutex_unlock(&lock);
}

static void watch_forks(void) { pthread_atfork(before_fork, in_parent, in_child); }

ZbtOutcome zbt_register(const Route *route, int32_t min_connections, int32_t max_connections) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, watch_forks);
  const char *name = route->registration;
  pthread_mutex_lock(&lock);
  if (named(name)) return unlock_with(zbt_fail(ZBT_BAD_REGISTRATION, TEXT_REGISTERED, name));
  Registration *slot = named("");
  if (!slot) return unlock_with(zbt_fail(ZBT_NO_RESOURCES, TEXT_TOO_MANY_REGISTRATIONS));
  *slot = (Registration){*route, max_connections};
  pthread_mutex_unlock(&lock);

  /* At least one, which shows that the server is there and lets this user in. */
  Connection *opened[MAX_CONNECTIONS];
  int count = 0;
  ZbtOutcome outcome;
  do {
    outcome = zbt_take(name, 0, &opened[count]);
    if (!outcome) outcome = zbt_reconnect(opened[count++], NEVER);
  } while (!outcome && count < min_connections);
  while (count > 0) zbt_give_back(opened[--count]);
  if (outcome) zbt_unregister(name, true);
  return outcome;
}

ZbtOutcome zbt_unregister(const char *name, bool forces) {
  pthread_mutex_lock(&lock);
  Registration *registration = *name ? named(name) : NULL;
  if (!registration) return unlock_with(zbt_fail(ZBT_BAD_REGISTRATION, TEXT_NOT_REGISTERED, name));
  EACH_CONNECTION(each) {
    if (!forces && belongs(each, name) && each->is_taken) return unlock_with(zbt_fail(ZBT_IN_USE, TEXT_IN_USE, name));
  }
  EACH_CONNECTION(each) {
    if (!belongs(each, name)) continue;
    each->is_registered = false;
    /* One that is taken is only woken here, and closed by the thread that has it. */
    if (!each->is_taken) zbt_close(&each->channel);
    else if (each->channel.segment) shutdown(each->channel.socket, SHUT_RDWR);
  }
  *registration = (Registration){0};
  return unlock_with(ZBT_OK);
}

void zbt_write_handle(const Connection *connection, char handle[HANDLE_SIZE]) {
  const uint32_t words[] = {PROTOCOL_MARK, (uint32_t)(connection - connections), connection->serial};
  memcpy(handle, words, HANDLE_SIZE);
}

ZbtOutcome zbt_find(const char handle[HANDLE_SIZE], Connection **found) {
  uint32_t words[3];
  memcpy(words, handle, HANDLE_SIZE);
  Connection *connection = words[0] == PROTOCOL_MARK && words[1] < MAX_CONNECTIONS ? &connections[words[1]] : NULL;
  pthread_mutex_lock(&lock);
  *found = connection && connection->is_taken && connection->serial == words[2] ? connection : NULL;
  if (!*found) return unlock_with(zbt_fail(ZBT_BAD_HANDLE, TEXT_BAD_HANDLE));
  if (connection->is_registered) return unlock_with(ZBT_OK);
  return unlock_with(zbt_fail(ZBT_UNREGISTERED, TEXT_NOT_REGISTERED, connection->channel.route.registration));
}
