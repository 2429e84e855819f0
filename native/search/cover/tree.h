/* The upper layers of a cover search: the few open nodes that threads share.
 *
 * A node stands for all its remaining arcs, and hands out one child at a time. So the tree holds
 * about one node for each layer and thread, however long the search runs, and is an exact cutset at
 * every moment. It has no lock of its own. */
#ifndef DD_SEARCH_COVER_TREE_H
#define DD_SEARCH_COVER_TREE_H

#include "dd/cover/frame.h"
#include "search/cutset.h"

/* A node keeps only its last arcs, and is bounded anew when it has used them. */
enum { DD_KEPT_ARCS = 256 };

typedef struct dd_open_node {
    int64_t value;
    int64_t bound;  /* counts `value` */
    bool busy;      /* a thread is working on it, and it does not change meanwhile */
    bool branched;  /* it has handed out a child since its arcs were listed */
    bool symmetric; /* worth a search for symmetries, since its parent had some */
    int32_t *twin;  /* if not NULL, links each orbit of its state into a ring */
    int32_t arc_count;
    int32_t kept_count;
    int32_t arc_vertex[DD_KEPT_ARCS];
    int64_t arc_bound[DD_KEPT_ARCS];
    dd_word *chosen;
    dd_word state[]; /* the eligible vertices */
} dd_open_node;

/* What is left of a node after a visit, in the root's numbers. */
typedef struct dd_remains {
    dd_arcs arcs;
    int32_t *twin; /* as in dd_open_node */
} dd_remains;

typedef struct dd_tree {
    const dd_frame *root; /* its `vertex` gives the task's numbers */
    dd_budget *budget;
    dd_open_node **node; /* the newest comes last */
    size_t count;
    size_t capacity;
} dd_tree;

/* Drops every node, and opens the root. */
dd_status dd_tree_plant(dd_tree *tree, const dd_frame *root, int64_t bound);
void dd_tree_release(dd_tree *tree);

/* Finds a node that may beat the floor, deepest first, and marks it busy. That is the next child of
 * an open node, or the open node itself once it has at most `few_arcs` left. Gives NULL if none is
 * to be had for now. */
dd_status dd_tree_take(dd_tree *tree, int64_t floor, int32_t few_arcs, dd_open_node **taken);

/* Gives a busy node back with what is left of it. Without arcs it is closed. */
void dd_tree_settle(dd_tree *tree, dd_open_node *node, const dd_remains *remains);

/* The best bound of the open nodes, or 0. */
int64_t dd_tree_bound(const dd_tree *tree);

/* Adds the open nodes to `cutset`, and splits the shallowest until it has about `pieces`. */
dd_status dd_tree_cutset(const dd_tree *tree, int64_t floor, int32_t pieces, dd_cutset *cutset);

#endif
