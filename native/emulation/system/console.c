/* Messages go to the file console/syslog. Commands come through a pipe that has the job's name. */
#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "zos.h"

enum { LONGEST_MESSAGE = 17780, MODIFY_SPACE = 128, EBCDIC_NEWLINE = 0x15 };

static const char *job_name(void) {
  const char *name = getenv("_BPX_JOBNAME");
  return name && *name && !strchr(name, '/') ? name : "ZBATCH";
}

static void log_line(FILE *entry, char *ebcdic, size_t length) {
  char stamp[24], text[2 * LONGEST_MESSAGE], *end = text;
  struct tm now;
  strftime(stamp, sizeof stamp, "%F %T", localtime_r(&(time_t){time(NULL)}, &now));
  iconv_t conversion = iconv_open("UTF-8", "IBM1047");
  if (conversion == (iconv_t)-1) return;
  iconv(conversion, &ebcdic, &length, &end, &(size_t){sizeof text});
  iconv_close(conversion);
  fprintf(entry, "%s %-8.8s %.*s\n", stamp, job_name(), (int)(end - text), text);
}

static int write_message(const struct __cons_msg2 *message) {
  if (message->__cm2_format != __CONSOLE_FORMAT_2 || message->__cm2_msglength > LONGEST_MESSAGE)
    return emulated_failure(EINVAL, 0);
  if (!message->__cm2_msg) return emulated_failure(EFAULT, 0);
  for (const unsigned int *route = message->__cm2_routcde; route && *route; route++)
    if (*route > 128) return emulated_failure(EINVAL, 0);

  char *lines = NULL, path[PATH_SPACE];
  size_t size = 0;
  FILE *entry = open_memstream(&lines, &size);
  if (!entry) return emulated_failure(EMVSERR, 0);
  if (!emulated_holds_facility("BPX.CONSOLE")) fprintf(entry, "%29sBPXM023I (%.8s)\n", "", emulated_own_user());
  char *end = message->__cm2_msg + message->__cm2_msglength;
  for (char *at = message->__cm2_msg; at < end;) {
    char *stop = memchr(at, EBCDIC_NEWLINE, (size_t)(end - at));
    log_line(entry, at, (size_t)((stop ? stop : end) - at));
    at = stop ? stop + 1 : end;
  }
  fclose(entry);
  /* One write, so that no other job's line comes between these. */
  int file = emulated_path("console", "syslog", path) ? open(path, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0660) : -1;
  bool is_written = file >= 0 && write(file, lines, size) == (ssize_t)size;
  if (file >= 0) close(file);
  free(lines);
  return is_written ? 0 : emulated_failure(EMVSERR, 0);
}

/* It stays open, so that the operator sees the job as active and no command is lost between two waits. */
static int open_pipe(void) {
  char path[PATH_SPACE];
  if (!emulated_path("active", job_name(), path) || (mkfifo(path, 0660) != 0 && errno != EEXIST)) return -1;
  int commands = open(path, O_RDWR | O_CLOEXEC);
  if (commands < 0 || flock(commands, LOCK_EX | LOCK_NB) == 0) return commands;
  close(commands);
  return -1;
}

/* A command is a byte for its kind, and then the text. */
static int await_command(char *modify_text, int *command) {
  static int commands = -1;
  static _Atomic bool is_waiting;
  if (is_waiting) return emulated_failure(EMVSERR, 0);
  if (commands < 0 && (commands = open_pipe()) < 0) return emulated_failure(EMVSERR, 0);
  char record[1 + MODIFY_SPACE];
  is_waiting = true;
  ssize_t length = read(commands, record, sizeof record);
  is_waiting = false;
  if (length != sizeof record) return emulated_failure(EINTR, 0);
  *command = record[0];
  memcpy(modify_text, record + 1, MODIFY_SPACE);
  return 0;
}

int __console2(struct __cons_msg2 *message, char *modify_text, int *command) {
  if (!command) return emulated_failure(EFAULT, 0);
  if (message && write_message(message) != 0) return -1;
  return modify_text ? await_command(modify_text, command) : 0;
}
