/* Edits of a reducer that can be taken back. Nothing is queued before or after a trial. */
#ifndef DD_PRESOLVE_TRIAL_H
#define DD_PRESOLVE_TRIAL_H

#include "presolve/dynamic_graph.h"

/* `before` becomes a shallow copy of the reducer, and must outlive the trial. */
void dd_reducer_begin_trial(dd_reducer *reducer, dd_reducer *before);
void dd_reducer_end_trial(dd_reducer *reducer, bool keeps);

#endif
