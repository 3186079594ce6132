/* Where a server's name leads. The file system is what keeps other users from taking it. */
#ifndef ZBATCH_RENDEZVOUS_H
#define ZBATCH_RENDEZVOUS_H

#include <stdbool.h>

enum { PATH_SPACE = 4096, NAME_PART = 8, SERVER_NAME_SPACE = 3 * (NAME_PART + 1) };

/* GROUP+NAME2+NAME3, each of one to eight letters, digits or @ # $ _ -. It is put in upper case. */
bool zbt_check_server_name(char *name);

/* The folder that holds the server's socket. It need not exist. */
void zbt_server_folder(const char *name, char folder[PATH_SPACE]);

/* False if a stranger could have put a socket in it. `culprit` is then the folder that lets them. */
bool zbt_is_guarded(const char *folder, char culprit[PATH_SPACE]);

#endif
