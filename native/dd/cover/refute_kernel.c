/* Unit propagation over the colour classes of one node, in all its classes at once.
 *
 * Suppose that a set holds an uncovered vertex and one vertex of every class. The vertex rules out
 * its conflicts; a class with one member left forces that member, which rules out more. If a class
 * runs empty, then the vertex and the classes that led there cannot all contribute. The vertex adds
 * nothing to their bound, so it needs no arc. Those classes are then set aside, which keeps the
 * refutations disjoint, so that their savings add up (Li and Quan, 2010). Only a group of mutual
 * conflicts may share classes, since a set holds one of the group at most.
 *
 * With weights, a refutation saves the least cost among its classes, and takes that much from each.
 * A vertex needs as many refutations as add up to its residual weight (Fang, Li and Xu, 2016).
 *
 * A set of classes is a word or a few. One probe finds the classes whose first member a vertex
 * rules out, another those whose second, and so on. */
#include "core/numbers.h"
#include "dd/cover/lockstep.h"

/* A test's first step assumes a vertex, and each later one forces a member. Once the classes run
 * short nearly every test fails, so testing ends after a few failures. */
enum { MAX_STEPS = 32, MAX_FAILURES = 5 };

enum { PLACES = DD_LISTED_MEMBERS, MAX_WORDS = DD_LISTED_CLASSES / 64 };

typedef struct classes {
    dd_word word[MAX_WORDS];
} classes;

/* For each place in a class, the classes whose member there is in the set. */
typedef struct members {
    classes at[PLACES];
} members;

typedef struct refuter {
    dd_probe probe[PLACES][MAX_WORDS];
    _Alignas(64) uint16_t vertex[PLACES][DD_LISTED_CLASSES];
    classes listed;
    members held;
    const dd_class_list *list;
    const dd_lanes *conflicts;
    size_t stride;
    int64_t steps;
    classes weakened[MAX_STEPS];     /* that lost a member in a step */
    classes forcing[MAX_STEPS];      /* whose last member a step forced */
    int64_t left[DD_LISTED_CLASSES]; /* of each cost, in the current test */
} refuter;

/* The constants that a function is compiled for. */
typedef struct shape {
    int words; /* of a set of classes */
    int vectors;
    bool weighted;
} shape;

#define EACH_WORD(i) _Pragma("GCC unroll 4") for (int i = 0; i < is.words; i++)
#define EACH_PLACE(p) _Pragma("GCC unroll 4") for (int p = 0; p < PLACES; p++)

DD_UNROLLED bool have_common(const classes *a, const classes *b, shape is) {
    dd_word any = 0;
    EACH_WORD(i) {
        any |= a->word[i] & b->word[i];
    }
    return any != 0;
}

/* There must be one. */
DD_UNROLLED size_t first_common(const classes *a, const classes *b, shape is) {
    dd_word bits = 0;
    size_t word = 0;
    EACH_WORD(i) {
        dd_word none = -(dd_word)(bits == 0);
        word -= i > 0 ? none : 0;
        bits |= a->word[i] & b->word[i] & none;
    }
    return 64 * word + (size_t)__builtin_ctzll(bits);
}

/* Word i of the set of one class. */
DD_UNROLLED dd_word only(size_t class, int i, shape is) {
    return (dd_word)(is.words == 1 || class / 64 == (size_t)i) << class % 64;
}

DD_UNROLLED size_t has(const classes *set, size_t class, shape is) {
    return set->word[is.words == 1 ? 0 : class / 64] >> class % 64 & 1;
}

/* Conflict analysis without weights: sets aside the empty class, and that of each step that ruled
 * out a member of one of these. */
DD_UNROLLED void set_aside(const refuter *at, size_t empty, int step, classes *usable, shape is) {
    classes involved;
    EACH_WORD(i) {
        involved.word[i] = only(empty, i, is);
    }
    for (; step > 0; step--) {
        const dd_word needed = -(dd_word)have_common(&involved, &at->weakened[step], is);
        EACH_WORD(i) {
            involved.word[i] |= at->forcing[step].word[i] & needed;
        }
    }
    EACH_WORD(i) {
        usable->word[i] &= ~involved.word[i];
    }
}

/* The same with weights, where a step has several classes to choose from. Takes up to `owed` from
 * each involved class and returns how much, which is 0 if a step has no usable class left. */
