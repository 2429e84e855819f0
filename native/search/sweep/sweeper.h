/* The sweep strategy as an object, which goes on from where its last run was stopped.
 *
 * Every call must pass a task with the same graph, weights and diagram options, and a floor that
 * has not fallen. Its budget and incumbent may differ, within one run. */
#ifndef DD_SEARCH_SWEEP_SWEEPER_H
#define DD_SEARCH_SWEEP_SWEEPER_H

#include "dd/sweep/prices.h"
#include "search/task.h"

typedef struct dd_sweeper dd_sweeper;

/* Does next to no work. The task's edges must be its conflicts. */
dd_status dd_sweeper_new(dd_sweeper **sweeper, const dd_task *task);
void dd_sweeper_free(dd_sweeper *sweeper, dd_budget *budget);

/* Searches like dd_search_sweep. */
dd_status dd_sweeper_run(dd_sweeper *sweeper, const dd_task *task);

/* Finds a cheap order if there is none yet, and gives its largest frontier. */
dd_status dd_sweeper_frontier(dd_sweeper *sweeper, const dd_task *task, int32_t *frontier);

/* The sweeper's own prices. The caller may improve them between runs. */
dd_prices *dd_sweeper_prices(dd_sweeper *sweeper);

#endif
