/* After Andrade, Resende and Werneck (2012), with the weighted moves of Nogueira, Pinheiro and
 * Subramanian (2018).
 *
 * A perturbation forces one vertex into the set. Two moves then repair the surroundings: take a
 * vertex that outweighs its chosen neighbours, or swap a chosen vertex for neighbours of
 * tightness 1. If the set ends lighter than before, the perturbation is undone. Equal sets are
 * kept, and it is this drift across plateaus that opens further gains. Annealing
 * decides before it forces a vertex in, and so never has to undo. */
#include "heuristics/ils.h"

#include <assert.h>
#include <math.h>

#include "core/vertex_heap.h"

enum {
    MAX_FLIPS = 1024, /* in one perturbation */
    MAX_SWAPPED = 64, /* neighbours considered in a swap */
    MAX_FORCED = 4,   /* vertices forced in by one perturbation */
};

void dd_ils_init(dd_ils *ils, const dd_graph *graph, const int64_t *weight, uint64_t seed,
                 dd_arena *arena) {
    size_t count = (size_t)graph->vertex_count;
    *ils = (dd_ils){
        .graph = graph,
        .weight = weight,
        .random = {seed},
        .chosen = dd_arena_alloc(arena, count, sizeof(bool)),
        .vertex = dd_arena_alloc(arena, count, sizeof(dd_ils_vertex)),
        .pending = dd_arena_alloc(arena, count, sizeof(int32_t)),
        .is_pending = dd_arena_alloc(arena, count, sizeof(bool)),
        .flipped = dd_arena_alloc(arena, MAX_FLIPS, sizeof(int32_t)),
        .pinned = -1,
    };
    for (size_t v = 0; v < count && !arena->failed; v++) {
        ils->vertex[v].excess = weight[v];
    }
}

void dd_ils_flip(dd_ils *ils, int32_t v) {
    int32_t sign = ils->chosen[v] ? -1 : 1;
    int64_t change = sign * ils->weight[v];
    ils->chosen[v] = sign > 0;
    ils->value += change;
    DD_EACH_NEIGHBOUR(u, ils->graph, v) {
        dd_ils_vertex *near = &ils->vertex[u];
        near->excess -= change;
        near->tightness += sign;
        near->chosen_xor ^= v;
    }
    ils->work += 12 + 2 * dd_graph_degree(ils->graph, v);
}

static dd_status charge_work(dd_ils *ils, dd_meter *meter) {
    int64_t work = ils->work;
    ils->work = 0;
    return dd_meter_tick(meter, work);
}

dd_status dd_ils_take(dd_ils *ils, int32_t v, dd_meter *meter) {
    DD_EACH_NEIGHBOUR(u, ils->graph, v) {
        if (ils->chosen[u]) {
            dd_ils_flip(ils, u);
        }
    }
    if (!ils->chosen[v]) {
        dd_ils_flip(ils, v);
    }
    assert(!ils->vertex[v].tightness);
    ils->work += dd_graph_degree(ils->graph, v);
    return charge_work(ils, meter);
}

static bool is_free(const dd_ils *ils, int32_t v) {
    return !ils->chosen[v] && !ils->vertex[v].tightness;
}

/* The order of doubles that are not negative is that of their bits. */
static int64_t greedy_key(const dd_ils *ils, int32_t v, int64_t free_weight) {
    union {
        double ratio;
        int64_t bits;
    } key = {(double)free_weight / (double)ils->weight[v]};
    return key.bits;
}

typedef struct filling {
    dd_vertex_heap heap;
    int64_t *free_weight; /* the weight of a vertex's free neighbours */
} filling;

/* Tells the free neighbours of `v` that it is no longer free. */
static void mark_not_free(dd_ils *ils, filling *fill, int32_t v) {
    DD_EACH_NEIGHBOUR(u, ils->graph, v) {
        if (is_free(ils, u)) {
            fill->free_weight[u] -= ils->weight[v];
            dd_vertex_heap_put(&fill->heap, u, greedy_key(ils, u, fill->free_weight[u]));
        }
    }
    ils->work += DD_VERTEX_HEAP_WORK * dd_graph_degree(ils->graph, v);
}

