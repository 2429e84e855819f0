/* What a thread does with one open node. */
#ifndef DD_ENGINES_COVER_EXPAND_H
#define DD_ENGINES_COVER_EXPAND_H

#include "engines/cover/open_nodes.h"
#include "search/task.h"

/* The sum of all threads' dd_occupancy. */
typedef struct dd_shared_occupancy {
    _Atomic int64_t nodes;
    _Atomic int64_t lanes;
} dd_shared_occupancy;

/* How a search orders and bounds its nodes. */
typedef struct dd_cover_config {
    dd_dense_subgraph root; /* its `vertex` gives the task's numbers */
    dd_cover_kernel kernel;
    int32_t order_passes;       /* how often the kernel's order is applied to each node */
    int64_t symmetry_work;      /* for the orbits of each node; 0 if the root has none */
    _Atomic int64_t root_bound; /* the colouring bound of the root; 0 until known */
    dd_shared_occupancy sliced;
    dd_shared_occupancy lockstep;
    int64_t logged_nodes; /* of both, when they were last logged */
} dd_cover_config;

/* How large a tree's diagrams are made. It is learnt as the search goes. */
typedef struct dd_granularity {
    double few_arcs;    /* a node with at most so many is compiled whole */
    double recent_work; /* of an expansion, as a moving average */
} dd_granularity;

/* What one thread keeps from node to node. */
typedef struct dd_cover_worker {
    const dd_task *task;
    dd_cover_config *config;
    int64_t aspiration; /* if above the incumbent's lower bound, it prunes in place of that */
    dd_granularity granularity;
    int32_t last_arcs; /* of the node that it expanded last, */
    int64_t last_work; /* and what that took */
    dd_budget *budget; /* for expansions alone */
    /* Called between batches, so that local search and restarts need not wait for a diagram. */
    dd_status (*pause)(struct dd_cover_worker *worker);
} dd_cover_worker;

/* Compiles the node's whole diagram, which leaves no arcs, or else lists its arcs. They belong to
 * the arena. */
dd_status dd_cover_expand(dd_cover_worker *worker, const dd_cover_node *node,
                          dd_branching_set *remains, dd_arena *arena);

/* Logs how full the batches were, if the search has `ended` or has grown much since last time. */
void dd_cover_log_occupancy(dd_cover_config *config, const dd_task *task, bool ended);

/* A node that has had children is expanded again once it has at most this many arcs left. */
int32_t dd_few_remaining_arcs(const dd_cover_worker *worker);

#endif
