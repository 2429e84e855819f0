/* The cover engine: branch-and-bound with the colouring bound.
 *
 * Besides the proof it runs a local search, aspiration searches and attempts to restart. The work
 * of each grows with the proof's, so none delays an easy graph, and none is missed on a hard one.
 * Expanding a node takes milliseconds at most, which is also how often the threads are balanced. */
#include "core/parameters.h"
#include "engines/cover/estimate.h"
#include "engines/cover/restart.h"
#include "heuristics/phased_local_search.h"
#include "heuristics/tabu.h"
#include "search/branch_and_bound.h"
#include "search/engine.h"

typedef struct cover_search {
    const dd_task *task; /* of the current time slice */
    const dd_parameters *parameters;
    bool under_cutoff; /* the first lower bound was a cutoff, which may well be out of reach */
    dd_budget proof_budget;
    dd_budget aspiration_budget;
    int64_t work; /* of all time slices */
    dd_cover_estimate estimate;

    pthread_mutex_t lock; /* over the rest */
    dd_cover_runs runs;
    dd_phased_search phased; /* for unit weights */
    dd_tabu_search tabu;     /* for others */
    bool has_local_search;   /* memory was found for it */
    _Atomic int64_t local_work;
} cover_search;

typedef struct cover_thread {
    dd_cover_worker worker; /* first, so that its `pause` finds the rest */
    cover_search *search;
    dd_cover_run *run;
    dd_open_nodes *tree;
    dd_cover_node *node;
    dd_branching_set remains;
    dd_arena arena; /* of `remains` */
} cover_thread;

/* ---- Local search and restarts ---- */

enum {
    TINY_WEIGHTED_PERCENT = 75, /* of the parameter tiny_vertices */
    HEAD_START_WORK_PER_VERTEX = 500,
    PHASED_STEP_WORK = 50000,
    TABU_STEP_WORK = 5000,
    EARLY_WORK = 16000000,
    EARLY_DIVISOR = 8,
    TIGHT_GAP = 4,
    TIGHT_WORK = 50000000,
};

static int64_t local_step(const cover_search *search) {
    return search->runs.unit ? PHASED_STEP_WORK : TABU_STEP_WORK;
}

/* What the local search gets before any proof. A tiny graph's diagram is quicker than that, and a
 * short tabu search already saves most of what a weak incumbent would cost a weighted diagram. */
static int64_t local_head_start(const cover_search *search) {
    bool unit = search->runs.unit;
    int64_t size = search->runs.whole.conflicts.size;
    int64_t full = PHASED_STEP_WORK + HEAD_START_WORK_PER_VERTEX * size;
    if (search->task->pool_size > 0) {
        return full;
    }
    int64_t tiny = search->parameters->tiny_vertices * (unit ? 100 : TINY_WEIGHTED_PERCENT) / 100;
    if (search->under_cutoff || size <= tiny) {
        return 0;
    }
    return unit ? full : dd_min(TABU_STEP_WORK + size * size, full);
}

/* The local search gets most early on, when a weak incumbent is likeliest, and where an order by
 * colour classes leaves so small a gap that a better set may well end the search. */
static bool local_search_is_due(const cover_search *search) {
    dd_incumbent *incumbent = search->task->incumbent;
    int64_t work = dd_budget_work(&search->proof_budget);
    int64_t allowance = local_head_start(search) + dd_min(work, EARLY_WORK) / EARLY_DIVISOR +
                        work / search->parameters->cover_local_search_divisor;
    if (search->runs.by_classes) {
        int64_t gap = dd_incumbent_bound(incumbent) - dd_incumbent_lower_bound(incumbent);
        allowance += dd_min(work, TIGHT_WORK) * TIGHT_GAP / dd_max(gap, TIGHT_GAP);
    }
    return search->parameters->local_search &&
           search->local_work + local_step(search) <= allowance && !dd_incumbent_closed(incumbent);
}

