/* What the engines on one graph share besides its incumbent. Each part is made on first use.
 * Engines on one graph never run at the same time, so there is no lock. */
#ifndef DD_SEARCH_COMPONENT_H
#define DD_SEARCH_COMPONENT_H

#include "lp/relaxation.h"
#include "order/sweep_order.h"
#include "search/task.h"

/* A dual budget below this, in mean weights, is only the error of the LP solver. */
static const double DD_NO_BUDGET = 0.1;

/* A new one is zeroed. */
typedef struct dd_component {
    dd_graph conflicts;    /* of a task whose non-edges are its conflicts */
    dd_lp_relaxation *lp;  /* any engine may read it, or improve it */
    double cover_progress; /* the part of its proof that the cover engine has done; 0 if none */
    double tree_progress;  /* the same of the tree engine; 0 until it has a plan */
    bool too_wide;         /* for that engine */
    int32_t *by_cliques; /* NULL, or the vertices clique by clique, if the cliques are as few as the
                            bound */
    dd_scored_order order; /* the best linear order so far */
    dd_random order_random;
    int8_t looks_packed;   /* 1 or -1 once the policy has sampled the graph */
    int64_t cover_cliques; /* found so far for a cover of the conflicts by the simplex engine */
    double dual_budget;    /* of the learning engine, in mean weights; 0 until its LP has settled */
    int64_t simplex_bound; /* that engine's own bound; 0 until it has solved the root's LP */
} dd_component;

/* Sets `direct` to the same task with its conflicts as edges. */
dd_status dd_component_conflict_task(const dd_task *task, dd_task *direct);

/* Makes task->component->lp, with no rows yet. */
dd_status dd_component_open_lp(const dd_task *task);

/* Makes task->component->order: the one that the options name, or else a cheap one. */
dd_status dd_component_open_order(const dd_task *task);

/* The most cliques that cover the conflicts of a graph which counts as a set packing. */
int64_t dd_max_packing_cliques(const dd_task *task);

/* Whether the options name a static ordering, which no other order may replace. */
bool dd_component_order_is_named(const dd_task *task);

/* Write and read the LP, which must be open, and the order. A failed load leaves each whole. */
void dd_component_save(const dd_task *task, dd_encoder *out);
dd_status dd_component_load(const dd_task *task, dd_decoder *in);

/* Frees the LP and the order. */
void dd_component_shrink(dd_component *component, dd_budget *budget);
void dd_component_release(dd_component *component, dd_budget *budget);

#endif
