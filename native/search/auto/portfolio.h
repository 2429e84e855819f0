/* The choice of strategy for one connected graph. */
#ifndef DD_SEARCH_AUTO_PORTFOLIO_H
#define DD_SEARCH_AUTO_PORTFOLIO_H

#include "search/task.h"

/* What is kept from turn to turn. A new one is zeroed, but for its depth. */
typedef struct dd_portfolio {
    int32_t depth; /* the times that this graph has been presolved anew */
    int32_t turns;
} dd_portfolio;

/* Searches for a while, longer at each turn, and returns DD_EFFORT_LIMIT if there is more to do.
 * A task that is `alone` keeps nothing waiting, so it may keep its turn to the end. So does one
 * that names its strategy. */
dd_status dd_portfolio_turn(dd_portfolio *portfolio, const dd_task *task, bool alone);

/* Takes turns until the task is closed or stopped. */
dd_status dd_portfolio_search(const dd_task *task);

void dd_portfolio_release(dd_portfolio *portfolio);

#endif
