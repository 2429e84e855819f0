/* The cover diagram of a frame whose weights are all 1, compiled a batch at a time.
 *
 * The open nodes lie on one stack, and a batch is the top of it. So the deepest layer goes first,
 * which bounds the memory, and shallower nodes fill the lanes that it leaves free. */
#include <string.h>

#include "core/numbers.h"
#include "dd/cover/batch.h"
#include "dd/cover/diagram.h"
#include "dd/cover/single.h"

/* A frame that needs more open nodes than this is better split. */
enum { MOST_OPEN_WORDS = 1 << 21, FEW_PERCENT = 22, NARROW = 16, NARROW_PEEL = 8 };

/* A node is this header and then its state, a set of eligible vertices. */
typedef struct __attribute__((may_alias)) header {
    uint32_t parent; /* its place in the trail */
    uint16_t vertex; /* on the arc from the parent */
    uint16_t depth;  /* the count of chosen vertices */
} header;

typedef struct diagram {
    dd_batch batch;
    dd_goal *goal;
    dd_budget *budget;
    size_t node_words;
    dd_word *open;
    size_t open_count;
    size_t open_capacity;
    /* The headers of the batches that still have open descendants, DD_LANES for each. */
    header *trail;
    size_t trail_capacity;
    size_t trail_at; /* where the current batch's are */
    dd_word *taken;  /* the nodes of the current batch */
    int32_t *chosen;
    dd_word *arcs;
    dd_single *single;
    dd_meter single_meter;
    bool few_conflicts;
    dd_arena arena;
    dd_peeler *peeler;
    dd_leaders *leaders;
    dd_propagator *propagator;
} diagram;

static header *header_of(const diagram *dd, dd_word *nodes, size_t index) {
    return (header *)(nodes + index * dd->node_words);
}

static void offer_path(diagram *dd, header node) {
    int32_t count = node.depth;
    for (; node.depth > 0; node = dd->trail[node.parent]) {
        dd->chosen[node.depth - 1] = node.vertex;
    }
    dd->goal->offer(dd->goal, dd->chosen, count);
}

/* Moves the top `count` nodes to the batch. Parents' batches never get later down the stack, so the
 * trail is free past that of the top node's parent. */
static dd_status take_batch(diagram *dd, size_t count) {
    dd->open_count -= count;
    memcpy(dd->taken, dd->open + dd->open_count * dd->node_words,
           count * dd->node_words * sizeof(dd_word));
    dd->trail_at = (header_of(dd, dd->taken, count - 1)->parent / DD_LANES + 1) * (size_t)DD_LANES;
    DD_TRY(dd_reserve(dd->budget, (void *)&dd->trail, &dd->trail_capacity, dd->trail_at + DD_LANES,
                      sizeof(header)));
    for (size_t lane = 0; lane < count; lane++) {
        header node = dd->trail[dd->trail_at + lane] = *header_of(dd, dd->taken, lane);
        if (node.depth > dd->goal->floor) {
            offer_path(dd, node);
        }
    }
    return DD_OK;
}

/* Node i of the batch becomes bit i / DD_LANE_WORDS of word i % DD_LANE_WORDS in every vector. */
static void slice_states(diagram *dd, size_t count) {
    const size_t stride = dd->node_words;
    for (size_t word = 1; word < stride; word++) {
        dd_lanes *block = dd->batch.uncovered + (word - 1) * 64;
        dd_word *to = (dd_word *)block;
        const dd_word *from = dd->taken + word;
        for (size_t lane = 0; lane < count; lane++) {
            to[lane] = from[lane * stride];
        }
        memset(to + count, 0, (DD_LANES - count) * sizeof *to);
        dd_lanes_transpose(block, block);
    }
}

