/* The sweep engine: restricted diagrams of growing width, with LP rounds and a search for a better
 * variable order in between.
 *
 * A restricted sweep finds solutions, and proves the bound of the best node that it dropped. The
 * first that drops none is the proof. The duals and the order each change the width of that one by
 * orders of magnitude, so each gets work in proportion to what the last sweep took. */
#include "core/parameters.h"
#include "engines/sweep/order_selection.h"
#include "engines/sweep/rounding.h"
#include "search/engine.h"

enum {
    FAST_GROWTH = 8, /* of the width, below sweep_large_width */
    SLOW_GROWTH = 4,
    /* The LP has stalled when a stage closes less than 1/this of the gap, and less than 1/that of a
     * mean weight, which still narrows a sweep. */
    STALL_DIVISOR = 10,
    STALL_WEIGHT_DIVISOR = 10,
    MIN_LP_ROUNDS = 2, /* of a stage after the first, as the gains of single rounds vary much */
    REMOTE_STALL_DIVISOR = 100,
    REMOTE_GAP = 10, /* in vertices of mean weight; no sweep closes so much */
    SAVED_VERSION = 1,
    /* No proof is in reach with all of these, and a stalled LP. */
    HOPELESS_GAP = 20,
    HOPELESS_FRONTIER = 128,
    HOPELESS_WIDTH = 512,
};

static const double HOPELESS_WORK = 1e30;

typedef enum stage { SOLVING_LP, ORDERING, SWEEPING } stage;

typedef struct sweep_search {
    const dd_task *task; /* of the current run */
    dd_order_selection selection;
    dd_sweep_pass pass;
    stage stage;
    int64_t width;                   /* of the next sweep */
    int64_t stage_work;              /* so far */
    int64_t sweep_work;              /* of the last one */
    int64_t old_total;               /* of the certificate before this LP stage */
    int64_t lp_rounds;               /* of this stage */
    int64_t lp_repeats;              /* of that stage since the last sweep */
    int64_t lp_gain;                 /* of the LP stage before */
    int64_t work;                    /* of all stages */
    int64_t past_work[SWEEPING + 1]; /* by stage, for the log */
    bool improved;                   /* the last sweep found a better solution */
} sweep_search;

static dd_status create(void *state, const dd_task *task) {
    *(sweep_search *)state =
        (sweep_search){.width = dd_parameters_of(task->budget)->sweep_first_width,
                       .old_total = INT64_MAX,
                       .lp_gain = INT64_MAX};
    return DD_OK;
}

static void destroy(void *state, dd_budget *budget) {
    sweep_search *search = state;
    dd_sweep_pass_end(&search->pass, budget);
    dd_order_selection_new_round(&search->selection, budget);
}

/* In the units of the certificate. */
static int64_t lp_gap(const dd_task *task) {
    const dd_dual_certificate *certificate = dd_lp_relaxation_certificate(task->component->lp);
    int64_t lower_bound =
        dd_min(dd_incumbent_lower_bound(task->incumbent), dd_dual_certificate_bound(certificate));
    return certificate->total - (lower_bound << certificate->shift);
}

/* An amount in the units of the certificate, in vertices of mean weight. */
static double in_vertices(const dd_task *task, int64_t amount) {
    int32_t shift = dd_lp_relaxation_certificate(task->component->lp)->shift;
    return (double)amount / (double)(1LL << shift) / dd_task_mean_weight(task);
}

static bool lp_has_stalled(const sweep_search *search, const dd_task *task) {
    return search->lp_gain < lp_gap(task) / STALL_DIVISOR &&
           in_vertices(task, search->lp_gain) * STALL_WEIGHT_DIVISOR < 1;
}

/* While a proof is remote and others find the solutions, the bound is all that is left to gain, and
 * it comes from the LP. */
static int64_t lp_percent(const sweep_search *search, const dd_task *task) {
    const dd_parameters *parameters = dd_parameters_of(task->budget);
    int64_t gap = lp_gap(task);
    bool remote = in_vertices(task, gap) >= REMOTE_GAP;
    if (remote && !search->improved && search->lp_gain >= gap / REMOTE_STALL_DIVISOR) {
        return parameters->sweep_remote_lp_percent;
    }
    return lp_has_stalled(search, task) ? parameters->sweep_stalled_lp_percent
                                        : parameters->sweep_lp_percent;
}

/* Trials get as much work as the last sweep took. */
static int64_t order_effort(const sweep_search *search, const dd_budget *budget) {
    bool trials = dd_order_selection_has_trials(search->width, budget);
    return search->sweep_work / 100 *
           (trials ? 100 : dd_parameters_of(budget)->sweep_order_percent);
}

static bool ordering_is_done(const sweep_search *search, const dd_task *task) {
    const dd_order_selection *selection = &search->selection;
    return task->component->order.order &&
           (dd_component_order_is_named(task) ||
            (!selection->trial_count && search->stage_work >= order_effort(search, task->budget)));
}

