#include_next <errno.h>

#define EMVSERR 157
#define EMVSSAFEXTRERR 163
#define EMVSSAF2ERR 164
#define EMVSEXPIRE 168
#define EMVSPASSWORD 169
#define EMVSWLMERROR 170

int __errno2(void);
