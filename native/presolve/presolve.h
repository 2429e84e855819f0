/* Shrinks an independent set problem without changing its optimum. */
#ifndef DD_PRESOLVE_PRESOLVE_H
#define DD_PRESOLVE_PRESOLVE_H

#include "presolve/local_rules.h"
#include "presolve/reduced_graph.h"

/* Applies every rule until none fits, or until it has done work in proportion to the graph's size.
 * `excluded` flags vertices to drop first. It and `known` may be NULL. */
dd_status dd_presolve(dd_reduced *reduced, const dd_graph *graph, const int64_t *weight,
                      const bool *excluded, const dd_known *known, dd_budget *budget);

#endif