static dd_status run_local_search(cover_search *search) {
    dd_cover_runs *runs = &search->runs;
    dd_kernel kernel = dd_budget_kernel(search->task->budget);
    if (!search->phased.subgraph) {
        search->phased.subgraph = search->tabu.subgraph = &runs->whole;
        dd_task_note(search->task, DD_USED_LOCAL_SEARCH);
        dd_status status =
            runs->unit
                ? DD_PICK_KERNEL(kernel, dd_phased_search_open)(&search->phased, &runs->arena)
                : DD_PICK_KERNEL(kernel, dd_tabu_search_open)(&search->tabu, &runs->arena);
        search->has_local_search = status == DD_OK;
    }
    search->local_work += local_step(search);
    if (!search->has_local_search) {
        return DD_OK;
    }
    if (runs->unit) {
        DD_PICK_KERNEL(kernel, dd_phased_search_run)(&search->phased, PHASED_STEP_WORK);
    } else {
        DD_PICK_KERNEL(kernel, dd_tabu_search_run)(&search->tabu, TABU_STEP_WORK);
    }
    return dd_budget_spend(search->task->budget, local_step(search));
}

static bool restart_is_due(const cover_search *search) {
    return dd_budget_work(&search->proof_budget) >= search->runs.next_attempt;
}

static bool is_outdated(const cover_thread *self) {
    return self->run != self->search->runs.current ||
           dd_incumbent_closed(self->search->task->incumbent);
}

/* Does what is due, unless another thread is at it. */
static dd_status between_batches(dd_cover_worker *worker) {
    const cover_thread *self = (cover_thread *)worker;
    cover_search *search = self->search;
    dd_status status = DD_OK;
    if ((local_search_is_due(search) || restart_is_due(search)) &&
        pthread_mutex_trylock(&search->lock) == 0) {
        while (status == DD_OK && local_search_is_due(search)) {
            status = run_local_search(search);
        }
        if (status == DD_OK && restart_is_due(search)) {
            status = dd_cover_runs_try_restart(&search->runs, search->task,
                                               dd_budget_work(&search->proof_budget));
        }
        pthread_mutex_unlock(&search->lock);
    }
    return status == DD_OK && is_outdated(self) ? DD_EFFORT_LIMIT : status;
}

/* ---- Branch-and-bound ---- */

/* The proof's open nodes keep their bounds for long. An aspiration search looks only for sets
 * heavier than a value just below the bound. Its tree is far smaller, brings the bound down to that
 * value when it ends, and finds optima that stand out.
 *
 * The first asks whether the root's bound is met. Either it ends at once, or that bound is tight
 * and this is the likeliest way to the optimum, so it gets half as much work as the proof. Each
 * later one aims 1/GAP_DIVISOR of the gap below the bound. */
enum { LATER_ASPIRATION_FACTOR = 10, GAP_DIVISOR = 16 };

/* Also starts the next aspiration search if the last has ended. */
static bool aspiration_is_due(const cover_search *search, dd_cover_run *run) {
    const dd_parameters *parameters = search->parameters;
    int64_t work = dd_budget_work(&search->proof_budget);
    int64_t delay = parameters->cover_aspiration_work;
    bool first = run->aspiration_searches <= (run->aspiring.count > 0);
    int64_t allowance =
        first ? (work - delay) / 2
              : (work - LATER_ASPIRATION_FACTOR * delay) / parameters->cover_aspiration_divisor;
    if (!parameters->cover_aspiration || dd_budget_work(&search->aspiration_budget) >= allowance) {
        return false;
    }
    int64_t lower_bound = dd_incumbent_lower_bound(search->task->incumbent);
    if (run->aspiring.count > 0) {
        return run->aspiration > lower_bound;
    }
    int64_t bound = dd_incumbent_bound(search->task->incumbent);
    run->aspiration = bound - (first ? 1 : dd_max(1, (bound - lower_bound) / GAP_DIVISOR));
    run->aspiration_searches++;
    return run->aspiration > lower_bound &&
           dd_open_nodes_reset(&run->aspiring, &run->config.root, bound) == DD_OK;
}

static dd_granularity *granularity_of(const cover_thread *self) {
    dd_cover_run *run = self->run;
    return self->tree == &run->proof ? &run->proof_granularity : &run->aspiring_granularity;
}

