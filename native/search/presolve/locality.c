#include "search/presolve/locality.h"

enum { LOOK_AHEAD = 4 };

typedef struct walk {
    const dd_graph *graph;
    dd_graph *local;
    int32_t *original;
    int32_t *place; /* the new number plus one, or 0 */
    int32_t reached;
    int64_t arcs;
} walk;

/* Until list i is full, start[i + 1] is where it goes on. */
static void reach(walk *search, int32_t v) {
    search->original[search->reached++] = v;
    search->place[v] = search->reached;
    search->local->start[search->reached] = search->arcs;
    search->arcs += dd_graph_degree(search->graph, v);
}

/* The queue tells which lists are read next, so their cache misses can overlap. */
static void prefetch(const walk *search, int32_t i) {
    if (search->reached - i > 2 * LOOK_AHEAD) {
        __builtin_prefetch(dd_graph_neighbours(search->graph, search->original[i + 2 * LOOK_AHEAD]));
        DD_EACH_NEIGHBOUR(u, search->graph, search->original[i + LOOK_AHEAD]) {
            __builtin_prefetch(&search->place[u]);
            __builtin_prefetch(&search->graph->start[u]);
        }
    }
}

/* Each vertex in turn joins its neighbours' lists, which leaves them sorted. */
static dd_status visit_all(walk *search, dd_meter *meter) {
    int32_t unreached = 0;
    for (int32_t i = 0; i < search->graph->vertex_count; i++) {
        for (; i == search->reached; unreached++) {
            if (!search->place[unreached]) {
                reach(search, unreached);
            }
        }
        prefetch(search, i);
        int32_t v = search->original[i];
        DD_EACH_NEIGHBOUR(u, search->graph, v) {
            if (!search->place[u]) {
                reach(search, u);
            }
            search->local->neighbour[search->local->start[search->place[u]]++] = i;
        }
        DD_TRY(dd_meter_tick(meter, 30 + 10 * (int64_t)dd_graph_degree(search->graph, v)));
    }
    return DD_OK;
}

dd_status dd_renumber_locally(dd_graph *local, int32_t *original, const dd_graph *graph,
                              dd_budget *budget) {
    int32_t n = graph->vertex_count;
    DD_TRY(dd_graph_allocate(local, n, graph->start[n], budget));
    walk search = {.graph = graph,
                   .local = local,
                   .original = original,
                   .place = dd_alloc(budget, (size_t)n, sizeof(int32_t))};
    dd_status status =
        search.place ? visit_all(&search, &(dd_meter){.budget = budget}) : DD_MEMORY_LIMIT;
    dd_free(budget, search.place);
    return status;
}
