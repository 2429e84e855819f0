/* A 32-bit score for each vertex, a vector of vertices at a time. For kernels only. */
#ifndef DD_GRAPH_VERTEX_SCORES_H
#define DD_GRAPH_VERTEX_SCORES_H

#include "core/lanes.h"
#include "core/numbers.h"
#include "graph/dense_subgraph.h"

enum { DD_SCORES = DD_VECTOR_BITS / 32 };

typedef int32_t dd_scores __attribute__((vector_size(4 * DD_SCORES), may_alias));

static inline int32_t dd_scores_vectors(int32_t size) {
    return (size + DD_SCORES - 1) / DD_SCORES;
}

/* Adds `amount` to the score of each vertex that conflicts with v. */
static inline void dd_scores_add(int32_t *score, const dd_matrix *conflicts, int32_t v,
                                 int32_t amount) {
#if defined(__AVX512F__) && DD_VECTOR_BITS == 512
    typedef uint16_t mask __attribute__((may_alias));
    const mask *masks = (const mask *)dd_matrix_row(conflicts, v);
    __m512i *vector = (__m512i *)score;
    for (int32_t i = 0, end = dd_scores_vectors(conflicts->size); i < end; i++) {
        vector[i] =
            _mm512_mask_add_epi32(vector[i], masks[i], vector[i], _mm512_set1_epi32(amount));
    }
#else
    static const int32_t BIT[16] __attribute__((aligned(64))) = {
        1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
    const dd_scores bit = *(const dd_scores *)BIT;
    const dd_word *row = dd_matrix_row(conflicts, v);
    const uint32_t end = (uint32_t)conflicts->size;
    for (uint32_t first = 0; first < end; first += DD_SCORES) {
        int32_t bits = (int32_t)(row[first / 64] >> first % 64 & 0xffff);
        *(dd_scores *)(score + first) += ((bits & bit) == bit) & amount;
    }
#endif
}

static inline dd_scores dd_scores_max(dd_scores a, dd_scores b) {
    for (int lane = 0; lane < DD_SCORES; lane++) {
        a[lane] = a[lane] > b[lane] ? a[lane] : b[lane];
    }
    return a;
}

static inline int32_t dd_scores_largest(dd_scores scores) {
    int32_t largest = INT32_MIN;
    for (int lane = 0; lane < DD_SCORES; lane++) {
        largest = scores[lane] > largest ? scores[lane] : largest;
    }
    return largest;
}

/* Rounds weights to levels from 1 to `most`. */
static inline void dd_scores_level(int32_t *level, const int64_t *weight, int32_t count,
                                   int32_t most) {
    int64_t heaviest = 1;
    for (int32_t v = 0; v < count; v++) {
        heaviest = dd_max(heaviest, weight[v]);
    }
    const double scale = (most - 1) / (double)heaviest;
    for (int32_t v = 0; v < count; v++) {
        level[v] = 1 + (int32_t)((double)weight[v] * scale + 0.5);
    }
}

#endif
