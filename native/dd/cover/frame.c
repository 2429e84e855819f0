#include "dd/cover/frame.h"

dd_status dd_frame_cut(dd_frame *frame, const dd_frame *whole, const int32_t *vertex, int32_t count,
                       dd_arena *arena) {
    int32_t words = dd_words_for(count);
    *frame = (dd_frame){
        .conflicts = {count, words, dd_arena_alloc(arena, (size_t)count * words, sizeof(dd_word))},
        .weight = dd_arena_alloc(arena, (size_t)count, sizeof *frame->weight),
        .vertex = dd_arena_alloc(arena, (size_t)count, sizeof *frame->vertex),
    };
    void *scratch = dd_arena_alloc(arena, (size_t)whole->conflicts.words, DD_GATHER_SCRATCH);
    if (arena->failed) {
        return DD_MEMORY_LIMIT;
    }
    for (int32_t v = 0; v < count; v++) {
        frame->vertex[v] = vertex[v];
        frame->weight[v] = whole->weight[vertex[v]];
    }
    return DD_PICK_KERNEL(dd_budget_kernel(arena->budget), dd_frame_gather)(
        &frame->conflicts, &whole->conflicts, vertex, scratch, arena->budget);
}
