/* Unit propagation over the classes of a batch, in all its nodes at once.
 *
 * Suppose that a set holds an uncovered vertex and one vertex of every class. The vertex rules out
 * its conflicts; a class with one member left forces that member, which rules out more. If a class
 * runs empty, then the vertex and the classes that led there cannot all contribute. The vertex adds
 * nothing to their bound, so it needs no arc. Those classes are then set aside, which keeps the
 * refutations of one node disjoint, so that their savings add up (Li and Quan, 2010).
 *
 * Each node tests a vertex of its own in the same instructions. */
#include <string.h>

#include "dd/cover/batch.h"

enum { MOST_ROUNDS = 8, ROUNDS = 2, LEAST_PERCENT = 10, UNROLL = 4 };

/* Each array of lanes has an entry for each vertex, and an empty one to pad the lists with. */
struct dd_propagator {
    int32_t size;
    int32_t *start;            /* for each vertex, where its list of conflicts begins */
    dd_lanes_offset *conflict; /* the lists, each padded to a multiple of UNROLL */
    int32_t *held;             /* the vertices that are in some class of the batch */
    int32_t held_count;
    int32_t *waiting; /* the vertices that some node has yet to test */
    int32_t waiting_count;
    dd_lanes *untested;
    dd_lanes *joinable; /* in conflict with each refuted vertex of the node's current group */
    dd_lanes *used;     /* for each slot, the nodes whose current group uses the class */

    dd_lanes *forced[MOST_ROUNDS]; /* at the start of each round; first the tested vertex */
    dd_lanes *dead[MOST_ROUNDS];   /* ruled out by the end of each round */
    dd_lanes *blamed;              /* in a class that the refutation uses */
    dd_lanes *traced;              /* blamed, and ruled out in the round that is being traced */
    dd_lanes *reason;              /* forced, and in conflict with a traced vertex */
};

static void list_conflicts(dd_propagator *propagator, const dd_matrix *conflicts) {
    int32_t count = 0;
    for (int32_t v = 0; v < conflicts->size; v++) {
        DD_EACH_BIT(u, dd_matrix_row(conflicts, v), conflicts->words) {
            propagator->conflict[count++] = dd_lanes_offset_of(u);
        }
        while (count % UNROLL) {
            propagator->conflict[count++] = dd_lanes_offset_of(conflicts->size);
        }
        propagator->start[v + 1] = count;
    }
}

dd_propagator *DD_KERNEL_NAME(dd_propagator_new)(const dd_matrix *conflicts, dd_arena *arena) {
    size_t size = (size_t)conflicts->size + 1;
    size_t entries = (size_t)dd_bits_count(conflicts->bits, conflicts->size * conflicts->words);
    dd_propagator *propagator = dd_arena_alloc(arena, 1, sizeof *propagator);
    if (!propagator) {
        return NULL;
    }
    *propagator = (dd_propagator){
        .size = conflicts->size,
        .start = dd_arena_alloc(arena, size, sizeof(int32_t)),
        .conflict = dd_arena_alloc(arena, entries + size * UNROLL, sizeof(dd_lanes_offset)),
        .held = dd_arena_alloc(arena, size, sizeof(int32_t)),
        .waiting = dd_arena_alloc(arena, size, sizeof(int32_t)),
        .untested = dd_arena_alloc(arena, size, sizeof(dd_lanes)),
        .joinable = dd_arena_alloc(arena, size, sizeof(dd_lanes)),
        .used = dd_arena_alloc(arena, size, sizeof(dd_lanes)),
        .blamed = dd_arena_alloc(arena, size, sizeof(dd_lanes)),
        .traced = dd_arena_alloc(arena, size, sizeof(dd_lanes)),
        .reason = dd_arena_alloc(arena, size, sizeof(dd_lanes)),
    };
    for (int round = 0; round < ROUNDS; round++) {
        propagator->forced[round] = dd_arena_alloc(arena, size, sizeof(dd_lanes));
        propagator->dead[round] = dd_arena_alloc(arena, size, sizeof(dd_lanes));
    }
    if (!arena->failed) {
        list_conflicts(propagator, conflicts);
    }
    return propagator;
}

static void clear(const dd_propagator *propagator, dd_lanes *array) {
    memset(array, 0, (size_t)propagator->size * sizeof *array);
}

