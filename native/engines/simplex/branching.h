/* Branching on a vertex: a solution lacks either the vertex or all of its neighbours. Both sides
 * only remove vertices, so every node's LP is feasible. */
#ifndef DD_ENGINES_SIMPLEX_BRANCHING_H
#define DD_ENGINES_SIMPLEX_BRANCHING_H

#include "engines/simplex/node_lp.h"

enum { DD_MAX_BRANCH_CANDIDATES = 32, DD_WITH_VERTEX = 0, DD_WITHOUT_VERTEX = 1 };

typedef struct dd_branch {
    int32_t vertex;
    double score;
    int64_t bound[2]; /* of each side */
} dd_branch;

typedef struct dd_branch_choice {
    dd_branch candidate[DD_MAX_BRANCH_CANDIDATES];
    int32_t count;
    int32_t trials; /* sides that strong branching has tried */
    int32_t best;
} dd_branch_choice;

/* Lists candidates for the node that the simplex has just solved. There is none only if no two
 * eligible vertices conflict. */
void dd_branch_choice_begin(dd_branch_choice *choice, dd_node_lp *lp, const dd_word *eligible,
                            int64_t bound);

/* Strong branching: sets `best` by a few iterations on each side. After a stop it goes on where it
 * was. `side` is scratch. */
dd_status dd_branch_choice_finish(dd_branch_choice *choice, dd_node_lp *lp, const dd_word *eligible,
                                  dd_word *side);

/* Writes the eligible vertices of one side. */
void dd_branch_side(const dd_branch *branch, int32_t which, const dd_node_lp *lp,
                    const dd_word *eligible, dd_word *side);

#endif
