/* batchManagerZos. It sends its arguments and input files to the server, which runs batchManager's own actions as this
 * user, and then does the errands that those give it until one says to exit. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "errands.h"
#include "help.h"

enum { EXIT_MISSING = 20, EXIT_INVALID = 22, EXIT_ERROR = 255, DEFAULT_TIMEOUT_SECONDS = 30 };

/* The entries of a FRAME_COMMAND. Each is its tag, its length and its bytes. */
enum { WORD = 1, FILE_NAME, FILE_BYTES, FILE_ABSENT, FILE_UNREADABLE, ENTRY_HEADER = 5 };

static Channel channel;
static volatile sig_atomic_t signalled;

static bool is(const char *text, const char *other) { return strcmp(text, other) == 0; }

static const char *help_for(const char *action) {
  for (size_t index = 0; index < sizeof ACTIONS / sizeof *ACTIONS; index++) {
    if (is(action, ACTIONS[index].name)) return ACTIONS[index].help;
  }
  return NULL;
}

/* An unknown action exits 0, as it does in batchManager. */
static int help(const char *topic) {
  if (!topic || is(topic, "help")) puts(OVERVIEW);
  else if (help_for(topic)) puts(help_for(topic));
  else fprintf(stderr, TEXT_UNKNOWN_ACTION "\n\n%s\n", topic, "", OVERVIEW);
  return 0;
}

static int fail(void) {
  fprintf(stderr, "ERROR: %s\n", zbt_fault_text());
  return EXIT_ERROR;
}

static bool add_entry(unsigned char *space, uint32_t *used, unsigned char tag, Bytes bytes) {
  if ((size_t)*used + ENTRY_HEADER + bytes.length > MAX_DATA) return false;
  space[*used] = tag;
  zbt_store(space + *used + 1, bytes.length);
  memcpy(space + *used + ENTRY_HEADER, bytes.start, bytes.length);
  *used += ENTRY_HEADER + bytes.length;
  return true;
}

static ZbtOutcome send_command(char **words, const Settings *settings) {
  unsigned char *space = allocate(MAX_DATA);
  uint32_t used = 0;
  bool fits = true;
  for (; fits && *words; words++) fits = add_entry(space, &used, WORD, zbt_bytes_of(*words));
  for (const File *file = settings->files; fits && file; file = file->next) {
    unsigned char tag = file->error == 0 ? FILE_BYTES : file->error == ENOENT ? FILE_ABSENT : FILE_UNREADABLE;
    Bytes content = file->error ? zbt_bytes_of(strerror(file->error)) : (Bytes){file->bytes, (uint32_t)file->length};
    fits = add_entry(space, &used, FILE_NAME, zbt_bytes_of(file->name)) && add_entry(space, &used, tag, content);
  }
  ZbtOutcome outcome = fits ? zbt_send(&channel, (Frame){.type = FRAME_COMMAND, .data = {space, used}}) : zbt_fail(ZBT_TOO_BIG, TEXT_TOO_BIG);
  free(space);
  return outcome;
}

static void pass_signal_on(int number) {
  int earlier = errno;
  signalled = 1;
  send(channel.socket, &(unsigned char){(unsigned char)number}, 1, 0);
  errno = earlier;
}

/* A second signal of the same kind ends the program at once. One that is ignored, as under nohup, stays so. */
static void watch_signals(void) {
  const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
  for (size_t index = 0; index < sizeof numbers / sizeof *numbers; index++) {
    struct sigaction action = {0};
    sigaction(numbers[index], NULL, &action);
    if (action.sa_handler == SIG_IGN) continue;
    action.sa_handler = pass_signal_on;
    action.sa_flags = SA_RESETHAND | SA_RESTART;
    sigaction(numbers[index], &action, NULL);
  }
}

static const char *run_errand(const Frame *errand, const Settings *settings, char result[PATH_SPACE]) {
  switch (errand->type) {
    case FRAME_PRINT: return write_all(STDOUT_FILENO, errand->data);
    case FRAME_PRINT_ERROR: return write_all(STDERR_FILENO, errand->data);
    case FRAME_CREATE_FILE: return create_output(settings, errand->data, result);
    case FRAME_WRITE_FILE: return write_output(errand->data);
    case FRAME_CLOSE_FILE: return close_output();
    case FRAME_SAVE_TOKEN: return save_token(settings, errand->data);
    case FRAME_SUBSCRIBE: return subscribe(setting(settings, "--queueManagerName"), errand->data);
    case FRAME_AWAIT_EVENT: return await_event(&channel, &signalled);
    case FRAME_HEARTBEAT: return NULL;
    default: return strerror(ENOSYS);
  }
}

