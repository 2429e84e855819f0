/* The greedy colouring of a batch, one vertex at a time.
 *
 * The first uncovered vertex of a node is the leader of its next colour class, and only the
 * leader's later conflicts can join that class. So one pass over the vertices builds every class of
 * every node, at a cost that follows the squares of the degrees, however many classes there are.
 * The tests to make depend on the subgraph alone, so they are listed once.
 *
 * Where conflicts are few, most classes would end at two members. So a class looks ahead: its
 * second member is the first candidate that leaves a third, if there is one. */
#include "dd/cover/colouring.h"

/* A later conflict of a leader. It may join unless an earlier, compatible candidate has. Those are
 * the first `prefix` candidates, whose union is at hand, and `others` more, which are listed. */
typedef struct candidate {
    dd_lanes_offset vertex;
    dd_lanes_offset prefix;
    uint16_t others;
    uint16_t partners; /* the later candidates that conflict with it */
} candidate;

typedef struct leader {
    const candidate *first;
    const dd_lanes_offset *others;
    const dd_lanes_offset *partners;
    int32_t candidates;
    int32_t work;
} leader;

struct dd_vertex_colouring {
    leader *leader;
    /* For each candidate of the current leader, the nodes where it joined; until its turn, what
     * look_ahead noted. */
    dd_lanes *taken;
    dd_lanes *before; /* the nodes where some candidate before it joined */
    dd_classes classes;
};

static int32_t later_conflicts(const dd_matrix *conflicts, int32_t v, int32_t *list) {
    const dd_word *row = dd_matrix_row(conflicts, v);
    int32_t count = 0;
    dd_word later = ~1ULL << v % 64;
    for (int32_t word = v / 64; word < conflicts->words; word++, later = ~0ULL) {
        for (dd_word bits = row[word] & later; bits; bits &= bits - 1) {
            list[count++] = word * 64 + __builtin_ctzll(bits);
        }
    }
    return count;
}

static leader list_tests(const dd_matrix *conflicts, const dd_word *of_leader, const int32_t *list,
                         int32_t count, candidate *next, dd_lanes_offset *others) {
    int32_t listed = 0;
    for (int32_t i = 0; i < count; i++) {
        const dd_word *row = dd_matrix_row(conflicts, list[i]);
        int32_t prefix = 0;
        while (prefix < i && !dd_bits_has(row, list[prefix])) {
            prefix++;
        }
        int32_t start = listed;
        for (int32_t j = prefix + 1; j < i; j++) {
            others[listed] = dd_lanes_offset_of(j);
            listed += !dd_bits_has(row, list[j]);
        }
        next[i] = (candidate){dd_lanes_offset_of(list[i]), dd_lanes_offset_of(prefix),
                              (uint16_t)(listed - start), 0};
    }
    const dd_lanes_offset *partners = others + listed;
    for (int32_t i = 0; i < count; i++) {
        const dd_word *row = dd_matrix_row(conflicts, list[i]);
        int32_t start = listed;
        for (int32_t word = list[i] / 64; word < conflicts->words; word++) {
            dd_word later = word == list[i] / 64 ? ~0ULL << list[i] % 64 : ~0ULL;
            for (dd_word bits = row[word] & of_leader[word] & later; bits; bits &= bits - 1) {
                others[listed++] = dd_lanes_offset_of(word * 64 + __builtin_ctzll(bits));
            }
        }
        next[i].partners = (uint16_t)(listed - start);
    }
    return (leader){next, others, partners, count, listed};
}

dd_vertex_colouring *DD_KERNEL_NAME(dd_vertex_colouring_new)(const dd_matrix *conflicts,
                                                             dd_arena *arena) {
    size_t size = (size_t)conflicts->size;
    dd_vertex_colouring *colouring = dd_arena_alloc(arena, 1, sizeof *colouring);
    int32_t *list = dd_arena_alloc(arena, size, sizeof *list);
    if (arena->failed) {
        return NULL;
    }
    size_t candidates = 0;
    size_t pairs = 0;
    for (int32_t v = 0; v < conflicts->size; v++) {
        size_t count = (size_t)later_conflicts(conflicts, v, list);
        candidates += count;
        pairs += count * count / 2;
    }
    candidate *next = dd_arena_alloc(arena, candidates, sizeof *next);
    dd_lanes_offset *others = dd_arena_alloc(arena, pairs, sizeof *others);
    colouring->leader = dd_arena_alloc(arena, size, sizeof(leader));
    colouring->taken = dd_arena_alloc(arena, size, sizeof(dd_lanes));
    colouring->before = dd_arena_alloc(arena, size, sizeof(dd_lanes));
    colouring->classes = (dd_classes){
        .present = dd_arena_alloc(arena, size, sizeof(dd_lanes)),
        .end = dd_arena_alloc(arena, size, sizeof(int32_t)),
        .vertex = dd_arena_alloc(arena, size + candidates, sizeof(dd_lanes_offset)),
        .member = dd_arena_alloc(arena, size + candidates, sizeof(dd_lanes)),
    };
    for (int32_t v = 0; v < conflicts->size && !arena->failed; v++) {
        int32_t count = later_conflicts(conflicts, v, list);
        colouring->leader[v] =
            list_tests(conflicts, dd_matrix_row(conflicts, v), list, count, next, others);
        next += count;
        others += colouring->leader[v].work;
    }
    return colouring;
}

