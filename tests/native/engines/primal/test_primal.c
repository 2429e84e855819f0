#include "engines/primal/explorer.h"
#include "engines/primal/lns.h"
#include "sweep_graphs.h"
#include "task_fixture.h"

enum { REACH = 6 };

static void check_solution(const dd_ils *ils) {
    int32_t *vertex = calloc((size_t)ils->graph->vertex_count + 1, sizeof *vertex);
    int32_t count = 0;
    for (int32_t v = 0; v < ils->graph->vertex_count; v++) {
        vertex[count] = v;
        count += ils->chosen[v];
    }
    CHECK_EQUAL(checked_weight(ils->graph, false, ils->weight, vertex, count), ils->value);
    free(vertex);
}

static void test_local_search_reaches_small_optima(void) {
    dd_random random = {1};
    for (int32_t round = 0; round < 50; round++) {
        dd_run run;
        dd_budget *budget = dd_run_start(&run, NULL);
        dd_arena arena = {0};
        int32_t count = dd_random_below(&random, 25);
        dd_graph *graph = random_graph(&random, count, dd_random_unit(&random));
        int64_t *weight = weights_of_kind(&random, count, round);
        int64_t optimum = oracle_optimum(graph, false, weight);
        dd_ils ils;
        dd_ils_init(&ils, graph, weight, (uint64_t)round, &arena);
        CHECK_EQUAL(dd_ils_fill(&ils, budget), DD_OK);
        for (int32_t turn = 0; turn < 100 && ils.value < optimum; turn++) {
            int64_t before = ils.value;
            CHECK_EQUAL(dd_ils_run(&ils, 100000, budget), DD_OK);
            CHECK(ils.value >= before);
        }
        check_solution(&ils);
        CHECK_EQUAL(ils.value, optimum);
        dd_arena_release(&arena);
        free(weight);
        dd_graph_free(graph);
    }
}

/* Runs an explorer alone until it has found `value`, and stops it at many points on the way. */
static void explore_until(dd_exploration kind, const dd_graph *graph, const int64_t *weight,
                          int64_t value, dd_kernel kernel) {
    dd_limits limits = dd_limits_default();
    limits.kernel = kernel;
    dd_run run;
    dd_budget *budget = dd_run_start(&run, &limits);
    dd_arena arena = {0};
    int32_t *listed = dd_arena_alloc(&arena, (size_t)graph->vertex_count, sizeof *listed);
    dd_ils elite;
    dd_ils_init(&elite, graph, weight, (uint64_t)value, &arena);
    int32_t *order = dd_arena_alloc(&arena, (size_t)graph->vertex_count, sizeof *order);
    for (int32_t v = 0; v < graph->vertex_count; v++) {
        order[v] = graph->vertex_count - 1 - v;
    }
    dd_explorer explorer = {.kind = kind, .by_cliques = order};
    for (int32_t turn = 0; turn < 5000 && elite.value < value; turn++) {
        dd_budget limited;
        dd_budget_child(&limited, budget, turn % 2 ? INT64_MAX : 100 * turn);
        dd_status status = dd_explorer_run(&explorer, &elite, listed, 100000, &limited);
        CHECK(status == DD_OK || (status == DD_EFFORT_LIMIT && turn % 2 == 0));
        check_solution(&elite);
    }
    CHECK_EQUAL(elite.value, value);
    dd_arena_release(&arena);
    dd_explorer_release(&explorer);
    CHECK_EQUAL(run.bytes, 0);
}

static void test_general_explorers_reach_small_optima(void) {
    dd_random random = {4};
    for (int32_t round = 0; round < 120; round++) {
        dd_exploration kind = (dd_exploration)(round % DD_MIN_CONFLICTS);
        int32_t count = 1 + dd_random_below(&random, 36);
        dd_graph *graph = random_graph(&random, count, dd_random_below(&random, 11) / 10.0);
        int64_t *weight =
            weights_of_kind(&random, count, kind < DD_ANNEALED_INSERTIONS ? round / 4 : 0);
        explore_until(kind, graph, weight, oracle_optimum(graph, false, weight),
                      (dd_kernel)(DD_KERNEL_PORTABLE + round / DD_MIN_CONFLICTS % 3));
        free(weight);
        dd_graph_free(graph);
    }
}

