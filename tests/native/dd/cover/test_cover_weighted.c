/* The weighted engine against the oracle, with every kernel and with weights of every magnitude.
 * No local search runs beside the engine, so a bound that prunes too much shows. */

#include "check.h"
#include "dd/cover/kernels.h"
#include "heuristics/tabu.h"
#include "oracle.h"
#include "task_fixture.h"

typedef enum family {
    EQUAL,
    TINY,
    MULTIPLES,
    SMALL,
    MEDIUM,
    SKEWED,
    LARGE,
    NEARLY_EQUAL,
    TWO_MAGNITUDES,
    ALL_MAGNITUDES,
    FAMILIES,
} family;

/* `most` is such that the weights sum to at most 2^63 - 1. */
static int64_t draw_weight(dd_random *random, family kind, int64_t most) {
    int64_t any = (int64_t)(dd_random_next(random) >> 1);
    switch (kind) {
    case EQUAL:
        return most;
    case TINY:
        return 1 + any % 7;
    case MULTIPLES:
        return (1 + any % 15) * (most / 15);
    case SMALL:
        return 1 + any % 63;
    case MEDIUM:
        return 1 + any % 255;
    case SKEWED:
        return 1 + any % (dd_random_below(random, 16) ? 1000 : 20000);
    case LARGE:
        return most - any % (most / 2);
    case NEARLY_EQUAL:
        return most - any % 4;
    case TWO_MAGNITUDES:
        return dd_random_below(random, 8) ? 1 + any % 100 : most - any % 100;
    default:
        return 1 + (any % most >> dd_random_below(random, 56));
    }
}

typedef struct instance {
    dd_cover_callbacks callbacks; /* first, so that the callbacks find the rest */
    dd_graph *graph;
    dd_dense_subgraph subgraph;
    int64_t optimum;
} instance;

static void check_offer(dd_cover_callbacks *callbacks, const int32_t *vertex, int32_t count) {
    const instance *made = (instance *)callbacks;
    int64_t value = checked_weight(made->graph, false, made->subgraph.weight, vertex, count);
    CHECK(value > callbacks->lower_bound);
    callbacks->lower_bound = value;
}

static dd_status never_stop(dd_cover_callbacks *callbacks, int64_t nodes, int64_t work) {
    CHECK(callbacks->lower_bound >= 0 && nodes >= 0 && work >= 0);
    return DD_OK;
}

/* A random graph on each of `parts` interleaved sets of vertices. The oracle solves them one by
 * one, while a diagram that knows nothing of parts grows wide. */
static instance parted_instance(dd_random *random, int32_t size, int32_t parts, double conflicts,
                                family kind) {
    instance made = {.callbacks = {.offer = check_offer, .spend = never_stop}};
    int32_t *edges = calloc((size_t)size * (size_t)size, sizeof *edges);
    int64_t *weight = calloc((size_t)size, sizeof *weight);
    int64_t edge_count = 0;
    made.subgraph.weight = random_weights(random, size, 1);
    for (int32_t part = 0; part < parts; part++) {
        dd_graph *graph = random_graph(random, (size - part + parts - 1) / parts, conflicts);
        for (int32_t v = 0; v < graph->vertex_count; v++) {
            weight[v] = made.subgraph.weight[v * parts + part] =
                draw_weight(random, kind, INT64_MAX / size);
        }
        made.optimum += oracle_optimum(graph, false, weight);
        dd_graph_edges(graph, edges + 2 * edge_count);
        for (int64_t end = 0; end < 2 * dd_graph_edge_count(graph); end++) {
            edges[2 * edge_count + end] = edges[2 * edge_count + end] * parts + part;
        }
        edge_count += dd_graph_edge_count(graph);
        dd_graph_free(graph);
    }
    CHECK_EQUAL(dd_graph_new(size, edge_count, edges, &made.graph), DD_OK);
    dd_run run;
    dd_budget *budget = dd_run_start(&run, NULL);
    CHECK_EQUAL(dd_matrix_from_graph(&made.subgraph.conflicts, made.graph, false, NULL, budget),
                DD_OK);
    free(edges);
    free(weight);
    return made;
}

static instance random_instance(dd_random *random, int32_t size, double conflicts, family kind) {
    return parted_instance(random, size, 1, conflicts, kind);
}

static void free_instance(instance *made) {
    dd_matrix_release(&made->subgraph.conflicts, NULL);
    dd_graph_free(made->graph);
    free(made->subgraph.weight);
}

static dd_status compile(instance *made, const dd_limits *limits, int64_t lower_bound) {
    dd_run run;
    dd_budget *budget = dd_run_start(&run, limits);
    made->callbacks.lower_bound = lower_bound;
    dd_status status = dd_weighted_cover_kernel(dd_budget_kernel(budget))
                           .compile(&made->subgraph, NULL, &made->callbacks, budget);
    CHECK_EQUAL(run.bytes, 0);
    if (status == DD_OK) {
        CHECK_EQUAL(made->callbacks.lower_bound, dd_max(lower_bound, made->optimum));
    }
    return status;
}

