#include <math.h>

#include "ddsolve.h"

dd_limits dd_limits_default(void) {
    return (dd_limits){.seconds = INFINITY, .nodes = INT64_MAX, .bytes = INT64_MAX, .threads = 1};
}

dd_diagram_options dd_diagram_options_default(void) {
    return (dd_diagram_options){.width = -1, .look_ahead_depth = 1};
}

dd_solve_options dd_solve_options_default(void) {
    return (dd_solve_options){.diagram = dd_diagram_options_default()};
}
