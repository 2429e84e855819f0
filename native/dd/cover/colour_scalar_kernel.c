/* The colouring bound of one node: a greedy colouring, then unit propagation as propagate_kernel.c
 * explains it, but to a fixed point.
 *
 * Each class keeps a count of its live members, so the cost follows the conflicts that are met,
 * which suits subgraphs that are too large for lockstep.h. */
#include <assert.h>
#include <string.h>

#include "core/numbers.h"
#include "dd/cover/colouring.h"
#include "dd/cover/lockstep.h"

/* Once the classes run short nearly every test fails, so testing ends after this many failures. */
enum { MAX_FAILURES = 3, ASSUMED = -1 };

/* Counts the live members of a class in the high bits and sums their numbers in the low bits, which
 * names the last one. The fields suffice for any matrix that fits in memory. */
typedef uint64_t member_sum;
enum { COUNT_SHIFT = 44 };
static const member_sum ONE_MEMBER = (member_sum)1 << COUNT_SHIFT;

struct dd_scalar_colouring {
    dd_matrix conflicts;
    bool propagates;
    dd_meter *meter;
    int32_t classes;
    int32_t *member; /* class by class */
    int32_t *start;  /* for each class, where its members begin */
    int32_t *class_of;
    member_sum *whole;
    member_sum *live;

    dd_word *usable; /* the members of the classes that no refutation has used */
    dd_word *alive;
    dd_word *untested;
    dd_word *joinable; /* into the class being built, or the group being refuted */
    int32_t *reason;   /* for each dead vertex, the class whose forced member ruled it out */
    int32_t *queue;
    int32_t singletons;
    int32_t *singleton;
    int32_t *involved_in; /* for each class, the last test whose conflict involved it */
    int32_t tests;
    dd_word *involved; /* the members of the classes that the current group uses */
};

dd_scalar_colouring *DD_KERNEL_NAME(dd_scalar_colouring_new)(const dd_matrix *conflicts,
                                                             bool propagates, dd_meter *meter,
                                                             dd_arena *arena) {
    size_t size = (size_t)conflicts->size + 1;
    size_t words = (size_t)conflicts->words;
    dd_scalar_colouring *colouring = dd_arena_alloc(arena, 1, sizeof *colouring);
    if (colouring) {
        *colouring = (dd_scalar_colouring){
            .conflicts = *conflicts,
            .propagates = propagates,
            .meter = meter,
            .member = dd_arena_alloc(arena, size, sizeof(int32_t)),
            .start = dd_arena_alloc(arena, size, sizeof(int32_t)),
            .class_of = dd_arena_alloc(arena, size, sizeof(int32_t)),
            .whole = dd_arena_alloc(arena, size, sizeof(member_sum)),
            .live = dd_arena_alloc(arena, size, sizeof(member_sum)),
            .usable = dd_arena_alloc(arena, words, sizeof(dd_word)),
            .alive = dd_arena_alloc(arena, words, sizeof(dd_word)),
            .untested = dd_arena_alloc(arena, words, sizeof(dd_word)),
            .joinable = dd_arena_alloc(arena, words, sizeof(dd_word)),
            .reason = dd_arena_alloc(arena, size, sizeof(int32_t)),
            .queue = dd_arena_alloc(arena, size, sizeof(int32_t)),
            .singleton = dd_arena_alloc(arena, size, sizeof(int32_t)),
            .involved_in = dd_arena_alloc(arena, size, sizeof(int32_t)),
            .involved = dd_arena_alloc(arena, words, sizeof(dd_word)),
        };
    }
    return colouring;
}

static dd_status charge(dd_scalar_colouring *colouring, int64_t work) {
    colouring->meter->pending += work;
    return colouring->meter->budget ? dd_meter_tick(colouring->meter, 0) : DD_OK;
}

static void copy_set(const dd_scalar_colouring *colouring, dd_word *to, const dd_word *from) {
    memcpy(to, from, (size_t)colouring->conflicts.words * sizeof(dd_word));
}

