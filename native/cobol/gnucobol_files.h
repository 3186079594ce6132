#ifndef ZBATCH_GNUCOBOL_FILES_H
#define ZBATCH_GNUCOBOL_FILES_H

/* Before the runtime is first used. */
void files_watch(void *runtime);
/* From here the runtime closes what was left open, and must not be interrupted. */
void files_begin_tidying(void);
/* Why one of those files is not whole, or NULL. */
const char *files_tidying_fault(void);

#endif
