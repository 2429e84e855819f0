/* Cyclic struction (Gellner, Lamm, Schulz, Strash and Zavalnij, 2021). A struction that makes the
 * graph larger often lets the other rules remove more than it added. So each is tried, followed by
 * all rules, and taken back unless the graph has then shrunk. Those that add least come first. */
#include "presolve/cyclic_struction.h"

#include "core/parameters.h"
#include "presolve/local_rules.h"
#include "presolve/rules.h"
#include "presolve/trial.h"

enum {
    MAX_GROWTH = 30,       /* the vertices that one struction may add */
    REPEAT_DIVISOR = 50,   /* a pass that removes 1/this of the vertices is repeated */
    UNCERTAIN_DIVISOR = 4, /* of the work allowed, while the result may yet be given up */
    MAX_TRIAL_WORK = 3000000,
};

static void try_at(dd_reducer *reducer, int32_t v, int32_t growth) {
    dd_reducer before;
    dd_reducer_begin_trial(reducer, &before);
    bool applies = dd_growing_struction(reducer, v, growth);
    if (applies) {
        dd_reducer_note_change(reducer, DD_RULE_struction, before.alive_count);
        dd_presolve_queued(reducer, dd_budget_work(reducer->budget) + MAX_TRIAL_WORK);
    }
    int64_t removed = before.alive_count - reducer->alive_count;
    int64_t added_edges = (reducer->arcs - before.arcs) / 2;
    dd_reducer_end_trial(reducer, removed >= 0 && added_edges < removed * DD_EDGES_PER_VERTEX);
    reducer->vertex[v].has_failed = applies;
}

bool dd_cyclic_struction_pays(const dd_reducer *reducer, int32_t first_count) {
    return 100 * (int64_t)(first_count - reducer->alive_count) >
           first_count * dd_parameters_of(reducer->budget)->cyclic_struction_percent;
}

/* A search gains more from a vertex less, the larger the graph is. */
static int64_t allowed_work(const dd_reducer *reducer, int32_t first_count) {
    const dd_parameters *parameters = dd_parameters_of(reducer->budget);
    int64_t size = dd_min(first_count, parameters->cyclic_struction_vertices);
    int64_t paid_for = size / parameters->cyclic_probe_divisor + first_count - reducer->alive_count;
    return paid_for * size * parameters->cyclic_struction_work /
           (dd_cyclic_struction_pays(reducer, first_count) ? 1 : UNCERTAIN_DIVISOR);
}

dd_status dd_cyclic_struction(dd_reducer *reducer, int64_t work_limit) {
    int32_t first_count = reducer->alive_count;
    int64_t first_work = dd_budget_work(reducer->budget);
    reducer->keep_unit = false;
    for (int32_t growth = 0; growth <= MAX_GROWTH;) {
        int32_t count = reducer->alive_count;
        for (int32_t v = 0; v < reducer->vertex_count; v++) {
            if (!reducer->alive[v] || reducer->vertex[v].has_failed) {
                continue;
            }
            int64_t work = dd_budget_work(reducer->budget);
            if (work >= work_limit || work - first_work >= allowed_work(reducer, first_count)) {
                return DD_OK;
            }
            try_at(reducer, v, growth);
            DD_TRY(dd_reducer_charge(reducer));
        }
        growth = count - reducer->alive_count > count / REPEAT_DIVISOR ? growth : 2 * growth + 2;
    }
    return DD_OK;
}
