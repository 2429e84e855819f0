#include <math.h>
#include <string.h>

#include "graph/vertex_scores.h"
#include "heuristics/pushes.h"

/* So a sum over all vertices fits in 32 bits, and so does a gain above a vertex's number. */
enum { MAX_ROUNDED = 1 << (30 - DD_PUSH_BITS) };

enum { SAMPLES = 4 };

/* Chooses v and drops its neighbours, whose gains fall by `lock` besides. */
static void push(dd_push_search *search, int32_t v, int32_t lock) {
    dd_push_state *now = &search->now;
    const dd_word *row = dd_matrix_row(&search->conflicts, v);
    for (int32_t word = 0, words = search->conflicts.words; word < words; word++) {
        for (dd_word bits = row[word] & now->chosen[word]; bits; bits &= bits - 1) {
            int32_t u = word * 64 + __builtin_ctzll(bits);
            dd_scores_add(now->gain, &search->conflicts, u, search->rounded[u]);
            dd_bits_remove(now->chosen, u);
            now->gain[u] += search->rounded[u];
            now->value -= search->weight[u];
            search->passes++;
        }
    }
    dd_scores_add(now->gain, &search->conflicts, v, -search->rounded[v] - lock);
    dd_bits_add(now->chosen, v);
    now->gain[v] -= search->rounded[v];
    now->value += search->weight[v];
    search->passes++;
}

dd_status DD_KERNEL_NAME(dd_push_search_open)(dd_push_search *search, const dd_graph *graph,
                                              const dd_vertex_set *start, dd_arena *arena) {
    size_t vectors = (size_t)dd_scores_vectors(graph->vertex_count);
    size_t words = (size_t)dd_words_for(graph->vertex_count);
    search->rounded = dd_arena_alloc(arena, vectors, sizeof(dd_scores));
    search->now.gain = dd_arena_alloc(arena, vectors, sizeof(dd_scores));
    search->saved.gain = dd_arena_alloc(arena, vectors, sizeof(dd_scores));
    search->now.chosen = dd_arena_alloc(arena, words, sizeof(dd_word));
    search->saved.chosen = dd_arena_alloc(arena, words, sizeof(dd_word));
    DD_TRY(arena->failed ? DD_MEMORY_LIMIT : DD_OK);
    DD_TRY(dd_matrix_from_graph(&search->conflicts, graph, false, NULL, arena->budget));
    dd_scores_level(search->rounded, search->weight, graph->vertex_count, MAX_ROUNDED);
    memcpy(search->now.gain, search->rounded, vectors * sizeof(dd_scores));
    for (int32_t i = 0; i < start->count; i++) {
        push(search, start->vertex[i], 0);
    }
    return DD_OK;
}

/* The vertex of best gain, or -1 if none gains. Ties fall at random. */
static int32_t best_push(dd_push_search *search) {
    const int32_t salt = dd_random_below(&search->random, DD_PUSH_VERTICES);
    const dd_scores *gain = (dd_scores *)search->now.gain;
    dd_scores number;
    for (int lane = 0; lane < DD_SCORES; lane++) {
        number[lane] = lane;
    }
    dd_scores best = {0};
    for (int32_t i = 0, end = dd_scores_vectors(search->conflicts.size); i < end; i++) {
        dd_scores key = dd_scores_max(gain[i], (dd_scores){0}) << DD_PUSH_BITS | (number ^ salt);
        best = dd_scores_max(best, key);
        number += DD_SCORES;
    }
    search->passes++;
    int32_t key = dd_scores_largest(best);
    return key < DD_PUSH_VERTICES ? -1 : (key ^ salt) % DD_PUSH_VERTICES;
}

/* Of a few random vertices, the one that loses least. */
static int32_t likely_vertex(dd_push_search *search) {
    const int32_t *gain = search->now.gain;
    int32_t best = dd_random_below(&search->random, search->conflicts.size);
    for (int32_t i = 1; i < SAMPLES; i++) {
        int32_t v = dd_random_below(&search->random, search->conflicts.size);
        best = gain[v] > gain[best] ? v : best;
    }
    return best;
}

/* The neighbours of `v` are locked out until the move ends, so that `v` stays. */
static void try_move(dd_push_search *search, int32_t v, double temperature) {
    size_t vectors = (size_t)dd_scores_vectors(search->conflicts.size);
    memcpy(search->saved.gain, search->now.gain, vectors * sizeof(dd_scores));
    memcpy(search->saved.chosen, search->now.chosen,
           (size_t)search->conflicts.words * sizeof(dd_word));
    search->saved.value = search->now.value;
    search->passes++;
    push(search, v, MAX_ROUNDED);
    for (int32_t u = best_push(search); u >= 0; u = best_push(search)) {
        push(search, u, 0);
    }
    double loss = (double)(search->saved.value - search->now.value);
    if (loss <= -temperature * log(1 - dd_random_unit(&search->random))) {
        dd_scores_add(search->now.gain, &search->conflicts, v, MAX_ROUNDED);
    } else {
        dd_push_state refused = search->now;
        search->now = search->saved;
        search->saved = refused;
    }
}

dd_status DD_KERNEL_NAME(dd_push_search_run)(dd_push_search *search, dd_annealing annealing,
                                             dd_budget *budget) {
    dd_meter meter = {budget, 0};
    while (annealing.effort > 0 && search->now.value <= annealing.target) {
        int32_t v = likely_vertex(search);
        if (!dd_bits_has(search->now.chosen, v)) {
            try_move(search, v, annealing.temperature);
        }
        int64_t work = 20 + search->passes * (20 + 3 * (int64_t)search->conflicts.words);
        search->passes = 0;
        annealing.effort -= work;
        DD_TRY(dd_meter_tick(&meter, work));
    }
    return dd_meter_flush(&meter);
}
