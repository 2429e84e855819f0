/* Cutsets that pass through reductions. Widely spread weights make the optimum unique, so a cutset
 * is exact if one of its subproblems holds that very set. */
#include "check.h"
#include "search/auto/branch.h"
#include "shapes.h"
#include "task_fixture.h"

enum { VERTICES = 120, SPREAD = 1000000 };

typedef struct auditor {
    bool in_optimum[VERTICES];
    int64_t optimum;
    const dd_incumbent *incumbent;
    int32_t with_decisions;
} auditor;

static int32_t want_always(void *context, bool stopping) {
    (void)context;
    return stopping ? 3 : 1;
}

static bool holds_the_optimum(const auditor *self, const dd_subproblem *open) {
    bool holds = open->bound >= self->optimum;
    for (int32_t i = 0; i < open->include_count; i++) {
        holds &= self->in_optimum[open->include[i]];
    }
    for (int32_t i = 0; i < open->exclude_count; i++) {
        holds &= !self->in_optimum[open->exclude[i]];
    }
    return holds;
}

static void audit(void *context, const dd_cutset *cutset) {
    auditor *self = context;
    bool held = dd_incumbent_floor(self->incumbent) == self->optimum;
    for (size_t i = 0; i < cutset->count; i++) {
        const dd_subproblem *open = &cutset->item[i];
        held |= holds_the_optimum(self, open);
        self->with_decisions += open->include_count + open->exclude_count > 0;
    }
    CHECK(held);
}

static void learn_the_optimum(auditor *self, const dd_graph *graph, const int64_t *weight) {
    task_fixture fixture;
    CHECK_EQUAL(dd_search_sweep(fixture_open(&fixture, graph, false, weight, NULL)), DD_OK);
    const dd_vertex_set *best = &fixture.incumbent.best;
    for (int32_t i = 0; i < best->count; i++) {
        self->in_optimum[best->vertex[i]] = true;
    }
    self->optimum = best->value;
    fixture_close(&fixture, DD_OK, self->optimum);
}

static dd_status branch_and_reduce(const dd_task *task) {
    dd_brancher brancher = {0};
    dd_status status = dd_brancher_run(&brancher, task);
    dd_brancher_release(&brancher, task->budget);
    return status;
}

/* Returns how many subproblems with decisions were seen. */
static int32_t audit_stops(auditor *self, const dd_graph *graph, const int64_t *weight,
                           dd_status (*search)(const dd_task *)) {
    self->with_decisions = 0;
    for (int64_t effort = 100000; effort < 5000000; effort *= 3) {
        task_fixture fixture;
        dd_task *task = fixture_open(&fixture, graph, false, weight, NULL);
        self->incumbent = task->incumbent;
        task->sink = &(dd_cutset_sink){want_always, audit, self};
        task->budget->work_limit = effort;
        fixture_close(&fixture, search(task), self->optimum);
    }
    return self->with_decisions;
}

static void test_cutsets_hold_the_optimum(void) {
    dd_random random = {1};
    int32_t by_branching = 0;
    int32_t by_auto = 0;
    for (int32_t trial = 0; trial < 2; trial++) {
        dd_graph *graph = regular_blocks(&random, 1, VERTICES, 4 + trial);
        int64_t *weight = random_weights(&random, VERTICES, SPREAD);
        for (int32_t v = 0; v < VERTICES; v++) {
            weight[v] += SPREAD;
        }
        auditor self = {0};
        learn_the_optimum(&self, graph, weight);
        by_branching += audit_stops(&self, graph, weight, branch_and_reduce);
        by_auto += audit_stops(&self, graph, weight, dd_search);
        dd_graph_free(graph);
        free(weight);
    }
    CHECK(by_branching > 0 && by_auto > 0);
}

int main(void) {
    test_cutsets_hold_the_optimum();
    return 0;
}