/* Gains are rounded, locked and restored from copies, and must still be those of the solution. */
static void test_pushes_keep_their_gains_on_every_kernel(void) {
    enum { COUNT = 150 };
    dd_random random = {8};
    dd_graph *graph = random_graph(&random, COUNT, 0.2);
    int64_t *weight = random_weights(&random, COUNT, (int64_t)1 << 40);
    int64_t first_value = 0;
    for (dd_kernel kernel = DD_KERNEL_PORTABLE; kernel <= DD_KERNEL_AVX512; kernel++) {
        dd_limits limits = dd_limits_default();
        limits.kernel = kernel;
        dd_run run;
        dd_arena arena = {.budget = dd_run_start(&run, &limits)};
        dd_kernel used = dd_budget_kernel(arena.budget);
        dd_push_search search = {.weight = weight};
        dd_vertex_set start = {(int32_t[]){7}, 1, weight[7]};
        dd_annealing hot = {0x1p39, 300000, INT64_MAX};
        CHECK_EQUAL(DD_PICK_KERNEL(used, dd_push_search_open)(&search, graph, &start, &arena),
                    DD_OK);
        CHECK_EQUAL(DD_PICK_KERNEL(used, dd_push_search_run)(&search, hot, arena.budget), DD_OK);
        for (int32_t v = 0; v < COUNT; v++) {
            int32_t gain = dd_bits_has(search.now.chosen, v) ? 0 : search.rounded[v];
            DD_EACH_NEIGHBOUR(u, graph, v) {
                gain -= dd_bits_has(search.now.chosen, u) ? search.rounded[u] : 0;
            }
            CHECK_EQUAL(search.now.gain[v], gain);
        }
        int32_t vertex[COUNT];
        int32_t count = dd_bits_list(search.now.chosen, search.conflicts.words, vertex);
        CHECK_EQUAL(checked_weight(graph, false, weight, vertex, count), search.now.value);
        first_value = first_value ? first_value : search.now.value;
        CHECK_EQUAL(search.now.value, first_value);
        dd_matrix_release(&search.conflicts, arena.budget);
        dd_arena_release(&arena);
    }
    free(weight);
    dd_graph_free(graph);
}

/* The tightness of a hub may not reach the flag beside it. */
static void test_insertions_are_for_graphs_whose_degrees_fit(void) {
    for (int32_t excess = 0; excess < 2; excess++) {
        dd_run run;
        dd_budget *budget = dd_run_start(&run, NULL);
        dd_graph *graph = wheel_graph(DD_INSERTION_MAX_DEGREE + excess);
        CHECK_EQUAL(dd_exploration_applies(DD_ANNEALED_INSERTIONS, graph, true, budget), !excess);
        CHECK_EQUAL(dd_exploration_applies(DD_ANNEALED_ILS, graph, true, budget), excess);
        dd_graph_free(graph);
    }
}

/* Its cliques are of any size here, down to single vertices that it cannot change. */
static void test_min_conflicts_gives_independent_sets(void) {
    dd_random random = {7};
    for (int32_t round = 0; round < 60; round++) {
        int32_t count = 1 + dd_random_below(&random, 80);
        dd_graph *graph = random_graph(&random, count, dd_random_below(&random, 11) / 10.0);
        int64_t *weight = random_weights(&random, count, 1);
        int32_t order[80];
        for (int32_t v = 0; v < count; v++) {
            order[v] = v;
        }
        dd_random_shuffle(&random, order, count);
        dd_run run;
        dd_budget *budget = dd_run_start(&run, NULL);
        dd_arena arena = {0};
        dd_ils elite;
        dd_ils_init(&elite, graph, weight, 0, &arena);
        dd_explorer explorer = {.kind = DD_MIN_CONFLICTS, .by_cliques = order};
        for (int32_t turn = 0; turn < 10; turn++) {
            CHECK_EQUAL(dd_explorer_run(&explorer, &elite, NULL, 20000, budget), DD_OK);
            const dd_vertex_set *best = &explorer.assignment.best;
            CHECK_EQUAL(checked_weight(graph, false, weight, best->vertex, best->count),
                        best->value);
        }
        dd_explorer_release(&explorer);
        CHECK_EQUAL(run.bytes, 0);
        dd_arena_release(&arena);
        free(weight);
        dd_graph_free(graph);
    }
}

/* Each variable is a clique of values, and value 0 of all is a solution among random conflicts. */
static void test_each_explorer_finds_a_hidden_assignment(void) {
    enum { VARIABLES = 20, VALUES = 10, N = VARIABLES * VALUES };
    dd_random random = {5};
    int32_t *edges = calloc((size_t)N * N, sizeof *edges);
    int64_t ends = 0;
    for (int32_t v = 0; v < N; v++) {
        for (int32_t u = 0; u < v; u++) {
            bool hidden = u % VALUES == 0 && v % VALUES == 0;
            if (u / VALUES == v / VALUES || (!hidden && dd_random_unit(&random) < 0.21)) {
                edges[ends++] = u;
                edges[ends++] = v;
            }
        }
    }
    dd_graph *graph = NULL;
    CHECK_EQUAL(dd_graph_new(N, ends / 2, edges, &graph), DD_OK);
    int64_t *weight = random_weights(&random, N, 1);
    for (dd_exploration kind = 0; kind < DD_EXPLORATIONS; kind++) {
        explore_until(kind, graph, weight, VARIABLES, DD_KERNEL_AUTO);
    }
    free(edges);
    free(weight);
    dd_graph_free(graph);
}

