#include_next <errno.h>

#define EMVSERR 157
#define EMVSSAF2ERR 164
#define EMVSWLMERROR 170

int __errno2(void);
