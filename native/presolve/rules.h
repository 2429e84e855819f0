/* The reductions. Each tries one living vertex, and says whether it changed the graph. All hold for
 * any positive weights. */
#ifndef DD_PRESOLVE_RULES_H
#define DD_PRESOLVE_RULES_H

#include "presolve/dynamic_graph.h"

bool dd_rule_low_degree(dd_reducer *reducer, int32_t v);
bool dd_rule_heavy(dd_reducer *reducer, int32_t v);
bool dd_rule_simplicial(dd_reducer *reducer, int32_t v);
bool dd_rule_domination(dd_reducer *reducer, int32_t v);
bool dd_rule_twins(dd_reducer *reducer, int32_t v);
bool dd_rule_unconfined(dd_reducer *reducer, int32_t v);
bool dd_rule_struction(dd_reducer *reducer, int32_t v);

/* A struction that may leave up to `growth` more vertices. Unless that is negative, it may also add
 * any number of edges. */
bool dd_growing_struction(dd_reducer *reducer, int32_t v, int32_t growth);

/* The edges that may be added for each vertex that goes. More would cost the searches more than the
 * vertex did. */
enum { DD_EDGES_PER_VERTEX = 8 };

/* ---- A test's known solution (core/known.h). Without one, these do nothing. ---- */

/* Gives a newly loaded reducer a solution, in which its vertex i is original[i], or i if NULL. */
void dd_reducer_know(dd_reducer *reducer, const dd_known *known, const int32_t *original);

static inline bool dd_reducer_knows(const dd_reducer *reducer, int32_t v) {
    return dd_known_is_set(&reducer->known) && reducer->known.holds[v];
}

/* The exchange that proves a reduction: v enters the solution, and its neighbours leave. */
void dd_reducer_known_insert(dd_reducer *reducer, int32_t v);

/* Checks that the solution is still independent, and with the offset no lighter than before. */
void dd_reducer_known_check(dd_reducer *reducer, const char *rule);

/* The LP or crown reduction (Nemhauser and Trotter, 1975).
 * Flags an independent set that some optimum holds: the vertices at 1 in a solution of the edge LP
 * with as few halves as there can be. That solves a bipartite graph outright. */
dd_status dd_find_crown(const dd_graph *graph, const int64_t *weight, bool *taken,
                        dd_budget *budget);

#endif
