/* Stands between a search and its caller. It applies the cutoff, target and gap, fills the pool,
 * keeps the latest cutset, and reports progress in the caller's terms. */
#ifndef DD_SEARCH_SOLVE_WATCH_H
#define DD_SEARCH_SOLVE_WATCH_H

#include "search/solve/frame.h"
#include "search/solve/pool.h"

typedef struct dd_watch {
    dd_frame *frame;
    dd_budget *budget;
    dd_incumbent incumbent;
    dd_cutset_sink sink;
    _Atomic int64_t cutoff;  /* the highest score that is of no interest, or -1 */
    int64_t short_of_target; /* the highest score that misses the target */

    pthread_mutex_t lock; /* over this paragraph */
    dd_pool pool;
    dd_cutset open; /* in the caller's terms */
    bool has_open;
    bool open_is_new;
    double next_checkpoint;
    int32_t pieces;

    /* For the calling thread alone. */
    int32_t *buffer;      /* room for the task's vertices */
    dd_vertex_set lifted; /* the caller's form of the best set; room for all its vertices */
    int64_t lifted_score;
} dd_watch;

/* Takes over the run's reports. Close the watch whatever the status. */
dd_status dd_watch_open(dd_watch *watch, dd_frame *frame, dd_budget *budget);
void dd_watch_close(dd_watch *watch);

/* The best set in the caller's terms. It holds until the next call or report. */
const dd_vertex_set *dd_watch_best(dd_watch *watch);

#endif
