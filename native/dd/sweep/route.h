/* Orders for a sweep, with their frontiers.
 *
 * Each function tries orders of one kind, and leaves in `route` the one whose frontiers are
 * smallest, which may be the one that was there. It tries at least one, and goes on for about
 * `effort`. A route starts zeroed. It holds a whole order or none, whenever a call is stopped. */
#ifndef DD_SWEEP_ROUTE_H
#define DD_SWEEP_ROUTE_H

#include "core/graph.h"
#include "core/numbers.h"

typedef struct dd_route {
    int32_t *order;
    int32_t frontier; /* the largest */
    double cost;
} dd_route;

/* Straight fronts in random directions. */
dd_status dd_route_across(dd_route *route, const dd_graph *graph, int64_t effort, dd_random *random,
                          dd_budget *budget);

/* Variants of another route. */
dd_status dd_route_like(dd_route *route, const dd_graph *graph, const dd_route *model,
                        int64_t effort, dd_random *random, dd_budget *budget);

/* The ordering that the options name, or for auto the best that a beam search finds. */
dd_status dd_route_by_method(dd_route *route, const dd_graph *graph,
                             const dd_diagram_options *options, int64_t effort, dd_random *random,
                             dd_budget *budget);

void dd_route_release(dd_route *route, dd_budget *budget);

#endif
