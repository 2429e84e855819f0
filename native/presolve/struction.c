/* The weighted struction (Ebenegger, Hammer and de Werra, 1984; in this form, Gellner, Lamm,
 * Schulz, Strash and Zavalnij, 2021).
 *
 * A solution may as well hold v unless its subset of v's neighbours is heavier than v. So v's
 * weight is gained for certain, and v and its neighbours give way to a clique with one vertex for
 * each such heavier subset, worth its excess. As a rule it is applied where the graph shrinks.
 * Funnels, folds of any degree and the degree-three twins are all special cases. */
#include "presolve/rules.h"

enum { MAX_DEGREE = 32, MAX_SUBSETS = 160, MAX_OUTSIDE = 512 };

/* An independent set of v's neighbours, by their places in v's list. */
typedef struct subset {
    uint32_t members;
    int64_t weight;
} subset;

typedef struct struction {
    int32_t degree;
    int32_t near[MAX_DEGREE];
    int32_t heavy_count;
    subset heavy[MAX_SUBSETS];
    int32_t outside_count;
    int32_t outside[MAX_OUTSIDE]; /* ascending; the note of each has its neighbours in `near` */
    int32_t old_edges;
} struction;

static uint32_t earlier_conflicts(dd_reducer *reducer, const struction *change, int32_t place) {
    uint32_t conflicts = 0;
    for (int32_t i = 0; i < place; i++) {
        conflicts |= (uint32_t)dd_reducer_adjacent(reducer, change->near[place], change->near[i])
                     << i;
    }
    return conflicts;
}

/* Lists the subsets that outweigh v. Fails as soon as they would add more than `growth` vertices.
 */
static bool list_heavy_subsets(dd_reducer *reducer, struction *change, int64_t weight,
                               int32_t growth) {
    subset all[MAX_SUBSETS];
    all[0] = (subset){0};
    int32_t count = 1;
    change->heavy_count = 0;
    for (int32_t place = 0; place < change->degree; place++) {
        uint32_t conflicts = earlier_conflicts(reducer, change, place);
        int64_t added = reducer->weight[change->near[place]];
        reducer->work += 2 * (int64_t)count;
        for (int32_t i = 0, before = count; i < before; i++) {
            if (all[i].members & conflicts) {
                continue;
            }
            subset grown = {all[i].members | 1U << place, all[i].weight + added};
            bool heavy = grown.weight > weight;
            if (count == MAX_SUBSETS ||
                (heavy && change->heavy_count == change->degree + 1 + growth) ||
                (reducer->keep_unit && grown.weight - weight > 1)) {
                return false;
            }
            all[count++] = grown;
            if (heavy) {
                change->heavy[change->heavy_count++] = grown;
            }
        }
    }
    return true;
}

static void insert_outside(struction *change, int32_t x) {
    assert(change->outside_count < MAX_OUTSIDE);
    int32_t at = change->outside_count++;
    for (; at > 0 && change->outside[at - 1] > x; at--) {
        change->outside[at] = change->outside[at - 1];
    }
    change->outside[at] = x;
}

static bool list_outside(dd_reducer *reducer, struction *change, int32_t v) {
    uint32_t inside = dd_reducer_stamp(reducer);
    reducer->mark[v] = inside;
    for (int32_t place = 0; place < change->degree; place++) {
        reducer->mark[change->near[place]] = inside;
    }
    uint32_t seen = dd_reducer_stamp(reducer);
    int32_t ends = change->degree;
    change->outside_count = 0;
    for (int32_t place = 0; place < change->degree; place++) {
        if (change->outside_count + dd_reducer_degree(reducer, change->near[place]) > MAX_OUTSIDE) {
            return false;
        }
        dd_span far = dd_reducer_neighbours(reducer, change->near[place]);
        for (int32_t i = 0; i < far.count; i++) {
            int32_t x = far.vertex[i];
            ends += reducer->mark[x] == inside ? 1 : 2;
            if (reducer->mark[x] != inside && reducer->mark[x] != seen) {
                reducer->mark[x] = seen;
                reducer->vertex[x].note = 0;
                insert_outside(change, x);
            }
            reducer->vertex[x].note |= (int64_t)1 << place;
        }
        reducer->work += (8 + change->outside_count / 4) * (int64_t)far.count;
    }
    change->old_edges = ends / 2;
    return true;
}