/* In a small graph the edge weights soon decay, and the steps outgrow their field. */
static void test_edge_weighting_keeps_its_costs_over_a_long_search(void) {
    dd_run run;
    dd_arena arena = {.budget = dd_run_start(&run, NULL)};
    dd_graph *graph = random_graph(&(dd_random){6}, 30, 0.3);
    dd_edge_weighting search = {.graph = graph};
    dd_edge_weighting_open_portable(&search, &arena);
    CHECK_EQUAL(dd_edge_weighting_run_portable(&search, 50000000, INT64_MAX, arena.budget), DD_OK);
    for (int32_t v = 0; v < 30; v++) {
        int32_t weight = 0;
        DD_EACH_NEIGHBOUR(u, graph, v) {
            int32_t extra = search.extra[dd_graph_find(graph, u, v) - graph->neighbour];
            weight += search.cost[u] >> 30 ? extra + 1 : 0;
        }
        CHECK_EQUAL(search.cost[v] % (1 << 30) / 2, weight);
    }
    dd_arena_release(&arena);
    dd_graph_free(graph);
}

static void test_lns_alone_reaches_the_optimum_of_a_band(void) {
    dd_random random = {2};
    for (int32_t kind = 0; kind < 5; kind += 2) {
        dd_run run;
        dd_budget *budget = dd_run_start(&run, NULL);
        dd_arena arena = {.budget = budget};
        dd_graph *graph = band_graph(&random, 900, REACH, 0.5);
        int64_t *weight = weights_of_kind(&random, 900, kind);
        int64_t optimum = band_optimum(graph, REACH, weight);
        dd_ils ils;
        dd_lns lns;
        dd_ils_init(&ils, graph, weight, 0, &arena);
        dd_lns_init(&lns, graph, 0, &arena);
        for (int32_t turn = 0; turn < 100 && ils.value < optimum; turn++) {
            int64_t before = ils.value;
            CHECK_EQUAL(dd_lns_step(&lns, &ils, budget), DD_OK);
            CHECK(ils.value >= before);
        }
        check_solution(&ils);
        CHECK_EQUAL(ils.value, optimum);
        dd_arena_release(&arena);
        CHECK_EQUAL(run.bytes, 0);
        free(weight);
        dd_graph_free(graph);
    }
}

static void test_crossover_beats_both_parents(void) {
    enum { COUNT = 300 };
    dd_random random = {3};
    int32_t better = 0;
    for (int32_t round = 0; round < 30; round++) {
        dd_run run;
        dd_budget *budget = dd_run_start(&run, NULL);
        dd_meter meter = {budget, 0};
        dd_arena arena = {0};
        dd_graph *graph = band_graph(&random, COUNT, REACH, 0.4);
        int64_t *weight = weights_of_kind(&random, COUNT, round);
        dd_ils parent[2];
        for (int32_t i = 0; i < 2; i++) {
            dd_ils_init(&parent[i], graph, weight, 0, &arena);
            for (int32_t taken = 0; taken < COUNT; taken++) {
                CHECK_EQUAL(dd_ils_take(&parent[i], dd_random_below(&random, COUNT), &meter),
                            DD_OK);
            }
        }
        int32_t vertex[COUNT];
        dd_vertex_set other = {.vertex = vertex, .value = parent[1].value};
        for (int32_t v = 0; v < COUNT; v++) {
            vertex[other.count] = v;
            other.count += parent[1].chosen[v];
        }
        int64_t best = dd_max(parent[0].value, parent[1].value);
        CHECK_EQUAL(dd_ils_cross(&parent[0], &other, budget), DD_OK);
        check_solution(&parent[0]);
        CHECK(parent[0].value >= best);
        better += parent[0].value > best;
        dd_arena_release(&arena);
        free(weight);
        dd_graph_free(graph);
    }
    CHECK(better > 25);
}

static void test_a_stopped_search_goes_on_from_the_incumbent(int32_t threads) {
    dd_graph *graph = wheel_graph(3000);
    int64_t *weight = random_weights(&(dd_random){1}, 3001, 1);
    task_fixture fixture;
    dd_task limited = *fixture_open(&fixture, graph, false, weight, NULL);
    dd_incumbent_offer(limited.incumbent, (int32_t[]){3000}, 1, 1, "test");
    limited.threads = threads;
    void *state = NULL;
    for (int64_t work = 1000; work < 10000000; work *= 2) {
        CHECK_EQUAL(run_for(&dd_primal_engine, &state, &limited, work), DD_EFFORT_LIMIT);
    }
    CHECK(dd_incumbent_lower_bound(limited.incumbent) > 1450);
    dd_engine_destroy(&dd_primal_engine, &state, fixture.task.budget);
    fixture_close(&fixture, DD_EFFORT_LIMIT, 1500);
    free(weight);
    dd_graph_free(graph);
}

int main(void) {
    test_local_search_reaches_small_optima();
    test_lns_alone_reaches_the_optimum_of_a_band();
    test_general_explorers_reach_small_optima();
    test_pushes_keep_their_gains_on_every_kernel();
    test_insertions_are_for_graphs_whose_degrees_fit();
    test_min_conflicts_gives_independent_sets();
    test_each_explorer_finds_a_hidden_assignment();
    test_edge_weighting_keeps_its_costs_over_a_long_search();
    test_crossover_beats_both_parents();
    test_a_stopped_search_goes_on_from_the_incumbent(1);
    test_a_stopped_search_goes_on_from_the_incumbent(3);
    return 0;
}
