/* Clique inequalities of a graph whose cliques are large, found on its bit matrix.
 *
 * The conflict graph of a set packing is a union of cliques, one for each resource. A vertex that
 * has many neighbours among the common neighbours of an edge is likely to share that edge's
 * resource, so growing a clique in that order mostly recovers the packing's own rows. */
#ifndef DD_LP_LARGE_CLIQUES_H
#define DD_LP_LARGE_CLIQUES_H

#include "core/kernel.h"
#include "core/numbers.h"
#include "core/sort.h"
#include "graph/matrix.h"
#include "lp/rows.h"

typedef struct dd_clique_finder {
    dd_matrix conflicts;
    dd_matrix uncovered; /* the edges that lie in no row yet; released when the cover has ended */
    const dd_groups *groups; /* the cover begins with these, if there are any */
    int32_t *place;          /* by member of a group: its vertex plus one, or 0 */
    int32_t place_count;
    int32_t next_group;
    int32_t next_vertex; /* of the cover; the number of vertices when it has ended */
    bool covers_edges;   /* no limit has kept the cover from an edge */
    dd_random random;

    dd_arena arena;
    dd_word *covered; /* the vertices that lie in some row */
    dd_word *joinable;
    dd_term *member;
    int32_t size;
    int32_t *listed;
    int32_t *score;
    int32_t *sorted;
    int32_t *tally;
    dd_valued_vertex *support;
} dd_clique_finder;

/* After a failure it holds nothing. */
dd_status dd_clique_finder_open(dd_clique_finder *finder, const dd_graph *graph, uint64_t seed,
                                dd_budget *budget);
void dd_clique_finder_release(dd_clique_finder *finder, dd_budget *budget);

/* Lets the cover begin with the groups, in which vertex v has the number origin[v], or -1. A NULL
 * `origin` means the same numbers. The groups are only hints: each row is checked as it grows. */
void dd_clique_finder_use_groups(dd_clique_finder *finder, const dd_groups *groups,
                                 const int32_t *origin);

/* Adds maximal cliques that hold every vertex, and every edge too unless that takes more than
 * `max_rows`. It ends with DD_EFFORT_LIMIT when it has made row number `pause_at`. After a stop it
 * goes on where it was. */
DD_DECLARE_KERNEL(dd_status, dd_clique_finder_cover,
                  (dd_clique_finder * finder, dd_rows *rows, size_t max_rows, size_t pause_at,
                   dd_meter *meter));

/* Adds cliques of `eligible` vertices whose primal values sum to more than 1. */
DD_DECLARE_KERNEL(dd_status, dd_clique_finder_separate,
                  (dd_clique_finder * finder, const double *primal, const dd_word *eligible,
                   dd_cut_pool *pool, dd_meter *meter));

#endif
