/* The arcs from one layer to the next, in terms of slots.
 *
 * A node's bound is its value plus, for each row of the LP, the dual times the largest left-hand
 * side that its eligible (undecided and unblocked) vertices can still reach. Deciding a vertex
 * changes only the rows that hold it or a neighbour, so a child's bound is its parent's less an arc
 * cost that those rows give. */
#ifndef DD_DD_SWEEP_TRANSITION_H
#define DD_DD_SWEEP_TRANSITION_H

#include "dd/sweep/model.h"

/* A cut at this step. Each mask is over the members of its support. */
typedef struct dd_cut_view {
    const dd_cut_support *support;
    int64_t scaled_dual;
    int64_t serial;      /* differs for each view */
    dd_word unreached;   /* members that have no slot yet, and so are eligible */
    dd_word in_frontier; /* members that have one */
    dd_word own;         /* the step's vertex, if it is a member */
    dd_word blocked;     /* that, and the members adjacent to it */
} dd_cut_view;

typedef struct dd_transition {
    const dd_sweep_model *model;
    int32_t index;
    int32_t vertex;
    int64_t serial;   /* differs each time the step is described */
    dd_word *blocks;  /* the slots of the vertex and of its undecided neighbours */
    dd_word *watched; /* the slots that the arc costs depend on */

    int64_t *clique_dual;  /* of the cliques whose undecided members all have slots */
    dd_word *clique_slots; /* one state's words for each */
    dd_cut_view *cut;
    dd_word *cut_slots; /* likewise, of its members in the frontier */
    size_t clique_count;
    size_t cut_count;

    size_t clique_capacity;
    size_t clique_slot_capacity;
    size_t cut_capacity;
    size_t cut_slot_capacity;
    int64_t cut_serial;
    int64_t *row_seen; /* by row: the last serial that met it */
} dd_transition;

typedef struct dd_arc_costs {
    int64_t skip;
    int64_t take;
} dd_arc_costs;

/* The arena tells of a failure. */
void dd_transition_init(dd_transition *transition, const dd_sweep_model *model, dd_arena *arena);
void dd_transition_release(dd_transition *transition, dd_budget *budget);

dd_status dd_transition_describe(dd_transition *transition, int32_t index, dd_meter *meter);

/* What the two arcs cost a state in which the step's vertex is eligible, but for the cuts. */
static inline dd_arc_costs dd_transition_clique_costs(const dd_transition *transition,
                                                      const dd_word *state, int32_t words) {
    const dd_sweep_model *model = transition->model;
    dd_arc_costs costs = {0, -(model->weight[transition->vertex] << model->certificate.shift)};
    int32_t own = model->slot[transition->vertex];
    for (size_t c = 0; c < transition->clique_count; c++) {
        const dd_word *slots = transition->clique_slots + c * (size_t)words;
        dd_word before = 0;
        dd_word after_skip = 0;
        dd_word after_take = 0;
        for (int32_t i = 0; i < words; i++) {
            dd_word eligible = slots[i] & ~state[i];
            before |= eligible;
            after_skip |= eligible & ~((dd_word)(i == own >> 6) << (own & 63));
            after_take |= eligible & ~transition->blocks[i];
        }
        costs.skip += ((before != 0) & !after_skip) * transition->clique_dual[c];
        costs.take += ((before != 0) & !after_take) * transition->clique_dual[c];
    }
    return costs;
}

/* What one cut adds to the costs of a state's two arcs. */
dd_arc_costs dd_transition_cut_costs(const dd_transition *transition, const dd_cut_view *cut,
                                     const dd_word *state, dd_rank_memo *memo);

#endif
