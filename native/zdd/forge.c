#include "zdd/forge.h"

#include <string.h>

enum { NODE_WORDS = 2, STEPS_PER_CHARGE = 16, FINISH_WORK = 10 };

dd_forge dd_forge_new(dd_budget *budget) {
    return (dd_forge){
        .nodes = dd_keys_new(NODE_WORDS, NODE_WORDS, budget),
        .memo = dd_keys_new(0, 0, budget),
    };
}

void dd_forge_release(dd_forge *forge) {
    dd_keys_release(&forge->nodes);
    dd_keys_release(&forge->memo);
    dd_free(forge->nodes.budget, forge->stack);
    *forge = dd_forge_new(forge->nodes.budget);
}

dd_status dd_forge_node(dd_forge *forge, int32_t level, uint32_t low, uint32_t high,
                        uint32_t *node) {
    if (high == DD_REJECT) {
        *node = low;
        return DD_OK;
    }
    DD_TRY(dd_keys_reserve(&forge->nodes, 1));
    dd_word key[NODE_WORDS] = {dd_pair(low, high), (dd_word)level};
    uint64_t hash = dd_keys_hash(key, NODE_WORDS);
    *node = DD_FIRST_NODE + dd_keys_intern(&forge->nodes, key, NODE_WORDS, hash);
    return DD_OK;
}

/* A frame of the stack: where the state's node goes in the memo, its high child, then the state. */
enum { FRAME_MEMO, FRAME_HIGH, FRAME_STATE };

/* Sets `*node` to the node of the frame's state if the memo has it, and else readies the frame. */
static dd_status enter(dd_forge *forge, const dd_descent *descent, dd_word *frame, uint32_t *node) {
    *node = DD_OPEN;
    frame[FRAME_HIGH] = DD_OPEN;
    if (descent->merge) {
        DD_TRY(dd_keys_reserve(&forge->memo, 1));
        const dd_word *state = frame + FRAME_STATE;
        uint32_t known = forge->memo.count;
        uint64_t hash = dd_keys_hash(state, descent->words);
        uint32_t number = dd_keys_intern(&forge->memo, state, descent->words, hash);
        if (number < known) {
            *node = (uint32_t)dd_keys_entry(&forge->memo, number)[descent->words];
            return DD_OK;
        }
        frame[FRAME_MEMO] = number;
    }
    if (++forge->steps % STEPS_PER_CHARGE) {
        return DD_OK;
    }
    return dd_budget_spend_nodes(forge->nodes.budget, forge->is_trial ? 0 : STEPS_PER_CHARGE,
                                 STEPS_PER_CHARGE * descent->work);
}

/* Turns the frame's low child in `*node` into the frame's own node. */
static dd_status leave(dd_forge *forge, const dd_descent *descent, const dd_word *frame,
                       uint32_t *node) {
    int32_t level = (int32_t)(uint32_t)frame[FRAME_STATE];
    DD_TRY(dd_forge_node(forge, level, *node, (uint32_t)frame[FRAME_HIGH], node));
    if (descent->merge) {
        dd_keys_entry(&forge->memo, (uint32_t)frame[FRAME_MEMO])[descent->words] = *node;
    }
    return DD_OK;
}

static dd_status reserve_stack(dd_forge *forge, size_t words) {
    if (words <= forge->stack_capacity) {
        return DD_OK;
    }
    return dd_reserve(forge->nodes.budget, (void *)&forge->stack, &forge->stack_capacity, words,
                      sizeof *forge->stack);
}

