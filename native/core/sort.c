#include "core/sort.h"

#include <stdlib.h>

static int by_value(const void *left, const void *right) {
    const dd_valued_vertex *a = left;
    const dd_valued_vertex *b = right;
    return a->value != b->value ? (a->value < b->value) - (a->value > b->value)
                                : a->vertex - b->vertex;
}

void dd_sort_by_value(dd_valued_vertex *list, int32_t count) {
    qsort(list, (size_t)count, sizeof *list, by_value);
}
