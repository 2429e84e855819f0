/* One stage of simulated annealing. */
#ifndef DD_HEURISTICS_ANNEALING_H
#define DD_HEURISTICS_ANNEALING_H

#include <stdint.h>

/* A search at one temperature keeps a loss of d with probability exp(-d / temperature). */
typedef struct dd_annealing {
    double temperature;
    int64_t effort;
    int64_t target; /* it ends early at a value above this */
} dd_annealing;

#endif
