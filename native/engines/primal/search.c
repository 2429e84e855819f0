/* The primal engine: better solutions of a graph of any size.
 *
 * Each thread has a worker with a solution of its own, and memory linear in the graph. Iterated
 * local search and large neighbourhood search take turns on it, and the method that has lately
 * gained more for its work gets more. Neither ever makes it worse. Soon most of the
 * work goes to explorers, which do, and of those to the one that has got furthest. Workers share
 * only the incumbent, which they adopt by crossover. */
#include "core/parameters.h"
#include "engines/primal/explorer.h"
#include "engines/primal/lns.h"
#include "search/engine.h"

enum {
    MAX_WORKERS = 16,
    TURN_WORK_PER_VERTEX = 100, /* so that an offer, which reads every vertex, costs little */
    BETTER_FACTOR = 4,          /* the turns of the better method for each of the other's */
    EXPLORING_FACTOR = 3,       /* the explorers' work, for that of the two */
    STALLED_TURNS = 4, /* after so many turns of the two without a gain, that factor is higher */
    STALLED_FACTOR = 8,
    MIN_CONFLICTS_FACTOR = 8, /* where that keeps up with the others, it is far the fastest */
    /* The first worker runs alone for so long, and builds the solution that the others adopt. */
    SOLO_WORK = 2000000,
    SOLO_WORK_PER_VERTEX = 100,
    /* Another, or an explorer, is added only while so much memory is left for the engines that can
       prove. */
    SPARE_BYTES_PER_VERTEX = 2000,
    SPARE_BYTES = 4 << 20,
};

static const double DECAY = 0.8; /* of a method's gain and work, at each of its turns */

/* What one of the two methods has lately done. */
typedef struct method_stats {
    double gain;
    double work;
    int64_t weighted_work; /* the method with less of it runs next */
} method_stats;

typedef struct primal_worker {
    _Alignas(64) dd_arena arena;
    dd_ils ils;
    dd_lns lns;
    int32_t *listed;     /* room for a solution */
    bool filled;         /* its solution has been made maximal */
    int64_t last_shared; /* the value of the last incumbent that it offered or crossed with */
    method_stats ils_stats;
    method_stats lns_stats;
    int64_t descent_work; /* of those two */
    int64_t gained_at;    /* that work at their last gain */

    dd_explorer explorer[DD_EXPLORATIONS];
    int64_t explorer_work[DD_EXPLORATIONS]; /* weighted; INT64_MAX for one that may not run */
    int64_t exploring_credit;
} primal_worker;

typedef struct search {
    primal_worker worker[MAX_WORKERS];
    int32_t count;
    int64_t solo_work;   /* that is still due */
    const dd_task *task; /* of the current run */
} search;

static int64_t turn_length(const dd_task *task) {
    return dd_parameters_of(task->budget)->primal_turn_work +
           TURN_WORK_PER_VERTEX * (int64_t)task->graph->vertex_count;
}

static bool has_spare_memory(const dd_task *task) {
    return dd_memory_left(task->budget) >
           SPARE_BYTES + SPARE_BYTES_PER_VERTEX * (int64_t)task->graph->vertex_count;
}

/* After a failure the worker holds nothing. */
static dd_status init_worker(primal_worker *worker, const dd_task *task, uint64_t seed) {
    int32_t count = task->graph->vertex_count;
    *worker = (primal_worker){
        .arena = {.budget = &task->budget->run->budget},
        .lns_stats = {.weighted_work =
                          dd_parameters_of(task->budget)->lns_delay_turns * turn_length(task)}};
    for (dd_exploration kind = 0; kind < DD_EXPLORATIONS; kind++) {
        bool unit = task->incumbent->total_weight == count;
        worker->explorer[kind].kind = kind;
        worker->explorer_work[kind] =
            dd_exploration_applies(kind, task->graph, unit, task->budget) ? 0 : INT64_MAX;
    }
    worker->listed = dd_arena_alloc(&worker->arena, (size_t)count, sizeof *worker->listed);
    dd_ils_init(&worker->ils, task->graph, task->weight, seed, &worker->arena);
    dd_lns_init(&worker->lns, task->graph, seed, &worker->arena);
    if (worker->arena.failed) {
        dd_arena_release(&worker->arena);
        return DD_MEMORY_LIMIT;
    }
    return DD_OK;
}

