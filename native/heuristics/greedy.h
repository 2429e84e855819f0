/* A first solution and a first bound, in about linear time. */
#ifndef DD_HEURISTICS_GREEDY_H
#define DD_HEURISTICS_GREEDY_H

#include "search/task.h"

/* Flags a maximal independent set in `chosen`, which is clear at first. */
dd_status dd_greedy_set(const dd_graph *graph, const int64_t *weight, bool *chosen,
                        dd_budget *budget);

/* Covers the weights with cliques: a feasible dual of the clique LP. Each clique's dual is stored
 * at its first vertex, so no independent set of a component outweighs the sum of `dual` over it. */
dd_status dd_greedy_cover_bound(const dd_graph *graph, const int64_t *weight, int64_t *dual,
                                dd_budget *budget);

/* For a task whose non-edges are its conflicts. Makes a clique that is not empty maximal, and
 * offers it if it grew. The common neighbour of highest `rank` comes next, or with NULL that of
 * highest degree. `size`, unless NULL, receives the number of its vertices. */
dd_status dd_offer_greedy_clique(const dd_task *task, const int32_t *clique, int32_t count,
                                 const int32_t *rank, int32_t *size);

#endif
