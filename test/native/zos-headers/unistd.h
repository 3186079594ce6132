#include_next <unistd.h>

size_t __a2e_l(char *text, size_t length);
size_t __e2a_l(char *text, size_t length);
int __smf_record(int type, int subtype, int length, char *record);
int getgroupsbyname(char user[], int size, gid_t list[]);
