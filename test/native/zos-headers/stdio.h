#include_next <stdio.h>

#ifndef __KSDS
#define __KSDS 2
#define __KEY_EQ 3
#define __KEY_GE 5

typedef struct {
  unsigned __recfmF : 1, __recfmV : 1, __dsorgPDSmem : 1, __dsorgPDSdir : 1, __dsorgVSAM : 1;
  unsigned long __maxreclen, __vsamkeylen, __vsamRKP;
  unsigned short __vsamtype;
  char *__dsname;
} fldata_t;

typedef struct {
  union {
    struct { unsigned short __syscode, __rc; } __abend;
    struct { unsigned char __fdbk_fill, __rc, __ftncd, __fdbk; } __feedback;
    struct { unsigned short __svc99_info, __svc99_error; } __alloc;
  } __code;
} __amrc_type;
extern __amrc_type *__amrc;

int fldata(FILE *stream, char *filename, fldata_t *info);
int flocate(FILE *stream, const void *key, size_t length, int options);
#endif
