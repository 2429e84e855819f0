#include "engines/cover/restart.h"

#include <math.h>

#include "core/parameters.h"
#include "engines/cover/colour_order.h"
#include "engines/cover/symmetry.h"

enum {
    ATTEMPT_FACTOR = 4, /* by which the proof's work grows from one attempt to the next */
    EARLY_ATTEMPT_WORK = 10000000, /* up to this, an attempt may cost half of the proof so far */
    TRIES_FACTOR = 4,
    MAX_TRIES = 256,
    IMPROVING_PERCENT = 92,
};

static dd_status start_run(dd_cover_runs *runs, const dd_task *task,
                           const dd_cover_config *config) {
    dd_cover_run *run = dd_arena_alloc(&runs->arena, 1, sizeof *run);
    DD_TRY(run ? DD_OK : DD_MEMORY_LIMIT);
    const dd_granularity first = {(double)dd_parameters_of(task->budget)->cover_first_arcs, 0};
    *run = (dd_cover_run){
        .config = *config,
        .proof.budget = runs->arena.budget,
        .aspiring.budget = runs->arena.budget,
        .proof_granularity = first,
        .aspiring_granularity = first,
        .previous = runs->current,
    };
    dd_status status =
        dd_open_nodes_reset(&run->proof, &run->config.root, dd_incumbent_bound(task->incumbent));
    if (status != DD_OK) {
        dd_open_nodes_release(&run->proof);
        return status;
    }
    runs->current = run;
    return DD_OK;
}

dd_status dd_cover_runs_start(dd_cover_runs *runs, const dd_task *task) {
    const dd_parameters *parameters = dd_parameters_of(task->budget);
    dd_dense_subgraph *whole = &runs->whole;
    if (!whole->conflicts.bits) {
        DD_TRY(dd_matrix_from_graph(&whole->conflicts, task->graph, task->complement, NULL,
                                    task->budget));
    }
    int64_t size = whole->conflicts.size;
    whole->weight = (int64_t *)task->weight;
    whole->vertex = dd_arena_alloc(&runs->arena, (size_t)size, sizeof(int32_t));
    DD_TRY(whole->vertex ? DD_OK : DD_MEMORY_LIMIT);
    for (int32_t v = 0; v < size; v++) {
        whole->vertex[v] = v;
    }
    /* Where most pairs conflict, a search is too shallow for an order by classes to matter. */
    bool mostly_conflicts = (2 * task->graph->start[size] > size * size) != task->complement;
    runs->colour_tries = parameters->cover_colour_order && runs->unit && !mostly_conflicts;
    runs->symmetry_known = !parameters->cover_symmetry;
    runs->next_attempt = parameters->cover_restart_work;
    dd_kernel kernel = dd_budget_kernel(task->budget);
    dd_cover_config config = {
        .root = *whole,
        .kernel = runs->unit ? dd_unit_cover_kernel(kernel) : dd_weighted_cover_kernel(kernel),
        .order_passes = 1,
    };
    return start_run(runs, task, &config);
}

void dd_cover_runs_release(dd_cover_runs *runs) {
    for (dd_cover_run *run = runs->current; run; run = run->previous) {
        dd_open_nodes_release(&run->proof);
        dd_open_nodes_release(&run->aspiring);
    }
    dd_matrix_release(&runs->whole.conflicts, runs->arena.budget);
    dd_arena_release(&runs->arena);
}

/* The functions that try something return whether they changed `config`. */
typedef struct attempt {
    const dd_task *task;
    dd_cover_config config;
    int32_t *scratch; /* room for every vertex */
    int64_t max_work; /* for each of those functions */
} attempt;

static bool try_symmetry(dd_cover_runs *runs, attempt *at) {
    int32_t size = runs->whole.conflicts.size;
    dd_orbits orbits = {.next = at->scratch};
    dd_budget trial;
    dd_budget_child(&trial, at->task->budget, at->max_work);
    runs->symmetry_known = dd_orbits_find(&orbits, &at->config.root, &trial) == DD_OK;
    /* A few small orbits do not pay for starting over. */
    if (orbits.count > size / 4 * 3) {
        return false;
    }
    /* Each node gets twice the work that the root took, or more if that was too little. */
    at->config.symmetry_work = (runs->symmetry_known ? 2 : 8) * dd_budget_work(&trial);
    runs->symmetry_known = true;
    DD_TASK_LOG(at->task, "cover restarts with orbital branching: %d orbits of %d vertices",
                orbits.count, size);
    return true;
}

static dd_status order_by_classes(dd_cover_runs *runs, dd_cover_config *config,
                                  const int32_t *order, const dd_task *task) {
    dd_dense_subgraph root;
    DD_TRY(dd_dense_subgraph_induce(&root, &runs->whole, order, runs->whole.conflicts.size,
                                    &runs->arena));
    config->root = root;
    config->kernel.order = DD_PICK_KERNEL(dd_budget_kernel(task->budget), dd_unit_order_by_class);
    /* A second pass lets the large classes take vertices from the small ones. */
    config->order_passes = 2;
    runs->by_classes = true;
    return DD_OK;
}

static bool adopt_colour_order(dd_cover_runs *runs, attempt *at, const dd_colour_order *colouring) {
    if (order_by_classes(runs, &at->config, colouring->order, at->task) != DD_OK) {
        return false;
    }
    DD_TASK_LOG(at->task, "cover restarts in an order by colour classes: %d in place of %d",
                (int)colouring->classes, (int)at->config.root_bound);
    at->config.root_bound = colouring->classes;
    return true;
}

