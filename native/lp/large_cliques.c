#include "lp/large_cliques.h"

#include <string.h>

static dd_status copy_conflicts(dd_clique_finder *finder, dd_budget *budget) {
    dd_matrix *copy = &finder->uncovered;
    size_t bytes = (size_t)finder->conflicts.words * sizeof(dd_word);
    dd_meter meter = {budget, 0};
    *copy = finder->conflicts;
    copy->bits = dd_alloc_aligned(budget, (size_t)copy->size, bytes);
    DD_TRY(copy->bits ? DD_OK : DD_MEMORY_LIMIT);
    for (int32_t v = 0; v < copy->size; v++) {
        memcpy(dd_matrix_row(copy, v), dd_matrix_row(&finder->conflicts, v), bytes);
        DD_TRY(dd_meter_tick(&meter, 2 * (int64_t)copy->words));
    }
    return DD_OK;
}

dd_status dd_clique_finder_open(dd_clique_finder *finder, const dd_graph *graph, uint64_t seed,
                                dd_budget *budget) {
    size_t n = (size_t)graph->vertex_count;
    size_t words = (size_t)dd_words_for(graph->vertex_count);
    *finder = (dd_clique_finder){
        .covers_edges = true, .random = {seed}, .arena = {.budget = &budget->run->budget}};
    DD_TRY(dd_matrix_from_graph(&finder->conflicts, graph, false, NULL, budget));
    dd_arena *arena = &finder->arena;
    finder->covered = dd_arena_alloc(arena, words, sizeof(dd_word));
    finder->joinable = dd_arena_alloc(arena, words, sizeof(dd_word));
    finder->member = dd_arena_alloc(arena, n, sizeof(dd_term));
    finder->listed = dd_arena_alloc(arena, n, sizeof(int32_t));
    finder->score = dd_arena_alloc(arena, n, sizeof(int32_t));
    finder->sorted = dd_arena_alloc(arena, n, sizeof(int32_t));
    finder->tally = dd_arena_alloc(arena, n + 1, sizeof(int32_t));
    finder->support = dd_arena_alloc(arena, n, sizeof(dd_valued_vertex));
    dd_status status = arena->failed ? DD_MEMORY_LIMIT : copy_conflicts(finder, budget);
    if (status != DD_OK) {
        dd_clique_finder_release(finder, budget);
    }
    return status;
}

void dd_clique_finder_use_groups(dd_clique_finder *finder, const dd_groups *groups,
                                 const int32_t *origin) {
    for (int32_t v = 0; v < finder->conflicts.size; v++) {
        finder->place_count = (int32_t)dd_max(finder->place_count, 1 + (origin ? origin[v] : v));
    }
    finder->place = dd_arena_alloc(&finder->arena, (size_t)finder->place_count, sizeof(int32_t));
    finder->groups = finder->place ? groups : NULL;
    for (int32_t v = 0; finder->place && v < finder->conflicts.size; v++) {
        if (!origin || origin[v] >= 0) {
            finder->place[origin ? origin[v] : v] = v + 1;
        }
    }
}

void dd_clique_finder_release(dd_clique_finder *finder, dd_budget *budget) {
    dd_matrix_release(&finder->conflicts, budget);
    dd_matrix_release(&finder->uncovered, budget);
    dd_arena_release(&finder->arena);
}
