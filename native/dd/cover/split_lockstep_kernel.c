/* The weighted colouring of a few nodes in lockstep, by weight splitting.
 *
 * Choosing a class's next member must wait for the last, and the end of a class is a branch that no
 * processor predicts. So all the nodes take a member in one step, without a branch: their chains
 * overlap, and they share the one misprediction. A node whose class is complete takes the dummy, a
 * last vertex that conflicts with all, itself too, and is never covered. */
#include <assert.h>

#include "core/numbers.h"
#include "dd/cover/lockstep.h"

enum {
    NODES = DD_WEIGHTED_LOCKSTEP_NODES,
    /* Classes past one of these are not kept for propagation. */
    KEPT_STEPS = 1024,
    KEPT_CLASSES = 256,
    /* A class that costs less than the mean over this is left out: its refutations save little. */
    THIN_DIVISOR = 2,
};

typedef int64_t node_weights __attribute__((vector_size(8 * NODES), may_alias));

struct dd_weighted_lockstep {
    dd_class_list list;
    dd_short_set uncovered[NODES];
    dd_short_set dummy_alone;
    dd_short_set scratch[NODES];
    node_weights slack;
    node_weights cost[KEPT_CLASSES + 1];
    uint16_t member[NODES]
                   [KEPT_STEPS + DD_LOCKSTEP_VERTICES + 1 + DD_LISTED_MEMBERS]; /* of each step */
    uint16_t start[KEPT_CLASSES + 2]; /* each class's first step */
    int classes;                      /* that were kept */
    int64_t steps;
    uint16_t arc[DD_LOCKSTEP_VERTICES + 1];

    size_t dummy;
    bool propagates;
    const int64_t *weight;
    int64_t *residual;      /* vertex by vertex, for each node */
    node_weights *in_class; /* the residuals of each step of the current class */
};

dd_weighted_lockstep *DD_KERNEL_NAME(dd_weighted_lockstep_new)(const dd_dense_subgraph *subgraph,
                                                               bool propagates, dd_arena *arena) {
    const dd_matrix *conflicts = &subgraph->conflicts;
    assert(conflicts->size <= DD_LOCKSTEP_VERTICES);
    const size_t vertices = (size_t)conflicts->size + 1;
    const size_t vectors = (size_t)dd_short_vectors(conflicts->size + 1);
    dd_weighted_lockstep *lockstep = dd_arena_alloc(arena, 1, sizeof *lockstep);
    dd_lanes *row = dd_arena_alloc(arena, vertices * vectors, sizeof *row);
    int64_t *residual = dd_arena_alloc(arena, vertices, sizeof(node_weights));
    node_weights *in_class = dd_arena_alloc(arena, vertices, sizeof *in_class);
    if (arena->failed) {
        return NULL;
    }
    lockstep->list.beyond = (uint16_t)conflicts->size;
    lockstep->list.vertex_bits = 64 * DD_SHORT_WORDS - 1;
    lockstep->list.arc = lockstep->arc;
    lockstep->list.conflicts = row;
    lockstep->list.stride = vectors;
    lockstep->list.vectors = (int)vectors;
    lockstep->dummy = (size_t)conflicts->size;
    lockstep->propagates = propagates;
    lockstep->weight = subgraph->weight;
    lockstep->residual = residual;
    lockstep->in_class = in_class;
    dd_bits_add(lockstep->dummy_alone.word, conflicts->size);
    for (int32_t v = 0; v <= conflicts->size; v++, row += vectors) {
        for (int32_t word = 0; v < conflicts->size && word < conflicts->words; word++) {
            ((dd_word *)row)[word] = dd_matrix_row(conflicts, v)[word];
        }
        dd_bits_add((dd_word *)row, conflicts->size);
    }
    return lockstep;
}

#define EACH_NODE(node) _Pragma("GCC unroll 8") for (int node = 0; node < NODES; node++)
#define EACH_VECTOR(i) _Pragma("GCC unroll 4") for (int i = 0; i < vectors; i++)

/* A set for each node. With constant indices they stay in registers. */
typedef dd_lanes node_sets[NODES][DD_SHORT_VECTORS];

DD_UNROLLED bool any_but_dummy(const dd_weighted_lockstep *lockstep, node_sets sets, int vectors) {
    dd_lanes any = DD_NO_LANES;
    EACH_VECTOR(i) {
        dd_lanes some = DD_NO_LANES;
        EACH_NODE(node) {
            some |= sets[node][i];
        }
        any |= some ^ lockstep->dummy_alone.vector[i];
    }
    return dd_lanes_any(any);
}