/* An order by classes is the worse one on most graphs, so it must halve the gap that the degeneracy
 * order leaves at the root. More tries are made only where fewer came near that, or gained much. */
static bool try_colour_order(dd_cover_runs *runs, attempt *at) {
    int64_t lower_bound = dd_incumbent_lower_bound(at->task->incumbent);
    int64_t gap = at->config.root_bound - lower_bound;
    /* Only unit weights get tries, so past this the gap is at most the number of vertices. */
    if (gap <= 0 || runs->colour_tries == 0) {
        return false;
    }
    int64_t good = lower_bound + (runs->by_classes ? gap * 3 / 4 : gap / 2);
    int64_t promising = lower_bound + (runs->by_classes ? 2 * gap : gap * 3 / 4);
    dd_colour_order colouring = {.order = at->scratch};
    dd_budget trial;
    dd_budget_child(&trial, at->task->budget, at->max_work);
    while (runs->colour_tries > 0) {
        colouring.tries = runs->colour_tries;
        if (DD_PICK_KERNEL(dd_budget_kernel(&trial), dd_colour_order_find)(
                &colouring, &runs->whole.conflicts, &trial) != DD_OK) {
            return false;
        }
        bool improving = colouring.tries == 1 ||
                         colouring.classes * 100 < runs->colour_classes * IMPROVING_PERCENT;
        bool goes_on = (colouring.classes <= promising || improving) && colouring.tries < MAX_TRIES;
        runs->colour_classes = colouring.classes;
        runs->colour_tries = goes_on ? TRIES_FACTOR * colouring.tries : 0;
        if (colouring.classes <= good) {
            return adopt_colour_order(runs, at, &colouring);
        }
    }
    DD_TASK_LOG(at->task,
                "cover keeps its order: the best colouring found has %d classes, and a restart "
                "needs at most %d",
                (int)colouring.classes, (int)good);
    return false;
}

dd_status dd_cover_runs_try_restart(dd_cover_runs *runs, const dd_task *task, int64_t work) {
    const dd_cover_config *old = &runs->current->config;
    int64_t part = work / dd_parameters_of(task->budget)->cover_restart_divisor;
    attempt at = {
        .task = task,
        .config = {.root = old->root,
                   .kernel = old->kernel,
                   .order_passes = old->order_passes,
                   .symmetry_work = old->symmetry_work,
                   .root_bound = old->root_bound},
        .scratch = dd_alloc(task->budget, (size_t)old->root.conflicts.size, sizeof(int32_t)),
        .max_work = dd_min(work / 2, EARLY_ATTEMPT_WORK + part),
    };
    runs->next_attempt = ATTEMPT_FACTOR * work;
    bool symmetric = at.scratch && !runs->symmetry_known && try_symmetry(runs, &at);
    if ((at.scratch && try_colour_order(runs, &at)) || symmetric) {
        start_run(runs, task, &at.config);
    }
    dd_free(task->budget, at.scratch);
    dd_status status = dd_budget_spend(task->budget, 0);
    if (status != DD_OK) {
        /* The end of the time slice cut the attempt short, so the next one makes it again. */
        runs->next_attempt = work + part + 1;
    }
    return status;
}

void dd_cover_runs_save(const dd_cover_runs *runs, dd_encoder *out) {
    const dd_cover_run *run = runs->current;
    dd_encode(out, run->config.order_passes > 1);
    if (run->config.order_passes > 1) {
        dd_encode_list(out, run->config.root.vertex, run->config.root.conflicts.size);
    }
    const int64_t number[] = {run->config.symmetry_work, run->config.root_bound,
                              runs->next_attempt,        runs->symmetry_known,
                              runs->colour_tries,        runs->colour_classes,
                              run->aspiration,           run->aspiration_searches};
    for (size_t i = 0; i < sizeof number / sizeof *number; i++) {
        dd_encode(out, (uint64_t)number[i]);
    }
    dd_encode_real(out, run->proof_granularity.few_arcs);
    dd_open_nodes_save(&run->proof, out);
    dd_open_nodes_save(&run->aspiring, out);
}

dd_status dd_cover_runs_load(dd_cover_runs *runs, const dd_task *task, dd_decoder *in) {
    dd_cover_run *run = runs->current;
    int32_t size = runs->whole.conflicts.size;
    if (dd_decode_up_to(in, runs->unit)) {
        int32_t *order = dd_arena_alloc(&runs->arena, (size_t)size, sizeof *order);
        DD_TRY(order ? DD_OK : DD_MEMORY_LIMIT);
        dd_decode_permutation(in, order, size);
        DD_TRY(in->failed ? DD_DAMAGED : order_by_classes(runs, &run->config, order, task));
    }
    run->config.symmetry_work = dd_decode_up_to(in, DD_MAX_SAVED_WORK);
    run->config.root_bound = dd_decode_up_to(in, task->incumbent->total_weight);
    runs->next_attempt = dd_decode_up_to(in, INT64_MAX);
    runs->symmetry_known = dd_decode_up_to(in, 1);
    runs->colour_tries = (int32_t)dd_decode_up_to(in, runs->unit ? MAX_TRIES : 0);
    runs->colour_classes = dd_decode_up_to(in, size);
    run->aspiration = dd_decode_up_to(in, task->incumbent->total_weight);
    run->aspiration_searches = dd_decode_up_to(in, INT64_MAX / 2);
    run->proof_granularity.few_arcs = fmax(0, fmin(dd_decode_real(in), INT32_MAX));
    DD_TRY(dd_open_nodes_load(&run->proof, &run->config.root, in));
    return dd_open_nodes_load(&run->aspiring, &run->config.root, in);
}
