/* Finds the arcs of a batch of nodes, by whichever cover suits the frame. For kernels only. */
#ifndef DD_DD_COVER_BOUNDER_H
#define DD_DD_COVER_BOUNDER_H

#include "dd/cover/batch.h"

/* A node is this word and then its state, a set of eligible vertices. */
typedef struct __attribute__((may_alias)) dd_node_header {
    uint32_t parent; /* its place in the diagram's trail */
    uint16_t vertex; /* on the arc from the parent */
    uint16_t depth;  /* the count of chosen vertices */
} dd_node_header;

typedef struct dd_bounder dd_bounder;

/* Goes on taking memory from the arena. */
dd_bounder *DD_KERNEL_NAME(dd_bounder_new)(const dd_matrix *conflicts, dd_arena *arena);

/* Covers up to DD_LANES nodes, none deeper than the floor. In each vector of the result, node i is
 * bit i / DD_LANE_WORDS of word i % DD_LANE_WORDS. Returns NULL if memory is refused. */
const dd_batch *DD_KERNEL_NAME(dd_bounder_cover)(dd_bounder *bounder, const dd_word *nodes,
                                                 size_t count, int64_t floor);

#endif
