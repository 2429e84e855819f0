/* A heaviest independent set of a five-cycle, from C. It compiles as C++ too. */
#include <ddsolve.h>
#include <inttypes.h>
#include <stdio.h>

int main(void) {
    const int32_t edges[] = {0, 1, 1, 2, 2, 3, 3, 4, 4, 0};
    const int64_t weights[] = {4, 7, 5, 3, 6};

    dd_graph *graph = NULL;
    dd_status status = dd_graph_new(5, 5, edges, &graph);
    if (status != DD_OK) {
        fprintf(stderr, "no graph: %s\n", dd_status_name(status));
        return 1;
    }

    dd_solve_options options = dd_solve_options_default();
    options.weights = weights;
    dd_limits limits = dd_limits_default();
    limits.seconds = 10;

    dd_solution solution;
    status = dd_solve(graph, &options, &limits, &solution);
    printf("%s: value %" PRId64 ", bound %" PRId64 ", vertices", dd_status_name(status),
           solution.best.value, solution.bound);
    for (int32_t i = 0; i < solution.best.count; i++) {
        printf(" %" PRId32, solution.best.vertex[i]);
    }
    printf("\n");

    dd_solution_release(&solution);
    dd_graph_free(graph);
    return status == DD_OK ? 0 : 1;
}
