/* One sweep on behalf of a task, which hears of its solutions and bounds. */
#ifndef DD_SEARCH_SWEEP_ATTEMPT_H
#define DD_SEARCH_SWEEP_ATTEMPT_H

#include "dd/sweep/diagram.h"
#include "search/task.h"

/* It starts zeroed, and is under way while it has a sweep. */
typedef struct dd_attempt {
    dd_plan plan;
    dd_sweep *sweep;
    int64_t fixed_floor; /* to prune by, or -1 to follow the incumbent's */
    bool fruitful;       /* it has found a solution above that floor */
} dd_attempt;

/* Begins a restricted sweep of the given width, or as wide as memory and the task's options allow.
 * If that is much less, it begins a complete one. */
dd_status dd_attempt_begin(dd_attempt *attempt, const dd_task *task, const int32_t *order,
                           const dd_tariff *tariff, int64_t width, int64_t fixed_floor);

/* Goes on until the sweep has ended or the incumbent is closed. */
dd_status dd_attempt_run(dd_attempt *attempt, const dd_task *task, dd_crew *crew);

void dd_attempt_end(dd_attempt *attempt, dd_budget *budget);

#endif
