/* Renumbers a graph so that neighbours have close numbers. */
#ifndef DD_SEARCH_PRESOLVE_LOCALITY_H
#define DD_SEARCH_PRESOLVE_LOCALITY_H

#include "core/graph.h"

/* Vertex i of `local` is original[i], in breadth-first order. Once a graph outgrows the caches, that
 * makes every later pass several times faster, and a greedy matching nearly maximum. Release `local`
 * after a failure too. */
dd_status dd_renumber_locally(dd_graph *local, int32_t *original, const dd_graph *graph,
                              dd_budget *budget);

#endif
