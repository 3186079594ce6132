/* WLM's policy is $ZBATCH_WLM_POLICY: transaction classes with the nice values of their service classes, "LOW=15 HIGH=-5". */
#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "priority.h"
#include "workload.h"

enum { MAX_WORK_UNITS = 16, NAME_WIDTH = 8, TYPE_WIDTH = 4 };

static const size_t WIDTHS[] = {
    [_SERVER_CLASSIFY_ACCTINFO] = 143,
    [_SERVER_CLASSIFY_COLLECTION] = 18,
    [_SERVER_CLASSIFY_TRANSACTION_CLASS] = NAME_WIDTH,
    [_SERVER_CLASSIFY_TRANSACTION_NAME] = NAME_WIDTH,
    [_SERVER_CLASSIFY_USERID] = NAME_WIDTH,
};

struct ClassifyArea {
  pthread_t creator;
  unsigned int connection;
  char transaction_class[NAME_WIDTH + 1];
};

typedef struct {
  wlmetok_t token;
  bool has_nice;
  int nice;
} WorkUnit;

static unsigned int connection;
static wlmetok_t last_token;
static WorkUnit work_units[MAX_WORK_UNITS];
static _Thread_local WorkUnit joined;
static _Thread_local int nice_before;

static int refuse(int error) { return emulated_failure(error, 0); }

/* The token 0 finds a free place. */
static WorkUnit *find(wlmetok_t token) {
  for (WorkUnit *unit = work_units; unit < work_units + MAX_WORK_UNITS; unit++)
    if (unit->token == token) return unit;
  return NULL;
}

static bool is_own(server_classify_t area) {
  return area && area != (server_classify_t)-1 && pthread_equal(area->creator, pthread_self());
}

static bool nice_in_policy(const char *transaction_class, int *nice) {
  const char *policy = getenv("ZBATCH_WLM_POLICY");
  char name[NAME_WIDTH + 1];
  for (int used; policy && sscanf(policy, " %8[^=]=%d%n", name, nice, &used) == 2; policy += used)
    if (!strcmp(name, transaction_class)) return true;
  return false;
}

unsigned int ConnectWorkMgr(const char *type, const char *name) {
  if (!type || !name) return refuse(EFAULT);
  if (!*type || strlen(type) > TYPE_WIDTH || !*name || strlen(name) > NAME_WIDTH) return refuse(EINVAL);
  if (!emulated_holds_facility("BPX.WLMSERVER")) return refuse(EPERM);
  /* An address space has one connection. */
  if (connection) return refuse(EMVSWLMERROR);
  return connection = getpid();
}

server_classify_t __server_classify_create(void) {
  server_classify_t area = calloc(1, sizeof *area);
  if (!area) return refuse(ENOMEM), (server_classify_t)-1;
  area->creator = pthread_self();
  return area;
}

int __server_classify(server_classify_t area, server_classify_field_t field, const char *value) {
  if (!value) return refuse(EFAULT);
  if (!is_own(area) || field > _SERVER_CLASSIFY_USERID) return refuse(EINVAL);
  if (field == _SERVER_CLASSIFY_CONNTKN) memcpy(&area->connection, value, sizeof area->connection);
  else if (strlen(value) > WIDTHS[field]) return refuse(EINVAL);
  if (field == _SERVER_CLASSIFY_TRANSACTION_CLASS) sscanf(value, "%8s", area->transaction_class);
  return 0;
}

void __server_classify_destroy(server_classify_t area) {
  if (is_own(area)) free(area);
}

int CreateWorkUnit(wlmetok_t *token, server_classify_t area, char *arrival_time, char *function_name) {
  if (!token || !arrival_time || !function_name) return refuse(EFAULT);
  if (!is_own(area) || strlen(function_name) > NAME_WIDTH) return refuse(EINVAL);
  WorkUnit *unit = find(0);
  if (!unit || !connection || area->connection != connection) return refuse(EMVSWLMERROR);
  unit->has_nice = nice_in_policy(area->transaction_class, &unit->nice);
  *token = unit->token = ++last_token;
  return 0;
}

int JoinWorkUnit(wlmetok_t *token) {
  if (!token) return refuse(EFAULT);
  WorkUnit *unit = *token ? find(*token) : NULL;
  /* A thread is in one work unit at a time. */
  if (!unit || joined.token) return refuse(EMVSWLMERROR);
  nice_before = own_priority();
  if (unit->has_nice && !set_own_priority(unit->nice)) return refuse(EACCES);
  joined = *unit;
  return 0;
}

int LeaveWorkUnit(wlmetok_t *token) {
  if (!token) return refuse(EFAULT);
  if (!*token || joined.token != *token) return refuse(EMVSWLMERROR);
  /* Where Linux refuses, the process keeps its low priority. Its servant sees that, and takes no more work. */
  if (joined.has_nice) set_own_priority(nice_before);
  joined.token = 0;
  return 0;
}

int DeleteWorkUnit(wlmetok_t *token) {
  if (!token) return refuse(EFAULT);
  WorkUnit *unit = *token ? find(*token) : NULL;
  if (!unit) return refuse(EMVSWLMERROR);
  unit->token = 0;
  return 0;
}
