/* Iterated local search for sparse graphs, and the crossover of its solution with another. A move
 * costs about the square of the degree, whatever the size of the graph. */
#ifndef DD_HEURISTICS_ILS_H
#define DD_HEURISTICS_ILS_H

#include "core/numbers.h"
#include "graph/graph.h"
#include "heuristics/annealing.h"

typedef struct dd_ils_vertex {
    int64_t excess;     /* its weight less that of its chosen neighbours */
    int32_t tightness;  /* the number of its chosen neighbours */
    int32_t chosen_xor; /* those neighbours, xored: the neighbour itself if there is one */
} dd_ils_vertex;

typedef struct dd_ils {
    const dd_graph *graph;
    const int64_t *weight;
    dd_random random;
    bool *chosen; /* always an independent set */
    int64_t value;

    dd_ils_vertex *vertex;
    int32_t *pending; /* vertices at which a move may have opened */
    int32_t pending_count;
    bool *is_pending;
    int32_t *flipped; /* since the last perturbation */
    int32_t flip_count;
    int32_t pinned; /* the vertex that was forced in */
    int64_t work;
} dd_ils;

/* Starts from the empty set. The arena tells of a failure. */
void dd_ils_init(dd_ils *ils, const dd_graph *graph, const int64_t *weight, uint64_t seed,
                 dd_arena *arena);

/* Adds a vertex that has no chosen neighbour, or removes a chosen one. */
void dd_ils_flip(dd_ils *ils, int32_t v);

/* Adds a vertex in place of its chosen neighbours. */
dd_status dd_ils_take(dd_ils *ils, int32_t v, dd_meter *meter);

/* Adds vertices greedily, until the set is maximal. */
dd_status dd_ils_fill(dd_ils *ils, dd_budget *budget);

/* Searches for about `effort`. The value never falls, whenever it is stopped. */
dd_status dd_ils_run(dd_ils *ils, int64_t effort, dd_budget *budget);

/* A move forces in a vertex, with a chance that depends on its excess, and repairs around it. */
dd_status dd_ils_anneal(dd_ils *ils, dd_annealing annealing, dd_budget *budget);

/* Lists the solution in `vertex`, which has room for every vertex. */
dd_vertex_set dd_ils_list(const dd_ils *ils, int32_t *vertex);

/* Takes from the independent set `other` every region in which it is no worse than the own
 * solution. After a stop the solution is still independent, but may be lighter. */
dd_status dd_ils_cross(dd_ils *ils, const dd_vertex_set *other, dd_budget *budget);

#endif
