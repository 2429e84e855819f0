/* Lines of vertex numbers, as in Matrix Market and Pajek files. */
#include "formats/scan.h"

static dd_status scan_neighbours(dd_scan *scan) {
    uint32_t vertex = 0;
    DD_TRY(dd_scan_vertex(scan, &vertex));
    while (!dd_scan_line_is_done(scan)) {
        uint32_t neighbour = 0;
        DD_TRY(dd_scan_vertex(scan, &neighbour));
        DD_TRY(dd_scan_add_edge(scan, vertex, neighbour));
    }
    return DD_OK;
}

dd_status dd_scan_numbered(dd_scan *scan, bool lists_neighbours) {
    for (; scan->next < scan->end; dd_scan_next_line(scan)) {
        if (dd_scan_line_is_done(scan)) {
            continue;
        }
        DD_TRY(lists_neighbours ? scan_neighbours(scan) : dd_scan_edge(scan));
    }
    return DD_OK;
}
