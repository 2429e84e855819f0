/* The engines alone. With no local search to hide it, a bound that prunes too much shows here. */
#include "check.h"
#include "dd/cover/frame.h"
#include "oracle.h"

typedef struct watcher {
    dd_goal goal;
    const dd_graph *graph;
    const int64_t *weight;
} watcher;

static void check_offer(dd_goal *goal, const int32_t *vertex, int32_t count) {
    const watcher *watch = (watcher *)goal;
    int64_t value = checked_weight(watch->graph, false, watch->weight, vertex, count);
    CHECK(value > goal->floor);
    goal->floor = value;
}

static dd_status never_stop(dd_goal *goal, int64_t nodes, int64_t work) {
    CHECK(goal->floor >= 0 && nodes >= 0 && work >= 0);
    return DD_OK;
}

/* The floor that the engine's diagram of the graph ends with. */
static int64_t compile(dd_cover_engine (*engine)(dd_kernel), dd_kernel kernel,
                       const dd_graph *graph, int64_t *weight, int64_t floor) {
    dd_limits limits = dd_limits_default();
    limits.kernel = kernel;
    dd_run run;
    dd_budget *budget = dd_run_start(&run, &limits);
    dd_frame frame = {.weight = weight};
    CHECK_EQUAL(dd_matrix_from_graph(&frame.conflicts, graph, false, NULL, budget), DD_OK);
    watcher watch = {{floor, check_offer, never_stop}, graph, weight};
    CHECK_EQUAL(engine(dd_budget_kernel(budget)).compile(&frame, &watch.goal, budget), DD_OK);
    dd_matrix_release(&frame.conflicts, budget);
    CHECK_EQUAL(run.bytes, 0);
    return watch.goal.floor;
}

static void check_unit_engine(const dd_graph *graph, int64_t *weight, int64_t optimum) {
    for (dd_kernel kernel = DD_KERNEL_PORTABLE; kernel <= DD_KERNEL_AVX512; kernel++) {
        if (dd_kernel_supported(kernel)) {
            CHECK_EQUAL(compile(dd_unit_engine, kernel, graph, weight, optimum - 1), optimum);
        }
    }
}

static void test_small_diagrams_match_the_oracle(void) {
    dd_random random = {1};
    for (int trial = 0; trial < 600; trial++) {
        int32_t size = 1 + trial % 32;
        double density = dd_random_unit(&random);
        dd_graph *graph = random_graph(&random, size, density * density);
        int64_t *weight = random_weights(&random, size, 1);
        int64_t optimum = oracle_optimum(graph, false, weight);
        check_unit_engine(graph, weight, optimum);
        CHECK_EQUAL(compile(dd_unit_engine, DD_KERNEL_AUTO, graph, weight, 0), optimum);
        CHECK_EQUAL(compile(dd_unit_engine, DD_KERNEL_AUTO, graph, weight, 99), 99);
        dd_graph_free(graph);
        free(weight);
    }
}

/* These fill many batches. They are beyond the oracle, so the weighted engine stands in. */
static void test_the_engines_agree_on_larger_diagrams(void) {
    static const struct {
        int32_t size;
        double density;
    } shapes[] = {{60, 0.06}, {64, 0.1}, {70, 0.15}, {80, 0.2}, {100, 0.3}, {150, 0.5}, {300, 0.8}};
    dd_random random = {2};
    for (int trial = 0; trial < 42; trial++) {
        int32_t size = shapes[trial % 7].size;
        dd_graph *graph = random_graph(&random, size, shapes[trial % 7].density);
        int64_t *weight = random_weights(&random, size, 1);
        check_unit_engine(graph, weight,
                          compile(dd_weighted_engine, DD_KERNEL_AUTO, graph, weight, 0));
        dd_graph_free(graph);
        free(weight);
    }
}

int main(void) {
    test_small_diagrams_match_the_oracle();
    test_the_engines_agree_on_larger_diagrams();
    return 0;
}
