#include "portfolio/features.h"

#include <math.h>

#include "core/parameters.h"

enum { SAMPLES = 4, SAMPLED_PAIRS = 400, NEAR_BOUND_FACTOR = 3 };

bool dd_task_is_dense(const dd_task *task) {
    return dd_is_dense(task->graph->vertex_count, dd_conflict_arcs(task), task->budget);
}

/* No order has a small frontier once a quarter of all pairs conflict. */
static int32_t measure_frontier(const dd_task *task) {
    int64_t n = task->graph->vertex_count;
    if (n > dd_parameters_of(task->budget)->max_frontier_vertices ||
        dd_conflict_arcs(task) >= n * n / 4) {
        return (int32_t)n;
    }
    dd_slice slice;
    dd_component_open_order(dd_slice_begin(&slice, task, DD_ENGINE_sweep, INT64_MAX));
    dd_slice_end(&slice);
    return task->component->order.order ? task->component->order.frontier : (int32_t)n;
}

static int64_t max_degree(const dd_task *task) {
    int64_t n = task->graph->vertex_count;
    int64_t most = 0;
    for (int32_t v = 0; v < n; v++) {
        int64_t degree = dd_graph_degree(task->graph, v);
        most = dd_max(most, task->complement ? n - 1 - degree : degree);
    }
    return most;
}

/* Whether the LP's value is the bound, and hardly above that whole number. */
static bool lp_is_whole(const dd_task *task) {
    const dd_dual_certificate *certificate =
        task->component->lp ? dd_lp_relaxation_certificate(task->component->lp) : NULL;
    return certificate && ldexp((double)certificate->total, -certificate->shift) <
                              (double)dd_incumbent_bound(task->incumbent) + DD_NO_BUDGET;
}

dd_features dd_features_of(const dd_task *task, double past_gap) {
    const dd_parameters *limit = dd_parameters_of(task->budget);
    const dd_lp_relaxation *lp = task->component->lp;
    int64_t n = task->graph->vertex_count;
    int64_t arcs = dd_conflict_arcs(task);
    int64_t frontier = measure_frontier(task);
    int64_t lower_bound = dd_incumbent_lower_bound(task->incumbent);
    double unit = dd_task_mean_weight(task);
    double gap = (double)(dd_incumbent_bound(task->incumbent) - lower_bound) / unit;
    double lp_gap = lp && dd_lp_relaxation_certificate(lp)
                        ? (double)(dd_lp_relaxation_bound(lp) - lower_bound) / unit
                        : INFINITY;
    int64_t cliques = task->component->cover_cliques;
    double simplex_gap = (double)(task->component->simplex_bound - lower_bound) / unit;
    bool may_learn = n <= limit->learning_vertices;
    double budget = task->component->dual_budget;
    bool weighted = task->incumbent->total_weight > n;
    bool hubs = max_degree(task) * n >= limit->hub_factor * arcs;
    bool mesh = frontier * frontier < limit->mesh_factor * n && !hubs;
    bool dense = dd_task_is_dense(task);
    bool tiny_gap = !weighted && gap <= (double)limit->wide_gap;
    bool small = n <= limit->small_vertices;

    dd_features features = {(double)arcs / (double)n, gap, lp_gap, (int32_t)frontier, 0};
#define SET(feature, condition) features.has |= (condition) ? DD_HAS_##feature : 0
    SET(dense, dense);
    SET(geometric, 2 * frontier < n);
    SET(narrow, frontier * limit->narrow_divisor < n || n > limit->max_frontier_vertices);
    SET(small, small);
    double progress = task->component->cover_progress;
    bool needs_cover = progress > 0 && arcs >= limit->moderate_degree * n;
    /* Near the bound a better solution may end the search, so a shorter proof counts as long. */
    int64_t long_factor = dense && tiny_gap ? NEAR_BOUND_FACTOR : limit->long_proof_factor;
    SET(long_proof, needs_cover && progress * (double)long_factor < 1);
    SET(short_proof, weighted && progress * (double)limit->short_proof_factor > 1);
    double tree_progress = task->component->tree_progress;
    bool may_be_thin = !task->component->too_wide && arcs < limit->thin_degree * n;
    SET(may_be_thin, may_be_thin);
    SET(thin,
        may_be_thin && tree_progress > 0 &&
            (gap > (double)limit->remote_gap || tree_progress * (double)limit->thin_factor > 1));
    SET(very_small, n <= limit->very_small_vertices);
    SET(hubs, hubs);
    SET(reducible, task->presolve && n <= limit->reducible_vertices && !mesh &&
                       arcs < limit->reducible_degree * n);
    SET(low_degree, !weighted && arcs < limit->low_degree * n);
    SET(moderate_degree, arcs < limit->moderate_degree * n);
    SET(needs_lp, !small || (weighted && arcs < limit->lp_degree * n));
    SET(tight_lp, weighted && lp_gap < (double)limit->tight_gap);
    SET(wide_gap, gap > (double)limit->wide_gap);
    SET(remote_gap, gap > (double)limit->remote_gap);
    double shrink = past_gap > 0 ? gap / past_gap : 0;
    SET(stalled, !small && gap * shrink * shrink > (double)limit->remote_gap);
    SET(packing,
        cliques > 0 ? cliques <= dd_max_packing_cliques(task) : dd_task_looks_packed(task));
    SET(loose_lp, simplex_gap > (double)limit->simplex_gap);
    SET(beaten_lp, simplex_gap > 2 * gap);
    SET(close_gap,
        may_learn && gap <= fmax((double)limit->wide_gap, (double)limit->close_gap_permille / 1000 *
                                                              (double)lower_bound / unit));
    SET(no_budget,
        may_learn && !weighted && (budget > 0 ? budget < DD_NO_BUDGET : lp_is_whole(task)));
    SET(small_budget, budget > 0 && budget < (double)limit->small_budget);
    SET(large_budget, budget >= (double)limit->small_budget);
    SET(tiny_gap, tiny_gap);
#undef SET
    return features;
}

