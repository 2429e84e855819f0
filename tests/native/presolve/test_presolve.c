#include <string.h>

#include "check.h"
#include "core/parameters.h"
#include "graph/components.h"
#include "presolve/presolve.h"
#include "presolve/rules.h"
#include "presolve/trial.h"
#include "shapes.h"

enum { TRIALS = 600, MAX_VERTICES = 20 };

typedef bool (*rule)(dd_reducer *reducer, int32_t v);

static void check_lists(const dd_reduced *reduced) {
    int64_t total = reduced->offset;
    for (int32_t v = 0; v < reduced->graph.vertex_count; v++) {
        CHECK(reduced->weight[v] > 0);
        CHECK(!__builtin_add_overflow(total, reduced->weight[v], &total));
        int32_t previous = -1;
        DD_EACH_NEIGHBOUR(u, &reduced->graph, v) {
            CHECK(u > previous && u != v && dd_graph_adjacent(&reduced->graph, u, v));
            previous = u;
        }
    }
}

/* Any independent set, not only an optimum, must lift to one that is heavier by the offset. */
static void check_lift(dd_random *random, const dd_reduced *reduced, const dd_graph *graph,
                       const int64_t *weight) {
    size_t room = (size_t)reduced->flag_count + 1;
    int32_t *vertex = calloc(room, sizeof *vertex);
    bool *chosen = calloc(room, sizeof *chosen);
    bool *scratch = calloc(room, sizeof *scratch);
    int32_t count = 0;
    int64_t value = reduced->offset;
    for (int32_t v = 0; v < reduced->graph.vertex_count; v++) {
        chosen[v] = dd_random_below(random, 2);
        DD_EACH_NEIGHBOUR(u, &reduced->graph, v) {
            chosen[v] &= !chosen[u];
        }
        vertex[count] = v;
        count += chosen[v];
        value += chosen[v] ? reduced->weight[v] : 0;
    }
    count = dd_reduced_lift(reduced, vertex, count, scratch);
    CHECK_EQUAL(checked_weight(graph, false, weight, vertex, count), value);
    memset(scratch, 0, room * sizeof *scratch);
    for (int32_t i = 0; i < count; i++) {
        scratch[vertex[i]] = true;
    }
    for (int32_t v = 0; v < reduced->graph.vertex_count; v++) {
        CHECK(reduced->alias[v] == DD_NO_VERTEX || scratch[reduced->alias[v]] == chosen[v]);
    }
    free(vertex);
    free(chosen);
    free(scratch);
}

static int64_t optimum_of(const dd_reduced *reduced) {
    return reduced->offset + oracle_optimum(&reduced->graph, false, reduced->weight);
}

static void check_equivalent(dd_random *random, const dd_reduced *reduced, const dd_graph *graph,
                             const int64_t *weight) {
    check_lists(reduced);
    CHECK_EQUAL(optimum_of(reduced), oracle_optimum(graph, false, weight));
    check_lift(random, reduced, graph, weight);
}

/* As in a solve, no rule meets a vertex without weight. */
static void load_without_zeros(dd_reducer *reducer, const dd_graph *graph, const int64_t *weight,
                               dd_budget *budget) {
    CHECK_EQUAL(dd_reducer_load(reducer, graph, weight, budget), DD_OK);
    for (int32_t v = 0; v < graph->vertex_count; v++) {
        if (weight[v] == 0) {
            reducer->keep_unit = false;
            dd_reducer_drop(reducer, v);
        }
    }
}

static void check_rule_keeps_the_optimum(rule apply) {
    dd_random random = {1};
    dd_run run;
    dd_budget *budget = dd_run_start(&run, NULL);
    dd_reducer reducer = {0};
    int32_t fired[3] = {0}; /* with whole weights, with none, and with fractions */
    for (int32_t trial = 0; trial < TRIALS; trial++) {
        int32_t n = 1 + dd_random_below(&random, MAX_VERTICES);
        dd_graph *graph = shaped_graph(&random, n);
        bool fractional = trial % 3 == 0;
        int64_t *weight = (fractional ? fractional_weights : shaped_weights)(&random, n);
        load_without_zeros(&reducer, graph, weight, budget);
        for (int32_t v = 0; v < reducer.vertex_count; v++) {
            fired[fractional ? 2 : reducer.keep_unit] += reducer.alive[v] && apply(&reducer, v);
        }
        dd_reduced reduced;
        CHECK_EQUAL(dd_reduced_extract(&reduced, &reducer), DD_OK);
        check_equivalent(&random, &reduced, graph, weight);
        dd_reduced_release(&reduced, budget);
        dd_graph_free(graph);
        free(weight);
    }
    CHECK(fired[0] >= 20 && fired[1] >= 20 && fired[2] >= 20);
    dd_reducer_release(&reducer);
    CHECK_EQUAL(run.bytes, 0);
}

