#include "dd/sweep/crew.h"

#include <math.h>
#include <sched.h>

#include "core/numbers.h"
#include "core/parallel.h"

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
    dd_crew_job job;
    void *context;
    size_t count;
    int32_t hands;
    _Atomic size_t next;
    _Atomic int32_t joined;
    _Atomic dd_status status;
} batch;

struct dd_crew {
    dd_budget *budget;
    int32_t threads;
    dd_crew_leader leader;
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
    _Atomic bool dismissed;
};

static void work_on(batch *jobs, int32_t hand) {
    for (size_t job = jobs->next++; job < jobs->count; job = jobs->next++) {
        dd_status status = jobs->job(jobs->context, job, hand);
        if (status != DD_OK) {
            jobs->status = status;
            return;
        }
    }
}

static void await_news(dd_crew *crew, uint64_t seen, bool eager) {
    for (int32_t looks = 0; eager && looks < LOOKS + YIELDS; looks++) {
        if (crew->serial != seen) {
            return;
        }
        if (looks >= LOOKS) {
            sched_yield();
        }
    }
    pthread_mutex_lock(&crew->lock);
    crew->asleep++;
    while (crew->serial == seen) {
        pthread_cond_wait(&crew->posted, &crew->lock);
    }
    crew->asleep--;
    pthread_mutex_unlock(&crew->lock);
}

/* Returns false if the open batch has all the hands that it wants. */
static bool lend_a_hand(dd_crew *crew) {
    crew->inside++;
    batch *jobs = crew->open;
    int32_t hand = jobs ? ++jobs->joined : 0;
    bool wanted = !jobs || hand < jobs->hands;
    if (jobs && wanted) {
        work_on(jobs, hand);
    }
    if (--crew->inside == 0 && crew->leader_asleep) {
        pthread_mutex_lock(&crew->lock);
        pthread_cond_signal(&crew->vacated);
        pthread_mutex_unlock(&crew->lock);
    }
    return wanted;
}

/* Wakes sleepers until `helpers` are awake. */
static void announce(dd_crew *crew, int32_t helpers) {
    crew->serial++;
    int32_t missing = helpers - (crew->threads - 1 - crew->asleep);
    if (missing > 0) {
        pthread_mutex_lock(&crew->lock);
        for (int32_t i = 0; i < missing; i++) {
            pthread_cond_signal(&crew->posted);
        }
        pthread_mutex_unlock(&crew->lock);
    }
}

static void serve(void *context, int32_t thread) {
    dd_crew *crew = context;
    if (thread == 0) {
        crew->status = crew->leader(crew->context, crew);
        pthread_mutex_lock(&crew->lock);
        crew->dismissed = true;
        crew->serial++;
        pthread_cond_broadcast(&crew->posted);
        pthread_mutex_unlock(&crew->lock);
        return;
    }
    for (uint64_t seen = crew->serial; !crew->dismissed; seen = crew->serial) {
        await_news(crew, seen, lend_a_hand(crew));
    }
}

dd_status dd_crew_lead(dd_budget *budget, int32_t threads, dd_crew_leader leader, void *context) {
    if (threads < 2) {
        return leader(context, NULL);
    }
    dd_crew crew = {
        .budget = budget,
        .threads = threads,
        .leader = leader,
        .context = context,
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .posted = PTHREAD_COND_INITIALIZER,
        .vacated = PTHREAD_COND_INITIALIZER,
    };
    dd_parallel_run(budget, threads, serve, &crew);
    pthread_cond_destroy(&crew.posted);
    pthread_cond_destroy(&crew.vacated);
    pthread_mutex_destroy(&crew.lock);
    return crew.status;
}

int32_t dd_crew_hands(const dd_crew *crew, int64_t most) {
    return (int32_t)dd_max(1, dd_min(crew ? crew->threads : 1, most));
}

/* A stop that the wait learns of reaches the helpers through their budgets. */
static void await_helpers(dd_crew *crew) {
    for (int32_t looks = 0; looks < LEADER_LOOKS; looks++) {
        if (!crew->inside) {
            return;
        }
    }
    pthread_mutex_lock(&crew->lock);
    crew->leader_asleep = true;
    while (crew->inside) {
        dd_parallel_wait(crew->budget, &crew->vacated, &crew->lock);
    }
    crew->leader_asleep = false;
    pthread_mutex_unlock(&crew->lock);
}

dd_status dd_crew_share(dd_crew *crew, int32_t hands, size_t count, dd_crew_job job,
                        void *context) {
    hands = dd_crew_hands(crew, dd_min(hands, (int64_t)count));
    double start = hands > 1 ? dd_budget_seconds(crew->budget) : 0;
    if (hands == 1 || start < crew->alone_until) {
        for (size_t i = 0; i < count; i++) {
            DD_TRY(job(context, i, 0));
        }
        return DD_OK;
    }
    batch jobs = {.job = job, .context = context, .count = count, .hands = hands, .next = 1};
    crew->open = &jobs;
    announce(crew, hands - 1);
    /* The first job is always the leader's, so that its data stay in one cache. */
    dd_status status = job(context, 0, 0);
    if (status == DD_OK) {
        work_on(&jobs, 0);
    }
    crew->open = NULL;
    double done = dd_budget_seconds(crew->budget);
    await_helpers(crew);
    double delay = dd_budget_seconds(crew->budget) - done;
    if (done - start < SHORT_BATCH && delay > LONG_DELAY) {
        crew->alone_until = done + fmin(ALONE_PER_DELAY * delay, LONGEST_ALONE);
    }
    return status != DD_OK ? status : jobs.status;
}
