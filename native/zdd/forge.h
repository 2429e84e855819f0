/* Builds a ZDD depth first: children before parents, with arcs that skip any number of levels.
 *
 * The forge hands out each distinct node once, so what it holds is reduced at all times. */
#ifndef DD_ZDD_FORGE_H
#define DD_ZDD_FORGE_H

#include "zdd/keys.h"
#include "zdd/zdd.h"

typedef struct dd_forge {
    dd_keys nodes; /* the children, then the level */
    dd_keys memo;  /* a state, then its node */
    dd_word *stack;
    size_t stack_capacity;
    int64_t steps; /* the states that were branched on */
    bool is_trial; /* its states do not count against the node limit */
} dd_forge;

/* A family as a recursion over states. The low half of a state's first word is its level. */
typedef struct dd_descent {
    int32_t words;
    bool merge;   /* remember each state's node */
    int64_t work; /* for each state */
    void *context;
    /* Returns the node of the sets that take or skip the element of the state's level, or else
     * writes their state, which lies on a lower level, and returns DD_OPEN. */
    uint32_t (*child)(void *context, const dd_word *state, bool take, dd_word *child);
} dd_descent;

dd_forge dd_forge_new(dd_budget *budget);

void dd_forge_release(dd_forge *forge);

dd_status dd_forge_node(dd_forge *forge, int32_t level, uint32_t low, uint32_t high,
                        uint32_t *node);

/* Makes the node of `state` and all below it. */
dd_status dd_forge_descend(dd_forge *forge, const dd_descent *descent, const dd_word *state,
                           uint32_t *node);

/* The ZDD of `root`. The forge can only be released afterwards. */
dd_status dd_forge_finish(dd_forge *forge, uint32_t root, int32_t levels, const int32_t *element,
                          dd_zdd **zdd);

/* A whole ZDD by one descent. `root` is its node, or DD_OPEN if it is that of `state`. */
dd_status dd_forge_build(const dd_descent *descent, uint32_t root, const dd_word *state,
                         const dd_zdd *like, dd_budget *budget, dd_zdd **zdd);

#endif
