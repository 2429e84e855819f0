#ifndef DD_DD_COVER_DEGENERACY_H
#define DD_DD_COVER_DEGENERACY_H

#include "dd/cover/frame.h"

/* Orders a frame from the back: the last vertex is always the one with the most conflicts among
 * those before it. Branching on it leaves the smallest child, and the cover meets it last. */
DD_DECLARE_KERNEL(dd_status, dd_frame_degeneracy,
                  (const dd_frame *frame, int32_t *order, dd_budget *budget));

#endif
