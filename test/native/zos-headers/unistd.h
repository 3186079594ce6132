#include_next <unistd.h>

size_t __a2e_l(char *text, size_t length);
size_t __e2a_l(char *text, size_t length);
int __smf_record(int type, int subtype, int length, char *record);
int getgroupsbyname(char user[], int size, gid_t list[]);

#define __READ_RESOURCE 1
#define __UPDATE_RESOURCE 2
#define __CONTROL_RESOURCE 3
#define __ALTER_RESOURCE 4
int __check_resource_auth_np(char *principal_uuid, char *cell_uuid, char *user, char *security_class, char *entity, int access);
