#include "dd/cover/diagram.h"

#include "dd/cover/degeneracy.h"

dd_cover_engine dd_unit_engine(dd_kernel kernel) {
    return (dd_cover_engine){
        .order = DD_PICK_KERNEL(kernel, dd_frame_degeneracy),
        .list_arcs = DD_PICK_KERNEL(kernel, dd_unit_list_arcs),
        .compile = DD_PICK_KERNEL(kernel, dd_unit_compile),
    };
}
