#include "settings.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void *allocate(size_t size) {
  void *memory = calloc(1, size);
  if (memory) return memory;
  perror("batchManagerZos");
  exit(255);
}

static char *copy_of(const char *text, size_t length) { return memcpy(allocate(length + 1), text, length); }

void add_setting(Settings *settings, const char *name, size_t name_length, const char *value, size_t value_length) {
  Setting *added = allocate(sizeof *added);
  *added = (Setting){copy_of(name, name_length), copy_of(value, value_length), settings->strongest};
  settings->strongest = added;
}

const char *setting(const Settings *settings, const char *name) {
  for (const Setting *each = settings->strongest; each; each = each->weaker) {
    if (strcmp(each->name, name) == 0) return each->value;
  }
  return NULL;
}

static const File *load(Settings *settings, const char *name, size_t length) {
  File **last = &settings->files;
  for (; *last; last = &(*last)->next) {
    if (strlen((*last)->name) == length && memcmp((*last)->name, name, length) == 0) return *last;
  }
  File *file = *last = allocate(sizeof *file);
  file->name = copy_of(name, length);
  file->bytes = allocate(MAX_DATA + 1);
  FILE *stream = fopen(file->name, "rb");
  if (stream) file->length = fread(file->bytes, 1, MAX_DATA + 1, stream);
  file->error = !stream || ferror(stream) ? errno : file->length > MAX_DATA ? EFBIG : 0;
  if (stream) fclose(stream);
  return file;
}

static void load_list(Settings *settings, const char *list, bool holds_options) {
  while (*(list += strspn(list, ", \t"))) {
    size_t span = strcspn(list, ","), length = span;
    while (strchr(" \t", list[length - 1])) length--;
    const File *file = load(settings, list, length);
    if (holds_options && !file->error) add_properties(settings, file->bytes, file->length);
    list += span;
  }
}

Settings read_settings(char **words) {
  static const char control[] = "--controlPropertiesFile=";
  Settings settings = {0};
  const char *controls = "";
  for (char **word = words; *word; word++) {
    if (strncmp(*word, control, strlen(control)) == 0) controls = *word + strlen(control);
  }
  load_list(&settings, controls, true);
  for (char **word = words; *word; word++) {
    size_t length = strcspn(*word, "=");
    const char *value = *word + length + ((*word)[length] == '=');
    add_setting(&settings, *word, length, value, strlen(value));
  }

  for (const Setting *each = settings.strongest; each; each = each->weaker) {
    bool is_list = strcmp(each->name, "--jobParametersFile") == 0 || strcmp(each->name, "--jobPropertiesFile") == 0;
    if (is_list) load_list(&settings, each->value, false);
  }
  const char *singles[] = {setting(&settings, "--jobXMLFile"), setting(&settings, "--restartTokenFile")};
  for (int index = 0; index < 2; index++) {
    if (singles[index]) load(&settings, singles[index], strlen(singles[index]));
  }
  return settings;
}

void free_settings(Settings *settings) {
  for (Setting *each; (each = settings->strongest); free(each)) {
    settings->strongest = each->weaker;
    free(each->name);
    free(each->value);
  }
  for (File *each; (each = settings->files); free(each)) {
    settings->files = each->next;
    free(each->name);
    free(each->bytes);
  }
}
