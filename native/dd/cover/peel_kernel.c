/* The greedy cover of a batch, one class at a time.
 *
 * A vertex joins a node's class unless it is compatible with an earlier member. The vertices go in
 * groups of four, and each group tabulates the 16 unions of the nodes that took its vertices (the
 * method of the Four Russians). One look-up then tests a vertex against a whole group. */
#include <string.h>

#include "dd/cover/batch.h"

enum { GROUP = 4, SUBSETS = 1 << GROUP };

/* A subset of a group is stored as its index in the group's table times 16, which fits a byte and
 * becomes an address by a scale that the processor applies for free. */
enum { SUBSET_SHIFT = 4, SUBSET_SCALE = sizeof(dd_lanes) >> SUBSET_SHIFT };

typedef struct table {
    dd_lanes taken[SUBSETS];
} table;

/* All but `scratch` is over the vertices that some node of the batch holds, renumbered. */
struct dd_peeler {
    dd_matrix conflicts;
    int32_t *vertex;
    dd_lanes *uncovered;
    table *table;
    uint8_t *compatible; /* for each vertex a row: its compatible subset of each earlier group */
    size_t stride;
    void *scratch;
};

dd_peeler *DD_KERNEL_NAME(dd_peeler_new)(const dd_matrix *conflicts, dd_arena *arena) {
    size_t padded = (size_t)conflicts->size + GROUP;
    size_t words = (size_t)conflicts->words;
    dd_peeler *peeler = dd_arena_alloc(arena, 1, sizeof *peeler);
    if (peeler) {
        peeler->conflicts.bits = dd_arena_alloc(arena, padded * words, sizeof(dd_word));
        peeler->vertex = dd_arena_alloc(arena, padded, sizeof(int32_t));
        peeler->uncovered = dd_arena_alloc(arena, padded, sizeof(dd_lanes));
        peeler->table = dd_arena_alloc(arena, padded / GROUP, sizeof(table));
        peeler->compatible = dd_arena_alloc(arena, padded * words, 64 / GROUP);
        peeler->scratch = dd_arena_alloc(arena, words, 64 * sizeof(dd_lanes));
    }
    return peeler;
}

/* Gives each of eight nibbles a byte. */
static inline uint64_t spread_nibbles(uint32_t nibbles) {
    uint64_t bytes = nibbles;
    bytes = (bytes | bytes << 16) & 0x0000ffff0000ffff;
    bytes = (bytes | bytes << 8) & 0x00ff00ff00ff00ff;
    return (bytes | bytes << 4) & 0x0f0f0f0f0f0f0f0f;
}

static void renumber(dd_peeler *peeler, const dd_batch *batch) {
    int32_t size = 0;
    for (int32_t v = 0, end = batch->conflicts->size; v < end; v++) {
        dd_lanes holders = batch->uncovered[v];
        peeler->vertex[size] = v;
        peeler->uncovered[size] = holders;
        size += dd_lanes_any(holders);
    }
    memset(peeler->uncovered + size, 0, GROUP * sizeof(dd_lanes));
    peeler->conflicts.size = size;
    peeler->conflicts.words = dd_words_for(size);
    DD_KERNEL_NAME(dd_frame_gather)(&peeler->conflicts, batch->conflicts, peeler->vertex,
                                    peeler->scratch, NULL);
}

static void list_compatible_subsets(dd_peeler *peeler) {
    const dd_matrix conflicts = peeler->conflicts;
    const size_t stride = peeler->stride = (size_t)conflicts.words * 64 / GROUP;
    uint8_t *subset = peeler->compatible;
    for (int32_t v = 0; v < conflicts.size; v++, subset += stride) {
        const dd_word *row = dd_matrix_row(&conflicts, v);
        for (int32_t word = 0; word <= v / 64; word++) {
            uint64_t bytes[2] = {spread_nibbles((uint32_t)~row[word]) << SUBSET_SHIFT,
                                 spread_nibbles((uint32_t)(~row[word] >> 32)) << SUBSET_SHIFT};
            memcpy(subset + word * sizeof bytes, bytes, sizeof bytes);
        }
    }
}

static inline dd_lanes look_up(const table *group, size_t subset) {
    return *(const dd_lanes *)((const char *)group + subset * SUBSET_SCALE);
}

