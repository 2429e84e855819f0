/* The cover diagram of a subgraph, compiled a batch at a time.
 *
 * The open nodes lie on one stack, and a batch is the top of it. So the deepest layer goes first,
 * which bounds the memory, and shallower nodes fill the lanes that it leaves free. */
#include <string.h>

#include "core/numbers.h"
#include "dd/cover/colouring.h"

/* A subgraph that needs more open nodes than this is better split. */
enum { MAX_OPEN_WORDS = 1 << 21 };

/* A node is this word and then its state, a set of eligible vertices. */
typedef struct __attribute__((may_alias)) node_header {
    uint32_t parent; /* its place among the diagram's ancestors */
    uint16_t vertex; /* on the arc from the parent */
    uint16_t depth;  /* the count of chosen vertices */
} node_header;

typedef struct diagram {
    const dd_matrix *conflicts;
    const int64_t *weight; /* NULL if all are 1 */
    dd_cover_callbacks *callbacks;
    dd_budget *budget;
    dd_word *open;
    size_t open_count;
    size_t open_capacity;
    /* The headers of the batches that still have open descendants, DD_LANES for each. */
    node_header *ancestor;
    size_t ancestor_capacity;
    int64_t *value; /* with weights, of each of those nodes */
    size_t value_capacity;
    size_t batch_at;  /* where the current batch's are */
    dd_column *taken; /* the states of the current batch, word by word */
    int32_t *chosen;
    const dd_branch_vertices *root_arcs; /* if they are known, and yet to be followed */
    dd_batch *batch;
    dd_batch_bound *bound;
} diagram;

static void offer_path(diagram *dd, node_header node) {
    int32_t count = node.depth;
    for (; node.depth > 0; node = dd->ancestor[node.parent]) {
        dd->chosen[node.depth - 1] = node.vertex;
    }
    dd->callbacks->offer(dd->callbacks, dd->chosen, count);
}

/* Moves the top `count` nodes to the batch. Further down the stack a node's parent is never from a
 * later batch, so `ancestor` is free past the batch of the top node's parent. */
DD_UNROLLED dd_status take_batch(size_t words, diagram *dd, size_t count) {
    dd->open_count -= count;
    const dd_word *node = dd->open + dd->open_count * (words + 1);
    const node_header *top = (const node_header *)(node + (count - 1) * (words + 1));
    dd->batch_at = (top->parent / DD_LANES + 1) * (size_t)DD_LANES;
    DD_TRY(dd_reserve(dd->budget, (void *)&dd->ancestor, &dd->ancestor_capacity,
                      dd->batch_at + DD_LANES, sizeof(node_header)));
    node_header *header = dd->ancestor + dd->batch_at;
    dd_batch *batch = dd->batch;
    dd_column *state = batch->state;
    for (size_t lane = 0; lane < count; lane++, node += words + 1) {
        header[lane] = *(const node_header *)node;
        for (size_t word = 0; word < words; word++) {
            state[word].word[lane] = node[1 + word];
        }
    }
    const size_t padded = (count + sizeof(dd_lanes) - 1) / sizeof(dd_lanes) * sizeof(dd_lanes);
    for (size_t word = 0; word < words; word++) {
        memset(state[word].word + count, 0, (padded - count) * sizeof(dd_word));
        memcpy(dd->taken[word].word, state[word].word, count * sizeof(dd_word));
    }
    memset(batch->slack.word + count, 0, (padded - count) * sizeof(dd_word));
    batch->count = count;
    return DD_OK;
}

static dd_status weigh_batch(diagram *dd) {
    DD_TRY(dd_reserve(dd->budget, (void *)&dd->value, &dd->value_capacity, dd->batch_at + DD_LANES,
                      sizeof *dd->value));
    for (size_t at = dd->batch_at, end = at + dd->batch->count; at < end; at++) {
        const node_header node = dd->ancestor[at];
        dd->value[at] = node.depth ? dd->value[node.parent] + dd->weight[node.vertex] : 0;
    }
    return DD_OK;
}