/* Keeps the class that ends before `end`, if there is room. Returns where the next one begins. */
static inline size_t keep_class(dd_weighted_lockstep *lockstep, size_t start, size_t end) {
    lockstep->steps += (int64_t)(end - start) + 1;
    if (end > KEPT_STEPS || lockstep->classes == KEPT_CLASSES) {
        return start;
    }
    lockstep->start[++lockstep->classes] = (uint16_t)end;
    return end;
}

/* Takes the next member of a node's class. A vertex whose residual exceeds the slack gets an arc
 * instead. The dummy's residual is -1, which exceeds no slack and, unsigned, lowers no cost. */
DD_UNROLLED size_t take_member(dd_weighted_lockstep *lockstep, int node, dd_lanes *joinable,
                               const int64_t *residual, dd_short_set *arcs, int vectors) {
    dd_short_set *scratch = &lockstep->scratch[node];
    size_t v = dd_short_first(joinable, vectors, scratch);
    while (__builtin_expect(residual[v] > lockstep->slack[node], 0)) {
        dd_bits_add(arcs[node].word, (int32_t)v);
        dd_bits_remove(lockstep->uncovered[node].word, (int32_t)v);
        dd_bits_remove(scratch->word, (int32_t)v);
        v = (size_t)dd_bits_next(scratch->word, DD_SHORT_WORDS, (int32_t)v);
        EACH_VECTOR(i) {
            joinable[i] = scratch->vector[i];
        }
    }
    return v;
}

/* Subtracts the cost of each node's class from its slack and from its members. */
static void split_weights(dd_weighted_lockstep *lockstep, size_t start, size_t steps) {
    enum { PARTS = NODES / DD_LANE_WORDS, WORD_STEPS = 64 / NODES };
    typedef int64_t signed_lanes __attribute__((vector_size(sizeof(dd_lanes)), may_alias));
    dd_lanes *in_class = (dd_lanes *)lockstep->in_class;
    dd_lanes cost[PARTS];
    for (int part = 0; part < PARTS; part++) {
        dd_lanes least = in_class[part];
        for (size_t step = 1; step < steps; step++) {
            dd_lanes next = in_class[step * PARTS + part];
            for (int i = 0; i < DD_LANE_WORDS; i++) {
                least[i] = next[i] < least[i] ? next[i] : least[i];
            }
        }
        cost[part] = least & (dd_lanes)((signed_lanes)least > 0);
        ((dd_lanes *)&lockstep->cost[lockstep->classes])[part] = cost[part];
        ((dd_lanes *)&lockstep->slack)[part] -= cost[part];
    }
    const size_t vertices = lockstep->dummy + 1;
    int64_t *residual = lockstep->residual;
    for (size_t first = 0; first < steps; first += WORD_STEPS) {
        dd_word covered = 0;
        for (size_t step = first; step < steps && step < first + WORD_STEPS; step++) {
            for (int part = 0; part < PARTS; part++) {
                dd_lanes left = in_class[step * PARTS + part] -= cost[part];
                covered |= dd_lanes_zero_words(left)
                           << ((step - first) * NODES + (size_t)part * DD_LANE_WORDS);
            }
            EACH_NODE(node) {
                residual[node * vertices + lockstep->member[node][start + step]] =
                    ((volatile int64_t *)in_class)[step * NODES + node];
            }
        }
        for (; covered; covered &= covered - 1) {
            size_t at = (size_t)__builtin_ctzll(covered);
            dd_bits_remove(lockstep->uncovered[at % NODES].word,
                           lockstep->member[at % NODES][start + first + at / NODES]);
        }
    }
    EACH_NODE(node) {
        residual[node * vertices + vertices - 1] = -1;
    }
}

DD_UNROLLED void colour(int vectors, dd_weighted_lockstep *lockstep, dd_short_set *arcs) {
    const dd_lanes *rows = lockstep->list.conflicts;
    const size_t vertices = lockstep->dummy + 1;
    for (size_t start = 0;;) {
        node_sets joinable;
        EACH_NODE(node) {
            EACH_VECTOR(i) {
                joinable[node][i] = lockstep->uncovered[node].vector[i];
            }
        }
        if (!any_but_dummy(lockstep, joinable, vectors)) {
            return;
        }
        size_t step = start;
        int64_t *in_class = (int64_t *)lockstep->in_class;
        do {
            const int64_t *residual = lockstep->residual;
            EACH_NODE(node) {
                size_t v = take_member(lockstep, node, joinable[node], residual, arcs, vectors);
                lockstep->member[node][step] = (uint16_t)v;
                *in_class++ = residual[v];
                residual += vertices;
                EACH_VECTOR(i) {
                    joinable[node][i] &= rows[v * (size_t)vectors + i];
                }
            }
            step++;
        } while (any_but_dummy(lockstep, joinable, vectors));
        split_weights(lockstep, start, step - start);
        start = keep_class(lockstep, start, step);
    }
}

