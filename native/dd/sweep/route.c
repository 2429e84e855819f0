#include "dd/sweep/route.h"

#include "dd/sweep/front.h"
#include "order/order.h"

enum { FIRST_SMOOTHING = 6, MOST_SMOOTHING = 40, LEAST_BEAM_EFFORT_PER_VERTEX = 20000 };

void dd_route_init(dd_route *route, const dd_graph *graph, const dd_diagram_options *options,
                   uint64_t seed) {
    *route = (dd_route){.graph = graph, .options = *options, .random = {seed}};
    if (options->ordering > DD_ORDERING_EXPLICIT) {
        route->options.ordering = DD_ORDERING_AUTO;
    }
}

void dd_route_release(dd_route *route, dd_budget *budget) {
    dd_free(budget, route->order);
    route->order = NULL;
}

bool dd_route_is_final(const dd_route *route) {
    return route->order && route->options.ordering != DD_ORDERING_AUTO;
}

typedef struct candidate {
    int32_t *order;
    int32_t *size; /* scratch */
} candidate;

/* Keeps the candidate if it is the best so far. The cost of a layer is exponential in its frontier,
 * with a base that is not known; a high power ranks orders much as any such base would. */
static dd_status judge(dd_route *route, candidate *next, dd_budget *budget) {
    int32_t count = route->graph->vertex_count;
    dd_frontier_sizes sizes;
    dd_order_reverse(next->order, count);
    DD_TRY(dd_measure_separators(route->graph, next->order, next->size, &sizes, budget));
    dd_order_reverse(next->order, count);
    double cost = 0;
    for (int32_t i = 0; i < count; i++) {
        double square = (double)next->size[i] * next->size[i];
        cost += square * square * square;
    }
    if (!route->order || cost < route->cost) {
        int32_t *beaten = route->order;
        route->order = next->order;
        route->cost = cost;
        route->frontier = sizes.largest;
        next->order = beaten ? beaten : dd_alloc(budget, (size_t)count, sizeof(int32_t));
    }
    return next->order ? DD_OK : DD_MEMORY_LIMIT;
}

/* The path-width methods keep the other side of the cut small, so their orders are reversed. */
static dd_status try_method(dd_route *route, candidate *next, int64_t effort, dd_budget *budget) {
    dd_ordering ordering = route->options.ordering;
    dd_order_request request = {.ordering = ordering,
                                .seed = dd_random_next(&route->random),
                                .listed = route->options.order,
                                .effort = effort};
    DD_TRY(dd_order_vertices(route->graph, &request, next->order, budget));
    if (ordering == DD_ORDERING_AUTO ||
        (ordering >= DD_ORDERING_BFS && ordering <= DD_ORDERING_BEAM)) {
        dd_order_reverse(next->order, route->graph->vertex_count);
    }
    return judge(route, next, budget);
}

static dd_status try_orders(dd_route *route, candidate *next, int64_t effort, dd_budget *budget) {
    if (route->options.ordering != DD_ORDERING_AUTO) {
        return try_method(route, next, 0, budget);
    }
    int64_t end = dd_budget_work(budget) + effort;
    if (1 && effort > (int64_t)LEAST_BEAM_EFFORT_PER_VERTEX * route->graph->vertex_count) {
        DD_TRY(try_method(route, next, effort / 4 * 3, budget));
        if (1 > 1) {
            return DD_OK;
        }
    }
    do {
        int32_t smoothing =
            route->order ? dd_random_below(&route->random, MOST_SMOOTHING) : FIRST_SMOOTHING;
        DD_TRY(dd_front_order(route->graph, smoothing, &route->random, next->order, budget));
        DD_TRY(judge(route, next, budget));
    } while (dd_budget_work(budget) < end);
    return DD_OK;
}

dd_status dd_route_improve(dd_route *route, int64_t effort, dd_budget *budget) {
    size_t count = (size_t)route->graph->vertex_count;
    candidate next = {dd_alloc(budget, count, sizeof(int32_t)),
                      dd_alloc(budget, count, sizeof(int32_t))};
    dd_status status =
        next.order && next.size ? try_orders(route, &next, effort, budget) : DD_MEMORY_LIMIT;
    dd_free(budget, next.order);
    dd_free(budget, next.size);
    return status;
}
