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

#define DD_FOUR_BITS(from)                                                                         \
    (int32_t)(1U << (from)), (int32_t)(2U << (from)), (int32_t)(4U << (from)),                     \
        (int32_t)(8U << (from))
#define DD_EIGHT_BITS(from) DD_FOUR_BITS(from), DD_FOUR_BITS((from) + 4)

/* A loop over vector i of the scores that a set of `words` has, unrolled for each word. */
#define DD_EACH_SCORES(i, words)                                                                   \
    for (size_t word_ = 0; word_ < (size_t)(words); word_++)                                       \
    _Pragma("GCC unroll 16") for (size_t part_ = 0, i = word_ * (64 / DD_SCORES);                  \
                                  part_ < 64 / DD_SCORES; part_++, i++)

/* Vector i of some scores, with `amount` added for each vertex of `set`. */
static inline dd_scores dd_scores_plus(dd_scores scores, const dd_word *set, size_t i,
                                       int32_t amount) {
#if defined(__AVX512F__)
    __mmask16 in;
    memcpy(&in, (const uint8_t *)set + i * sizeof in, sizeof in);
    return (dd_scores)_mm512_mask_add_epi32((__m512i)scores, in, (__m512i)scores,
                                            _mm512_set1_epi32(amount));
#else
    static const int32_t BIT[32] __attribute__((aligned(64))) = {
        DD_EIGHT_BITS(0), DD_EIGHT_BITS(8), DD_EIGHT_BITS(16), DD_EIGHT_BITS(24)};
    const dd_scores bit = ((const dd_scores *)BIT)[i % (32 / DD_SCORES)];
    int32_t in;
    memcpy(&in, (const uint8_t *)set + i / (32 / DD_SCORES) * sizeof in, sizeof in);
    return scores + (((in & bit) == bit) & amount);
#endif
}

/* Adds `amount` to the score of each vertex that conflicts with v. */
static inline void dd_scores_add(int32_t *score, const dd_matrix *conflicts, int32_t v,
                                 int32_t amount) {
    const dd_word *row = dd_matrix_row(conflicts, v);
    dd_scores *scores = (dd_scores *)score;
    for (size_t i = 0, end = (size_t)dd_scores_vectors(conflicts->size); i < end; i++) {
        scores[i] = dd_scores_plus(scores[i], row, i, amount);
    }
}

/* -1 in one lane, and 0 in the others. */
static inline dd_scores dd_scores_lane(size_t lane) {
    static const int32_t NUMBER[16]
        __attribute__((aligned(64))) = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return *(const dd_scores *)NUMBER == (int32_t)lane;
}

static inline dd_scores dd_scores_max(dd_scores a, dd_scores b) {
#if defined(__AVX512F__)
    return (dd_scores)_mm512_max_epi32((__m512i)a, (__m512i)b);
#elif defined(__AVX2__) && DD_VECTOR_BITS == 256
    return (dd_scores)_mm256_max_epi32((__m256i)a, (__m256i)b);
#else
    return b ^ ((a ^ b) & (a > b));
#endif
}

static inline int32_t dd_scores_largest(dd_scores scores) {
#if defined(__AVX512F__)
    return _mm512_reduce_max_epi32((__m512i)scores);
#else
    int32_t largest = INT32_MIN;
    for (int lane = 0; lane < DD_SCORES; lane++) {
        largest = scores[lane] > largest ? scores[lane] : largest;
    }
    return largest;
#endif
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
