#include "dd/sweep/expander.h"

#include <string.h>

#include "core/parameters.h"

enum {
    /* A narrow layer is divided into this many chunks of parents, and as many shards of children.
     */
    FEW_PARTS = 8,
    MIN_PART_SIZE = 128,  /* in parents */
    MAX_PART_SIZE = 1024, /* so that a shard's groups stay in the cache */
    MAX_SHARDS = 128,
    NODES_PER_THREAD = 256, /* fewer would not pay for moving them between caches */
    MAX_CACHE_ENTRIES = 1 << 14,
    STEP_WORK = 300,
    MAX_UNTESTED = 2,    /* steps in a row without a dominance test */
    GROWTH_DIVISOR = 16, /* a layer is tested once it has grown by 1/this */
    FIRST_WINDOW = 16,
    MIN_WINDOW = 2,
    COMPARISONS_PER_NODE = 2, /* the window grows and shrinks to keep to this */
};

dd_status dd_expander_init(dd_expander *expander, const dd_sweep_model *model, size_t width,
                           int32_t threads, dd_budget *budget) {
    *expander = (dd_expander){
        .arena = {.budget = &budget->run->budget},
        .threads = threads,
        .window_size = FIRST_WINDOW,
        .width = width,
    };
    dd_transition_init(&expander->transition, model, &expander->arena);
    dd_dominance_window_init(&expander->window, model, &expander->arena);
    expander->worker = dd_arena_alloc(&expander->arena, (size_t)threads, sizeof(dd_sweep_worker));
    return expander->arena.failed ? DD_MEMORY_LIMIT : DD_OK;
}

void dd_expander_release(dd_expander *expander) {
    dd_budget *budget = expander->arena.budget;
    for (int32_t i = 0; i < expander->ready_count; i++) {
        dd_free(budget, expander->worker[i].member);
        dd_free(budget, expander->worker[i].group);
        dd_free(budget, expander->worker[i].pair);
    }
    dd_free(budget, expander->key);
    dd_free(budget, expander->first_child);
    dd_transition_release(&expander->transition, budget);
    dd_arena_release(&expander->arena);
}

static dd_status ready_workers(dd_expander *expander, int32_t count, dd_budget *budget) {
    for (; expander->ready_count < count; expander->ready_count++) {
        dd_sweep_worker *worker = &expander->worker[expander->ready_count];
        size_t cache = 1;
        while (cache < MAX_CACHE_ENTRIES && cache < 4 * expander->width) {
            cache *= 2;
        }
        worker->cache = dd_arena_alloc(&expander->arena, cache, sizeof *worker->cache);
        worker->cut_cache = dd_arena_alloc(&expander->arena, cache, sizeof *worker->cache);
        worker->cache_mask = cache - 1;
        dd_rank_memo_init(&worker->memo, expander->width, &expander->arena);
        if (expander->arena.failed) {
            return DD_MEMORY_LIMIT;
        }
    }
    for (int32_t i = 0; i < count; i++) {
        dd_sweep_worker *worker = &expander->worker[i];
        worker->meter = (dd_meter){budget, 0};
        worker->made = worker->pair_count = 0;
        worker->comparisons = worker->best_bound = 0;
    }
    return DD_OK;
}

static size_t part_size(size_t count) {
    return (size_t)dd_max(MIN_PART_SIZE, dd_min(1 + (int64_t)count / FEW_PARTS, MAX_PART_SIZE));
}

static size_t parts_of(size_t count) {
    return (count + part_size(count) - 1) / part_size(count);
}

/* Gives each chunk of parents room for two children apiece. */
static dd_status lay_out(dd_expander *expander, dd_expansion *expansion, dd_budget *budget) {
    const dd_sweep_layer *parents = expansion->parents;
    size_t chunks = parts_of(parents->size);
    size_t chunk_size = part_size(parents->size);
    size_t size = 2 * parents->live;
    DD_TRY(dd_reserve(budget, &expander->first_child, &expander->chunk_capacity, chunks + 1,
                      sizeof(size_t)));
    expander->first_child[0] = 0;
    for (size_t chunk = 1; chunk < chunks; chunk++) {
        uint16_t live = 0;
        for (size_t i = 0; i < chunk_size; i++) {
            live += parents->alive[(chunk - 1) * chunk_size + i];
        }
        expander->first_child[chunk] = expander->first_child[chunk - 1] + 2 * (size_t)live;
    }
    DD_TRY(dd_sweep_layer_reset(expansion->children, size, budget));
    expansion->children->step = parents->step + 1;
    if (!expansion->tested) {
        return DD_OK;
    }
    if (size > expander->key_capacity) {
        size_t capacity = expansion->children->capacity;
        dd_free(budget, expander->key);
        expander->key = dd_alloc(budget, capacity, sizeof(dd_dominance_key) + 1);
        expander->key_capacity = expander->key ? capacity : 0;
    }
    if (!expander->key) {
        return DD_MEMORY_LIMIT;
    }
    expansion->key = expander->key;
    expansion->shard = memset(expander->key + expander->key_capacity, 0, size);
    expansion->shards = (uint32_t)dd_min((int64_t)parts_of(parents->live), MAX_SHARDS);
    return DD_OK;
}

