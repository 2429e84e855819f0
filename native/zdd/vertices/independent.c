/* After Morrison, Sewell and Jacobson, "Characteristics of the Maximal Independent Set ZDD".
 *
 * The state is the set of undominated vertices and a position. Those from the position on are
 * eligible. Those before it were passed over, and each is a demand: a maximal set must still take
 * one of its eligible neighbours, its suppliers.
 *
 * The recursive algorithm follows every state and shares nodes only once they are finished. The
 * merging algorithm shares states. The paper merges two if they agree in their reduced eligibility
 * and totally dominated sets, which it finds by exponential searches. Here a few rules that never
 * change a state's family bring it close to that normal form, and a hash table does the rest. */
#include "zdd/vertices/independent.h"

#include <string.h>

#define INLINE static inline __attribute__((always_inline))

enum { STEP_WORK = 30, WORD_WORK = 10, MERGE_FACTOR = 4, SEVERAL = -2, NONE = -1 };

typedef struct search {
    dd_independent_job job;
    dd_word *eligible;
    dd_word *demands;
    dd_word *suppliers; /* of the demand at hand */
    dd_word *common;
} search;

INLINE const dd_word *row(const search *s, int32_t v, int32_t words) {
    return s->job.matrix->bits + (size_t)v * (size_t)words;
}

/* The only eligible neighbour of `u`, or NONE, or SEVERAL. */
INLINE int32_t only_supplier(const search *s, int32_t u, int32_t words) {
    const dd_word *neighbours = row(s, u, words);
    int32_t only = NONE;
    for (int32_t i = words - 1; i >= 0; i--) {
        dd_word found = neighbours[i] & s->eligible[i];
        if (found) {
            if (only != NONE || found & (found - 1)) {
                return SEVERAL;
            }
            only = i * 64 + __builtin_ctzll(found);
        }
    }
    return only;
}

/* A demand with one supplier forces it, so the supplier's neighbours are as good as dominated.
 * Without them it is isolated, and every maximal set takes it. False if a demand has no supplier.
 */
INLINE bool force_suppliers(search *s, int32_t words) {
    for (bool shrunk = true; shrunk;) {
        shrunk = false;
        DD_EACH_BIT(u, s->demands, words) {
            int32_t only = only_supplier(s, u, words);
            if (only == SEVERAL || !dd_bits_has(s->demands, u)) {
                continue;
            }
            if (only == NONE) {
                return false;
            }
            const dd_word *neighbours = row(s, only, words);
            for (int32_t i = 0; i < words; i++) {
                shrunk |= (s->eligible[i] & neighbours[i]) != 0;
                s->eligible[i] &= ~neighbours[i];
                s->demands[i] &= ~neighbours[i];
            }
        }
    }
    return true;
}

/* Whether every eligible neighbour of `v` is among the suppliers at hand. */
INLINE bool within_suppliers(const search *s, int32_t v, int32_t words) {
    const dd_word *neighbours = row(s, v, words);
    dd_word outside = 0;
    for (int32_t i = 0; i < words; i++) {
        outside |= neighbours[i] & s->eligible[i] & ~s->suppliers[i];
    }
    return !outside;
}

/* A demand is met anyway if its suppliers include all those of another demand, or an eligible
 * vertex with all its eligible neighbours: a maximal set takes one of these. */
INLINE bool is_implied(const search *s, int32_t words) {
    DD_EACH_BIT(other, s->demands, words) {
        if (within_suppliers(s, other, words)) {
            return true;
        }
    }
    DD_EACH_BIT(supplier, s->suppliers, words) {
        if (within_suppliers(s, supplier, words)) {
            return true;
        }
    }
    return false;
}

/* The first vertex whose suppliers are those at hand, which are those of `u`. */
INLINE int32_t first_alike(search *s, int32_t u, int32_t words) {
    memset(s->common, 0xff, (size_t)words * sizeof *s->common);
    DD_EACH_BIT(supplier, s->suppliers, words) {
        const dd_word *neighbours = row(s, supplier, words);
        for (int32_t i = 0; i < words; i++) {
            s->common[i] &= neighbours[i];
        }
    }
    DD_EACH_BIT(other, s->common, words) {
        if (other == u || within_suppliers(s, other, words)) {
            return other;
        }
    }
    return u;
}

