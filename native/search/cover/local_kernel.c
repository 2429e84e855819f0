/* Walks among independent sets by adding, swapping and dropping one vertex.
 *
 * Two kinds of walk take turns. A long tabu walk makes the best move that is allowed (Wu, Hao and
 * Glover, 2012), and suits most graphs. Short walks break ties against the vertices that earlier
 * walks ended on (Pullan and Hoos, 2006), which finds optima hidden among unpromising vertices. */
#include <string.h>

#include "search/cover/local.h"

enum {
    PHASE_STEPS_PER_VERTEX = 8,
    DROP_TENURE = 7,
    PENALTY_DELAY = 15, /* every so many short walks, all penalties fall by one */
};

typedef struct move {
    int32_t in; /* either may be -1 */
    int32_t out;
    int64_t gain;
    uint64_t rank; /* among equal gains the least wins */
} move;

/* Counts can reach the size of the set, so higher planes are empty. */
static int32_t planes_in_use(const dd_local_search *search) {
    return 32 - __builtin_clz((uint32_t)search->chosen_count | 1);
}

/* Counts v's conflicts up (`borrow` is 0) or down (all ones), for 64 vertices at a time. */
static inline void count_conflicts(dd_local_search *search, int32_t v, dd_word borrow) {
    const dd_word *row = dd_matrix_row(&search->frame->conflicts, v);
    const int32_t words = search->frame->conflicts.words;
    const int32_t planes = planes_in_use(search);
    dd_word *count = search->count;
    for (int32_t word = 0; word < words; word++, count += search->count_bits) {
        dd_word carry = row[word];
        for (int32_t plane = 0; plane < planes; plane++) {
            dd_word before = count[plane];
            count[plane] = before ^ carry;
            carry &= before ^ borrow;
        }
    }
}

static void add_vertex(dd_local_search *search, int32_t v) {
    dd_bits_add(search->chosen, v);
    search->chosen_count++;
    search->value += search->frame->weight[v];
    count_conflicts(search, v, 0);
}

static void drop_vertex(dd_local_search *search, int32_t v) {
    count_conflicts(search, v, ~0ULL);
    dd_bits_remove(search->chosen, v);
    search->chosen_count--;
    search->value -= search->frame->weight[v];
}

static int32_t chosen_conflict(const dd_local_search *search, int32_t v) {
    const dd_word *row = dd_matrix_row(&search->frame->conflicts, v);
    int32_t word = 0;
    while (!(row[word] & search->chosen[word])) {
        word++;
    }
    return word * 64 + __builtin_ctzll(row[word] & search->chosen[word]);
}

static inline void consider(move *best, move other) {
    if (other.gain > best->gain || (other.gain == best->gain && other.rank < best->rank)) {
        *best = other;
    }
}

static inline uint64_t rank_of(const dd_local_search *search, int32_t v, uint64_t salt) {
    uint64_t penalty = search->penalising ? (uint64_t)search->penalty[v] : 0;
    return penalty << 32 | (((uint64_t)v + 1) * salt ^ salt >> 7) * 0x9e3779b97f4a7c15ULL >> 32;
}

/* The best allowed move that brings a vertex in. Adds the count of candidates to `seen`. */
static move best_entry(dd_local_search *search, uint64_t salt, int32_t *seen) {
    const dd_matrix *conflicts = &search->frame->conflicts;
    const int64_t *weight = search->frame->weight;
    const int32_t planes = planes_in_use(search);
    const dd_word *count = search->count;
    move best = {-1, -1, INT64_MIN, 0};
    for (int32_t word = 0; word < conflicts->words; word++, count += search->count_bits) {
        dd_word barred = search->chosen[word];
        for (int32_t plane = 1; plane < planes; plane++) {
            barred |= count[plane];
        }
        for (dd_word bits = ~barred; bits; bits &= bits - 1, ++*seen) {
            int32_t v = word * 64 + __builtin_ctzll(bits);
            if (v >= conflicts->size || search->tabu_until[v] > search->step) {
                continue;
            }
            int64_t gain = weight[v];
            if (search->unit) {
                gain -= dd_bits_has(count, v % 64);
            } else if (dd_bits_has(count, v % 64)) {
                gain -= weight[chosen_conflict(search, v)];
            }
            consider(&best, (move){v, -1, gain, rank_of(search, v, salt)});
        }
    }
    if (best.in >= 0 && best.gain < weight[best.in]) {
        best.out = chosen_conflict(search, best.in);
    }
    return best;
}

