#include "dd/ordered/model.h"

dd_status dd_model_init(dd_model *model, const dd_graph *graph, bool complement,
                        const int64_t *weight, const int32_t *numbering, dd_budget *budget) {
    int32_t n = graph->vertex_count;
    *model = (dd_model){.unit = true, .arena = {.budget = budget}};
    model->weight = dd_arena_alloc(&model->arena, (size_t)n, sizeof(int64_t));
    model->useful = dd_arena_alloc(&model->arena, (size_t)dd_words_for(n), sizeof(dd_word));
    model->original = dd_arena_alloc(&model->arena, (size_t)n, sizeof(int32_t));
    model->place = dd_arena_alloc(&model->arena, (size_t)n, sizeof(int32_t));
    if (model->arena.failed) {
        return DD_MEMORY_LIMIT;
    }
    for (int32_t i = 0; i < n; i++) {
        int32_t v = numbering ? numbering[i] : i;
        model->original[i] = v;
        model->place[v] = i;
        model->weight[i] = weight[v];
        model->unit &= weight[v] <= 1;
        if (weight[v] > 0) {
            dd_bits_add(model->useful, i);
        }
    }
    return dd_matrix_from_graph(&model->conflicts, graph, complement, numbering, budget);
}

void dd_model_release(dd_model *model) {
    dd_matrix_release(&model->conflicts, model->arena.budget);
    dd_arena_release(&model->arena);
}
