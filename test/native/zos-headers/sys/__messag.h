#define __CONSOLE_FORMAT_2 2
#define _CC_modify 1
#define _CC_stop 2

struct __cons_msg2 {
  unsigned int __cm2_format, __cm2_msglength;
  char *__cm2_msg;
  unsigned int *__cm2_routcde, *__cm2_descr;
};

int __console2(struct __cons_msg2 *message, char *modify_text, int *command);
