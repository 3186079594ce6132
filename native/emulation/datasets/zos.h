/* Record I/O and dynamic allocation as the z/OS C library has them, for Linux. */
#ifndef ZBATCH_EMULATED_DATA_SETS_H
#define ZBATCH_EMULATED_DATA_SETS_H

#include <stdio.h>

enum { __NOTVSAM, __ESDS, __KSDS };
typedef struct {
  unsigned __recfmF : 1, __recfmV : 1, __recfmU : 1, __recfmBlk : 1;
  unsigned __dsorgPS : 1, __dsorgPO : 1, __dsorgPDSmem : 1, __dsorgPDSdir : 1, __dsorgVSAM : 1;
  unsigned long __blksize, __maxreclen, __vsamkeylen, __vsamRKP;
  unsigned short __vsamtype;
  char *__dsname;
} fldata_t;

typedef struct {
  union {
    int __error;
    struct { unsigned short __syscode, __rc; } __abend;
    struct { unsigned char __fdbk_fill, __rc, __ftncd, __fdbk; } __feedback;
    struct { unsigned short __svc99_info, __svc99_error; } __alloc;
  } __code;
} __amrc_type;
extern __amrc_type *const __amrc;

enum { __KEY_EQ = 3, __KEY_GE = 5 };
int fldata(FILE *stream, char *filename, fldata_t *info);
int flocate(FILE *stream, const void *key, size_t length, int options);
FILE *record_fopen(const char *name, const char *mode);
size_t record_fread(void *record, size_t size, size_t count, FILE *stream);
size_t record_fwrite(const void *record, size_t size, size_t count, FILE *stream);
int record_feof(FILE *stream);
int record_ferror(FILE *stream);
void record_clearerr(FILE *stream);
int record_fclose(FILE *stream);
int record_remove(const char *name);

/* The emulation's own sources need the host's functions. */
#ifndef HOST_STDIO
#undef fopen
#define fopen record_fopen
#define fread record_fread
#define fwrite record_fwrite
#define feof record_feof
#define ferror record_ferror
#define clearerr record_clearerr
#define fclose record_fclose
#define remove record_remove
#endif

enum { __DISP_OLD = 1, __DISP_MOD = 2, __DISP_NEW = 4, __DISP_SHR = 8 };
enum { __DISP_CATLG = 2, __DISP_DELETE = 4, __DISP_KEEP = 8 };
enum { __CYL = 1, __TRK = 2, __RELEASE = 2, __DSORG_PO = 0x0200, __DSORG_PS = 0x4000, __KS = 0x80 };
enum { _A_ = 0x04, _S_ = 0x08, _B_ = 0x10, _V_ = 0x40, _F_ = 0x80 };
typedef struct {
  char *__ddname, *__dsname, *__member, *__unit, *__volser, *__dataclass, *__storclass, *__mgntclass;
  unsigned char __status, __normdisp, __conddisp, __alcunit, __misc_flags, __recorg;
  int __primary, __secondary, __dirblk;
  short __dsorg, __recfm, __blksize, __keylength, __keyoffset, __errcode, __infocode;
  unsigned short __lrecl;
} __dyn_t;
int dyninit(__dyn_t *request);
int dynalloc(__dyn_t *request);
int dynfree(__dyn_t *request);

#endif