static int32_t list_neighbours(const dd_reducer *reducer, const struction *change, subset of,
                               int32_t *list) {
    int32_t count = 0;
    for (int32_t i = 0; i < change->outside_count; i++) {
        list[count] = change->outside[i];
        count += (reducer->vertex[change->outside[i]].note & of.members) != 0;
    }
    return count;
}

/* Subsets repeat the weights of their members, and the sum of all weights must still fit. */
static bool weights_fit(const dd_reducer *reducer, const struction *change) {
    int64_t total = reducer->offset + reducer->total_weight;
    for (int32_t i = 0; i < change->heavy_count; i++) {
        if (__builtin_add_overflow(total, change->heavy[i].weight, &total)) {
            return false;
        }
    }
    return true;
}

static bool adds_few_edges(dd_reducer *reducer, const struction *change) {
    int32_t list[MAX_OUTSIDE];
    int32_t edges = change->heavy_count * (change->heavy_count - 1) / 2;
    for (int32_t i = 0; i < change->heavy_count; i++) {
        edges += list_neighbours(reducer, change, change->heavy[i], list);
    }
    reducer->work += 2 * (int64_t)change->heavy_count * change->outside_count;
    int32_t saved = change->degree + 1 - change->heavy_count;
    return edges <= change->old_edges + saved * DD_EDGES_PER_VERTEX;
}

/* A subset is chosen exactly when a member that is in no other subset is. */
static int32_t alias_of(const dd_reducer *reducer, const struction *change, int32_t index) {
    uint32_t own = change->heavy[index].members;
    for (int32_t i = 0; i < change->heavy_count; i++) {
        own &= i == index ? own : ~change->heavy[i].members;
    }
    return own ? reducer->vertex[change->near[__builtin_ctz(own)]].alias : DD_NO_VERTEX;
}

static void apply(dd_reducer *reducer, const struction *change, int32_t v) {
    int32_t added[MAX_SUBSETS];
    for (int32_t i = 0; i < change->heavy_count; i++) {
        added[i] = reducer->vertex_count + i;
    }
    dd_reducer_defer(reducer, v, (dd_span){added, change->heavy_count});
    uint32_t known_members = 0;
    for (int32_t place = 0; place < change->degree; place++) {
        known_members |= (uint32_t)dd_reducer_knows(reducer, change->near[place]) << place;
        dd_reducer_drop(reducer, change->near[place]);
    }
    for (int32_t i = 0; i < change->heavy_count; i++) {
        int32_t list[MAX_OUTSIDE + MAX_SUBSETS];
        int32_t count = list_neighbours(reducer, change, change->heavy[i], list);
        for (int32_t j = 0; j < i; j++) {
            list[count++] = added[j];
        }
        int64_t excess = change->heavy[i].weight - reducer->weight[v];
        assert(excess > 0);
        if (dd_reducer_add(reducer, excess, (dd_span){list, count}) == DD_NO_VERTEX) {
            return;
        }
        if (change->heavy[i].members == known_members) {
            dd_reducer_known_insert(reducer, added[i]);
        }
        reducer->vertex[added[i]].alias = alias_of(reducer, change, i);
        for (uint32_t rest = change->heavy[i].members; rest; rest &= rest - 1) {
            dd_reducer_choose_with(reducer, change->near[__builtin_ctz(rest)], added[i]);
        }
    }
}

bool dd_growing_struction(dd_reducer *reducer, int32_t v, int32_t growth) {
    if (dd_reducer_degree(reducer, v) > MAX_DEGREE) {
        return false;
    }
    struction change;
    dd_span near = dd_reducer_neighbours(reducer, v);
    change.degree = near.count;
    for (int32_t place = 0; place < near.count; place++) {
        change.near[place] = near.vertex[place];
    }
    if (!list_heavy_subsets(reducer, &change, reducer->weight[v], growth) ||
        !list_outside(reducer, &change, v) || !weights_fit(reducer, &change) ||
        (growth < 0 && !adds_few_edges(reducer, &change))) {
        return false;
    }
    apply(reducer, &change, v);
    return true;
}

bool dd_rule_struction(dd_reducer *reducer, int32_t v) {
    return dd_growing_struction(reducer, v, -1);
}
