#include "search/cover/partition.h"

#include <string.h>

/* One class may take this part of the work limit. */
enum { CLASS_SHARE = 4 };

/* The search for one class: an independent set of the complement. */
typedef struct hunt {
    dd_goal goal; /* first, so that the goal's functions find the rest */
    dd_budget budget;
    dd_frame frame;
    int32_t *member; /* in the complement's numbers; there are `goal.floor` of them */
} hunt;

static void keep_class(dd_goal *goal, const int32_t *vertex, int32_t count) {
    hunt *search = (hunt *)goal;
    for (int32_t i = 0; i < count; i++) {
        search->member[i] = search->frame.vertex[vertex[i]];
    }
    goal->floor = count;
}

static dd_status spend(dd_goal *goal, int64_t nodes, int64_t work) {
    (void)nodes;
    return dd_budget_spend(&((hunt *)goal)->budget, work);
}

/* Finds a class among the `count` vertices of `left`, and moves it to their front. */
static dd_status extract_class(const dd_frame *complement, int32_t *left, int32_t count,
                               int32_t *size, dd_arena *arena) {
    dd_cover_engine engine = dd_unit_engine(dd_budget_kernel(arena->budget));
    hunt search = {.goal = {.offer = keep_class, .spend = spend}};
    search.member = dd_arena_alloc(arena, (size_t)count, sizeof(int32_t));
    int32_t *list = dd_arena_alloc(arena, (size_t)count, sizeof(int32_t));
    dd_word *taken = dd_arena_alloc(arena, (size_t)complement->conflicts.words, sizeof(dd_word));
    DD_TRY(dd_frame_cut(&search.frame, complement, left, count, arena));
    DD_TRY(dd_frame_reorder(&search.frame, &engine, list, arena));
    keep_class(&search.goal, list, dd_frame_dive(&search.frame, list, taken));
    dd_budget_child(&search.budget, arena->budget, arena->budget->work_limit / CLASS_SHARE);
    engine.compile(&search.frame, &search.goal, arena->budget);

    *size = (int32_t)search.goal.floor;
    memset(taken, 0, (size_t)complement->conflicts.words * sizeof(dd_word));
    for (int32_t i = 0; i < *size; i++) {
        dd_bits_add(taken, search.member[i]);
    }
    memcpy(list, left, (size_t)count * sizeof *list);
    for (int32_t i = 0, front = 0, back = *size; i < count; i++) {
        left[dd_bits_has(taken, list[i]) ? front++ : back++] = list[i];
    }
    return dd_budget_spend(arena->budget, 10 * (int64_t)count);
}

static dd_status build_complement(dd_frame *complement, const dd_frame *frame, dd_arena *arena) {
    const dd_matrix *conflicts = &frame->conflicts;
    size_t words = (size_t)conflicts->words;
    dd_meter meter = {.budget = arena->budget};
    *complement = *frame;
    complement->conflicts.bits = dd_arena_alloc(arena, conflicts->size * words, sizeof(dd_word));
    if (arena->failed) {
        return DD_MEMORY_LIMIT;
    }
    for (int32_t v = 0; v < conflicts->size; v++) {
        dd_word *row = dd_matrix_row(&complement->conflicts, v);
        dd_bits_fill(row, conflicts->size);
        dd_bits_remove(row, v);
        for (size_t word = 0; word < words; word++) {
            row[word] &= ~dd_matrix_row(conflicts, v)[word];
        }
        DD_TRY(dd_meter_tick(&meter, 4 * (int64_t)words));
    }
    return DD_OK;
}

/* Classes only shrink, so the rest need at least as many as if all were the size of the last. */
static dd_status extract_classes(dd_partition *partition, const dd_frame *complement,
                                 dd_budget *budget) {
    int32_t *left = partition->order;
    int32_t count = complement->conflicts.size;
    for (int64_t found = 1; count > 0 && partition->classes <= partition->most_classes; found++) {
        dd_arena arena = {.budget = budget};
        int32_t size = 0;
        dd_status status = extract_class(complement, left, count, &size, &arena);
        dd_arena_release(&arena);
        DD_TRY(status);
        left += size;
        count -= size;
        partition->classes = found + (count + size - 1) / size;
    }
    return DD_OK;
}

dd_status dd_partition_find(dd_partition *partition, const dd_frame *frame, dd_budget *budget) {
    dd_arena arena = {.budget = budget};
    dd_frame complement;
    partition->classes = 0;
    dd_status status = build_complement(&complement, frame, &arena);
    if (status == DD_OK) {
        status = dd_unit_engine(dd_budget_kernel(budget)).order(frame, partition->order, budget);
    }
    if (status == DD_OK) {
        status = extract_classes(partition, &complement, budget);
    }
    dd_arena_release(&arena);
    return status;
}
