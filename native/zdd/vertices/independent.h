/* Independent sets, maximal or not, by a depth-first descent over bit sets. */
#ifndef DD_ZDD_VERTICES_INDEPENDENT_H
#define DD_ZDD_VERTICES_INDEPENDENT_H

#include "core/matrix.h"
#include "zdd/forge.h"

typedef struct dd_independent_job {
    const dd_matrix *matrix; /* with its rows in the order of the levels */
    int32_t first;           /* the rows before it cannot be chosen, only dominated */
    const int32_t *level;    /* of each row from `first` on; NULL for `first_level` + row */
    int32_t first_level;
    bool maximal;
    bool merge;
    uint32_t tail; /* the family that every set goes on with, on lower levels */
} dd_independent_job;

dd_status dd_forge_independent_sets(dd_forge *forge, const dd_independent_job *job, uint32_t *node);

#endif