static dd_status fill_greedily(dd_ils *ils, filling *fill, dd_meter *meter) {
    for (int32_t v = 0; v < ils->graph->vertex_count; v++) {
        if (is_free(ils, v)) {
            DD_EACH_NEIGHBOUR(u, ils->graph, v) {
                fill->free_weight[v] += is_free(ils, u) ? ils->weight[u] : 0;
            }
            dd_vertex_heap_put(&fill->heap, v, greedy_key(ils, v, fill->free_weight[v]));
            DD_TRY(dd_meter_tick(meter, 30 + 3 * dd_graph_degree(ils->graph, v)));
        }
    }
    while (fill->heap.count) {
        int32_t v = dd_vertex_heap_pop(&fill->heap);
        if (is_free(ils, v)) {
            dd_ils_flip(ils, v);
            DD_EACH_NEIGHBOUR(u, ils->graph, v) {
                if (ils->vertex[u].tightness == 1) {
                    mark_not_free(ils, fill, u);
                }
            }
        }
        ils->work += 4 * DD_VERTEX_HEAP_WORK;
        DD_TRY(charge_work(ils, meter));
    }
    return DD_OK;
}

dd_status dd_ils_fill(dd_ils *ils, dd_budget *budget) {
    dd_arena arena = {.budget = budget};
    dd_meter meter = {budget, 0};
    int32_t count = ils->graph->vertex_count;
    filling fill = {dd_vertex_heap_new(&arena, count),
                    dd_arena_alloc(&arena, (size_t)count, sizeof(int64_t))};
    dd_status status = arena.failed ? DD_MEMORY_LIMIT : fill_greedily(ils, &fill, &meter);
    dd_arena_release(&arena);
    return status;
}

static void make_pending(dd_ils *ils, int32_t v) {
    if (!ils->is_pending[v]) {
        ils->is_pending[v] = true;
        ils->pending[ils->pending_count++] = v;
    }
}

static void flip_and_log(dd_ils *ils, int32_t v) {
    assert(ils->flip_count < MAX_FLIPS);
    ils->flipped[ils->flip_count++] = v;
    dd_ils_flip(ils, v);
}

/* Removes a chosen vertex, and notes the moves that this may open. */
static void evict(dd_ils *ils, int32_t v) {
    assert(ils->chosen[v]);
    flip_and_log(ils, v);
    DD_EACH_NEIGHBOUR(u, ils->graph, v) {
        const dd_ils_vertex *near = &ils->vertex[u];
        if (near->excess > 0) {
            make_pending(ils, u);
        } else if (near->tightness == 1) {
            make_pending(ils, near->chosen_xor);
        }
    }
    ils->work += 4 * dd_graph_degree(ils->graph, v);
}

/* Takes a vertex in place of its chosen neighbours, if the log has room. */
static void force(dd_ils *ils, int32_t v) {
    const dd_ils_vertex *own = &ils->vertex[v];
    if (ils->flip_count + own->tightness >= MAX_FLIPS) {
        return;
    }
    flip_and_log(ils, v);
    for (const int32_t *u = dd_graph_neighbours(ils->graph, v); own->tightness > 1; u++) {
        if (ils->chosen[*u]) {
            evict(ils, *u);
        }
    }
    if (own->tightness) {
        evict(ils, own->chosen_xor);
    }
}

static bool conflicts(const dd_ils *ils, int32_t v, const int32_t *other, int32_t count) {
    for (int32_t i = 0; i < count; i++) {
        if (dd_graph_adjacent(ils->graph, v, other[i])) {
            return true;
        }
    }
    return false;
}

/* Swaps `v` for an independent set of its neighbours of tightness 1, if that is heavier. Each of
 * them in turn starts a greedy set, which finds every swap of one vertex for two. */
static void try_swap(dd_ils *ils, int32_t v) {
    int32_t one_tight[MAX_SWAPPED];
    int32_t count = 0;
    int64_t offered = 0;
    DD_EACH_NEIGHBOUR(u, ils->graph, v) {
        if (ils->vertex[u].tightness == 1 && count < MAX_SWAPPED) {
            one_tight[count++] = u;
            offered += ils->weight[u];
        }
    }
    ils->work += 15 + 3 * dd_graph_degree(ils->graph, v);
    for (int32_t first = 0; first + 1 < count && offered > ils->weight[v]; first++) {
        int32_t taken[MAX_SWAPPED];
        int32_t size = 0;
        int64_t gain = -ils->weight[v];
        for (int32_t i = first; i < count; i++) {
            if (!conflicts(ils, one_tight[i], taken, size)) {
                taken[size++] = one_tight[i];
                gain += ils->weight[one_tight[i]];
            }
            ils->work += 15;
        }
        if (gain > 0) {
            for (int32_t i = 0; i < size; i++) {
                force(ils, taken[i]);
            }
            return;
        }
        offered -= ils->weight[one_tight[first]];
    }
}

static bool would_evict_pinned(const dd_ils *ils, int32_t v) {
    const dd_ils_vertex *own = &ils->vertex[v];
    return own->tightness == 1 ? own->chosen_xor == ils->pinned
                               : own->tightness && dd_graph_adjacent(ils->graph, v, ils->pinned);
}

