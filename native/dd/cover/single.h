/* The cover of a single node, for layers too narrow to fill a batch. For kernels only. */
#ifndef DD_DD_COVER_SINGLE_H
#define DD_DD_COVER_SINGLE_H

#include "dd/cover/frame.h"

typedef struct dd_single dd_single;

/* Charges its work to `meter`. A meter without a budget only counts, and never stops a cover. */
dd_single *DD_KERNEL_NAME(dd_single_new)(const dd_matrix *conflicts, dd_meter *meter,
                                         dd_arena *arena);

/* Removes from `uncovered` vertices that hold no independent set of more than `quota`. */
dd_status DD_KERNEL_NAME(dd_single_cover)(dd_single *single, dd_word *uncovered, int64_t quota);

#endif
