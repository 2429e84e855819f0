/* Each class is the greedy one of the vertices that still owe. It differs from the class before it
 * only from the first member that was paid off, so the members before that one stay. */
#include "dd/cover/weighted_single.h"

#include "core/numbers.h"

/* So many members can stay. Each needs a set of the vertices that could take its place. */
enum { MOST_STAYING = 15 };

typedef struct dd_member {
    int32_t vertex;
    int32_t first_due; /* the place of the first member, up to this one, that is due soonest */
    int64_t soonest;
    int64_t due; /* the sum of payments at which this one is paid off */
} dd_member;

dd_payer DD_KERNEL_NAME(dd_payer_new)(const dd_frame *frame, dd_arena *arena) {
    size_t size = (size_t)frame->conflicts.size;
    size_t words = (size_t)frame->conflicts.words;
    return (dd_payer){
        .frame = frame,
        .unpaid = dd_arena_alloc(arena, size, sizeof(int64_t)),
        .member = dd_arena_alloc(arena, size, sizeof(dd_member)),
        .joinable = dd_arena_alloc(arena, (MOST_STAYING + 2) * words, sizeof(dd_word)),
    };
}

/* Fills the class behind its first `count` members, from the given word on, and returns its size.
 * The first of the joinable sets holds all who may yet be covered. */
static inline __attribute__((always_inline)) int32_t fill_class(const dd_payer *payer,
                                                                int32_t count, int32_t word,
                                                                int64_t limit, int32_t words) {
    const dd_word *conflicts = payer->frame->conflicts.bits;
    const int64_t paid = payer->paid;
    dd_word *hopeful = payer->joinable;
    dd_word *joinable = hopeful + count * words;
    dd_member last = count > 0 ? payer->member[count - 1] : (dd_member){.soonest = INT64_MAX};
    for (int32_t later = words > 2 ? word : 0; later < words; later++) {
        joinable[later] &= hopeful[later];
    }
    for (; word < words; word++) {
        for (dd_word bits = joinable[word]; bits;) {
            int32_t v = word * 64 + __builtin_ctzll(bits);
            int64_t due = paid + payer->unpaid[v];
            if (due > limit) {
                hopeful[word] &= ~(bits & -bits);
                bits &= bits - 1;
                continue;
            }
            const dd_word *row = conflicts + (size_t)v * (size_t)words;
            dd_word *next = joinable + (count <= MOST_STAYING ? words : 0);
            bits &= row[word];
            for (int32_t later = words > 2 ? word : 0; later < words; later++) {
                next[later] = joinable[later] & row[later];
            }
            joinable = next;
            last.first_due = due < last.soonest ? count : last.first_due;
            last.soonest = dd_min(due, last.soonest);
            last.vertex = v;
            last.due = due;
            payer->member[count++] = last;
        }
    }
    return count;
}

/* Pays for classes while the sum stays within `limit`, and takes from `state` who is paid off.
 * `arcs`, if given, lists those in turn. */
static inline __attribute__((always_inline)) dd_status pay_classes(dd_payer *payer, dd_word *state,
                                                                   int64_t limit, dd_arcs *arcs,
                                                                   int32_t words) {
    dd_word *hopeful = payer->joinable;
    for (int32_t word = 0; word < words; word++) {
        hopeful[word] = state[word];
    }
    int32_t staying = 0;
    int32_t word = 0;
    for (int32_t count; (count = fill_class(payer, staying, word, limit, words)) > 0;) {
        const dd_member *member = payer->member;
        const int64_t paid = payer->paid = member[count - 1].soonest;
        staying = (int32_t)dd_min(member[count - 1].first_due, MOST_STAYING);
        word = words > 1 ? member[staying].vertex / 64 : 0;
        for (int32_t i = staying; i < count; i++) {
            uint32_t v = (uint32_t)member[i].vertex;
            dd_word covered = (dd_word)(member[i].due == paid) << v % 64;
            payer->unpaid[v] = member[i].due - paid;
            hopeful[words > 1 ? v / 64 : 0] ^= covered;
            state[words > 1 ? v / 64 : 0] ^= covered;
            if (arcs && covered) {
                arcs->vertex[arcs->count] = (int32_t)v;
                arcs->bound[arcs->count++] = paid;
            }
        }
        payer->meter.pending += 12 + (int64_t)(count - staying) * (4 + words / 2);
        if (payer->meter.budget) {
            DD_TRY(dd_meter_tick(&payer->meter, 0));
        }
    }
    return DD_OK;
}

static dd_status cover_within(dd_payer *payer, dd_word *state, int64_t slack) {
    const int32_t words = payer->frame->conflicts.words;
    payer->paid = 0;
    DD_EACH_BIT(v, state, words) {
        payer->unpaid[v] = payer->frame->weight[v];
    }
    switch (words) {
    case 1:
        return pay_classes(payer, state, slack, NULL, 1);
    case 2:
        return pay_classes(payer, state, slack, NULL, 2);
    default:
        return pay_classes(payer, state, slack, NULL, words);
    }
}

void DD_KERNEL_NAME(dd_payer_cover)(dd_payer *payer, dd_word *state, int64_t slack) {
    cover_within(payer, state, slack);
}

/* Paying on past the floor orders the arcs and bounds them. */
static dd_status list_arcs(dd_payer *payer, dd_word *state, int64_t floor, dd_arcs *arcs) {
    dd_bits_fill(state, payer->frame->conflicts.size);
    DD_TRY(cover_within(payer, state, floor));
    arcs->count = 0;
    return pay_classes(payer, state, INT64_MAX, arcs, payer->frame->conflicts.words);
}

dd_status DD_KERNEL_NAME(dd_weighted_list_arcs)(const dd_frame *frame, int64_t floor, dd_arcs *arcs,
                                                dd_budget *budget) {
    dd_arena arena = {.budget = budget};
    dd_payer payer = DD_KERNEL_NAME(dd_payer_new)(frame, &arena);
    dd_word *state = dd_arena_alloc(&arena, (size_t)frame->conflicts.words, sizeof(dd_word));
    payer.meter.budget = budget;
    dd_status status = arena.failed ? DD_MEMORY_LIMIT : list_arcs(&payer, state, floor, arcs);
    dd_arena_release(&arena);
    return status;
}
