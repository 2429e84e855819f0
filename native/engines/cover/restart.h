/* The runs of a cover search. It starts from the root again when it finds symmetries to use, or a
 * better order. A failed attempt costs only its work, a small part of that spent so far. */
#ifndef DD_ENGINES_COVER_RESTART_H
#define DD_ENGINES_COVER_RESTART_H

#include "engines/cover/expand.h"

/* The search under one configuration: a tree for the proof, and one for aspiration searches. */
typedef struct dd_cover_run {
    dd_cover_config config;
    dd_open_nodes proof;
    dd_open_nodes aspiring;
    int64_t aspiration;          /* `aspiring` looks only for heavier sets */
    int64_t aspiration_searches; /* started so far */
    /* As last learnt by any thread. Under an aspiration, as many arcs cost far less. */
    dd_granularity proof_granularity;
    dd_granularity aspiring_granularity;
    struct dd_cover_run *previous; /* kept to the end, as threads may still hold its nodes */
} dd_cover_run;

/* One thread at a time may change this. Others may read the atomic fields meanwhile. */
typedef struct dd_cover_runs {
    bool unit;               /* all weights are 1 */
    dd_dense_subgraph whole; /* in the task's numbers */
    dd_arena arena;
    dd_cover_run *_Atomic current;
    _Atomic int64_t next_attempt; /* the proof's work when a restart is next tried */
    _Atomic bool by_classes;      /* the current run has an order by colour classes */
    bool symmetry_known;
    int32_t colour_tries;   /* for each class in the next attempt; 0 if none is worth making */
    int64_t colour_classes; /* of the last attempt */
} dd_cover_runs;

/* Starts the first run, once `unit` and the arena's budget are set. It may be tried again. */
dd_status dd_cover_runs_start(dd_cover_runs *runs, const dd_task *task);

/* Starts a new run if a better configuration turns up. `work` is that of the proof so far. */
dd_status dd_cover_runs_try_restart(dd_cover_runs *runs, const dd_task *task, int64_t work);

/* Write the current run with its open nodes, and read it in place of a first run that has just been
 * started. */
void dd_cover_runs_save(const dd_cover_runs *runs, dd_encoder *out);
dd_status dd_cover_runs_load(dd_cover_runs *runs, const dd_task *task, dd_decoder *in);

void dd_cover_runs_release(dd_cover_runs *runs);

#endif
