/* A subproblem renumbered over its own vertices, and what a cover diagram does with one.
 *
 * A node of a cover diagram holds the vertices that are still eligible, and an arc names the next
 * chosen one. An independent set takes at most one vertex from a class of mutual conflicts. So if
 * some classes cannot lift a node above the floor, only the vertices outside them need arcs. */
#ifndef DD_DD_COVER_FRAME_H
#define DD_DD_COVER_FRAME_H

#include "core/kernel.h"
#include "core/matrix.h"

typedef struct dd_frame {
    dd_matrix conflicts;
    int64_t *weight;
    int32_t *vertex; /* each vertex's number in the frame that this one was cut from */
} dd_frame;

/* Makes `frame` the part of `whole` on the listed vertices, in that order. The arena owns it. */
dd_status dd_frame_cut(dd_frame *frame, const dd_frame *whole, const int32_t *vertex, int32_t count,
                       dd_arena *arena);

/* Fills `part`, whose size is set, with the rows and columns of `whole` that `vertex` lists.
 * `scratch` is aligned, and has DD_GATHER_SCRATCH bytes for each eight words of a row of `whole`,
 * rounded up. */
enum { DD_GATHER_SCRATCH = 64 * 64 };
DD_DECLARE_KERNEL(dd_status, dd_frame_gather,
                  (dd_matrix * part, const dd_matrix *whole, const int32_t *vertex, void *scratch,
                   dd_budget *budget));

/* The arcs of a frame's root. No set without an arc's vertex beats the floor, and no set without
 * the vertex of an arc after i is heavier than bound[i]. Both arrays have room for every vertex. */
typedef struct dd_arcs {
    int32_t count;
    int32_t *vertex;
    int64_t *bound;
} dd_arcs;

/* What a diagram looks for, and whom it tells. Both functions may raise the floor. */
typedef struct dd_goal {
    int64_t floor; /* only heavier sets matter; never negative */
    /* Takes an independent set of the frame that is heavier than the floor. */
    void (*offer)(struct dd_goal *goal, const int32_t *vertex, int32_t count);
    /* Stands in for dd_budget_spend_nodes, and is due as often. */
    dd_status (*spend)(struct dd_goal *goal, int64_t nodes, int64_t work);
} dd_goal;

/* One way to order, bound and compile frames. Each function frees what it takes from the budget. */
typedef struct dd_cover_engine {
    /* Lists the vertices so that those best branched on come last. */
    dd_status (*order)(const dd_frame *frame, int32_t *order, dd_budget *budget);
    dd_status (*list_arcs)(const dd_frame *frame, int64_t floor, dd_arcs *arcs, dd_budget *budget);
    /* Compiles the frame's whole diagram. DD_OK proves that nothing beats the goal's floor. After
     * DD_EFFORT_LIMIT or DD_MEMORY_LIMIT the search splits the frame and tries its parts. */
    dd_status (*compile)(const dd_frame *frame, dd_goal *goal, dd_budget *budget);
    /* A diagram should have this many nodes to fill its batches, even if they take long. May be 0.
     */
    int32_t aimed_nodes;
} dd_cover_engine;

/* Renumbers a frame that was cut from another in the engine's order. `scratch` has room for each
 * vertex. */
dd_status dd_frame_reorder(dd_frame *frame, const dd_cover_engine *engine, int32_t *scratch,
                           dd_arena *arena);

/* Lists the set that always takes the first eligible vertex, and returns its size. `scratch` has
 * room for a set. */
int32_t dd_frame_dive(const dd_frame *frame, int32_t *vertex, dd_word *scratch);

/* For frames whose weights are all 1. */
dd_cover_engine dd_unit_engine(dd_kernel kernel);

/* For any positive weights. */
dd_cover_engine dd_weighted_engine(dd_kernel kernel);

#endif
