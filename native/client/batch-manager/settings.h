/* What the client itself must know of its options: which server, and which files.
 *
 * The server reads and checks the options in full. But the client decides which files are read and written, so that a
 * server never gains the caller's rights. */
#ifndef ZBATCH_SETTINGS_H
#define ZBATCH_SETTINGS_H

#include "../channel.h"

typedef struct Setting {
  char *name, *value;
  struct Setting *weaker;
} Setting;

typedef struct File {
  char *name;
  unsigned char *bytes;
  size_t length;
  int error; /* An errno, or 0. */
  struct File *next;
} File;

typedef struct {
  Setting *strongest;
  File *files;
} Settings;

/* Also reads every file that the options name as input. */
Settings read_settings(char **words);
void free_settings(Settings *settings);
/* `name` has its dashes. NULL if it is not given. */
const char *setting(const Settings *settings, const char *name);

/* Adds the lines of a Java properties file, in any encoding that the server reads. */
void add_properties(Settings *settings, const unsigned char *bytes, size_t length);
void add_setting(Settings *settings, const char *name, size_t name_length, const char *value, size_t value_length);

/* Ends the program if there is no memory. */
void *allocate(size_t size);

#endif