static bool conflict(const dd_task *task, int32_t u, int32_t v) {
    return u != v && dd_graph_adjacent(task->graph, u, v) != task->complement;
}

static int32_t random_conflict(const dd_task *task, int32_t v, dd_random *random) {
    int32_t degree = dd_graph_degree(task->graph, v);
    const int32_t *neighbour = dd_graph_neighbours(task->graph, v);
    if (!task->complement) {
        return degree ? neighbour[dd_random_below(random, degree)] : v;
    }
    /* The vertex of this rank among those that are not in the list. */
    int32_t rank = dd_random_below(random, task->graph->vertex_count - degree);
    int32_t below = 0;
    for (int32_t end = degree; below < end;) {
        int32_t middle = below + (end - below) / 2;
        if (neighbour[middle] - middle <= rank) {
            below = middle + 1;
        } else {
            end = middle;
        }
    }
    return rank + below;
}

static bool sample_looks_packed(const dd_task *task) {
    const dd_parameters *limit = dd_parameters_of(task->budget);
    int64_t n = task->graph->vertex_count;
    int64_t arcs = dd_conflict_arcs(task);
    if (n > limit->packing_vertices || arcs < limit->packing_degree * n) {
        return false;
    }
    dd_random random = {0};
    double triangles = 0;
    for (int32_t i = 0; i < SAMPLED_PAIRS; i++) {
        int32_t v = dd_random_below(&random, (int32_t)n);
        int32_t u = random_conflict(task, v, &random);
        triangles += conflict(task, u, random_conflict(task, v, &random));
    }
    double density = (double)arcs / (double)(n * n);
    return 100 * (triangles / SAMPLED_PAIRS - density) >= (double)limit->packing_excess_percent;
}

bool dd_task_looks_packed(const dd_task *task) {
    if (!task->component->looks_packed) {
        task->component->looks_packed = sample_looks_packed(task) ? 1 : -1;
    }
    return task->component->looks_packed > 0;
}

/* Whether every neighbour of `inner` but `outer` is a neighbour of `outer`. */
static bool nested(const dd_graph *graph, int32_t inner, int32_t outer, dd_meter *meter) {
    if (dd_graph_degree(graph, inner) > dd_graph_degree(graph, outer)) {
        return false;
    }
    DD_EACH_NEIGHBOUR(x, graph, inner) {
        meter->pending += 20;
        if (x != outer && !dd_graph_adjacent(graph, outer, x)) {
            return false;
        }
    }
    return true;
}

static bool dominates_any(const dd_task *task, int32_t v) {
    dd_meter meter = {.budget = task->budget};
    for (int32_t u = 0; u < task->graph->vertex_count && dd_meter_tick(&meter, 5) == DD_OK; u++) {
        if (u != v && task->weight[u] <= task->weight[v] &&
            (task->complement ? nested(task->graph, u, v, &meter)
                              : nested(task->graph, v, u, &meter)) &&
            conflict(task, u, v)) {
            return true;
        }
    }
    return false;
}

static int32_t least_conflicting(const dd_task *task, int32_t first, int32_t step) {
    int32_t sign = task->complement ? -1 : 1;
    int32_t best = first;
    for (int64_t v = first; v < task->graph->vertex_count; v += step) {
        if (sign * dd_graph_degree(task->graph, (int32_t)v) <
            sign * dd_graph_degree(task->graph, best)) {
            best = (int32_t)v;
        }
    }
    return best;
}

/* A breadth-first search that tests only the vertices not yet reached. In a dense graph these are
 * soon none, so it costs far less than a pass over the edges. */
static bool is_disconnected(const dd_task *task) {
    int32_t n = task->graph->vertex_count;
    int32_t *vertex = dd_alloc(task->budget, (size_t)n, sizeof *vertex);
    if (!vertex) {
        return false;
    }
    for (int32_t v = 0; v < n; v++) {
        vertex[v] = v;
    }
    int32_t reached = 1;
    for (int32_t i = 0; i < reached && reached < n; i++) {
        if (dd_budget_spend(task->budget, 10 * (int64_t)(n - reached)) != DD_OK) {
            break;
        }
        for (int32_t j = reached; j < n; j++) {
            int32_t v = vertex[j];
            if (conflict(task, vertex[i], v)) {
                vertex[j] = vertex[reached];
                vertex[reached++] = v;
            }
        }
    }
    dd_free(task->budget, vertex);
    return reached < n;
}

bool dd_task_looks_reducible(const dd_task *task) {
    for (int32_t first = 0; first < SAMPLES && first < task->graph->vertex_count; first++) {
        if (dominates_any(task, least_conflicting(task, first, SAMPLES))) {
            return true;
        }
    }
    return is_disconnected(task);
}
