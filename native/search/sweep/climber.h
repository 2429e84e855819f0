/* One thread's search for better solutions. It has a solution of its own, which it improves by
 * local search and by sweeps over windows, and crosses with the incumbent's. */
#ifndef DD_SEARCH_SWEEP_CLIMBER_H
#define DD_SEARCH_SWEEP_CLIMBER_H

#include "search/sweep/windows.h"
#include "search/task.h"

/* What one of the two methods has lately done. */
typedef struct dd_track_record {
    double gain;
    double work;
    int64_t debt; /* its work, weighted by how far it was behind */
} dd_track_record;

typedef struct dd_climber {
    _Alignas(64) dd_arena arena;
    dd_local local;
    dd_windows windows;
    int32_t *listed;
    bool filled;
    int64_t known; /* the value of the last incumbent that it offered or crossed with */
    dd_track_record of_local;
    dd_track_record of_windows;
} dd_climber;

/* After a failure it holds nothing. */
dd_status dd_climber_init(dd_climber *climber, const dd_task *task, uint64_t seed);
void dd_climber_release(dd_climber *climber);

/* As dd_improver_run, on one thread. No other thread may spend from the task's budget. */
dd_status dd_climber_run(dd_climber *climber, const dd_task *task, int64_t effort);

#endif
