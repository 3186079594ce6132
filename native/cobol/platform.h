/* What differs between GnuCOBOL and Language Environment. A failure ends in `container_end`. */
#ifndef ZBATCH_PLATFORM_H
#define ZBATCH_PLATFORM_H

#include "container.h"

/* Only one thread of the process may ever run COBOL. */
extern const bool platform_has_one_thread;

/* Each of these gives the code of its outcome. */
int platform_open(Program *none);
int platform_load(Program *program);
int platform_call(Program *program);
int platform_close(Program *none);

/* Around each stretch in which COBOL runs. */
void platform_capture_output(bool captures);

/* Storage for parameters, on a doubleword boundary. NULL if there is none. */
void *platform_allocate(size_t size, bool amode31);
void platform_free(void *storage, size_t size);

/* Calls a loaded entry point with one address for each USING item. */
static inline int call_entry(const Program *program) {
#define FOUR void *, void *, void *, void *
#define FROM(n) p[n], p[n + 1], p[n + 2], p[n + 3]
  void *const *p = program->parameters;
  if (program->count <= 4) return ((int (*)(FOUR))program->entry)(FROM(0));
  return ((int (*)(FOUR, FOUR, FOUR, FOUR, FOUR, FOUR, FOUR, FOUR))program->entry)(
      FROM(0), FROM(4), FROM(8), FROM(12), FROM(16), FROM(20), FROM(24), FROM(28));
#undef FOUR
#undef FROM
}

#endif
