/* The order of a weighted frame, built from the back.
 *
 * The next vertex is the one whose conflicts weigh most, as its child is then the lightest. Its own
 * weight counts a little in the same direction: heavy vertices are the hardest to cover. */
#include "dd/cover/weighted.h"

enum { WIDTH = DD_VECTOR_BITS / 32 };

typedef float scores __attribute__((vector_size(4 * WIDTH), may_alias));
typedef int32_t keys __attribute__((vector_size(4 * WIDTH), may_alias));

/* A conflict with a placed vertex still scores a little, as children hold some of those too. */
static const float SHARE_LOST = 0.9F;
/* A vertex of the mean weight scores this part of the mean score for itself. */
static const float OWN_SHARE = 0.2F;

static const int32_t BIT[16] __attribute__((aligned(64))) = {
    1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768};

typedef struct ranking {
    const dd_matrix *conflicts;
    int32_t vectors;
    int32_t number_mask;
    float *weight;
    float *score;
    int32_t *number; /* a vertex's own, or -1 once it is placed and for the padding */
} ranking;

/* `amount` for those vertices of the given vector that are in `row`, and 0 for the others. */
static inline scores where_in(const dd_word *row, int32_t vector, float amount) {
    const keys bit = *(const keys *)BIT;
    int32_t bits = (int32_t)(row[vector * WIDTH / 64] >> (vector * WIDTH % 64) & 0xffff);
    return (scores)(((bits & bit) == bit) & (keys)(amount - (scores){0}));
}

static void score_conflicts(const ranking *rank, int32_t v, float share) {
    const dd_word *row = dd_matrix_row(rank->conflicts, v);
    const float amount = share * rank->weight[v];
    scores *score = (scores *)rank->score;
    for (int32_t i = 0, end = rank->vectors; i < end; i++) {
        score[i] += where_in(row, i, amount);
    }
}

/* Positive floats compare as integers do, so a key holds a vertex's number in its last bits.
 * The sign is dropped: whatever rounding does to the scores, only placed vertices have a negative
 * key. */
static int32_t best_vertex(const ranking *rank, float own_share) {
    const scores *score = (scores *)rank->score;
    const scores *weight = (scores *)rank->weight;
    const keys *number = (keys *)rank->number;
    const int32_t score_mask = INT32_MAX & ~rank->number_mask;
    keys best = {0};
    for (int32_t i = 0; i < rank->vectors; i++) {
        keys key = ((keys)(score[i] + own_share * weight[i]) & score_mask) | number[i];
        for (int lane = 0; lane < WIDTH; lane++) {
            best[lane] = key[lane] > best[lane] ? key[lane] : best[lane];
        }
    }
    int32_t largest = 0;
    for (int lane = 0; lane < WIDTH; lane++) {
        largest = best[lane] > largest ? best[lane] : largest;
    }
    return largest & rank->number_mask;
}

static dd_status place_from_the_back(const ranking *rank, int32_t *order, dd_budget *budget) {
    const int32_t size = rank->conflicts->size;
    dd_meter meter = {.budget = budget};
    for (int32_t v = 0; v < size; v++) {
        score_conflicts(rank, v, 1);
        DD_TRY(dd_meter_tick(&meter, 4 + 4 * rank->conflicts->words));
    }
    float all_scores = 0;
    float all_weights = 0;
    for (int32_t v = 0; v < size; v++) {
        all_scores += rank->score[v];
        all_weights += rank->weight[v];
    }
    float own_share = OWN_SHARE * all_scores / all_weights;
    const float step = own_share * SHARE_LOST / (float)size;
    for (int32_t placed = 0; placed < size; placed++) {
        int32_t v = order[size - 1 - placed] = best_vertex(rank, own_share - step * (float)placed);
        score_conflicts(rank, v, -SHARE_LOST);
        rank->number[v] = -1;
        DD_TRY(dd_meter_tick(&meter, 16 + 8 * rank->conflicts->words));
    }
    return dd_meter_flush(&meter);
}

dd_status DD_KERNEL_NAME(dd_weighted_order)(const dd_frame *frame, int32_t *order,
                                            dd_budget *budget) {
    const int32_t size = frame->conflicts.size;
    if (size == 0) {
        return DD_OK;
    }
    ranking rank = {
        .conflicts = &frame->conflicts,
        .vectors = (size + WIDTH - 1) / WIDTH,
        .number_mask = (int32_t)(UINT32_MAX >> __builtin_clz((uint32_t)size)),
    };
    const int32_t padded = rank.vectors * WIDTH;
    rank.weight = dd_alloc_aligned(budget, 3 * (size_t)padded, sizeof(float));
    if (!rank.weight) {
        return DD_MEMORY_LIMIT;
    }
    rank.score = rank.weight + padded;
    rank.number = (int32_t *)(rank.score + padded);
    for (int32_t v = 0; v < padded; v++) {
        rank.weight[v] = v < size ? (float)frame->weight[v] : 0;
        rank.number[v] = v < size ? v : -1;
    }
    dd_status status = place_from_the_back(&rank, order, budget);
    dd_free(budget, rank.weight);
    return status;
}
