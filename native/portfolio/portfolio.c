#include "portfolio/portfolio.h"

#include <math.h>
#include <string.h>

#include "core/parameters.h"

/* Long lists are read in order, and so take less time for each entry. */
static int64_t min_slice(const dd_task *task) {
    enum { SHORT_LIST = 32, LONG_LIST_DIVISOR = 16 };
    const dd_parameters *parameters = dd_parameters_of(task->budget);
    int64_t n = task->graph->vertex_count;
    int64_t arcs = dd_conflict_arcs(task);
    return parameters->min_slice_work +
           parameters->min_slice_work_per_item *
               (n + dd_min(arcs, SHORT_LIST * n + arcs / LONG_LIST_DIVISOR));
}

/* Turns grow by a quarter, and long ones by 1/64. So whatever the end of a slice makes an engine do
 * again is soon negligible, and every step of an engine fits into some slice. */
int64_t dd_portfolio_turn_work(const dd_portfolio *portfolio, const dd_task *task) {
    const dd_parameters *parameters = dd_parameters_of(task->budget);
    return parameters->first_turn_slices * min_slice(task) +
           dd_min(portfolio->work / 4, parameters->long_turn_work + portfolio->work / 64);
}

static int64_t gap_of(const dd_task *task) {
    return dd_incumbent_bound(task->incumbent) - dd_incumbent_lower_bound(task->incumbent);
}

/* Frees the engine's memory for the others, and the LP's if none of them uses it. */
static void retire(dd_portfolio *portfolio, const dd_engine *engine, const dd_task *task) {
    DD_TASK_LOG(task, "%s is out of memory, and is not run again", dd_activity_name(engine->id));
    portfolio->schedule.retired[engine->id] = true;
    dd_engine_destroy(engine, &portfolio->state[engine->id], task->budget);
    bool lp_is_used = false;
    for (dd_activity id = 0; id < DD_ENGINE_COUNT; id++) {
        lp_is_used |= portfolio->state[id] && dd_engines[id]->uses_lp;
    }
    if (engine->uses_lp && !lp_is_used) {
        dd_component_shrink(task->component, task->budget);
    }
}

/* DD_OK unless the task's own budget has stopped. */
static dd_status run_slice(dd_portfolio *portfolio, const dd_engine *engine, const dd_task *task,
                           int64_t work) {
    const dd_parameters *parameters = dd_parameters_of(task->budget);
    int64_t threads = engine->is_serial ? 1 : dd_threads_for(task->budget, task->threads, work);
    int64_t gap = gap_of(task);
    dd_slice slice;
    dd_slice_begin(&slice, task, engine->id, work * threads)->sink = NULL;
    dd_status status = dd_engine_run(engine, &portfolio->state[engine->id], &slice.task);
    portfolio->work += dd_slice_end(&slice) / threads;
    portfolio->schedule.gained[engine->id] =
        gap - gap_of(task) > gap / (engine == portfolio->schedule.lead
                                        ? parameters->closing_divisor
                                        : parameters->gaining_divisor);
    if (status == DD_MEMORY_LIMIT) {
        retire(portfolio, engine, task);
    } else if (status != DD_EFFORT_LIMIT) {
        return status;
    }
    return dd_budget_spend(task->budget, 0);
}

static dd_status share_turn(dd_portfolio *portfolio, const dd_task *task) {
    dd_schedule *schedule = &portfolio->schedule;
    dd_schedule_update(schedule, task);
    if (!schedule->lead) {
        return DD_MEMORY_LIMIT;
    }
    int64_t unit = dd_portfolio_turn_work(portfolio, task) / DD_FULL_SHARE;
    for (dd_activity id = 0; id < DD_ENGINE_COUNT && gap_of(task) > 0; id++) {
        int64_t *credit = &portfolio->credit[id];
        *credit += unit * schedule->share[id];
        if (*credit >= min_slice(task) && schedule->share[id] > 0) {
            DD_TRY(run_slice(portfolio, dd_engines[id], task, *credit));
            *credit = 0;
        }
    }
    return DD_OK;
}