static dd_status take_from(cover_thread *self, dd_open_nodes *tree, int64_t aspiration,
                           dd_budget *budget) {
    self->tree = tree;
    self->worker.granularity = *granularity_of(self);
    self->worker.aspiration = aspiration;
    self->worker.budget = budget;
    int64_t lower_bound =
        dd_max(aspiration, dd_incumbent_lower_bound(self->search->task->incumbent));
    return dd_open_nodes_take(tree, lower_bound, dd_few_remaining_arcs(&self->worker), &self->node);
}

static dd_status take(void *threads, int32_t thread, bool *found) {
    cover_thread *self = (cover_thread *)threads + thread;
    cover_search *search = self->search;
    dd_cover_run *run = search->runs.current;
    self->run = run;
    self->worker.config = &run->config;
    self->node = NULL;
    if (run->proof.count > 0 && aspiration_is_due(search, run)) {
        DD_TRY(take_from(self, &run->aspiring, run->aspiration, &search->aspiration_budget));
    }
    DD_TRY(self->node ? DD_OK : take_from(self, &run->proof, 0, &search->proof_budget));
    *found = self->node != NULL;
    return DD_OK;
}

static dd_status expand(void *threads, int32_t thread) {
    cover_thread *self = (cover_thread *)threads + thread;
    dd_arena_release(&self->arena);
    self->arena.budget = self->worker.budget;
    self->remains = (dd_branching_set){0};
    return dd_cover_expand(&self->worker, self->node, &self->remains, &self->arena);
}

static int64_t settle(void *threads, int32_t thread, dd_status *status) {
    cover_thread *self = (cover_thread *)threads + thread;
    assert(self->node->busy);
    if (*status == DD_OK) {
        if (self->tree == &self->run->proof && self->remains.arcs.count == 0) {
            dd_cover_estimate_note_leaf(&self->search->estimate, &self->worker, self->node);
        }
        dd_open_nodes_settle(self->tree, self->node, &self->remains);
        *granularity_of(self) = self->worker.granularity;
    } else {
        self->node->busy = false;
        *status = is_outdated(self) ? DD_OK : *status;
    }
    return dd_max(self->worker.aspiration, dd_open_nodes_bound(self->tree));
}

/* ---- The engine ---- */

static dd_status create(void *state, const dd_task *task) {
    dd_incumbent *incumbent = task->incumbent;
    pthread_mutex_lock(&incumbent->lock);
    *(cover_search *)state = (cover_search){
        .parameters = dd_parameters_of(task->budget),
        .under_cutoff = dd_incumbent_lower_bound(incumbent) > incumbent->best.value,
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .runs.unit = incumbent->total_weight == task->graph->vertex_count,
        .runs.arena.budget = &task->budget->run->budget,
        .phased = {.incumbent = incumbent,
                   .fills_pool = task->pool_size > 0,
                   .random = {task->seed}},
        .tabu = {.incumbent = incumbent, .fills_pool = task->pool_size > 0, .random = {task->seed}},
    };
    pthread_mutex_unlock(&incumbent->lock);
    return DD_OK;
}

static void destroy(void *state, dd_budget *budget) {
    (void)budget;
    cover_search *search = state;
    dd_cover_estimate_release(&search->estimate);
    dd_cover_runs_release(&search->runs);
    pthread_mutex_destroy(&search->lock);
}

/* Makes a budget the child of this time slice's, and keeps the work that it has counted. */
static void reparent(dd_budget *budget, dd_budget *parent) {
    int64_t work = dd_budget_work(budget);
    dd_budget_child(budget, parent, INT64_MAX);
    budget->work = work;
}

/* Where an order by colour classes gives the bound, a local search can aim at one vertex of each.
 */
static void share_colour_order(const cover_search *search, const dd_task *task) {
    const dd_cover_config *config = &search->runs.current->config;
    size_t size = (size_t)task->graph->vertex_count;
    int32_t **order = &task->component->by_cliques;
    if (!*order && search->runs.by_classes &&
        config->root_bound <= dd_incumbent_bound(task->incumbent) &&
        config->root_bound - dd_incumbent_lower_bound(task->incumbent) <= TIGHT_GAP) {
        *order = dd_alloc(task->budget, size, sizeof **order);
        for (size_t i = 0; *order && i < size; i++) {
            (*order)[i] = config->root.vertex[i];
        }
    }
}