static dd_status adopt(primal_worker *worker, const dd_task *task) {
    dd_vertex_set best = dd_incumbent_copy(task->incumbent, worker->listed);
    /* A crossover that was stopped may have left a lighter solution. */
    if (best.value > dd_min(worker->last_shared, worker->ils.value)) {
        worker->filled = false;
        if (dd_parameters_of(task->budget)->crossover) {
            DD_TRY(dd_ils_cross(&worker->ils, &best, task->budget));
        } else {
            dd_meter meter = {task->budget, 0};
            for (int32_t i = 0; i < best.count; i++) {
                DD_TRY(dd_ils_take(&worker->ils, best.vertex[i], &meter));
            }
        }
        assert(worker->ils.value >= best.value);
        worker->last_shared = best.value;
    }
    if (!worker->filled) {
        DD_TRY(dd_ils_fill(&worker->ils, task->budget));
        worker->filled = true;
    }
    return DD_OK;
}

static void offer(primal_worker *worker, const dd_task *task) {
    const dd_ils *ils = &worker->ils;
    if (ils->value <= worker->last_shared) {
        return;
    }
    int32_t count = dd_ils_list(ils, worker->listed).count;
    if (dd_incumbent_offer(task->incumbent, worker->listed, count, ils->value, "local search")) {
        worker->last_shared = ils->value;
    }
}

static dd_status run_lns(primal_worker *worker, const dd_task *task, int64_t effort) {
    int64_t start = dd_budget_work(task->budget);
    dd_task_note(task, DD_USED_SWEEP);
    while (dd_budget_work(task->budget) - start < effort) {
        dd_status status = dd_lns_step(&worker->lns, &worker->ils, task->budget);
        if (status == DD_MEMORY_LIMIT) {
            return dd_ils_run(&worker->ils, effort, task->budget);
        }
        DD_TRY(status);
    }
    return DD_OK;
}

static dd_status descend(primal_worker *worker, const dd_task *task, int64_t effort) {
    bool lns = dd_parameters_of(task->budget)->lns &&
               !dd_is_dense(task->graph->vertex_count, dd_conflict_arcs(task), task->budget) &&
               worker->lns_stats.weighted_work < worker->ils_stats.weighted_work;
    method_stats *own = lns ? &worker->lns_stats : &worker->ils_stats;
    const method_stats *other = lns ? &worker->ils_stats : &worker->lns_stats;
    int64_t value = worker->ils.value;
    int64_t start = dd_budget_work(task->budget);
    dd_status status =
        lns ? run_lns(worker, task, effort) : dd_ils_run(&worker->ils, effort, task->budget);
    int64_t work = dd_budget_work(task->budget) - start;
    own->gain = own->gain * DECAY + (double)(worker->ils.value - value);
    own->work = own->work * DECAY + (double)work;
    own->weighted_work +=
        own->gain * other->work < other->gain * own->work ? BETTER_FACTOR * work : work;
    worker->descent_work += work;
    worker->gained_at = worker->ils.value > value ? worker->descent_work : worker->gained_at;
    if (worker->descent_work >=
        dd_parameters_of(task->budget)->explore_delay_turns * turn_length(task)) {
        bool stalled =
            worker->descent_work - worker->gained_at >= STALLED_TURNS * turn_length(task);
        worker->exploring_credit += (stalled ? STALLED_FACTOR : EXPLORING_FACTOR) * work;
    }
    return status;
}

