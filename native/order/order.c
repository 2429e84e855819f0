#include "order/order.h"

#include "core/numbers.h"
#include "order/methods.h"

static void fill_input_order(int32_t *order, int32_t count) {
    for (int32_t v = 0; v < count; v++) {
        order[v] = v;
    }
}

static dd_status input_order(dd_orderer *orderer) {
    fill_input_order(orderer->order, orderer->graph->vertex_count);
    return DD_OK;
}

static dd_status random_order(dd_orderer *orderer) {
    dd_random random = {orderer->request->seed};
    fill_input_order(orderer->order, orderer->graph->vertex_count);
    dd_random_shuffle(&random, orderer->order, orderer->graph->vertex_count);
    return DD_OK;
}

static dd_status listed_order(dd_orderer *orderer) {
    int32_t n = orderer->graph->vertex_count;
    const int32_t *listed = orderer->request->listed;
    int32_t *seen = dd_orderer_array(orderer);
    if (!seen) {
        return DD_MEMORY_LIMIT;
    }
    for (int32_t i = 0; i < n; i++) {
        if (!listed || listed[i] < 0 || listed[i] >= n || seen[listed[i]]++) {
            return DD_INVALID_ARGUMENT;
        }
        orderer->order[i] = listed[i];
    }
    return DD_OK;
}

static const struct method {
    dd_order_method run;
    bool needs_edges; /* a complement must be built for it */
    bool anytime;     /* given a whole order, it leaves a whole one whenever it stops */
} METHODS[] = {
    [DD_ORDERING_AUTO] = {.run = dd_method_auto, .needs_edges = true, .anytime = true},
    [DD_ORDERING_INPUT] = {.run = input_order},
    [DD_ORDERING_RANDOM] = {.run = random_order},
    [DD_ORDERING_DEGREE_ASCENDING] = {.run = dd_method_degree_ascending},
    [DD_ORDERING_DEGREE_DESCENDING] = {.run = dd_method_degree_descending},
    [DD_ORDERING_DEGENERACY] = {.run = dd_method_degeneracy},
    [DD_ORDERING_REVERSE_DEGENERACY] = {.run = dd_method_reverse_degeneracy},
    [DD_ORDERING_CLIQUE_COVER] = {.run = dd_method_clique_cover},
    [DD_ORDERING_PATH_DECOMPOSITION] = {.run = dd_method_path_decomposition},
    [DD_ORDERING_CUT_VERTEX] = {.run = dd_method_cut_vertex, .needs_edges = true},
    [DD_ORDERING_INTERVAL] = {.run = dd_method_interval, .needs_edges = true},
    [DD_ORDERING_BFS] = {.run = dd_method_bfs},
    [DD_ORDERING_DFS] = {.run = dd_method_dfs},
    [DD_ORDERING_NDS] = {.run = dd_method_nds, .needs_edges = true},
    [DD_ORDERING_LUD] = {.run = dd_method_lud, .needs_edges = true},
    [DD_ORDERING_RFS] = {.run = dd_method_rfs, .needs_edges = true},
    [DD_ORDERING_BEAM] = {.run = dd_method_beam, .needs_edges = true, .anytime = true},
    [DD_ORDERING_EXPLICIT] = {.run = listed_order},
};

dd_status dd_orderer_run(dd_order_method method, const dd_graph *graph,
                         const dd_order_request *request, int32_t start, int32_t *order,
                         dd_budget *budget) {
    dd_orderer orderer = {
        .graph = graph,
        .request = request,
        .start = start,
        .order = order,
        .arena = {.budget = budget},
        .meter = {.budget = budget},
    };
    dd_status status = method(&orderer);
    dd_arena_release(&orderer.arena);
    /* The order is whole, so a stop that falls due now is left for the next charge to find. */
    (void)dd_meter_flush(&orderer.meter);
    return status;
}

static dd_status order_complement(dd_order_method method, const dd_graph *graph,
                                  dd_order_request request, int32_t *order, dd_budget *budget) {
    dd_graph complement;
    DD_TRY(dd_graph_complement(&complement, graph, budget));
    request.complement = false;
    dd_status status = dd_orderer_run(method, &complement, &request, -1, order, budget);
    dd_graph_release(&complement, budget);
    return status;
}

dd_status dd_order_vertices(const dd_graph *graph, const dd_order_request *request, int32_t *order,
                            dd_budget *budget) {
    if ((size_t)request->ordering >= sizeof METHODS / sizeof *METHODS) {
        return DD_INVALID_ARGUMENT;
    }
    const struct method *method = &METHODS[request->ordering];
    if (method->anytime) {
        fill_input_order(order, graph->vertex_count);
    }
    dd_status status = request->complement && method->needs_edges
                           ? order_complement(method->run, graph, *request, order, budget)
                           : dd_orderer_run(method->run, graph, request, -1, order, budget);
    if (status != DD_OK && !method->anytime) {
        fill_input_order(order, graph->vertex_count);
    }
    return status;
}

void dd_order_reverse(int32_t *order, int32_t count) {
    for (int32_t i = 0, j = count - 1; i < j; i++, j--) {
        int32_t held = order[i];
        order[i] = order[j];
        order[j] = held;
    }
}

void dd_order_invert(const int32_t *order, int32_t count, int32_t *position) {
    for (int32_t i = 0; i < count; i++) {
        position[order[i]] = i;
    }
}