/* A node may open as many classes as it could take vertices without beating the floor. */
static void slice_quotas(diagram *dd, size_t count) {
    dd_batch *batch = &dd->batch;
    int64_t floor = dd_min(dd->goal->floor, batch->conflicts->size);
    dd_lanes block[64];
    dd_word *quota = (dd_word *)block;
    for (size_t lane = 0; lane < count; lane++) {
        quota[lane] = (dd_word)(floor - dd->trail[dd->trail_at + lane].depth - 1);
    }
    memset(quota + count, 0xff, (DD_LANES - count) * sizeof *quota);
    dd_lanes_transpose(block, block);
    batch->quota_bits = floor > 1 ? 64 - __builtin_clzll((uint64_t)floor - 1) : 0;
    memcpy(batch->quota, block, sizeof batch->quota);
    batch->spent = block[63];
}

static void cover_one_by_one(diagram *dd, size_t count) {
    const dd_matrix *conflicts = dd->batch.conflicts;
    dd_lanes *uncovered = dd->batch.uncovered;
    memset(uncovered, 0, (size_t)conflicts->size * sizeof *uncovered);
    for (size_t lane = 0; lane < count; lane++) {
        const dd_word *node = dd->taken + lane * dd->node_words;
        memcpy(dd->arcs, node + 1, (size_t)conflicts->words * sizeof(dd_word));
        DD_KERNEL_NAME(dd_single_cover)(dd->single, dd->arcs,
                                        dd->goal->floor - ((const header *)node)->depth);
        DD_EACH_BIT(v, dd->arcs, conflicts->words) {
            uncovered[v][lane % DD_LANE_WORDS] |= 1ULL << lane / DD_LANE_WORDS;
        }
    }
    dd->batch.work = dd->single_meter.pending + 2 * conflicts->size;
    dd->single_meter.pending = 0;
}

/* Many diagrams never get wide, so the first wide batch sets up what slicing needs. */
static dd_status prepare_slicing(diagram *dd) {
    const dd_matrix *conflicts = dd->batch.conflicts;
    if (dd->few_conflicts && !dd->leaders) {
        dd->leaders = DD_KERNEL_NAME(dd_leaders_new)(conflicts, &dd->arena);
        dd->propagator = DD_KERNEL_NAME(dd_propagator_new)(conflicts, &dd->arena);
        dd->batch.work += 200 * conflicts->size;
    } else if (!dd->few_conflicts && !dd->peeler) {
        dd->peeler = DD_KERNEL_NAME(dd_peeler_new)(conflicts, &dd->arena);
    }
    return dd->arena.failed ? DD_MEMORY_LIMIT : DD_OK;
}

static dd_status cover_sliced(diagram *dd, size_t count) {
    dd->batch.work = (int64_t)dd->node_words * DD_LANES;
    DD_TRY(prepare_slicing(dd));
    slice_states(dd, count);
    slice_quotas(dd, count);
    if (dd->peeler) {
        DD_KERNEL_NAME(dd_peeler_cover)(dd->peeler, &dd->batch);
        return DD_OK;
    }
    dd_classes *classes = DD_KERNEL_NAME(dd_leaders_cover)(dd->leaders, &dd->batch);
    DD_KERNEL_NAME(dd_propagator_absorb)(dd->propagator, classes, &dd->batch);
    return DD_OK;
}

/* Gives each of the `parents` a child that has chosen v, and then takes v from the parent: later
 * children, on earlier vertices, need not hold it. */
static inline __attribute__((always_inline)) void branch_on(diagram *dd, int32_t v,
                                                            dd_lanes parents, size_t words) {
    const dd_word *conflicts = dd_matrix_row(dd->batch.conflicts, v);
    const size_t trail_at = dd->trail_at;
    dd_word *taken = dd->taken;
    dd_word *child = dd->open + dd->open_count * (words + 1);
    for (size_t part = 0; part < DD_LANE_WORDS; part++) {
        for (dd_word bits = parents[part]; bits; bits &= bits - 1, child += words + 1) {
            size_t lane = (size_t)__builtin_ctzll(bits) * DD_LANE_WORDS + part;
            dd_word *parent = taken + lane * (words + 1);
            dd_bits_remove(parent + 1, v);
            *(header *)child = (header){(uint32_t)(trail_at + lane), (uint16_t)v,
                                        (uint16_t)(((header *)parent)->depth + 1)};
            for (size_t word = 0; word < words; word++) {
                child[1 + word] = parent[1 + word] & ~conflicts[word];
            }
        }
    }
}

