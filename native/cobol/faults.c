#include "faults.h"

#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const struct {
  int number;
  const char *cause;
} FAULTS[] = {
    {SIGSEGV, "used a bad address (SIGSEGV)"},
    {SIGBUS, "used a bad address, or its file was overwritten (SIGBUS)"},
    {SIGFPE, "met bad data or divided by zero (SIGFPE)"},
    {SIGILL, "ran into a bad instruction (SIGILL)"},
    {SIGABRT, "was aborted (SIGABRT)"},
#ifdef SIGABND
    {SIGABND, "abended (SIGABND)"},
#endif
};
enum { FAULT_COUNT = sizeof FAULTS / sizeof *FAULTS, SIGNAL_STACK_SIZE = 64 * 1024 };

static const char CAUSE[] = "<cause>";

static struct sigaction earlier[FAULT_COUNT];
static const Program *volatile blamed;
static pthread_t runner;

static bool say(const Program *program, const char *text, size_t length) {
  return write(program->words_fd, text, length) >= 0;
}

static bool say_last_words(const char *cause) {
  const Program *program = blamed;
  if (!program || !pthread_equal(runner, pthread_self())) return false;
  blamed = NULL;
  const char *rest = program->last_words;
  for (const char *gap; (gap = strstr(rest, CAUSE)); rest = gap + strlen(CAUSE)) {
    say(program, rest, (size_t)(gap - rest));
    say(program, cause, strlen(cause));
  }
  say(program, rest, strlen(rest));
  return true;
}

static void on_fault(int number, siginfo_t *info, void *context) {
  size_t n = 0;
  while (FAULTS[n].number != number) n++;
  /* Node has a handler of its own, through which WebAssembly checks its bounds. */
  if (!say_last_words(FAULTS[n].cause) && (earlier[n].sa_flags & SA_SIGINFO)) {
    earlier[n].sa_sigaction(number, info, context);
    return;
  }
  signal(number, SIG_DFL);
  raise(number);
}

static void on_process_exit(void) { say_last_words("ended the process, as STOP RUN does"); }

void faults_watch(void) {
  static bool watches_exit;
  if (!watches_exit) watches_exit = atexit(on_process_exit) == 0;
  struct sigaction action = {.sa_flags = SA_SIGINFO | SA_ONSTACK};
  action.sa_sigaction = on_fault;
  sigemptyset(&action.sa_mask);
  for (size_t n = 0; n < FAULT_COUNT; n++) sigaction(FAULTS[n].number, &action, &earlier[n]);
}

void faults_unwatch(void) {
  for (size_t n = 0; n < FAULT_COUNT; n++) sigaction(FAULTS[n].number, &earlier[n], NULL);
}

void faults_prepare_thread(int slot) {
  static char stacks[2][SIGNAL_STACK_SIZE];
  stack_t current, ours = {.ss_sp = stacks[slot], .ss_size = SIGNAL_STACK_SIZE};
  if (sigaltstack(NULL, &current) == 0 && (current.ss_flags & SS_DISABLE)) sigaltstack(&ours, NULL);
}

void faults_blame(const Program *program) {
  if (program) runner = pthread_self();
  blamed = program;
}
