/* Drives the container's z/OS path. With -DMODULE this is the DLL that it calls. */
#include <assert.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

#include "../../native/cobol/platform.h"

#ifdef MODULE
int ZBTSQL(unsigned char *block);

/* Returns how often it has been called, or -1 on a second thread. */
int COUNT(char *from, char *to) {
  static int calls;
  static pthread_t first;
  if (calls == 0) first = pthread_self();
  memcpy(to, from, 8);
  return pthread_equal(first, pthread_self()) ? ++calls : -1;
}

int ASK(void) {
  static unsigned char block[SQL_BLOCK_SIZE] = {0xe9, 0xc2, 0xe3, 0x01};
  ZBTSQL(block);
  return block[SQL_BLOCK_SIZE - 1];
}
#else
static void display(const char *bytes, size_t length, bool is_error) {
  fwrite(bytes, 1, length, is_error ? stderr : stdout);
}

static bool returns(const Outcome *outcome, int code) { return outcome->kind == RETURNED && outcome->code == code; }

static Program program_of(char *path, char *symbol, bool amode31) {
  return (Program){.path = path, .symbol = symbol, .amode31 = amode31, .last_words = "<cause>\n", .words_fd = 2};
}

static void count_in_a_step(char *path, bool amode31) {
  Program program = program_of(path, "COUNT", amode31);
  char *storage = platform_allocate(16, amode31);
  program.parameters[program.count++] = storage;
  program.parameters[program.count++] = storage + 8;
  memcpy(storage, "RECORD-1........", 16);
  assert(returns(container_open(display), 0));
  assert(returns(container_load(&program), 0));
  assert(returns(container_call(&program, false), 1));
  assert(returns(container_call(&program, true), 2));
  assert(memcmp(storage, "RECORD-1RECORD-1", 16) == 0);
  assert(returns(container_close(), !amode31));
  platform_free(storage, 16);
}

static void ask_for_sql(char *path) {
  Program program = program_of(path, "ASK", false);
  container_open(display);
  container_load(&program);
  const Outcome *outcome = container_call(&program, true);
  assert(outcome->kind == WANTS_SQL);
  ((unsigned char *)outcome->sql_block)[SQL_BLOCK_SIZE - 1] = 42;
  assert(returns(container_resume(false), 42));
  assert(container_call(&program, true)->kind == WANTS_SQL);
  assert(returns(container_close(), 1));
}

static void fail_to_load(char *path, char *symbol, bool amode31, const char *cause) {
  Program program = program_of(path, symbol, amode31);
  container_open(display);
  const Outcome *outcome = container_load(&program);
  assert(outcome->kind == FAILED && strstr(outcome->cause, cause));
  container_close();
}

int main(int count, char **arguments) {
  assert(count == 2);
  char *path = arguments[1];
  count_in_a_step(path, false);
  count_in_a_step(path, false);
  ask_for_sql(path);
  fail_to_load(path, "ABSENT", false, "ABSENT");
  count_in_a_step(path, true);
  fail_to_load("ABSENT", "COUNT", true, "could not load");
  fail_to_load(path, "ABSENT", true, "did not find");
  puts("passed");
  return 0;
}
#endif
