/* Combines two solutions into one that is at least as good as either. */
#ifndef DD_SEARCH_SWEEP_CROSSING_H
#define DD_SEARCH_SWEEP_CROSSING_H

#include "search/sweep/local.h"

/* Takes from the independent set `other` every region in which it is no worse than `local`'s own.
 * After a stop the solution is still independent, but may be lighter. */
dd_status dd_local_cross(dd_local *local, const dd_vertex_set *other, dd_budget *budget);

#endif
