#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "errands.h"

enum { TOKEN_LINE_LENGTH = 64 };

static int output = -1;

const char *write_all(int descriptor, Bytes bytes) {
  for (uint32_t done = 0; done < bytes.length;) {
    ssize_t count = write(descriptor, (const char *)bytes.start + done, bytes.length - done);
    if (count < 0 && errno != EINTR) return strerror(errno);
    if (count > 0) done += (uint32_t)count;
  }
  return NULL;
}

static bool may_create(const Settings *settings, const char *name) {
  const char *chosen = setting(settings, "--outputFile"), *type = setting(settings, "--type");
  if (chosen) return strcmp(name, chosen) == 0;
  if (!type || strcmp(type, "zip") != 0 || strchr(name, '/')) return false;
  return strncmp(name, "joblogs.", 8) == 0 && strcmp(strrchr(name, '.'), ".zip") == 0;
}

const char *create_output(const Settings *settings, Bytes wanted, char path[PATH_SPACE]) {
  char name[PATH_SPACE];
  snprintf(name, sizeof name, "%.*s", (int)wanted.length, (const char *)wanted.start);
  if (output >= 0 || !may_create(settings, name)) return strerror(EPERM);
  output = open(name, O_WRONLY | O_CREAT | O_TRUNC, 0666);
  if (output < 0) return strerror(errno);
  if (!realpath(name, path)) strcpy(path, name);
  return NULL;
}

const char *write_output(Bytes bytes) { return write_all(output, bytes); }

const char *close_output(void) {
  int closed = output;
  output = -1;
  return close(closed) == 0 ? NULL : strerror(errno);
}

/* Makes a new file's name survive a power cut. Not every folder can be read or synced. */
static void sync_folder_of(const char *file) {
  char copy[PATH_SPACE];
  snprintf(copy, sizeof copy, "%s", file);
  int folder = open(dirname(copy), O_RDONLY);
  if (folder < 0) return;
  fsync(folder);
  close(folder);
}

/* One write covers the old token with the new, so at no moment is there neither. */
const char *save_token(const Settings *settings, Bytes token) {
  const char *name = setting(settings, "--restartTokenFile");
  if (!name || token.length > TOKEN_LINE_LENGTH) return strerror(EPERM);
  char line[TOKEN_LINE_LENGTH];
  memcpy(memset(line, '\n', sizeof line), token.start, token.length);
  int file = open(name, O_WRONLY | O_CREAT, 0666);
  if (file < 0) return strerror(errno);
  const char *fault = write_all(file, (Bytes){line, sizeof line});
  if (!fault && (ftruncate(file, token.length) != 0 || fsync(file) != 0)) fault = strerror(errno);
  close(file);
  sync_folder_of(name);
  return fault;
}
