/* The greedy colouring of a batch without weights, one colour class at a time. */
#include "core/numbers.h"
#include "dd/cover/byte_slices.h"

/* Fills the tables of the four vertices from `first` on, which are one half of a block. */
static void tabulate(const dd_byte_slices *slices, const dd_matrix *conflicts, size_t first) {
    const size_t block = first / 8;
    const size_t half = first / 4 % 2;
    const uint8_t *row[4];
    dd_byte_table left_out[4];
    dd_byte_table joinable = (dd_byte_table){0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}
                             << 4 * half;
    for (size_t i = 0; i < 4; i++) {
        const uint8_t bit = (uint8_t)(1 << (first + i) % 8);
        /* No node holds a vertex past the last, so any row does for it. */
        row[i] = (const uint8_t *)dd_matrix_row(
            conflicts, (int32_t)dd_min((int64_t)(first + i), conflicts->size - 1));
        left_out[i] = (dd_byte_table)((joinable & bit) == 0);
        joinable &= left_out[i] | (uint8_t)(row[i][block] | bit);
    }
    ((dd_byte_table *)&slices->members[block])[half] = joinable;
    dd_byte_table *entry = (dd_byte_table *)(slices->surviving + block * (block + 3) / 2) + half;
    for (size_t later = block, end = slices->blocks; later < end; entry += 2 * ++later) {
        *entry = (left_out[0] | row[0][later]) & (left_out[1] | row[1][later]) &
                 (left_out[2] | row[2][later]) & (left_out[3] | row[3][later]);
    }
}

dd_byte_slices *DD_KERNEL_NAME(dd_byte_slices_new)(const dd_matrix *conflicts, dd_arena *arena) {
    const size_t blocks = ((size_t)conflicts->size + 7) / 8;
    const size_t vectors = (size_t)conflicts->words * 8 * DD_SLICE_VECTORS;
    dd_byte_slices *slices = dd_arena_alloc(arena, 1, sizeof *slices);
    if (!slices) {
        return NULL;
    }
    *slices = (dd_byte_slices){
        .blocks = blocks,
        .members = dd_arena_alloc(arena, blocks, sizeof(dd_halves)),
        .surviving = dd_arena_alloc(arena, blocks * (blocks + 1) / 2, sizeof(dd_halves)),
        .uncovered = dd_arena_alloc(arena, vectors, sizeof(dd_bytes)),
        .low = dd_arena_alloc(arena, vectors, sizeof(dd_bytes)),
        .high = dd_arena_alloc(arena, vectors, sizeof(dd_bytes)),
    };
    for (size_t first = 0; first < 8 * blocks && !arena->failed; first += 4) {
        tabulate(slices, conflicts, first);
    }
    return slices;
}

/* Returns the work. `slices` is a copy, which the stores to bytes cannot alias. */
DD_UNROLLED int64_t build_classes(size_t vectors, const dd_byte_slices slices,
                                  const dd_bytes *slack) {
    dd_sliced_class class = {.vectors = vectors, .end = slices.blocks};
    size_t pairs = 0;
    for (uint8_t built = 0;; built++) {
        DD_EACH_SLICE(i, &class) {
            class.going[i] = (dd_bytes)(slack[i] > built);
        }
        if (!dd_sliced_class_narrow(&slices, &class)) {
            return (int64_t)(pairs * (vectors + 1) / 5);
        }
        dd_sliced_class_build(&slices, &class);
        pairs += (class.end - class.first) * (class.end - class.first + 8);
    }
}

/* Colours up to DD_SLICE_VECTORS vectors of nodes, from lane `first` on. */
static void cover_some(const dd_byte_slices *slices, dd_batch *batch, size_t first,
                       size_t vectors) {
    dd_bytes slack[DD_SLICE_VECTORS];
    for (size_t i = 0; i < vectors; i++) {
        const size_t lane = first + i * DD_VECTOR_NODES;
        dd_slice_states(slices->uncovered + i, vectors, batch, lane);
        dd_lanes capped = DD_NO_LANES;
        for (int byte = 0; byte < 8; byte++) {
            dd_lanes wide = batch->slack.vector[lane / DD_LANE_WORDS + byte];
            capped |= ((wide | (dd_lanes)(wide >> 8 != 0)) & UINT8_MAX) << 8 * byte;
        }
        slack[i] = (dd_bytes)capped;
    }
    batch->work += DD_UNROLL_FROM(1, 0, build_classes, vectors, *slices, slack);
    for (size_t i = 0; i < vectors; i++) {
        dd_unslice_states(batch, first + i * DD_VECTOR_NODES, slices->uncovered + i, vectors);
    }
}

size_t DD_KERNEL_NAME(dd_byte_slices_cover)(const dd_byte_slices *slices, dd_batch *batch) {
    size_t first = 0;
    while (first < batch->count) {
        const size_t left = (batch->count - first + DD_VECTOR_NODES - 1) / DD_VECTOR_NODES;
        const size_t vectors = left == DD_SLICE_VECTORS + 1
                                   ? DD_SLICE_VECTORS - 1
                                   : (size_t)dd_min((int64_t)left, DD_SLICE_VECTORS);
        cover_some(slices, batch, first, vectors);
        first += vectors * DD_VECTOR_NODES;
    }
    return first;
}