static inline int64_t value_of(const diagram *dd, size_t lane) {
    return dd->weight ? dd->value[dd->batch_at + lane] : dd->ancestor[dd->batch_at + lane].depth;
}

/* A node's slack is what it could gain without beating the lower bound. Returns whether some node
 * beats it already. `dd` is a copy, which the stores cannot alias. */
static bool set_slacks(const diagram dd) {
    const int64_t most =
        dd_min(dd.callbacks->lower_bound, dd.weight ? INT64_MAX : dd.conflicts->size);
    dd_word *restrict column = dd.batch->slack.word;
    int64_t signs = 0;
    for (size_t lane = 0, count = dd.batch->count; lane < count; lane++) {
        int64_t slack = most - value_of(&dd, lane);
        signs |= slack;
        column[lane] = (dd_word)dd_max(slack, 0);
    }
    return signs < 0;
}

static void offer_batch(diagram *dd) {
    if (!set_slacks(*dd)) {
        return;
    }
    for (size_t lane = 0; lane < dd->batch->count; lane++) {
        if (value_of(dd, lane) > dd->callbacks->lower_bound) {
            offer_path(dd, dd->ancestor[dd->batch_at + lane]);
        }
    }
    set_slacks(*dd);
}

/* Gives each arc of a node a child that has chosen its vertex, and holds no vertex of a later arc.
 * The last arc's child comes first on the stack. */
DD_UNROLLED dd_status branch(size_t words, diagram *dd, size_t lane) {
    const dd_column *arcs = dd->batch->state;
    dd_word held[DD_BATCH_VERTICES / 64];
    dd_word left[DD_BATCH_VERTICES / 64];
    size_t count = 0;
    for (size_t word = 0; word < words; word++) {
        held[word] = dd->taken[word].word[lane];
        left[word] = arcs[word].word[lane];
        count += (size_t)__builtin_popcountll(left[word]);
    }
    const size_t needed = (dd->open_count + count) * (words + 1);
    if (needed > dd->open_capacity) {
        DD_TRY(needed > MAX_OPEN_WORDS ? DD_EFFORT_LIMIT
                                       : dd_reserve(dd->budget, (void *)&dd->open,
                                                    &dd->open_capacity, needed, sizeof(dd_word)));
    }
    const dd_word *conflicts = dd->conflicts->bits;
    node_header header = {(uint32_t)(dd->batch_at + lane), 0,
                          (uint16_t)(dd->ancestor[dd->batch_at + lane].depth + 1)};
    dd_word *child = dd->open + dd->open_count * (words + 1);
    dd->open_count += count;
#pragma GCC unroll 4
    for (size_t at = words; at-- > 0;) {
        for (dd_word bits = left[at]; bits; child += words + 1) {
            const size_t bit = 63 - (size_t)__builtin_clzll(bits);
            const size_t v = 64 * at + bit;
            bits ^= 1ULL << bit;
            held[at] ^= 1ULL << bit;
            header.vertex = (uint16_t)v;
            *(node_header *)child = header;
            for (size_t word = 0; word < words; word++) {
                child[1 + word] = held[word] & ~conflicts[v * words + word];
            }
        }
    }
    return DD_OK;
}

static dd_status bound_batch(diagram *dd) {
    const dd_branch_vertices *arcs = dd->root_arcs;
    if (!arcs) {
        return DD_KERNEL_NAME(dd_batch_bound_cover)(dd->bound, dd->batch);
    }
    dd_column *state = dd->batch->state;
    for (int32_t word = 0; word < dd->conflicts->words; word++) {
        state[word].word[0] = 0;
    }
    for (int32_t i = 0; i < arcs->count; i++) {
        state[arcs->vertex[i] / 64].word[0] |= 1ULL << arcs->vertex[i] % 64;
    }
    dd->root_arcs = NULL;
    return DD_OK;
}

