/* All that a sweep knows beforehand: the order, the frontier and the prices.
 *
 * Step s decides vertex order[s]. The frontier is the undecided vertices with a decided neighbour.
 * Only they can be blocked, so a state needs one bit, its slot, for each. A vertex keeps its slot
 * from the step that `enters` it to the one that decides it. */
#ifndef DD_SWEEP_PLAN_H
#define DD_SWEEP_PLAN_H

#include "dd/sweep/patch.h"
#include "dd/sweep/tariff.h"

typedef struct dd_plan {
    const dd_graph *graph;
    const int64_t *weight;
    int32_t *order;
    int32_t *position;
    int32_t *enters;
    int32_t *slot;
    int32_t *frontier_size; /* after each step */
    int32_t words;          /* in a state */
    dd_tariff tariff;
    dd_incidence incidence;
    dd_patch **patch; /* by row; NULL for a clique */
    dd_arena arena;
} dd_plan;

/* Copies the order and the tariff. The plan needs dd_plan_release, after a failure too. */
dd_status dd_plan_build(dd_plan *plan, const dd_graph *graph, const int64_t *weight,
                        const int32_t *order, const dd_tariff *tariff, dd_budget *budget);

void dd_plan_release(dd_plan *plan);

#endif
