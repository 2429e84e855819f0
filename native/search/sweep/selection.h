/* Chooses the order for the next sweep.
 *
 * Orders with like frontiers still differ tenfold in the width that a proof needs, because it
 * matters where they meet the losses that prune. A narrow trial sweep shows that, so challengers
 * are tried against the champion. While trials would cost too much, the frontiers decide. */
#ifndef DD_SEARCH_SWEEP_SELECTION_H
#define DD_SEARCH_SWEEP_SELECTION_H

#include "dd/sweep/route.h"
#include "search/sweep/attempt.h"

enum { DD_MOST_BOUTS = 8 };

/* The trial of one order. That of the champion has no challenger. */
typedef struct dd_bout {
    dd_random random;
    dd_route challenger;
    dd_attempt trial;
    int64_t work; /* of the trial */
} dd_bout;

/* It starts zeroed, but for `random`. */
typedef struct dd_selection {
    dd_random random;
    dd_route champion;
    dd_bout bout[DD_MOST_BOUTS];
    int32_t bout_count; /* that are under way, side by side */
    int64_t trials;     /* that were judged in this heat */
    int64_t trial_work; /* of the last of them */
    int64_t floor;
    double shortfall; /* of the champion */
} dd_selection;

/* Starts afresh with the same champion. It is due whenever the tariff or the width has changed. */
void dd_selection_new_heat(dd_selection *selection, dd_budget *budget);

/* Whether there is a champion, and the task's options allow no other. */
bool dd_selection_is_over(const dd_selection *selection, const dd_task *task);

/* Whether the order for a sweep of this width is chosen by trials. */
bool dd_selection_has_trials(int64_t width);

/* Finds a first champion, cheaply, if there is none. */
dd_status dd_selection_open(dd_selection *selection, const dd_task *task);

/* Runs a bout for each thread, in a heat that may take `effort` in all, for a sweep of `width`. */
dd_status dd_selection_run(dd_selection *selection, const dd_task *task, const dd_tariff *tariff,
                           int64_t width, int64_t effort, dd_crew *crew);

void dd_selection_release(dd_selection *selection, dd_budget *budget);

#endif