DD_UNROLLED dd_status colour_with(int32_t words, dd_scalar_colouring *colouring,
                                  dd_word *restrict uncovered, int64_t colour_limit,
                                  dd_word *restrict joinable) {
    const dd_matrix conflicts = {colouring->conflicts.size, words, colouring->conflicts.bits};
    int32_t *restrict member = colouring->member;
    int32_t *restrict class_of = colouring->class_of;
    int32_t end = 0;
    int32_t colour = 0;
    int32_t singletons = 0;
    for (; colour < colour_limit && dd_bits_any(uncovered, words); colour++) {
        member_sum members = 0;
        memcpy(joinable, uncovered, (size_t)words * sizeof(dd_word));
#pragma GCC unroll 8
        for (int32_t word = 0; word < words; word++) {
            for (dd_word bits = joinable[word]; bits;) {
                int32_t v = word * 64 + __builtin_ctzll(bits);
                const dd_word *row = dd_matrix_row(&conflicts, v);
                uncovered[word] ^= bits & -bits;
                bits &= row[word];
                for (int32_t later = word + 1; later < words; later++) {
                    joinable[later] &= row[later];
                }
                member[end++] = v;
                class_of[v] = colour;
                members += ONE_MEMBER + (member_sum)v;
            }
        }
        colouring->start[colour + 1] = end;
        colouring->whole[colour] = members;
        colouring->singleton[singletons] = colour;
        singletons += members < 2 * ONE_MEMBER;
        DD_TRY(charge(colouring, 15 + (int64_t)(members >> COUNT_SHIFT) * (5 + words / 2)));
    }
    colouring->classes = colour;
    colouring->singletons = singletons;
    return DD_OK;
}

/* With a constant count of words, the joinable vertices stay in registers. */
static dd_status colour_greedily(dd_scalar_colouring *colouring, dd_word *uncovered,
                                 int64_t colour_limit) {
    const int32_t words = colouring->conflicts.words;
    if (words > 8) {
        return colour_with(words, colouring, uncovered, colour_limit, colouring->joinable);
    }
    dd_word joinable[8];
    colouring->classes = colouring->singletons = 0;
    return words <= 4 ? DD_UNROLL_FROM(1, DD_OK, colour_with, words, colouring, uncovered,
                                       colour_limit, joinable)
                      : DD_UNROLL_FROM(5, DD_OK, colour_with, words, colouring, uncovered,
                                       colour_limit, joinable);
}

/* Assumes v and propagates. Returns a class that ran empty, or -1. */
static int32_t propagate(dd_scalar_colouring *colouring, int32_t v) {
    const dd_matrix conflicts = colouring->conflicts;
    dd_word *alive = colouring->alive;
    member_sum *live = colouring->live;
    int32_t *queue = colouring->queue;
    int32_t queued = 0;
    copy_set(colouring, alive, colouring->usable);
    memcpy(live, colouring->whole, (size_t)colouring->classes * sizeof *live);
    for (int32_t i = 0; i < colouring->singletons; i++) {
        queue[queued] = colouring->singleton[i];
        queued += dd_bits_has(alive, colouring->member[colouring->start[colouring->singleton[i]]]);
    }
    for (int32_t next = 0, source = ASSUMED;; source = queue[next++]) {
        v = source == ASSUMED ? v : (int32_t)(live[source] - ONE_MEMBER);
        const dd_word *row = dd_matrix_row(&conflicts, v);
        colouring->meter->pending += 30 + 4 * conflicts.words;
        for (int32_t word = 0; word < conflicts.words; word++) {
            dd_word ruled_out = alive[word] & row[word];
            alive[word] ^= ruled_out;
            for (; ruled_out; ruled_out &= ruled_out - 1) {
                int32_t u = word * 64 + __builtin_ctzll(ruled_out);
                int32_t colour = colouring->class_of[u];
                member_sum left = live[colour] -= ONE_MEMBER + (member_sum)u;
                colouring->reason[u] = source;
                if (left == 0) {
                    return colour;
                }
                queue[queued] = colour;
                queued += left < 2 * ONE_MEMBER;
            }
        }
        if (next == queued) {
            return -1;
        }
    }
}

