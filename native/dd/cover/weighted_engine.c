#include "dd/cover/degeneracy.h"
#include "dd/cover/weighted.h"

dd_cover_engine dd_weighted_engine(dd_kernel kernel) {
    return (dd_cover_engine){
        .order = DD_PICK_KERNEL(kernel, dd_frame_degeneracy),
        .list_arcs = DD_PICK_KERNEL(kernel, dd_weighted_list_arcs),
        .compile = DD_PICK_KERNEL(kernel, dd_weighted_compile),
    };
}
