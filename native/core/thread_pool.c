#include "core/thread_pool.h"

#include <math.h>
#include <sched.h>
#include <signal.h>
#include <time.h>

#include "core/memory.h"
#include "core/numbers.h"
#include "core/parameters.h"

enum { WAIT_NANOSECONDS = 4000000, SECOND = 1000000000, STACK_BYTES = 4 << 20 };

typedef struct thread_group {
    dd_thread_body body;
    void *context;
    pthread_mutex_t lock;
    pthread_cond_t finished;
    int32_t numbered;
    int32_t done;
} thread_group;

static void *run_member(void *argument) {
    thread_group *group = argument;
    pthread_mutex_lock(&group->lock);
    int32_t thread = ++group->numbered;
    pthread_mutex_unlock(&group->lock);

    group->body(group->context, thread);

    pthread_mutex_lock(&group->lock);
    group->done++;
    pthread_cond_signal(&group->finished);
    pthread_mutex_unlock(&group->lock);
    return NULL;
}

/* The new threads block every signal, which leaves signals to the caller's own threads. */
static int32_t start_members(thread_group *group, pthread_t *member, int32_t count) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0) {
        return 0;
    }
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int32_t started = 0;
    while (started < count &&
           pthread_create(&member[started], &attributes, run_member, group) == 0) {
        started++;
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
    return started;
}

void dd_parallel_run(dd_budget *budget, int32_t threads, dd_thread_body body, void *context) {
    pthread_t *member = threads > 1 ? dd_alloc(budget, (size_t)threads - 1, sizeof *member) : NULL;
    if (!member) {
        body(context, 0);
        return;
    }
    thread_group group = {body, context, PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, 0, 0};
    int32_t started = start_members(&group, member, threads - 1);
    body(context, 0);

    pthread_mutex_lock(&group.lock);
    while (group.done < started) {
        dd_parallel_wait(budget, &group.finished, &group.lock);
    }
    pthread_mutex_unlock(&group.lock);
    for (int32_t i = 0; i < started; i++) {
        pthread_join(member[i], NULL);
    }
    pthread_cond_destroy(&group.finished);
    pthread_mutex_destroy(&group.lock);
    dd_free(budget, member);
}

dd_status dd_parallel_wait(dd_budget *budget, pthread_cond_t *condition, pthread_mutex_t *lock) {
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_nsec += WAIT_NANOSECONDS;
    until.tv_sec += until.tv_nsec / SECOND;
    until.tv_nsec %= SECOND;
    pthread_cond_timedwait(condition, lock, &until);
    pthread_mutex_unlock(lock);
    dd_status status = dd_budget_check(budget);
    pthread_mutex_lock(lock);
    return status;
}

/* ---- The pool ---- */

/* A helper looks for a batch so often, then yields its core so often, and then sleeps. The leader
 * never yields: on a busy machine that would cost it a whole time slice for each batch. */
enum { LOOKS = 4000, YIELDS = 400, LEADER_LOOKS = 300000 };

/* A helper that holds up a short batch for long has lost its core to another process. The leader
 * then works alone for a multiple of the delay, so a busy machine costs little more than one thread
 * would. Times are in seconds. */
static const double SHORT_BATCH = 0.001;
static const double LONG_DELAY = 0.002;
static const double LONGEST_ALONE = 0.2;
enum { ALONE_PER_DELAY = 16 };

typedef struct batch {
    dd_parallel_job job;
    void *context;
    size_t count;
    int32_t threads;
    _Atomic size_t taken;
    _Atomic size_t taken_from[2]; /* the front and the back */
    _Atomic int32_t joined;
    _Atomic dd_status status;
} batch;

struct dd_thread_pool {
    dd_budget *budget;
    int32_t threads;
    dd_thread_pool_body leader;
    void *context;
    dd_status status;
    double alone_until;
    pthread_mutex_t lock;
    pthread_cond_t posted;
    pthread_cond_t vacated;

    _Atomic uint64_t serial; /* rises with each batch, and at the end */
    _Atomic(batch *) open;
    _Atomic int32_t inside; /* helpers that may be reading the open batch */
    _Atomic int32_t asleep;
    _Atomic bool leader_asleep;
    _Atomic bool closing;
};

/* Odd threads take their jobs from the back. So from one batch to the next each of two threads
 * keeps to about the same data, which are then in its cache. */
static void work_on(batch *jobs, int32_t thread) {
    while (jobs->taken++ < jobs->count) {
        size_t job = jobs->taken_from[thread % 2]++;
        job = thread % 2 ? jobs->count - 1 - job : job;
        dd_status status = jobs->job(jobs->context, job, thread);
        if (status != DD_OK) {
            jobs->status = status;
            return;
        }
    }
}

static void await_batch(dd_thread_pool *pool, uint64_t seen, bool eager) {
    for (int32_t looks = 0; eager && looks < LOOKS + YIELDS; looks++) {
        if (pool->serial != seen) {
            return;
        }
        if (looks >= LOOKS) {
            sched_yield();
        }
    }
    pthread_mutex_lock(&pool->lock);
    pool->asleep++;
    while (pool->serial == seen) {
        pthread_cond_wait(&pool->posted, &pool->lock);
    }
    pool->asleep--;
    pthread_mutex_unlock(&pool->lock);
}

