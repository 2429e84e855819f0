#include <string.h>

#include "sweep_graphs.h"
#include "task_fixture.h"

enum { REACH = 8 };

static void test_small_graphs_match_the_oracle(void) {
    dd_random random = {1};
    for (int32_t round = 0; round < 126; round++) {
        int32_t count = dd_random_below(&random, 32);
        dd_graph *graph = random_graph(&random, count, dd_random_unit(&random));
        int64_t *weight = weights_of_kind(&random, count, round);
        bool complement = round % 2;
        dd_limits limits = dd_limits_default();
        limits.kernel =
            (dd_kernel[]){DD_KERNEL_PORTABLE, DD_KERNEL_AVX2, DD_KERNEL_AVX512}[round % 3];
        task_fixture fixture;
        dd_task *task = fixture_open(&fixture, graph, complement, weight, &limits);
        task->seed = (uint64_t)round;
        task->diagram.width = round % 7 < 3 ? 1 + round % 7 : -1;
        task->diagram.ordering = round % 4 ? DD_ORDERING_AUTO : DD_ORDERING_RANDOM;
        CHECK_EQUAL(run_and_list(&dd_sweep_engine, task), DD_OK);
        fixture_close(&fixture, DD_OK, oracle_optimum(graph, complement, weight));
        free(weight);
        dd_graph_free(graph);
    }
}

static void test_states_of_several_words(void) {
    dd_random random = {2};
    for (int32_t round = 0; round < 4; round++) {
        int32_t count = round % 2 ? 140 : 90;
        dd_graph *graph = random_graph(&random, count, 0.85);
        int64_t *weight = weights_of_kind(&random, count, round);
        task_fixture fixture;
        CHECK_EQUAL(
            run_and_list(&dd_sweep_engine, fixture_open(&fixture, graph, false, weight, NULL)),
            DD_OK);
        fixture_close(&fixture, DD_OK, oracle_optimum(graph, false, weight));
        free(weight);
        dd_graph_free(graph);
    }
}

static void test_a_stopped_search_goes_on(void) {
    dd_random random = {3};
    for (int32_t round = 0; round < 5; round++) {
        dd_graph *graph = band_graph(&random, 250, REACH, 0.4);
        int64_t *weight = weights_of_kind(&random, 250, round);
        int64_t optimum = band_optimum(graph, REACH, weight);
        task_fixture fixture;
        dd_task limited = *fixture_open(&fixture, graph, false, weight, NULL);
        void *state = NULL;
        dd_status status = DD_EFFORT_LIMIT;
        int32_t runs = 0;
        for (int64_t work = 1000; status == DD_EFFORT_LIMIT; work += work / 8, runs++) {
            status = run_for(&dd_sweep_engine, &state, &limited, work);
            CHECK(dd_incumbent_bound(limited.incumbent) >= optimum);
        }
        CHECK_EQUAL(status, DD_OK);
        CHECK(runs > 10);
        dd_engine_destroy(&dd_sweep_engine, &state, fixture.task.budget);
        fixture_close(&fixture, status, optimum);
        free(weight);
        dd_graph_free(graph);
    }
}

/* Large enough for several blocks of LP rows and several searches for cuts. */
static void test_any_number_of_threads_proves_the_optimum(void) {
    enum { COUNT = 2000 };
    dd_random random = {6};
    for (int32_t round = 0; round < 2; round++) {
        dd_graph *graph = band_graph(&random, COUNT, REACH, 0.45);
        int64_t *weight = weights_of_kind(&random, COUNT, 2 * round);
        task_fixture fixture;
        dd_task limited = *fixture_open(&fixture, graph, false, weight, NULL);
        void *state = NULL;
        dd_status status = DD_EFFORT_LIMIT;
        for (int64_t work = 500000; status == DD_EFFORT_LIMIT; work += work / 4) {
            limited.threads = 1 + dd_random_below(&random, 5);
            status = run_for(&dd_sweep_engine, &state, &limited, work);
        }
        CHECK_EQUAL(status, DD_OK);
        dd_engine_destroy(&dd_sweep_engine, &state, fixture.task.budget);
        fixture_close(&fixture, status, band_optimum(graph, REACH, weight));
        free(weight);
        dd_graph_free(graph);
    }
}

