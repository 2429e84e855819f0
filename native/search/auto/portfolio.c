#include "search/auto/portfolio.h"

dd_status dd_portfolio_turn(dd_portfolio *portfolio, const dd_task *task, bool alone) {
    (void)portfolio;
    (void)alone;
    switch (task->strategy) {
    case DD_STRATEGY_CLASSIC:
        return dd_search_classic(task);
    case DD_STRATEGY_SWEEP:
        return dd_search_sweep(task);
    default:
        return dd_search_cover(task);
    }
}

dd_status dd_portfolio_search(const dd_task *task) {
    dd_portfolio portfolio = {0};
    dd_status status = DD_OK;
    do {
        status = dd_portfolio_turn(&portfolio, task, true);
    } while (status == DD_EFFORT_LIMIT && dd_budget_spend(task->budget, 0) == DD_OK);
    dd_portfolio_release(&portfolio);
    return status;
}

void dd_portfolio_release(dd_portfolio *portfolio) {
    (void)portfolio;
}
