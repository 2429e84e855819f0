/* What the policy and the dispatcher know of a graph. core/parameter_table.h has the thresholds. */
#ifndef DD_PORTFOLIO_FEATURES_H
#define DD_PORTFOLIO_FEATURES_H

#include "search/component.h"

enum {
    DD_HAS_dense = 1 << 0,           /* see dd_is_dense */
    DD_HAS_geometric = 1 << 1,       /* the frontier is under half the vertices */
    DD_HAS_narrow = 1 << 2,          /* it is far smaller, or the graph too large to tell */
    DD_HAS_small = 1 << 3,           /* few vertices for the cover engine */
    DD_HAS_very_small = 1 << 4,      /* few vertices for branch-and-reduce */
    DD_HAS_hubs = 1 << 5,            /* some degree is far above the mean */
    DD_HAS_reducible = 1 << 6,       /* not large, of low degree, and no mesh */
    DD_HAS_low_degree = 1 << 7,      /* unweighted, and of still lower degree */
    DD_HAS_moderate_degree = 1 << 8, /* not so high that a wide sweep proves nothing */
    DD_HAS_needs_lp = 1 << 9,        /* not small, or weighted and of low degree */
    DD_HAS_tight_lp = 1 << 10,       /* weighted, and the LP's gap is small */
    DD_HAS_wide_gap = 1 << 11,       /* the gap is several vertices */
    DD_HAS_remote_gap = 1 << 12,     /* the gap is more than any engine closes soon */
    DD_HAS_packing = 1 << 13,        /* few large cliques cover the conflicts, or may do so */
    DD_HAS_loose_lp = 1 << 14,       /* the simplex engine's bound is far from a proof */
    DD_HAS_beaten_lp = 1 << 15,      /* another engine's bound is far better than that one */
    DD_HAS_long_proof = 1 << 16,     /* the cover engine has done a tiny part of its proof */
    DD_HAS_stalled = 1 << 17,        /* not small, and the gap is remote and likely to stay so */
    DD_HAS_may_be_thin = 1 << 18,  /* of moderate degree, and not known to have a large treewidth */
    DD_HAS_thin = 1 << 19,         /* the tree engine has a plan, and is likely to end first */
    DD_HAS_close_gap = 1 << 20,    /* the gap is small, or a small share of the bound */
    DD_HAS_no_budget = 1 << 21,    /* unweighted, and the clique LP's value is the bound */
    DD_HAS_small_budget = 1 << 22, /* that value is near the bound */
    DD_HAS_large_budget = 1 << 23, /* it is not */
    DD_HAS_tiny_gap = 1 << 24,     /* unweighted, and the gap is small */
    DD_HAS_short_proof = 1 << 25,  /* weighted, and the cover engine has done much of its proof */
};

/* Degrees count conflicts. Gaps are in vertices of mean weight. */
typedef struct dd_features {
    double degree;
    double gap;
    double lp_gap;    /* infinite while there is no LP bound */
    int32_t frontier; /* of the component's order; the number of vertices if there is none */
    uint32_t has;     /* DD_HAS_ bits */
} dd_features;

/* `past_gap` is that of two turns before, as an LP may need two for a new bound; or 0. It may spend
 * work on the component's order. */
dd_features dd_features_of(const dd_task *task, double past_gap);

bool dd_task_is_dense(const dd_task *task);

/* Whether the conflict graph may be a union of few large cliques: its degrees are high, and in a
 * sample two conflicts of one vertex conflict with each other far more often than any two vertices.
 */
bool dd_task_looks_packed(const dd_task *task);

/* Whether the conflict graph is disconnected, or one of a few likely vertices dominates another.
 * This look spares most dense graphs the cost of presolve. */
bool dd_task_looks_reducible(const dd_task *task);

#endif
