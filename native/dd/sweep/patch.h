/* The subgraph under one cut, and the heaviest independent set in any part of it.
 *
 * A patch has a decision diagram of its own, which decides its members in their order. The diagram
 * is never built: a memo of its nodes serves all patches and all queries. */
#ifndef DD_SWEEP_PATCH_H
#define DD_SWEEP_PATCH_H

#include "core/bits.h"
#include "core/graph.h"
#include "dd/sweep/rows.h"

enum { DD_PATCH_SIZE = 64 };

typedef struct dd_patch {
    uint32_t name; /* tells it from every other patch that the same memo has seen */
    int32_t size;
    dd_term term[DD_PATCH_SIZE];
    dd_word conflicts[DD_PATCH_SIZE]; /* with later members */
} dd_patch;

typedef struct dd_patch_memo {
    struct dd_patch_node *node;
    size_t mask;
    int64_t misses;
} dd_patch_memo;

/* The work that one miss stands for. */
enum { DD_PATCH_MISS_WORK = 16 };

/* Sized for a sweep of `width` nodes a layer. The arena tells of a failure. */
void dd_patch_memo_init(dd_patch_memo *memo, size_t width, dd_arena *arena);

static inline dd_word dd_patch_members(const dd_patch *patch) {
    return patch->size ? ~0ULL >> (DD_PATCH_SIZE - patch->size) : 0;
}

/* The members that are adjacent to vertex `v` of the graph. */
dd_word dd_patch_neighbours(const dd_patch *patch, const dd_graph *graph, int32_t v);

/* Adds a last member, which is adjacent to the members in `neighbours`. */
void dd_patch_append(dd_patch *patch, dd_term term, dd_word neighbours);

void dd_patch_fill(dd_patch *patch, uint32_t name, const dd_graph *graph, const dd_term *term,
                   int32_t size);

/* Reorders the members breadth first, which keeps the diagram of a ring or a strip narrow. */
void dd_patch_straighten(dd_patch *patch);

/* Whether the patch's diagram is small enough to be asked freely. */
bool dd_patch_is_easy(const dd_patch *patch, dd_patch_memo *memo);

/* The largest sum of coefficients over the independent subsets of `set`. */
int32_t dd_patch_best(const dd_patch *patch, dd_word set, dd_patch_memo *memo);

#endif
