/* Tabu search with the push operator (Zhou, Hao and Goeffon, 2017). Each step adds the vertex of
 * best gain, even at a loss, and drops its conflicts, which are then tabu for a few steps. Gains
 * are in rounded weights, so that one pass of vectors finds the best; values are exact. A walk
 * begins by pushing in a random vertex, and ends when it has long made no new peak. */
#include <assert.h>

#include "heuristics/tabu.h"

#include "graph/vertex_scores.h"

enum { MIN_TENURE = 3, TENURES = 8, NEVER = INT32_MAX };

/* A key holds a gain above a vertex's number. The heaviest weight and a number share these bits. */
enum { KEY_BITS = 29 };

static int32_t max_rounded(const dd_tabu_search *search) {
    return 1 << (KEY_BITS - search->number_bits);
}

dd_status DD_KERNEL_NAME(dd_tabu_search_open)(dd_tabu_search *search, dd_arena *arena) {
    const dd_matrix *conflicts = &search->subgraph->conflicts;
    size_t vectors = (size_t)dd_scores_vectors(conflicts->size);
    search->rounded = dd_arena_alloc(arena, vectors, sizeof(dd_scores));
    search->gain = dd_arena_alloc(arena, vectors, sizeof(dd_scores));
    search->free_at = dd_arena_alloc(arena, vectors, sizeof(dd_scores));
    search->list = dd_arena_alloc(arena, vectors, sizeof(dd_scores));
    search->chosen = dd_arena_alloc(arena, (size_t)conflicts->words, sizeof(dd_word));
    if (arena->failed) {
        return DD_MEMORY_LIMIT;
    }
    search->number_bits = 32 - __builtin_clz((uint32_t)conflicts->size);
    dd_scores_level(search->rounded, search->subgraph->weight, conflicts->size,
                    max_rounded(search));
    for (int32_t v = 0; v < (int32_t)vectors * DD_SCORES; v++) {
        search->gain[v] = search->rounded[v];
        search->free_at[v] = v < conflicts->size ? 0 : NEVER;
    }
    return DD_OK;
}

/* The free vertex of best gain, or -1. Ties fall at random. */
static int32_t best_move(dd_tabu_search *search) {
    const int bits = search->number_bits;
    const int32_t number_mask = (1 << bits) - 1;
    const int32_t salt = dd_random_below(&search->random, 1 << bits);
    const int32_t worst_loss = 2 * max_rounded(search);
    const dd_scores *gain = (dd_scores *)search->gain;
    const dd_scores *free_at = (dd_scores *)search->free_at;
    dd_scores number;
    for (int lane = 0; lane < DD_SCORES; lane++) {
        number[lane] = lane;
    }
    dd_scores best = (dd_scores){0} - 1;
    for (int32_t i = 0, end = dd_scores_vectors(search->subgraph->conflicts.size); i < end; i++) {
        dd_scores key =
            dd_scores_max(gain[i] + worst_loss, (dd_scores){0}) << bits | (number ^ salt);
        best = dd_scores_max(best, key | (free_at[i] > search->step));
        number += DD_SCORES;
    }
    int32_t key = dd_scores_largest(best);
    return key < 0 ? -1 : (key ^ salt) & number_mask;
}

/* Chooses v and drops its conflicts. Returns their count. */
static int32_t push(dd_tabu_search *search, int32_t v) {
    assert(!dd_bits_has(search->chosen, v));
    const dd_dense_subgraph *subgraph = search->subgraph;
    const dd_word *row = dd_matrix_row(&subgraph->conflicts, v);
    int32_t dropped = 0;
    for (int32_t word = 0; word < subgraph->conflicts.words; word++) {
        for (dd_word bits = row[word] & search->chosen[word]; bits; bits &= bits - 1, dropped++) {
            int32_t u = word * 64 + __builtin_ctzll(bits);
            dd_scores_add(search->gain, &subgraph->conflicts, u, search->rounded[u]);
            search->value -= subgraph->weight[u];
            search->free_at[u] =
                search->step + MIN_TENURE + dd_random_below(&search->random, TENURES);
        }
        search->chosen[word] &= ~row[word];
    }
    dd_scores_add(search->gain, &subgraph->conflicts, v, -search->rounded[v]);
    dd_bits_add(search->chosen, v);
    search->value += subgraph->weight[v];
    search->chosen_count += 1 - dropped;
    search->free_at[v] = NEVER;
    return dropped;
}

static void offer(dd_tabu_search *search) {
    int32_t count = dd_bits_list(search->chosen, search->subgraph->conflicts.words, search->list);
    dd_incumbent_offer(search->incumbent, search->list, count, search->value, "local search");
}

/* Called where the value may stop rising. A new peak allows one more step for each of its vertices.
 */
static void note_peak(dd_tabu_search *search) {
    if (search->value <= search->peak) {
        return;
    }
    search->peak = search->value;
    search->last_step = search->step + search->chosen_count;
    if (search->fills_pool || search->value > dd_incumbent_lower_bound(search->incumbent)) {
        offer(search);
    }
}

/* Returns the vertex that begins the walk, or -1 if it is chosen already. */
static int32_t start_walk(dd_tabu_search *search) {
    const int32_t size = search->subgraph->conflicts.size;
    for (int32_t v = 0; v < size; v++) {
        search->free_at[v] = search->free_at[v] == NEVER ? NEVER : 0;
    }
    search->step = 0;
    search->peak = 0;
    int32_t v = dd_random_below(&search->random, size);
    return dd_bits_has(search->chosen, v) ? -1 : v;
}

void DD_KERNEL_NAME(dd_tabu_search_run)(dd_tabu_search *search, int64_t work) {
    const int64_t pass = 10 + 3 * (int64_t)search->subgraph->conflicts.words;
    for (; work > 0; work -= 2 * pass, search->step++) {
        int32_t v = best_move(search);
        if (v < 0 || search->gain[v] <= 0) {
            note_peak(search);
            if (v < 0 || search->step >= search->last_step) {
                v = start_walk(search);
            }
        }
        if (v >= 0) {
            work -= pass * (1 + push(search, v));
        }
    }
}