/* Conflict analysis: marks the empty class as involved, and every class whose forced member ruled
 * out a member of an involved one. */
static void analyse(dd_scalar_colouring *colouring, int32_t empty) {
    assert(colouring->live[empty] == 0);
    int32_t *queue = colouring->queue;
    int32_t test = ++colouring->tests;
    int32_t queued = 0;
    queue[queued++] = empty;
    colouring->involved_in[empty] = test;
    for (int32_t next = 0; next < queued; next++) {
        int32_t colour = queue[next];
        for (int32_t i = colouring->start[colour]; i < colouring->start[colour + 1]; i++) {
            int32_t u = colouring->member[i];
            dd_bits_add(colouring->involved, u);
            bool forced = colouring->live[colour] == ONE_MEMBER + (member_sum)u;
            int32_t reason = forced ? ASSUMED : colouring->reason[u];
            if (reason != ASSUMED && colouring->involved_in[reason] != test) {
                colouring->involved_in[reason] = test;
                queue[queued++] = reason;
            }
        }
    }
}

/* Refutes what it can of one group of mutual conflicts, and then sets its classes aside. */
static dd_status refute_group(dd_scalar_colouring *colouring, dd_word *uncovered,
                              int32_t *failures) {
    const int32_t words = colouring->conflicts.words;
    dd_word *joinable = colouring->joinable;
    copy_set(colouring, joinable, colouring->untested);
    memset(colouring->involved, 0, (size_t)words * sizeof(dd_word));
    for (int32_t v = 0; *failures < MAX_FAILURES && (v = dd_bits_next(joinable, words, v)) >= 0;
         v++) {
        dd_bits_remove(colouring->untested, v);
        int32_t empty = propagate(colouring, v);
        DD_TRY(charge(colouring, 60 + colouring->start[colouring->classes] / 2));
        if (empty < 0) {
            ++*failures;
            continue;
        }
        analyse(colouring, empty);
        dd_bits_remove(uncovered, v);
        dd_bits_intersect(joinable, dd_matrix_row(&colouring->conflicts, v), words);
    }
    dd_bits_subtract(colouring->usable, colouring->involved, words);
    return DD_OK;
}

dd_status DD_KERNEL_NAME(dd_scalar_colouring_cover)(dd_scalar_colouring *colouring,
                                                    dd_word *uncovered, int64_t colour_limit) {
    const int32_t words = colouring->conflicts.words;
    copy_set(colouring, colouring->usable, uncovered);
    DD_TRY(colour_greedily(colouring, uncovered, colour_limit));
    dd_bits_subtract(colouring->usable, uncovered, words);
    copy_set(colouring, colouring->untested, uncovered);
    memset(colouring->involved_in, 0, (size_t)colouring->classes * sizeof(int32_t));
    colouring->tests = 0;
    int32_t failures = 0;
    while (colouring->propagates && failures < MAX_FAILURES &&
           dd_bits_any(colouring->untested, words)) {
        DD_TRY(refute_group(colouring, uncovered, &failures));
    }
    return DD_OK;
}

/* Covers the root as a diagram would. */
static dd_status cover_root(dd_scalar_colouring *colouring, dd_word *uncovered, int64_t lower_bound,
                            dd_arena *arena) {
    const dd_matrix *conflicts = &colouring->conflicts;
    if (!dd_suits_lockstep(conflicts)) {
        dd_bits_fill(uncovered, conflicts->size);
        return DD_KERNEL_NAME(dd_scalar_colouring_cover)(colouring, uncovered, lower_bound);
    }
    dd_unit_lockstep *lockstep =
        DD_KERNEL_NAME(dd_unit_lockstep_new)(conflicts, colouring->propagates, arena);
    DD_TRY(lockstep ? DD_OK : DD_MEMORY_LIMIT);
    dd_short_set arcs = {0};
    dd_bits_fill(arcs.word, conflicts->size);
    colouring->meter->pending +=
        DD_KERNEL_NAME(dd_unit_lockstep_cover)(lockstep, &arcs, &lower_bound, 1);
    memcpy(uncovered, arcs.word, (size_t)conflicts->words * sizeof *uncovered);
    return DD_OK;
}