/* Lists are long and alike, so most candidates are ruled out by witnesses. */
static void test_domination_misses_nothing_in_a_packing(void) {
    enum { N = 120, ITEMS = 10 };
    dd_random random = {9};
    dd_run run;
    dd_budget *budget = dd_run_start(&run, NULL);
    dd_reducer reducer = {0};
    for (int32_t trial = 0; trial < 20; trial++) {
        int32_t items[N] = {0};
        int32_t edges[N * N];
        int64_t ends = 0;
        for (int32_t v = 0; v < N; v++) {
            for (int32_t i = 0; i < 3; i++) {
                items[v] |= 1 << dd_random_below(&random, ITEMS + trial);
            }
            for (int32_t u = 0; u < v; u++) {
                edges[ends] = u;
                edges[ends + 1] = v;
                ends += items[u] & items[v] ? 2 : 0;
            }
        }
        dd_graph *graph = NULL;
        CHECK_EQUAL(dd_graph_new(N, ends / 2, edges, &graph), DD_OK);
        int64_t *weight = random_weights(&random, N, trial % 2 ? 100 : 1);
        CHECK_EQUAL(dd_reducer_load(&reducer, graph, weight, budget), DD_OK);
        for (int32_t v = 0; v < N; v++) {
            while (reducer.alive[v] && dd_rule_domination(&reducer, v)) {
            }
            DD_EACH_NEIGHBOUR(u, graph, v) {
                int64_t lost = 0;
                DD_EACH_NEIGHBOUR(x, graph, v) {
                    lost += reducer.alive[x] && !dd_graph_adjacent(graph, u, x) ? weight[x] : 0;
                }
                CHECK(!reducer.alive[v] || !reducer.alive[u] || lost > weight[v]);
            }
        }
        CHECK(reducer.alive_count < N);
        dd_graph_free(graph);
        free(weight);
    }
    dd_reducer_release(&reducer);
}

static bool take_crown(dd_reducer *reducer, int32_t v) {
    if (memchr(reducer->alive, true, (size_t)v)) {
        return false;
    }
    int64_t before = reducer->offset;
    dd_reduced now;
    bool taken[MAX_VERTICES];
    CHECK_EQUAL(dd_reduced_extract(&now, reducer), DD_OK);
    CHECK_EQUAL(dd_find_crown(&now.graph, now.weight, taken, reducer->budget), DD_OK);
    for (int32_t u = 0; u < now.graph.vertex_count; u++) {
        if (taken[u]) {
            CHECK(reducer->alive[now.flag[u]]);
            dd_reducer_take(reducer, now.flag[u]);
        }
    }
    dd_reduced_release(&now, reducer->budget);
    return reducer->offset > before;
}

static void test_each_rule_keeps_the_optimum(void) {
    check_rule_keeps_the_optimum(dd_rule_low_degree);
    check_rule_keeps_the_optimum(dd_rule_heavy);
    check_rule_keeps_the_optimum(dd_rule_simplicial);
    check_rule_keeps_the_optimum(dd_rule_domination);
    test_domination_misses_nothing_in_a_packing();
    check_rule_keeps_the_optimum(dd_rule_twins);
    check_rule_keeps_the_optimum(dd_rule_unconfined);
    check_rule_keeps_the_optimum(dd_rule_struction);
    check_rule_keeps_the_optimum(take_crown);
}

static void test_all_rules_together_keep_the_optimum(void) {
    dd_random random = {3};
    for (int32_t trial = 0; trial < TRIALS; trial++) {
        int32_t n = dd_random_below(&random, 32);
        dd_graph *graph = shaped_graph(&random, n);
        int64_t *weight = shaped_weights(&random, n);
        dd_run run;
        dd_reduced reduced;
        CHECK_EQUAL(dd_presolve(&reduced, graph, weight, NULL, NULL, dd_run_start(&run, NULL)),
                    DD_OK);
        check_equivalent(&random, &reduced, graph, weight);
        dd_reduced_release(&reduced, &run.budget);
        CHECK_EQUAL(run.bytes, 0);
        dd_graph_free(graph);
        free(weight);
    }
}