static inline __attribute__((always_inline)) dd_status branch_with(diagram *dd, size_t words) {
    for (int32_t v = dd->batch.conflicts->size - 1; v >= 0; v--) {
        dd_lanes parents = dd->batch.uncovered[v];
        if (!dd_lanes_any(parents)) {
            continue;
        }
        size_t needed = (dd->open_count + DD_LANES) * (words + 1);
        if (needed > dd->open_capacity) {
            DD_TRY(needed > MOST_OPEN_WORDS
                       ? DD_EFFORT_LIMIT
                       : dd_reserve(dd->budget, (void *)&dd->open, &dd->open_capacity, needed,
                                    sizeof(dd_word)));
        }
        branch_on(dd, v, parents, words);
        dd->open_count += (size_t)dd_lanes_count(parents);
    }
    return DD_OK;
}

/* Most frames have a few words to a set, and a constant count unrolls the innermost loop. */
static dd_status branch(diagram *dd) {
    switch (dd->batch.conflicts->words) {
    case 2:
        return branch_with(dd, 2);
    case 3:
        return branch_with(dd, 3);
    case 4:
        return branch_with(dd, 4);
    default:
        return branch_with(dd, (size_t)dd->batch.conflicts->words);
    }
}

static dd_status expand_all(diagram *dd) {
    DD_TRY(dd_reserve(dd->budget, (void *)&dd->open, &dd->open_capacity,
                      2 * dd->node_words * DD_LANES, sizeof(dd_word)));
    *header_of(dd, dd->open, 0) = (header){0};
    dd_bits_fill(dd->open + 1, dd->batch.conflicts->size);
    dd->open_count = 1;
    while (dd->open_count > 0) {
        size_t count = dd->open_count < DD_LANES ? dd->open_count : DD_LANES;
        DD_TRY(take_batch(dd, count));
        if ((int)count <= (dd->few_conflicts ? NARROW : NARROW_PEEL)) {
            cover_one_by_one(dd, count);
        } else {
            DD_TRY(cover_sliced(dd, count));
        }
        size_t waiting = dd->open_count;
        DD_TRY(branch(dd));
        int64_t children = (int64_t)(dd->open_count - waiting);
        DD_TRY(dd->goal->spend(dd->goal, (int64_t)count, dd->batch.work + 8 * children));
    }
    return DD_OK;
}

static bool has_few_conflicts(const dd_matrix *conflicts) {
    int64_t size = conflicts->size;
    int64_t entries = dd_bits_count(conflicts->bits, conflicts->size * conflicts->words);
    return entries * 100 < size * size * FEW_PERCENT && entries < 100 * size;
}

dd_status DD_KERNEL_NAME(dd_unit_compile)(const dd_frame *frame, dd_goal *goal, dd_budget *budget) {
    const dd_matrix *conflicts = &frame->conflicts;
    if (conflicts->size > DD_BATCH_VERTICES) {
        return DD_EFFORT_LIMIT;
    }
    size_t words = (size_t)conflicts->words;
    diagram dd = {
        .batch.conflicts = conflicts,
        .goal = goal,
        .budget = budget,
        .node_words = words + 1,
        .few_conflicts = has_few_conflicts(conflicts),
        .arena.budget = budget,
    };
    dd.batch.uncovered = dd_arena_alloc(&dd.arena, words * 64, sizeof(dd_lanes));
    dd.taken = dd_arena_alloc(&dd.arena, dd.node_words * DD_LANES, sizeof(dd_word));
    dd.chosen = dd_arena_alloc(&dd.arena, (size_t)conflicts->size, sizeof(int32_t));
    dd.arcs = dd_arena_alloc(&dd.arena, words, sizeof(dd_word));
    dd.single = DD_KERNEL_NAME(dd_single_new)(conflicts, &dd.single_meter, &dd.arena);
    dd_status status = dd.arena.failed ? DD_MEMORY_LIMIT : expand_all(&dd);
    dd_free(budget, dd.open);
    dd_free(budget, dd.trail);
    dd_arena_release(&dd.arena);
    return status;
}
