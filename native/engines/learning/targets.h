/* Clause learning under the dual budget.
 *
 * With duals y on cliques and reduced costs r on vertices, every independent set has
 *
 *     value = dual_bound - sum(y(C) for each clique C that it misses) - sum(r(v) for each v in it).
 *
 * So it reaches a target exactly if those losses sum to at most dual_bound - target. Where that
 * budget is small, most cliques must hold a vertex, which makes them clauses. Targets are tried
 * from the bound downward: a refutation lowers the bound, and a solution raises the target. */
#ifndef DD_ENGINES_LEARNING_TARGETS_H
#define DD_ENGINES_LEARNING_TARGETS_H

#include "engines/learning/encoding.h"

/* A new one is zeroed. */
typedef struct dd_target_search {
    dd_lp_relaxation *lp; /* without cuts, whose losses are no clauses */
    int32_t stalls;
    int64_t lp_work;
    int64_t work;
    double distance; /* of the next target from the bound; it doubles with each refutation */
    int64_t target;
    double budget; /* for that target when it was begun, in mean weights; 0 before the first */
    dd_encoding encoding; /* for that target, if its solver has a graph */
    int64_t shared_total; /* of the last duals that it took from the component */
} dd_target_search;

/* With the contract of an engine's `run`. */
dd_status dd_target_search_run(dd_target_search *search, const dd_task *task);
void dd_target_search_release(dd_target_search *search, dd_budget *budget);

#endif
