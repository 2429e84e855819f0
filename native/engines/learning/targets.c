#include "engines/learning/targets.h"

#include <math.h>

#include "engines/learning/conflicts.h"

/* The search begins after FIRST_STALLS rounds of the LP in a row have stalled. Up to MAX_STALLS the
 * LP then gets 1/LP_DIVISOR of the work, and the search starts over if that lowers its budget to
 * RESTART_BUDGET of what it was. */
enum { FIRST_STALLS = 3, MAX_STALLS = 40, LP_DIVISOR = 4 };
static const double RESTART_BUDGET = 0.7;

/* The first target lies this share of a mean weight below the bound. */
static const double FIRST_DISTANCE = 1.0 / 16;

/* The LP has stalled when a round lowers the budget by less than this share of it, and is good
 * enough when the budget is this share of a mean weight. */
static const double LP_STALL = 0.03;
static const double MIN_BUDGET = 0.05;

static const dd_dual_certificate *certificate_of(const dd_target_search *search) {
    return dd_lp_relaxation_certificate(search->lp);
}

static int64_t next_target(const dd_target_search *search, const dd_task *task) {
    int64_t bound = dd_incumbent_bound(task->incumbent);
    int64_t lowest = dd_min(bound, dd_incumbent_lower_bound(task->incumbent) + 1);
    return search->distance < (double)(bound - lowest) ? bound - (int64_t)search->distance : lowest;
}

/* In mean weights. */
static double budget_for(const dd_target_search *search, const dd_task *task, int64_t target) {
    const dd_dual_certificate *certificate = certificate_of(search);
    double budget =
        ldexp((double)(certificate->total - (target << certificate->shift)), -certificate->shift);
    return fmax(budget / dd_task_mean_weight(task), MIN_BUDGET);
}

static double value_of(const dd_dual_certificate *certificate) {
    return ldexp((double)certificate->total, -certificate->shift);
}

/* The component's duals, if they bound better and have not been tried. They are of use if they have
 * no cuts, as when the simplex method has solved the clique LP exactly. */
static const dd_dual_certificate *new_shared_duals(const dd_target_search *search,
                                                   const dd_task *task) {
    const dd_lp_relaxation *lp = task->component ? task->component->lp : NULL;
    const dd_dual_certificate *shared = lp ? dd_lp_relaxation_certificate(lp) : NULL;
    return shared && certificate_of(search) && shared->total != search->shared_total &&
                   value_of(shared) < value_of(certificate_of(search))
               ? shared
               : NULL;
}

static dd_status improve_lp(dd_target_search *search, const dd_task *task) {
    int64_t target = search->encoding.sat.graph ? search->target : next_target(search, task);
    double before = certificate_of(search) ? budget_for(search, task, target) : INFINITY;
    search->lp_work -= dd_budget_work(task->budget);
    dd_status status = dd_lp_relaxation_improve(search->lp, NULL, task->budget);
    search->lp_work += dd_budget_work(task->budget);
    DD_TRY(status);
    const dd_dual_certificate *shared = new_shared_duals(search, task);
    if (shared) {
        search->shared_total = shared->total;
        dd_lp_relaxation_adopt(search->lp, &shared->rows, NULL, &(dd_meter){task->budget, 0});
    }
    dd_lp_relaxation_check(search->lp, &task->incumbent->known);
    dd_incumbent_tighten(task->incumbent, dd_lp_relaxation_bound(search->lp), "LP");
    double after = budget_for(search, task, target);
    search->stalls = after > (1 - LP_STALL) * before ? search->stalls + 1 : 0;
    if (after <= MIN_BUDGET && target <= dd_incumbent_bound(task->incumbent)) {
        search->stalls = MAX_STALLS;
    }
    if (search->encoding.sat.graph && after < RESTART_BUDGET * search->budget) {
        dd_sat_release(&search->encoding.sat, task->budget);
    }
    return DD_OK;
}

static dd_status begin_target(dd_target_search *search, const dd_task *task) {
    search->target = next_target(search, task);
    search->budget = budget_for(search, task, search->target);
    DD_TASK_LOG(
        task, "learning seeks a set %lld below the bound, with a dual budget of %.3g mean weights",
        (long long)(dd_incumbent_bound(task->incumbent) - search->target), search->budget);
    return dd_encoding_open(&search->encoding, task, certificate_of(search), search->target);
}

static dd_status try_target(dd_target_search *search, const dd_task *task) {
    dd_sat *sat = &search->encoding.sat;
    int64_t wanted = dd_incumbent_lower_bound(task->incumbent) + 1;
    if (search->target < wanted &&
        wanted <=
            dd_incumbent_bound(task->incumbent)) { /* learnt clauses hold for any higher target */
        dd_sat_backtrack(sat, 0);
        sat->cost_left -= (wanted - search->target) << certificate_of(search)->shift;
        search->target = wanted;
    }
    if (search->target <= dd_incumbent_bound(task->incumbent)) {
        bool meets_known = search->encoding.known && task->incumbent->known.value >= search->target;
        DD_TRY(dd_sat_solve(sat, meets_known ? search->encoding.known : NULL, task->budget));
        if (!sat->refuted) {
            return dd_encoding_offer(&search->encoding, task) >= search->target ? DD_OK
                                                                                : DD_INTERNAL_ERROR;
        }
        dd_incumbent_tighten(task->incumbent, search->target - 1, "learning");
        search->distance *= 2;
    }
    dd_sat_release(sat, task->budget);
    return DD_OK;
}

static dd_status open_lp(dd_target_search *search, const dd_task *task) {
    search->distance = FIRST_DISTANCE * dd_task_mean_weight(task);
    DD_TRY(dd_lp_relaxation_new(&search->lp, task->graph, task->weight, task->seed, task->budget));
    dd_lp_relaxation_forbid_cuts(search->lp);
    return DD_OK;
}

dd_status dd_target_search_run(dd_target_search *search, const dd_task *task) {
    dd_status status = search->lp ? DD_OK : open_lp(search, task);
    int64_t start = dd_budget_work(task->budget);
    while (status == DD_OK && !dd_incumbent_closed(task->incumbent)) {
        bool lp_is_due =
            search->encoding.sat.graph
                ? search->stalls < MAX_STALLS && search->lp_work * LP_DIVISOR < search->work
                : search->stalls < FIRST_STALLS;
        status = lp_is_due                    ? improve_lp(search, task)
                 : search->encoding.sat.graph ? try_target(search, task)
                                              : begin_target(search, task);
        status = status == DD_OK ? dd_budget_spend(task->budget, 0) : status;
    }
    search->work += dd_budget_work(task->budget) - start;
    return status;
}

void dd_target_search_release(dd_target_search *search, dd_budget *budget) {
    dd_lp_relaxation_free(search->lp, budget);
    dd_sat_release(&search->encoding.sat, budget);
}
