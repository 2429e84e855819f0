/* Simulated annealing for unit weights. A move takes a vertex in place of its one chosen neighbour,
 * or now and then of its two, and adds at once every vertex that this frees. The state is two bytes
 * a vertex, so that of a large graph stays in the cache. */
#ifndef DD_HEURISTICS_INSERTIONS_H
#define DD_HEURISTICS_INSERTIONS_H

#include "core/numbers.h"
#include "graph/graph.h"
#include "heuristics/annealing.h"

enum { DD_INSERTION_MAX_DEGREE = (1 << 14) - 1 };

typedef struct dd_insertion_search {
    const dd_graph *graph; /* with a vertex, and no degree above DD_INSERTION_MAX_DEGREE */
    dd_random random;
    int64_t value;
    uint16_t *tightness; /* by vertex: its chosen neighbours, and a flag if it is chosen */
    int32_t next_block;
    int64_t work; /* not yet charged */
} dd_insertion_search;

/* Starts from an independent set, once `graph` and `random` are set. */
dd_status dd_insertion_search_open(dd_insertion_search *search, const dd_vertex_set *start,
                                   dd_arena *arena);

dd_status dd_insertion_search_run(dd_insertion_search *search, dd_annealing annealing,
                                  dd_budget *budget);

/* Lists the solution in `vertex`, which has room for every vertex. */
dd_vertex_set dd_insertion_search_list(const dd_insertion_search *search, int32_t *vertex);

#endif
