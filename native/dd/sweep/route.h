/* The order of a sweep, improved as more work can be spared for it. */
#ifndef DD_SWEEP_ROUTE_H
#define DD_SWEEP_ROUTE_H

#include "core/graph.h"
#include "core/numbers.h"

typedef struct dd_route {
    const dd_graph *graph;
    dd_diagram_options options;
    dd_random random;
    int32_t *order;   /* the best so far; NULL before the first */
    int32_t frontier; /* its largest */
    double cost;
} dd_route;

/* An ordering named in the options is kept to. One that is chosen layer by layer counts as auto. */
void dd_route_init(dd_route *route, const dd_graph *graph, const dd_diagram_options *options,
                   uint64_t seed);
void dd_route_release(dd_route *route, dd_budget *budget);

/* Whether the options fix the order, and it has been found. */
bool dd_route_is_final(const dd_route *route);

/* Spends about `effort`, or what a first cheap order takes. */
dd_status dd_route_improve(dd_route *route, int64_t effort, dd_budget *budget);

#endif
