#ifndef DD_PRESOLVE_CYCLIC_STRUCTION_H
#define DD_PRESOLVE_CYCLIC_STRUCTION_H

#include "presolve/dynamic_graph.h"

/* Shrinks a graph to which no rule applies, for as long as that pays and the budget's work is below
 * `work_limit`. Unit weights are not kept. */
dd_status dd_cyclic_struction(dd_reducer *reducer, int64_t work_limit);

#endif
