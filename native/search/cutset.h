/* The open part of a search, as independent subproblems: what a checkpoint holds, and what a
 * distributed solve shares out.
 *
 * A list is an exact cutset of a task when an optimum, if it is heavier than the floor, lies in one
 * of its subproblems and weighs at most that one's bound. Subproblems may overlap and may hold more
 * than is open. So a decision that cannot be stated in the task's vertices is simply left out, and
 * one subproblem without decisions is always right. A vertex that conflicts with an included one
 * need not be listed as excluded. */
#ifndef DD_SEARCH_CUTSET_H
#define DD_SEARCH_CUTSET_H

#include "core/memory.h"

typedef struct dd_cutset {
    dd_subproblem *item;
    size_t count;
    size_t capacity;
} dd_cutset;

/* Appends a copy of the subproblem. Its bound counts the included vertices. */
dd_status dd_cutset_add(dd_cutset *cutset, const dd_subproblem *subproblem, dd_budget *budget);
void dd_cutset_release(dd_cutset *cutset, dd_budget *budget);

/* Where a search sends its cutsets. Either function may be called from any thread. */
typedef struct dd_cutset_sink {
    /* 0 if no cutset is wanted now. Otherwise about how many pieces of like size would suit; more
     * or fewer will do. A search asks every few milliseconds, and once more as it is `stopping`. */
    int32_t (*wanted)(void *context, bool stopping);
    /* Copies what it needs. */
    void (*publish)(void *context, const dd_cutset *cutset);
    void *context;
} dd_cutset_sink;

#endif