static void next_stage(sweep_search *search, dd_budget *budget) {
    dd_order_selection_new_round(&search->selection, budget);
    search->past_work[search->stage] += search->stage_work;
    search->stage = search->stage == SWEEPING ? SOLVING_LP : search->stage + 1;
    search->stage_work = search->lp_rounds = 0;
}

static void log_pass(const sweep_search *search, const dd_task *task) {
    const int64_t *past = search->past_work;
    double total =
        (double)(1 + past[SOLVING_LP] + past[ORDERING] + past[SWEEPING] + search->stage_work);
    DD_TASK_LOG(task,
                "sweep: no proof at width %lld, frontier %d; LP bound %.1f mean weights away; "
                "work so far %.0f%% LP, %.0f%% order",
                (long long)search->width, task->component->order.frontier,
                (double)(dd_lp_relaxation_bound(task->component->lp) -
                         dd_incumbent_lower_bound(task->incumbent)) /
                    dd_task_mean_weight(task),
                100 * (double)past[SOLVING_LP] / total, 100 * (double)past[ORDERING] / total);
}

static void move_on_if_done(sweep_search *search, const dd_task *task) {
    if (search->stage == SWEEPING && search->pass.sweep && dd_sweep_ended(search->pass.sweep)) {
        log_pass(search, task);
        search->improved = search->pass.improved;
        dd_sweep_pass_end(&search->pass, task->budget);
        /* A sweep that was held to a lesser width counts as if it had grown. */
        search->sweep_work = dd_max(search->stage_work, 2 * search->sweep_work);
        next_stage(search, task->budget);
        search->width *= search->width < dd_parameters_of(task->budget)->sweep_large_width
                             ? FAST_GROWTH
                             : SLOW_GROWTH;
    }
    const dd_dual_certificate *certificate = dd_lp_relaxation_certificate(task->component->lp);
    if (search->stage == SOLVING_LP && certificate &&
        (!search->sweep_work || search->lp_rounds >= MIN_LP_ROUNDS) &&
        search->stage_work >= search->sweep_work / 100 * lp_percent(search, task)) {
        assert(certificate->total <= search->old_total);
        search->lp_gain = search->old_total - certificate->total;
        search->old_total = certificate->total;
        /* While the LP narrows the gap, its stage is repeated. */
        bool repeats = search->sweep_work > 0 && !lp_has_stalled(search, task) &&
                       search->lp_repeats < dd_parameters_of(task->budget)->sweep_lp_repeats;
        next_stage(search, task->budget);
        search->stage = repeats ? SOLVING_LP : search->stage;
        search->lp_repeats = repeats ? search->lp_repeats + 1 : 0;
    }
    if (search->stage == ORDERING && ordering_is_done(search, task)) {
        next_stage(search, task->budget);
    }
}

static dd_status work_on_stage(sweep_search *search, const dd_task *task,
                               dd_thread_pool *thread_pool) {
    if (search->stage == SOLVING_LP) {
        DD_TRY(dd_lp_relaxation_improve(task->component->lp, thread_pool, task->budget));
        search->lp_rounds++;
        return dd_offer_rounded_lp(task);
    }
    const dd_dual_certificate *certificate = dd_lp_relaxation_certificate(task->component->lp);
    dd_order_selection *selection = &search->selection;
    if (search->stage == ORDERING) {
        return task->component->order.order
                   ? dd_order_selection_run(selection, task, certificate, search->width,
                                            order_effort(search, task->budget), thread_pool)
                   : dd_component_open_order(task);
    }
    if (!search->pass.sweep) {
        DD_TRY(dd_sweep_pass_begin(&search->pass, task, task->component->order.order, certificate,
                                   search->width, -1));
    }
    return dd_sweep_pass_run(&search->pass, task, thread_pool);
}

/* Better duals and orders are optional, so a lack of memory for them only ends their stage. */
static bool stage_is_optional(const sweep_search *search, const dd_component *component) {
    return (search->stage == SOLVING_LP && dd_lp_relaxation_certificate(component->lp)) ||
           (search->stage == ORDERING && component->order.order);
}

/* Returns DD_OK once the incumbent is closed, or once a thread pool is due and there is none. */
static dd_status run_stages(void *context, dd_thread_pool *thread_pool) {
    sweep_search *search = context;
    const dd_task *task = search->task;
    dd_status status = DD_OK;
    for (;;) {
        dd_lp_relaxation_check(task->component->lp, &task->incumbent->known);
        dd_incumbent_tighten(task->incumbent, dd_lp_relaxation_bound(task->component->lp), "LP");
        if (dd_incumbent_closed(task->incumbent)) {
            return DD_OK;
        }
        DD_TRY(status);
        if (!thread_pool && dd_threads_for(task->budget, task->threads, search->work) > 1) {
            return DD_OK;
        }
        move_on_if_done(search, task);
        int64_t before = dd_budget_work(task->budget);
        status = work_on_stage(search, task, thread_pool);
        search->work += dd_budget_work(task->budget) - before;
        search->stage_work += dd_budget_work(task->budget) - before;
        if (status == DD_MEMORY_LIMIT && stage_is_optional(search, task->component)) {
            next_stage(search, task->budget);
            status = DD_OK;
        }
        status = status == DD_OK && dd_task_checkpoint_is_due(task) ? DD_EFFORT_LIMIT : status;
    }
}

