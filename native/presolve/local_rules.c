#include "presolve/local_rules.h"

#include "core/parameters.h"
#include "presolve/rules.h"

const char *const dd_rule_names[DD_RULE_COUNT] = {
#define DD_RULE(name) #name,
#include "presolve/rule_table.h"
#undef DD_RULE
};

void dd_reducer_note_change(dd_reducer *reducer, int32_t rule, int32_t alive_before) {
    reducer->removed[rule] += alive_before - reducer->alive_count;
    dd_reducer_known_check(reducer, dd_rule_names[rule]);
}

static bool apply(dd_reducer *reducer, int32_t v, bool (*function)(dd_reducer *, int32_t),
                  int32_t rule) {
    int32_t alive_before = reducer->alive_count;
    bool changed = function(reducer, v);
    if (changed) {
        dd_reducer_note_change(reducer, rule, alive_before);
    }
    return changed;
}

#define APPLY(name)                                                                                \
    (dd_parameters_of(reducer->budget)->rule_##name &&                                             \
     apply(reducer, v, dd_rule_##name, DD_RULE_##name))

/* A struction comes last because it adds edges, and would hide cheaper reductions nearby. It
 * would also make odd cycles in a bipartite graph, which the crown otherwise solves outright. */
static bool try_stage(dd_reducer *reducer, int32_t v, int32_t stage) {
    switch (stage) {
    case 0:
        return APPLY(low_degree);
    case 1:
        return (!reducer->keep_unit && (APPLY(heavy) || APPLY(simplicial))) || APPLY(domination);
    case 2:
        return APPLY(unconfined) || APPLY(twins);
    default:
        return !reducer->bipartite && APPLY(struction);
    }
}

bool dd_reducer_is_hasty(const dd_reducer *reducer) {
    return reducer->alive_count >= dd_parameters_of(reducer->budget)->hasty_presolve_vertices;
}

/* A vertex of high degree is rarely reducible unless it lies in triangles. Two edges are tried. */
static bool seems_triangle_free(dd_reducer *reducer, int32_t v) {
    dd_span near = dd_reducer_neighbours(reducer, v);
    int32_t first = near.vertex[0];
    int32_t middle = near.vertex[near.count / 2];
    __builtin_prefetch(reducer->pool + reducer->vertex[middle].start);
    return !dd_reducer_in_triangle(reducer, v, first) &&
           !dd_reducer_in_triangle(reducer, v, middle);
}

/* Returns whether the graph changed, and otherwise queues v for its next stage. In a large graph,
 * fetching the lists of many neighbours costs more than all the rules, so it is done at most once.
 */
static bool try_vertex(dd_reducer *reducer, int32_t v, int32_t stage) {
    int32_t last = stage;
    if (stage > 0 && dd_reducer_is_hasty(reducer)) {
        if (dd_reducer_degree(reducer, v) >= DD_MANY_NEIGHBOURS) {
            if (seems_triangle_free(reducer, v)) {
                return APPLY(heavy);
            }
            last = DD_STAGES - 1;
        }
        dd_reducer_prefetch(reducer, v);
    }
    for (; stage <= last; stage++) {
        if (try_stage(reducer, v, stage)) {
            return true;
        }
    }
    if (stage < DD_STAGES) {
        dd_reducer_enqueue(reducer, v, stage);
    }
    return false;
}

dd_status dd_presolve_queued(dd_reducer *reducer, int64_t work_limit) {
    int32_t stage = 0;
    while (stage < DD_STAGES && dd_budget_work(reducer->budget) < work_limit) {
        int32_t v = dd_reducer_dequeue(reducer, stage);
        if (v == DD_NO_VERTEX) {
            stage++;
        } else if (reducer->alive[v] && try_vertex(reducer, v, stage)) {
            stage = 0;
        }
        DD_TRY(dd_reducer_charge(reducer));
    }
    return DD_OK;
}
