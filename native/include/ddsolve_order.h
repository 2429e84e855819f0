#ifndef DDSOLVE_ORDER_H
#define DDSOLVE_ORDER_H

#include "ddsolve.h"

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Vertex and edge orders ---- */

/* All zero asks for the automatic order. */
typedef struct dd_order_options {
    dd_ordering method;   /* any but those chosen layer by layer */
    const int32_t *order; /* every vertex once, for DD_ORDERING_EXPLICIT */
    int32_t beam_width;   /* at most 1,000,000; 0 to have it chosen */
    int32_t starts;       /* 0 to have it chosen */
    uint64_t seed;
} dd_order_options;

/* The caller provides the arrays. */
typedef struct dd_order_result {
    int32_t *vertices; /* one entry a vertex */
    int32_t *edges;    /* two entries an edge, its earlier end first */
    int32_t *frontier; /* one entry an edge: the size of the frontier after it */
    int32_t vertex_separation;
    int32_t max_frontier;
    double mean_frontier;
} dd_order_result;

/* Orders the vertices, derives the edge order, and measures both. The automatic order searches
 * until the time limit if there is one, and else for a small, fixed amount of work.
 *
 * `*stop` becomes DD_OK, or the limit or interruption that cut the method short. The result is
 * whole either way: the best order found so far, or else the input order. */
dd_status dd_order(const dd_graph *graph, const dd_order_options *options, const dd_limits *limits,
                   dd_order_result *result, dd_status *stop);

#ifdef __cplusplus
}
#endif

#endif