dd_status dd_forge_descend(dd_forge *forge, const dd_descent *descent, const dd_word *state,
                           uint32_t *node) {
    size_t stride = FRAME_STATE + (size_t)descent->words;
    forge->memo.words = descent->words;
    forge->memo.stride = descent->words + 1;
    DD_TRY(dd_keys_restart(&forge->memo, 0));
    DD_TRY(reserve_stack(forge, stride));
    memcpy(forge->stack + FRAME_STATE, state, (size_t)descent->words * sizeof *state);
    /* `found` is what the top frame's last child came to, or DD_OPEN for a frame that is new. */
    uint32_t found = DD_OPEN;
    DD_TRY(enter(forge, descent, forge->stack, &found));
    for (size_t top = stride; top > 0;) {
        DD_TRY(reserve_stack(forge, top + stride));
        dd_word *next = forge->stack + top;
        dd_word *frame = next - stride;
        if (frame[FRAME_HIGH] != DD_OPEN) {
            DD_TRY(leave(forge, descent, frame, &found));
            top -= stride;
            continue;
        }
        frame[FRAME_HIGH] = found;
        found = descent->child(descent->context, frame + FRAME_STATE, found == DD_OPEN,
                               next + FRAME_STATE);
        if (found == DD_OPEN) {
            DD_TRY(enter(forge, descent, next, &found));
            top += found == DD_OPEN ? stride : 0;
        }
    }
    *node = found;
    return DD_OK;
}

/* Marks what the root reaches, and counts it by level. */
static dd_status mark(const dd_forge *forge, uint32_t root, uint32_t *reached, uint32_t *count) {
    reached[root] = true;
    for (uint32_t id = root; id >= DD_FIRST_NODE; id--) {
        if (reached[id]) {
            const dd_word *key = dd_keys_entry(&forge->nodes, id - DD_FIRST_NODE);
            reached[(uint32_t)key[0]] = reached[key[0] >> 32] = true;
            count[key[1]]++;
        }
        DD_TRY(dd_zdd_tick(forge->nodes.budget, id, FINISH_WORK));
    }
    return DD_OK;
}

/* Sorts the reached nodes by level. `number` turns from their marks into their new numbers. */
static dd_status sort_by_level(const dd_forge *forge, uint32_t root, uint32_t *number,
                               dd_zdd *zdd) {
    dd_budget *budget = forge->nodes.budget;
    memset(zdd->end, 0, (size_t)zdd->levels * sizeof *zdd->end);
    DD_TRY(mark(forge, root, number, zdd->end));
    for (int32_t level = zdd->levels - 1; level >= 0; level--) {
        uint32_t count = zdd->end[level];
        zdd->end[level] = zdd->size;
        zdd->size += count;
    }
    dd_zdd_node *node = dd_resize(budget, zdd->node, zdd->size, sizeof *node);
    if (!node) {
        return DD_MEMORY_LIMIT;
    }
    zdd->node = node;
    number[DD_REJECT] = DD_REJECT;
    number[DD_ACCEPT] = DD_ACCEPT;
    for (uint32_t id = DD_FIRST_NODE; id <= root; id++) {
        if (number[id]) {
            const dd_word *key = dd_keys_entry(&forge->nodes, id - DD_FIRST_NODE);
            number[id] = zdd->end[key[1]]++;
            node[number[id]] = (dd_zdd_node){number[(uint32_t)key[0]], number[key[0] >> 32]};
        }
        DD_TRY(dd_zdd_tick(budget, id, FINISH_WORK));
    }
    zdd->root = number[root];
    return DD_OK;
}

dd_status dd_forge_finish(dd_forge *forge, uint32_t root, int32_t levels, const int32_t *element,
                          dd_zdd **zdd) {
    dd_budget *budget = forge->nodes.budget;
    dd_keys_release(&forge->memo);
    dd_free(budget, forge->nodes.bucket);
    forge->nodes.bucket = NULL;
    uint32_t *number = dd_alloc(budget, (size_t)root + DD_FIRST_NODE, sizeof *number);
    *zdd = dd_zdd_allocate(levels, element, DD_FIRST_NODE, budget);
    dd_status status = number && *zdd ? sort_by_level(forge, root, number, *zdd) : DD_MEMORY_LIMIT;
    dd_free(budget, number);
    return dd_zdd_keep_if_ok(status, zdd, budget);
}

dd_status dd_forge_build(const dd_descent *descent, uint32_t root, const dd_word *state,
                         const dd_zdd *like, dd_budget *budget, dd_zdd **zdd) {
    dd_forge forge = dd_forge_new(budget);
    dd_status status = root == DD_OPEN ? dd_forge_descend(&forge, descent, state, &root) : DD_OK;
    if (status == DD_OK) {
        status = dd_forge_finish(&forge, root, like->levels, like->element, zdd);
    }
    dd_forge_release(&forge);
    return status;
}
