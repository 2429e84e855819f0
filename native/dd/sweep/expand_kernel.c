/* Makes the children of a chunk of parents, and prunes them by their bounds. */
#include "core/numbers.h"
#include "dd/sweep/expander.h"
#include "dd/sweep/paths.h"

#ifdef __BMI2__
#include <immintrin.h>
#endif

#define SPECIALISED static inline __attribute__((always_inline))

enum { CHILD_WORK = 10, WORD_WORK = 3, CUT_MISS_WORK = 50 };

static const uint64_t HASH_FACTOR = 0x9e3779b97f4a7c15ULL;

/* Packs the bits of `word` that lie under `mask`. */
static inline dd_word extract(dd_word word, dd_word mask) {
#ifdef __BMI2__
    return _pext_u64(word, mask);
#else
    dd_word packed = 0;
    for (int32_t i = 0; mask; mask &= mask - 1, i++) {
        packed |= (dd_word)((word & mask & -mask) != 0) << i;
    }
    return packed;
#endif
}

/* The same over a whole state, for a mask of at most 64 bits. */
SPECIALISED dd_word extract_all(const dd_word *state, const dd_word *mask, int32_t words) {
    dd_word packed = extract(state[words - 1], mask[words - 1]);
    for (int32_t i = words - 2; i >= 0; i--) {
        packed = packed << (__builtin_popcountll(mask[i]) & 63) | extract(state[i], mask[i]);
    }
    return packed;
}

/* One cut sees even fewer patterns than all rows together, so each has its costs cached. */
SPECIALISED void add_cut_costs(const dd_transition *transition, const dd_word *state, int32_t words,
                               dd_arc_costs *costs, dd_sweep_worker *worker) {
    for (size_t c = 0; c < transition->cut_count; c++) {
        const dd_cut_view *cut = &transition->cut[c];
        dd_word key = extract_all(state, transition->cut_slots + c * (size_t)words, words);
        dd_cached_costs *cache =
            &worker->cut_cache[((key * HASH_FACTOR >> 48) + c * 37) & worker->cache_mask];
        if (cache->key != key || cache->serial != cut->serial) {
            worker->memo.misses = 0;
            *cache = (dd_cached_costs){
                key, cut->serial, dd_transition_cut_costs(transition, cut, state, &worker->memo)};
            worker->meter.pending += CUT_MISS_WORK + DD_RANK_MISS_WORK * worker->memo.misses;
        }
        costs->skip += cache->costs.skip;
        costs->take += cache->costs.take;
    }
}

/* What the two arcs cost a state in which the step's vertex is eligible. */
SPECIALISED dd_arc_costs compute_costs(const dd_transition *transition, const dd_word *state,
                                       int32_t words, dd_sweep_worker *worker) {
    dd_arc_costs costs = dd_transition_clique_costs(transition, state, words);
    add_cut_costs(transition, state, words, &costs, worker);
    worker->meter.pending +=
        2 * (int64_t)(transition->clique_count + transition->cut_count) * words;
    assert(costs.skip >= 0 && costs.take >= 0); /* the duals are feasible */
    return costs;
}

/* A wide layer shows few patterns on the watched slots, so their arc costs are cached. */
SPECIALISED dd_arc_costs cached_costs(const dd_transition *transition, const dd_word *state,
                                      int32_t words, dd_sweep_worker *worker) {
    dd_word key = extract_all(state, transition->watched, words);
    dd_cached_costs *cache = &worker->cache[key * HASH_FACTOR >> 48 & worker->cache_mask];
    if (cache->key != key || cache->serial != transition->serial) {
        *cache = (dd_cached_costs){key, transition->serial,
                                   compute_costs(transition, state, words, worker)};
    }
    return cache->costs;
}

SPECIALISED void write_key(const dd_expansion *expansion, size_t at, const dd_sweep_node *child,
                           int32_t words) {
    const dd_word *window = expansion->window->slots;
    uint64_t outside = 0;
    for (int32_t i = 0; i < words; i++) {
        outside = dd_mix(outside ^ (child->state[i] & ~window[i]));
    }
    expansion->key[at] =
        (dd_dominance_key){outside, extract_all(child->state, window, words), child->value};
    expansion->shard[at] = (uint8_t)(1 + ((outside >> 32) * expansion->shards >> 32));
}

