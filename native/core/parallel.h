/* Threads that live for one call, so that a process may fork between calls. */
#ifndef DD_CORE_PARALLEL_H
#define DD_CORE_PARALLEL_H

#include "core/budget.h"

typedef void (*dd_thread_body)(void *context, int32_t thread);

/* Runs `body` as thread 0 on this thread and as 1 to threads - 1 on new ones, and waits for all.
 * The system may refuse some of the new ones, so no body may wait for another to start: let them
 * take their work from a shared queue or counter. */
void dd_parallel_run(dd_budget *budget, int32_t threads, dd_thread_body body, void *context);

/* pthread_cond_wait for at most a few milliseconds, which keeps the clock read and the caller
 * polled. Returns DD_OK or the reason to stop, with `lock` held again either way. */
dd_status dd_parallel_wait(dd_budget *budget, pthread_cond_t *condition, pthread_mutex_t *lock);

#endif
