#include_next <stdlib.h>

void *__malloc31(size_t size);
void *__gtca(void);
