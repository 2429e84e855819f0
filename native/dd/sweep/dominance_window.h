/* The frontier vertices nearest to a step's vertex, numbered by ascending slot. Dominance is tested
 * only between states that agree outside this window. */
#ifndef DD_DD_SWEEP_DOMINANCE_WINDOW_H
#define DD_DD_SWEEP_DOMINANCE_WINDOW_H

#include "dd/sweep/model.h"

enum { DD_WINDOW_SIZE = 64 };

typedef struct dd_dominance_window {
    int64_t weight[DD_WINDOW_SIZE];
    dd_word adjacent[DD_WINDOW_SIZE];
    dd_word *slots;

    const dd_sweep_model *model;
    int64_t serial; /* differs for each choice */
    int64_t *seen;  /* by vertex: the last serial that met it */
    int8_t *index;  /* by vertex: 1 + its number in the window, while that is being made */
} dd_dominance_window;

/* The arena tells of a failure. */
void dd_dominance_window_init(dd_dominance_window *window, const dd_sweep_model *model,
                              dd_arena *arena);

/* Chooses at most `size` vertices of the frontier after `step`. Returns the work done. */
int64_t dd_dominance_window_choose(dd_dominance_window *window, int32_t step, int32_t size);

#endif
