#include <ctype.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "channel.h"

#ifdef __MVS__
enum { PSAAOLD = 0x224, ASCBASSB = 0x150, ASSBJSAB = 0xa8, JSABJBID = 0x14, JSABJBNM = 0x1c };

static const char *follow(uintptr_t pointer) { return (const char *)(uintptr_t)(*(const uint32_t *)pointer & 0x7fffffff); }

/* From the address space's job scheduler block, which is in EBCDIC. */
void zbt_own_job(char job[17]) {
  const char *space = follow((uintptr_t)follow(PSAAOLD) + ASCBASSB);
  const char *block = follow((uintptr_t)space + ASSBJSAB);
  snprintf(job, 17, "%16s", "");
  if (!block) return;
  memcpy(job, block + JSABJBNM, 8);
  memcpy(job + 8, block + JSABJBID, 8);
  if ('A' == 0x41) __e2a_l(job, 16);
}
#else
/* Linux has no jobs. The name is $_BPX_JOBNAME, as on z/OS, or else the user's, and the id is made from the process's. */
void zbt_own_job(char job[17]) {
  const char *name = getenv("_BPX_JOBNAME");
  char space[4096];
  struct passwd entry, *found = NULL;
  if (!name || !*name) {
    getpwuid_r(geteuid(), &entry, space, sizeof space, &found);
    name = found ? found->pw_name : "";
  }
  snprintf(job, 17, "%-8.8sP%07u", name, (unsigned)getpid() % 10000000);
  for (char *at = job; *at; at++) *at = (char)toupper((unsigned char)*at);
}
#endif