/* Lists those of a node's classes that are small, and cost enough. */
static void list_classes(dd_weighted_lockstep *lockstep, int node) {
    dd_class_list *list = &lockstep->list;
    const size_t dummy = lockstep->dummy;
    const int64_t least_cost = list->least_cost;
    int count = 0;
    for (int c = 0; c < lockstep->classes && count < DD_LISTED_CLASSES; c++) {
        const uint16_t *member = lockstep->member[node] + lockstep->start[c];
        const size_t steps = lockstep->start[c + 1] - lockstep->start[c];
        memcpy(list->member[count], member, sizeof *list->member);
        /* For a full class, this lands on the next one, which is yet to be written. */
        ((uint16_t *)
             list->member)[DD_LISTED_MEMBERS * count + dd_min((int64_t)steps, DD_LISTED_MEMBERS)] =
            (uint16_t)dummy;
        list->cost[count] = lockstep->cost[c][node];
        count += (list->cost[count] >= least_cost) &
                 ((steps <= DD_LISTED_MEMBERS) | (member[DD_LISTED_MEMBERS] == dummy));
    }
    list->count = count;
}

/* Lists the arcs as greedy groups of mutual conflicts, and empties the set. */
static void list_arcs(dd_class_list *list, dd_short_set *arcs) {
    const int vectors = list->vectors;
    dd_short_set scratch;
    list->arc_count = 0;
    while (dd_short_any(arcs->vector, vectors)) {
        dd_short_set joinable = *arcs;
        for (size_t mark = list->vertex_bits + 1U; dd_short_any(joinable.vector, vectors);
             mark = 0) {
            const size_t v = dd_short_first(joinable.vector, vectors, &scratch);
            list->arc[list->arc_count++] = (uint16_t)(v | mark);
            EACH_VECTOR(i) {
                joinable.vector[i] &= list->conflicts[v * list->stride + (size_t)i];
                arcs->vector[i] ^= dd_short_only(v, i);
            }
        }
    }
}

static int64_t propagate(dd_weighted_lockstep *lockstep, int node, int64_t slack,
                         dd_short_set *arcs) {
    dd_class_list *list = &lockstep->list;
    list->residual = lockstep->residual + node * (lockstep->dummy + 1);
    list->slack = lockstep->slack[node];
    list->least_cost = 1 + (slack - list->slack) / (lockstep->classes + 1) / THIN_DIVISOR;
    list_classes(lockstep, node);
    list_arcs(list, arcs);
    const int64_t work = list->count > 0 ? DD_KERNEL_NAME(dd_refute)(list) : 0;
    dd_class_list_arcs(list, arcs);
    return work + 2 * lockstep->classes;
}

int64_t DD_KERNEL_NAME(dd_weighted_lockstep_cover)(dd_weighted_lockstep *lockstep,
                                                   dd_short_set *state, const int64_t *slack,
                                                   int count) {
    assert(count <= NODES);
    lockstep->classes = 0;
    lockstep->steps = 0;
    for (int node = 0; node < NODES; node++) {
        lockstep->uncovered[node] = lockstep->dummy_alone;
        lockstep->slack[node] = node < count ? dd_max(slack[node], 0) : 0;
        for (int i = 0; node < count && i < DD_SHORT_VECTORS; i++) {
            lockstep->uncovered[node].vector[i] |= state[node].vector[i];
            state[node].vector[i] = DD_NO_LANES;
        }
        int64_t *residual = lockstep->residual + node * (lockstep->dummy + 1);
        memcpy(residual, lockstep->weight, node < count ? lockstep->dummy * sizeof(int64_t) : 0);
        residual[lockstep->dummy] = -1;
    }
    DD_SHORT_UNROLL(colour, lockstep->list.vectors, lockstep, state);
    int64_t work = lockstep->steps * 20;
    for (int node = 0; lockstep->propagates && node < count; node++) {
        if (dd_bits_any(state[node].word, DD_SHORT_WORDS)) {
            work += propagate(lockstep, node, dd_max(slack[node], 0), &state[node]);
        }
    }
    return work;
}

const int64_t *
DD_KERNEL_NAME(dd_weighted_lockstep_residuals)(const dd_weighted_lockstep *lockstep) {
    return lockstep->residual;
}
