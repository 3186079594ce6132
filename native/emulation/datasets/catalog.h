/* The emulated volume is $ZBATCH_ZOS_DIR/datasets, with the folders catalog, data and locks. */
#ifndef ZBATCH_EMULATED_CATALOG_H
#define ZBATCH_EMULATED_CATALOG_H

#include <stdbool.h>

#define HOST_STDIO
#include "zos.h"

enum { PATH_SPACE = 4096, NAME_SPACE = 45, MEMBER_SPACE = 9, LONGEST_RECORD = 32760 };

/* One line of JSON in the catalogue. src/zos/data-sets/emulated-catalog.ts reads the same. */
typedef struct {
  /* PS, PO, KS, or GDG for the base of a group. */
  char dsorg[4], recfm[5];
  /* Space is in tracks. */
  int lrecl, blksize, primary, secondary, keylen, keyoff, limit;
  /* New, and deleted unless its owner lives to free it. */
  int pending;
} Entry;

typedef struct {
  char name[NAME_SPACE], member[MEMBER_SPACE];
  bool is_mod;
} Target;

const char *path_of(const char *folder, const char *name, char path[PATH_SPACE]);
bool find_entry(const char *name, Entry *entry);
bool save_entry(const char *name, const Entry *entry);
void scratch(const char *name);

/* Reads NAME, NAME(MEMBER) or NAME(+1). Gives 0, or the error code of dynamic allocation. */
int locate(const char *text, Target *target);
/* Deletes the generations that `name` has pushed beyond its group's limit. */
void roll_off(const char *name);

/* SYSDSN serialization between processes. Holds within a process never conflict. */
bool enqueue(const char *name, bool is_exclusive);
void dequeue(const char *name);

/* An allocation of this process, or else the variable DD_name, which stands for a DD statement. */
bool find_dd(const char *ddname, Target *target);

enum { IN_USE = 0x0210, BAD_PARAMETER = 0x035c, NOT_ALLOCATED = 0x0438, NOT_CATALOGED = 0x1708, DUPLICATE_NAME = 0x4704, NO_VOLUME = 0x0218 };

#endif
