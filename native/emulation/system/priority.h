/* The CPU priority of the whole process, as a nice value. */
#ifndef ZBATCH_PRIORITY_H
#define ZBATCH_PRIORITY_H

#include <stdbool.h>

int own_priority(void);
/* False if Linux refuses, as it does when a process without privileges asks for more than it has. */
bool set_own_priority(int nice);

#endif
