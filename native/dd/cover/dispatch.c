#include "dd/cover/kernels.h"

dd_cover_kernel dd_unit_cover_kernel(dd_kernel kernel) {
    return (dd_cover_kernel){
        .order = DD_PICK_KERNEL(kernel, dd_unit_order),
        .list_arcs = DD_PICK_KERNEL(kernel, dd_unit_list_arcs),
        .compile = DD_PICK_KERNEL(kernel, dd_unit_compile),
        .diagram_scale = 1,
    };
}

dd_cover_kernel dd_weighted_cover_kernel(dd_kernel kernel) {
    return (dd_cover_kernel){
        .order = DD_PICK_KERNEL(kernel, dd_weighted_order),
        .list_arcs = DD_PICK_KERNEL(kernel, dd_weighted_list_arcs),
        .compile = DD_PICK_KERNEL(kernel, dd_weighted_compile),
        .diagram_scale = 3,
    };
}
