/* The weighted colouring bound of one node. Each class is the greedy one among the vertices with a
 * residual weight. It differs from the class before it only from the first member that became
 * covered, so the members before that one stay. */
#include <assert.h>

#include "core/numbers.h"
#include "dd/cover/lockstep.h"
#include "dd/cover/weighted.h"

/* So many members can stay. Each needs a set of the vertices that could take its place. */
enum { MAX_STAYING = 15 };

typedef struct dd_class_member {
    int32_t vertex;
    int32_t first_covered; /* the first place, up to this one, with the least `covered_at` */
    int64_t soonest;       /* that least value */
    int64_t covered_at;    /* the sum of costs at which this member is covered */
} dd_class_member;

dd_weight_splitter DD_KERNEL_NAME(dd_weight_splitter_new)(const dd_dense_subgraph *subgraph,
                                                          dd_arena *arena) {
    size_t size = (size_t)subgraph->conflicts.size;
    size_t words = (size_t)subgraph->conflicts.words;
    return (dd_weight_splitter){
        .subgraph = subgraph,
        .residual = dd_arena_alloc(arena, size, sizeof(int64_t)),
        .member = dd_arena_alloc(arena, size, sizeof(dd_class_member)),
        .joinable = dd_arena_alloc(arena, (MAX_STAYING + 2) * words, sizeof(dd_word)),
    };
}

/* The class that is being filled. `coverable` holds the vertices that may yet be covered. The sets
 * behind it hold those that could join after the first member, after the second, and so on. */
typedef struct filling {
    const dd_word *conflicts;
    const int64_t *residual;
    dd_word *coverable;
    dd_word *given_up;
    dd_class_member *member;
    int32_t count;
    dd_class_member last;
    int64_t cost;
    int64_t limit;
} filling;

/* Lets v join, or gives it up for good if covering it would exceed the limit. */
DD_UNROLLED bool try_to_join(filling *fill, int32_t v) {
    int64_t covered_at = fill->cost + fill->residual[v];
    if (__builtin_expect(covered_at > fill->limit, 0)) {
        dd_bits_remove(fill->coverable, v);
        dd_bits_add(fill->given_up, v);
        return false;
    }
    dd_class_member *last = &fill->last;
    *last = (dd_class_member){v, covered_at < last->soonest ? fill->count : last->first_covered,
                              dd_min(covered_at, last->soonest), covered_at};
    fill->member[fill->count++] = *last;
    return true;
}

DD_UNROLLED dd_word *joinable_after(const filling *fill, int32_t members, int32_t words) {
    return fill->coverable + dd_min(members, MAX_STAYING + 1) * words;
}

/* Only the words from `word` on matter. */
DD_UNROLLED void fill_class(filling *fill, int32_t word, int32_t words) {
    dd_word *joinable = joinable_after(fill, fill->count, words);
    dd_bits_intersect(joinable + word, fill->coverable + word, words - word);
    for (; word < words; word++) {
        for (dd_word bits = joinable[word]; bits;) {
            int32_t v = word * 64 + __builtin_ctzll(bits);
            bits &= bits - 1;
            if (!try_to_join(fill, v)) {
                continue;
            }
            const dd_word *row = fill->conflicts + (size_t)v * (size_t)words;
            dd_word *next = joinable_after(fill, fill->count, words);
            next[word] = bits &= row[word];
            for (int32_t later = word + 1; later < words; later++) {
                next[later] = joinable[later] & row[later];
            }
            joinable = next;
        }
    }
}

/* Builds classes while the sum of their costs stays within `limit`, and removes the covered
 * vertices from `state`. `arcs`, if given, lists those in turn. */
