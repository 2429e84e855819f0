/* The open nodes of a search as a cutset of bounded size.
 *
 * A few nodes are listed one by one. Many are grouped by the highest vertex that they have taken,
 * and a group is the least subproblem that holds its members: it includes what all have taken, and
 * excludes what none has taken or could take. */
#ifndef DD_SEARCH_CLASSIC_PIECES_H
#define DD_SEARCH_CLASSIC_PIECES_H

#include "dd/ordered/model.h"
#include "search/classic/fringe.h"
#include "search/cutset.h"

typedef struct dd_pieces {
    const dd_model *model;
    bool grouped;
    size_t added;
    size_t count;
    int64_t *bound; /* of each piece; 0 while it is empty */
    dd_word *allowed;
    dd_word *included;
    int32_t *vertex;
    dd_arena arena;
} dd_pieces;

/* Prepares for at most `nodes` nodes. Release the pieces even after a failure. */
dd_status dd_pieces_init(dd_pieces *pieces, const dd_model *model, size_t nodes, dd_budget *budget);
void dd_pieces_release(dd_pieces *pieces);

/* The node's bound is positive. */
void dd_pieces_add(dd_pieces *pieces, const dd_open_node *node);

dd_status dd_pieces_list(dd_pieces *pieces, dd_cutset *cutset);

#endif
