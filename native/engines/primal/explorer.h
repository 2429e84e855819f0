/* The searches that accept worse solutions. Each has a solution of its own, and shows it to a
 * worker when it is better than the worker's, or when a run of annealing has ended. */
#ifndef DD_ENGINES_PRIMAL_EXPLORER_H
#define DD_ENGINES_PRIMAL_EXPLORER_H

#include "heuristics/edge_weighting.h"
#include "heuristics/ils.h"
#include "heuristics/insertions.h"
#include "heuristics/min_conflicts.h"
#include "heuristics/pushes.h"

typedef enum dd_exploration {
    DD_ANNEALED_ILS,
    DD_ANNEALED_PUSHES,
    DD_ANNEALED_INSERTIONS, /* this and those after it need unit weights */
    DD_EDGE_WEIGHTING,
    DD_MIN_CONFLICTS,
    DD_EXPLORATIONS
} dd_exploration;

/* The temperatures of a run of annealing. */
typedef struct dd_cooling {
    double first;
    double last;
} dd_cooling;

typedef struct dd_explorer {
    dd_exploration kind;
    dd_arena arena; /* empty before its first turn */
    dd_edge_weighting weighting;
    const int32_t *by_cliques; /* min-conflicts cannot run until the caller has set it */
    dd_min_conflicts assignment;
    dd_ils ils;
    dd_push_search pushes;
    dd_insertion_search insertions;
    dd_cooling range;
    int32_t cooling; /* how this run varies that range */
    bool run_gained;
    int64_t run_work;
    int64_t run_length;
    int64_t reached; /* its best value so far */
} dd_explorer;

/* Whether this kind suits the graph, and the parameters allow it. */
bool dd_exploration_applies(dd_exploration kind, const dd_graph *graph, bool unit,
                            const dd_budget *budget);

/* Searches for up to about `effort`, and improves `elite` by crossover. A new explorer is zeroed
 * but for its kind. `listed` is scratch for every vertex. After DD_MEMORY_LIMIT, do not call it
 * again.
 */
dd_status dd_explorer_run(dd_explorer *explorer, dd_ils *elite, int32_t *listed, int64_t effort,
                          dd_budget *budget);

void dd_explorer_release(dd_explorer *explorer);

#endif
