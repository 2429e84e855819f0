#include "engines/sweep/rounding.h"

#include "heuristics/ils.h"

/* Vertices are taken in one pass for each of these least primal values. */
static const double THRESHOLD[] = {0.8, 0.6, 0.5, 0.4, 0.25, 0.1, -1};

static dd_status round_and_cross(const dd_task *task, dd_ils *ils, int32_t *listed) {
    const double *primal = dd_lp_relaxation_primal(task->component->lp);
    dd_meter meter = {task->budget, 0};
    for (size_t i = 0; i < sizeof THRESHOLD / sizeof *THRESHOLD; i++) {
        for (int32_t v = 0; v < task->graph->vertex_count; v++) {
            if (primal[v] > THRESHOLD[i] && !ils->chosen[v] && !ils->vertex[v].tightness) {
                DD_TRY(dd_ils_take(ils, v, &meter));
            }
        }
        DD_TRY(dd_meter_tick(&meter, 3 * (int64_t)task->graph->vertex_count));
    }
    dd_vertex_set best = dd_incumbent_copy(task->incumbent, listed);
    DD_TRY(dd_ils_cross(ils, &best, task->budget));
    if (ils->value > best.value) {
        dd_incumbent_offer(task->incumbent, listed, dd_ils_list(ils, listed).count, ils->value,
                           "LP rounding");
    }
    return DD_OK;
}

dd_status dd_offer_rounded_lp(const dd_task *task) {
    dd_arena arena = {.budget = task->budget};
    dd_ils ils;
    dd_ils_init(&ils, task->graph, task->weight, task->seed, &arena);
    int32_t *listed = dd_arena_alloc(&arena, (size_t)task->graph->vertex_count, sizeof *listed);
    dd_status status = arena.failed ? DD_MEMORY_LIMIT : round_and_cross(task, &ils, listed);
    dd_arena_release(&arena);
    return status;
}
