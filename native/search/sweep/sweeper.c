/* Sweeps of growing width, with better prices and orders in between.
 *
 * A restricted sweep finds solutions, and proves the bound of the best node that it dropped. The
 * first that drops none is the proof. Prices and orders each change the width of that one by orders
 * of magnitude, so each gets a fixed share of the work that the sweeps have taken. */
#include "search/sweep/sweeper.h"

#include "dd/sweep/diagram.h"
#include "dd/sweep/route.h"

enum { FIRST_WIDTH = 8, GROWTH = 4 };

struct dd_sweeper {
    dd_prices *prices;
    dd_route route;
    dd_plan plan;
    dd_sweep *sweep; /* the one under way */
    int64_t width;   /* of the next one */
    int64_t bound;   /* the best that has been proved, given the floor */
    int64_t price_work;
    int64_t route_work;
    int64_t sweep_work;
};

dd_status dd_sweeper_new(dd_sweeper **sweeper, const dd_task *task) {
    dd_sweeper *made = dd_alloc(task->budget, 1, sizeof *made);
    *sweeper = NULL;
    if (!made) {
        return DD_MEMORY_LIMIT;
    }
    made->width = FIRST_WIDTH;
    made->bound = INT64_MAX;
    dd_route_init(&made->route, task->graph, &task->diagram, task->seed);
    dd_status status =
        dd_prices_new(&made->prices, task->graph, task->weight, task->seed, task->budget);
    if (status != DD_OK) {
        dd_sweeper_free(made, task->budget);
        return status;
    }
    *sweeper = made;
    return DD_OK;
}

static void end_sweep(dd_sweeper *sweeper, dd_budget *budget) {
    dd_sweep_free(sweeper->sweep, budget);
    dd_plan_release(&sweeper->plan);
    sweeper->sweep = NULL;
}

void dd_sweeper_free(dd_sweeper *sweeper, dd_budget *budget) {
    if (sweeper) {
        end_sweep(sweeper, budget);
        dd_route_release(&sweeper->route, budget);
        dd_prices_free(sweeper->prices, budget);
        dd_free(budget, sweeper);
    }
}

dd_prices *dd_sweeper_prices(dd_sweeper *sweeper) {
    return sweeper->prices;
}

static void report_bound(dd_sweeper *sweeper, const dd_task *task, int64_t bound) {
    sweeper->bound = dd_min(sweeper->bound, bound);
    if (sweeper->bound < dd_incumbent_bound(task->incumbent)) {
        dd_incumbent_tighten(task->incumbent, sweeper->bound);
    }
}

static dd_status improve_prices(dd_sweeper *sweeper, const dd_task *task) {
    dd_status status = dd_prices_improve(sweeper->prices, task->budget);
    report_bound(sweeper, task, dd_prices_bound(sweeper->prices));
    return status;
}

static dd_status improve_route(dd_sweeper *sweeper, const dd_task *task) {
    return dd_route_improve(
        &sweeper->route, (int64_t)(sweeper->sweep_work * 0.5) - sweeper->route_work, task->budget);
}

static dd_status begin_sweep(dd_sweeper *sweeper, const dd_task *task) {
    DD_TRY(dd_plan_build(&sweeper->plan, task->graph, task->weight, sweeper->route.order,
                         dd_prices_tariff(sweeper->prices), task->budget));
    int64_t widest = dd_sweep_widest(&sweeper->plan, task->budget);
    if (task->diagram.width > 0) {
        widest = dd_min(widest, task->diagram.width);
    }
    dd_sweep_shape shape = {
        .width = dd_min(sweeper->width, widest),
        .complete = sweeper->width / GROWTH >= widest || sweeper->width > INT32_MAX,
        .threads = task->threads,
    };
    return dd_sweep_new(&sweeper->sweep, &sweeper->plan, shape, task->budget);
}

static dd_status continue_sweep(dd_sweeper *sweeper, const dd_task *task) {
    if (!sweeper->sweep) {
        dd_status status = begin_sweep(sweeper, task);
        if (status != DD_OK) {
            end_sweep(sweeper, task->budget);
            return status;
        }
    }
    dd_meter meter = {task->budget, 0};
    dd_task_note(task, DD_USED_SWEEP);
    while (!dd_sweep_ended(sweeper->sweep) && !dd_incumbent_closed(task->incumbent)) {
        dd_sweep_result found;
        DD_TRY(
            dd_sweep_advance(sweeper->sweep, dd_incumbent_floor(task->incumbent), &found, &meter));
        if (found.value) {
            dd_incumbent_offer(task->incumbent, found.vertex, found.count, found.value);
        }
        report_bound(sweeper, task, dd_sweep_bound(sweeper->sweep));
    }
    end_sweep(sweeper, task->budget);
    sweeper->width *= GROWTH;
    return dd_meter_flush(&meter);
}

static dd_status run_stage(dd_status (*stage)(dd_sweeper *, const dd_task *), dd_sweeper *sweeper,
                           const dd_task *task, int64_t *account) {
    int64_t before = dd_budget_work(task->budget);
    dd_status status = stage(sweeper, task);
    *account += dd_budget_work(task->budget) - before;
    return status;
}

static dd_status take_turn(dd_sweeper *sweeper, const dd_task *task) {
    if (!sweeper->sweep) {
        if (!dd_prices_tariff(sweeper->prices) ||
            sweeper->price_work < sweeper->sweep_work * 1 * (sweeper->price_work > 1e9 ? 0.2 : 1)) {
            return run_stage(improve_prices, sweeper, task, &sweeper->price_work);
        }
        if (!sweeper->route.order || (!dd_route_is_final(&sweeper->route) &&
                                      sweeper->route_work < sweeper->sweep_work * 0.5 / 2)) {
            return run_stage(improve_route, sweeper, task, &sweeper->route_work);
        }
    }
    return run_stage(continue_sweep, sweeper, task, &sweeper->sweep_work);
}

dd_status dd_sweeper_run(dd_sweeper *sweeper, const dd_task *task) {
    report_bound(sweeper, task, dd_prices_bound(sweeper->prices));
    dd_status status = DD_OK;
    while (status == DD_OK && !dd_incumbent_closed(task->incumbent)) {
        status = take_turn(sweeper, task);
    }
    return dd_incumbent_closed(task->incumbent) ? DD_OK : status;
}

dd_status dd_sweeper_frontier(dd_sweeper *sweeper, const dd_task *task, int32_t *frontier) {
    if (!sweeper->route.order) {
        DD_TRY(run_stage(improve_route, sweeper, task, &sweeper->route_work));
    }
    *frontier = sweeper->route.frontier;
    return DD_OK;
}
