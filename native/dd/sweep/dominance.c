/* Finds the nodes that another node of the layer dominates.
 *
 * A dominates B when A's lead in value pays for the most that B could still gain from vertices that
 * are blocked in A alone. A clique cover bounds that gain. Equal states are the simplest case.
 *
 * Testing all pairs is quadratic. But a step changes the states only near its vertex, so nearly all
 * new cases are pairs that agree outside a window around it. Hashing groups those, and only the
 * members of a group are compared. */
#include <string.h>

#include "core/numbers.h"
#include "dd/sweep/expander.h"

enum { MAX_COMPARISONS = 512, NODE_WORK = 22, COMPARISON_WORK = 5 };

/* A node that has survived so far. Each group is a list, numbered from 1. */
typedef struct dd_group_member {
    dd_dominance_key key;
    uint32_t child;
    uint32_t next;
} dd_group_member;

/* Whether a greedy clique cover shows that no independent subset of `set` outweighs `lead`. */
static inline bool gains_at_most(const dd_dominance_window *window, dd_word set, int64_t lead) {
    while (set && lead > 0) {
        int64_t heaviest = 0;
        for (dd_word open = set; open;) {
            int32_t i = __builtin_ctzll(open);
            set ^= 1ULL << i;
            open &= window->adjacent[i];
            heaviest = dd_max(heaviest, window->weight[i]);
        }
        lead -= heaviest;
    }
    return !set && lead >= 0;
}

/* Compares the states themselves, since equal hashes prove nothing. */
static bool agree_outside(const dd_expansion *expansion, uint32_t a, uint32_t b) {
    const dd_word *first = dd_sweep_node_at(expansion->children, a)->state;
    const dd_word *second = dd_sweep_node_at(expansion->children, b)->state;
    dd_word differences = 0;
    for (int32_t i = 0; i < expansion->transition->model->words; i++) {
        differences |= (first[i] ^ second[i]) & ~expansion->window->slots[i];
    }
    return !differences;
}

/* The value of a child when it is completed by the known solution. */
static int64_t known_completion(const dd_expansion *expansion, uint32_t child) {
    const dd_sweep_node *node = dd_sweep_node_at(expansion->children, child);
    return node->value + dd_sweep_known_gain(expansion->transition->model, node->state,
                                             expansion->children->step);
}

static inline bool dominates(const dd_dominance_window *window, const dd_group_member *a,
                             const dd_group_member *b) {
    return gains_at_most(window, a->key.inside & ~b->key.inside, a->key.value - b->key.value);
}

/* Compares a new node with its group, unlinks the dominated, and returns whether it survived. */
static bool survives_group(const dd_dominance_window *window, const dd_group_member *newcomer,
                           uint32_t *link, dd_sweep_worker *worker) {
    int32_t compared = 0;
    bool survives = true;
    for (; *link && compared < MAX_COMPARISONS && survives; compared++) {
        dd_group_member *member = &worker->member[*link];
        bool in_group = member->key.outside == newcomer->key.outside;
        if (in_group && dominates(window, member, newcomer)) {
            worker->pair[worker->pair_count++] = (dd_dominance){member->child, newcomer->child};
            survives = false;
        } else if (in_group && dominates(window, newcomer, member)) {
            worker->pair[worker->pair_count++] = (dd_dominance){newcomer->child, member->child};
            *link = member->next;
        } else {
            link = &member->next;
        }
    }
    worker->comparisons += compared;
    worker->meter.pending += COMPARISON_WORK * compared;
    return survives;
}

/* Keeps those pairs from `first` on whose states agree. In a loop of its own, the reads of nodes
 * that lie in another core's cache overlap. */
static void confirm_pairs(const dd_expansion *expansion, size_t first, dd_sweep_worker *worker) {
    size_t end = worker->pair_count;
    worker->pair_count = first;
    for (size_t i = first; i < end; i++) {
        dd_dominance pair = worker->pair[i];
        if (!agree_outside(expansion, pair.better, pair.worse)) {
            continue;
        }
        worker->pair[worker->pair_count++] = pair;
        if (dd_known_is_set(expansion->transition->model->known)) {
            dd_known_check(known_completion(expansion, pair.better) >=
                               known_completion(expansion, pair.worse),
                           "sweep dominance");
        }
    }
}

static dd_status collect_shard(const dd_expansion *expansion, uint32_t shard,
                               dd_sweep_worker *worker, uint32_t *count) {
    const uint8_t *start = expansion->shard;
    const uint8_t *end = start + expansion->children->size;
    for (const uint8_t *at = start; at < end; at++) {
        at = *at == shard + 1 ? at : memchr(at, (int)shard + 1, (size_t)(end - at));
        if (!at) {
            break;
        }
        if (++*count >= worker->member_capacity) {
            DD_TRY(dd_reserve(worker->meter.budget, &worker->member, &worker->member_capacity,
                              *count + 1, sizeof(dd_group_member)));
        }
        worker->member[*count] =
            (dd_group_member){expansion->key[at - start], (uint32_t)(at - start), 0};
    }
    return dd_meter_tick(&worker->meter, (int64_t)expansion->children->size / 32);
}

dd_status dd_sweep_list_dominated(const dd_expansion *expansion, uint32_t shard,
                                  dd_sweep_worker *worker) {
    uint32_t count = 0;
    DD_TRY(collect_shard(expansion, shard, worker, &count));
    size_t groups = 2;
    while (groups < 2 * (size_t)count) {
        groups *= 2;
    }
    DD_TRY(dd_reserve(worker->meter.budget, &worker->group, &worker->group_capacity, groups,
                      sizeof *worker->group));
    size_t first_pair = worker->pair_count;
    DD_TRY(dd_reserve(worker->meter.budget, &worker->pair, &worker->pair_capacity,
                      first_pair + count, sizeof *worker->pair));
    memset(worker->group, 0, groups * sizeof *worker->group);
    for (uint32_t i = 1; i <= count; i++) {
        dd_group_member *newcomer = &worker->member[i];
        uint32_t *head = &worker->group[newcomer->key.outside & (groups - 1)];
        if (survives_group(expansion->window, newcomer, head, worker)) {
            newcomer->next = *head;
            *head = i;
        }
        DD_TRY(dd_meter_tick(&worker->meter, NODE_WORK));
    }
    confirm_pairs(expansion, first_pair, worker);
    return DD_OK;
}