DD_UNROLLED dd_status expand_batch(size_t words, diagram *dd) {
    dd_batch *batch = dd->batch;
    const size_t count = dd->open_count < DD_LANES ? dd->open_count : DD_LANES;
    DD_TRY(take_batch(words, dd, count));
    DD_TRY(dd->weight ? weigh_batch(dd) : DD_OK);
    offer_batch(dd);
    batch->work = (int64_t)(count * (words + 6));
    DD_TRY(bound_batch(dd));
    for (size_t first = 0; first < count; first += sizeof(dd_lanes)) {
        dd_word parents = 0;
        for (size_t i = 0; i < 8; i++) {
            dd_lanes arcs = DD_NO_LANES;
            for (size_t word = 0; word < words; word++) {
                arcs |= batch->state[word].vector[first / DD_LANE_WORDS + i];
            }
            parents |= dd_lanes_filled_words(arcs) << i * DD_LANE_WORDS;
        }
        for (; parents; parents &= parents - 1) {
            DD_TRY(branch(words, dd, first + (size_t)__builtin_ctzll(parents)));
        }
    }
    return dd->callbacks->spend(dd->callbacks, (int64_t)count, batch->work);
}

static dd_status expand_all(diagram *dd) {
    const size_t words = (size_t)dd->conflicts->words;
    DD_TRY(dd_reserve(dd->budget, (void *)&dd->open, &dd->open_capacity, 2 * (words + 1) * DD_LANES,
                      sizeof(dd_word)));
    *(node_header *)dd->open = (node_header){0};
    dd_bits_fill(dd->open + 1, dd->conflicts->size);
    for (dd->open_count = 1; dd->open_count > 0;) {
        DD_TRY(words <= 4 ? DD_UNROLL(expand_batch, words, dd)
                          : DD_UNROLL_FROM(5, expand_batch(words, dd), expand_batch, words, dd));
    }
    return DD_OK;
}

static dd_status compile(const dd_dense_subgraph *subgraph, bool weighted,
                         const dd_branch_vertices *arcs, dd_cover_callbacks *callbacks,
                         dd_budget *budget) {
    const dd_matrix *conflicts = &subgraph->conflicts;
    if (conflicts->size > DD_BATCH_VERTICES) {
        return DD_EFFORT_LIMIT;
    }
    const size_t words = (size_t)conflicts->words;
    dd_arena arena = {.budget = budget};
    diagram dd = {.conflicts = conflicts,
                  .weight = weighted ? subgraph->weight : NULL,
                  .callbacks = callbacks,
                  .budget = budget,
                  .root_arcs = arcs};
    dd.taken = dd_arena_alloc(&arena, words, sizeof(dd_column));
    dd.chosen = dd_arena_alloc(&arena, (size_t)conflicts->size, sizeof(int32_t));
    dd.batch = dd_arena_alloc(&arena, 1, sizeof *dd.batch);
    if (dd.batch) {
        dd.batch->conflicts = conflicts;
        dd.batch->weight = dd.weight;
        dd.batch->state = dd_arena_alloc(&arena, words, sizeof(dd_column));
    }
    dd.bound = DD_KERNEL_NAME(dd_batch_bound_new)(subgraph, weighted, callbacks, &arena);
    dd_status status = arena.failed ? DD_MEMORY_LIMIT : expand_all(&dd);
    dd_free(budget, dd.open);
    dd_free(budget, dd.ancestor);
    dd_free(budget, dd.value);
    dd_arena_release(&arena);
    return status;
}

dd_status DD_KERNEL_NAME(dd_unit_compile)(const dd_dense_subgraph *subgraph,
                                          const dd_branch_vertices *arcs,
                                          dd_cover_callbacks *callbacks, dd_budget *budget) {
    return compile(subgraph, false, arcs, callbacks, budget);
}

dd_status DD_KERNEL_NAME(dd_weighted_compile)(const dd_dense_subgraph *subgraph,
                                              const dd_branch_vertices *arcs,
                                              dd_cover_callbacks *callbacks, dd_budget *budget) {
    return compile(subgraph, true, arcs, callbacks, budget);
}
