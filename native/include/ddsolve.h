/* ddsolve: maximum weight independent set, clique and vertex cover on decision diagrams.
 *
 * The library keeps no global state, never prints and never exits. Vertices are numbered from 0.
 * A function that can fail returns a dd_status and leaks nothing. A handle may be read by several
 * threads at once. */
#ifndef DDSOLVE_H
#define DDSOLVE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Status ---- */

typedef enum dd_status {
    DD_OK, /* finished; for a solve, proved optimal */
    DD_TIME_LIMIT,
    DD_NODE_LIMIT,
    DD_MEMORY_LIMIT,
    DD_INTERRUPTED, /* the poll function asked for a stop */
    DD_GAP_LIMIT,
    DD_TARGET_REACHED,
    DD_CUTOFF,       /* proved that nothing beats the cutoff */
    DD_INFEASIBLE,   /* the forced vertices conflict */
    DD_EFFORT_LIMIT, /* ends a trial run inside the library; never returned to a caller */
    DD_INVALID_ARGUMENT,
    DD_NOT_INTERVAL, /* the interval order was asked of a graph that has none */
    DD_DAMAGED,      /* stored data or a file is malformed */
    DD_INTERNAL_ERROR
} dd_status;

/* The status in lower case without its prefix, such as "time_limit". */
const char *dd_status_name(dd_status status);

/* ---- Vector kernels ---- */

typedef enum dd_kernel {
    DD_KERNEL_AUTO,
    DD_KERNEL_PORTABLE,
    DD_KERNEL_AVX2,
    DD_KERNEL_AVX512
} dd_kernel;

/* Whether this processor can run the kernel. */
bool dd_kernel_supported(dd_kernel kernel);

/* The widest kernel that this processor can run. */
dd_kernel dd_kernel_best(void);

/* ---- Limits and progress ---- */

/* The solutions that hold every `include` vertex and no `exclude` vertex. None beats `bound`. */
typedef struct dd_subproblem {
    int64_t bound;
    int32_t include_count;
    int32_t exclude_count;
    int32_t *include;
    int32_t *exclude;
} dd_subproblem;

/* The state of a running call. Its pointers hold until the poll function returns. */
typedef struct dd_progress {
    double seconds;
    int64_t nodes;
    double fraction; /* the share of the layers that is done, or negative if that means nothing */
    bool has_value;
    bool has_bound;
    int64_t value;
    int64_t bound;

    /* A solve alone sets the rest. */
    const int32_t *vertices; /* the solution that has `value` */
    int32_t vertex_count;
    bool has_open; /* a checkpoint fell due: an optimum is `vertices` or lies in `open` */
    const dd_subproblem *open;
    int32_t open_count;

    /* The poll function may set these, in a solve. */
    bool has_cutoff; /* to pass on a value found elsewhere */
    int64_t cutoff;
    int32_t pieces; /* about how many open subproblems to list if the solve stops */
} dd_progress;

/* Called on the calling thread about every 20 ms. Returns true to stop with DD_INTERRUPTED. */
typedef bool (*dd_poll)(void *user, dd_progress *progress);

/* What one call may use. Wherever a function takes limits, NULL means dd_limits_default(). */
typedef struct dd_limits {
    double seconds;
    int64_t nodes;
    int64_t bytes;
    int32_t threads;
    dd_kernel kernel; /* one that the processor lacks is replaced by the best that it has */
    dd_poll poll;
    void *user;
} dd_limits;

/* No limit on time, nodes or memory; one thread; the best kernel. */
dd_limits dd_limits_default(void);

/* ---- Graphs ---- */

typedef struct dd_graph dd_graph;

/* Builds an undirected graph from `edge_count` pairs of vertices. Repeated and reversed edges are
 * one edge, and self-loops are dropped. */
dd_status dd_graph_new(int32_t vertex_count, int64_t edge_count, const int32_t *edges,
                       dd_graph **graph);
void dd_graph_free(dd_graph *graph);
int32_t dd_graph_vertex_count(const dd_graph *graph);
int64_t dd_graph_edge_count(const dd_graph *graph);

/* Writes every edge as a pair with its smaller end first, in ascending order. */
void dd_graph_edges(const dd_graph *graph, int32_t *edges);

/* ---- Choices shared by several operations ---- */

typedef enum dd_problem { DD_INDEPENDENT_SET, DD_CLIQUE, DD_VERTEX_COVER } dd_problem;

typedef enum dd_ordering {
    DD_ORDERING_AUTO,
    DD_ORDERING_INPUT,
    DD_ORDERING_RANDOM,
    DD_ORDERING_DEGREE_ASCENDING,
    DD_ORDERING_DEGREE_DESCENDING,
    DD_ORDERING_DEGENERACY,
    DD_ORDERING_REVERSE_DEGENERACY,
    DD_ORDERING_CLIQUE_COVER,
    DD_ORDERING_PATH_DECOMPOSITION,
    DD_ORDERING_CUT_VERTEX,
    DD_ORDERING_INTERVAL,
    DD_ORDERING_BFS,
    DD_ORDERING_DFS,
    DD_ORDERING_NDS,
    DD_ORDERING_LUD,
    DD_ORDERING_RFS,
    DD_ORDERING_BEAM,
    DD_ORDERING_EXPLICIT, /* the caller lists the vertices */
    /* These are chosen layer by layer, while a diagram is compiled. */
    DD_ORDERING_MIN_STATE,
    DD_ORDERING_DEGREE_SUM,
    DD_ORDERING_LOOK_AHEAD
} dd_ordering;