static void test_any_memory_limit_ends_cleanly(void) {
    dd_random random = {4};
    dd_graph *graph = random_graph(&random, 40, 0.2);
    int64_t *weight = weights_of_kind(&random, 40, 0);
    int64_t optimum = oracle_optimum(graph, false, weight);
    dd_limits limits = dd_limits_default();
    dd_status status = DD_MEMORY_LIMIT;
    for (limits.bytes = 100; status != DD_OK; limits.bytes += 100 + limits.bytes / 16) {
        task_fixture fixture;
        status =
            run_and_list(&dd_sweep_engine, fixture_open(&fixture, graph, false, weight, &limits));
        CHECK(status == DD_OK || status == DD_MEMORY_LIMIT);
        fixture_close(&fixture, status, optimum);
    }
    free(weight);
    dd_graph_free(graph);
}

typedef struct catcher {
    const dd_graph *graph;
    const int64_t *weight;
    size_t pieces;
    int64_t best; /* in any piece */
} catcher;

static int32_t eight_at_a_stop(void *context, bool stopping) {
    (void)context;
    return stopping ? 8 : 0;
}

static void solve_pieces(void *context, const dd_cutset *cutset) {
    catcher *caught = context;
    caught->pieces = cutset->count;
    for (const dd_subproblem *piece = cutset->item; piece < cutset->item + cutset->count; piece++) {
        int64_t weight[64];
        memcpy(weight, caught->weight, (size_t)caught->graph->vertex_count * sizeof *weight);
        int64_t value =
            checked_weight(caught->graph, false, weight, piece->include, piece->include_count);
        for (int32_t i = 0; i < piece->include_count; i++) {
            weight[piece->include[i]] = 0;
            DD_EACH_NEIGHBOUR(u, caught->graph, piece->include[i]) {
                weight[u] = 0;
            }
        }
        for (int32_t i = 0; i < piece->exclude_count; i++) {
            weight[piece->exclude[i]] = 0;
        }
        value += oracle_optimum(caught->graph, false, weight);
        CHECK(value <= piece->bound);
        caught->best = dd_max(caught->best, value);
    }
}

static void test_a_stop_leaves_an_exact_cutset(void) {
    dd_random random = {5};
    for (int32_t round = 0, stops = 0; stops < 5; round++) {
        CHECK(round < 50);
        dd_graph *graph = random_graph(&random, 32, 0.2);
        int64_t *weight = weights_of_kind(&random, 32, round);
        catcher caught = {.graph = graph, .weight = weight};
        dd_cutset_sink sink = {eight_at_a_stop, solve_pieces, &caught};
        dd_limits limits = dd_limits_default();
        limits.nodes = 5;
        task_fixture fixture;
        fixture_open(&fixture, graph, false, weight, &limits)->sink = &sink;
        dd_status status = run_and_list(&dd_sweep_engine, &fixture.task);
        int64_t optimum = oracle_optimum(graph, false, weight);
        if (status != DD_OK) { /* the LP alone proves some */
            CHECK_EQUAL(status, DD_NODE_LIMIT);
            CHECK_EQUAL(caught.pieces, 8);
            CHECK_EQUAL(caught.best, optimum);
            stops++;
        }
        fixture_close(&fixture, status, optimum);
        free(weight);
        dd_graph_free(graph);
    }
}

int main(void) {
    test_small_graphs_match_the_oracle();
    test_states_of_several_words();
    test_a_stopped_search_goes_on();
    test_any_number_of_threads_proves_the_optimum();
    test_any_memory_limit_ends_cleanly();
    test_a_stop_leaves_an_exact_cutset();
    return 0;
}
