/* Clause learning, against the oracle and on formulas with a planted solution. */
#include <stdlib.h>

#include "check.h"
#include "engine_checks.h"
#include "engines/learning/conflicts.h"
#include "oracle.h"
#include "shapes.h"
#include "task_fixture.h"

/* Karp's reduction: an edge for each variable, and a triangle for each clause, whose vertices
 * conflict with the negations of their literals. If `planted`, all variables true is a model. */
static dd_graph *formula_graph(dd_random *random, int32_t variables, int32_t clauses,
                               bool planted) {
    int32_t *edges = malloc(2 * (size_t)(variables + 6 * clauses) * sizeof *edges);
    int64_t ends = 0;
    for (; ends < 2 * (int64_t)variables; ends++) {
        edges[ends] = (int32_t)ends;
    }
    for (int32_t first = 2 * variables; first < 2 * variables + 3 * clauses; first += 3) {
        int32_t signs = planted ? 1 + dd_random_below(random, 6) : dd_random_below(random, 8);
        for (int32_t i = 0; i < 3; i++) {
            edges[ends++] = first + i;
            edges[ends++] = first + (i + 1) % 3;
            edges[ends++] = first + i;
            edges[ends++] = 2 * dd_random_below(random, variables) + (signs >> i & 1);
        }
    }
    dd_graph *graph = NULL;
    CHECK_EQUAL(dd_graph_new(2 * variables + 3 * clauses, ends / 2, edges, &graph), DD_OK);
    free(edges);
    return graph;
}

static void test_optimum_of_small_graphs(void) {
    dd_random random = {1};
    int64_t conflicts = 0;
    for (int32_t trial = 0; trial < 160; trial++) {
        int32_t n = 1 + dd_random_below(&random, 40);
        dd_graph *graph = trial % 3 == 0   ? formula_graph(&random, 2 + n % 3, 1 + n / 3, false)
                          : trial % 3 == 1 ? shaped_graph(&random, n)
                                           : random_graph(&random, 30 + n / 3, 0.25);
        n = graph->vertex_count;
        int64_t *weight = trial % 2 ? shaped_weights(&random, n) : random_weights(&random, n, 1);
        dd_parameters parameters = dd_default_parameters;
        parameters.learning_restart_conflicts = 1 + trial % 5;
        parameters.learning_reduction_conflicts = 1 + trial % 20;
        conflicts += check_engine_proves(&dd_learning_engine, graph, weight, &parameters, &random);
        free(weight);
        dd_graph_free(graph);
    }
    CHECK(conflicts > 1000);
}

/* Weights that are large but close make the targets overshoot, so a first solution is often just
 * short of the optimum and the target is raised. */
static void test_a_raised_target_keeps_the_optimum(void) {
    dd_random random = {4};
    for (int32_t trial = 0; trial < 40; trial++) {
        dd_graph *graph = random_graph(&random, 24, 0.3);
        int64_t *weight = random_weights(&random, 24, 2);
        for (int32_t v = 0; v < 24; v++) {
            weight[v] += 100;
        }
        check_engine_proves(&dd_learning_engine, graph, weight, &dd_default_parameters, &random);
        free(weight);
        dd_graph_free(graph);
    }
}

/* Random clauses, and a limit that the planted model meets exactly. The solver checks each clause
 * that it learns against that model. Small costs make ties with the limit common. */
static void test_learnt_clauses_allow_a_planted_model(void) {
    enum { COUNT = 90, COSTLY = 30, CLAUSES = 400 };
    dd_random random = {5};
    dd_graph *no_edges = random_graph(&random, 0, 0);
    int64_t conflicts = 0;
    for (int32_t trial = 0; trial < 60; trial++) {
        dd_run run;
        dd_budget *budget = dd_run_start(&run, NULL);
        dd_sat sat;
        CHECK_EQUAL(dd_sat_open(&sat, no_edges, COUNT, budget), DD_OK);
        bool model[COUNT];
        for (int32_t v = 0; v < COUNT; v++) {
            model[v] = dd_random_below(&random, v < COSTLY ? 4 : 2) == 0;
        }
        for (int32_t v = 0; v < COSTLY; v++) {
            sat.cost[v] = 3 - 3 * v / COSTLY;
            sat.cost_left += model[v] ? sat.cost[v] : 0;
            sat.costly[sat.costly_count++] = v;
        }
        for (int32_t i = 0; i < CLAUSES; i++) {
            int32_t true_literals = 1 + dd_random_below(&random, 6);
            int32_t literal[3];
            for (int32_t k = 0; k < 3; k++) {
                int32_t v = k * COUNT / 3 + dd_random_below(&random, COUNT / 3);
                literal[k] = dd_literal(v, model[v] == (true_literals >> k & 1));
            }
            CHECK_EQUAL(dd_sat_add_clause(&sat, literal, 3, 0), DD_OK);
        }
        CHECK_EQUAL(dd_sat_solve(&sat, model, budget), DD_OK);
        CHECK(!sat.refuted && sat.cost_left >= 0);
        conflicts += sat.conflicts;
        dd_sat_release(&sat, budget);
    }
    CHECK(conflicts > 1000);
    dd_graph_free(no_edges);
}

/* Hitting sets with small costs, under a limit that is exactly the cheapest one's cost. Each of the
 * cheapest in turn is the model that every learnt clause must allow. */