/* The nodes in which `set` holds a conflict of v. */
static inline dd_lanes meets(const dd_propagator *propagator, dd_lanes *set, int32_t v) {
    const dd_lanes_offset *at = propagator->conflict + propagator->start[v];
    const dd_lanes_offset *end = propagator->conflict + propagator->start[v + 1];
    dd_lanes met = DD_NO_LANES;
    for (; at < end; at += UNROLL) {
        met |= (*dd_lanes_at(set, at[0]) | *dd_lanes_at(set, at[1])) |
               (*dd_lanes_at(set, at[2]) | *dd_lanes_at(set, at[3]));
    }
    return met;
}

/* Starts a new group in each node whose group cannot grow, and sets the old one's classes aside. */
static void close_groups(dd_propagator *propagator, dd_classes *classes) {
    dd_lanes growing = DD_NO_LANES;
    for (int32_t i = 0; i < propagator->waiting_count; i++) {
        int32_t v = propagator->waiting[i];
        growing |= propagator->joinable[v] & propagator->untested[v];
    }

    for (int32_t i = 0; i < propagator->waiting_count; i++) {
        propagator->joinable[propagator->waiting[i]] |= ~growing;
    }
    for (int32_t slot = 0; slot < classes->count; slot++) {
        classes->present[slot] &= growing | ~propagator->used[slot];
        propagator->used[slot] &= growing;
    }
}

/* Forces the first untested vertex of each `willing` node, and rules out its conflicts. Returns the
 * nodes that had one. */
static dd_lanes assume(dd_propagator *propagator, dd_lanes willing) {
    dd_lanes *dead = propagator->dead[0];
    dd_lanes seeking = willing;
    clear(propagator, dead);
    for (int32_t i = 0; i < propagator->waiting_count; i++) {
        int32_t v = propagator->waiting[i];
        dd_lanes tested = propagator->forced[0][v] =
            propagator->untested[v] & propagator->joinable[v] & seeking;
        if (dd_lanes_any(tested)) {
            seeking ^= tested;
            propagator->untested[v] ^= tested;
            const dd_lanes_offset *end = propagator->conflict + propagator->start[v + 1];
            for (const dd_lanes_offset *at = propagator->conflict + propagator->start[v]; at < end;
                 at++) {
                *dd_lanes_at(dead, *at) |= tested;
            }
        }
    }
    return willing ^ seeking;
}

static void rule_out(dd_propagator *propagator, int round) {
    dd_lanes *forced = propagator->forced[round];
    const dd_lanes *before = propagator->dead[round - 1];
    dd_lanes *dead = propagator->dead[round];
    for (int32_t i = 0, count = propagator->held_count; i < count; i++) {
        forced[propagator->held[i]] &= ~before[propagator->held[i]];
    }
    for (int32_t i = 0, count = propagator->held_count; i < count; i++) {
        int32_t v = propagator->held[i];
        dead[v] = before[v] | meets(propagator, forced, v);
    }
}

/* Sets a class aside in the given nodes, and blames its members. */
static inline void use_class(dd_propagator *propagator, dd_classes *classes, int32_t slot,
                             int32_t first, dd_lanes nodes) {
    dd_lanes *blamed = propagator->blamed;
    propagator->used[slot] |= nodes;
    for (int32_t i = first, end = classes->end[slot]; i < end; i++) {
        *dd_lanes_at(blamed, classes->vertex[i]) |= classes->member[i] & nodes;
    }
}

/* Uses the first empty class of each `running` node, and returns the nodes that have none. If
 * `forced` is given, it gets the last member of each class that has only one. */
static inline __attribute__((always_inline)) dd_lanes scan_classes(dd_propagator *propagator,
                                                                   dd_classes *classes,
                                                                   dd_lanes *dead, dd_lanes *forced,
                                                                   dd_lanes running) {
    const dd_lanes *member = classes->member;
    const dd_lanes_offset *vertex = classes->vertex;
    for (int32_t slot = 0, first = 0; slot < classes->count; first = classes->end[slot++]) {
        int32_t end = classes->end[slot];
        dd_lanes one = DD_NO_LANES;
        dd_lanes two = DD_NO_LANES;
        for (int32_t i = first; i < end; i++) {
            dd_lanes alive = member[i] & ~*dd_lanes_at(dead, vertex[i]);
            two |= one & alive;
            one |= alive;
        }
        dd_lanes open = classes->present[slot] & running;
        dd_lanes empty = open & ~one;
        if (dd_lanes_any(empty)) {
            running ^= empty;
            use_class(propagator, classes, slot, first, empty);
        }
        dd_lanes unit = open & ~two;
        for (int32_t i = first; forced && i < end; i++) {
            *dd_lanes_at(forced, vertex[i]) |= member[i] & unit;
        }
    }
    return running;
}