/* Returns false if the open batch has all the threads that it wants. */
static bool join_batch(dd_thread_pool *pool) {
    pool->inside++;
    batch *jobs = pool->open;
    int32_t thread = jobs ? ++jobs->joined : 0;
    bool wanted = !jobs || thread < jobs->threads;
    if (jobs && wanted) {
        work_on(jobs, thread);
    }
    if (--pool->inside == 0 && pool->leader_asleep) {
        pthread_mutex_lock(&pool->lock);
        pthread_cond_signal(&pool->vacated);
        pthread_mutex_unlock(&pool->lock);
    }
    return wanted;
}

/* Wakes sleepers until `helpers` are awake. */
static void post_batch(dd_thread_pool *pool, int32_t helpers) {
    pool->serial++;
    int32_t missing = helpers - (pool->threads - 1 - pool->asleep);
    if (missing > 0) {
        pthread_mutex_lock(&pool->lock);
        for (int32_t i = 0; i < missing; i++) {
            pthread_cond_signal(&pool->posted);
        }
        pthread_mutex_unlock(&pool->lock);
    }
}

static void serve(void *context, int32_t thread) {
    dd_thread_pool *pool = context;
    if (thread == 0) {
        pool->status = pool->leader(pool->context, pool);
        pthread_mutex_lock(&pool->lock);
        pool->closing = true;
        pool->serial++;
        pthread_cond_broadcast(&pool->posted);
        pthread_mutex_unlock(&pool->lock);
        return;
    }
    for (uint64_t seen = pool->serial; !pool->closing; seen = pool->serial) {
        await_batch(pool, seen, join_batch(pool));
    }
}

dd_status dd_thread_pool_run(dd_budget *budget, int32_t threads, dd_thread_pool_body leader,
                             void *context) {
    if (threads < 2) {
        return leader(context, NULL);
    }
    dd_thread_pool pool = {
        .budget = budget,
        .threads = threads,
        .leader = leader,
        .context = context,
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .posted = PTHREAD_COND_INITIALIZER,
        .vacated = PTHREAD_COND_INITIALIZER,
    };
    dd_parallel_run(budget, threads, serve, &pool);
    pthread_cond_destroy(&pool.posted);
    pthread_cond_destroy(&pool.vacated);
    pthread_mutex_destroy(&pool.lock);
    return pool.status;
}

int32_t dd_thread_pool_size(const dd_thread_pool *pool, int64_t most) {
    return (int32_t)dd_max(1, dd_min(pool ? pool->threads : 1, most));
}

/* A stop that the wait learns of reaches the helpers through their budgets. */
static void await_helpers(dd_thread_pool *pool) {
    for (int32_t looks = 0; looks < LEADER_LOOKS; looks++) {
        if (!pool->inside) {
            return;
        }
    }
    pthread_mutex_lock(&pool->lock);
    pool->leader_asleep = true;
    while (pool->inside) {
        dd_parallel_wait(pool->budget, &pool->vacated, &pool->lock);
    }
    pool->leader_asleep = false;
    pthread_mutex_unlock(&pool->lock);
}

dd_status dd_parallel_for(dd_thread_pool *pool, int32_t threads, size_t count, dd_parallel_job job,
                          void *context) {
    threads = pool ? dd_budget_threads(pool->budget, threads) : 1;
    threads = dd_thread_pool_size(pool, dd_min(threads, (int64_t)count));
    double start = threads > 1 ? dd_budget_seconds(pool->budget) : 0;
    if (threads == 1 || start < pool->alone_until) {
        for (size_t i = 0; i < count; i++) {
            DD_TRY(job(context, i, 0));
        }
        return DD_OK;
    }
    batch jobs = {.job = job,
                  .context = context,
                  .count = count,
                  .threads = threads,
                  .taken = 1,
                  .taken_from = {1, 0}};
    pool->open = &jobs;
    post_batch(pool, threads - 1);
    /* The first job is always the leader's, so that its data stay in one cache. */
    dd_status status = job(context, 0, 0);
    if (status == DD_OK) {
        work_on(&jobs, 0);
    }
    pool->open = NULL;
    double done = dd_budget_seconds(pool->budget);
    await_helpers(pool);
    double delay = dd_budget_seconds(pool->budget) - done;
    if (done - start < SHORT_BATCH && delay > LONG_DELAY) {
        pool->alone_until = done + fmin(ALONE_PER_DELAY * delay, LONGEST_ALONE);
    }
    return status != DD_OK ? status : jobs.status;
}

static dd_status lead_once(void *context, dd_thread_pool *pool) {
    const batch *jobs = context;
    return dd_parallel_for(pool, jobs->threads, jobs->count, jobs->job, jobs->context);
}

dd_status dd_parallel_for_once(dd_budget *budget, int32_t threads, size_t count,
                               dd_parallel_job job, void *context) {
    threads = dd_budget_threads(budget, threads);
    batch jobs = {.job = job, .context = context, .count = count, .threads = threads};
    return dd_thread_pool_run(budget, (int32_t)dd_min(threads, (int64_t)count), lead_once, &jobs);
}

int32_t dd_threads_for(const dd_budget *budget, int32_t threads, int64_t work) {
    threads = dd_budget_threads(budget, threads);
    return (int32_t)dd_max(1, dd_min(threads, 1 + work / dd_parameters_of(budget)->thread_work));
}
