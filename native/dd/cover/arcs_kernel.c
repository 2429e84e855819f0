/* The greedy cover of one node, a frame's root. */
#include <string.h>

#include "core/numbers.h"
#include "dd/cover/diagram.h"

/* Gives each vertex the number of its class, from 1. `sets` has room for two sets. */
static dd_status number_classes(const dd_matrix *conflicts, int64_t *number, dd_word *sets,
                                dd_budget *budget) {
    const int32_t words = conflicts->words;
    dd_word *uncovered = sets;
    dd_word *joinable = sets + words;
    dd_meter meter = {.budget = budget};
    dd_bits_fill(uncovered, conflicts->size);
    for (int64_t classes = 1; dd_bits_any(uncovered, words); classes++) {
        memcpy(joinable, uncovered, (size_t)words * sizeof(dd_word));
        for (int32_t v = 0; (v = dd_bits_next(joinable, words, v)) >= 0;) {
            const dd_word *row = dd_matrix_row(conflicts, v);
            for (int32_t word = v / 64; word < words; word++) {
                joinable[word] &= row[word];
            }
            dd_bits_remove(uncovered, v);
            number[v] = classes;
            DD_TRY(dd_meter_tick(&meter, 8 + words / 2));
        }
    }
    return dd_meter_flush(&meter);
}

dd_status DD_KERNEL_NAME(dd_unit_list_arcs)(const dd_frame *frame, int64_t floor, dd_arcs *arcs,
                                            dd_budget *budget) {
    const dd_matrix *conflicts = &frame->conflicts;
    dd_word *sets = dd_alloc(budget, 2 * (size_t)conflicts->words, sizeof *sets);
    dd_status status =
        sets ? number_classes(conflicts, arcs->bound, sets, budget) : DD_MEMORY_LIMIT;
    dd_free(budget, sets);
    DD_TRY(status);
    int64_t classes = 0;
    arcs->count = 0;
    for (int32_t v = 0; v < conflicts->size; v++) {
        if (arcs->bound[v] > floor) {
            classes = dd_max(classes, arcs->bound[v]);
            arcs->vertex[arcs->count] = v;
            arcs->bound[arcs->count++] = classes;
        }
    }
    return DD_OK;
}
