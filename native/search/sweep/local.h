/* Iterated local search for sparse graphs. A move costs about the square of the degree, whatever
 * the size of the graph. */
#ifndef DD_SEARCH_SWEEP_LOCAL_H
#define DD_SEARCH_SWEEP_LOCAL_H

#include "core/graph.h"
#include "core/numbers.h"

typedef struct dd_local_vertex {
    int64_t excess;   /* its weight less that of its chosen neighbours */
    int32_t blockers; /* chosen neighbours */
    int32_t blocker;  /* their numbers, xored */
} dd_local_vertex;

typedef struct dd_local {
    const dd_graph *graph;
    const int64_t *weight;
    dd_random random;
    bool *chosen; /* always an independent set */
    int64_t value;

    dd_local_vertex *vertex;
    int32_t *pending; /* vertices at which a move may have opened */
    int32_t pending_count;
    bool *is_pending;
    int32_t *flipped; /* since the last kick */
    int32_t flip_count;
    int32_t pinned; /* the vertex that was forced in */
    int64_t work;
} dd_local;

/* Starts from the empty set. The arena tells of a failure. */
void dd_local_init(dd_local *local, const dd_graph *graph, const int64_t *weight, uint64_t seed,
                   dd_arena *arena);

/* Adds a vertex that has no chosen neighbour, or removes a chosen one. */
void dd_local_flip(dd_local *local, int32_t v);

/* Adds a vertex in place of its chosen neighbours. */
dd_status dd_local_take(dd_local *local, int32_t v, dd_meter *meter);

/* Adds vertices greedily, until the set is maximal. */
dd_status dd_local_fill(dd_local *local, dd_budget *budget);

/* Searches for about `effort`. The value never falls, whenever it is stopped. */
dd_status dd_local_search(dd_local *local, int64_t effort, dd_budget *budget);

#endif
