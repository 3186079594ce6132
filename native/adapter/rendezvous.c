#include "rendezvous.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define SITE_FOLDER "/var/run/zbatch"

bool zbt_check_server_name(char *name) {
  int parts = 1, length = 0;
  for (char *at = name; *at; at++) {
    if (*at == '+' && length > 0) parts++, length = 0;
    else if (!strchr("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789@#$_-", *at)) return false;
    else if (++length > NAME_PART) return false;
  }
  if (parts != 3 || length == 0) return false;
  for (char *at = name; *at; at++) *at = (char)toupper((unsigned char)*at);
  return true;
}

void zbt_server_folder(const char *name, char folder[PATH_SPACE]) {
  const char *chosen = getenv("ZBATCH_ADAPTER_DIR");
  if (chosen && *chosen) snprintf(folder, PATH_SPACE, "%s/%s", chosen, name);
  else if (access(SITE_FOLDER, F_OK) == 0) snprintf(folder, PATH_SPACE, SITE_FOLDER "/%s", name);
  else snprintf(folder, PATH_SPACE, "/tmp/zbatch-%lu/%s", (unsigned long)geteuid(), name);
}

/* Anyone can be first to make an entry in a folder such as /tmp, so one found there must be root's or our own. */
static bool is_safe_way(const char *path, char culprit[PATH_SPACE]) {
  struct stat parent, entry;
  strcpy(culprit, path[0] == '/' ? "/" : ".");
  if (stat(culprit, &parent) != 0) return false;
  for (size_t end = 1; end <= strlen(path); end++) {
    if ((path[end] != '/' && path[end] != '\0') || path[end - 1] == '/') continue;
    bool is_public = parent.st_mode & S_IWOTH;
    if (is_public && !(parent.st_mode & S_ISVTX)) return false;
    memcpy(culprit, path, end);
    culprit[end] = '\0';
    if (lstat(culprit, &entry) != 0 || stat(culprit, &parent) != 0) return false;
    if (is_public && entry.st_uid != 0 && entry.st_uid != geteuid()) return false;
  }
  return true;
}

static bool has_one_writer(const char *folder) {
  struct stat found;
  return stat(folder, &found) == 0 && !(found.st_mode & (S_IWGRP | S_IWOTH));
}

bool zbt_is_guarded(const char *folder, char culprit[PATH_SPACE]) {
  char real[PATH_SPACE];
  if (!is_safe_way(folder, culprit) || !realpath(folder, real) || !is_safe_way(real, culprit)) return false;
  if (!has_one_writer(culprit)) return false;
  strcpy(culprit, folder);
  *strrchr(culprit, '/') = '\0';
  return has_one_writer(culprit[0] ? culprit : "/");
}
