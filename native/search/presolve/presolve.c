#include "search/presolve/presolve.h"

#include "search/presolve/crown.h"
#include "search/presolve/locality.h"
#include "search/presolve/rules.h"

/* The work allowed for each vertex and list entry. Ordinary graphs need a small part of it. */
enum { WORK_PER_ITEM = 2000, CROWN_WORK_PER_ITEM = 150, CROWN_BASE_WORK = 50000000 };

/* Another pass over all vertices is made only if the last removed one in this many. */
enum { WORTHWHILE_SHARE = 100 };

/* From about this many vertices the reducer outgrows the caches. */
enum { RENUMBERED_FROM = 16384 };

static bool try_stage(dd_reducer *reducer, int32_t v, int32_t stage) {
    if (stage > 0 && reducer->loaded_count >= RENUMBERED_FROM) {
        dd_reducer_prefetch(reducer, v);
    }
    switch (stage) {
    case 0:
        return dd_rule_low_degree(reducer, v);
    case 1:
        return (!reducer->keep_unit &&
                (dd_rule_heavy(reducer, v) || dd_rule_simplicial(reducer, v))) ||
               dd_rule_domination(reducer, v);
    case 2:
        return dd_rule_unconfined(reducer, v) || dd_rule_twins(reducer, v);
    default:
        return dd_rule_struction(reducer, v);
    }
}

dd_status dd_presolve_queued(dd_reducer *reducer, int64_t work_limit) {
    int32_t stage = 0;
    while (stage < DD_STAGES && dd_budget_work(reducer->budget) < work_limit) {
        int32_t v = dd_reducer_dequeue(reducer, stage);
        if (v == DD_NO_VERTEX) {
            stage++;
        } else if (!reducer->alive[v]) {
            continue;
        } else if (try_stage(reducer, v, stage)) {
            stage = 0;
        } else if (stage + 1 < DD_STAGES) {
            dd_reducer_enqueue(reducer, v, stage + 1);
        }
        DD_TRY(dd_reducer_settle(reducer));
    }
    return DD_OK;
}

static int64_t size_of(const dd_graph *graph) {
    return graph->vertex_count + graph->start[graph->vertex_count];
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
    } while (before - reducer->alive_count > before / WORTHWHILE_SHARE);
    return DD_OK;
}

/* Takes the crown of `reduced`, the reducer's present graph. One that costs too much is let go. */
static dd_status take_crown(dd_reducer *reducer, const dd_reduced *reduced) {
    dd_budget effort;
    dd_budget_child(&effort, reducer->budget,
                    CROWN_BASE_WORK + CROWN_WORK_PER_ITEM * size_of(&reduced->graph));
    bool *taken = dd_alloc(&effort, (size_t)reduced->graph.vertex_count, sizeof *taken);
    if (taken && dd_find_crown(&reduced->graph, reduced->weight, taken, &effort) == DD_OK) {
        for (int32_t v = 0; v < reduced->graph.vertex_count; v++) {
            if (taken[v]) {
                dd_reducer_take(reducer, reduced->flag[v]);
                dd_reducer_settle(reducer);
            }
        }
    }
    dd_free(&effort, taken);
    return dd_budget_spend(reducer->budget, 0);
}

static dd_status reduce(dd_reduced *reduced, dd_reducer *reducer, int64_t work_limit) {
    for (bool last = false;;) {
        DD_TRY(run_passes(reducer, work_limit));
        DD_TRY(dd_reduced_extract(reduced, reducer));
        int32_t before = reducer->alive_count;
        if (last || before == 0) {
            return DD_OK;
        }
        DD_TRY(take_crown(reducer, reduced));
        if (reducer->alive_count == before) {
            return DD_OK;
        }
        last = before - reducer->alive_count <= before / WORTHWHILE_SHARE ||
               dd_budget_work(reducer->budget) >= work_limit;
        dd_reduced_release(reduced, reducer->budget);
    }
}

static dd_status load_renumbered(dd_reducer *reducer, const dd_graph *graph, const int64_t *weight,
                                 int32_t *original, dd_budget *budget) {
    dd_graph local = {0};
    int64_t *moved = dd_alloc(budget, (size_t)graph->vertex_count, sizeof *moved);
    dd_status status =
        moved && original ? dd_renumber_locally(&local, original, graph, budget) : DD_MEMORY_LIMIT;
    if (status == DD_OK) {
        for (int32_t v = 0; v < graph->vertex_count; v++) {
            moved[v] = weight[original[v]];
        }
        status = dd_reducer_load(reducer, &local, moved, budget);
    }
    dd_free(budget, moved);
    dd_graph_release(&local, budget);
    return status;
}

static dd_status drop_excluded(dd_reducer *reducer, const bool *excluded, const int32_t *original) {
    for (int32_t v = 0; v < reducer->loaded_count; v++) {
        if (excluded[original ? original[v] : v]) {
            dd_reducer_drop(reducer, v);
            DD_TRY(dd_reducer_settle(reducer));
        }
    }
    return DD_OK;
}

dd_status dd_presolve(dd_reduced *reduced, const dd_graph *graph, const int64_t *weight,
                      const bool *excluded, dd_budget *budget) {
    dd_budget own; /* counts this work apart from that of other threads */
    dd_budget_child(&own, budget, INT64_MAX);
    dd_reducer reducer = {0};
    *reduced = (dd_reduced){0};
    bool large = graph->vertex_count >= RENUMBERED_FROM;
    int32_t *original = large ? dd_alloc(budget, (size_t)graph->vertex_count, sizeof(int32_t)) : NULL;
    dd_status status = large ? load_renumbered(&reducer, graph, weight, original, &own)
                             : dd_reducer_load(&reducer, graph, weight, &own);
    if (status == DD_OK && excluded) {
        status = drop_excluded(&reducer, excluded, original);
    }
    if (status == DD_OK) {
        status = reduce(reduced, &reducer, WORK_PER_ITEM * size_of(graph));
    }
    dd_reduced_rename_originals(reduced, original);
    if (status != DD_OK) {
        dd_reduced_release(reduced, budget);
    }
    dd_reducer_release(&reducer);
    return status;
}