/* Colouring the arcs' vertices in turn bounds them: each further class adds one. */
static dd_status list_arcs(dd_scalar_colouring *colouring, dd_word *uncovered,
                           const dd_cover_callbacks *callbacks, dd_branch_vertices *arcs,
                           dd_arena *arena) {
    const int64_t lower_bound = callbacks->lower_bound;
    const int32_t words = colouring->conflicts.words;
    DD_TRY(cover_root(colouring, uncovered, lower_bound, arena));
    arcs->count = dd_bits_list(uncovered, words, arcs->vertex);
    DD_TRY(colour_greedily(colouring, uncovered, INT64_MAX));
    int64_t bound = lower_bound;
    for (int32_t i = 0; i < arcs->count; i++) {
        arcs->bound[i] = bound =
            dd_max(bound, lower_bound + 1 + colouring->class_of[arcs->vertex[i]]);
    }
    return dd_meter_flush(colouring->meter);
}

dd_status DD_KERNEL_NAME(dd_unit_list_arcs)(const dd_dense_subgraph *subgraph,
                                            const dd_cover_callbacks *callbacks,
                                            dd_branch_vertices *arcs, dd_budget *budget) {
    dd_arena arena = {.budget = budget};
    dd_meter meter = {.budget = budget};
    dd_scalar_colouring *colouring = DD_KERNEL_NAME(dd_scalar_colouring_new)(
        &subgraph->conflicts, !callbacks->colouring_only, &meter, &arena);
    dd_word *uncovered = dd_arena_alloc(&arena, (size_t)subgraph->conflicts.words, sizeof(dd_word));
    dd_status status =
        arena.failed ? DD_MEMORY_LIMIT : list_arcs(colouring, uncovered, callbacks, arcs, &arena);
    dd_arena_release(&arena);
    return status;
}

/* Lists the members class by class, the largest class first, and those of one size as they came. */
static void list_by_class_size(const dd_scalar_colouring *colouring, int32_t *order) {
    int32_t *place = colouring->queue; /* for each size, where its next class goes */
    int32_t size = colouring->conflicts.size;
    memset(place, 0, ((size_t)size + 1) * sizeof *place);
    for (int32_t colour = 0; colour < colouring->classes; colour++) {
        int32_t members = colouring->start[colour + 1] - colouring->start[colour];
        place[members - 1] += members;
    }
    for (int32_t members = size - 1; members >= 0; members--) {
        place[members] += place[members + 1];
    }
    for (int32_t colour = 0; colour < colouring->classes; colour++) {
        int32_t members = colouring->start[colour + 1] - colouring->start[colour];
        memcpy(order + place[members], colouring->member + colouring->start[colour],
               (size_t)members * sizeof *order);
        place[members] += members;
    }
}

dd_status DD_KERNEL_NAME(dd_unit_order_by_class)(const dd_dense_subgraph *subgraph, int32_t *order,
                                                 dd_budget *budget) {
    dd_arena arena = {.budget = budget};
    dd_meter meter = {.budget = budget};
    dd_scalar_colouring *colouring =
        DD_KERNEL_NAME(dd_scalar_colouring_new)(&subgraph->conflicts, false, &meter, &arena);
    dd_word *uncovered = dd_arena_alloc(&arena, (size_t)subgraph->conflicts.words, sizeof(dd_word));
    dd_status status = DD_MEMORY_LIMIT;
    if (!arena.failed) {
        dd_bits_fill(uncovered, subgraph->conflicts.size);
        status = colour_greedily(colouring, uncovered, INT64_MAX);
    }
    if (status == DD_OK) {
        list_by_class_size(colouring, order);
    }
    dd_arena_release(&arena);
    return status;
}