/* Regular graphs leave the ordinary rules little to do. */
static void test_cyclic_struction_keeps_the_optimum(void) {
    dd_random random = {7};
    dd_parameters parameters = dd_default_parameters;
    parameters.cyclic_probe_divisor = 1;
    parameters.cyclic_struction_percent = 0;
    dd_limits limits = dd_limits_default();
    limits.parameters = &parameters;
    int32_t shrunk = 0;
    for (int32_t trial = 0; trial < 120; trial++) {
        int32_t n = 16 + 2 * dd_random_below(&random, 10);
        dd_graph *graph = regular_blocks(&random, 1, n, 3 + trial % 4);
        int64_t *weight = trial % 3 ? random_weights(&random, n, trial % 3 == 1 ? 1 : 9)
                                    : shaped_weights(&random, n);
        bool holds[ORACLE_SET_VERTICES] = {0};
        dd_known known = {holds, oracle_solution(graph, false, weight, holds)};
        int32_t left[2];
        for (int32_t cyclic = 0; cyclic < 2; cyclic++) {
            dd_run run;
            dd_reduced reduced;
            parameters.cyclic_struction = cyclic;
            parameters.cyclic_struction_work = 1 + dd_random_below(&random, 3000);
            dd_budget *budget = dd_run_start(&run, &limits);
            CHECK_EQUAL(dd_presolve(&reduced, graph, weight, NULL, &known, budget), DD_OK);
            check_equivalent(&random, &reduced, graph, weight);
            left[cyclic] = reduced.graph.vertex_count;
            dd_reduced_release(&reduced, budget);
            CHECK_EQUAL(run.bytes, 0);
        }
        CHECK(left[1] <= left[0]);
        shrunk += left[1] < left[0];
        dd_graph_free(graph);
        free(weight);
    }
    CHECK(shrunk >= 20);
}

static void check_same_graph(const dd_reduced *a, const dd_reduced *b) {
    int32_t n = a->graph.vertex_count;
    CHECK(n == b->graph.vertex_count && a->offset == b->offset && a->flag_count == b->flag_count);
    CHECK_EQUAL(a->postsolve.count, b->postsolve.count);
    for (int32_t v = 0; v < n; v++) {
        CHECK(a->weight[v] == b->weight[v] && a->flag[v] == b->flag[v]);
        CHECK_EQUAL(a->graph.start[v + 1], b->graph.start[v + 1]);
    }
    for (int64_t i = 0; i < a->graph.start[n]; i++) {
        CHECK_EQUAL(a->graph.neighbour[i], b->graph.neighbour[i]);
    }
}

static void edit_at_random(dd_reducer *reducer, dd_random random) {
    for (int32_t edits = 0; edits < 4; edits++) {
        int32_t v = dd_random_below(&random, reducer->vertex_count);
        int32_t u = dd_random_below(&random, reducer->vertex_count);
        int32_t kind =
            u != v && reducer->alive[u] && reducer->alive[v] ? dd_random_below(&random, 5) : -1;
        if (kind == 0) {
            dd_reducer_drop(reducer, v);
        } else if (kind == 1) {
            dd_reducer_reweigh(reducer, v, 3);
        } else if (kind == 2) {
            dd_reducer_connect(reducer, u, v);
        } else if (kind == 3) {
            dd_reducer_purge(reducer, v);
        } else if (kind == 4) {
            dd_growing_struction(reducer, v, 10);
        }
    }
}

