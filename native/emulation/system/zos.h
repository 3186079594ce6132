/* What the system addon calls on z/OS, for Linux. The emulated system is the folder in $ZBATCH_ZOS_DIR. */
#ifndef ZBATCH_EMULATED_SYSTEM_H
#define ZBATCH_EMULATED_SYSTEM_H

#include <grp.h>
#include <stdbool.h>
#include <stdio.h>
#include <sys/types.h>

enum { EMVSERR = 157, EMVSSAFEXTRERR = 163, EMVSSAF2ERR = 164, EMVSEXPIRE = 168, EMVSPASSWORD = 169 };
int __errno2(void);

enum { __READ_RESOURCE = 1, __UPDATE_RESOURCE, __CONTROL_RESOURCE, __ALTER_RESOURCE };
int __passwd(const char *user, const char *old_secret, const char *new_secret);
int __check_resource_auth_np(char *principal_uuid, char *cell_uuid, char *user, char *security_class, char *entity, int access);
int getgroupsbyname(char user[], int size, gid_t list[]);
#define getgrgid_r emulated_getgrgid_r
int emulated_getgrgid_r(gid_t id, struct group *entry, char *space, size_t size, struct group **found);

enum { __CONSOLE_FORMAT_2 = 2, _CC_modify = 1, _CC_stop = 2 };
struct __cons_msg2 {
  unsigned int __cm2_format, __cm2_msglength;
  char *__cm2_msg;
  unsigned int *__cm2_routcde, *__cm2_descr;
};
int __console2(struct __cons_msg2 *message, char *modify_text, int *command);

enum { __DEF_CLASS = '*', _FB_ = 0x90 };
typedef struct {
  char *__ddname, *__sysoutname;
  char __sysout;
  short __recfm, __errcode;
  unsigned short __lrecl, __blksize;
} __dyn_t;
int dyninit(__dyn_t *allocation);
int dynalloc(__dyn_t *allocation);
int dynfree(__dyn_t *allocation);
#undef fopen
#define fopen emulated_fopen
FILE *emulated_fopen(const char *name, const char *mode);

/* The rest has no counterpart on z/OS. */
enum { HASH_SPACE = 128, PATH_SPACE = 4096 };
bool emulated_hash(const char *secret, const char *salt, char hash[HASH_SPACE]);
/* Sets errno and the reason, and gives -1. */
int emulated_failure(int error, int reason);
bool emulated_path(const char *folder, const char *name, char path[PATH_SPACE]);
/* $_BPX_USERID, as the emulated START sets it. */
const char *emulated_own_user(void);
/* READ on a FACILITY profile, or else being a superuser where it is not defined. */
bool emulated_holds_facility(const char *profile);

#endif
