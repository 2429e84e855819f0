#include "core/status.h"

const char *dd_status_name(dd_status status) {
    static const char *const names[] = {
        [DD_OK] = "ok",
        [DD_TIME_LIMIT] = "time_limit",
        [DD_NODE_LIMIT] = "node_limit",
        [DD_MEMORY_LIMIT] = "memory_limit",
        [DD_INTERRUPTED] = "interrupted",
        [DD_GAP_LIMIT] = "gap_limit",
        [DD_TARGET_REACHED] = "target_reached",
        [DD_CUTOFF] = "cutoff",
        [DD_INFEASIBLE] = "infeasible",
        [DD_EFFORT_LIMIT] = "effort_limit",
        [DD_INVALID_ARGUMENT] = "invalid_argument",
        [DD_NOT_INTERVAL] = "not_interval",
        [DD_DAMAGED] = "damaged",
        [DD_INTERNAL_ERROR] = "internal_error",
    };
    return (size_t)status < sizeof names / sizeof *names ? names[status] : "unknown";
}