/* The cover engine first gets a little longer if its proof is well under way. */
static dd_status open_packing(dd_portfolio *portfolio, const dd_task *task) {
    enum { LONGER = 3 };
    const dd_parameters *parameters = dd_parameters_of(task->budget);
    if (task->component->cover_progress * (double)parameters->short_proof_factor > 1) {
        DD_TRY(
            run_slice(portfolio, &dd_cover_engine, task, LONGER * parameters->small_opening_work));
    }
    if (gap_of(task) <= 0) {
        return DD_OK;
    }
    DD_TASK_LOG(task, "%s", "simplex goes next: the conflict graph looks like a packing");
    return run_slice(portfolio, &dd_simplex_engine, task, min_slice(task));
}

/* The cover engine closes most dense or small graphs before the others could be set up. After it
 * the policy needs a good solution and a first LP bound, so their engines get a head start. */
static dd_status open_search(dd_portfolio *portfolio, const dd_task *task) {
    const dd_parameters *parameters = dd_parameters_of(task->budget);
    portfolio->credit[DD_ENGINE_primal] = portfolio->credit[DD_ENGINE_sweep] =
        dd_min(2 * min_slice(task), parameters->max_head_start_work);
    bool dense = dd_task_is_dense(task);
    if (!dd_engine_is_on(&dd_cover_engine, task) ||
        (!dense && task->graph->vertex_count > parameters->opening_vertices)) {
        return DD_OK;
    }
    DD_TASK_LOG(task, "cover goes first: the conflict graph is %s", dense ? "dense" : "small");
    portfolio->schedule.lead = &dd_cover_engine;
    DD_TRY(run_slice(portfolio, &dd_cover_engine, task, parameters->small_opening_work));
    if (!dense || gap_of(task) <= 0) {
        return DD_OK;
    }
    if (dd_engine_is_on(&dd_simplex_engine, task) && dd_task_looks_packed(task)) {
        DD_TRY(open_packing(portfolio, task));
        if (gap_of(task) <= 0 || task->component->cover_cliques <= dd_max_packing_cliques(task)) {
            return DD_OK;
        }
    }
    return run_slice(portfolio, &dd_cover_engine, task,
                     parameters->dense_opening_work + dd_portfolio_turn_work(portfolio, task));
}

/* The turn of a named strategy ends as if a checkpoint were due, so that it loses no work. */
typedef struct named_turn {
    dd_slice slice;
    int64_t work;
} named_turn;

static int32_t turn_is_over(void *context, bool stopping) {
    (void)stopping;
    const named_turn *turn = context;
    return dd_budget_work(&turn->slice.budget) >= turn->work;
}

static dd_status run_named_strategy(dd_portfolio *portfolio, const dd_task *task) {
    const dd_engine *engine = dd_engine_of_strategy(task->strategy);
    if (!portfolio->schedule.lead) {
        DD_TASK_LOG(task, "%s runs alone: the options name it", dd_activity_name(engine->id));
    }
    portfolio->schedule.lead = engine;
    named_turn turn = {.work = task->threads * dd_portfolio_turn_work(portfolio, task)};
    dd_cutset_sink pause = {.wanted = turn_is_over, .context = &turn};
    dd_slice_begin(&turn.slice, task, engine->id, INT64_MAX)->sink = &pause;
    dd_status status = dd_engine_run(engine, &portfolio->state[engine->id], &turn.slice.task);
    portfolio->work += dd_slice_end(&turn.slice) / task->threads;
    return status;
}

