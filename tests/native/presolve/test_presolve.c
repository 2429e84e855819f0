#include "check.h"
#include "search/presolve/crown.h"
#include "search/presolve/presolve.h"
#include "search/presolve/rules.h"
#include "shapes.h"

enum { TRIALS = 400, MOST_VERTICES = 20 };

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

static void check_rule_keeps_the_optimum(rule apply) {
    dd_random random = {1};
    dd_run run;
    dd_budget *budget = dd_run_start(&run, NULL);
    dd_reducer reducer = {0};
    int32_t fired[2] = {0}; /* with weights, and without */
    for (int32_t trial = 0; trial < TRIALS; trial++) {
        int32_t n = 1 + dd_random_below(&random, MOST_VERTICES);
        dd_graph *graph = shaped_graph(&random, n);
        int64_t *weight = shaped_weights(&random, n);
        CHECK_EQUAL(dd_reducer_load(&reducer, graph, weight, budget), DD_OK);
        for (int32_t v = 0; v < reducer.vertex_count; v++) {
            fired[reducer.keep_unit] += reducer.alive[v] && apply(&reducer, v);
        }
        dd_reduced reduced;
        CHECK_EQUAL(dd_reduced_extract(&reduced, &reducer), DD_OK);
        check_equivalent(&random, &reduced, graph, weight);
        dd_reduced_release(&reduced, budget);
        dd_graph_free(graph);
        free(weight);
    }
    CHECK(fired[0] >= 20 && fired[1] >= 20);
    dd_reducer_release(&reducer);
    CHECK_EQUAL(run.bytes, 0);
}

static bool take_crown(dd_reducer *reducer, int32_t v) {
    if (v > 0) {
        return false;
    }
    dd_reduced now;
    bool taken[MOST_VERTICES];
    CHECK_EQUAL(dd_reduced_extract(&now, reducer), DD_OK);
    CHECK_EQUAL(dd_find_crown(&now.graph, now.weight, taken, reducer->budget), DD_OK);
    for (int32_t u = 0; u < now.graph.vertex_count; u++) {
        if (taken[u]) {
            CHECK(reducer->alive[u]);
            dd_reducer_take(reducer, u);
        }
    }
    dd_reduced_release(&now, reducer->budget);
    return reducer->offset > 0;
}

static void test_each_rule_keeps_the_optimum(void) {
    check_rule_keeps_the_optimum(dd_rule_low_degree);
    check_rule_keeps_the_optimum(dd_rule_heavy);
    check_rule_keeps_the_optimum(dd_rule_simplicial);
    check_rule_keeps_the_optimum(dd_rule_domination);
    check_rule_keeps_the_optimum(dd_rule_twins);
    check_rule_keeps_the_optimum(dd_rule_unconfined);
    check_rule_keeps_the_optimum(dd_rule_struction);
    check_rule_keeps_the_optimum(take_crown);
}

static void test_one_side_of_a_branching_holds_an_optimum(void) {
    dd_random random = {2};
    dd_run run;
    dd_budget *budget = dd_run_start(&run, NULL);
    dd_reducer reducer = {0};
    int32_t mirrors = 0;
    for (int32_t trial = 0; trial < TRIALS; trial++) {
        int32_t n = 1 + dd_random_below(&random, MOST_VERTICES);
        dd_graph *graph = shaped_graph(&random, n);
        int64_t *weight = shaped_weights(&random, n);
        int64_t best = 0;
        for (int32_t include = 0; include < 2; include++) {
            CHECK_EQUAL(dd_reducer_load(&reducer, graph, weight, budget), DD_OK);
            (include ? dd_reducer_take : dd_reducer_drop_with_mirrors)(&reducer, 0);
            mirrors += include ? 0 : n - 1 - reducer.alive_count;
            dd_reduced side;
            CHECK_EQUAL(dd_reduced_extract(&side, &reducer), DD_OK);
            best = dd_max(best, optimum_of(&side));
            dd_reduced_release(&side, budget);
        }
        CHECK_EQUAL(best, oracle_optimum(graph, false, weight));
        dd_graph_free(graph);
        free(weight);
    }
    CHECK(mirrors > TRIALS / 2);
    dd_reducer_release(&reducer);
}

static void test_all_rules_together_keep_the_optimum(void) {
    dd_random random = {3};
    for (int32_t trial = 0; trial < TRIALS; trial++) {
        int32_t n = dd_random_below(&random, 32);
        dd_graph *graph = shaped_graph(&random, n);
        int64_t *weight = shaped_weights(&random, n);
        dd_run run;
        dd_reduced reduced;
        CHECK_EQUAL(dd_presolve(&reduced, graph, weight, NULL, dd_run_start(&run, NULL)), DD_OK);
        check_equivalent(&random, &reduced, graph, weight);
        dd_reduced_release(&reduced, &run.budget);
        CHECK_EQUAL(run.bytes, 0);
        dd_graph_free(graph);
        free(weight);
    }
}

/* Presolves a graph with unit weights, which must leave nothing, in linear work. */
static int64_t solved_outright(int32_t n, int64_t edge_count, int32_t *edges) {
    dd_graph *graph = NULL;
    CHECK_EQUAL(dd_graph_new(n, edge_count, edges, &graph), DD_OK);
    int64_t *weight = random_weights(&(dd_random){0}, n, 1);
    dd_run run;
    dd_reduced reduced;
    CHECK_EQUAL(dd_presolve(&reduced, graph, weight, NULL, dd_run_start(&run, NULL)), DD_OK);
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
    enum { RIM = 30001 };
    int32_t (*edges)[2] = malloc(2 * RIM * sizeof *edges);
    for (int32_t v = 0; v < RIM; v++) {
        edges[v][0] = edges[RIM + v][0] = v;
        edges[v][1] = (v + 1) % RIM;
        edges[RIM + v][1] = RIM;
    }
    CHECK_EQUAL(solved_outright(RIM + 1, 2 * RIM, *edges), RIM / 2);
}

static void test_the_crown_solves_a_bipartite_torus(void) {
    enum { SIDE = 40, CELLS = SIDE * SIDE };
    int32_t (*edges)[2] = malloc(2 * CELLS * sizeof *edges);
    for (int32_t v = 0; v < CELLS; v++) {
        edges[v][0] = edges[CELLS + v][0] = v;
        edges[v][1] = (v + SIDE) % CELLS;
        edges[CELLS + v][1] = v - v % SIDE + (v + 1) % SIDE;
    }
    CHECK_EQUAL(solved_outright(CELLS, 2 * CELLS, *edges), CELLS / 2);
}

int main(void) {
    test_each_rule_keeps_the_optimum();
    test_one_side_of_a_branching_holds_an_optimum();
    test_all_rules_together_keep_the_optimum();
    test_a_wheel_is_solved_without_rereading_its_hub();
    test_the_crown_solves_a_bipartite_torus();
    return 0;
}