/* Drops the implied demands, and gives each of the rest the first name that fits it. */
INLINE void normalise_demands(search *s, int32_t words) {
    DD_EACH_BIT(u, s->demands, words) {
        const dd_word *neighbours = row(s, u, words);
        for (int32_t i = 0; i < words; i++) {
            s->suppliers[i] = neighbours[i] & s->eligible[i];
        }
        dd_bits_remove(s->demands, u);
        if (!is_implied(s, words)) {
            dd_bits_add(s->demands, first_alike(s, u, words));
        }
    }
}

/* Makes a state of the undominated vertices in `state`, of which those from `from` on are eligible.
 * The first word is the level and the position. */
INLINE uint32_t settle(search *s, dd_word *state, int32_t from, int32_t words) {
    dd_word *undominated = state + 1;
    for (int32_t i = 0; i < words; i++) {
        dd_word later = i > from / 64 ? ~0ULL : i == from / 64 ? ~0ULL << from % 64 : 0;
        s->eligible[i] = undominated[i] & later;
        s->demands[i] = s->job.maximal ? undominated[i] & ~later : 0;
    }
    if (!force_suppliers(s, words)) {
        return DD_REJECT;
    }
    int32_t next = dd_bits_next(s->eligible, words, from);
    if (next < 0) {
        return s->job.tail;
    }
    if (s->job.merge) {
        normalise_demands(s, words);
    }
    for (int32_t i = 0; i < words; i++) {
        undominated[i] = s->eligible[i] | s->demands[i];
    }
    int32_t level = s->job.level ? s->job.level[next - s->job.first] : s->job.first_level + next;
    state[0] = dd_pair((uint32_t)level, (uint32_t)next);
    return DD_OPEN;
}

INLINE uint32_t branch(search *s, const dd_word *state, bool take, dd_word *next, int32_t words) {
    int32_t v = (int32_t)(state[0] >> 32);
    const dd_word *neighbours = row(s, v, words);
    for (int32_t i = 0; i < words; i++) {
        next[1 + i] = take ? state[1 + i] & ~neighbours[i] : state[1 + i];
    }
    if (take) {
        dd_bits_remove(next + 1, v);
    }
    return settle(s, next, v + 1, words);
}

/* A constant number of words unrolls every loop above. */
static uint32_t child(void *context, const dd_word *state, bool take, dd_word *next) {
    search *s = context;
    switch (s->job.matrix->words) {
    case 1:
        return branch(s, state, take, next, 1);
    case 2:
        return branch(s, state, take, next, 2);
    case 3:
        return branch(s, state, take, next, 3);
    case 4:
        return branch(s, state, take, next, 4);
    default:
        return branch(s, state, take, next, s->job.matrix->words);
    }
}

dd_status dd_forge_independent_sets(dd_forge *forge, const dd_independent_job *job,
                                    uint32_t *node) {
    int32_t words = job->matrix->words;
    size_t stride = (size_t)words;
    dd_word *memory = dd_alloc(forge->nodes.budget, 5 * stride + 1, sizeof *memory);
    if (!memory) {
        return DD_MEMORY_LIMIT;
    }
    search s = {*job, memory, memory + stride, memory + 2 * stride, memory + 3 * stride};
    dd_word *state = memory + 4 * stride;
    dd_bits_fill(state + 1, job->matrix->size);
    dd_descent descent = {
        .words = words + 1,
        .merge = job->merge,
        .work = (STEP_WORK + WORD_WORK * (int64_t)words) * (job->merge ? MERGE_FACTOR : 1),
        .context = &s,
        .child = child,
    };
    *node = settle(&s, state, job->first, words);
    dd_status status = *node == DD_OPEN ? dd_forge_descend(forge, &descent, state, node) : DD_OK;
    dd_free(forge->nodes.budget, memory);
    return status;
}