dd_status dd_portfolio_turn(dd_portfolio *portfolio, const dd_task *task) {
    if (task->strategy != DD_STRATEGY_AUTO) {
        return run_named_strategy(portfolio, task);
    }
    if (!portfolio->schedule.lead && portfolio->work == 0) {
        DD_TRY(open_search(portfolio, task));
        if (portfolio->schedule.lead && dd_task_is_dense(task) && gap_of(task) > 0) {
            return DD_EFFORT_LIMIT; /* that opening is as long as a turn */
        }
    }
    DD_TRY(gap_of(task) > 0 ? share_turn(portfolio, task) : DD_OK);
    return gap_of(task) > 0 ? DD_EFFORT_LIMIT : DD_OK;
}

dd_status dd_portfolio_open_nodes(dd_portfolio *portfolio, const dd_task *task, int32_t pieces,
                                  dd_cutset *cutset) {
    const dd_engine *lead = portfolio->schedule.lead;
    return lead ? dd_engine_open_nodes(lead, portfolio->state[lead->id], task, pieces, cutset)
                : DD_EFFORT_LIMIT;
}

double dd_portfolio_work_left(dd_portfolio *portfolio, const dd_task *task,
                              const dd_subproblem *within) {
    const dd_schedule *schedule = &portfolio->schedule;
    if (!schedule->lead) {
        return -1;
    }
    dd_activity lead = schedule->lead->id;
    double shares = DD_FULL_SHARE - schedule->share[lead];
    for (dd_activity id = 0; id < DD_ENGINE_COUNT; id++) {
        shares += schedule->share[id];
    }
    double least = dd_engine_work_left(schedule->lead, portfolio->state[lead], task, within) *
                   shares / DD_FULL_SHARE;
    for (dd_activity id = 0; id < DD_ENGINE_COUNT && least > 0 && !within; id++) {
        if (id != lead && schedule->share[id] > 0) {
            double own = dd_engine_work_left(dd_engines[id], portfolio->state[id], task, NULL);
            least = own < 0 ? least : fmin(least, own * shares / schedule->share[id]);
        }
    }
    return least;
}

bool dd_portfolio_lists_pieces(const dd_portfolio *portfolio, int32_t pieces) {
    const dd_engine *lead = portfolio->schedule.lead;
    const void *state = lead ? portfolio->state[lead->id] : NULL;
    if (!state || (lead->stays_whole && lead->stays_whole(state))) {
        return false;
    }
    return pieces > 1 || (lead->open_nodes && !lead->save);
}

/* Engines go by their names, as their numbers may differ between releases. */
void dd_portfolio_save(const dd_portfolio *portfolio, const dd_task *task, dd_encoder *out) {
    for (dd_activity id = 0; id < DD_ENGINE_COUNT; id++) {
        if (portfolio->state[id] && dd_engines[id]->save) {
            const char *name = dd_activity_name(id);
            dd_encoder own = {0};
            dd_engine_save(dd_engines[id], portfolio->state[id], task, &own);
            dd_encode_bytes(out, (const uint8_t *)name, strlen(name));
            dd_encode_bytes(out, own.bytes, own.failed ? 0 : own.size);
            dd_free(NULL, own.bytes);
        }
    }
}

void dd_portfolio_load(dd_portfolio *portfolio, const dd_task *task, dd_decoder in) {
    while (in.left > 0 && !in.failed) {
        dd_decoder name = dd_decode_bytes(&in);
        dd_decoder own = dd_decode_bytes(&in);
        for (dd_activity id = 0; id < DD_ENGINE_COUNT; id++) {
            const char *known = dd_activity_name(id);
            if (dd_engines[id]->load && !portfolio->state[id] && name.left == strlen(known) &&
                memcmp(name.next, known, name.left) == 0) {
                dd_engine_load(dd_engines[id], &portfolio->state[id], task, &own);
            }
        }
    }
}

void dd_portfolio_release(dd_portfolio *portfolio, dd_budget *budget) {
    for (dd_activity id = 0; id < DD_ENGINE_COUNT; id++) {
        dd_engine_destroy(dd_engines[id], &portfolio->state[id], budget);
    }
}
