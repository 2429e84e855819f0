/* Only two layers of states are ever held. What stays of a finished layer is its arcs, 8 bytes a
 * node, and the reduced diagram is written over them, so the peak is hardly more than the arcs.
 *
 * Both directions are bound by hash look-ups. They go in batches: the buckets of a whole batch are
 * prefetched before the first is read. */
#include "zdd/layers.h"

#include <string.h>

#include "core/numbers.h"
#include "zdd/keys.h"

enum { BATCH = 32, EXPAND_WORK = 20, REDUCE_WORK = 10 };

typedef struct builder {
    const dd_layered *family;
    dd_budget *budget;
    dd_keys layer;
    dd_keys next;
    dd_word *batch;   /* the children of one batch of states */
    dd_zdd_node *arc; /* to a terminal, or to DD_FIRST_NODE + a state of the next layer */
    size_t arc_capacity;
    size_t *start; /* of each level's arcs, and of their end */
} builder;

static inline __attribute__((always_inline)) void
expand_batch(builder *b, uint32_t first, uint32_t count, int32_t words, dd_zdd_node *arc) {
    const dd_layered *family = b->family;
    uint32_t target[2 * BATCH];
    uint64_t hash[2 * BATCH];
    for (size_t i = 0; i < 2 * (size_t)count; i++) {
        const dd_word *parent = dd_keys_entry(&b->layer, first + (uint32_t)i / 2);
        dd_word *child = b->batch + i * (size_t)words;
        memcpy(child, parent, (size_t)words * sizeof *child);
        target[i] = family->child(family->context, child, i % 2);
        hash[i] = dd_keys_hash(child, words);
        dd_keys_prefetch(&b->next, hash[i]);
    }
    for (size_t i = 0; i < 2 * (size_t)count; i++) {
        if (target[i] == DD_OPEN) {
            const dd_word *child = b->batch + i * (size_t)words;
            target[i] = DD_FIRST_NODE + dd_keys_intern(&b->next, child, words, hash[i]);
        }
    }
    memcpy(arc, target, count * sizeof *arc);
}

/* The arcs grow by an eighth, since they are what meets the memory limit. */
static dd_status reserve_arcs(builder *b, size_t needed) {
    if (needed > b->arc_capacity) {
        dd_zdd_node *arc = dd_resize(b->budget, b->arc, needed + needed / 8, sizeof *arc);
        if (!arc) {
            return DD_MEMORY_LIMIT;
        }
        b->arc = arc;
        b->arc_capacity = needed + needed / 8;
    }
    return DD_OK;
}

static dd_status expand_layer(builder *b, int32_t level) {
    int32_t words = b->family->words;
    uint32_t width = b->layer.count;
    b->start[level + 1] = b->start[level] + width;
    DD_TRY(reserve_arcs(b, b->start[level + 1] + DD_FIRST_NODE));
    DD_TRY(dd_keys_restart(&b->next, (size_t)width + width / 2));
    for (uint32_t first = 0; first < width; first += BATCH) {
        uint32_t count = (uint32_t)dd_min(BATCH, width - first);
        dd_zdd_node *arc = b->arc + b->start[level] + first;
        DD_TRY(dd_keys_reserve(&b->next, 2 * (size_t)count));
        if (words == 1) {
            expand_batch(b, first, count, 1, arc);
        } else if (words == 2) {
            expand_batch(b, first, count, 2, arc);
        } else {
            expand_batch(b, first, count, words, arc);
        }
        DD_TRY(dd_budget_spend_nodes(b->budget, count, (int64_t)count * EXPAND_WORK * words));
    }
    dd_keys done = b->layer;
    b->layer = b->next;
    b->next = done;
    return DD_OK;
}

static dd_status expand(builder *b, dd_zdd_report *report) {
    const dd_layered *family = b->family;
    DD_TRY(dd_keys_restart(&b->layer, 1));
    dd_keys_intern(&b->layer, family->root, family->words,
                   dd_keys_hash(family->root, family->words));
    for (int32_t level = 0; level < family->levels; level++) {
        report->frontier = (int32_t)dd_max(report->frontier, family->enter(family->context, level));
        DD_TRY(expand_layer(b, level));
        report->width = dd_max(report->width, b->layer.count);
        report->level = level + 1;
    }
    return DD_OK;
}

/* `below` has the reduced node of each arc's target, and `above` gets that of each state. Distinct
 * nodes collect in `unique`, and are numbered from `first_node`. */
static void reduce_batch(const dd_zdd_node *arc, uint32_t count, const uint32_t *below,
                         uint32_t *above, dd_keys *unique, uint32_t first_node) {
    dd_word key[BATCH];
    uint64_t hash[BATCH];
    for (uint32_t i = 0; i < count; i++) {
        key[i] = dd_pair(below[arc[i].low], below[arc[i].high]);
        hash[i] = dd_keys_hash(&key[i], 1);
        dd_keys_prefetch(unique, hash[i]);
    }
    for (uint32_t i = 0; i < count; i++) {
        bool suppressed = key[i] >> 32 == DD_REJECT;
        above[i] = suppressed ? (uint32_t)key[i]
                              : first_node + dd_keys_intern(unique, &key[i], 1, hash[i]);
    }
}