DD_UNROLLED int64_t pay(refuter *at, size_t class, int step, int64_t owed, classes *usable,
                        shape is) {
    size_t involved[MAX_STEPS];
    int count = 0;
    for (uint64_t steps = 0;;) {
        involved[count++] = class;
        owed = dd_min(owed, at->left[class]);
        for (int earlier = 1; earlier <= step; earlier++) {
            steps |= has(&at->weakened[earlier], class, is) << earlier;
        }
        if (!steps) {
            break;
        }
        step = 63 - __builtin_clzll(steps);
        steps ^= 1ULL << step;
        if (!have_common(&at->forcing[step], usable, is)) {
            return 0;
        }
        class = first_common(&at->forcing[step--], usable, is);
    }
    while (count-- > 0) {
        const dd_word spent =
            -(dd_word)((at->left[involved[count]] -= owed) < at->list->least_cost);
        EACH_WORD(i) {
            usable->word[i] ^= only(involved[count], i, is) & spent;
        }
    }
    return owed;
}

/* Rules out the conflicts of v, and returns the classes that lose a member. */
DD_UNROLLED classes rule_out(const refuter *at, size_t v, members *alive, shape is) {
    const dd_lanes *row = at->conflicts + v * at->stride;
    classes weakened = {0};
    EACH_WORD(i) {
        EACH_PLACE(p) {
            dd_word out = dd_probe_in(&at->probe[p][i], row, is.vectors) & alive->at[p].word[i];
            weakened.word[i] |= out;
            alive->at[p].word[i] ^= out;
        }
    }
    return weakened;
}

DD_UNROLLED classes empty_classes(const members *alive, shape is) {
    classes empty = {0};
    EACH_WORD(i) {
        empty.word[i] = UINT64_MAX;
        EACH_PLACE(p) {
            empty.word[i] &= ~alive->at[p].word[i];
        }
    }
    return empty;
}

/* Classes with one member left, and the two bits of that member's place. */
typedef struct unit_queue {
    classes queued;
    classes odd;
    classes late;
    classes seen; /* that are or were queued */
} unit_queue;

DD_UNROLLED void refill(unit_queue *units, const members *alive, shape is) {
    _Static_assert(PLACES == 4, "a place has two bits");
    EACH_WORD(i) {
        const dd_word odd = units->odd.word[i] = alive->at[1].word[i] | alive->at[3].word[i];
        const dd_word late = units->late.word[i] = alive->at[2].word[i] | alive->at[3].word[i];
        const dd_word even = alive->at[0].word[i] | alive->at[2].word[i];
        const dd_word early = alive->at[0].word[i] | alive->at[1].word[i];
        const dd_word single = (odd ^ even) & (late ^ early);
        units->queued.word[i] = single & ~units->seen.word[i];
        units->seen.word[i] |= single;
    }
}

/* Takes the first usable class from the queue, and returns its member. With weights, it also takes
 * the other classes that force that vertex. */
DD_UNROLLED size_t force(refuter *at, int step, unit_queue *units, const classes *usable,
                         shape is) {
    const size_t class = first_common(&units->queued, usable, is);
    const size_t v =
        at->vertex[has(&units->odd, class, is) + 2 * has(&units->late, class, is)][class];
    EACH_WORD(i) {
        dd_word forcing = only(class, i, is);
        EACH_PLACE(p) {
            forcing |= is.weighted ? dd_places_of(at->vertex[p] + 64 * i, v) &
                                         at->held.at[p].word[i] & units->queued.word[i]
                                   : 0;
        }
        at->forcing[step].word[i] = forcing;
        units->queued.word[i] ^= forcing;
    }
    return v;
}

/* Propagates from what an assumed vertex leaves, until refutations have saved what is `owed`, or
 * all but `spare`. Returns the rest. The forced members are taken breadth first, which keeps the
 * refutations short. */
DD_UNROLLED int64_t test(refuter *at, const members *assumed, int64_t owed, int64_t spare,
                         classes *usable, shape is) {
    members alive = *assumed;
    unit_queue units = {0};
    refill(&units, &alive, is);
    for (int step = 0;; step++) {
        const classes empty = empty_classes(&alive, is);
        at->steps++;
        if (have_common(&empty, usable, is)) {
            if (!is.weighted) {
                set_aside(at, first_common(&empty, usable, is), step, usable, is);
                return 0;
            }
            int64_t paid = 1;
            while (paid && have_common(&empty, usable, is)) {
                paid = pay(at, first_common(&empty, usable, is), step, owed, usable, is);
                owed -= paid;
                if (owed <= spare) {
                    return owed;
                }
            }
            if (!paid || (step > 0 && !have_common(&at->forcing[step], usable, is))) {
                step = 0;
                alive = *assumed;
                units = (unit_queue){0};
            }
        }
        if (!have_common(&units.queued, usable, is)) {
            refill(&units, &alive, is);
        }
        if (!have_common(&units.queued, usable, is) || step + 1 == MAX_STEPS) {
            return owed;
        }
        const classes weakened = rule_out(at, force(at, step + 1, &units, usable, is), &alive, is);
        EACH_WORD(i) {
            at->weakened[step + 1].word[i] = weakened.word[i];
        }
    }
}