/* Uses the classes whose forced members ruled out a blamed vertex in this round. */
static void trace(dd_propagator *propagator, dd_classes *classes, int round) {
    dd_lanes *traced = propagator->traced;
    dd_lanes *reason = propagator->reason;
    const int32_t count = propagator->held_count;
    for (int32_t i = 0; i < count; i++) {
        int32_t v = propagator->held[i];
        traced[v] =
            propagator->blamed[v] & propagator->dead[round][v] & ~propagator->dead[round - 1][v];
    }
    for (int32_t i = 0; i < count; i++) {
        int32_t v = propagator->held[i];
        reason[v] = propagator->forced[round][v] & meets(propagator, traced, v);
    }
    for (int32_t slot = 0, first = 0; slot < classes->count; first = classes->end[slot++]) {
        dd_lanes nodes = DD_NO_LANES;
        for (int32_t i = first; i < classes->end[slot]; i++) {
            nodes |= classes->member[i] & *dd_lanes_at(reason, classes->vertex[i]);
        }
        if (round == 1) {
            propagator->used[slot] |= nodes;
        } else if (dd_lanes_any(nodes)) {
            use_class(propagator, classes, slot, first, nodes);
        }
    }
}

/* Propagates the assumed vertices. Returns the `testing` nodes in which a class ran empty. */
static dd_lanes refute(dd_propagator *propagator, dd_classes *classes, dd_lanes testing,
                       int rounds) {
    dd_lanes running = testing;
    clear(propagator, propagator->blamed);
    for (int round = 1; round < rounds; round++) {
        dd_lanes *forced = propagator->forced[round];
        clear(propagator, forced);
        running = scan_classes(propagator, classes, propagator->dead[round - 1], forced, running);
        rule_out(propagator, round);
    }
    running = scan_classes(propagator, classes, propagator->dead[rounds - 1], NULL, running);
    for (int round = rounds - 1; round > 0; round--) {
        trace(propagator, classes, round);
    }
    return testing ^ running;
}

/* Lists the vertices to test and those in a class. Returns the work of one round. */
static int64_t take_stock(dd_propagator *propagator, const dd_classes *classes,
                          const dd_batch *batch) {
    dd_word in_a_class[DD_BATCH_VERTICES / 64] = {0};
    int32_t members = classes->count ? classes->end[classes->count - 1] : 0;
    for (int32_t i = 0; i < members; i++) {
        dd_bits_add(in_a_class, classes->vertex[i] / DD_LANE_WORDS);
    }
    int64_t entries = 0;
    propagator->held_count = 0;
    DD_EACH_BIT(v, in_a_class, batch->conflicts->words) {
        propagator->held[propagator->held_count++] = v;
        entries += propagator->start[v + 1] - propagator->start[v];
    }
    propagator->waiting_count = 0;
    for (int32_t v = 0; v < propagator->size; v++) {
        propagator->untested[v] = batch->uncovered[v];
        propagator->waiting[propagator->waiting_count] = v;
        propagator->waiting_count += dd_lanes_any(batch->uncovered[v]);
    }
    clear(propagator, propagator->traced);
    clear(propagator, propagator->used);
    return entries / 2 + 3 * members + 4 * propagator->size;
}

void DD_KERNEL_NAME(dd_propagator_absorb)(dd_propagator *propagator, dd_classes *classes,
                                          dd_batch *batch) {
    int rounds = ROUNDS;
    int64_t round_work = take_stock(propagator, classes, batch);
    dd_lanes willing = DD_ALL_LANES;
    int least = 0;
    for (;;) {
        close_groups(propagator, classes);
        dd_lanes testing = assume(propagator, willing);
        if (!dd_lanes_any(testing)) {
            return;
        }
        least = least ? least : 1 + dd_lanes_count(testing) * LEAST_PERCENT / 100;
        dd_lanes refuted = refute(propagator, classes, testing, rounds);
        for (int32_t i = 0; i < propagator->waiting_count; i++) {
            int32_t v = propagator->waiting[i];
            batch->uncovered[v] &= ~(propagator->forced[0][v] & refuted);
            propagator->joinable[v] &= propagator->dead[0][v] | ~refuted;
        }
        batch->work += round_work * (rounds - 1);
        if (dd_lanes_count(refuted) < least) {
            return;
        }
    }
}