typedef enum dd_merge {
    DD_MERGE_AUTO,
    DD_MERGE_RANDOM,
    DD_MERGE_MIN_VALUE,
    DD_MERGE_MIN_SIZE,
    DD_MERGE_BORDER_TIE
} dd_merge;

typedef enum dd_switch { DD_SWITCH_AUTO, DD_SWITCH_OFF, DD_SWITCH_ON } dd_switch;

typedef struct dd_diagram_options {
    int64_t width; /* most nodes in a layer; 0 for no limit, negative to have it chosen */
    dd_ordering ordering;
    const int32_t *order; /* every vertex once, for DD_ORDERING_EXPLICIT */
    int32_t look_ahead_depth;
    dd_merge merge;
    dd_switch long_arcs;
} dd_diagram_options;

/* Leaves every choice to the library. */
dd_diagram_options dd_diagram_options_default(void);

typedef enum dd_strategy {
    DD_STRATEGY_AUTO,
    DD_STRATEGY_COVER,
    DD_STRATEGY_SWEEP,
    DD_STRATEGY_CLASSIC
} dd_strategy;

/* The parts that took part in a solve, as bits. */
typedef enum dd_technique {
    DD_USED_PRESOLVE = 1,
    DD_USED_LOCAL_SEARCH = 2,
    DD_USED_BRACKET = 4, /* one restricted and one relaxed ordered diagram */
    DD_USED_COVER = 8,
    DD_USED_SWEEP = 16,
    DD_USED_CLASSIC = 32,
    DD_USED_BRANCH_AND_REDUCE = 64
} dd_technique;

/* ---- Solving ---- */

/* Values, bounds and vertex lists are those of the problem asked. So for a vertex cover, lower is
 * better and `include` forces vertices into the cover. */
typedef struct dd_solve_options {
    dd_problem problem;
    const int64_t *weights; /* NULL for all 1; any sign, with an absolute sum below 2^63 */
    dd_strategy strategy;
    dd_switch presolve;
    dd_diagram_options diagram;
    uint64_t seed;

    const int32_t *include;
    int32_t include_count;
    const int32_t *exclude;
    int32_t exclude_count;
    const int32_t *hint; /* a starting solution, repaired if need be; NULL for none */
    int32_t hint_count;

    bool has_cutoff; /* look only for solutions strictly better than `cutoff` */
    int64_t cutoff;
    bool has_target; /* stop at a solution as good as `target` */
    int64_t target;
    double gap;        /* stop once |bound - value| <= gap * max(|bound|, |value|); 0 to 1 */
    int32_t pool_size; /* keep so many of the best distinct solutions that are met */

    /* If positive, the open subproblems are listed so often for the poll function, and at a stop.
     */
    double checkpoint_seconds;
} dd_solve_options;

/* A maximum independent set, with every choice left to the library. */
dd_solve_options dd_solve_options_default(void);

typedef struct dd_vertex_set {
    int32_t *vertex;
    int32_t count;
    int64_t value;
} dd_vertex_set;

typedef struct dd_solution {
    dd_vertex_set best; /* ascending, and checked against the graph */
    int64_t bound;
    dd_vertex_set *pool; /* best first; under a cutoff, only those that beat it */
    int32_t pool_count;
    dd_subproblem *open; /* with checkpoint_seconds: where anything better than `best` lies */
    int32_t open_count;
    bool hint_repaired; /* the hint was no solution of the graph */

    double seconds;
    int64_t nodes;
    int64_t subproblems;
    uint32_t used; /* dd_technique bits */
} dd_solution;

/* Returns DD_OK for a proved optimum, or why it stopped. A limit, an interruption or a cutoff still
 * leaves the best solution met and a valid bound. After any other status, and if memory for the
 * answer itself is refused, `best.vertex` is NULL. Release the solution whatever the status. */
dd_status dd_solve(const dd_graph *graph, const dd_solve_options *options, const dd_limits *limits,
                   dd_solution *solution);
void dd_solution_release(dd_solution *solution);

/* Scales finite weights by 2^-exponent and rounds them, for dd_solve. Whole numbers whose absolute
 * sum is below 2^62 stay as they are; others get an absolute sum of about 2^60. Returns how many
 * were rounded, each by at most a half, or -1 if a weight or the sum is above 1e300 or NaN. */
int32_t dd_scale_weights(const double *weights, int32_t count, int64_t *scaled, int32_t *exponent);

#ifdef __cplusplus
}
#endif

#endif
