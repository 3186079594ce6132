#include_next <pwd.h>

int __passwd(const char *user, const char *old_secret, const char *new_secret);
