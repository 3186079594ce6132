#define __DEF_CLASS 0x01
#define _A_ 0x04
#define _S_ 0x08
#define _B_ 0x10
#define _V_ 0x40
#define _F_ 0x80
#define _FB_ 0x90
#define __DISP_OLD 0x01
#define __DISP_NEW 0x04
#define __DISP_SHR 0x08
#define __DISP_CATLG 0x02
#define __DISP_DELETE 0x04
#define __DISP_KEEP 0x08
#define __CYL 0x01
#define __TRK 0x02
#define __RELEASE 0x02
#define __DSORG_PO 0x0200
#define __DSORG_PS 0x4000
#define __KS 0x80

typedef struct {
  char *__ddname, *__sysoutname, *__dsname, *__member, *__unit, *__volser, *__dataclass, *__storclass, *__mgntclass;
  char __sysout;
  unsigned char __status, __normdisp, __conddisp, __alcunit, __misc_flags, __recorg;
  int __primary, __secondary, __dirblk;
  short __dsorg, __recfm, __keylength, __keyoffset, __errcode, __infocode;
  unsigned short __lrecl, __blksize;
} __dyn_t;

int dyninit(__dyn_t *allocation);
int dynalloc(__dyn_t *allocation);
int dynfree(__dyn_t *allocation);
