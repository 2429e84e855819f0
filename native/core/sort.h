/* Sorts vertices by a value. */
#ifndef DD_CORE_SORT_H
#define DD_CORE_SORT_H

#include <stdint.h>

typedef struct dd_valued_vertex {
    double value;
    int32_t vertex;
} dd_valued_vertex;

/* By descending value, and then by number. */
void dd_sort_by_value(dd_valued_vertex *list, int32_t count);

#endif
