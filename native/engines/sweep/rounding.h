#ifndef DD_ENGINES_SWEEP_ROUNDING_H
#define DD_ENGINES_SWEEP_ROUNDING_H

#include "search/component.h"

/* Rounds the solution of the component's LP, and offers its crossover with the incumbent. An LP
 * that is nearly exact is integral, and right, in most regions. */
dd_status dd_offer_rounded_lp(const dd_task *task);

#endif
