#include "heuristics/greedy.h"

#include <string.h>

#include "core/numbers.h"

enum { MAX_CLIQUE = 256 };

static double merit(const dd_graph *graph, const int64_t *weight, int32_t v) {
    return (double)weight[v] / (dd_graph_degree(graph, v) + 1);
}

static bool fits(const dd_graph *graph, const int64_t *weight, const bool *chosen, int32_t v,
                 bool only_if_best) {
    DD_EACH_NEIGHBOUR(u, graph, v) {
        if (chosen[u] || (only_if_best && merit(graph, weight, u) > merit(graph, weight, v))) {
            return false;
        }
    }
    return true;
}

dd_status dd_greedy_set(const dd_graph *graph, const int64_t *weight, bool *chosen,
                        dd_budget *budget) {
    dd_meter meter = {.budget = budget};
    for (int32_t pass = 0; pass < 2; pass++) {
        for (int32_t v = 0; v < graph->vertex_count; v++) {
            chosen[v] = chosen[v] || fits(graph, weight, chosen, v, pass == 0);
            DD_TRY(dd_meter_tick(&meter, 20 + (int64_t)dd_graph_degree(graph, v)));
        }
    }
    return DD_OK;
}

/* What is left of a sorted list of neighbours. */
typedef struct list_rest {
    const int32_t *at;
    const int32_t *end;
} list_rest;

/* Drops the vertices below u, in steps that double. Returns whether u is next. */
static bool skip_to(list_rest *rest, int32_t u) {
    while (rest->at < rest->end && *rest->at < u) {
        ptrdiff_t step = 1;
        while (2 * step < rest->end - rest->at && rest->at[2 * step] < u) {
            step *= 2;
        }
        rest->at += step;
    }
    return rest->at < rest->end && *rest->at == u;
}

/* Covers v's residual weight by a clique of v and later neighbours. Returns the adjacency tests. */
static int64_t cover_by_clique(const dd_graph *graph, int64_t *residual, int32_t v) {
    list_rest member[MAX_CLIQUE];
    int32_t size = 0;
    int64_t tests = 0;
    DD_EACH_NEIGHBOUR(u, graph, v) {
        if (u < v || size == MAX_CLIQUE || residual[u] == 0) {
            continue;
        }
        int32_t i = 0;
        while (i < size && skip_to(&member[i], u)) {
            i++;
        }
        tests += i + 1;
        if (i == size) {
            member[size++] =
                (list_rest){dd_graph_neighbours(graph, u), dd_graph_neighbours(graph, u + 1)};
            residual[u] = dd_max(0, residual[u] - residual[v]);
        }
    }
    return tests;
}

dd_status dd_greedy_cover_bound(const dd_graph *graph, const int64_t *weight, int64_t *dual,
                                dd_budget *budget) {
    dd_meter meter = {.budget = budget};
    memcpy(dual, weight, (size_t)graph->vertex_count * sizeof *dual);
    for (int32_t v = 0; v < graph->vertex_count; v++) {
        int64_t tests = dual[v] > 0 ? cover_by_clique(graph, dual, v) : 0;
        DD_TRY(dd_meter_tick(&meter, 5 + 20 * tests));
    }
    return DD_OK;
}

/* Keeps the neighbours of v in a sorted list, and returns their number. */
static int32_t keep_neighbours(const dd_graph *graph, int32_t v, int32_t *list, int32_t count) {
    const int32_t *at = dd_graph_neighbours(graph, v);
    const int32_t *end = dd_graph_neighbours(graph, v + 1);
    int32_t kept = 0;
    for (int32_t i = 0; i < count; i++) {
        while (at < end && *at < list[i]) {
            at++;
        }
        if (at < end && *at == list[i]) {
            list[kept++] = *at++;
        }
    }
    return kept;
}

static int32_t highest(const dd_graph *graph, const int32_t *rank, const int32_t *list,
                       int32_t count) {
    int32_t best = 0;
    int32_t best_key = -1;
    for (int32_t i = 0; i < count; i++) {
        int32_t key = rank ? rank[list[i]] : dd_graph_degree(graph, list[i]);
        best = key > best_key ? list[i] : best;
        best_key = key > best_key ? key : best_key;
    }
    return best;
}

dd_status dd_offer_greedy_clique(const dd_task *task, const int32_t *clique, int32_t count,
                                 const int32_t *rank, int32_t *size) {
    const dd_graph *graph = task->graph;
    int32_t left = dd_graph_degree(graph, clique[0]);
    int32_t *candidate = dd_alloc(task->budget, 2 * (size_t)left + 1, sizeof *candidate);
    DD_TRY(candidate ? DD_OK : DD_MEMORY_LIMIT);
    memcpy(candidate, dd_graph_neighbours(graph, clique[0]), (size_t)left * sizeof *candidate);
    dd_vertex_set set = {.vertex = candidate + left};
    dd_meter meter = {.budget = task->budget};
    dd_status status = DD_OK;
    while (left > 0 && status == DD_OK) {
        int32_t v = set.count < count ? clique[set.count] : highest(graph, rank, candidate, left);
        set.vertex[set.count++] = v;
        set.value += task->weight[v];
        status = dd_meter_tick(&meter, 2 * (int64_t)left + dd_graph_degree(graph, v));
        left = keep_neighbours(graph, v, candidate, left);
    }
    if (set.count > count) {
        dd_incumbent_offer(task->incumbent, set.vertex, set.count, set.value, "greedy");
    }
    if (size) {
        *size = set.count;
    }
    dd_free(task->budget, candidate);
    return status;
}
