#include "dd/cover/frame.h"

dd_status dd_frame_cut(dd_frame *frame, const dd_frame *whole, const int32_t *vertex, int32_t count,
                       dd_arena *arena) {
    int32_t words = dd_words_for(count);
    *frame = (dd_frame){
        .conflicts = {count, words, dd_arena_alloc(arena, (size_t)count * words, sizeof(dd_word))},
        .weight = dd_arena_alloc(arena, (size_t)count, sizeof *frame->weight),
        .vertex = dd_arena_alloc(arena, (size_t)count, sizeof *frame->vertex),
    };
    void *scratch =
        dd_arena_alloc(arena, ((size_t)whole->conflicts.words + 7) / 8, DD_GATHER_SCRATCH);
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

dd_status dd_frame_reorder(dd_frame *frame, const dd_cover_engine *engine, int32_t *scratch,
                           dd_arena *arena) {
    dd_frame unordered = *frame;
    int32_t count = unordered.conflicts.size;
    DD_TRY(engine->order(&unordered, scratch, arena->budget));
    DD_TRY(dd_frame_cut(frame, &unordered, scratch, count, arena));
    for (int32_t v = 0; v < count; v++) {
        frame->vertex[v] = unordered.vertex[scratch[v]];
    }
    return DD_OK;
}

int32_t dd_frame_dive(const dd_frame *frame, int32_t *vertex, dd_word *scratch) {
    const dd_matrix *conflicts = &frame->conflicts;
    dd_word *eligible = scratch;
    int32_t count = 0;
    dd_bits_fill(eligible, conflicts->size);
    for (int32_t v = 0; (v = dd_bits_next(eligible, conflicts->words, v)) >= 0; v++) {
        const dd_word *row = dd_matrix_row(conflicts, v);
        for (int32_t word = v / 64; word < conflicts->words; word++) {
            eligible[word] &= ~row[word];
        }
        vertex[count++] = v;
    }
    return count;
}
