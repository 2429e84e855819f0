/* The edge order of a build. */
#ifndef DD_ZDD_EDGES_CHOOSE_H
#define DD_ZDD_EDGES_CHOOSE_H

#include "zdd/build.h"

/* Writes every edge as a pair, in the order asked for or else in the one that promises least work.
 */
dd_status dd_choose_edge_order(const dd_build *build, int32_t *edges);

#endif
