/* Branch-and-cut alone, against the oracle. */
#include <stdlib.h>
#include <string.h>

#include "check.h"
#include "engine_checks.h"
#include "oracle.h"
#include "shapes.h"

/* Tiers: a large part that decides first, and a small one that breaks its many ties. */
static int64_t *tiered_weights(dd_random *random, int32_t count, int bits) {
    int64_t *weight = random_weights(random, count, 3);
    for (int32_t v = 0; v < count; v++) {
        weight[v] = (weight[v] << bits) + dd_random_below(random, 3);
    }
    return weight;
}

static void test_optimum_under_every_setting(void) {
    dd_random random = {1};
    int64_t nodes = 0;
    for (int32_t trial = 0; trial < 240; trial++) {
        int32_t n = 1 + dd_random_below(&random, 60);
        dd_graph *graph = trial % 3 == 0   ? packing_graph(&random, n, 8 + n / 4, 3)
                          : trial % 3 == 1 ? shaped_graph(&random, 1 + n / 2)
                                           : random_graph(&random, 1 + n / 2, 0.3);
        n = graph->vertex_count;
        int64_t *weight = trial % 4 ? shaped_weights(&random, n)
                                    : tiered_weights(&random, n, trial % 8 ? 36 : 54);
        dd_parameters parameters = dd_default_parameters;
        parameters.simplex_max_rows = trial % 7 ? parameters.simplex_max_rows : 12;
        parameters.simplex_first_rows = 1 + dd_random_below(&random, 60);
        parameters.simplex_candidates = 1 + dd_random_below(&random, 4);
        parameters.simplex_dives = dd_random_below(&random, 2);
        parameters.clique_cuts = dd_random_below(&random, 2);
        parameters.zero_half_cuts = dd_random_below(&random, 2);
        nodes += check_engine_proves(&dd_simplex_engine, graph, weight, &parameters, &random);
        free(weight);
        dd_graph_free(graph);
    }
    CHECK(nodes > 500);
}

static void test_memory_limit(void) {
    dd_random random = {2};
    dd_graph *graph = packing_graph(&random, 50, 20, 3);
    int64_t *weight = random_weights(&random, 50, 5);
    check_engine_keeps_to_memory(&dd_simplex_engine, graph, weight);
    free(weight);
    dd_graph_free(graph);
}

static void count_group_covers(void *count, const dd_log_entry *entry) {
    *(int32_t *)count += strstr(entry->text, "from the groups, cover all") != NULL;
}

/* Each vertex needs about three resources, and those are the groups. Presolve and the weights of 0
 * change the numbers of the vertices. */
static void test_groups_are_the_first_rows(void) {
    enum { N = 50, RESOURCES = 18 };
    dd_random random = {3};
    int32_t from_groups = 0;
    for (int32_t trial = 0; trial < 12; trial++) {
        int64_t starts[RESOURCES + 1] = {0};
        int32_t members[N * RESOURCES];
        for (int32_t g = 0; g < RESOURCES; g++) {
            starts[g + 1] = starts[g];
            for (int32_t v = 0; v < N; v++) {
                members[starts[g + 1]] = v;
                starts[g + 1] += dd_random_below(&random, RESOURCES) < 3;
            }
        }
        dd_graph *graph = NULL;
        CHECK_EQUAL(dd_graph_new_with_groups(N, 0, NULL, RESOURCES, starts, members, &graph),
                    DD_OK);
        int64_t *weight = random_weights(&random, N, 50);
        weight[trial] *= trial % 2;
        dd_parameters parameters = dd_default_parameters;
        parameters.engine_cover = parameters.engine_sweep = parameters.engine_reduce = 0;
        parameters.engine_tree = parameters.engine_learning = parameters.tiny_vertices = 0;
        parameters.rule_struction = parameters.rule_simplicial = parameters.rule_domination = 0;
        dd_limits limits = dd_limits_default();
        limits.parameters = &parameters;
        dd_solve_options options = dd_solve_options_default();
        options.weights = weight;
        options.presolve = trial % 3 ? DD_SWITCH_ON : DD_SWITCH_OFF;
        options.log = count_group_covers;
        options.log_user = &from_groups;
        dd_solution solution;
        CHECK_EQUAL(dd_solve(graph, &options, &limits, &solution), DD_OK);
        CHECK_EQUAL(solution.best.value, oracle_optimum(graph, false, weight));
        dd_solution_release(&solution);
        free(weight);
        dd_graph_free(graph);
    }
    CHECK(from_groups >= 6);
}

int main(void) {
    test_groups_are_the_first_rows();
    test_optimum_under_every_setting();
    test_memory_limit();
    return 0;
}
