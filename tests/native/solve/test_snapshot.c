/* A solve that is stopped, divided and resumed through the public interface, against its plain
 * optimum. Under the sanitizers it also shows that no stop and no refusal leaks. */
#include <string.h>

#include "check.h"
#include "core/numbers.h"
#include "shapes.h"

enum { BLOCK = 76, MAX_TASKS = 4096 };

typedef struct cluster {
    const dd_graph *graph;
    dd_solve_options options;
    dd_random random;
    dd_snapshot task[MAX_TASKS];
    int32_t count;
    dd_snapshot results;
    int32_t best[3 * BLOCK];
    int64_t value;
    int32_t divisions;
} cluster;

static void keep_results(cluster *all, const dd_snapshot *news) {
    dd_snapshot merged;
    CHECK_EQUAL(dd_snapshot_merge(all->results.bytes ? &all->results : news, news, &merged), DD_OK);
    dd_snapshot_release(&all->results);
    all->results = merged;
}

static void deal_out(cluster *all, const dd_snapshot *left, int32_t count) {
    dd_snapshot results = {0};
    bool deals_components = !all->results.bytes || left->lacks_components;
    CHECK(all->count + count <= MAX_TASKS);
    CHECK_EQUAL(dd_snapshot_divide(left, all->task + all->count, &count,
                                   deals_components ? &results : NULL),
                DD_OK);
    all->count += count;
    all->divisions += count > 1;
    if (results.bytes) {
        keep_results(all, &results);
    }
    dd_snapshot_release(&results);
}

static void run_last_task(cluster *all, int64_t nodes) {
    dd_snapshot task = all->options.resume = all->task[--all->count];
    dd_limits limits = dd_limits_default();
    limits.nodes = nodes;
    limits.threads = 1 + dd_random_below(&all->random, 2);
    all->options.pieces = 1 + dd_random_below(&all->random, 4);
    dd_solution found;
    dd_status status = dd_solve(all->graph, &all->options, &limits, &found);
    CHECK(status == DD_OK || status == DD_NODE_LIMIT || status == DD_INTERRUPTED);
    CHECK(found.best.value >= all->value);
    all->value = found.best.value;
    all->options.hint =
        memcpy(all->best, found.best.vertex, (size_t)found.best.count * sizeof(int32_t));
    all->options.hint_count = found.best.count;
    if (found.snapshot.lacks_components) {
        keep_results(all, &found.snapshot);
    }
    if (status != DD_OK && !found.snapshot.bytes) {
        all->task[all->count++] = task;
    } else {
        if (status != DD_OK && found.snapshot.components > 0) {
            deal_out(all, &found.snapshot, 1 + dd_random_below(&all->random, 3));
        }
        dd_snapshot_release(&task);
    }
    dd_solution_release(&found);
}

static void test_shares_reach_the_optimum(void) {
    dd_random random = {1};
    int32_t divisions = 0;
    for (int32_t trial = 0; trial < 8; trial++) {
        int32_t blocks = trial < 4 ? 1 : 3;
        dd_graph *graph = regular_blocks(&random, blocks, BLOCK, 6);
        int64_t *weight = trial % 3 ? NULL : random_weights(&random, blocks * BLOCK, 3);
        cluster *all = calloc(1, sizeof *all);
        *all = (cluster){.graph = graph, .options = dd_solve_options_default(), .count = 1};
        all->random = random;
        all->options.weights = weight;
        dd_solution plain;
        CHECK_EQUAL(dd_solve(graph, &all->options, NULL, &plain), DD_OK);
        all->options.strategy = (dd_strategy)(trial % 4);
        all->options.diagram.width = 16;
        all->options.presolve = DD_SWITCH_ON;
        all->options.checkpoint_seconds = 1;
        all->options.snapshots = true;
        for (int64_t nodes = 20; all->count > 0; nodes += nodes / 4) {
            run_last_task(all, nodes = dd_min(nodes, 1 << 30));
            if (all->count == 0 && all->results.bytes) {
                CHECK_EQUAL(dd_snapshot_conclude(&all->results, &all->task[all->count++]), DD_OK);
                dd_snapshot_release(&all->results);
            }
        }
        CHECK_EQUAL(all->value, plain.best.value);
        divisions += all->divisions;
        dd_solution_release(&plain);
        dd_graph_free(graph);
        free(weight);
        free(all);
    }
    CHECK(divisions > 8);
}

static dd_status resume(const dd_graph *graph, dd_solve_options options, int64_t bytes,
                        int64_t optimum) {
    dd_limits limits = dd_limits_default();
    limits.bytes = bytes;
    limits.nodes = 20000;
    dd_solution found;
    dd_status status = dd_solve(graph, &options, &limits, &found);
    CHECK(status == DD_DAMAGED || (found.best.value <= optimum && optimum <= found.bound));
    dd_solution_release(&found);
    return status;
}

static void test_a_wrong_snapshot_is_refused_and_little_memory_costs_no_bound(void) {
    dd_random random = {2};
    dd_graph *graph = regular_blocks(&random, 2, BLOCK, 6);
    dd_graph *other = regular_blocks(&random, 2, BLOCK, 6);
    dd_solve_options options = dd_solve_options_default();
    options.strategy = DD_STRATEGY_SWEEP;
    options.checkpoint_seconds = 1;
    options.snapshots = true;
    dd_solution plain;
    CHECK_EQUAL(dd_solve(graph, &options, NULL, &plain), DD_OK);
    dd_limits limits = dd_limits_default();
    limits.nodes = plain.nodes / 4;
    dd_solution half;
    CHECK_EQUAL(dd_solve(graph, &options, &limits, &half), DD_NODE_LIMIT);
    options.resume = half.snapshot;
    for (int64_t bytes = 1000; bytes < 2000000; bytes += bytes / 4) {
        CHECK(resume(graph, options, bytes, plain.best.value) <= DD_MEMORY_LIMIT);
    }
    CHECK_EQUAL(resume(other, options, INT64_MAX, 0), DD_DAMAGED);
    for (size_t i = 0; i < half.snapshot.size; i += 1 + i / 8) {
        half.snapshot.bytes[i] ^= 4;
        CHECK_EQUAL(resume(graph, options, INT64_MAX, 0), DD_DAMAGED);
        half.snapshot.bytes[i] ^= 4;
        options.resume.size = i;
        CHECK_EQUAL(resume(graph, options, INT64_MAX, 0), DD_DAMAGED);
        options.resume.size = half.snapshot.size;
    }
    dd_solution_release(&half);
    dd_solution_release(&plain);
    dd_graph_free(graph);
    dd_graph_free(other);
}

int main(void) {
    test_shares_reach_the_optimum();
    test_a_wrong_snapshot_is_refused_and_little_memory_costs_no_bound();
    return 0;
}