/* Writes child `at`. Its state is the parent's, with `blocks` if it is not NULL. */
SPECIALISED void write_child(const dd_expansion *expansion, size_t at, const dd_sweep_node *parent,
                             int64_t bound, const dd_word *blocks, int32_t words) {
    const dd_transition *transition = expansion->transition;
    int32_t own = transition->model->slot[transition->vertex];
    dd_sweep_node *child = dd_sweep_node_at(expansion->children, at);
    child->bound = bound;
    child->value = parent->value + (blocks ? transition->model->weight[transition->vertex] : 0);
    child->history = parent->history | (blocks ? dd_path_store_mark(transition->index) : 0);
    for (int32_t i = 0; i < words; i++) {
        dd_word own_bit = (dd_word)(words == 1 || i == own >> 6) << (own & 63);
        child->state[i] = (parent->state[i] | (blocks ? blocks[i] : 0)) & ~own_bit;
    }
    if (expansion->tested) {
        write_key(expansion, at, child, words);
    }
    expansion->children->alive[at] = true;
}

/* The arc that the known solution takes must keep a bound no lower than what it leads to. */
static inline void check_arc_costs(const dd_transition *transition, const dd_sweep_node *parent,
                                   int64_t skip_bound, int64_t take_bound) {
    const dd_sweep_model *model = transition->model;
    int32_t v = transition->vertex;
    if (dd_known_is_set(model->known)) {
        bool takes = model->known->holds[v] && !dd_bits_has(parent->state, model->slot[v]);
        int64_t value =
            parent->value + dd_sweep_known_gain(model, parent->state, transition->index);
        dd_known_check((takes ? take_bound : skip_bound) >> model->certificate.shift >= value,
                       "sweep arc costs");
    }
}

SPECIALISED dd_status expand(const dd_expansion *shared, size_t begin, size_t end, size_t first,
                             dd_sweep_worker *worker, int32_t words) {
    /* Local copies, which the stores to the children cannot alias. */
    const dd_sweep_layer parents = *shared->parents;
    dd_sweep_layer children = *shared->children;
    dd_expansion expansion = *shared;
    expansion.children = &children;
    const dd_transition *transition = expansion.transition;
    int32_t own = transition->model->slot[transition->vertex];
    bool cacheable = dd_bits_count(transition->watched, words) <= 64;
    size_t at = first;
    int64_t best = worker->best_bound;
    for (size_t i = begin; i < end; i++) {
        if (!parents.alive[i]) {
            continue;
        }
        const dd_sweep_node *parent = dd_sweep_node_at(&parents, i);
        int64_t skip_bound = parent->bound;
        int64_t take_bound = -1;
        if (!dd_bits_has(parent->state, own)) {
            dd_arc_costs costs = cacheable
                                     ? cached_costs(transition, parent->state, words, worker)
                                     : compute_costs(transition, parent->state, words, worker);
            take_bound = parent->bound - costs.take;
            skip_bound -= costs.skip;
        }
        check_arc_costs(transition, parent, skip_bound, take_bound);
        if (take_bound >= expansion.min_bound) {
            write_child(&expansion, at++, parent, take_bound, transition->blocks, words);
        }
        if (skip_bound >= expansion.min_bound) {
            write_child(&expansion, at++, parent, skip_bound, NULL, words);
        }
        best = dd_max(best, dd_max(skip_bound, take_bound));
        DD_TRY(dd_meter_tick(&worker->meter, CHILD_WORK + WORD_WORK * words));
    }
    worker->best_bound = best;
    worker->made += at - first;
    return DD_OK;
}

dd_status DD_KERNEL_NAME(dd_sweep_expand)(const dd_expansion *expansion, size_t begin, size_t end,
                                          size_t first, dd_sweep_worker *worker) {
    int32_t words = expansion->transition->model->words;
    switch (words) {
    case 1:
        return expand(expansion, begin, end, first, worker, 1);
    case 2:
        return expand(expansion, begin, end, first, worker, 2);
    case 3:
        return expand(expansion, begin, end, first, worker, 3);
    default:
        return expand(expansion, begin, end, first, worker, words);
    }
}
