/* Runs the rules on the queued vertices, the cheapest first, and counts what each removes. */
#ifndef DD_PRESOLVE_LOCAL_RULES_H
#define DD_PRESOLVE_LOCAL_RULES_H

#include "presolve/dynamic_graph.h"

extern const char *const dd_rule_names[DD_RULE_COUNT];

/* Applies the local rules to the queued vertices, and to those that this touches in turn, until
 * none is left or the budget's work has reached `work_limit`. */
dd_status dd_presolve_queued(dd_reducer *reducer, int64_t work_limit);

/* Credits a rule with the vertices lost since there were `alive_before`. */
void dd_reducer_note_change(dd_reducer *reducer, int32_t rule, int32_t alive_before);

/* Whether the graph is so large that rules which rarely apply are skipped. Most do rarely apply at
 * a degree of DD_MANY_NEIGHBOURS or more. */
bool dd_reducer_is_hasty(const dd_reducer *reducer);

enum { DD_MANY_NEIGHBOURS = 8 };

#endif