/* A second reducer makes only the edits that the first one keeps. */
static void test_a_trial_that_is_taken_back_leaves_no_trace(void) {
    dd_random random = {8};
    dd_run run;
    dd_budget *budget = dd_run_start(&run, NULL);
    dd_reducer tried = {0};
    dd_reducer plain = {0};
    for (int32_t round = 0; round < 100; round++) {
        dd_graph *graph = shaped_graph(&random, 60);
        int64_t *weight = random_weights(&random, 60, 20);
        CHECK_EQUAL(dd_reducer_load(&tried, graph, weight, budget), DD_OK);
        CHECK_EQUAL(dd_reducer_load(&plain, graph, weight, budget), DD_OK);
        for (int32_t trial = 0; trial < 20; trial++) {
            dd_random edits = {dd_random_next(&random)};
            dd_reducer before;
            dd_reducer_begin_trial(&tried, &before);
            edit_at_random(&tried, edits);
            dd_reducer_end_trial(&tried, trial % 3 == 0);
            if (trial % 3 == 0) {
                edit_at_random(&plain, edits);
            }
            for (int32_t v = 0; v < plain.vertex_count; v++) {
                CHECK_EQUAL(tried.vertex[v].length, plain.vertex[v].length);
            }
        }
        dd_reduced left[2];
        CHECK_EQUAL(dd_reduced_extract(&left[0], &tried), DD_OK);
        CHECK_EQUAL(dd_reduced_extract(&left[1], &plain), DD_OK);
        check_same_graph(&left[0], &left[1]);
        CHECK_EQUAL(tried.total_weight, plain.total_weight);
        CHECK_EQUAL(tried.arcs, left[0].graph.start[tried.alive_count]);
        dd_reduced_release(&left[0], budget);
        dd_reduced_release(&left[1], budget);
        dd_graph_free(graph);
        free(weight);
    }
    dd_reducer_release(&tried);
    dd_reducer_release(&plain);
    CHECK_EQUAL(run.bytes, 0);
}

static int64_t optimum_by_components(const dd_graph *graph, const int64_t *weight,
                                     dd_arena *arena) {
    dd_components components;
    CHECK_EQUAL(dd_components_find(&components, graph, arena), DD_OK);
    int64_t sum = 0;
    for (int32_t c = 0; c < components.count; c++) {
        dd_graph part;
        int64_t own[2 * MAX_VERTICES];
        CHECK_EQUAL(dd_components_graph(&components, c, graph, &part, arena->budget), DD_OK);
        for (int32_t i = 0; i < part.vertex_count; i++) {
            own[i] = weight[components.member[components.start[c] + i]];
        }
        sum += oracle_optimum(&part, false, own);
        dd_graph_release(&part, arena->budget);
    }
    return sum;
}

static void test_the_optima_of_the_components_add_up(void) {
    dd_random random = {4};
    dd_run run;
    dd_arena arena = {.budget = dd_run_start(&run, NULL)};
    for (int32_t trial = 0; trial < TRIALS; trial++) {
        int32_t n = dd_random_below(&random, MAX_VERTICES);
        dd_graph *graph = shaped_graph(&random, n);
        int64_t *weight = (trial % 2 ? fractional_weights : shaped_weights)(&random, n);
        CHECK_EQUAL(optimum_by_components(graph, weight, &arena),
                    oracle_optimum(graph, false, weight));
        dd_arena_release(&arena);
        dd_graph_free(graph);
        free(weight);
    }
}

static void test_no_bipartite_graph_is_left_over(void) {
    enum { SIDE = 16, EDGES = 90 };
    dd_random random = {5};
    for (int32_t trial = 0; trial < 100; trial++) {
        int32_t edges[EDGES][2];
        for (int32_t i = 0; i < EDGES; i++) {
            edges[i][0] = 2 * dd_random_below(&random, SIDE);
            edges[i][1] = 2 * dd_random_below(&random, SIDE) + 1;
        }
        dd_graph *graph = NULL;
        CHECK_EQUAL(dd_graph_new(2 * SIDE, EDGES, *edges, &graph), DD_OK);
        int64_t *weight = shaped_weights(&random, 2 * SIDE);
        dd_run run;
        dd_reduced reduced;
        CHECK(dd_is_bipartite(graph, dd_run_start(&run, NULL)));
        CHECK_EQUAL(dd_presolve(&reduced, graph, weight, NULL, NULL, &run.budget), DD_OK);
        CHECK_EQUAL(reduced.graph.vertex_count, 0);
        check_equivalent(&random, &reduced, graph, weight);
        dd_reduced_release(&reduced, &run.budget);
        dd_graph_free(graph);
        free(weight);
    }
}

/* A graph this large is renumbered. Its vertex v is a copy of vertex v / COPIES of a small one, or
 * else isolated and excluded. */