static void offer(dd_local_search *search) {
    int32_t count = 0;
    DD_EACH_BIT(v, search->chosen, search->frame->conflicts.words) {
        search->list[count++] = v;
    }
    dd_incumbent_offer(search->incumbent, search->list, count, search->value);
}

static void penalise_chosen(dd_local_search *search) {
    const dd_matrix *conflicts = &search->frame->conflicts;
    DD_EACH_BIT(v, search->chosen, conflicts->words) {
        search->penalty[v]++;
    }
    if (++search->penalised_walks % PENALTY_DELAY == 0) {
        for (int32_t v = 0; v < conflicts->size; v++) {
            search->penalty[v] -= search->penalty[v] > 0;
        }
    }
}

static void start_walk(dd_local_search *search) {
    const dd_matrix *conflicts = &search->frame->conflicts;
    if (search->penalising) {
        penalise_chosen(search);
    }
    if (search->step >= search->phase_end) {
        search->penalising = !search->penalising;
        search->phase_end = search->step + PHASE_STEPS_PER_VERTEX * (int64_t)conflicts->size;
    }
    size_t words = (size_t)conflicts->words;
    memset(search->chosen, 0, words * sizeof(dd_word));
    memset(search->count, 0, words * (size_t)search->count_bits * sizeof(dd_word));
    search->chosen_count = 0;
    search->value = search->walk_best = 0;
    search->walk_end = search->phase_end;
    add_vertex(search, dd_random_below(&search->random, conflicts->size));
}

/* Called where the value stops rising. A short walk then has as many steps left as vertices. */
static void note_peak(dd_local_search *search) {
    if (search->value <= search->walk_best) {
        return;
    }
    search->walk_best = search->value;
    if (search->fills_pool || search->value > dd_incumbent_floor(search->incumbent)) {
        offer(search);
    }
    if (search->penalising) {
        search->walk_end = search->step + search->chosen_count;
    }
}

/* Makes one move, and returns the count of candidates that it weighed. */
static int32_t take_step(dd_local_search *search) {
    uint64_t salt = dd_random_next(&search->random) | 1;
    int32_t seen = 0;
    move best = best_entry(search, salt, &seen);
    if (best.gain <= 0) {
        note_peak(search);
    }
    if (best.gain < 0 && !search->penalising) {
        DD_EACH_BIT(v, search->chosen, search->frame->conflicts.words) {
            consider(&best, (move){-1, v, -search->frame->weight[v], rank_of(search, v, salt)});
        }
        seen += search->chosen_count;
    }
    if (best.gain == INT64_MIN || (best.gain <= 0 && search->step >= search->walk_end)) {
        start_walk(search);
        return seen;
    }
    if (best.out >= 0) {
        drop_vertex(search, best.out);
        search->tabu_until[best.out] =
            search->penalising
                ? dd_min(search->walk_end, search->step + search->chosen_count)
                : search->step + DROP_TENURE + dd_random_below(&search->random, seen / 2 + 1);
    }
    if (best.in >= 0) {
        add_vertex(search, best.in);
    }
    return seen;
}

void DD_KERNEL_NAME(dd_local_search_run)(dd_local_search *search, int64_t work) {
    if (search->step == 0) {
        start_walk(search);
    }
    while (work > 0) {
        search->step++;
        work -= 30 + 10 * search->frame->conflicts.words + 4 * (int64_t)take_step(search);
    }
}