static void test_explanations_allow_every_set_at_the_limit(void) {
    enum { COUNT = 12, CLAUSES = 24 };
    dd_random random = {6};
    dd_graph *no_edges = random_graph(&random, 0, 0);
    for (int32_t trial = 0; trial < 150; trial++) {
        int32_t clause[CLAUSES][3];
        uint32_t members[CLAUSES] = {0};
        for (int32_t i = 0; i < 3 * CLAUSES; i++) {
            int32_t v = i % 3 + 3 * dd_random_below(&random, COUNT / 3);
            clause[i / 3][i % 3] = dd_literal(v, true);
            members[i / 3] |= 1U << v;
        }
        int64_t total[1 << COUNT];
        int64_t limit = INT64_MAX;
        for (uint32_t set = 0; set < 1U << COUNT; set++) {
            total[set] = __builtin_popcount(set) + __builtin_popcount(set % (1 << COUNT / 2));
            for (int32_t i = 0; i < CLAUSES && total[set] < INT64_MAX; i++) {
                total[set] = set & members[i] ? total[set] : INT64_MAX;
            }
            limit = dd_min(limit, total[set]);
        }
        for (uint32_t set = 0; set < 1U << COUNT; set++) {
            if (total[set] > limit) {
                continue;
            }
            dd_run run;
            dd_budget *budget = dd_run_start(&run, NULL);
            dd_sat sat;
            bool model[COUNT];
            CHECK_EQUAL(dd_sat_open(&sat, no_edges, COUNT, budget), DD_OK);
            sat.cost_left = limit;
            for (int32_t v = 0; v < COUNT; v++) {
                model[v] = set >> v & 1;
                sat.cost[v] = v < COUNT / 2 ? 2 : 1;
                sat.costly[sat.costly_count++] = v;
            }
            for (int32_t i = 0; i < CLAUSES; i++) {
                CHECK_EQUAL(dd_sat_add_clause(&sat, clause[i], 3, 0), DD_OK);
            }
            CHECK_EQUAL(dd_sat_solve(&sat, model, budget), DD_OK);
            CHECK(!sat.refuted);
            dd_sat_release(&sat, budget);
        }
    }
    dd_graph_free(no_edges);
}

/* Variable 0 implies END by a chain that is longer than minimisation follows. END and FORCED have
 * no model together, and the first conflict must not blame FORCED alone, which every model has. */
static void test_minimisation_keeps_the_end_of_a_long_chain(void) {
    enum { END = 100, FORCED, FIRST, SECOND, COUNT };
    dd_run run;
    dd_budget *budget = dd_run_start(&run, NULL);
    dd_graph *no_edges = random_graph(&(dd_random){0}, 0, 0);
    dd_sat sat;
    CHECK_EQUAL(dd_sat_open(&sat, no_edges, COUNT, budget), DD_OK);
    for (int32_t v = 0; v < END; v++) {
        int32_t link[] = {dd_literal(v, false), dd_literal(v + 1, true)};
        CHECK_EQUAL(dd_sat_add_clause(&sat, link, 2, 0), DD_OK);
    }
    for (int32_t value = 0; value < 2; value++) {
        int32_t clash[] = {dd_literal(END, false), dd_literal(FORCED, false),
                           dd_literal(FIRST, value)};
        int32_t force[] = {dd_literal(FORCED, true), dd_literal(SECOND, value)};
        CHECK_EQUAL(dd_sat_add_clause(&sat, clash, 3, 0), DD_OK);
        CHECK_EQUAL(dd_sat_add_clause(&sat, force, 2, 0), DD_OK);
    }
    dd_sat_bump(&sat, 0);
    dd_sat_bump(&sat, 0);
    dd_sat_bump(&sat, FORCED);
    sat.variable[0].phase = sat.variable[FORCED].phase = true;
    CHECK_EQUAL(dd_sat_solve(&sat, NULL, budget), DD_OK);
    CHECK(!sat.refuted && sat.conflicts > 0);
    dd_sat_release(&sat, budget);
    dd_graph_free(no_edges);
}

/* The clique cover bounds the set by the variables and clauses, and the model attains that. */
static void test_auto_finds_a_planted_model(void) {
    enum { VARIABLES = 100, CLAUSES = 450 };
    dd_random random = {2};
    int64_t found_by_learning = 0;
    for (int32_t trial = 0; trial < 4; trial++) {
        dd_graph *graph = formula_graph(&random, VARIABLES, CLAUSES, true);
        int64_t *weight = random_weights(&random, graph->vertex_count, 1);
        dd_limits limits = dd_limits_default();
        limits.threads = 1 + trial % 2;
        task_fixture fixture;
        CHECK_EQUAL(dd_search(fixture_open(&fixture, graph, false, weight, &limits)), DD_OK);
        found_by_learning += fixture.statistics.account[DD_ENGINE_learning].nodes > 0;
        fixture_close(&fixture, DD_OK, VARIABLES + CLAUSES);
        free(weight);
        dd_graph_free(graph);
    }
    CHECK(found_by_learning > 0);
}

static void test_memory_limit(void) {
    dd_random random = {3};
    dd_graph *graph = formula_graph(&random, 2, 10, false);
    int64_t *weight = random_weights(&random, graph->vertex_count, 2);
    check_engine_keeps_to_memory(&dd_learning_engine, graph, weight);
    free(weight);
    dd_graph_free(graph);
}

int main(void) {
    test_optimum_of_small_graphs();
    test_a_raised_target_keeps_the_optimum();
    test_learnt_clauses_allow_a_planted_model();
    test_explanations_allow_every_set_at_the_limit();
    test_minimisation_keeps_the_end_of_a_long_chain();
    test_auto_finds_a_planted_model();
    test_memory_limit();
    return 0;
}
