/* The parts of the engine for weights that are all 1. */
#ifndef DD_DD_COVER_DIAGRAM_H
#define DD_DD_COVER_DIAGRAM_H

#include "dd/cover/frame.h"

DD_DECLARE_KERNEL(dd_status, dd_unit_list_arcs,
                  (const dd_frame *frame, int64_t floor, dd_arcs *arcs, dd_budget *budget));
DD_DECLARE_KERNEL(dd_status, dd_unit_compile,
                  (const dd_frame *frame, dd_goal *goal, dd_budget *budget));

/* Orders a frame by its greedy classes, so that the smallest are the ones to branch on. */
DD_DECLARE_KERNEL(dd_status, dd_unit_order_by_class,
                  (const dd_frame *frame, int32_t *order, dd_budget *budget));

#endif
