#pragma once
#include_next <sys/ioctl.h>

#define SECIGET_T 0x4028e402

struct __sect_s {
  unsigned int __sectp_useridlen;
  char __sectp_userid[8];
  unsigned int __sectt_useridlen;
  char __sectt_userid[8];
};
