/* The engines alone. With no local search to hide it, a bound that prunes too much shows here. */
#include "check.h"
#include "dd/cover/kernels.h"
#include "oracle.h"

typedef struct watcher {
    dd_cover_callbacks callbacks;
    const dd_graph *graph;
    const int64_t *weight;
} watcher;

static void check_offer(dd_cover_callbacks *callbacks, const int32_t *vertex, int32_t count) {
    const watcher *watch = (watcher *)callbacks;
    int64_t value = checked_weight(watch->graph, false, watch->weight, vertex, count);
    CHECK(value > callbacks->lower_bound);
    callbacks->lower_bound = value;
}

static dd_status never_stop(dd_cover_callbacks *callbacks, int64_t nodes, int64_t work) {
    CHECK(callbacks->lower_bound >= 0 && nodes >= 0 && work >= 0);
    return DD_OK;
}

/* The lower bound that the engine's diagram of the graph ends with. */
static int64_t compile(dd_cover_kernel (*engine)(dd_kernel), dd_kernel kernel,
                       const dd_graph *graph, int64_t *weight, int64_t lower_bound) {
    dd_limits limits = dd_limits_default();
    limits.kernel = kernel;
    dd_run run;
    dd_budget *budget = dd_run_start(&run, &limits);
    dd_dense_subgraph subgraph = {.weight = weight};
    CHECK_EQUAL(dd_matrix_from_graph(&subgraph.conflicts, graph, false, NULL, budget), DD_OK);
    watcher watch = {
        {.lower_bound = lower_bound, .offer = check_offer, .spend = never_stop}, graph, weight};
    CHECK_EQUAL(engine(dd_budget_kernel(budget)).compile(&subgraph, NULL, &watch.callbacks, budget),
                DD_OK);
    dd_matrix_release(&subgraph.conflicts, budget);
    CHECK_EQUAL(run.bytes, 0);
    return watch.callbacks.lower_bound;
}

static void check_unit_engine(const dd_graph *graph, int64_t *weight, int64_t optimum) {
    for (dd_kernel kernel = DD_KERNEL_PORTABLE; kernel <= DD_KERNEL_AVX512; kernel++) {
        if (dd_kernel_supported(kernel)) {
            CHECK_EQUAL(compile(dd_unit_cover_kernel, kernel, graph, weight, optimum - 1), optimum);
        }
    }
}

static void test_small_diagrams_match_the_oracle(void) {
    dd_random random = {1};
    for (int trial = 0; trial < 256; trial++) {
        int32_t size = 1 + trial % 32;
        double density = dd_random_unit(&random);
        dd_graph *graph = random_graph(&random, size, density * density);
        int64_t *weight = random_weights(&random, size, 1);
        int64_t optimum = oracle_optimum(graph, false, weight);
        check_unit_engine(graph, weight, optimum);
        CHECK_EQUAL(compile(dd_unit_cover_kernel, DD_KERNEL_AUTO, graph, weight, 0), optimum);
        CHECK_EQUAL(compile(dd_unit_cover_kernel, DD_KERNEL_AUTO, graph, weight, 99), 99);
        dd_graph_free(graph);
        free(weight);
    }
}

/* These fill many batches. They are beyond the oracle, so the weighted engine stands in. */
static void test_the_engines_agree_on_larger_diagrams(void) {
    static const struct {
        int32_t size;
        double density;
    } shapes[] = {{60, 0.06}, {64, 0.1},  {70, 0.15}, {80, 0.2},
                  {100, 0.3}, {150, 0.5}, {300, 0.8}, {520, 0.9}};
    dd_random random = {2};
    for (int trial = 0; trial < 8; trial++) {
        int32_t size = shapes[trial].size;
        dd_graph *graph = random_graph(&random, size, shapes[trial].density);
        int64_t *weight = random_weights(&random, size, 1);
        check_unit_engine(graph, weight,
                          compile(dd_weighted_cover_kernel, DD_KERNEL_AUTO, graph, weight, 0));
        dd_graph_free(graph);
        free(weight);
    }
}

typedef unsigned __int128 vertex_set;

static int32_t first_vertex(vertex_set set) {
    return (uint64_t)set ? __builtin_ctzll((uint64_t)set) : 64 + __builtin_ctzll(set >> 64);
}

/* Counts the independent sets of `wanted` vertices, by plain recursion under a greedy cover. */
static int64_t count_sets(const vertex_set *conflicts, vertex_set state, int64_t wanted) {
    vertex_set arcs = state;
    for (int64_t classes = 1; classes < wanted; classes++) {
        for (vertex_set open = arcs; open; open &= conflicts[first_vertex(open)]) {
            arcs ^= open & -open;
        }
    }
    int64_t count = 0;
    for (; arcs; arcs &= arcs - 1) {
        state ^= arcs & -arcs;
        count += wanted == 1
                     ? 1
                     : count_sets(conflicts, state & ~conflicts[first_vertex(arcs)], wanted - 1);
    }
    return count;
}

typedef struct counter {
    dd_cover_callbacks callbacks;
    int64_t offers;
} counter;

