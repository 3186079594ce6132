#define __DEF_CLASS 0x01
#define _FB_ 0x90

typedef struct {
  char *__ddname, *__sysoutname;
  char __sysout;
  short __recfm, __errcode;
  unsigned short __lrecl, __blksize;
} __dyn_t;

int dyninit(__dyn_t *allocation);
int dynalloc(__dyn_t *allocation);
int dynfree(__dyn_t *allocation);
