#include "engines/sweep/order_selection.h"

#include "core/parameters.h"

enum {
    SEARCH_DIVISOR = 4, /* finding a candidate takes 1/this of the work of a trial */
    BEAM_DIVISOR = 4,   /* beam searches take 1/this of the work of a round */
    MIN_BEAM_WORK_PER_VERTEX = 10000,
};

static void end_trials(dd_order_selection *selection, dd_budget *budget) {
    for (int32_t i = 0; i < selection->trial_count; i++) {
        dd_sweep_pass_end(&selection->trial[i].pass, budget);
        dd_scored_order_release(&selection->trial[i].candidate, budget);
    }
    selection->trial_count = 0;
}

void dd_order_selection_new_round(dd_order_selection *selection, dd_budget *budget) {
    end_trials(selection, budget);
    selection->trials = 0;
}

bool dd_order_selection_has_trials(int64_t width, const dd_budget *budget) {
    const dd_parameters *parameters = dd_parameters_of(budget);
    return parameters->order_trials &&
           width / parameters->order_trial_divisor >= parameters->min_order_trial_width;
}

/* The trials that run side by side. */
typedef struct batch {
    dd_order_selection *selection;
    const dd_task *task;
    const dd_dual_certificate *certificate;
    int64_t width; /* of a trial, or 0 to compare the orders by their frontiers */
    int64_t effort;
} batch;

/* The second batch of a round tries beam searches. The others try new wavefront orders and variants
 * of the best order in turn. */
static dd_status find_candidate(const batch *current, int64_t number, dd_sweep_trial *trial,
                                dd_budget *budget) {
    const dd_order_selection *selection = current->selection;
    const dd_graph *graph = current->task->graph;
    dd_scored_order *order = &trial->candidate;
    int64_t beam_effort = current->effort / BEAM_DIVISOR / selection->trial_count;
    int64_t effort = selection->trial_work / SEARCH_DIVISOR;
    if (number / selection->trial_count == 1 &&
        beam_effort > (int64_t)MIN_BEAM_WORK_PER_VERTEX * graph->vertex_count) {
        dd_diagram_options options = dd_diagram_options_default();
        return dd_scored_order_by_method(order, graph, &options, beam_effort, &trial->random,
                                         budget);
    }
    if (number % 2) {
        return dd_scored_order_like(order, graph, &current->task->component->order, effort,
                                    &trial->random, budget);
    }
    return dd_scored_order_across(order, graph, effort, &trial->random, budget);
}

/* Each trial has a budget of its own, by which it measures its work. */
static dd_status run_trial(void *context, size_t index, int32_t thread) {
    (void)thread;
    const batch *current = context;
    dd_order_selection *selection = current->selection;
    dd_sweep_trial *trial = &selection->trial[index];
    int64_t number = selection->trials + (int64_t)index;
    dd_budget budget;
    dd_budget_child(&budget, current->task->budget, INT64_MAX);
    dd_task task = *current->task;
    task.budget = &budget;
    task.threads = 1;
    if (!current->width) {
        int64_t effort = current->effort / SEARCH_DIVISOR / selection->trial_count;
        return trial->candidate.order ? DD_OK
                                      : dd_scored_order_across(&trial->candidate, task.graph,
                                                               effort, &trial->random, &budget);
    }
    if (number && !trial->candidate.order) {
        DD_TRY(find_candidate(current, number, trial, &budget));
    }
    if (!trial->pass.sweep) {
        const dd_scored_order *order = number ? &trial->candidate : &task.component->order;
        DD_TRY(dd_sweep_pass_begin(&trial->pass, &task, order->order, current->certificate,
                                   current->width, selection->lower_bound));
    }
    int64_t before = dd_budget_work(&budget);
    dd_status status = dd_sweep_pass_run(&trial->pass, &task, NULL);
    trial->work += dd_budget_work(&budget) - before;
    return status;
}

static void begin_trials(dd_order_selection *selection, const dd_task *task, int32_t count) {
    if (!selection->trials) {
        selection->lower_bound = dd_incumbent_lower_bound(task->incumbent);
    }
    selection->trial_count = count;
    for (int32_t i = 0; i < count; i++) {
        selection->trial[i] =
            (dd_sweep_trial){.random = {dd_random_next(&task->component->order_random)}};
    }
}

static bool swept_best(dd_order_selection *selection, const dd_sweep_trial *trial) {
    double dropped_excess = dd_sweep_dropped_excess(trial->pass.sweep);
    bool is_best = !selection->trials++ || dropped_excess < selection->dropped_excess;
    selection->dropped_excess = is_best ? dropped_excess : selection->dropped_excess;
    selection->trial_work = trial->work;
    return is_best;
}

/* The first trial that sweeps has no candidate: it is of the order in use. */
static void keep_if_best(dd_order_selection *selection, const dd_task *task,
                         dd_sweep_trial *trial) {
    dd_scored_order in_use = task->component->order;
    bool is_best =
        trial->pass.sweep ? swept_best(selection, trial) : trial->candidate.cost < in_use.cost;
    if (is_best && trial->candidate.order) {
        task->component->order = trial->candidate;
        trial->candidate = in_use;
    }
}

dd_status dd_order_selection_run(dd_order_selection *selection, const dd_task *task,
                                 const dd_dual_certificate *certificate, int64_t width,
                                 int64_t effort, dd_thread_pool *thread_pool) {
    if (!selection->trial_count) {
        begin_trials(selection, task, dd_thread_pool_size(thread_pool, DD_MAX_ORDER_TRIALS));
    }
    width = dd_order_selection_has_trials(width, task->budget)
                ? width / dd_parameters_of(task->budget)->order_trial_divisor
                : 0;
    batch current = {selection, task, certificate, width, effort};
    DD_TRY(dd_parallel_for(thread_pool, DD_MAX_ORDER_TRIALS, (size_t)selection->trial_count,
                           run_trial, &current));
    for (int32_t i = 0; i < selection->trial_count; i++) {
        keep_if_best(selection, task, &selection->trial[i]);
    }
    end_trials(selection, task->budget);
    return DD_OK;
}
