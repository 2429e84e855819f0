/* The cover diagram of a dense subgraph, and its colouring bound.
 *
 * A node holds the vertices that are still eligible, and an arc names the next chosen one. A colour
 * class is a set of mutually conflicting vertices, so an independent set has at most one of each.
 * If the classes that cover some vertices are too few to lift a node above the lower bound, only
 * the uncovered vertices need arcs. This is the colouring bound of clique solvers (Tomita and Seki,
 * 2003; with bit sets, San Segundo and others, 2011). */
#ifndef DD_DD_COVER_KERNELS_H
#define DD_DD_COVER_KERNELS_H

#include "graph/dense_subgraph.h"

/* Nodes of a subgraph up to this size have sets that fit in registers, and are far cheaper. */
enum { DD_LOCKSTEP_VERTICES = 511 };

/* The arcs of a subgraph's root. A set that has none of their vertices does not beat the lower
 * bound, and one that has none after vertex[i] weighs at most bound[i]. Both arrays have room for
 * every vertex. */
typedef struct dd_branch_vertices {
    int32_t count;
    int32_t *vertex;
    int64_t *bound;
} dd_branch_vertices;

/* How full the batches of one kind were. */
typedef struct dd_occupancy {
    int64_t nodes;
    int64_t lanes;
} dd_occupancy;

static inline void dd_occupancy_add(dd_occupancy *occupancy, size_t nodes, size_t lanes) {
    occupancy->nodes += (int64_t)nodes;
    occupancy->lanes += (int64_t)lanes;
}

/* What a diagram looks for, and where it reports. Both functions may raise the lower bound. */
typedef struct dd_cover_callbacks {
    int64_t lower_bound; /* only heavier sets matter; never negative */
    bool colouring_only; /* no unit propagation */
    /* Takes an independent set of the subgraph that is heavier than the lower bound. */
    void (*offer)(struct dd_cover_callbacks *callbacks, const int32_t *vertex, int32_t count);
    /* Is called in place of dd_budget_spend_nodes. */
    dd_status (*spend)(struct dd_cover_callbacks *callbacks, int64_t nodes, int64_t work);
    /* A diagram adds to these: */
    dd_occupancy sliced;
    dd_occupancy lockstep;
    int64_t setup_work; /* on the tables of its kernels, whatever its size */
} dd_cover_callbacks;

/* Lists the vertices so that those best branched on come last. */
typedef dd_status dd_cover_order(const dd_dense_subgraph *subgraph, int32_t *order,
                                 dd_budget *budget);

/* Bounds the root alone, and calls neither callback. */
typedef dd_status dd_cover_list_arcs(const dd_dense_subgraph *subgraph,
                                     const dd_cover_callbacks *callbacks, dd_branch_vertices *arcs,
                                     dd_budget *budget);

/* Compiles the whole diagram, whose root has the `arcs` that were listed for it. If that is NULL,
 * it bounds the root too. DD_OK proves that nothing beats the lower bound. After
 * DD_EFFORT_LIMIT or DD_MEMORY_LIMIT the search splits the subgraph and tries its parts. */
typedef dd_status dd_cover_compile(const dd_dense_subgraph *subgraph,
                                   const dd_branch_vertices *arcs, dd_cover_callbacks *callbacks,
                                   dd_budget *budget);

DD_DECLARE_KERNEL(dd_cover_order, dd_unit_order, );
DD_DECLARE_KERNEL(dd_cover_order, dd_unit_order_by_class, ); /* the smallest colour classes last */
DD_DECLARE_KERNEL(dd_cover_order, dd_weighted_order, );
DD_DECLARE_KERNEL(dd_cover_list_arcs, dd_unit_list_arcs, );
DD_DECLARE_KERNEL(dd_cover_list_arcs, dd_weighted_list_arcs, );
DD_DECLARE_KERNEL(dd_cover_compile, dd_unit_compile, );
DD_DECLARE_KERNEL(dd_cover_compile, dd_weighted_compile, );

/* Each function frees what it takes from the budget. */
typedef struct dd_cover_kernel {
    dd_cover_order *order;
    dd_cover_list_arcs *list_arcs;
    dd_cover_compile *compile;
    int64_t diagram_scale; /* of the work that pays for a diagram of its own */
} dd_cover_kernel;

/* For subgraphs whose weights are all 1, and for any positive weights. */
dd_cover_kernel dd_unit_cover_kernel(dd_kernel kernel);
dd_cover_kernel dd_weighted_cover_kernel(dd_kernel kernel);

#endif