typedef struct phase {
    dd_expander *expander;
    const dd_expansion *expansion;
} phase;

static dd_status expand_chunk(void *context, size_t chunk, int32_t thread) {
    const phase *current = context;
    dd_sweep_worker *worker = &current->expander->worker[thread];
    size_t size = current->expansion->parents->size;
    size_t begin = chunk * part_size(size);
    size_t end = (size_t)dd_min((int64_t)(begin + part_size(size)), (int64_t)size);
    return DD_PICK_KERNEL(dd_budget_kernel(worker->meter.budget), dd_sweep_expand)(
        current->expansion, begin, end, current->expander->first_child[chunk], worker);
}

static dd_status test_shard(void *context, size_t shard, int32_t thread) {
    const phase *current = context;
    return dd_sweep_list_dominated(current->expansion, (uint32_t)shard,
                                   &current->expander->worker[thread]);
}

/* A larger window finds more, at a cost that grows with the size of the groups. */
static void resize_window(dd_expander *expander, int64_t comparisons, size_t made) {
    int64_t affordable = (int64_t)(COMPARISONS_PER_NODE * (double)made);
    int32_t change = comparisons > 8 * affordable ? -expander->window_size / 4 - 1
                     : comparisons > affordable   ? -1
                                                  : 1;
    int64_t useful = dd_min(DD_WINDOW_SIZE, FIRST_WINDOW / 2 + (int64_t)made / 4);
    expander->window_size =
        (int32_t)dd_max(MIN_WINDOW, dd_min(expander->window_size + change, useful));
}

/* Drops the children that the workers have listed, and sums up their counters in the layer and the
 * meter. Returns the comparisons made. */
static int64_t collect_counters(dd_expander *expander, int32_t threads, dd_sweep_layer *children,
                                dd_meter *meter) {
    int64_t comparisons = 0;
    children->live = 0;
    children->best_bound = 0;
    for (dd_sweep_worker *worker = expander->worker; worker < expander->worker + threads;
         worker++) {
        uint8_t *alive = children->alive;
        for (size_t i = 0, count = worker->pair_count; i < count; i++) {
            assert(alive[worker->pair[i].worse]);
            alive[worker->pair[i].worse] = false;
        }
        children->live += worker->made - worker->pair_count; /* a term may wrap, the sum does not */
        children->best_bound = dd_max(children->best_bound, worker->best_bound);
        comparisons += worker->comparisons;
        meter->pending += worker->meter.pending;
        worker->meter.pending = 0;
    }
    assert(children->live <= children->size);
    return comparisons;
}

/* The dominance test costs more than the expansion, so a layer that has hardly grown skips it. */
static bool test_is_due(const dd_expander *expander, const dd_sweep_layer *layer) {
    size_t parents = layer->live;
    bool last = layer->step + 1 == expander->transition.model->graph->vertex_count;
    size_t expected = parents + parents / 4;
    return last || expected > expander->width || expander->untested_steps >= MAX_UNTESTED ||
           parents > expander->tested_size + expander->tested_size / GROWTH_DIVISOR;
}

dd_status dd_expander_run(dd_expander *expander, const dd_sweep_layer *parents, int64_t min_bound,
                          dd_sweep_layer *children, dd_thread_pool *thread_pool, dd_meter *meter) {
    dd_budget *budget = meter->budget;
    int32_t threads = dd_thread_pool_size(
        thread_pool, dd_min(expander->threads, (int64_t)parents->live / NODES_PER_THREAD));
    dd_expansion expansion = {.transition = &expander->transition,
                              .window = &expander->window,
                              .parents = parents,
                              .children = children,
                              .min_bound = min_bound};
    DD_TRY(dd_transition_describe(&expander->transition, parents->step, meter));
    expansion.tested = test_is_due(expander, parents);
    if (expansion.tested) {
        /* With an empty window, only equal states merge. */
        int32_t size = dd_parameters_of(budget)->sweep_dominance ? expander->window_size : 0;
        meter->pending += dd_dominance_window_choose(&expander->window, parents->step, size);
    }
    DD_TRY(ready_workers(expander, threads, budget));
    DD_TRY(lay_out(expander, &expansion, budget));

    phase current = {expander, &expansion};
    DD_TRY(dd_parallel_for(thread_pool, threads, parts_of(parents->size), expand_chunk, &current));
    collect_counters(expander, threads, children, meter);
    size_t made = children->live;
    expander->untested_steps++;
    if (expansion.tested) {
        DD_TRY(dd_parallel_for(thread_pool, threads, expansion.shards, test_shard, &current));
        resize_window(expander, collect_counters(expander, threads, children, meter), made);
        expander->tested_size = children->live;
        expander->untested_steps = 0;
    }
    return dd_budget_spend_nodes(budget, (int64_t)made, STEP_WORK);
}