static dd_status run(void *state, const dd_task *task) {
    ((sweep_search *)state)->task = task;
    DD_TRY(run_stages(state, NULL));
    return dd_incumbent_closed(task->incumbent)
               ? DD_OK
               : dd_thread_pool_run(task->budget, task->threads, run_stages, state);
}

/* The width of a proof grows exponentially with the gap, up to what the frontier allows. Which
 * width will do cannot be foretold, but it shows when none will. */
static double work_left(void *state, const dd_task *task, const dd_subproblem *within) {
    const sweep_search *search = state;
    const dd_dual_certificate *certificate = dd_lp_relaxation_certificate(task->component->lp);
    int64_t gap = dd_incumbent_bound(task->incumbent) - dd_incumbent_lower_bound(task->incumbent);
    bool hopeless = certificate && !within && search->width >= HOPELESS_WIDTH &&
                    task->component->order.frontier >= HOPELESS_FRONTIER &&
                    (double)gap >= HOPELESS_GAP * dd_task_mean_weight(task) &&
                    search->lp_gain >> certificate->shift < gap / STALL_DIVISOR;
    return hopeless ? HOPELESS_WORK : -1;
}

/* A layer is a poor list of subproblems: apart, its nodes would no longer merge or dominate each
 * other, and a restricted layer is no cutset at all. So the engine saves its layer, and is divided
 * only once memory holds back the width. The width of a proof falls steeply with each branching. */
static bool stays_whole(const void *state) {
    return !((const sweep_search *)state)->pass.is_held_back;
}

static void save(const void *state, const dd_task *task, dd_encoder *out) {
    const sweep_search *search = state;
    const dd_order_selection *selection = &search->selection;
    const int64_t number[] = {search->stage,          search->width,     search->stage_work,
                              search->sweep_work,     search->work,      search->old_total,
                              search->lp_gain,        selection->trials, selection->trial_work,
                              selection->lower_bound, search->improved};
    dd_encode(out, SAVED_VERSION);
    for (size_t i = 0; i < sizeof number / sizeof *number; i++) {
        dd_encode(out, (uint64_t)number[i]);
    }
    dd_encode_real(out, selection->dropped_excess);
    dd_component_save(task, out);
    dd_sweep_pass_save(&search->pass, out);
}

static dd_status load(void *state, const dd_task *task, dd_decoder *in) {
    sweep_search *search = state;
    dd_order_selection *selection = &search->selection;
    DD_TRY(dd_decode(in) == SAVED_VERSION ? DD_OK : DD_DAMAGED);
    search->stage = (stage)dd_decode_up_to(in, SWEEPING);
    search->width = dd_max(1, dd_decode_up_to(in, DD_MAX_SAVED_WORK));
    search->stage_work = dd_decode_up_to(in, DD_MAX_SAVED_WORK);
    search->sweep_work = dd_decode_up_to(in, DD_MAX_SAVED_WORK);
    search->work = dd_decode_up_to(in, DD_MAX_SAVED_WORK);
    search->old_total = dd_decode_up_to(in, INT64_MAX);
    search->lp_gain = dd_decode_up_to(in, INT64_MAX);
    selection->trials = dd_decode_up_to(in, DD_MAX_SAVED_WORK);
    selection->trial_work = dd_decode_up_to(in, DD_MAX_SAVED_WORK);
    selection->lower_bound = dd_decode_up_to(in, dd_incumbent_lower_bound(task->incumbent));
    search->improved = dd_decode_up_to(in, 1);
    selection->dropped_excess = dd_decode_real(in);
    DD_TRY(dd_component_load(task, in));
    const dd_dual_certificate *certificate = dd_lp_relaxation_certificate(task->component->lp);
    if (!certificate || certificate->total > search->old_total ||
        (search->stage == SWEEPING && !task->component->order.order)) {
        return DD_DAMAGED;
    }
    return dd_sweep_pass_load(&search->pass, task, in);
}

const dd_engine dd_sweep_engine = {
    .id = DD_ENGINE_sweep,
    .proves = true,
    .needs_conflict_graph = true,
    .uses_lp = true,
    .state_size = sizeof(sweep_search),
    .create = create,
    .run = run,
    .save = save,
    .load = load,
    .stays_whole = stays_whole,
    .work_left = work_left,
    .destroy = destroy,
};