static void check_order(const instance *made, const dd_limits *limits) {
    int32_t size = made->subgraph.conflicts.size;
    int32_t *order = calloc(2 * (size_t)size, sizeof *order);
    int32_t *seen = order + size;
    dd_run run;
    dd_budget *budget = dd_run_start(&run, limits);
    CHECK_EQUAL(dd_weighted_cover_kernel(limits->kernel).order(&made->subgraph, order, budget),
                DD_OK);
    for (int32_t i = 0; i < size; i++) {
        CHECK(order[i] >= 0 && order[i] < size && seen[order[i]]++ == 0);
    }
    free(order);
}

/* A lower bound just below the optimum leaves the bounds on its path no room for error. */
static void check_every_kernel(instance made) {
    dd_limits limits = dd_limits_default();
    for (limits.kernel = DD_KERNEL_PORTABLE; limits.kernel <= DD_KERNEL_AVX512; limits.kernel++) {
        if (dd_kernel_supported(limits.kernel)) {
            check_order(&made, &limits);
            CHECK_EQUAL(compile(&made, &limits, made.optimum - 1), DD_OK);
        }
    }
    CHECK_EQUAL(compile(&made, NULL, 0), DD_OK);
    CHECK_EQUAL(compile(&made, NULL, INT64_MAX), DD_OK);
    free_instance(&made);
}

static void test_small_subgraphs_of_every_density(void) {
    dd_random random = {1};
    for (int trial = 0; trial < 330; trial++) {
        check_every_kernel(
            random_instance(&random, 1 + trial % 33, dd_random_unit(&random), trial % FAMILIES));
    }
}

/* These fill many batches, and end on each side of a word and of a vector. */
static void test_wide_diagrams(void) {
    static const struct {
        int32_t size;
        int32_t parts;
        double conflicts;
    } shapes[] = {{63, 3, 0.4},   {64, 3, 0.4},   {64, 4, 0.4},   {65, 3, 0.4},
                  {90, 2, 0.5},   {127, 2, 0.85}, {128, 2, 0.85}, {129, 2, 0.8},
                  {193, 2, 0.95}, {257, 1, 0.87}, {512, 2, 0.99}};
    dd_random random = {2};
    for (size_t shape = 0; shape < sizeof shapes / sizeof *shapes; shape++) {
        for (family kind = 0; kind < FAMILIES; kind++) {
            check_every_kernel(parted_instance(&random, shapes[shape].size, shapes[shape].parts,
                                               shapes[shape].conflicts, kind));
        }
    }
}

/* Counts the independent sets within `state` that weigh more than `slack`, one by one. */
static int64_t count_heavier(const dd_dense_subgraph *subgraph, const dd_word state[2],
                             int64_t slack) {
    int64_t count = slack < 0;
    dd_word rest[2] = {state[0], state[1]};
    DD_EACH_BIT(v, state, 2) {
        const dd_word *row = dd_matrix_row(&subgraph->conflicts, v);
        dd_bits_remove(rest, v);
        count += count_heavier(subgraph, (dd_word[]){rest[0] & ~row[0], rest[1] & ~row[1]},
                               slack - subgraph->weight[v]);
    }
    return count;
}

typedef struct counter {
    dd_cover_callbacks callbacks;
    int64_t offers;
} counter;

static void count_offer(dd_cover_callbacks *callbacks, const int32_t *vertex, int32_t count) {
    CHECK(vertex && count > 0);
    ((counter *)callbacks)->offers++;
}

/* Returns how many nodes were sliced. */
static int64_t check_count(const instance *made, dd_kernel kernel, int64_t lower_bound,
                           int64_t sets) {
    int32_t vertex[128];
    int64_t bound[128];
    dd_branch_vertices arcs = {.vertex = vertex, .bound = bound};
    dd_run run;
    dd_budget *budget = dd_run_start(&run, NULL);
    const dd_cover_kernel engine = dd_weighted_cover_kernel(kernel);
    counter count = {{.lower_bound = lower_bound, .offer = count_offer, .spend = never_stop}, 0};
    CHECK_EQUAL(engine.list_arcs(&made->subgraph, &count.callbacks, &arcs, budget), DD_OK);
    CHECK_EQUAL(engine.compile(&made->subgraph, &arcs, &count.callbacks, budget), DD_OK);
    CHECK_EQUAL(count.offers, sets);
    return count.callbacks.sliced.nodes;
}

/* One wrong pruning seldom changes the optimum. But under a lower bound that stays where it is, a
 * diagram must reach each heavier set once. Many sets weigh just a little more. */
