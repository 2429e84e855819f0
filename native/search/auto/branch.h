/* Branch and reduce, for sparse graphs without a narrow order: deciding one vertex lets the
 * reductions remove many more, and the cover search finishes what is left once that is small. */
#ifndef DD_SEARCH_AUTO_BRANCH_H
#define DD_SEARCH_AUTO_BRANCH_H

#include "search/auto/branch_node.h"

/* One side of a node that is still to be searched. */
typedef struct dd_branch {
    dd_branch_node *node;
    bool include;
    bool busy;
} dd_branch;

/* The open branches, deepest last. A new one is zeroed. */
typedef struct dd_brancher {
    bool started;
    dd_branch *open;
    size_t count;
    size_t capacity;
} dd_brancher;

/* Searches like a strategy, from where the last run was stopped. Every run must pass the same
 * graph, whose edges are its conflicts, and a floor that has not fallen. */
dd_status dd_brancher_run(dd_brancher *brancher, const dd_task *task);

void dd_brancher_release(dd_brancher *brancher, dd_budget *budget);

#endif