/* Notes for each candidate the nodes where it or an earlier one would leave a third member, and
 * returns those where any would. */
static dd_lanes look_ahead(dd_lanes *promising, const leader *head, dd_lanes *uncovered) {
    const dd_lanes_offset *partner = head->partners;
    const candidate *next = head->first;
    dd_lanes found = DD_NO_LANES;
    for (int32_t i = 0, count = head->candidates; i < count; i++, next++) {
        dd_lanes third = DD_NO_LANES;
        for (const dd_lanes_offset *end = partner + next->partners; partner < end; partner++) {
            third |= *dd_lanes_at(uncovered, *partner);
        }
        promising[i] = found |= third & *dd_lanes_at(uncovered, next->vertex);
    }
    return found;
}

/* Fills the class that `head` leads in the `leading` nodes. Returns the new count of members. */
static int32_t fill_class(dd_vertex_colouring *colouring, const leader *head, dd_lanes leading,
                          dd_lanes *uncovered, int32_t members) {
    dd_lanes *taken = colouring->taken;
    dd_lanes *before = colouring->before;
    dd_lanes *member = colouring->classes.member;
    dd_lanes_offset *vertex = colouring->classes.vertex;
    const dd_lanes_offset *other = head->others;
    const candidate *next = head->first;
    const dd_lanes choosy = look_ahead(taken, head, uncovered);
    dd_lanes joined = DD_NO_LANES;
    for (int32_t i = 0, count = head->candidates; i < count; i++, next++) {
        before[i] = joined;
        dd_lanes barred = *dd_lanes_at(before, next->prefix) | (choosy & ~taken[i]);
        for (const dd_lanes_offset *end = other + next->others; other < end; other++) {
            barred |= *dd_lanes_at(taken, *other);
        }
        dd_lanes *holders = dd_lanes_at(uncovered, next->vertex);
        dd_lanes joining = leading & *holders & ~barred;
        *holders ^= joining;
        joined |= joining;
        taken[i] = member[members] = joining;
        vertex[members] = next->vertex;
        members += dd_lanes_any(joining);
    }
    return members;
}

/* The colour classes that each node may still open, less one, in binary. */
typedef struct colour_limits {
    dd_lanes bit[64];
    int bits;
} colour_limits;

enum { SIGN = 63 };

static void slice_limits(colour_limits *limits, const dd_batch *batch) {
    dd_lanes all = DD_NO_LANES;
    for (int i = 0; i < 64; i++) {
        all |= batch->slack.vector[i];
        limits->bit[i] = batch->slack.vector[i] - 1;
    }
    dd_lanes_transpose(limits->bit, limits->bit);
    dd_word any = 1;
    for (int word = 0; word < DD_LANE_WORDS; word++) {
        any |= all[word];
    }
    limits->bits = 64 - __builtin_clzll(any);
}

/* Counts one class against each of the `opening` nodes. */
static inline void open_class(colour_limits *limits, dd_lanes opening) {
    dd_lanes borrow = opening;
    for (int bit = 0; bit < limits->bits; bit++) {
        limits->bit[bit] ^= borrow;
        borrow &= limits->bit[bit];
    }
    limits->bit[SIGN] |= borrow;
}

dd_classes *DD_KERNEL_NAME(dd_vertex_colouring_cover)(dd_vertex_colouring *colouring,
                                                      dd_batch *batch) {
    dd_classes *classes = &colouring->classes;
    dd_lanes *uncovered = dd_batch_uncovered(batch);
    colour_limits limits;
    slice_limits(&limits, batch);
    int32_t members = 0;
    classes->count = 0;
    for (int32_t v = 0; v < batch->conflicts->size; v++) {
        dd_lanes leading = uncovered[v] & ~limits.bit[SIGN];
        if (!dd_lanes_any(leading)) {
            continue;
        }
        const leader *head = &colouring->leader[v];
        open_class(&limits, leading);
        uncovered[v] ^= leading;
        classes->vertex[members] = dd_lanes_offset_of(v);
        classes->member[members] = leading;
        members = fill_class(colouring, head, leading, uncovered, members + 1);
        classes->present[classes->count] = leading;
        classes->end[classes->count++] = members;
        batch->work += 10 + 3 * head->candidates + head->work / 2;
    }
    return classes;
}
