/* The order of a weighted subgraph, built from the back.
 *
 * The next vertex is the one whose unplaced conflicts weigh most, as its child is then the
 * lightest. That also keeps a large clique of conflicts together, so that the greedy colouring
 * finds it. A vertex's own weight counts a little in the same direction: heavy ones are the hardest
 * to cover. */
#include "dd/cover/kernels.h"
#include "graph/vertex_scores.h"

/* Weights are rounded to 1 to this, so that sums are exact and equal scores keep their order. */
enum { MAX_ROUNDED = 1024 };

/* A conflict with a placed vertex still scores 1/this, as children hold some of those too. */
enum { PLACED_DIVISOR = 6 };

/* At first a vertex of the mean weight scores this part of the mean score for itself. The part
 * falls in proportion to the vertices that are left. */
static const float OWN_WEIGHT_FACTOR = 0.2F;

typedef float floats __attribute__((vector_size(sizeof(dd_scores))));

typedef struct ranking {
    const dd_matrix *conflicts;
    int32_t *rounded;
    int32_t *score;
    int32_t *number; /* a vertex's own, or -1 once it is placed and for the padding */
} ranking;

/* Takes `lost` from the score of each conflict of v, and returns the best vertex after that. Floats
 * that are not negative compare as integers do, so a key holds a vertex's number in its last bits.
 * Only placed vertices have a negative key. */
static int32_t best_vertex(const ranking *rank, int32_t v, int32_t lost, float own_factor) {
    const int32_t number_mask =
        (int32_t)(UINT32_MAX >> __builtin_clz((uint32_t)rank->conflicts->size));
    const dd_word *row = dd_matrix_row(rank->conflicts, v);
    const dd_scores *rounded = (dd_scores *)rank->rounded;
    const dd_scores *number = (dd_scores *)rank->number;
    dd_scores *score = (dd_scores *)rank->score;
    const int32_t words = rank->conflicts->words;
    dd_scores best[2] = {0};
    DD_EACH_SCORES(i, words) {
        const dd_scores after = score[i] = dd_scores_plus(score[i], row, i, -lost);
        floats sum = __builtin_convertvector(after, floats) +
                     __builtin_convertvector(rounded[i], floats) * own_factor;
        best[i % 2] = dd_scores_max(best[i % 2], ((dd_scores)sum & ~number_mask) | number[i]);
    }
    return dd_scores_largest(dd_scores_max(best[0], best[1])) & number_mask;
}

static dd_status place_from_the_back(const ranking *rank, int32_t *order, dd_budget *budget) {
    const dd_matrix *conflicts = rank->conflicts;
    const int32_t size = conflicts->size;
    dd_meter meter = {.budget = budget};
    for (int32_t v = 0; v < size; v++) {
        dd_scores_add(rank->score, conflicts, v, rank->rounded[v]);
        DD_TRY(dd_meter_tick(&meter, 4 + 2 * conflicts->words));
    }
    int64_t all_scores = 0;
    int64_t all_rounded = 0;
    for (int32_t v = 0; v < size; v++) {
        all_scores += rank->score[v];
        all_rounded += rank->rounded[v];
    }
    const float own_step = OWN_WEIGHT_FACTOR * (float)all_scores / (float)all_rounded / (float)size;
    for (int32_t left = size, v = 0, lost = 0; left > 0; left--) {
        v = order[left - 1] =
            best_vertex(rank, v, lost, own_step * (float)left * (float)left / (float)size);
        lost = rank->rounded[v] - rank->rounded[v] / PLACED_DIVISOR;
        ((dd_scores *)rank->number)[v / DD_SCORES] |= dd_scores_lane((size_t)v % DD_SCORES);
        DD_TRY(dd_meter_tick(&meter, 16 + 4 * conflicts->words));
    }
    return dd_meter_flush(&meter);
}

dd_status DD_KERNEL_NAME(dd_weighted_order)(const dd_dense_subgraph *subgraph, int32_t *order,
                                            dd_budget *budget) {
    const int32_t size = subgraph->conflicts.size;
    if (size == 0) {
        return DD_OK;
    }
    const int32_t padded = 64 * subgraph->conflicts.words;
    int32_t *block = dd_alloc_aligned(budget, 3 * (size_t)padded, sizeof *block);
    if (!block) {
        return DD_MEMORY_LIMIT;
    }
    ranking rank = {&subgraph->conflicts, block, block + padded, block + 2 * (size_t)padded};
    dd_scores_level(rank.rounded, subgraph->weight, subgraph->conflicts.size,
                    (int32_t)dd_min(MAX_ROUNDED, INT32_MAX / size));
    for (int32_t v = 0; v < padded; v++) {
        rank.number[v] = v < size ? v : -1;
    }
    dd_status status = place_from_the_back(&rank, order, budget);
    dd_free(budget, block);
    return status;
}
