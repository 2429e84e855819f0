/* Turns the features of a graph, and how the engines are doing on it, into shares of work. */
#ifndef DD_PORTFOLIO_POLICY_H
#define DD_PORTFOLIO_POLICY_H

#include "portfolio/features.h"
#include "search/engine.h"

enum { DD_FULL_SHARE = 64 };

extern const dd_engine *const dd_engines[DD_ENGINE_COUNT];

/* A new one is zeroed. */
typedef struct dd_schedule {
    bool retired[DD_ENGINE_COUNT]; /* it ran out of memory */
    bool gained[DD_ENGINE_COUNT];  /* its last time slice narrowed the gap */

    const dd_engine *lead; /* the likeliest to finish; NULL if none is left that could */
    int32_t share[DD_ENGINE_COUNT];
    const char *reason[DD_ENGINE_COUNT];
    double gap[2]; /* at the last update and the one before, in mean weights */
} dd_schedule;

/* The engine of a named strategy, or the cover engine for `auto`. */
const dd_engine *dd_engine_of_strategy(dd_strategy strategy);

/* Whether the parameters let `auto` use the engine. */
bool dd_engine_is_on(const dd_engine *engine, const dd_task *task);

/* Sets the lead and the shares for the next turn, and logs them if the reasons have changed. */
void dd_schedule_update(dd_schedule *schedule, const dd_task *task);

#endif