static void count_offer(dd_cover_callbacks *callbacks, const int32_t *vertex, int32_t count) {
    CHECK(vertex && count == callbacks->lower_bound + 1);
    ((counter *)callbacks)->offers++;
}

/* Puts `lone` vertices without conflicts in front. They change no count, but many of them take the
 * subgraph past the limits of a lockstep batch. */
static void check_count(const dd_graph *graph, int32_t lone, dd_kernel kernel, int64_t optimum,
                        int64_t sets) {
    dd_run run;
    dd_budget *budget = dd_run_start(&run, NULL);
    int32_t size = lone + graph->vertex_count;
    int32_t words = dd_words_for(size);
    dd_dense_subgraph subgraph = {
        .conflicts = {size, words, dd_alloc(budget, size, words * sizeof(dd_word))}};
    for (int32_t v = 0; v < graph->vertex_count; v++) {
        DD_EACH_NEIGHBOUR(u, graph, v) {
            dd_bits_add(dd_matrix_row(&subgraph.conflicts, lone + v), lone + u);
        }
    }
    counter count = {{.lower_bound = lone + optimum - 1, .offer = count_offer, .spend = never_stop},
                     0};
    CHECK_EQUAL(dd_unit_cover_kernel(kernel).compile(&subgraph, NULL, &count.callbacks, budget),
                DD_OK);
    CHECK_EQUAL(count.offers, sets);
    dd_matrix_release(&subgraph.conflicts, budget);
}

/* One wrong pruning seldom changes the optimum. But under a lower bound that stays just below it, a
 * diagram must reach each largest set once. */
static void test_every_largest_set_is_reached(void) {
    static const struct {
        int32_t size;
        double density;
    } shapes[] = {{63, 0.08}, {65, 0.12}, {72, 0.17}, {85, 0.2}, {97, 0.3}, {128, 0.5}, {127, 0.7}};
    dd_random random = {3};
    for (int trial = 0; trial < 21; trial++) {
        int32_t size = shapes[trial % 7].size;
        dd_graph *graph = random_graph(&random, size, shapes[trial % 7].density);
        int64_t *weight = random_weights(&random, size, 1);
        vertex_set conflicts[128] = {0};
        for (int32_t v = 0; v < size; v++) {
            DD_EACH_NEIGHBOUR(u, graph, v) {
                conflicts[v] |= (vertex_set)1 << u;
            }
        }
        vertex_set all = ~(vertex_set)0 >> (128 - size);
        int64_t optimum = compile(dd_unit_cover_kernel, DD_KERNEL_AUTO, graph, weight, 0);
        CHECK_EQUAL(count_sets(conflicts, all, optimum + 1), 0);
        int64_t sets = count_sets(conflicts, all, optimum);
        for (dd_kernel kernel = DD_KERNEL_PORTABLE; kernel <= DD_KERNEL_AVX512; kernel++) {
            if (dd_kernel_supported(kernel)) {
                check_count(graph, trial == 3 ? 512 : trial % 5 * 16, kernel, optimum, sets);
            }
        }
        dd_graph_free(graph);
        free(weight);
    }
}

static void check_cut(const dd_graph *graph, int32_t *vertex, int32_t count, dd_kernel kernel) {
    dd_limits limits = dd_limits_default();
    limits.kernel = kernel;
    dd_run run;
    dd_arena arena = {.budget = dd_run_start(&run, &limits)};
    dd_dense_subgraph whole = {.weight =
                                   dd_arena_alloc(&arena, graph->vertex_count, sizeof(int64_t))};
    dd_dense_subgraph part;
    CHECK_EQUAL(dd_matrix_from_graph(&whole.conflicts, graph, false, NULL, arena.budget), DD_OK);
    CHECK_EQUAL(dd_dense_subgraph_induce(&part, &whole, vertex, count, &arena), DD_OK);
    for (int32_t u = 0; u < count; u++) {
        for (int32_t v = 0; v < 64 * part.conflicts.words; v++) {
            CHECK(
                dd_bits_has(dd_matrix_row(&part.conflicts, u), v) ==
                (v < count && dd_bits_has(dd_matrix_row(&whole.conflicts, vertex[u]), vertex[v])));
        }
    }
    dd_matrix_release(&whole.conflicts, arena.budget);
    dd_arena_release(&arena);
}

static void test_a_cut_keeps_the_conflicts_in_any_order(void) {
    enum { SIZE = 600 };
    dd_random random = {4};
    dd_graph *graph = random_graph(&random, SIZE, 0.1);
    int32_t vertex[SIZE];
    for (int32_t v = 0; v < SIZE; v++) {
        vertex[v] = v;
    }
    for (dd_kernel kernel = DD_KERNEL_PORTABLE; kernel <= DD_KERNEL_AVX512; kernel++) {
        for (int32_t count = 0; count <= SIZE; count = 8 * count + 1) {
            dd_random_shuffle(&random, vertex, SIZE);
            check_cut(graph, vertex, count, kernel);
        }
    }
    dd_graph_free(graph);
}

int main(void) {
    test_a_cut_keeps_the_conflicts_in_any_order();
    test_every_largest_set_is_reached();
    test_small_diagrams_match_the_oracle();
    test_the_engines_agree_on_larger_diagrams();
    return 0;
}