/* For each subset of a group's first three vertices, a mask for each of them. Masks keep the chain
 * of tests within a group in registers, where look-ups would wait for the table's stores. */
#define ON UINT64_MAX
static const uint64_t MINDS[SUBSETS / 2][GROUP] = {{0, 0, 0},   {ON, 0, 0},  {0, ON, 0},
                                                   {ON, ON, 0}, {0, 0, ON},  {ON, 0, ON},
                                                   {0, ON, ON}, {ON, ON, ON}};

/* Lets a group's vertices join in turn where they are not `barred`, and fills the group's table.
 * `own` points to the first vertex's compatible subset of this group. */
static inline void admit_group(table *group, dd_lanes *uncovered, const dd_lanes *barred,
                               const uint8_t *own, size_t stride) {
    const uint64_t *b_minds = MINDS[own[stride] >> SUBSET_SHIFT & 1];
    const uint64_t *c_minds = MINDS[own[2 * stride] >> SUBSET_SHIFT & 3];
    const uint64_t *d_minds = MINDS[own[3 * stride] >> SUBSET_SHIFT & 7];
    dd_lanes a = uncovered[0] & ~barred[0];
    dd_lanes b = uncovered[1] & ~(barred[1] | (a & b_minds[0]));
    dd_lanes c = uncovered[2] & ~(barred[2] | (a & c_minds[0]) | (b & c_minds[1]));
    dd_lanes d =
        uncovered[3] & ~(barred[3] | (a & d_minds[0]) | (b & d_minds[1]) | (c & d_minds[2]));
    dd_lanes low[SUBSETS / 2] = {DD_NO_LANES, a, b, a | b, c, c | a, c | b, c | a | b};
#pragma GCC unroll 8
    for (int i = 1; i < 8; i++) {
        group->taken[i] = low[i];
    }
#pragma GCC unroll 8
    for (int i = 0; i < 8; i++) {
        group->taken[8 + i] = low[i] | d;
    }
    uncovered[0] ^= a;
    uncovered[1] ^= b;
    uncovered[2] ^= c;
    uncovered[3] ^= d;
}

/* Peels one class off each node that is not spent. The groups before `first` are covered. */
static void peel_class(dd_peeler *peeler, int32_t first, int32_t groups, dd_lanes spent) {
    const size_t stride = peeler->stride;
    table *tables = peeler->table;
    dd_lanes *uncovered = peeler->uncovered;
    const uint8_t *compatible = peeler->compatible;
    for (int32_t group = first; group < groups; group++) {
        const uint8_t *subset = compatible + (size_t)group * GROUP * stride + first;
        dd_lanes barred[GROUP] = {spent, spent, spent, spent};
        for (const table *earlier = tables + first; earlier < tables + group; earlier++, subset++) {
            barred[0] |= look_up(earlier, subset[0]);
            barred[1] |= look_up(earlier, subset[stride]);
            barred[2] |= look_up(earlier, subset[2 * stride]);
            barred[3] |= look_up(earlier, subset[3 * stride]);
        }
        admit_group(tables + group, uncovered + group * GROUP, barred, subset, stride);
    }
}

static bool any_uncovered(const dd_lanes *group, dd_lanes spent) {
    return dd_lanes_any((group[0] | group[1] | group[2] | group[3]) & ~spent);
}

void DD_KERNEL_NAME(dd_peeler_cover)(dd_peeler *peeler, dd_batch *batch) {
    renumber(peeler, batch);
    list_compatible_subsets(peeler);
    int32_t size = peeler->conflicts.size;
    int32_t groups = (size + GROUP - 1) / GROUP;
    for (int32_t first = 0; first < groups;) {
        if (!any_uncovered(peeler->uncovered + first * GROUP, batch->spent)) {
            first++;
            continue;
        }
        peel_class(peeler, first, groups, batch->spent);
        dd_batch_open_class(batch, ~batch->spent);
        batch->work += (groups - first) * (groups - first + 16) / 2;
    }
    for (int32_t v = 0; v < size; v++) {
        batch->uncovered[peeler->vertex[v]] = peeler->uncovered[v];
    }
    batch->work += 8 * size;
}