static void test_every_heavier_set_is_reached(void) {
    dd_random random = {8};
    int64_t sliced = 0;
    for (int trial = 0; trial < 2 * FAMILIES; trial++) {
        const int32_t size = trial % 2 ? 128 - trial : 65 + trial;
        instance made = random_instance(&random, size, trial % 2 ? 0.62 : 0.45, trial / 2);
        const int64_t lower_bound = made.optimum - 1 - made.optimum / (trial % 2 ? 5 : 8);
        dd_word all[2] = {0};
        dd_bits_fill(all, size);
        const int64_t sets = count_heavier(&made.subgraph, all, lower_bound);
        for (dd_kernel kernel = DD_KERNEL_PORTABLE; kernel <= DD_KERNEL_AVX512; kernel++) {
            sliced +=
                dd_kernel_supported(kernel) ? check_count(&made, kernel, lower_bound, sets) : 0;
        }
        free_instance(&made);
    }
    CHECK(sliced > 0 || !dd_kernel_supported(DD_KERNEL_AVX2));
}

static void test_arcs_bound_what_is_left_without_them(void) {
    enum { SIZE = 22 };
    int32_t vertex[SIZE];
    int64_t bound[SIZE];
    dd_random random = {3};
    for (int trial = 0; trial < 100; trial++) {
        instance made = random_instance(&random, SIZE, dd_random_unit(&random), trial % FAMILIES);
        int64_t lower_bound = made.optimum / 4 * dd_random_below(&random, 5);
        made.callbacks.lower_bound = lower_bound;
        dd_branch_vertices arcs = {.vertex = vertex, .bound = bound};
        dd_run run;
        dd_budget *budget = dd_run_start(&run, NULL);
        dd_cover_kernel engine = dd_weighted_cover_kernel(dd_budget_kernel(budget));
        CHECK_EQUAL(engine.list_arcs(&made.subgraph, &made.callbacks, &arcs, budget), DD_OK);
        for (int32_t i = arcs.count - 1; i >= 0; i--) {
            CHECK(bound[i] > lower_bound);
            CHECK(bound[i] >= oracle_optimum(made.graph, false, made.subgraph.weight));
            made.subgraph.weight[vertex[i]] = 0;
        }
        CHECK(lower_bound >= oracle_optimum(made.graph, false, made.subgraph.weight));
        free_instance(&made);
    }
}

static void test_any_allocation_may_be_refused(void) {
    dd_random random = {5};
    instance made = parted_instance(&random, 129, 2, 0.75, LARGE);
    dd_limits limits = dd_limits_default();
    dd_status status = DD_OK;
    for (limits.bytes = 1; (status = compile(&made, &limits, made.optimum - 1)) != DD_OK;
         limits.bytes += 1000 + limits.bytes / 8) {
        CHECK_EQUAL(status, DD_MEMORY_LIMIT);
    }
    free_instance(&made);
}

static void check_tabu_search(const instance *made, dd_kernel kernel) {
    task_fixture fixture;
    const dd_task *task = fixture_open(&fixture, made->graph, false, made->subgraph.weight, NULL);
    dd_arena arena = {.budget = task->budget};
    dd_tabu_search search = {.subgraph = &made->subgraph, .incumbent = task->incumbent};
    CHECK_EQUAL(DD_PICK_KERNEL(kernel, dd_tabu_search_open)(&search, &arena), DD_OK);
    DD_PICK_KERNEL(kernel, dd_tabu_search_run)(&search, 30000);
    CHECK(dd_incumbent_lower_bound(task->incumbent) >= made->optimum - made->optimum / 100);
    dd_arena_release(&arena);
    fixture_close(&fixture, DD_EFFORT_LIMIT, made->optimum);
}

static void test_tabu_search_comes_near_the_optimum(void) {
    dd_random random = {7};
    for (int trial = 0; trial < 70; trial++) {
        instance made = random_instance(&random, 1 + trial, trial < 20 ? trial % 3 / 2.0 : 0.6,
                                        trial % FAMILIES);
        for (dd_kernel kernel = DD_KERNEL_PORTABLE; kernel <= DD_KERNEL_AVX512; kernel++) {
            if (dd_kernel_supported(kernel)) {
                check_tabu_search(&made, kernel);
            }
        }
        free_instance(&made);
    }
}

static void test_threads_and_stops(void) {
    dd_random random = {6};
    instance made = parted_instance(&random, 180, 2, 0.65, LARGE);
    dd_limits limits = dd_limits_default();
    limits.threads = 3;
    limits.nodes = 100;
    for (dd_status status = DD_NODE_LIMIT; status != DD_OK; limits.nodes *= 5) {
        CHECK_EQUAL(status, DD_NODE_LIMIT);
        task_fixture fixture;
        status = run_and_list(&dd_cover_engine, fixture_open(&fixture, made.graph, false,
                                                             made.subgraph.weight, &limits));
        fixture_close(&fixture, status, made.optimum);
    }
    CHECK(limits.nodes > 5000);
    free_instance(&made);
}

int main(void) {
    test_small_subgraphs_of_every_density();
    test_wide_diagrams();
    test_every_heavier_set_is_reached();
    test_arcs_bound_what_is_left_without_them();
    test_any_allocation_may_be_refused();
    test_tabu_search_comes_near_the_optimum();
    test_threads_and_stops();
    return 0;
}
