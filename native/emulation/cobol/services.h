/*
 * What language_environment.c needs of z/OS. It works only in a program that is linked below 2 GB (-no-pie), where
 * its storage and its CEL4RO31 have 31-bit addresses.
 */
#ifndef ZBATCH_SERVICES_H
#define ZBATCH_SERVICES_H

#include <stddef.h>

void *__gtca(void);
void *__malloc31(size_t size);
size_t __a2e_l(char *text, size_t length);

/* On z/OS, free() takes storage from either side of the bar. */
void free_either(void *storage);
#define free free_either

#endif
