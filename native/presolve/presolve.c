#include "presolve/presolve.h"

#include "core/parameters.h"
#include "graph/components.h"
#include "graph/renumber.h"
#include "presolve/cyclic_struction.h"
#include "presolve/rules.h"

enum { WORK_PER_SECOND_OF_LIMIT = 200000000 };
enum { CROWN_WORK_PER_ITEM = 100, CROWN_BASE_WORK = 400000000 };

/* Whether a pass that began with `before` vertices removed enough to be worth another. */
static bool removed_enough(const dd_reducer *reducer, int32_t before) {
    int32_t removed = before - reducer->alive_count;
    return removed > (dd_reducer_is_hasty(reducer) ? before / 2 : before / 100);
}

static int64_t size_of(const dd_graph *graph) {
    return graph->vertex_count + graph->start[graph->vertex_count];
}

/* Presolve has no solution to show until it ends, so it leaves most of a time limit to the search.
 */
static int64_t within_time_limit(int64_t wanted, const dd_budget *budget) {
    double by_time = WORK_PER_SECOND_OF_LIMIT * budget->run->limits.seconds;
    return by_time < (double)wanted ? (int64_t)by_time : wanted;
}

static int64_t allowed_work(int64_t wanted, const dd_budget *budget) {
    return dd_parameters_of(budget)->presolve_base_work + within_time_limit(wanted, budget);
}

/* A rule costs about the square of the degree, and where that is high presolve seldom solves the
 * graph. So the work then grows only with the vertices, and none is exempt from the time limit. */
static int64_t local_rule_work(const dd_graph *graph, const dd_budget *budget) {
    const dd_parameters *parameters = dd_parameters_of(budget);
    int64_t most_items = parameters->presolve_degree * graph->vertex_count;
    int64_t work = allowed_work(
        parameters->presolve_work_per_item * dd_min(size_of(graph), most_items), budget);
    return size_of(graph) > most_items ? within_time_limit(work, budget) : work;
}

/* A change can make a vertex reducible further away than the queues reach. */
static dd_status run_passes(dd_reducer *reducer, int64_t work_limit) {
    int32_t before = 0;
    do {
        before = reducer->alive_count;
        for (int32_t v = 0; v < reducer->vertex_count; v++) {
            if (reducer->alive[v]) {
                dd_reducer_enqueue(reducer, v, 0);
            }
        }
        DD_TRY(dd_presolve_queued(reducer, work_limit));
    } while (removed_enough(reducer, before));
    return DD_OK;
}

/* On a very large graph the flow costs more than all the other rules. Where degrees are high too,
 * it rarely fixes a vertex, unless the graph is bipartite. */
static int64_t crown_work(const dd_reducer *reducer, const dd_graph *graph) {
    int64_t n = graph->vertex_count;
    if (!dd_parameters_of(reducer->budget)->rule_crown) {
        return 0;
    }
    if (reducer->bipartite) {
        return allowed_work(INT64_MAX / 2, reducer->budget);
    }
    if (size_of(graph) > dd_parameters_of(reducer->budget)->presolve_degree * n) {
        return within_time_limit(CROWN_BASE_WORK, reducer->budget) / 4;
    }
    return !dd_reducer_is_hasty(reducer) || graph->start[n] < DD_MANY_NEIGHBOURS * n
               ? CROWN_BASE_WORK + CROWN_WORK_PER_ITEM * size_of(graph)
               : 0;
}

/* Takes the crown of `reduced`, the reducer's present graph. If that costs too much, none. */
static dd_status take_crown(dd_reducer *reducer, const dd_reduced *reduced) {
    dd_budget limited;
    dd_budget_child(&limited, reducer->budget, crown_work(reducer, &reduced->graph));
    bool *taken = dd_alloc(&limited, (size_t)reduced->graph.vertex_count, sizeof *taken);
    if (taken && dd_find_crown(&reduced->graph, reduced->weight, taken, &limited) == DD_OK) {
        for (int32_t v = 0; v < reduced->graph.vertex_count; v++) {
            if (taken[v]) {
                dd_reducer_take(reducer, reduced->flag[v]);
                dd_reducer_charge(reducer);
            }
        }
        dd_reducer_note_change(reducer, DD_RULE_crown, reduced->graph.vertex_count);
    }
    dd_free(&limited, taken);
    return dd_budget_spend(reducer->budget, 0);
}

