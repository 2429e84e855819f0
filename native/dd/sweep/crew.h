/* Threads that stand by to share short batches of jobs.
 *
 * A layer or a pass over the prices takes about as long as starting a thread. So a crew is started
 * once, and its helpers spin for a moment between batches before they sleep. Wherever a crew is
 * asked for, NULL stands for the calling thread alone. */
#ifndef DD_SWEEP_CREW_H
#define DD_SWEEP_CREW_H

#include "core/budget.h"

typedef struct dd_crew dd_crew;

typedef dd_status (*dd_crew_leader)(void *context, dd_crew *crew);

/* No two jobs run at once with the same `hand`. */
typedef dd_status (*dd_crew_job)(void *context, size_t job, int32_t hand);

/* Runs `leader` on this thread, with `threads` - 1 helpers standing by. */
dd_status dd_crew_lead(dd_budget *budget, int32_t threads, dd_crew_leader leader, void *context);

/* The threads of a crew, but at most `most`. */
int32_t dd_crew_hands(const dd_crew *crew, int64_t most);

/* Runs jobs 0 to `count` - 1 with hands below `hands`. A hand takes no more jobs after one that
 * failed, whose status is returned. No job may count on another to run beside it. Only the leader
 * may call this, and not from a job. */
dd_status dd_crew_share(dd_crew *crew, int32_t hands, size_t count, dd_crew_job job, void *context);

#endif
