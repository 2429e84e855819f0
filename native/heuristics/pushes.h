/* Simulated annealing for weighted graphs of high degree, such as set packings. A move pushes a
 * vertex in, in place of its chosen neighbours, and then the vertex of best gain for as long as one
 * gains. Gains are updated a vector at a time from the bit matrix, and a move that is refused is
 * undone by going back to a copy. */
#ifndef DD_HEURISTICS_PUSHES_H
#define DD_HEURISTICS_PUSHES_H

#include "core/kernel.h"
#include "core/numbers.h"
#include "graph/matrix.h"
#include "heuristics/annealing.h"

enum { DD_PUSH_BITS = 15, DD_PUSH_VERTICES = 1 << DD_PUSH_BITS };

typedef struct dd_push_state {
    int32_t *gain; /* a vertex's rounded weight, less those of its chosen neighbours and itself */
    dd_word *chosen;
    int64_t value; /* exact */
} dd_push_state;

typedef struct dd_push_search {
    dd_random random;
    dd_matrix conflicts;
    const int64_t *weight;
    int32_t *rounded;
    dd_push_state now;
    dd_push_state saved;
    int64_t passes; /* over the gains, not yet charged */
} dd_push_search;

/* Starts from an independent set of a graph with 1 to DD_PUSH_VERTICES vertices. The search is
 * zeroed but for `random` and `weight`. The arena owns all of it but `conflicts`, which the caller
 * releases, after a failure too. */
DD_DECLARE_KERNEL(dd_status, dd_push_search_open,
                  (dd_push_search * search, const dd_graph *graph, const dd_vertex_set *start,
                   dd_arena *arena));

DD_DECLARE_KERNEL(dd_status, dd_push_search_run,
                  (dd_push_search * search, dd_annealing annealing, dd_budget *budget));

#endif
