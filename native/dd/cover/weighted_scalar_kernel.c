/* The weighted cover, one node at a time.
 *
 * A class pays the least unpaid weight among its members off each of them, and a vertex is covered
 * once its weight is paid in full. An independent set meets each class at most once, so the sum of
 * the payments bounds every set of covered vertices. */
#include <string.h>

#include "core/numbers.h"
#include "dd/cover/weighted.h"

enum { MOST_VERTICES = 2048, REPORT_WORK = 16384 };

typedef struct coverer {
    const dd_frame *frame;
    dd_word *uncovered;
    dd_word *joinable;
    int32_t *member;
    int64_t *unpaid;
    dd_meter meter;
} coverer;

static coverer new_coverer(const dd_frame *frame, dd_arena *arena) {
    const dd_matrix *conflicts = &frame->conflicts;
    return (coverer){
        .frame = frame,
        .uncovered = dd_arena_alloc(arena, (size_t)conflicts->words, sizeof(dd_word)),
        .joinable = dd_arena_alloc(arena, (size_t)conflicts->words, sizeof(dd_word)),
        .member = dd_arena_alloc(arena, (size_t)conflicts->size, sizeof(int32_t)),
        .unpaid = dd_arena_alloc(arena, (size_t)conflicts->size, sizeof(int64_t)),
    };
}

/* Lists the members of the next greedy class, and returns their count. */
static int32_t next_class(coverer *cover, int64_t *payment) {
    const dd_matrix conflicts = cover->frame->conflicts;
    dd_word *joinable = cover->joinable;
    int32_t count = 0;
    int64_t least = INT64_MAX;
    for (int32_t word = 0; word < conflicts.words; word++) {
        joinable[word] = cover->uncovered[word];
    }
    for (int32_t word = 0; word < conflicts.words; word++) {
        for (dd_word bits = joinable[word]; bits;) {
            int32_t v = word * 64 + __builtin_ctzll(bits);
            const dd_word *row = dd_matrix_row(&conflicts, v);
            bits &= row[word];
            for (int32_t later = word + 1; later < conflicts.words; later++) {
                joinable[later] &= row[later];
            }
            cover->member[count++] = v;
            least = dd_min(least, cover->unpaid[v]);
        }
    }
    *payment = least;
    return count;
}

/* Covers all that is uncovered. The vertices paid off past `floor` are the arcs. */
static dd_status cover_state(coverer *cover, int64_t floor, dd_arcs *arcs) {
    const int32_t words = cover->frame->conflicts.words;
    DD_EACH_BIT(v, cover->uncovered, words) {
        cover->unpaid[v] = cover->frame->weight[v];
    }
    int64_t paid = 0;
    int64_t payment = 0;
    arcs->count = 0;
    for (int32_t count; (count = next_class(cover, &payment)) > 0;) {
        paid += payment;
        for (int32_t i = 0; i < count; i++) {
            int32_t v = cover->member[i];
            if ((cover->unpaid[v] -= payment) > 0) {
                continue;
            }
            dd_bits_remove(cover->uncovered, v);
            if (paid > floor) {
                arcs->vertex[arcs->count] = v;
                arcs->bound[arcs->count++] = paid;
            }
        }
        cover->meter.pending += 8 + (int64_t)count * (3 + words / 2);
        if (cover->meter.budget) {
            DD_TRY(dd_meter_tick(&cover->meter, 0));
        }
    }
    return DD_OK;
}

dd_status DD_KERNEL_NAME(dd_weighted_list_arcs)(const dd_frame *frame, int64_t floor, dd_arcs *arcs,
                                                dd_budget *budget) {
    dd_arena arena = {.budget = budget};
    coverer cover = new_coverer(frame, &arena);
    dd_status status = DD_MEMORY_LIMIT;
    if (!arena.failed) {
        cover.meter.budget = budget;
        dd_bits_fill(cover.uncovered, frame->conflicts.size);
        status = cover_state(&cover, floor, arcs);
    }
    dd_arena_release(&arena);
    return status;
}

/* The one node of a layer that is being expanded. */
typedef struct layer {
    dd_word *state;
    dd_arcs arcs;
    int64_t value;
} layer;

typedef struct descent {
    coverer cover;
    dd_goal *goal;
    dd_arena arena;
    layer *layer;
    int32_t *chosen;
    int64_t nodes;
} descent;

static dd_status prepare_layer(descent *down, int32_t depth) {
    const dd_matrix *conflicts = &down->cover.frame->conflicts;
    layer *node = &down->layer[depth];
    if (!node->state) {
        size_t room = (size_t)(conflicts->size - depth);
        node->state = dd_arena_alloc(&down->arena, (size_t)conflicts->words, sizeof(dd_word));
        node->arcs.vertex = dd_arena_alloc(&down->arena, room, sizeof(int32_t));
        node->arcs.bound = dd_arena_alloc(&down->arena, room, sizeof(int64_t));
    }
    return down->arena.failed ? DD_MEMORY_LIMIT : DD_OK;
}

static dd_status report(descent *down) {
    dd_status status = down->goal->spend(down->goal, down->nodes, down->cover.meter.pending);
    down->nodes = down->cover.meter.pending = 0;
    return status;
}

static dd_status bound_node(descent *down, int32_t depth) {
    layer *node = &down->layer[depth];
    size_t words = (size_t)down->cover.frame->conflicts.words;
    if (node->value > down->goal->floor) {
        down->goal->offer(down->goal, down->chosen, depth);
    }
    memcpy(down->cover.uncovered, node->state, words * sizeof(dd_word));
    DD_TRY(cover_state(&down->cover, down->goal->floor - node->value, &node->arcs));
    down->nodes++;
    return down->cover.meter.pending < REPORT_WORK ? DD_OK : report(down);
}

static dd_status descend(descent *down) {
    const dd_frame *frame = down->cover.frame;
    DD_TRY(prepare_layer(down, 0));
    dd_bits_fill(down->layer[0].state, frame->conflicts.size);
    DD_TRY(bound_node(down, 0));
    for (int32_t depth = 0; depth >= 0;) {
        layer *node = &down->layer[depth];
        dd_arcs *arcs = &node->arcs;
        if (arcs->count == 0 || node->value + arcs->bound[arcs->count - 1] <= down->goal->floor) {
            depth--;
            continue;
        }
        int32_t v = down->chosen[depth] = arcs->vertex[--arcs->count];
        DD_TRY(prepare_layer(down, ++depth));
        layer *child = node + 1;
        const dd_word *row = dd_matrix_row(&frame->conflicts, v);
        dd_bits_remove(node->state, v);
        for (int32_t word = 0; word < frame->conflicts.words; word++) {
            child->state[word] = node->state[word] & ~row[word];
        }
        child->value = node->value + frame->weight[v];
        DD_TRY(bound_node(down, depth));
    }
    return report(down);
}

dd_status DD_KERNEL_NAME(dd_weighted_compile)(const dd_frame *frame, dd_goal *goal,
                                              dd_budget *budget) {
    size_t size = (size_t)frame->conflicts.size;
    if (size > MOST_VERTICES) {
        return DD_EFFORT_LIMIT;
    }
    descent down = {.goal = goal, .arena = {.budget = budget}};
    down.cover = new_coverer(frame, &down.arena);
    down.layer = dd_arena_alloc(&down.arena, size + 1, sizeof(layer));
    down.chosen = dd_arena_alloc(&down.arena, size, sizeof(int32_t));
    dd_status status = down.arena.failed ? DD_MEMORY_LIMIT : descend(&down);
    dd_arena_release(&down.arena);
    return status;
}
