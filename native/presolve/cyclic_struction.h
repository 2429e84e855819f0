#ifndef DD_PRESOLVE_CYCLIC_STRUCTION_H
#define DD_PRESOLVE_CYCLIC_STRUCTION_H

#include "presolve/dynamic_graph.h"

/* Shrinks a graph to which no rule applies, for as long as that pays and the budget's work is below
 * `work_limit`. Unit weights are not kept. */
dd_status dd_cyclic_struction(dd_reducer *reducer, int64_t work_limit);

/* Structions hide a graph's own structure and its unit weights, both of which help the engines. So
 * the caller gives up a result that has lost too few of its `first_count` vertices. */
bool dd_cyclic_struction_pays(const dd_reducer *reducer, int32_t first_count);

#endif
