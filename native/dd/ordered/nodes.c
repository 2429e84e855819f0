#include "dd/ordered/nodes.h"

dd_status dd_node_list_reserve(dd_node_list *nodes, size_t capacity, dd_budget *budget) {
    size_t node_capacity = nodes->capacity;
    DD_TRY(dd_reserve(budget, (void *)&nodes->node, &node_capacity, capacity, sizeof(dd_node)));
    return dd_reserve(budget, (void *)&nodes->states, &nodes->capacity, capacity,
                      (size_t)nodes->words * sizeof(dd_word));
}

void dd_node_list_release(dd_node_list *nodes, dd_budget *budget) {
    dd_free(budget, nodes->node);
    dd_free(budget, nodes->states);
    *nodes = (dd_node_list){.words = nodes->words};
}
