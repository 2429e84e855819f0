/* The independent sets that reach a target, as constraints for clause learning. Variable v says
 * that vertex v is chosen, and variable n + i that the certificate's clique i may be missed. Their
 * costs are the reduced costs and the duals. */
#ifndef DD_ENGINES_LEARNING_ENCODING_H
#define DD_ENGINES_LEARNING_ENCODING_H

#include "engines/learning/sat.h"
#include "search/component.h"

typedef struct dd_encoding {
    dd_sat sat;    /* owns the rest; release it after a failure too */
    uint8_t *role; /* by vertex */
    bool *known;   /* a test's solution by variable, or NULL */

    /* Scratch, by vertex. A clause goes by the variable that says that its clique may be missed. */
    int32_t *in_clause;  /* the last clause whose clique holds it */
    int32_t *negated_in; /* the last clause in which its negation has replaced a vertex */
    bool *blocked;
    int32_t *listed; /* a clause or a solution */
} dd_encoding;

/* The certificate has only cliques, and its bound is at least the target. */
dd_status dd_encoding_open(dd_encoding *encoding, const dd_task *task,
                           const dd_dual_certificate *certificate, int64_t target);

/* Offers the set that a full assignment stands for, and returns its value. */
int64_t dd_encoding_offer(dd_encoding *encoding, const dd_task *task);

#endif
