/* The colouring bound of a few nodes at a time, with or without weights. For kernels only.
 *
 * The cost follows the vertices that a node holds, where that of a sliced batch follows those of
 * the whole subgraph. */
#ifndef DD_DD_COVER_LOCKSTEP_H
#define DD_DD_COVER_LOCKSTEP_H

#include "dd/cover/kernels.h"
#include "dd/cover/short_set.h"

/* The nodes of one step. */
enum { DD_UNIT_LOCKSTEP_NODES = 16, DD_WEIGHTED_LOCKSTEP_NODES = 8 };

_Static_assert(DD_LOCKSTEP_VERTICES < 64 * DD_SHORT_WORDS, "a dummy comes after the vertices");

static inline bool dd_suits_lockstep(const dd_matrix *conflicts) {
    return conflicts->size <= DD_LOCKSTEP_VERTICES && dd_can_shuffle_bytes();
}

/* Both kinds of cover remove from each state vertices that hold no independent set heavier than its
 * slack, which leaves the arcs. They return the work. */

/* ---- Without weights (colour_lockstep_kernel.c) ---- */

typedef struct dd_unit_lockstep dd_unit_lockstep;

DD_DECLARE_KERNEL(dd_unit_lockstep *, dd_unit_lockstep_new,
                  (const dd_matrix *conflicts, bool propagates, dd_arena *arena));
DD_DECLARE_KERNEL(int64_t, dd_unit_lockstep_cover,
                  (dd_unit_lockstep * lockstep, dd_short_set *state, const int64_t *slack,
                   int count));

/* ---- With weights (split_lockstep_kernel.c) ---- */

typedef struct dd_weighted_lockstep dd_weighted_lockstep;

DD_DECLARE_KERNEL(dd_weighted_lockstep *, dd_weighted_lockstep_new,
                  (const dd_dense_subgraph *subgraph, bool propagates, dd_arena *arena));
DD_DECLARE_KERNEL(int64_t, dd_weighted_lockstep_cover,
                  (dd_weighted_lockstep * lockstep, dd_short_set *state, const int64_t *slack,
                   int count));

/* What the classes of the last cover's first node have left uncovered of each vertex. */
const int64_t *DD_KERNEL_NAME(dd_weighted_lockstep_residuals)(const dd_weighted_lockstep *lockstep);

/* ---- Unit propagation in one node (refute_kernel.c) ---- */

/* A larger class seldom runs empty or forces a member, so it is left out. */
enum { DD_LISTED_MEMBERS = 4, DD_LISTED_CLASSES = 192 };

/* Some of a node's classes. */
typedef struct dd_class_list {
    _Alignas(64) uint16_t member[DD_LISTED_CLASSES + 64][DD_LISTED_MEMBERS];
    int count;
    uint16_t beyond;      /* after the first member, a number from this on ends its class */
    uint16_t vertex_bits; /* of a member */

    /* The uncovered vertices, in groups of mutual conflicts, and one more vertex behind them. The
     * first of a group has a bit above `vertex_bits`. */
    uint16_t *arc;
    size_t arc_count;

    const dd_lanes *conflicts; /* those of v begin at v * stride */
    size_t stride;
    int vectors; /* of a set */

    /* With weights only: */
    const int64_t *residual; /* of each uncovered vertex */
    int64_t slack;           /* that the classes have left */
    int64_t least_cost;      /* that makes a class worth using */
    _Alignas(64) int64_t cost[DD_LISTED_CLASSES];
} dd_class_list;

/* Removes the arcs that unit propagation refutes. The list has some, and a class. Returns the work.
 */
int64_t DD_KERNEL_NAME(dd_refute)(dd_class_list *list);

static inline void dd_class_list_arcs(const dd_class_list *list, dd_short_set *arcs) {
    *arcs = (dd_short_set){0};
    for (size_t i = 0; i < list->arc_count; i++) {
        dd_bits_add(arcs->word, list->arc[i] & list->vertex_bits);
    }
}

#endif
