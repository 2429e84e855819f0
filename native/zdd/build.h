/* The two kinds of builder behind dd_zdd_build. They take options that have been checked. */
#ifndef DD_ZDD_BUILD_H
#define DD_ZDD_BUILD_H

#include <math.h>

#include "order/order.h"
#include "zdd/zdd.h"

typedef struct dd_build {
    const dd_graph *graph;
    const dd_zdd_options *options;
    dd_zdd_report *report;
    dd_budget *budget;
    dd_arena *arena; /* lasts as long as the build */
} dd_build;

/* The vertex order that the options ask for by name or by list. */
static inline dd_order_request dd_requested_order(const dd_zdd_options *options) {
    return (dd_order_request){
        .ordering = options->ordering, .seed = options->seed, .listed = options->order};
}

/* About the most work that the limits leave for a build, if each state takes `state_work` and the
 * 8 bytes of its arcs. Choosing an order is only worth a share of that. */
static inline double dd_most_work(const dd_budget *budget, double state_work) {
    const dd_limits *limits = &budget->run->limits;
    double states = fmin((double)limits->nodes, (double)limits->bytes / sizeof(dd_zdd_node));
    return fmin(1e9 * limits->seconds, states * state_work);
}

dd_status dd_build_vertex_family(const dd_build *build, dd_zdd **zdd);

dd_status dd_build_edge_family(const dd_build *build, dd_zdd **zdd);

#endif
