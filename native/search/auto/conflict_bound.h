#ifndef DD_SEARCH_AUTO_CONFLICT_BOUND_H
#define DD_SEARCH_AUTO_CONFLICT_BOUND_H

#include "core/graph.h"

/* Bounds the weight of an independent set of a sparse graph, and stops trying at `enough`. */
dd_status dd_conflict_bound(const dd_graph *graph, const int64_t *weight, int64_t enough,
                            int64_t *bound, dd_budget *budget);

#endif
