#include "container.h"

#include <pthread.h>
#include <setjmp.h>
#include <stdio.h>
#include <string.h>

#include "faults.h"
#include "platform.h"

enum { STACK_SIZE = 16 * 1024 * 1024 };

/* What ZBT-SQL starts with, in any code page. */
static const unsigned char SQL_BLOCK_MARK[] = {0xe9, 0xc2, 0xe3, 0x01};

typedef enum { CALLER, COBOL } Side;
typedef int Action(Program *);

static struct {
  Action *action;
  Program *program;
  bool allows_sql, is_on_thread, is_running, is_abandoned;
  sigjmp_buf escape;
} task;

/* Output that the COBOL thread is waiting for the caller to take. */
static struct {
  const char *bytes;
  size_t length;
  bool is_error;
} output;

static Outcome outcome;
static Display *display;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t passed = PTHREAD_COND_INITIALIZER;
static Side baton = CALLER;

static void await_baton(Side side) {
  pthread_mutex_lock(&lock);
  while (baton != side) pthread_cond_wait(&passed, &lock);
  pthread_mutex_unlock(&lock);
}

/* Returns when the other side hands it back. */
static void pass_baton(Side to) {
  pthread_mutex_lock(&lock);
  baton = to;
  pthread_mutex_unlock(&lock);
  pthread_cond_broadcast(&passed);
  await_baton(to == COBOL ? CALLER : COBOL);
}

static void set_running(bool is_running) {
  task.is_running = is_running;
  platform_capture_output(is_running);
  faults_blame(is_running ? task.program : NULL);
}

static void run_task(void) {
  if (sigsetjmp(task.escape, 0) == 0) {
    set_running(true);
    outcome.code = task.action(task.program);
    outcome.kind = RETURNED;
  }
  set_running(false);
}

static void *serve(void *unused) {
  faults_prepare_thread(1);
  for (await_baton(COBOL);; pass_baton(CALLER)) run_task();
  return unused;
}

static bool start_thread(void) {
  static bool is_started;
  if (is_started) return true;
  pthread_t thread;
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, STACK_SIZE);
  is_started = pthread_create(&thread, &attributes, serve, NULL) == 0;
  pthread_attr_destroy(&attributes);
  return is_started;
}

static const Outcome *let_thread_run(void) {
  for (pass_baton(COBOL); output.bytes; pass_baton(COBOL)) {
    display(output.bytes, output.length, output.is_error);
    output.bytes = NULL;
  }
  return &outcome;
}

static const Outcome *perform(Action *action, Program *program, bool allows_sql) {
  task.action = action;
  task.program = program;
  task.allows_sql = allows_sql;
  task.is_on_thread = allows_sql || platform_has_one_thread;
  if (!task.is_on_thread) run_task();
  else if (start_thread()) let_thread_run();
  else outcome = (Outcome){.kind = FAILED, .cause = "no thread could be started for it"};
  return &outcome;
}

const Outcome *container_open(Display *listener) {
  display = listener;
  faults_prepare_thread(0);
  faults_watch();
  return perform(platform_open, NULL, false);
}

const Outcome *container_load(Program *program) { return perform(platform_load, program, false); }

const Outcome *container_call(Program *program, bool allows_sql) { return perform(platform_call, program, allows_sql); }

const Outcome *container_resume(bool abandons) {
  task.is_abandoned = abandons;
  return let_thread_run();
}

const Outcome *container_close(void) {
  if (outcome.kind == WANTS_SQL) container_resume(true);
  perform(platform_close, NULL, false);
  faults_unwatch();
  return &outcome;
}

bool container_is_running(void) { return task.is_running; }

void container_display(const char *bytes, size_t length, bool is_error) {
  set_running(false);
  if (task.is_on_thread) {
    output.bytes = bytes;
    output.length = length;
    output.is_error = is_error;
    pass_baton(CALLER);
  } else display(bytes, length, is_error);
  set_running(true);
}

_Noreturn void container_end(OutcomeKind kind, int code, const char *cause) {
  outcome.kind = kind;
  outcome.code = code;
  snprintf(outcome.cause, sizeof outcome.cause, "%s", cause ? cause : "");
  siglongjmp(task.escape, 1);
}

/* CALL 'ZBTSQL' USING ZBT-SQL. The block is copied here, so that a bad address is the program's fault. */
EXPORTED int ZBTSQL(unsigned char *block) {
  static unsigned char copy[SQL_BLOCK_SIZE];
  if (!task.allows_sql) container_end(SQL_NOT_DECLARED, 0, NULL);
  if (!block || memcmp(block, SQL_BLOCK_MARK, sizeof SQL_BLOCK_MARK) != 0)
    container_end(FAILED, 0, "it called ZBTSQL with something other than an intact ZBT-SQL");
  memcpy(copy, block, sizeof copy);
  outcome.kind = WANTS_SQL;
  outcome.sql_block = copy;
  set_running(false);
  pass_baton(CALLER);
  set_running(true);
  if (task.is_abandoned) container_end(ABANDONED, 0, NULL);
  memcpy(block, copy, sizeof copy);
  return 0;
}
