/* The two methods take turns, and the one that has lately gained more for its work gets more. */
#include "search/sweep/improver.h"

#include "search/sweep/windows.h"

enum {
    SHORTEST_TURN = 1 << 20,
    TURN_PER_VERTEX = 100, /* so that an offer, which reads every vertex, costs little */
    HEAD_START = 10,       /* turns of local search before the first window */
    FAVOUR = 4,            /* the turns of the better method for each of the other's */
};

static const double MEMORY = 0.8; /* the share of a method's record that outlasts a turn */

typedef struct record {
    double gain;
    double work;
    int64_t debt; /* its work, weighted by how far it was behind */
} record;

struct dd_improver {
    dd_arena arena;
    dd_local local;
    dd_windows windows;
    int32_t *listed;
    bool filled;
    int64_t offered;
    record of_local;
    record of_windows;
};

static int64_t turn_length(const dd_graph *graph) {
    return SHORTEST_TURN + TURN_PER_VERTEX * (int64_t)graph->vertex_count;
}

dd_status dd_improver_new(dd_improver **improver, const dd_task *task) {
    dd_improver *made = dd_alloc(task->budget, 1, sizeof *made);
    *improver = NULL;
    if (!made) {
        return DD_MEMORY_LIMIT;
    }
    int32_t count = task->graph->vertex_count;
    made->arena.budget = &task->budget->run->budget;
    made->listed = dd_arena_alloc(&made->arena, (size_t)count, sizeof *made->listed);
    made->of_windows.debt = HEAD_START * turn_length(task->graph);
    dd_local_init(&made->local, task->graph, task->weight, task->seed, &made->arena);
    dd_windows_init(&made->windows, count, &made->arena);
    if (made->arena.failed) {
        dd_improver_free(made, task->budget);
        return DD_MEMORY_LIMIT;
    }
    *improver = made;
    return DD_OK;
}

void dd_improver_free(dd_improver *improver, dd_budget *budget) {
    if (improver) {
        dd_arena_release(&improver->arena);
        dd_free(budget, improver);
    }
}

static dd_status adopt(dd_improver *improver, const dd_task *task) {
    dd_local *local = &improver->local;
    dd_vertex_set best = dd_incumbent_copy(task->incumbent, improver->listed);
    improver->offered = best.value;
    if (best.value <= local->value) {
        return DD_OK;
    }
    dd_meter meter = {task->budget, 0};
    improver->filled = false;
    for (int32_t i = 0; i < best.count; i++) {
        DD_TRY(dd_local_take(local, best.vertex[i], &meter));
    }
    return DD_OK;
}

static void offer(dd_improver *improver, const dd_task *task) {
    const dd_local *local = &improver->local;
    if (local->value <= improver->offered) {
        return;
    }
    int32_t count = 0;
    for (int32_t v = 0; v < task->graph->vertex_count; v++) {
        if (local->chosen[v]) {
            improver->listed[count++] = v;
        }
    }
    improver->offered = local->value;
    dd_incumbent_offer(task->incumbent, improver->listed, count, local->value);
}

static dd_status sweep_windows(dd_improver *improver, const dd_task *task, int64_t effort) {
    int64_t start = dd_budget_work(task->budget);
    dd_task_note(task, DD_USED_SWEEP);
    while (dd_budget_work(task->budget) - start < effort) {
        dd_status status = dd_windows_sweep(&improver->windows, &improver->local, task->budget);
        if (status == DD_MEMORY_LIMIT) {
            return dd_local_search(&improver->local, effort, task->budget);
        }
        DD_TRY(status);
    }
    return DD_OK;
}

static dd_status take_turn(dd_improver *improver, const dd_task *task, int64_t effort) {
    bool windows = improver->of_windows.debt < improver->of_local.debt;
    record *own = windows ? &improver->of_windows : &improver->of_local;
    const record *other = windows ? &improver->of_local : &improver->of_windows;
    int64_t value = improver->local.value;
    int64_t start = dd_budget_work(task->budget);
    dd_status status = windows ? sweep_windows(improver, task, effort)
                               : dd_local_search(&improver->local, effort, task->budget);
    int64_t work = dd_budget_work(task->budget) - start;
    own->gain = own->gain * MEMORY + (double)(improver->local.value - value);
    own->work = own->work * MEMORY + (double)work;
    own->debt += own->gain * other->work < other->gain * own->work ? FAVOUR * work : work;
    return status;
}

dd_status dd_improver_run(dd_improver *improver, const dd_task *task, int64_t effort) {
    int64_t start = dd_budget_work(task->budget);
    dd_task_note(task, DD_USED_LOCAL_SEARCH);
    dd_status status = adopt(improver, task);
    if (status == DD_OK && !improver->filled) {
        status = dd_local_fill(&improver->local, task->budget);
        improver->filled = status == DD_OK;
    }
    offer(improver, task);
    while (status == DD_OK && task->graph->vertex_count && !dd_incumbent_closed(task->incumbent)) {
        int64_t left = effort - (dd_budget_work(task->budget) - start);
        if (left <= 0) {
            break;
        }
        status = take_turn(improver, task, dd_min(left, turn_length(task->graph)));
        offer(improver, task);
    }
    return status;
}