/* Reduced nodes fill the array backwards from its end, where the arcs have been read already. */
static dd_status reduce_layer(builder *b, int32_t level, const uint32_t *below, uint32_t *above,
                              dd_zdd *zdd) {
    dd_keys *unique = &b->next;
    uint32_t width = (uint32_t)(b->start[level + 1] - b->start[level]);
    if (width >= DD_OPEN - zdd->size) {
        return DD_NODE_LIMIT;
    }
    DD_TRY(dd_keys_restart(unique, width));
    for (uint32_t first = 0; first < width; first += BATCH) {
        uint32_t count = (uint32_t)dd_min(BATCH, width - first);
        reduce_batch(b->arc + b->start[level] + first, count, below, above + DD_FIRST_NODE + first,
                     unique, zdd->size);
        DD_TRY(dd_budget_spend(b->budget, (int64_t)count * REDUCE_WORK));
    }
    dd_zdd_node *last = b->arc + b->start[zdd->levels] + DD_FIRST_NODE - 1;
    for (uint32_t i = 0; i < unique->count; i++) {
        dd_word key = unique->entry[i];
        *(last - zdd->size++) = (dd_zdd_node){(uint32_t)key, (uint32_t)(key >> 32)};
    }
    zdd->end[level] = zdd->size;
    return DD_OK;
}

/* Turns the reduced nodes around to the front of the array, and gives that to the ZDD. */
static void hand_over(builder *b, dd_zdd *zdd) {
    size_t last = b->start[zdd->levels] + DD_FIRST_NODE - 1;
    b->arc[last - DD_REJECT] = b->arc[last - DD_ACCEPT] = (dd_zdd_node){0};
    for (size_t id = 0; id < zdd->size && id < last - id; id++) {
        dd_zdd_node held = b->arc[id];
        b->arc[id] = b->arc[last - id];
        b->arc[last - id] = held;
    }
    dd_zdd_node *shrunk = dd_resize(b->budget, b->arc, zdd->size, sizeof *shrunk);
    dd_free(b->budget, zdd->node);
    zdd->node = shrunk ? shrunk : b->arc;
    b->arc = NULL;
}

static dd_status reduce(builder *b, dd_arena *arena, dd_zdd *zdd) {
    size_t widest = b->layer.count;
    for (int32_t level = 0; level < zdd->levels; level++) {
        widest = (size_t)dd_max((int64_t)widest, (int64_t)(b->start[level + 1] - b->start[level]));
    }
    uint32_t survivors = b->layer.count;
    dd_keys_release(&b->layer);
    b->next.words = b->next.stride = 1;
    uint32_t *below = dd_arena_alloc(arena, DD_FIRST_NODE + widest, sizeof *below);
    uint32_t *above = dd_arena_alloc(arena, DD_FIRST_NODE + widest, sizeof *above);
    if (arena->failed) {
        return DD_MEMORY_LIMIT;
    }
    above[DD_ACCEPT] = DD_ACCEPT;
    for (uint32_t target = DD_ACCEPT; target < DD_FIRST_NODE + survivors; target++) {
        below[target] = DD_ACCEPT;
    }
    for (int32_t level = zdd->levels - 1; level >= 0; level--) {
        DD_TRY(reduce_layer(b, level, below, above, zdd));
        uint32_t *done = below;
        below = above;
        above = done;
    }
    zdd->root = below[DD_FIRST_NODE];
    hand_over(b, zdd);
    return DD_OK;
}

dd_status dd_layers_build(const dd_layered *family, dd_zdd_report *report, dd_budget *budget,
                          dd_zdd **zdd) {
    dd_arena arena = {.budget = budget};
    builder b = {
        .family = family,
        .budget = budget,
        .layer = dd_keys_new(family->words, family->words, budget),
        .next = dd_keys_new(family->words, family->words, budget),
        .batch = dd_arena_alloc(&arena, 2 * (size_t)BATCH * (size_t)family->words, sizeof(dd_word)),
        .start = dd_arena_alloc(&arena, (size_t)family->levels + 1, sizeof(size_t)),
    };
    report->algorithm = DD_ALGORITHM_FRONTIER;
    *zdd = dd_zdd_allocate(family->levels, family->element, DD_FIRST_NODE, budget);
    dd_status status = arena.failed || !*zdd ? DD_MEMORY_LIMIT : expand(&b, report);
    if (status == DD_OK) {
        status = reduce(&b, &arena, *zdd);
    }
    dd_keys_release(&b.layer);
    dd_keys_release(&b.next);
    dd_free(budget, b.arc);
    dd_arena_release(&arena);
    return dd_zdd_keep_if_ok(status, zdd, budget);
}