static dd_status explore(primal_worker *worker, const dd_task *task, int64_t effort) {
    dd_exploration next = 0;
    int64_t furthest = 0;
    const int32_t *by_cliques = task->component->by_cliques;
    worker->explorer[DD_MIN_CONFLICTS].by_cliques = by_cliques;
    for (dd_exploration kind = 0; kind < (by_cliques ? DD_EXPLORATIONS : DD_MIN_CONFLICTS);
         kind++) {
        next = worker->explorer_work[kind] < worker->explorer_work[next] ? kind : next;
        furthest = dd_max(furthest, worker->explorer[kind].reached);
    }
    dd_explorer *explorer = &worker->explorer[next];
    if (worker->explorer_work[next] == INT64_MAX ||
        (!explorer->arena.budget && !has_spare_memory(task))) {
        worker->exploring_credit = 0;
        return DD_OK;
    }
    int64_t start = dd_budget_work(task->budget);
    dd_status status =
        dd_explorer_run(explorer, &worker->ils, worker->listed, effort, task->budget);
    int64_t work = dd_budget_work(task->budget) - start + 1;
    worker->exploring_credit -= work;
    /* One vertex behind may be bad luck. */
    double behind = (double)(furthest - explorer->reached) / dd_task_mean_weight(task);
    work = next == DD_MIN_CONFLICTS && behind <= 1 ? 1 + work / MIN_CONFLICTS_FACTOR : work;
    worker->explorer_work[next] += work * (behind == 0 ? 1 : behind <= 1 ? 2 : 2 * BETTER_FACTOR);
    if (status == DD_MEMORY_LIMIT) {
        dd_explorer_release(explorer);
        worker->explorer_work[next] = INT64_MAX;
        return dd_budget_spend(task->budget, 0);
    }
    return status;
}

/* Goes on for about `effort`, or until the incumbent is closed. No other thread may spend from the
 * task's budget. */
static dd_status improve(primal_worker *worker, const dd_task *task, int64_t effort) {
    int64_t start = dd_budget_work(task->budget);
    dd_task_note(task, DD_USED_LOCAL_SEARCH);
    dd_status status = DD_OK;
    for (;;) {
        status = status == DD_OK ? adopt(worker, task) : status;
        offer(worker, task);
        int64_t left = effort - (dd_budget_work(task->budget) - start);
        if (status != DD_OK || left <= 0 || !task->graph->vertex_count ||
            dd_incumbent_closed(task->incumbent)) {
            return status;
        }
        status = (worker->exploring_credit > 0 ? explore : descend)(
            worker, task, dd_min(left, turn_length(task)));
    }
}

static dd_status create(void *state, const dd_task *task) {
    search *shared = state;
    shared->count = 1;
    shared->solo_work = SOLO_WORK + SOLO_WORK_PER_VERTEX * (int64_t)task->graph->vertex_count;
    return init_worker(shared->worker, task, task->seed);
}

static void destroy(void *state, dd_budget *budget) {
    (void)budget;
    search *shared = state;
    for (int32_t i = 0; i < shared->count; i++) {
        dd_arena_release(&shared->worker[i].arena);
        for (dd_exploration kind = 0; kind < DD_EXPLORATIONS; kind++) {
            dd_explorer_release(&shared->worker[i].explorer[kind]);
        }
    }
}

static bool add_worker(search *shared, const dd_task *task) {
    uint64_t seed = dd_mix(task->seed + (uint64_t)shared->count);
    return shared->count < dd_min(task->threads, MAX_WORKERS) && has_spare_memory(task) &&
           dd_budget_spend(task->budget, 4 * (int64_t)task->graph->vertex_count) == DD_OK &&
           init_worker(&shared->worker[shared->count], task, seed) == DD_OK;
}

/* Each worker measures its work on a budget of its own. */
static dd_status run_worker(void *context, size_t index, int32_t thread) {
    (void)thread;
    search *shared = context;
    dd_budget budget;
    dd_budget_child(&budget, shared->task->budget, INT64_MAX);
    dd_task task = *shared->task;
    task.budget = &budget;
    return improve(&shared->worker[index], &task, INT64_MAX);
}

static dd_status run(void *state, const dd_task *task) {
    search *shared = state;
    shared->task = task;
    if (task->threads > 1 && shared->solo_work > 0) {
        shared->solo_work += dd_budget_work(task->budget);
        dd_status status =
            improve(shared->worker, task, shared->solo_work - dd_budget_work(task->budget));
        shared->solo_work -= dd_budget_work(task->budget);
        DD_TRY(status);
    }
    while (add_worker(shared, task)) {
        shared->count++;
    }
    int32_t workers = (int32_t)dd_min(shared->count, task->threads);
    return dd_parallel_for_once(task->budget, workers, (size_t)workers, run_worker, shared);
}

const dd_engine dd_primal_engine = {
    .id = DD_ENGINE_primal,
    .is_local_search = true,
    .needs_conflict_graph = true,
    .state_size = sizeof(search),
    .create = create,
    .run = run,
    .destroy = destroy,
};