static void force_and_repair(dd_ils *ils, int32_t pinned) {
    ils->pinned = pinned;
    force(ils, pinned);
    while (ils->pending_count) {
        int32_t at = dd_random_below(&ils->random, ils->pending_count);
        int32_t v = ils->pending[at];
        ils->pending[at] = ils->pending[--ils->pending_count];
        ils->is_pending[v] = false;
        ils->work += 10;
        if (ils->flip_count + MAX_SWAPPED >= MAX_FLIPS || v == ils->pinned) {
            continue;
        }
        if (ils->chosen[v]) {
            try_swap(ils, v);
        } else if (ils->vertex[v].excess > 0 && !would_evict_pinned(ils, v)) {
            force(ils, v);
        }
    }
}

static int32_t random_neighbour(dd_ils *ils, int32_t v) {
    int32_t degree = dd_graph_degree(ils->graph, v);
    return degree ? dd_graph_neighbours(ils->graph, v)[dd_random_below(&ils->random, degree)] : v;
}

/* Forces in `v` and, for as long as the set is lighter for it, vertices close by. */
static void perturb(dd_ils *ils, int32_t v) {
    int64_t before = ils->value;
    ils->flip_count = 0;
    for (int32_t link = 0; link < MAX_FORCED; link++) {
        if (!ils->chosen[v]) {
            force_and_repair(ils, v);
        }
        if (ils->value >= before) {
            return;
        }
        v = ils->flipped[dd_random_below(&ils->random, ils->flip_count)];
        v = random_neighbour(ils, ils->chosen[v] ? random_neighbour(ils, v) : v);
    }
    while (ils->flip_count) {
        dd_ils_flip(ils, ils->flipped[--ils->flip_count]);
    }
    assert(ils->value == before);
}

/* Perturbations wander along edges, which keeps the memory that they touch in the cache. */
static int32_t next_target(dd_ils *ils, int32_t last) {
    bool jump = dd_random_below(&ils->random, 64) == 0;
    int32_t v = jump ? dd_random_below(&ils->random, ils->graph->vertex_count)
                     : random_neighbour(ils, last);
    ils->work += 25;
    return v;
}

dd_status dd_ils_run(dd_ils *ils, int64_t effort, dd_budget *budget) {
    dd_meter meter = {budget, 0};
    int32_t v = dd_random_below(&ils->random, ils->graph->vertex_count);
    while (effort > 0 && ils->graph->vertex_count) {
        v = next_target(ils, v);
        /* At low tightness a perturbation is cheap and likely to last. */
        int32_t tightness = ils->vertex[v].tightness;
        if (tightness < 2 || dd_random_below(&ils->random, 2 * tightness) == 0) {
            perturb(ils, v);
        }
        effort -= ils->work;
        DD_TRY(charge_work(ils, &meter));
    }
    return dd_meter_flush(&meter);
}

/* Vertices are tried in blocks, which share the loss that they accept. Only a random quarter of
 * each is tried, as a fixed order of moves could go round in circles. */
dd_status dd_ils_anneal(dd_ils *ils, dd_annealing annealing, dd_budget *budget) {
    enum { BLOCK = 32 };
    dd_meter meter = {budget, 0};
    int32_t n = ils->graph->vertex_count;
    int32_t first = dd_random_below(&ils->random, n);
    while (annealing.effort > 0 && ils->value <= annealing.target) {
        double loss = -annealing.temperature * log(1 - dd_random_unit(&ils->random));
        int64_t least = -(int64_t)fmin(loss, 0x1p62);
        int32_t count = (int32_t)dd_min(BLOCK, n - first);
        uint64_t coins = dd_random_next(&ils->random);
        uint64_t tried = 0;
        for (int32_t i = 0; i < count; i++) {
            tried |= (uint64_t)((ils->vertex[first + i].excess >= least) & !ils->chosen[first + i])
                     << i;
        }
        tried &= coins & coins >> BLOCK;
        for (; tried && ils->value <= annealing.target; tried &= tried - 1) {
            int32_t v = first + __builtin_ctzll(tried);
            if (!ils->chosen[v] && ils->vertex[v].excess >= least) {
                ils->flip_count = 0;
                force_and_repair(ils, v);
            }
        }
        first = first + count < n ? first + count : 0;
        ils->work += 15 + count;
        annealing.effort -= ils->work;
        DD_TRY(charge_work(ils, &meter));
    }
    return dd_meter_flush(&meter);
}

dd_vertex_set dd_ils_list(const dd_ils *ils, int32_t *vertex) {
    dd_vertex_set set = {vertex, 0, ils->value};
    for (int32_t v = 0; v < ils->graph->vertex_count; v++) {
        if (ils->chosen[v]) {
            vertex[set.count++] = v;
        }
    }
    return set;
}
