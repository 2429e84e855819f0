/* The sweep's cost is exponential in its frontier and in the gap that its prices leave; that of the
 * two branching searches, in the size of the graph. Reductions pay at each node only while degrees
 * are low. The favourite by those measures gets a full share, and the others enough that a wrong
 * guess costs a small factor. Whoever narrows the gap gets more. */
#include "search/auto/odds.h"

#include "core/numbers.h"
#include "search/auto/screen.h"

enum {
    TOKEN_SHARE = 1,
    OUTSIDE_SHARE = 6,
    GAINING_FACTOR = 4,

    MOST_FOR_COVER = 8192, /* vertices; its matrix grows with their square */
    MOST_FOR_COVER_IF_NARROW = 400,
    MOST_FOR_BRANCHING = 1200,
    BRANCHING_DEGREE = 6, /* the mean below which it beats the cover search */
    NARROW_SHARE = 5,     /* a frontier is narrow below one vertex in this many */
    PLANAR_FACTOR = 5,    /* and like a map's while its square is below this many times n */
    CLOSE_GAP = 4,        /* in vertices of mean weight */
    HOPELESS_GAP = 16,
};

static double gap_in_vertices(const dd_task *task) {
    int64_t total = 0;
    for (int32_t v = 0; v < task->graph->vertex_count; v++) {
        total += task->weight[v];
    }
    int64_t gap = dd_incumbent_bound(task->incumbent) - dd_incumbent_floor(task->incumbent);
    return (double)gap * task->graph->vertex_count / (double)total;
}

bool dd_odds_need_frontier(const dd_task *task) {
    return !dd_task_is_dense(task) && task->graph->vertex_count <= MOST_FOR_COVER;
}

static void share_dense(int32_t *share, const dd_task *task) {
    share[DD_BY_COVER] = DD_FULL_SHARE;
    share[DD_BY_SWEEP] = task->graph->vertex_count <= MOST_FOR_COVER ? TOKEN_SHARE : 0;
}

static void share_sparse(int32_t *share, const dd_task *task, int64_t frontier) {
    int64_t n = task->graph->vertex_count;
    int64_t arcs = dd_conflict_arcs(task);
    double gap = gap_in_vertices(task);
    bool narrow = frontier * NARROW_SHARE < n;
    bool planar = frontier * frontier < PLANAR_FACTOR * n;
    bool may_branch =
        task->presolve && n <= MOST_FOR_BRANCHING && arcs < (BRANCHING_DEGREE + 1) * n;

    if (narrow) {
        share[DD_BY_SWEEP] = DD_FULL_SHARE;
        share[DD_BY_COVER] = n <= MOST_FOR_COVER_IF_NARROW ? OUTSIDE_SHARE : 0;
    } else {
        share[DD_BY_SWEEP] = gap > HOPELESS_GAP ? 2 * OUTSIDE_SHARE : OUTSIDE_SHARE;
        share[DD_BY_COVER] = DD_FULL_SHARE;
    }
    if (may_branch && !planar) {
        share[DD_BY_BRANCHING] = arcs < BRANCHING_DEGREE * n ? DD_FULL_SHARE : OUTSIDE_SHARE;
    }
    share[DD_BY_IMPROVER] = gap > HOPELESS_GAP          ? DD_FULL_SHARE / 2
                            : narrow && gap > CLOSE_GAP ? 2 * OUTSIDE_SHARE
                            : narrow                    ? OUTSIDE_SHARE
                                                        : TOKEN_SHARE;
}

dd_odds dd_odds_for(const dd_task *task, const dd_form *form) {
    dd_odds odds = {.favourite = DD_BY_IMPROVER};
    if (dd_task_is_dense(task)) {
        share_dense(odds.share, task);
    } else {
        share_sparse(odds.share, task, form->frontier);
    }
    int32_t best = 0;
    for (dd_contender which = 0; which < DD_CONTENDERS; which++) {
        int32_t share = form->retired[which] ? 0 : odds.share[which];
        if (which != DD_BY_IMPROVER && share > 0 && share >= best) {
            odds.favourite = which;
            best = share;
        }
        odds.share[which] =
            form->gained[which] ? (int32_t)dd_min(GAINING_FACTOR * share, DD_FULL_SHARE) : share;
    }
    odds.share[odds.favourite] = DD_FULL_SHARE;
    return odds;
}
