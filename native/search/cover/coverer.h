/* The cover strategy as an object, which goes on from where its last run was stopped.
 *
 * Every call must pass a task with the same graph and weights, and a floor that has not fallen. Its
 * budget, incumbent, threads and sink may differ, within one run. A stop loses the visits under
 * way, which are some milliseconds of work at most. */
#ifndef DD_SEARCH_COVER_COVERER_H
#define DD_SEARCH_COVER_COVERER_H

#include "search/task.h"

typedef struct dd_coverer dd_coverer;

/* Does next to no work. */
dd_status dd_coverer_new(dd_coverer **coverer, const dd_task *task);
void dd_coverer_free(dd_coverer *coverer, dd_budget *budget);

/* Searches like dd_search_cover. */
dd_status dd_coverer_run(dd_coverer *coverer, const dd_task *task);

#endif
