/* Splits the rows of a table into cells, with the quoting of RFC 4180. */
#ifndef DD_FORMATS_CELLS_H
#define DD_FORMATS_CELLS_H

#include "formats/scan.h"

/* Takes the next cell of the row, trimmed and unquoted, and tells whether
 * another follows. A quoted cell lives in `scratch` until that is used again. */
dd_status dd_scan_cell(dd_scan *scan, char separator, dd_buffer *scratch, dd_word *cell,
                       bool *has_more);

#endif
