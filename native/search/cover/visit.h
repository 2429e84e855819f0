/* What a thread does with one open node. */
#ifndef DD_SEARCH_COVER_VISIT_H
#define DD_SEARCH_COVER_VISIT_H

#include "search/cover/tree.h"
#include "search/task.h"

/* How a search orders and bounds its nodes. */
typedef struct dd_plan {
    dd_frame root; /* its `vertex` gives the task's numbers */
    dd_cover_engine engine;
    int32_t order_passes;       /* how often a visit applies the engine's order */
    int64_t symmetry_work;      /* what a visit may spend on symmetries; 0 if the root has none */
    _Atomic int64_t root_bound; /* what the plan proves without branching; 0 until known */
} dd_plan;

/* One thread's view of one tree. */
typedef struct dd_visitor {
    const dd_task *task;
    dd_plan *plan;
    int64_t floor; /* the tree looks only for sets heavier than this and the incumbent's floor */
    /* Nodes with at most this many arcs are compiled whole. Each visit adjusts it. */
    double few_arcs;
    double aimed_work;  /* for a diagram */
    double recent_work; /* of a visit */
    dd_budget *budget;  /* for the visits alone */
    /* Called between batches, so that the search's other duties need not wait for a visit. */
    dd_status (*pause)(void *context);
    void *context;
} dd_visitor;

/* Compiles the node's whole diagram, which leaves no arcs, or else lists its arcs. They belong to
 * the arena. */
dd_status dd_visit(dd_visitor *visitor, const dd_open_node *node, dd_remains *remains,
                   dd_arena *arena);

/* With at most this many arcs left, a node that has handed out children is visited itself. */
int32_t dd_few_remaining_arcs(const dd_visitor *visitor);

#endif
