/* Shrinks a finished ZDD by Rudell's sifting: each element in turn is tried on the levels above and
 * below, and left where the diagram was smallest. Every later query gains by it. */
#ifndef DD_ZDD_SIFT_H
#define DD_ZDD_SIFT_H

#include "zdd/zdd.h"

/* Replaces `*zdd` by one that is no larger, with about `effort` work. It does nothing if that is
 * too little to matter, and so it does if memory is short. */
dd_status dd_sift(dd_zdd **zdd, int64_t effort, dd_budget *budget);

#endif
