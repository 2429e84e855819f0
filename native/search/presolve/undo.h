/* The log that turns a solution of a reduced graph into one of the original.
 *
 * Every reduction says how to decide the vertices that it removes from those that stay: a vertex
 * is chosen along with another, or unless one of a list is. Replaying the log backwards decides
 * them all, and never changes a vertex that stayed. */
#ifndef DD_SEARCH_PRESOLVE_UNDO_H
#define DD_SEARCH_PRESOLVE_UNDO_H

#include "core/memory.h"

typedef struct dd_undo {
    int32_t *word;
    size_t count;
    size_t capacity;
} dd_undo;

dd_status dd_undo_choose_with(dd_undo *undo, int32_t v, int32_t leader, dd_budget *budget);
dd_status dd_undo_choose_unless(dd_undo *undo, int32_t v, const int32_t *rival, int32_t count,
                                dd_budget *budget);

/* `chosen` has a flag for every vertex that ever existed, and those of removed ones are clear. */
void dd_undo_replay(const dd_undo *undo, bool *chosen);

void dd_undo_release(dd_undo *undo, dd_budget *budget);

#endif
