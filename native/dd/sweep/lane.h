/* One thread's share of a linear programme, packed in the order in which a pass reads it. */
#ifndef DD_SWEEP_LANE_H
#define DD_SWEEP_LANE_H

#include "dd/sweep/descent.h"

typedef struct dd_lane {
    _Alignas(64) dd_arena arena;
    const int32_t *source; /* by row: its number in the programme */
    struct dd_lane_row *row;
    struct dd_lane_term *term;
    int32_t row_count;

    int32_t *vertex; /* by copy */
    dd_pull *pull;
    double *level;
    int32_t copy_count;

    int32_t passes; /* that are complete */
    int32_t next_row;
    size_t next_term;
} dd_lane;

/* Packs the rows that `source` and `row_count` name, and copies their vertices. */
dd_status dd_lane_pack(dd_lane *lane, const dd_programme *programme, dd_budget *budget);

/* Sets the copies and the strides, given the number of lanes that hold each vertex. */
dd_status dd_lane_start(dd_lane *lane, const dd_programme *programme, const uint8_t *copies,
                        dd_budget *budget);

/* Runs a pass, or the rest of one. Each mean dual moves by `blend` of the way to its dual. */
dd_status dd_lane_pass(dd_lane *lane, double blend, dd_budget *budget);

/* Writes the duals and the levels to the programme. */
dd_status dd_lane_unpack(const dd_lane *lane, dd_programme *programme, dd_budget *budget);

#endif