static dd_status reduce(dd_reduced *reduced, dd_reducer *reducer, int64_t work_limit) {
    for (bool last = false;;) {
        DD_TRY(last ? dd_presolve_queued(reducer, work_limit) : run_passes(reducer, work_limit));
        DD_TRY(dd_reduced_extract(reduced, reducer));
        int32_t before = reducer->alive_count;
        if (last || before == 0 || crown_work(reducer, &reduced->graph) == 0) {
            return DD_OK;
        }
        DD_TRY(take_crown(reducer, reduced));
        if (reducer->alive_count == before) {
            return DD_OK;
        }
        last = !removed_enough(reducer, before) || dd_budget_work(reducer->budget) >= work_limit;
        dd_reduced_release(reduced, reducer->budget);
    }
}

/* Cyclic struction must earn its work, so only a time limit caps it. */
static dd_status reduce_further(dd_reduced *reduced, dd_reducer *reducer) {
    const dd_parameters *parameters = dd_parameters_of(reducer->budget);
    int32_t before = reducer->alive_count;
    if (!parameters->cyclic_struction || !parameters->rule_struction) {
        return DD_OK;
    }
    dd_status status = dd_cyclic_struction(reducer, allowed_work(INT64_MAX / 2, reducer->budget));
    if (status != DD_OK || !dd_cyclic_struction_pays(reducer, before)) {
        return status == DD_MEMORY_LIMIT ? DD_OK : status;
    }
    dd_reduced_release(reduced, reducer->budget);
    return dd_reduced_extract(reduced, reducer);
}

/* Loads the graph, under new numbers if `*original` is then set. */
static dd_status load(dd_reducer *reducer, const dd_graph *graph, const int64_t *weight,
                      int32_t **original, dd_budget *budget) {
    dd_renumbered local = {0};
    const dd_parameters *parameters = dd_parameters_of(budget);
    /* At a high degree no numbering keeps neighbours close, and the copy is dear. */
    if (graph->vertex_count >= parameters->renumber_vertices &&
        size_of(graph) <= parameters->presolve_degree * graph->vertex_count) {
        DD_TRY(dd_renumber_locally(&local, graph, weight, budget));
    }
    if (local.original) {
        graph = &local.graph;
        weight = local.weight;
    }
    dd_status status = dd_reducer_load(reducer, graph, weight, budget);
    reducer->bipartite = status == DD_OK && dd_is_bipartite(graph, budget);
    *original = local.original;
    local.original = NULL;
    dd_renumbered_release(&local, budget);
    return status;
}

static dd_status drop_excluded(dd_reducer *reducer, const bool *excluded, const int32_t *original) {
    for (int32_t v = 0; v < reducer->loaded_count; v++) {
        if (excluded[original ? original[v] : v]) {
            if (dd_reducer_knows(reducer, v)) {
                reducer->known.value -= reducer->weight[v];
            }
            dd_reducer_drop(reducer, v);
            DD_TRY(dd_reducer_charge(reducer));
        }
    }
    return DD_OK;
}

dd_status dd_presolve(dd_reduced *reduced, const dd_graph *graph, const int64_t *weight,
                      const bool *excluded, const dd_known *known, dd_budget *budget) {
    dd_budget own; /* counts this work apart from that of other threads */
    dd_budget_child(&own, budget, INT64_MAX);
    dd_reducer reducer = {0};
    *reduced = (dd_reduced){0};
    int32_t *original = NULL;
    dd_status status = load(&reducer, graph, weight, &original, &own);
    if (status == DD_OK) {
        dd_reducer_know(&reducer, known, original);
        status = excluded ? drop_excluded(&reducer, excluded, original) : DD_OK;
    }
    int64_t work_limit = local_rule_work(graph, budget);
    status = status == DD_OK ? reduce(reduced, &reducer, work_limit) : status;
    if (status == DD_OK && dd_budget_work(&own) < work_limit) {
        status = reduce_further(reduced, &reducer);
    }
    reduced->original = original;
    for (int32_t v = 0; original && v < reduced->graph.vertex_count; v++) {
        reduced->alias[v] = reduced->alias[v] < 0 ? DD_NO_VERTEX : original[reduced->alias[v]];
    }
    if (status != DD_OK) {
        dd_reduced_release(reduced, budget);
    }
    dd_reducer_release(&reducer);
    return status;
}