static int run_errands(const Settings *settings, int64_t timeout) {
  for (Frame errand; zbt_receive(&channel, &errand, zbt_after(timeout)) == ZBT_OK;) {
    if (errand.type == FRAME_EXIT) return (int)errand.code;
    char result[PATH_SPACE] = "";
    const char *fault = run_errand(&errand, settings, result);
    if (zbt_send(&channel, (Frame){.type = fault ? FRAME_FAILED : FRAME_DONE, .data = zbt_bytes_of(fault ? fault : result)})) break;
  }
  fail();
  fprintf(stderr, "WARNING: " TEXT_OUTCOME_UNKNOWN "\n");
  return EXIT_ERROR;
}

static int refuse_target(const char *action, const char *name, const Settings *settings) {
  for (const File *file = settings->files; !name && file; file = file->next) {
    if (file->error == 0 || is(file->name, setting(settings, "--restartTokenFile") ? setting(settings, "--restartTokenFile") : "")) continue;
    fprintf(stderr, "ERROR: " TEXT_CANNOT_READ "\n", file->name, strerror(file->error));
    return EXIT_ERROR;
  }
  if (name) fprintf(stderr, TEXT_BAD_TARGET, name);
  else fprintf(stderr, TEXT_MISSING_ARGUMENT, "--batchManager");
  fprintf(stderr, "\nFor task description and usage: batchManagerZos help %s\n", action);
  return name ? EXIT_INVALID : EXIT_MISSING;
}

static int perform(char **words, const Settings *settings) {
  const char *name = setting(settings, "--batchManager"), *seconds = setting(settings, "--httpTimeout_s");
  Route route = {0};
  if (name && strlen(name) < sizeof route.server) strcpy(route.server, name);
  if (!zbt_check_server_name(route.server)) return refuse_target(words[0], name, settings);

  /* The server refuses a value that is no number. */
  int64_t timeout = seconds && seconds[0] >= '0' && seconds[0] <= '9' ? strtoll(seconds, NULL, 10) : DEFAULT_TIMEOUT_SECONDS;
  if (zbt_open(&channel, &route, zbt_after(timeout)) || send_command(words, settings)) return fail();
  if (setting(settings, "--wait")) watch_signals();
  int code = run_errands(settings, timeout);
  unsubscribe();
  return code;
}

/* BPXBATCH multiplies an exit code by 256 and JCL keeps twelve bits, so only 0 to 15 survive. */
static int fit_for_jcl(int code) {
  static const int by_status[] = {1, 2, 3, 4, 8, 0, 9}; /* STARTING to ABANDONED. */
  if (code <= 15) return code;
  if (code >= 30 && code <= 36) return by_status[code - 30];
  if (code >= 20 && code <= 23) return code == 23 ? 13 : 12;
  return code > 128 && code < EXIT_ERROR ? 14 : 15;
}

/* Or the next file to be opened would take a closed stream's place, and get its lines. */
static void fill_closed_streams(void) {
  for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++) {
    if (fcntl(stream, F_GETFD) < 0 && open("/dev/null", O_RDONLY) < 0) return;
  }
}

int main(int count, char **words) {
  fill_closed_streams();
  /* A closed pipe must not change the exit code that a scheduler acts on. */
  signal(SIGPIPE, SIG_IGN);
  if (count < 2 || is(words[1], "help") || is(words[1], "--help") || is(words[1], "-h")) return help(count > 2 ? words[2] : NULL);
  bool asks_help = false;
  for (int index = 2; index < count; index++) asks_help |= is(words[index], "--help");
  if (asks_help) return help(words[1]);

  Settings settings = read_settings(words + 2);
  bool is_for_jcl = setting(&settings, "--jclExitCodes");
  /* With these codes 0 says that the job completed, which a slip in the action must not. */
  int code = help_for(words[1]) ? perform(words + 1, &settings) : help(words[1]) + (is_for_jcl ? EXIT_INVALID : 0);
  free_settings(&settings);
  return is_for_jcl ? fit_for_jcl(code) : code;
}
