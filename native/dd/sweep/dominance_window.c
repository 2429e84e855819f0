#include "dd/sweep/dominance_window.h"

#include <string.h>

#include "core/numbers.h"

/* The search for a window visits so many vertices for each one wanted, and reads at most so many
 * neighbours of each. */
enum { VISITS_PER_MEMBER = 6, MAX_SCANNED = 128 };

typedef struct window_search {
    int32_t member[DD_WINDOW_SIZE]; /* by ascending slot */
    int32_t count;
    int64_t work;
} window_search;

void dd_dominance_window_init(dd_dominance_window *window, const dd_sweep_model *model,
                              dd_arena *arena) {
    size_t count = (size_t)model->graph->vertex_count;
    *window = (dd_dominance_window){.model = model};
    window->slots = dd_arena_alloc(arena, (size_t)model->words, sizeof(dd_word));
    window->seen = dd_arena_alloc(arena, count, sizeof(int64_t));
    window->index = dd_arena_alloc(arena, count, sizeof(int8_t));
}

static int32_t scanned_degree(const dd_graph *graph, int32_t v) {
    return (int32_t)dd_min(dd_graph_degree(graph, v), MAX_SCANNED);
}

static void insert_by_slot(window_search *found, const int32_t *slot, int32_t v) {
    int32_t at = found->count++;
    for (; at && slot[found->member[at - 1]] > slot[v]; at--) {
        found->member[at] = found->member[at - 1];
    }
    found->member[at] = v;
}

/* Searches breadth first, through decided vertices and the frontier. */
static void gather(dd_dominance_window *window, int32_t step, int32_t size, window_search *found) {
    const dd_sweep_model *model = window->model;
    int32_t queue[VISITS_PER_MEMBER * DD_WINDOW_SIZE + 1];
    int32_t count = 0;
    queue[count++] = model->order[step];
    window->seen[model->order[step]] = window->serial;
    for (int32_t head = 0; head < count && found->count < size; head++) {
        const int32_t *neighbour = dd_graph_neighbours(model->graph, queue[head]);
        int32_t degree = scanned_degree(model->graph, queue[head]);
        for (int32_t i = 0; i < degree && found->count < size; i++) {
            int32_t u = neighbour[i];
            if (window->seen[u] == window->serial || model->enters[u] > step) {
                continue;
            }
            window->seen[u] = window->serial;
            if (model->position[u] > step) {
                insert_by_slot(found, model->slot, u);
            }
            if (count <= VISITS_PER_MEMBER * size) {
                queue[count++] = u;
            }
        }
        found->work += 15 + 4 * degree;
    }
}

int64_t dd_dominance_window_choose(dd_dominance_window *window, int32_t step, int32_t size) {
    const dd_sweep_model *model = window->model;
    window->serial++;
    assert(size <= DD_WINDOW_SIZE);
    window_search found;
    found.count = 0;
    found.work = model->words;
    gather(window, step, (int32_t)dd_min(size, model->frontier_size[step]), &found);

    memset(window->slots, 0, (size_t)model->words * sizeof(dd_word));
    for (int32_t i = 0; i < found.count; i++) {
        window->index[found.member[i]] = (int8_t)(i + 1);
    }
    for (int32_t i = 0; i < found.count; i++) {
        int32_t v = found.member[i];
        int32_t degree = scanned_degree(model->graph, v);
        dd_bits_add(window->slots, model->slot[v]);
        window->weight[i] = model->weight[v];
        window->adjacent[i] = 0;
        for (int32_t j = 0; j < degree; j++) {
            int32_t index = (uint8_t)window->index[dd_graph_neighbours(model->graph, v)[j]];
            window->adjacent[i] |= (dd_word)(index > 0) << ((index - 1) & 63);
        }
        found.work += 30 + 2 * degree;
    }
    for (int32_t i = 0; i < found.count; i++) {
        window->index[found.member[i]] = 0;
    }
    return found.work;
}
