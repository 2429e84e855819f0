/* The cover of a single node with a short state and few classes. For kernels only. */
#ifndef DD_DD_COVER_SIEVE_H
#define DD_DD_COVER_SIEVE_H

#include "dd/cover/frame.h"

enum { DD_SIEVE_WORDS = 8, DD_SIEVE_CLASSES = 64 };

/* Removes from `uncovered` vertices that hold no independent set of more than `quota`, and returns
 * the work done. The words of a row and the quota must be within the limits above. */
int64_t DD_KERNEL_NAME(dd_sieve_cover)(const dd_matrix *conflicts, dd_word *uncovered,
                                       int64_t quota);

#endif
