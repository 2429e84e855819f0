/* Makes each layer from the one before, on as many threads as its width is worth: first the
 * children of chunks of parents, then the dominance test of shards of children. The parents never
 * change, so a stopped step can be taken again. The result never depends on the number of threads.
 */
#ifndef DD_DD_SWEEP_EXPANDER_H
#define DD_DD_SWEEP_EXPANDER_H

#include "core/kernel.h"
#include "core/thread_pool.h"
#include "dd/sweep/dominance_window.h"
#include "dd/sweep/layer.h"
#include "dd/sweep/transition.h"

/* What the dominance test reads of a child. */
typedef struct dd_dominance_key {
    uint64_t outside; /* a hash of the state outside the window */
    dd_word inside;   /* the blocked vertices of the window */
    int64_t value;
} dd_dominance_key;

typedef struct dd_cached_costs {
    dd_word key; /* the watched slots of a state */
    int64_t serial;
    dd_arc_costs costs;
} dd_cached_costs;

/* Two children, of which the first dominates the second. */
typedef struct dd_dominance {
    uint32_t better;
    uint32_t worse;
} dd_dominance;

/* One thread's scratch memory and counters. */
typedef struct dd_sweep_worker {
    _Alignas(64) dd_meter meter;
    dd_rank_memo memo;
    dd_cached_costs *cache;     /* of all rows together */
    dd_cached_costs *cut_cache; /* of single cuts */
    size_t cache_mask;
    struct dd_group_member *member;
    uint32_t *group;
    size_t member_capacity;
    size_t group_capacity;
    dd_dominance *pair;
    size_t pair_count;
    size_t pair_capacity;
    size_t made;
    int64_t comparisons;
    int64_t best_bound;
} dd_sweep_worker;

/* What the threads of one step share. */
typedef struct dd_expansion {
    const dd_transition *transition;
    const dd_dominance_window *window;
    const dd_sweep_layer *parents;
    dd_sweep_layer *children;
    int64_t min_bound;     /* children below it are pruned */
    bool tested;           /* for dominance; if not, the rest is unset */
    dd_dominance_key *key; /* by child */
    uint8_t *shard;        /* by child: 1 + its shard, which one thread tests; 0 for a hole */
    uint32_t shards;
} dd_expansion;

/* Writes the children of the parents from `begin` to `end` - 1, from child `first` on. */
DD_DECLARE_KERNEL(dd_status, dd_sweep_expand,
                  (const dd_expansion *expansion, size_t begin, size_t end, size_t first,
                   dd_sweep_worker *worker));

/* Adds the dominated children of one shard to the worker's pairs. Threads that dropped them at once
 * would all write to the same cache lines. */
dd_status dd_sweep_list_dominated(const dd_expansion *expansion, uint32_t shard,
                                  dd_sweep_worker *worker);

typedef struct dd_expander {
    dd_transition transition;
    dd_dominance_window window;
    dd_arena arena;
    dd_sweep_worker *worker;
    int32_t threads;
    int32_t ready_count; /* of workers that have their memory */
    int32_t window_size;
    size_t width;
    size_t tested_size;     /* of the last layer that was tested for dominance */
    int32_t untested_steps; /* since then */
    dd_dominance_key *key;
    size_t key_capacity;
    size_t *first_child; /* of each chunk of parents */
    size_t chunk_capacity;
} dd_expander;

/* For layers of about `width` nodes. It needs dd_expander_release, after a failure too. */
dd_status dd_expander_init(dd_expander *expander, const dd_sweep_model *model, size_t width,
                           int32_t threads, dd_budget *budget);
void dd_expander_release(dd_expander *expander);

/* Takes the parents' next step. `children` become those whose bound is `min_bound` or more, and
 * that were not found to be dominated. */
dd_status dd_expander_run(dd_expander *expander, const dd_sweep_layer *parents, int64_t min_bound,
                          dd_sweep_layer *children, dd_thread_pool *thread_pool, dd_meter *meter);

#endif
