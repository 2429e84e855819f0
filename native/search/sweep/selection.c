#include "search/sweep/selection.h"

enum {
    NARROWING = 256,       /* the width of the next sweep over that of a trial */
    NARROWEST_TRIAL = 128, /* that says anything */
    SEARCH_SHARE = 4,      /* the work of a trial over that of finding its order */
    BEAM_SHARE = 4,        /* the work of a heat over that of its beam search */
    LEAST_BEAM_WORK_PER_VERTEX = 10000,
};

void dd_selection_new_heat(dd_selection *selection, dd_budget *budget) {
    dd_attempt_end(&selection->trial, budget);
    dd_route_release(&selection->challenger, budget);
    selection->trials = 0;
}

static bool order_is_named(const dd_task *task) {
    dd_ordering ordering = task->diagram.ordering;
    return ordering != DD_ORDERING_AUTO && ordering <= DD_ORDERING_EXPLICIT;
}

bool dd_selection_is_over(const dd_selection *selection, const dd_task *task) {
    return selection->champion.order && order_is_named(task);
}

bool dd_selection_has_trials(int64_t width) {
    return width / NARROWING >= NARROWEST_TRIAL;
}

dd_status dd_selection_open(dd_selection *selection, const dd_task *task) {
    if (selection->champion.order) {
        return DD_OK;
    }
    if (order_is_named(task)) {
        return dd_route_by_method(&selection->champion, task->graph, &task->diagram, 0,
                                  &selection->random, task->budget);
    }
    return dd_route_across(&selection->champion, task->graph, 0, &selection->random, task->budget);
}

/* Each heat tries one beam search, and then new fronts and variants of the champion in turn. */
static dd_status find_challenger(dd_selection *selection, const dd_task *task,
                                 int64_t heat_effort) {
    dd_route *route = &selection->challenger;
    const dd_graph *graph = task->graph;
    int64_t effort = selection->trial_work / SEARCH_SHARE;
    if (selection->trials == 1 &&
        heat_effort / BEAM_SHARE > (int64_t)LEAST_BEAM_WORK_PER_VERTEX * graph->vertex_count) {
        dd_diagram_options options = dd_diagram_options_default();
        return dd_route_by_method(route, graph, &options, heat_effort / BEAM_SHARE,
                                  &selection->random, task->budget);
    }
    if (selection->trials % 2) {
        return dd_route_like(route, graph, &selection->champion, effort, &selection->random,
                             task->budget);
    }
    return dd_route_across(route, graph, effort, &selection->random, task->budget);
}

static dd_status begin_trial(dd_selection *selection, const dd_task *task, const dd_tariff *tariff,
                             int64_t width, int64_t effort) {
    if (!selection->trials) {
        selection->floor = dd_incumbent_floor(task->incumbent);
    } else if (!selection->challenger.order) {
        DD_TRY(find_challenger(selection, task, effort));
    }
    const dd_route *route = selection->trials ? &selection->challenger : &selection->champion;
    selection->trial_work = 0;
    return dd_attempt_begin(&selection->trial, task, route->order, tariff, width, selection->floor);
}

static void end_trial(dd_selection *selection, dd_budget *budget) {
    double shortfall = dd_sweep_shortfall(selection->trial.sweep);
    if (!selection->trials++) {
        selection->shortfall = shortfall;
    } else if (shortfall < selection->shortfall) {
        dd_route beaten = selection->champion;
        selection->champion = selection->challenger;
        selection->challenger = beaten;
        selection->shortfall = shortfall;
    }
    dd_route_release(&selection->challenger, budget);
    dd_attempt_end(&selection->trial, budget);
}

dd_status dd_selection_run(dd_selection *selection, const dd_task *task, const dd_tariff *tariff,
                           int64_t width, int64_t effort) {
    if (!dd_selection_has_trials(width)) {
        return dd_route_across(&selection->champion, task->graph, 0, &selection->random,
                               task->budget);
    }
    if (!selection->trial.sweep) {
        DD_TRY(begin_trial(selection, task, tariff, width / NARROWING, effort));
    }
    int64_t before = dd_budget_work(task->budget);
    dd_status status = dd_attempt_run(&selection->trial, task);
    selection->trial_work += dd_budget_work(task->budget) - before;
    DD_TRY(status);
    end_trial(selection, task->budget);
    return DD_OK;
}

void dd_selection_release(dd_selection *selection, dd_budget *budget) {
    dd_attempt_end(&selection->trial, budget);
    dd_route_release(&selection->champion, budget);
    dd_route_release(&selection->challenger, budget);
}