static dd_status run_slice(void *state, const dd_task *task) {
    static const dd_branching BRANCHING = {"cover", take, expand, settle};
    cover_search *search = state;
    dd_task_note(task, DD_USED_COVER);
    search->task = task;
    reparent(&search->proof_budget, task->budget);
    reparent(&search->aspiration_budget, task->budget);
    DD_TRY(search->runs.current ? DD_OK : dd_cover_runs_start(&search->runs, task));
    dd_task capped = *task;
    capped.threads = (int32_t)dd_min(task->threads, task->graph->vertex_count);
    cover_thread *threads = dd_alloc(task->budget, (size_t)capped.threads, sizeof *threads);
    DD_TRY(threads ? DD_OK : DD_MEMORY_LIMIT);
    for (int32_t i = 0; i < capped.threads; i++) {
        threads[i] = (cover_thread){{.task = task, .pause = between_batches}, .search = search};
    }
    dd_status status = dd_branch_and_bound(&BRANCHING, threads, &search->work, &capped);
    for (int32_t i = 0; i < capped.threads; i++) {
        dd_arena_release(&threads[i].arena);
    }
    dd_free(task->budget, threads);
    dd_cover_log_occupancy(&search->runs.current->config, task, status == DD_OK);
    share_colour_order(search, task);
    task->component->cover_progress = dd_open_nodes_progress(&search->runs.current->proof);
    dd_incumbent_tighten(task->incumbent, dd_open_nodes_bound(&search->runs.current->proof),
                         "cover");
    return status;
}

static dd_status open_nodes(void *state, const dd_task *task, int32_t pieces, dd_cutset *cutset) {
    const dd_cover_run *run = ((cover_search *)state)->runs.current;
    int64_t lower_bound = dd_incumbent_lower_bound(task->incumbent);
    return run ? dd_open_nodes_cutset(&run->proof, lower_bound, pieces, cutset) : DD_EFFORT_LIMIT;
}

enum { SAVED_VERSION = 1 };

static void save(const void *state, const dd_task *task, dd_encoder *out) {
    (void)task;
    const cover_search *search = state;
    if (search->runs.current) {
        dd_encode(out, SAVED_VERSION);
        dd_encode(out, (uint64_t)dd_budget_work(&search->proof_budget));
        dd_encode(out, (uint64_t)dd_budget_work(&search->aspiration_budget));
        dd_encode(out, (uint64_t)search->local_work);
        dd_encode(out, (uint64_t)search->work);
        dd_cover_estimate_save(&search->estimate, out);
        dd_cover_runs_save(&search->runs, out);
    }
}

static dd_status load(void *state, const dd_task *task, dd_decoder *in) {
    cover_search *search = state;
    DD_TRY(dd_decode(in) == SAVED_VERSION ? DD_OK : DD_DAMAGED);
    search->proof_budget.work = dd_decode_up_to(in, DD_MAX_SAVED_WORK);
    search->aspiration_budget.work = dd_decode_up_to(in, DD_MAX_SAVED_WORK);
    search->local_work = dd_decode_up_to(in, DD_MAX_SAVED_WORK);
    search->work = dd_decode_up_to(in, DD_MAX_SAVED_WORK);
    dd_cover_estimate_load(&search->estimate, in);
    /* The same local search again would find nothing new. */
    search->phased.random.state = search->tabu.random.state += (uint64_t)search->local_work;
    DD_TRY(dd_cover_runs_start(&search->runs, task));
    return dd_cover_runs_load(&search->runs, task, in);
}

static double work_left(void *state, const dd_task *task, const dd_subproblem *within) {
    cover_search *search = state;
    dd_cover_run *run = search->runs.current;
    if (run && !within) {
        dd_cover_estimate_update(&search->estimate, run, task, search->work);
    }
    return dd_cover_estimate_left(&search->estimate, run, within, search->work);
}

const dd_engine dd_cover_engine = {
    .id = DD_ENGINE_cover,
    .proves = true,
    .state_size = sizeof(cover_search),
    .create = create,
    .run = run_slice,
    .open_nodes = open_nodes,
    .save = save,
    .load = load,
    .work_left = work_left,
    .destroy = destroy,
};