static void test_a_renumbered_graph_keeps_its_optimum(void) {
    enum { SIZE = 38, COPIES = 10, ISOLATED = 17000, N = SIZE * COPIES + ISOLATED };
    dd_random random = {6};
    dd_graph *small = random_graph(&random, SIZE, 0.25);
    int64_t *own = random_weights(&random, SIZE, 3);
    int64_t edge_count = dd_graph_edge_count(small);
    int32_t *edges = malloc(2 * (size_t)edge_count * COPIES * sizeof *edges);
    dd_graph_edges(small, edges);
    for (int64_t i = 2 * edge_count * COPIES - 1; i >= 0; i--) {
        edges[i] = edges[i % (2 * edge_count)] * COPIES + (int32_t)(i / (2 * edge_count));
    }
    dd_graph *graph = NULL;
    CHECK_EQUAL(dd_graph_new(N, edge_count * COPIES, edges, &graph), DD_OK);
    int64_t *weight = malloc(N * sizeof *weight);
    bool *excluded = malloc(N * sizeof *excluded);
    for (int32_t v = 0; v < N; v++) {
        weight[v] = v < SIZE * COPIES ? own[v / COPIES] : 1;
        excluded[v] = v < COPIES || v >= SIZE * COPIES;
    }
    own[0] = 0;

    dd_run run;
    dd_arena arena = {.budget = dd_run_start(&run, NULL)};
    dd_reduced reduced;
    CHECK_EQUAL(dd_presolve(&reduced, graph, weight, excluded, NULL, arena.budget), DD_OK);
    CHECK(reduced.original && reduced.graph.vertex_count > 0);
    CHECK_EQUAL(reduced.offset + optimum_by_components(&reduced.graph, reduced.weight, &arena),
                COPIES * oracle_optimum(small, false, own));
    check_lift(&random, &reduced, graph, weight);
    dd_reduced_release(&reduced, arena.budget);
    dd_arena_release(&arena);
    dd_graph_free(graph);
    dd_graph_free(small);
    free(edges);
    free(own);
    free(weight);
    free(excluded);
}

/* Presolves a graph with unit weights, which must leave nothing, in linear work. */
static int64_t solved_outright(int32_t n, int64_t edge_count, int32_t *edges) {
    dd_graph *graph = NULL;
    CHECK_EQUAL(dd_graph_new(n, edge_count, edges, &graph), DD_OK);
    int64_t *weight = random_weights(&(dd_random){0}, n, 1);
    dd_run run;
    dd_reduced reduced;
    CHECK_EQUAL(dd_presolve(&reduced, graph, weight, NULL, NULL, dd_run_start(&run, NULL)), DD_OK);
    CHECK_EQUAL(reduced.graph.vertex_count, 0);
    CHECK(dd_budget_work(&run.budget) < 1000 * (n + edge_count));
    int64_t value = reduced.offset;
    dd_reduced_release(&reduced, &run.budget);
    dd_graph_free(graph);
    free(weight);
    free(edges);
    return value;
}

static void test_a_wheel_is_solved_without_rereading_its_hub(void) {
    enum { RIM = 10001 };
    int32_t(*edges)[2] = malloc(2 * RIM * sizeof *edges);
    for (int32_t v = 0; v < RIM; v++) {
        edges[v][0] = edges[RIM + v][0] = v;
        edges[v][1] = (v + 1) % RIM;
        edges[RIM + v][1] = RIM;
    }
    CHECK_EQUAL(solved_outright(RIM + 1, 2 * RIM, *edges), RIM / 2);
}

static void test_the_crown_solves_a_bipartite_torus(void) {
    enum { SIDE = 40, CELLS = SIDE * SIDE };
    int32_t(*edges)[2] = malloc(2 * CELLS * sizeof *edges);
    for (int32_t v = 0; v < CELLS; v++) {
        edges[v][0] = edges[CELLS + v][0] = v;
        edges[v][1] = (v + SIDE) % CELLS;
        edges[CELLS + v][1] = v - v % SIDE + (v + 1) % SIDE;
    }
    CHECK_EQUAL(solved_outright(CELLS, 2 * CELLS, *edges), CELLS / 2);
}

int main(void) {
    test_each_rule_keeps_the_optimum();
    test_all_rules_together_keep_the_optimum();
    test_cyclic_struction_keeps_the_optimum();
    test_a_trial_that_is_taken_back_leaves_no_trace();
    test_the_optima_of_the_components_add_up();
    test_no_bipartite_graph_is_left_over();
    test_a_renumbered_graph_keeps_its_optimum();
    test_a_wheel_is_solved_without_rereading_its_hub();
    test_the_crown_solves_a_bipartite_torus();
    return 0;
}
