/*
 * Runs COBOL inside this process, one call at a time.
 *
 * A call that can run SQL must stop half way while the event loop turns, so it runs on a thread of its own. That
 * thread and the caller's hand one baton back and forth, and never run at once. Other calls run on the caller's
 * thread, except on z/OS, which allows COBOL only one.
 */
#ifndef ZBATCH_CONTAINER_H
#define ZBATCH_CONTAINER_H

#include <stdbool.h>
#include <stddef.h>

#define EXPORTED __attribute__((visibility("default")))

/* SQL_BLOCK_SIZE is the length of ZBT-SQL in ZBTSQL.cpy. */
enum { MAX_PARAMETERS = 32, MAX_CAUSE = 1024, SQL_BLOCK_SIZE = 21844 };

typedef struct Program {
  char *path, *symbol;
  bool amode31;
  size_t count;
  void *parameters[MAX_PARAMETERS];
  /* Written if the program takes the process with it, with the cause for each <cause>. */
  char *last_words;
  int words_fd;
  /* The platform's own. */
  void *module, *entry;
} Program;

typedef enum { RETURNED, WANTS_SQL, STOPPED_RUN, ABENDED, FAILED, SQL_NOT_DECLARED, ABANDONED } OutcomeKind;

typedef struct {
  OutcomeKind kind;
  /* RETURN-CODE, or the abend code. */
  int code;
  /* For FAILED. */
  char cause[MAX_CAUSE];
  /* For WANTS_SQL: the program's own ZBT-SQL. */
  void *sql_block;
} Outcome;

/* Always called on the caller's thread. */
typedef void Display(const char *bytes, size_t length, bool is_error);

/* An outcome is good until the next of these calls. After an end other than RETURNED, only closing is allowed. */
const Outcome *container_open(Display *display);
const Outcome *container_load(Program *program);
const Outcome *container_call(Program *program, bool allows_sql);
/* After WANTS_SQL. */
const Outcome *container_resume(bool abandons);
/* Its code is 1 if every module has left memory, so that the next load starts afresh. */
const Outcome *container_close(void);

/* For the platform, while COBOL runs. */
void container_display(const char *bytes, size_t length, bool is_error);
bool container_is_running(void);
_Noreturn void container_end(OutcomeKind kind, int code, const char *cause);

#endif
