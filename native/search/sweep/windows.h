/* Improves a solution by sweeping one window of the graph at a time, with the rest held fixed. */
#ifndef DD_SEARCH_SWEEP_WINDOWS_H
#define DD_SEARCH_SWEEP_WINDOWS_H

#include "search/sweep/local.h"

typedef struct dd_windows {
    int32_t size;     /* in vertices */
    int32_t *member;  /* of the window in hand */
    int32_t *scratch; /* by vertex, zero between uses */
    uint8_t *visited; /* by vertex: the last pass in which it lay well inside a window */
    uint8_t pass;
    uint64_t seed;
    int32_t cursor;
    int64_t value_at_pass; /* when this one began */
} dd_windows;

/* The arena tells of a failure. */
void dd_windows_init(dd_windows *windows, int32_t vertex_count, uint64_t seed, dd_arena *arena);

/* Sweeps the next window of `local`'s solution. The value never falls. */
dd_status dd_windows_sweep(dd_windows *windows, dd_local *local, dd_budget *budget);

#endif
