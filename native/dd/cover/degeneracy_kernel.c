/* A degeneracy order, built from the back: the last vertex is always the one with the most
 * conflicts among those before it. Branching on it leaves the smallest child, and it is coloured
 * last. */
#include "dd/cover/kernels.h"
#include "graph/vertex_scores.h"

/* A key holds a vertex's score above its number, so the largest key names the next
 * vertex. A placed vertex has a negative key, which stays in range up to MAX_VERTICES. */
enum { NUMBER_BITS = 14, ONE_POINT = 1 << NUMBER_BITS, MAX_VERTICES = ONE_POINT - 1 };

/* A conflict with a placed vertex still scores a little, as children hold some of those too. */
enum { CONFLICT_POINTS = 6, POINTS_LOST = 5 };

/* Places v, takes the points for one conflict from each of its conflicts, and returns the largest
 * key. Storing the one key of v would stall the load of its vector, so that is stored whole. */
static int32_t place(dd_scores *key, const dd_matrix *conflicts, int32_t v) {
    const dd_word *row = dd_matrix_row(conflicts, v);
    key[(size_t)v / DD_SCORES] |= dd_scores_lane((size_t)v % DD_SCORES);
    dd_scores largest[2] = {0};
    const int32_t words = conflicts->words;
    DD_EACH_SCORES(i, words) {
        key[i] = dd_scores_plus(key[i], row, i, -POINTS_LOST * ONE_POINT);
        largest[i % 2] = dd_scores_max(largest[i % 2], key[i]);
    }
    return dd_scores_largest(dd_scores_max(largest[0], largest[1]));
}

static dd_status place_from_the_back(const dd_matrix *conflicts, int32_t *key, int32_t *order,
                                     dd_budget *budget) {
    int32_t largest = 0;
    for (int32_t v = 0; v < conflicts->size; v++) {
        key[v] = dd_bits_count(dd_matrix_row(conflicts, v), conflicts->words) * CONFLICT_POINTS *
                     ONE_POINT +
                 v;
        largest = key[v] > largest ? key[v] : largest;
    }
    dd_meter meter = {.budget = budget};
    for (int32_t left = conflicts->size; left > 0; left--) {
        int32_t v = largest & (ONE_POINT - 1);
        order[left - 1] = v;
        largest = place((dd_scores *)key, conflicts, v);
        DD_TRY(dd_meter_tick(&meter, 12 + 2 * conflicts->words));
    }
    return dd_meter_flush(&meter);
}

dd_status DD_KERNEL_NAME(dd_unit_order)(const dd_dense_subgraph *subgraph, int32_t *order,
                                        dd_budget *budget) {
    const dd_matrix *conflicts = &subgraph->conflicts;
    if (conflicts->size > MAX_VERTICES) {
        for (int32_t v = 0; v < conflicts->size; v++) {
            order[v] = v;
        }
        return DD_OK;
    }
    int32_t *key = dd_alloc_aligned(budget, (size_t)conflicts->words * 64, sizeof *key);
    dd_status status = key ? place_from_the_back(conflicts, key, order, budget) : DD_MEMORY_LIMIT;
    dd_free(budget, key);
    return status;
}
