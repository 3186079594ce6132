/* After a bad address no memory can be trusted, so the process says why, and ends before it can commit anything. */
#ifndef ZBATCH_FAULTS_H
#define ZBATCH_FAULTS_H

#include "container.h"

void faults_watch(void);
void faults_unwatch(void);
/* Lets this thread report that its stack has overflowed. `slot` is 0 or 1, one for each thread. */
void faults_prepare_thread(int slot);
/* The program that this thread is about to run, or NULL when it has left it. */
void faults_blame(const Program *program);

#endif
