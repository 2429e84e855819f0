#include "heuristics/insertions.h"

#include <math.h>
#include <string.h>

/* Vertices are tried in blocks, which share their random numbers. */
enum { CHOSEN = DD_INSERTION_MAX_DEGREE + 1, BLOCK = 64, WORDS = 16, PER_WORD = BLOCK / WORDS };

static void add(dd_insertion_search *search, int32_t v) {
    uint16_t *tightness = search->tightness;
    tightness[v] += CHOSEN;
    DD_EACH_NEIGHBOUR(u, search->graph, v) {
        tightness[u]++;
    }
    search->value++;
    search->work += 10 + dd_graph_degree(search->graph, v);
}

dd_status dd_insertion_search_open(dd_insertion_search *search, const dd_vertex_set *start,
                                   dd_arena *arena) {
    int32_t n = search->graph->vertex_count;
    search->tightness = dd_arena_alloc(arena, (size_t)n + BLOCK, sizeof(uint16_t));
    DD_TRY(search->tightness ? DD_OK : DD_MEMORY_LIMIT);
    for (int32_t i = 0; i < BLOCK; i++) {
        search->tightness[n + i] = CHOSEN;
    }
    for (int32_t i = 0; i < start->count; i++) {
        add(search, start->vertex[i]);
    }
    return DD_OK;
}

static void evict(dd_insertion_search *search, int32_t v) {
    uint16_t *tightness = search->tightness;
    bool frees = false;
    tightness[v] -= CHOSEN;
    DD_EACH_NEIGHBOUR(u, search->graph, v) {
        frees |= --tightness[u] == 0;
    }
    search->value--;
    search->work += 15 + dd_graph_degree(search->graph, v);
    if (frees) {
        DD_EACH_NEIGHBOUR(u, search->graph, v) {
            if (tightness[u] == 0) {
                add(search, u);
            }
        }
        search->work += dd_graph_degree(search->graph, v);
    }
}

/* Takes a vertex in place of its chosen neighbours, which are at most two. */
static void insert(dd_insertion_search *search, int32_t v) {
    uint16_t *tightness = search->tightness;
    int32_t count = tightness[v];
    int32_t chosen_xor = 0;
    tightness[v] += CHOSEN;
    DD_EACH_NEIGHBOUR(u, search->graph, v) {
        chosen_xor ^= u & -(tightness[u]++ / CHOSEN);
    }
    search->value++;
    search->work += 15 + dd_graph_degree(search->graph, v);
    if (count == 2) {
        const int32_t *u = dd_graph_neighbours(search->graph, v);
        while (tightness[*u] < CHOSEN) {
            u++;
        }
        chosen_xor ^= *u;
        evict(search, *u);
    }
    if (count > 0) {
        evict(search, chosen_xor);
    }
}

/* A bit for each vertex of a block that is not chosen, and has at most one chosen neighbour.
 * Four are compared in one word, so the bits are in the order of `vertex_at`. */
static uint64_t swappable(const uint16_t *block) {
    const uint64_t ones = UINT64_MAX / UINT16_MAX;
    uint64_t bits = 0;
    for (int32_t i = 0; i < WORDS; i++) {
        uint64_t word;
        memcpy(&word, &block[(ptrdiff_t)i * PER_WORD], sizeof word);
        bits = bits >> 1 | ((0x8001 * ones - word) & 0x8000 * ones);
    }
    return bits;
}

static int32_t vertex_at(int32_t bit) {
    return bit % WORDS * PER_WORD + bit / WORDS;
}

/* Only a random quarter of the swaps is made. All of them, in their fixed order, would sweep the
 * gaps of a solution one way or round in circles. */
dd_status dd_insertion_search_run(dd_insertion_search *search, dd_annealing annealing,
                                  dd_budget *budget) {
    dd_meter meter = {budget, 0};
    /* The vertices that may replace two lie at random distances below this: on average
     * 1 in 4 exp(1 / temperature). */
    int32_t spacing = (int32_t)fmin(8 * exp(1 / fmax(annealing.temperature, 0.01)), 1 << 30);
    int32_t next_loss = dd_random_below(&search->random, spacing);
    while (annealing.effort > 0 && search->value <= annealing.target) {
        int32_t first = search->next_block;
        search->next_block = search->graph->vertex_count - first > BLOCK ? first + BLOCK : 0;
        uint64_t may_lose = 0;
        for (; next_loss < BLOCK; next_loss += 1 + dd_random_below(&search->random, spacing)) {
            may_lose |= (uint64_t)1 << next_loss;
        }
        next_loss -= BLOCK;
        uint64_t tried = swappable(&search->tightness[first]) & dd_random_next(&search->random);
        tried = (tried & dd_random_next(&search->random)) | may_lose;
        for (; tried && search->value <= annealing.target; tried &= tried - 1) {
            int32_t bit = __builtin_ctzll(tried);
            int32_t v = first + vertex_at(bit);
            if (search->tightness[v] <= 1 + (may_lose >> bit & 1)) {
                insert(search, v);
            }
        }
        int64_t work = 20 + search->work;
        search->work = 0;
        annealing.effort -= work;
        DD_TRY(dd_meter_tick(&meter, work));
    }
    return dd_meter_flush(&meter);
}

dd_vertex_set dd_insertion_search_list(const dd_insertion_search *search, int32_t *vertex) {
    dd_vertex_set set = {vertex, 0, search->value};
    for (int32_t v = 0; v < search->graph->vertex_count; v++) {
        if (search->tightness[v] >= CHOSEN) {
            vertex[set.count++] = v;
        }
    }
    return set;
}