DD_UNROLLED void read_list(refuter *at, shape is) {
    const dd_class_list *list = at->list;
    for (int class = 0; class < 64 * is.words; class ++) {
        EACH_PLACE(p) {
            at->vertex[p][class] = list->member[class][p];
        }
    }
    const uint16_t vertex_bits = list->vertex_bits;
    EACH_WORD(i) {
        const int count = list->count - 64 * i;
        dd_word held = at->listed.word[i] = count < 64 ? (1ULL << count) - 1 : UINT64_MAX;
        EACH_PLACE(p) {
            uint16_t *vertex = at->vertex[p] + 64 * i;
            held &= p > 0 ? ~dd_places_from(vertex, list->beyond) : UINT64_MAX;
            at->held.at[p].word[i] = held;
            for (int class = 0; class < 64; class ++) {
                vertex[class] &= vertex_bits;
            }
            dd_probe_prepare(&at->probe[p][i], vertex);
        }
    }
}

/* What the tests have left of the classes and of the slack. */
typedef struct savings {
    classes usable;
    int64_t slack;
} savings;

/* Tests the arcs, one group at a time. Each test of a group starts from `shared`, and the next
 * group from what they all have `kept`. */
DD_UNROLLED void refute_groups(refuter *at, dd_class_list *list, shape is) {
    read_list(at, is);
    const size_t costs = is.weighted ? ((size_t)list->count + 7) / 8 * 8 : 0;
    int64_t kept_cost[DD_LISTED_CLASSES];
    memcpy(kept_cost, list->cost, costs * sizeof(int64_t));
    savings kept = {at->listed, is.weighted ? list->slack : 0};
    savings shared = kept;
    uint16_t *arc = list->arc;
    const size_t arcs = list->arc_count;
    const size_t vertex_bits = list->vertex_bits;
    members next = at->held;
    rule_out(at, arc[0] & vertex_bits, &next, is);
    size_t tested = 0;
    size_t failures = 0;
    while (tested < arcs && failures < MAX_FAILURES) {
        const size_t v = arc[tested++] & vertex_bits;
        /* Assuming the next vertex now hides the wait for its probes. */
        const members assumed = next;
        next = at->held;
        rule_out(at, arc[tested] & vertex_bits, &next, is);
        classes usable = shared.usable;
        memcpy(at->left, list->cost, costs * sizeof(int64_t));
        int64_t owed =
            test(at, &assumed, is.weighted ? list->residual[v] : 1, shared.slack, &usable, is);
        if (owed > shared.slack) {
            arc[failures++] = (uint16_t)v;
        } else {
            EACH_WORD(i) {
                kept.usable.word[i] &= usable.word[i];
            }
            kept.slack = dd_min(kept.slack, shared.slack - owed);
            for (size_t c = 0; c < costs; c++) {
                kept_cost[c] = dd_min(kept_cost[c], at->left[c]);
            }
        }
        const dd_word closing = -(dd_word)(arc[tested] > vertex_bits);
        EACH_WORD(i) {
            shared.usable.word[i] &= kept.usable.word[i] | ~closing;
        }
        if (is.weighted && closing) {
            shared.slack = kept.slack;
            memcpy(list->cost, kept_cost, costs * sizeof(int64_t));
        }
    }
    while (tested < arcs) {
        arc[failures++] = arc[tested++];
    }
    list->arc_count = failures;
}

DD_UNROLLED int64_t refute_words(int words, dd_class_list *list, int vectors, bool weighted) {
    refuter at;
    at.list = list;
    at.conflicts = list->conflicts;
    at.stride = list->stride;
    at.steps = 0;
    at.listed = (classes){0};
    refute_groups(&at, list, (shape){words, vectors, weighted});
    return 30 * words + at.steps * (weighted ? 40 + 20 * words : 5 + 8 * words);
}

DD_UNROLLED int64_t refute(int vectors, dd_class_list *list, bool weighted) {
    return list->count <= 64    ? refute_words(1, list, vectors, weighted)
           : list->count <= 128 ? refute_words(2, list, vectors, weighted)
                                : refute_words(MAX_WORDS, list, vectors, weighted);
}

int64_t DD_KERNEL_NAME(dd_refute)(dd_class_list *list) {
    return list->residual ? DD_SHORT_UNROLL(refute, list->vectors, list, true)
                          : DD_SHORT_UNROLL(refute, list->vectors, list, false);
}
