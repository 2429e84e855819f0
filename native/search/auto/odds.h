/* How `auto` shares its work among the contenders. */
#ifndef DD_SEARCH_AUTO_ODDS_H
#define DD_SEARCH_AUTO_ODDS_H

#include "search/auto/contenders.h"

enum { DD_FULL_SHARE = 64 };

/* What is known of a graph and its search so far. */
typedef struct dd_form {
    int32_t frontier;     /* of the sweep's order, or 0 if that is unknown */
    int64_t priced_bound; /* the sweep's prices alone prove it; INT64_MAX if there are none */
    bool retired[DD_CONTENDERS];
    bool gained[DD_CONTENDERS]; /* its last run narrowed the gap */
} dd_form;

typedef struct dd_odds {
    dd_contender favourite; /* the likeliest to finish, or DD_BY_IMPROVER if all have retired */
    int32_t share[DD_CONTENDERS];
} dd_odds;

/* Whether the frontier could change the odds. */
bool dd_odds_need_frontier(const dd_task *task);

dd_odds dd_odds_for(const dd_task *task, const dd_form *form);

#endif
