/* A graph that reductions edit in place.
 *
 * Lists stay sorted, so an edge is found by bisection. A removed vertex lingers in its neighbours'
 * lists until one is next read whole, so removal costs the vertex's own degree, also beside a hub.
 * New vertices take new numbers. Each change queues the vertices whose surroundings it touches.
 *
 * An edit that cannot get memory sets `status`. The graph is then safe to edit but meaningless. */
#ifndef DD_PRESOLVE_DYNAMIC_GRAPH_H
#define DD_PRESOLVE_DYNAMIC_GRAPH_H

#include "core/known.h"
#include "graph/graph.h"
#include "presolve/postsolve.h"

/* A vertex waits for the rules in stages, the cheapest first. */
enum { DD_STAGES = 4, DD_NO_VERTEX = -1 };

enum {
#define DD_RULE(name) DD_RULE_##name,
#include "presolve/rule_table.h"
#undef DD_RULE
    DD_RULE_COUNT
};

typedef struct dd_reducer_vertex {
    size_t start; /* of its list in the pool */
    int32_t length;
    int32_t capacity;
    int32_t degree;
    int32_t alias; /* a loaded vertex that is chosen exactly when this one is, or DD_NO_VERTEX */
    int32_t next[DD_STAGES];
    int64_t note;    /* scratch for a rule, valid for the vertices that it has marked */
    uint8_t queued;  /* one bit a stage */
    bool is_saved;   /* in the present trial */
    bool has_failed; /* a trial began here and was taken back, and none has edited it since */
} dd_reducer_vertex;

/* A vertex that may be dominated, and the weight that its replacement has to spare. */
typedef struct dd_dominated {
    int32_t vertex;
    int64_t surplus;
} dd_dominated;

typedef struct dd_saved_vertex {
    dd_reducer_vertex record;
    int64_t weight;
    int32_t number;
    bool alive;
} dd_saved_vertex;

/* What presolve/trial.h needs to take edits back. Each old vertex is saved, with its list, before
 * its first edit. New vertices, moved lists and postsolve records lie beyond the old counts. */
typedef struct dd_trial {
    struct dd_reducer *before; /* a shallow copy; NULL outside a trial */
    dd_saved_vertex *vertex;
    size_t vertex_count;
    size_t vertex_capacity;
    int32_t *entry; /* the lists of the saved vertices, one after another */
    size_t entry_count;
    size_t entry_capacity;
} dd_trial;

typedef struct dd_reducer {
    dd_reducer_vertex *vertex;
    int64_t *weight; /* these three are read for far more vertices than the records are */
    bool *alive;
    uint32_t *mark;
    size_t vertex_capacity;
    int32_t loaded_count;
    int32_t vertex_count; /* with the removed and the new */
    int32_t alive_count;
    int64_t arcs; /* the sum of their degrees */
    uint32_t stamp;

    int32_t *pool;
    size_t pool_count;
    size_t pool_capacity;
    dd_dominated *candidate;
    size_t candidate_capacity;

    int32_t first[DD_STAGES];
    int32_t last[DD_STAGES];

    int64_t offset;       /* the optimum of the loaded graph less that of this one */
    int64_t total_weight; /* of the living vertices */
    bool keep_unit;       /* every weight was 1, and the searches are faster if that stays so */
    bool bipartite;       /* set by a caller who knows it, and wants it to stay so */
    int32_t removed[DD_RULE_COUNT]; /* vertices, by rule */
    dd_postsolve postsolve;
    dd_trial trial;
    dd_known known; /* its value counts the offset */

    dd_budget *budget;
    int64_t work; /* not yet charged */
    dd_status status;
} dd_reducer;

typedef struct dd_span {
    const int32_t *vertex;
    int32_t count;
} dd_span;

/* Starts afresh with nothing queued, and reuses the memory. A new reducer is zeroed. */
dd_status dd_reducer_load(dd_reducer *reducer, const dd_graph *graph, const int64_t *weight,
                          dd_budget *budget);
void dd_reducer_release(dd_reducer *reducer);

/* Charges the work done, if it is worth a call. Returns DD_OK or the reason to stop. */
dd_status dd_reducer_charge(dd_reducer *reducer);

/* ---- Reading ---- */

static inline int32_t dd_reducer_degree(const dd_reducer *reducer, int32_t v) {
    return reducer->vertex[v].degree;
}

void dd_reducer_purge(dd_reducer *reducer, int32_t v);

/* The span holds until an edge is added or v's list is read again. */
static inline dd_span dd_reducer_neighbours(dd_reducer *reducer, int32_t v) {
    const dd_reducer_vertex *vertex = &reducer->vertex[v];
    if (vertex->length != vertex->degree) {
        dd_reducer_purge(reducer, v);
    }
    reducer->work += 8;
    return (dd_span){reducer->pool + vertex->start, vertex->degree};
}

/* Starts to fetch the records and lists of v's first neighbours, so that the misses overlap. */
void dd_reducer_prefetch(const dd_reducer *reducer, int32_t v);

bool dd_reducer_adjacent(dd_reducer *reducer, int32_t u, int32_t v);

/* Whether v and its neighbour u have a neighbour in common. */
bool dd_reducer_in_triangle(dd_reducer *reducer, int32_t v, int32_t u);

/* Adds up the weights of the neighbours of v, other than u and u's neighbours. Returns the one that
 * takes the sum beyond `limit`, or DD_NO_VERTEX. */
int32_t dd_reducer_private_beyond(dd_reducer *reducer, int32_t v, int32_t u, int64_t limit);

/* Scratch with room for `count` items, or NULL. */
dd_dominated *dd_reducer_candidates(dd_reducer *reducer, int32_t count);

/* A value that no entry of `mark` holds yet. */
uint32_t dd_reducer_stamp(dd_reducer *reducer);

/* ---- Editing ---- */

void dd_reducer_enqueue(dd_reducer *reducer, int32_t v, int32_t stage);

/* The vertex, living or not, that has waited longest for the stage, or DD_NO_VERTEX. */
int32_t dd_reducer_dequeue(dd_reducer *reducer, int32_t stage);

void dd_reducer_drop(dd_reducer *reducer, int32_t v);

/* Puts v into the solution, and drops its neighbours. */
void dd_reducer_take(dd_reducer *reducer, int32_t v);

/* Adds to v's weight, and drops v if nothing is left. */
void dd_reducer_reweigh(dd_reducer *reducer, int32_t v, int64_t change);

/* Adds the edge unless it is there. */
void dd_reducer_connect(dd_reducer *reducer, int32_t u, int32_t v);

/* Adds a vertex next to the living vertices of a sorted list that lies outside the pool. */
int32_t dd_reducer_add(dd_reducer *reducer, int64_t weight, dd_span neighbours);

/* Tells postsolve to choose v if it chooses `leader`. */
void dd_reducer_choose_with(dd_reducer *reducer, int32_t v, int32_t leader);

/* Counts v's weight as gained and drops v. Postsolve chooses v unless one of `rivals` is. */
void dd_reducer_defer(dd_reducer *reducer, int32_t v, dd_span rivals);

#endif
