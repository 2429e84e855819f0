/* The weighted cover of one node at a time, in exact 64-bit weights. For kernels only. */
#ifndef DD_DD_COVER_WEIGHTED_SINGLE_H
#define DD_DD_COVER_WEIGHTED_SINGLE_H

#include "dd/cover/weighted.h"

typedef struct dd_payer {
    const dd_frame *frame;
    dd_meter meter; /* without a budget, it only gathers the work */
    int64_t paid;
    int64_t *unpaid;
    struct dd_member *member;
    dd_word *joinable;
} dd_payer;

dd_payer DD_KERNEL_NAME(dd_payer_new)(const dd_frame *frame, dd_arena *arena);

/* Takes from `state` the vertices that `slack` pays for. Those that are left are the arcs. */
void DD_KERNEL_NAME(dd_payer_cover)(dd_payer *payer, dd_word *state, int64_t slack);

#endif
