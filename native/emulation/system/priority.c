#include "priority.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

/* Linux lets those without privileges change an autogroup ten times a second, all of them together. */
enum { AUTOGROUP_TRIES = 20, AUTOGROUP_PAUSE_MICROS = 110000 };

int own_priority(void) { return getpriority(PRIO_PROCESS, 0); }

/* A servant leads a session. Where Linux schedules each session as a group, only the group's value counts against others. */
static void set_autogroup(int nice) {
  int file = getsid(0) == getpid() ? open("/proc/self/autogroup", O_WRONLY | O_CLOEXEC) : -1;
  if (file < 0) return;
  char text[16];
  int length = snprintf(text, sizeof text, "%d", nice);
  for (int tries = 1; write(file, text, length) < 0 && errno == EAGAIN && tries < AUTOGROUP_TRIES; tries++)
    usleep(AUTOGROUP_PAUSE_MICROS);
  close(file);
}

bool set_own_priority(int nice) {
  if (setpriority(PRIO_PROCESS, 0, nice) != 0) return false;
  /* Each thread has a value of its own, and Node collects garbage and does file I/O on others. */
  DIR *threads = opendir("/proc/self/task");
  for (struct dirent *entry; threads && (entry = readdir(threads));)
    if (atoi(entry->d_name) > 0) setpriority(PRIO_PROCESS, atoi(entry->d_name), nice);
  if (threads) closedir(threads);
  set_autogroup(nice);
  return true;
}
