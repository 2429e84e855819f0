#include <string.h>

#include "core/numbers.h"
#include "dd/cover/frame.h"
#include "dd/cover/lanes.h"

/* Slices up to DD_LANES rows: bit i of column[v] tells whether vertex[i] conflicts with v. */
static void slice_rows(dd_lanes *column, const dd_matrix *whole, int32_t words,
                       const int32_t *vertex, int32_t count) {
    if (count < DD_LANES) {
        memset(column, 0, (size_t)words * 64 * sizeof *column);
    }
    for (int32_t i = 0; i < count; i++) {
        const dd_word *row = dd_matrix_row(whole, vertex[i]);
        dd_word *lane = (dd_word *)(column + i % 64) + i / 64;
        for (int32_t word = 0; word < words; word++) {
            lane[word * DD_LANES] = row[word];
        }
    }
    for (int32_t word = 0; word < words; word++) {
        dd_lanes_transpose(column + word * 64, column + word * 64);
    }
}

/* The matrix is symmetric, so picking rows, transposing and picking rows again picks the columns
 * too. That moves hundreds of bits an instruction, in any order of the vertices. */
dd_status DD_KERNEL_NAME(dd_frame_gather)(dd_matrix *part, const dd_matrix *whole,
                                          const int32_t *vertex, void *scratch, dd_budget *budget) {
    const int32_t size = part->size;
    dd_lanes *column = scratch;
    int32_t last = 0;
    for (int32_t v = 0; v < size; v++) {
        last = vertex[v] > last ? vertex[v] : last;
    }
    int32_t words = last / 64 + 1;
    for (int32_t first = 0; first < size; first += DD_LANES) {
        int32_t count = (int32_t)dd_min(DD_LANES, size - first);
        slice_rows(column, whole, words, vertex + first, count);
        for (int32_t word = 0; word < dd_words_for(count); word++) {
            const size_t stride = (size_t)part->words;
            dd_word *bits = part->bits + first / 64 + word;
            for (int32_t v = 0; v < size; v++) {
                bits[v * stride] = column[vertex[v]][word];
            }
        }
        if (budget) {
            DD_TRY(dd_budget_spend(budget, (int64_t)words * DD_LANES + 2 * (int64_t)size));
        }
    }
    return DD_OK;
}
