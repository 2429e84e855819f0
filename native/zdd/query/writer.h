/* Collects the sets that a query returns. A set is built as a path: the nodes whose high arcs it
 * takes, from the top down. */
#ifndef DD_ZDD_QUERY_WRITER_H
#define DD_ZDD_QUERY_WRITER_H

#include "zdd/zdd.h"

typedef struct dd_set_writer {
    const dd_zdd *zdd;
    dd_arena arena; /* the query's scratch memory; it ends with the writer */
    dd_meter meter;
    dd_sets sets;
    size_t start_capacity;
    size_t element_capacity;
    uint32_t *path;
    int32_t length;
} dd_set_writer;

/* Call dd_set_writer_close afterwards, whatever this returns. */
dd_status dd_set_writer_open(dd_set_writer *writer, const dd_zdd *zdd, dd_budget *budget);

/* Appends the set of the current path, and leaves the path as it is. */
dd_status dd_set_writer_emit(dd_set_writer *writer);

/* Returns `status`. Hands over the sets if it is DD_OK, and else none. */
dd_status dd_set_writer_close(dd_set_writer *writer, dd_status status, dd_sets *sets);

#endif