static dd_status build_classes(dd_weight_splitter *splitter, dd_word *state, int64_t limit,
                               dd_branch_vertices *arcs) {
    const int32_t words = splitter->subgraph->conflicts.words;
    int64_t *residual = splitter->residual;
    dd_word *coverable = splitter->joinable;
    dd_class_member *member = splitter->member;
    filling fill = {.conflicts = splitter->subgraph->conflicts.bits,
                    .residual = residual,
                    .coverable = coverable,
                    .given_up = state,
                    .member = member,
                    .cost = splitter->cost,
                    .limit = limit};
    for (int32_t word = 0; word < words; word++) {
        coverable[word] = state[word];
        state[word] = 0;
    }
    for (int32_t word = 0;;) {
        fill.last =
            fill.count > 0 ? member[fill.count - 1] : (dd_class_member){.soonest = INT64_MAX};
        fill_class(&fill, word, words);
        if (fill.count == 0) {
            splitter->cost = fill.cost;
            return DD_OK;
        }
        const int32_t staying = (int32_t)dd_min(fill.last.first_covered, MAX_STAYING);
        fill.cost = fill.last.soonest;
        assert(fill.cost <= limit);
        word = member[staying].vertex / 64;
        for (int32_t i = staying; i < fill.count; i++) {
            uint32_t v = (uint32_t)member[i].vertex;
            bool covered = (residual[v] = member[i].covered_at - fill.cost) == 0;
            coverable[v / 64] ^= (dd_word)covered << v % 64;
            if (arcs && covered) {
                arcs->vertex[arcs->count] = (int32_t)v;
                arcs->bound[arcs->count++] = fill.cost;
            }
        }
        splitter->meter.pending += 12 + (int64_t)(fill.count - staying) * (4 + words / 2);
        fill.count = staying;
        if (splitter->meter.budget) {
            DD_TRY(dd_meter_tick(&splitter->meter, 0));
        }
    }
}

dd_status DD_KERNEL_NAME(dd_weight_splitter_cover)(dd_weight_splitter *splitter, dd_word *state,
                                                   int64_t slack) {
    const int32_t words = splitter->subgraph->conflicts.words;
    splitter->cost = 0;
    DD_EACH_BIT(v, state, words) {
        splitter->residual[v] = splitter->subgraph->weight[v];
    }
    return build_classes(splitter, state, slack, NULL);
}

/* Covers the root as a diagram would, and leaves the splitter to go on from there. */
static dd_status cover_root(dd_weight_splitter *splitter, dd_word *state,
                            const dd_cover_callbacks *callbacks, int64_t total, dd_arena *arena) {
    const dd_matrix *conflicts = &splitter->subgraph->conflicts;
    dd_bits_fill(state, conflicts->size);
    /* The lockstep cover counts as the whole lower bound, so later costs reach twice the total. */
    if (!dd_suits_lockstep(conflicts) || total > INT64_MAX / 2) {
        return DD_KERNEL_NAME(dd_weight_splitter_cover)(splitter, state, callbacks->lower_bound);
    }
    splitter->cost = dd_min(callbacks->lower_bound, total);
    dd_weighted_lockstep *lockstep = DD_KERNEL_NAME(dd_weighted_lockstep_new)(
        splitter->subgraph, !callbacks->colouring_only, arena);
    DD_TRY(lockstep ? DD_OK : DD_MEMORY_LIMIT);
    dd_short_set arcs = {0};
    dd_bits_fill(arcs.word, conflicts->size);
    splitter->meter.pending +=
        DD_KERNEL_NAME(dd_weighted_lockstep_cover)(lockstep, &arcs, &callbacks->lower_bound, 1);
    memcpy(state, arcs.word, (size_t)conflicts->words * sizeof *state);
    memcpy(splitter->residual, DD_KERNEL_NAME(dd_weighted_lockstep_residuals)(lockstep),
           (size_t)conflicts->size * sizeof *splitter->residual);
    return DD_OK;
}

/* Colouring on past the lower bound orders the arcs and bounds them. */
dd_status DD_KERNEL_NAME(dd_weighted_list_arcs)(const dd_dense_subgraph *subgraph,
                                                const dd_cover_callbacks *callbacks,
                                                dd_branch_vertices *arcs, dd_budget *budget) {
    const int32_t words = subgraph->conflicts.words;
    dd_arena arena = {.budget = budget};
    dd_weight_splitter splitter = DD_KERNEL_NAME(dd_weight_splitter_new)(subgraph, &arena);
    dd_word *state = dd_arena_alloc(&arena, (size_t)words, sizeof(dd_word));
    splitter.meter.budget = budget;
    arcs->count = 0;
    int64_t total = 0;
    for (int32_t v = 0; v < subgraph->conflicts.size; v++) {
        total += subgraph->weight[v];
    }
    dd_status status =
        arena.failed ? DD_MEMORY_LIMIT : cover_root(&splitter, state, callbacks, total, &arena);
    if (status == DD_OK) {
        status = build_classes(&splitter, state, INT64_MAX, arcs);
    }
    for (int32_t i = 0; i < arcs->count; i++) {
        arcs->bound[i] = dd_min(arcs->bound[i], total);
    }
    dd_arena_release(&arena);
    return status == DD_OK ? dd_meter_flush(&splitter.meter) : status;
}
