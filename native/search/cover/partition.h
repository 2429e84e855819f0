#ifndef DD_SEARCH_COVER_PARTITION_H
#define DD_SEARCH_COVER_PARTITION_H

#include "dd/cover/frame.h"

typedef struct dd_partition {
    int32_t *order;       /* room for every vertex */
    int64_t most_classes; /* the search gives up once it expects more */
    int64_t classes;      /* in the order; if it exceeds `most_classes`, the order is unfinished */
} dd_partition;

/* Orders the vertices class by class, each class a largest set of mutual conflicts among the
 * vertices left, or the largest that a share of the budget finds (Li, Fang and Xu, 2013).
 *
 * A greedy cover in this order never needs more classes than the order has, in any subproblem. On
 * graphs that are built from a few large classes, as codes and constraint problems are, that beats
 * every order by degrees. */
dd_status dd_partition_find(dd_partition *partition, const dd_frame *frame, dd_budget *budget);

#endif
