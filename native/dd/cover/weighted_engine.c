#include "dd/cover/weighted.h"

dd_cover_engine dd_weighted_engine(dd_kernel kernel) {
    return (dd_cover_engine){
        .order = DD_PICK_KERNEL(kernel, dd_weighted_order),
        .list_arcs = DD_PICK_KERNEL(kernel, dd_weighted_list_arcs),
        .compile = DD_PICK_KERNEL(kernel, dd_weighted_compile),
        .aimed_nodes = 3000,
    };
}
