#ifndef DDSOLVE_BOUNDS_H
#define DDSOLVE_BOUNDS_H

#include "ddsolve.h"

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Bounds from one restricted and one relaxed ordered diagram ---- */

enum {
    DD_BOUNDS_MOST_VERTICES = 65536, /* the graph is held as a bit matrix */
    DD_DRAWING_MOST_VERTICES = 512,
    DD_DRAWING_MOST_NODES = 10000
};

typedef struct dd_drawn_node {
    int32_t layer;
    bool merged;
    int64_t value; /* the length of the longest path from the root */
} dd_drawn_node;

typedef struct dd_drawn_arc {
    int32_t source;
    int32_t target;
    bool take;  /* a 1-arc: the vertex of the source's layer joins the set */
    bool cover; /* it leads to the terminal, longer by a clique bound on what could follow */
    int64_t length;
} dd_drawn_arc;

/* A whole diagram. Nodes are listed by layer, from the root to the terminal, which is alone in
 * layer `layer_count`. Arcs are listed by source. */
typedef struct dd_drawn_diagram {

    int32_t layer_count;
    int32_t node_count; /* 0 if the diagram was not completed */
    int32_t arc_count;
    int32_t *layer_vertex;
    dd_drawn_node *node;
    dd_drawn_arc *arc;
    uint64_t *states; /* a bit a vertex, in (vertex_count + 63) / 64 words a node */
} dd_drawn_diagram;

typedef struct dd_bounds_request {
    dd_problem problem;
    const int64_t *weights; /* NULL for all 1; of any sign, with an absolute sum below 2^63 */
    dd_diagram_options diagram;
    uint64_t seed;
    bool draw; /* also return the diagrams, for at most DD_DRAWING_MOST_VERTICES vertices */
} dd_bounds_request;

typedef struct dd_bounds_result {
    dd_vertex_set best; /* ascending; `vertex` is NULL if there was no memory even for that */
    int64_t bound;      /* no solution is better */
    int64_t width;      /* of the relaxed diagram, or of the restricted one if no relaxed one was
                           completed */
    int64_t nodes;
    bool exact_diagram;     /* no layer was too wide: `restricted` is exact, and the only diagram */
    bool too_large_to_draw; /* a diagram passed DD_DRAWING_MOST_NODES, for DD_NODE_LIMIT */
    dd_drawn_diagram restricted;
    dd_drawn_diagram relaxed;
} dd_bounds_result;

/* Brackets the optimum. The diagrams are those of the independent sets among the vertices of
 * positive weight, in the complement for a clique. At a limit `best` and `bound` are still valid.
 * Release the result in any case. */
dd_status dd_bounds(const dd_graph *graph, const dd_bounds_request *request,
                    const dd_limits *limits, dd_bounds_result *result);
void dd_bounds_release(dd_bounds_result *result);

#ifdef __cplusplus
}
#endif

#endif
