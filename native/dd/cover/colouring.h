/* The colouring bound of a batch of nodes. For kernels only.
 *
 * A wide batch of nodes is sliced: one vector holds a vertex, or eight, across many nodes, so the
 * greedy colouring runs for all of them at once and without a branch for each. */
#ifndef DD_DD_COVER_COLOURING_H
#define DD_DD_COVER_COLOURING_H

#include "core/lanes.h"
#include "dd/cover/kernels.h"

/* The largest subgraph that is sliced, and the bits of a count of its vertices. */
enum { DD_BATCH_BITS = 11, DD_BATCH_VERTICES = 1 << DD_BATCH_BITS };

/* A word for each node of a batch. */
typedef union dd_column {
    dd_word word[DD_LANES];
    dd_lanes vector[64];
} dd_column;

/* The words past `count` are 0, as far as a multiple of the bytes in a vector. */
typedef struct dd_batch {
    /* What each node's classes may cost. Never negative, and without weights at most the size. */
    dd_column slack;
    const dd_matrix *conflicts;
    const int64_t *weight; /* NULL if all are 1 */
    size_t count;
    /* A column for each word of a set: the vertices that a node holds, and then its arcs. */
    dd_column *state;
    int64_t work;
} dd_batch;

/* ---- A batch, class by class: for many conflicts (colour_by_class_kernel.c) ---- */

typedef struct dd_byte_slices dd_byte_slices;

dd_byte_slices *DD_KERNEL_NAME(dd_byte_slices_new)(const dd_matrix *conflicts, dd_arena *arena);

/* Without weights. Returns the lanes that it used. */
size_t DD_KERNEL_NAME(dd_byte_slices_cover)(const dd_byte_slices *slices, dd_batch *batch);

/* ---- The same with weights (split_by_class_kernel.c) ---- */

typedef struct dd_sliced_weights dd_sliced_weights;

/* Gives NULL too if 8 bits, or 4 for `few_planes_only`, would round the weights too much. */
dd_sliced_weights *DD_KERNEL_NAME(dd_sliced_weights_new)(const dd_batch *batch,
                                                         bool few_planes_only, dd_arena *arena);

/* Whether the weights were rounded, and some node's slack is too small for that to prune well. */
bool DD_KERNEL_NAME(dd_sliced_weights_too_coarse)(const dd_sliced_weights *weights,
                                                  const dd_batch *batch);

/* Returns the lanes that it used. */
size_t DD_KERNEL_NAME(dd_sliced_weights_cover)(const dd_sliced_weights *weights,
                                               const dd_byte_slices *slices, dd_batch *batch);

/* ---- A batch, vertex by vertex: for few conflicts (colour_by_vertex_kernel.c) ---- */

/* Here the batch is sliced by bits, so that `uncovered` has for each vertex the nodes that hold it
 * and have not covered it. */
static inline dd_lanes *dd_batch_uncovered(const dd_batch *batch) {
    return (dd_lanes *)batch->state;
}

/* The classes of a batch. Those of different nodes share a slot if their first vertex is the
 * same. */
typedef struct dd_classes {
    int32_t count;
    dd_lanes *present;       /* for each slot, the nodes that have a class there */
    int32_t *end;            /* for each slot, where its members end and the next slot's begin */
    dd_lanes_offset *vertex; /* for each member */
    dd_lanes *member;        /* for each member, the nodes whose class holds it */
} dd_classes;

typedef struct dd_vertex_colouring dd_vertex_colouring;

dd_vertex_colouring *DD_KERNEL_NAME(dd_vertex_colouring_new)(const dd_matrix *conflicts,
                                                             dd_arena *arena);
dd_classes *DD_KERNEL_NAME(dd_vertex_colouring_cover)(dd_vertex_colouring *colouring,
                                                      dd_batch *batch);

/* ---- Unit propagation over those classes (propagate_kernel.c) ---- */

typedef struct dd_propagator dd_propagator;

dd_propagator *DD_KERNEL_NAME(dd_propagator_new)(const dd_matrix *conflicts, dd_arena *arena);
void DD_KERNEL_NAME(dd_propagator_cover)(dd_propagator *propagator, dd_classes *classes,
                                         dd_batch *batch);

/* ---- One node of any size (colour_scalar_kernel.c) ---- */

typedef struct dd_scalar_colouring dd_scalar_colouring;

/* Charges its work to `meter`. A meter without a budget only counts, and never stops it. */
dd_scalar_colouring *DD_KERNEL_NAME(dd_scalar_colouring_new)(const dd_matrix *conflicts,
                                                             bool propagates, dd_meter *meter,
                                                             dd_arena *arena);

/* Removes from `uncovered` vertices that hold no independent set of more than `colour_limit`. */
dd_status DD_KERNEL_NAME(dd_scalar_colouring_cover)(dd_scalar_colouring *colouring,
                                                    dd_word *uncovered, int64_t colour_limit);

/* ---- Whichever of these suits the subgraph and the batch (bound_kernel.c) ---- */

typedef struct dd_batch_bound dd_batch_bound;

/* Keeps the arena, and may take more memory from it later. */
dd_batch_bound *DD_KERNEL_NAME(dd_batch_bound_new)(const dd_dense_subgraph *subgraph, bool weighted,
                                                   dd_cover_callbacks *callbacks, dd_arena *arena);

/* Leaves the arcs in the batch's states, and adds to its work. */
dd_status DD_KERNEL_NAME(dd_batch_bound_cover)(dd_batch_bound *bound, dd_batch *batch);

#endif
