/* The greedy colouring of a few nodes without weights, in lockstep.
 *
 * Choosing a class's next member must wait for the last, and the end of a class is a branch that no
 * processor predicts. So all the nodes take a vertex in one step, without a branch, and their
 * chains overlap. A node keeps a pair of sets: the vertices that can join its class, and behind
 * them the uncovered ones. The first bit of the pair is then the next member of the class or, if
 * there is none, the first of a new class. A node that has no vertex left takes the dummy, which
 * comes after the vertices and is never covered. */
#include <assert.h>

#include "core/numbers.h"
#include "dd/cover/lockstep.h"

enum { NODES = DD_UNIT_LOCKSTEP_NODES, PAIR_VECTORS = 2 * DD_SHORT_VECTORS };

/* A set takes 4 words or 8. */
enum { FEW_WORDS = 4 };

typedef union pair {
    dd_lanes vector[PAIR_VECTORS];
    dd_word word[2 * DD_SHORT_WORDS];
} pair;

struct dd_unit_lockstep {
    dd_class_list list;
    pair sets[NODES];
    /* The bit of the pair that each step took. */
    uint16_t taken[NODES][DD_LOCKSTEP_VERTICES + 1 + 96];
    size_t words;
    int32_t dummy;
    bool propagates;
};

static inline size_t pair_vectors(size_t words) {
    return 2 * words / DD_LANE_WORDS;
}

/* For each vertex, the pair of its conflicts and of all vertices but itself. The dummy stays. */
DD_UNROLLED void fill_rows(size_t words, dd_word *row, const dd_matrix *conflicts) {
    const size_t size = (size_t)conflicts->size;
    for (size_t v = 0; v <= size; v++) {
        memset(row + (2 * v + 1) * words, 0xff, words * sizeof *row);
    }
    for (size_t word = 0, stride = (size_t)conflicts->words; word < stride; word++) {
        for (size_t v = 0; v < size; v++) {
            row[2 * v * words + word] = conflicts->bits[v * stride + word];
        }
    }
    for (size_t v = 0; v < size; v++) {
        row[(2 * v + 1) * words + v / 64] = ~(1ULL << v % 64);
    }
}

dd_unit_lockstep *DD_KERNEL_NAME(dd_unit_lockstep_new)(const dd_matrix *conflicts, bool propagates,
                                                       dd_arena *arena) {
    assert(conflicts->size <= DD_LOCKSTEP_VERTICES);
    const size_t words = conflicts->size < 64 * FEW_WORDS ? FEW_WORDS : DD_SHORT_WORDS;
    dd_unit_lockstep *lockstep = dd_arena_alloc(arena, 1, sizeof *lockstep);
    dd_word *row = dd_arena_alloc(arena, (size_t)conflicts->size + 1, 2 * words * sizeof *row);
    if (arena->failed) {
        return NULL;
    }
    lockstep->list.conflicts = (const dd_lanes *)row;
    lockstep->list.stride = pair_vectors(words);
    lockstep->list.vectors = dd_short_vectors(conflicts->size + 1);
    lockstep->list.beyond = (uint16_t)(64 * words);
    lockstep->list.vertex_bits = (uint16_t)(64 * words - 1);
    lockstep->words = words;
    lockstep->dummy = conflicts->size;
    lockstep->propagates = propagates;
    if (words == FEW_WORDS) {
        fill_rows(FEW_WORDS, row, conflicts);
    } else {
        fill_rows(DD_SHORT_WORDS, row, conflicts);
    }
    return lockstep;
}

#define EACH_VECTOR(i) _Pragma("GCC unroll 8") for (size_t i = 0; i < pair_vectors(words); i++)

/* Vector i of a pair, once the set that holds word `first` has become its first set. */
DD_UNROLLED dd_lanes reopened(const pair *sets, size_t i, size_t first, size_t words) {
#if DD_VECTOR_BITS == 512
    if (words == FEW_WORDS) {
#ifdef __AVX512F__
        return (dd_lanes)_mm512_mask_broadcast_i64x4(
            (__m512i)sets->vector[0], 15, *(const __m256i *)(sets->word + (first & words)));
#else
        dd_lanes both = sets->vector[0];
        memcpy(&both, sets->word + (first & words), words * sizeof(dd_word));
        return both;
#endif
    }
#endif
    return sets->vector[i + (i < pair_vectors(words) / 2 ? (first & words) / DD_LANE_WORDS : 0)];
}

DD_UNROLLED void colour(size_t words, dd_unit_lockstep *lockstep, size_t nodes, size_t steps) {
    const dd_lanes *rows = lockstep->list.conflicts;
    size_t first[NODES]; /* word of each pair that is not empty */
    for (size_t node = 0; node < nodes; node++) {
        first[node] = (size_t)dd_bits_next(lockstep->sets[node].word, 2 * (int32_t)words, 0) / 64;
    }
    for (size_t step = 0; step < steps; step++) {
#pragma GCC unroll 16
        for (size_t node = 0; node < nodes; node++) {
            pair *sets = &lockstep->sets[node];
            const size_t word = first[node];
            const size_t bit = 64 * word + (size_t)__builtin_ctzll(sets->word[word]);
            const dd_lanes *row = rows + bit % (64 * words) * pair_vectors(words);
            lockstep->taken[node][step] = (uint16_t)bit;
            dd_lanes after[PAIR_VECTORS];
            EACH_VECTOR(i) {
                after[i] = reopened(sets, i, word, words) & row[i];
            }
            EACH_VECTOR(i) {
                sets->vector[i] = after[i];
            }
            first[node] = dd_first_word(after, (int)pair_vectors(words));
        }
    }
}

/* The lowest `count` of some bits. */
static inline dd_word lowest_bits(dd_word bits, int64_t count) {
    dd_word rest = bits;
#ifdef __BMI2__
    rest = count < 64 ? _pdep_u64(UINT64_MAX << count, bits) : 0;
#else
    for (; rest && count > 0; count--) {
        rest &= rest - 1;
    }
#endif
    return bits ^ rest;
}

/* Lists the small ones among a node's first `classes`, and returns the step that follows them all.
 */
static size_t list_classes(dd_class_list *list, const uint16_t *taken, size_t steps,
                           int64_t classes) {
    enum { STRIDE = 64 - DD_LISTED_MEMBERS };
    size_t count = 0;
    size_t step = 0;
    for (; step < steps; step += STRIDE) {
        const dd_word opening = dd_places_from(taken + step, list->beyond);
        const dd_word own = opening & ((1ULL << dd_min((int64_t)(steps - step), STRIDE)) - 1);
        const dd_word allowed = lowest_bits(own, classes);
        dd_word small = allowed & (opening >> 1 | opening >> 2 | opening >> 3 | opening >> 4);
        for (; small; small &= small - 1) {
            memcpy(list->member[count++], taken + step + __builtin_ctzll(small),
                   sizeof *list->member);
        }
        count = count < DD_LISTED_CLASSES ? count : DD_LISTED_CLASSES;
        if (allowed != own) {
            step += (size_t)__builtin_ctzll(allowed ^ own);
            break;
        }
        classes -= __builtin_popcountll(own);
    }
    list->count = (int)count;
    return step < steps ? step : steps;
}

int64_t DD_KERNEL_NAME(dd_unit_lockstep_cover)(dd_unit_lockstep *lockstep, dd_short_set *state,
                                               const int64_t *slack, int count) {
    assert(count <= NODES);
    const size_t words = lockstep->words;
    const size_t nodes = count <= NODES / 2 ? NODES / 2 : NODES;
    size_t size[NODES];
    size_t steps = 0;
    for (size_t node = 0; node < nodes; node++) {
        pair *sets = &lockstep->sets[node];
        *sets = (pair){0};
        if (node < (size_t)count) {
            memcpy(sets->word + words, state[node].word, sizeof *state);
            size[node] = (size_t)dd_bits_count(state[node].word, DD_SHORT_WORDS);
            steps = size[node] > steps ? size[node] : steps;
        }
        dd_bits_add(sets->word + words, lockstep->dummy);
    }
    if (words == FEW_WORDS) {
        nodes == NODES ? colour(FEW_WORDS, lockstep, NODES, steps + 1)
                       : colour(FEW_WORDS, lockstep, NODES / 2, steps + 1);
    } else {
        nodes == NODES ? colour(DD_SHORT_WORDS, lockstep, NODES, steps + 1)
                       : colour(DD_SHORT_WORDS, lockstep, NODES / 2, steps + 1);
    }
    int64_t work = (int64_t)(steps * nodes * words / 4);
    for (int node = 0; node < count; node++) {
        dd_class_list *list = &lockstep->list;
        uint16_t *taken = lockstep->taken[node];
        const size_t covered = list_classes(list, taken, size[node], dd_max(slack[node], 0));
        list->arc = taken + covered;
        list->arc_count = size[node] - covered;
        if (lockstep->propagates && list->arc_count > 0 && list->count > 0) {
            work += 30 + DD_KERNEL_NAME(dd_refute)(list);
        }
        dd_class_list_arcs(list, &state[node]);
    }
    return work;
}
