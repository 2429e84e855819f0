/* Exact families of sets as zero-suppressed decision diagrams (ZDDs). */
#ifndef DDSOLVE_ZDD_H
#define DDSOLVE_ZDD_H

#include "ddsolve.h"

#ifdef __cplusplus
extern "C" {
#endif

/* ---- ZDDs: building ---- */

/* A reduced ZDD. It never changes: an operation makes a new one. Its elements are numbered from 0:
 * they are the vertices, or the edges in the order of dd_graph_edges. */
typedef struct dd_zdd dd_zdd;

typedef enum dd_family {
    DD_FAMILY_INDEPENDENT_SETS,
    DD_FAMILY_MAXIMAL_INDEPENDENT_SETS,
    DD_FAMILY_CLIQUES,
    DD_FAMILY_MAXIMAL_CLIQUES,
    /* The rest are sets of edges. */
    DD_FAMILY_FORESTS,
    DD_FAMILY_SPANNING_TREES,
    DD_FAMILY_CONNECTED,
    DD_FAMILY_PATHS,
    DD_FAMILY_HAMILTONIAN_PATHS,
    DD_FAMILY_CYCLES,
    DD_FAMILY_HAMILTONIAN_CYCLES,
    DD_FAMILY_MATCHINGS,
    DD_FAMILY_PERFECT_MATCHINGS,
    DD_FAMILY_SUBGRAPHS
} dd_family;

typedef enum dd_zdd_algorithm {
    DD_ALGORITHM_AUTO,
    DD_ALGORITHM_RECURSIVE,
    DD_ALGORITHM_MERGING,
    DD_ALGORITHM_FRONTIER /* only ever reported, never asked for */
} dd_zdd_algorithm;

typedef struct dd_zdd_options {
    dd_family family;
    dd_zdd_algorithm algorithm; /* for sets of vertices */
    dd_ordering ordering;       /* a static one */
    const int32_t *order;       /* every vertex once, for DD_ORDERING_EXPLICIT */
    uint64_t seed;
    int32_t source; /* the ends of a path; -1 leaves an end free */
    int32_t target;
    const int32_t *min_degree; /* for sets of edges: one for each vertex, or NULL for no limit */
    const int32_t *max_degree;
    int32_t min_size;
    int32_t max_size;
} dd_zdd_options;

/* The whole family, with every choice left to the library. */
dd_zdd_options dd_zdd_options_default(dd_family family);

/* How far a build has come. It is kept current, so a poll function may read it. */
typedef struct dd_zdd_report {
    dd_zdd_algorithm algorithm;
    int32_t levels;
    int32_t level;    /* how many are done */
    int32_t frontier; /* the most vertices that were on the frontier so far */
    int64_t width;    /* the most states in one layer so far; 0 for a depth-first build */
} dd_zdd_report;

/* Any status but DD_OK leaves `*zdd` NULL, here and below. */
dd_status dd_zdd_build(const dd_graph *graph, const dd_zdd_options *options,
                       const dd_limits *limits, dd_zdd_report *report, dd_zdd **zdd);
void dd_zdd_free(dd_zdd *zdd);

/* ---- ZDDs: the node table ---- */

/* Level 0 is the top. Node 0 is the empty family and node 1 the family of the empty set. The other
 * nodes are numbered level by level from the bottom, so the root comes last. */
typedef struct dd_zdd_table {
    int32_t levels;
    uint32_t size; /* nodes, with the two terminals */
    uint32_t root;
    const int32_t *element;   /* of each level */
    const uint32_t *end;      /* level l holds nodes end[l + 1] to end[l] - 1; end[levels] is 2 */
    const uint32_t *children; /* for each node the sets without its element, then those with it */
} dd_zdd_table;

/* The pointers hold as long as the ZDD does. */
dd_zdd_table dd_zdd_view(const dd_zdd *zdd);

/* Copies a table. Returns DD_DAMAGED unless it is a reduced ZDD without unreachable nodes. */
dd_status dd_zdd_from_table(const dd_zdd_table *table, const dd_limits *limits, dd_zdd **zdd);

/* ---- ZDDs: counting ---- */

/* Natural numbers of `limbs` 64-bit words each, the least significant word first. */
typedef struct dd_numbers {
    int64_t count;
    int32_t limbs;
    uint64_t *words;
} dd_numbers;

void dd_numbers_release(dd_numbers *numbers);

/* One number: how many sets there are. */
dd_status dd_zdd_count(const dd_zdd *zdd, const dd_limits *limits, dd_numbers *count);

/* How many sets have each size, from 0 to the largest. */
dd_status dd_zdd_count_by_size(const dd_zdd *zdd, const dd_limits *limits, dd_numbers *counts);

/* How many sets hold each element. */
dd_status dd_zdd_count_by_element(const dd_zdd *zdd, const dd_limits *limits, dd_numbers *counts);

/* The chance that a random set is a member, if it holds each element e with `chance[e]`. */
dd_status dd_zdd_probability(const dd_zdd *zdd, const double *chance, const dd_limits *limits,
                             double *probability);

/* ---- ZDDs: members ---- */

/* Set i is elements[start[i]] to elements[start[i + 1] - 1], in the order of the levels. */
typedef struct dd_sets {
    int64_t count;
    int64_t *start;
    int32_t *elements;
} dd_sets;

void dd_sets_release(dd_sets *sets);

/* `set` lists distinct elements in the order of the levels, here and below. */
bool dd_zdd_contains(const dd_zdd *zdd, const int32_t *set, int32_t size);

/* The members of the given ranks. Of two sets, the one that lacks the topmost element in which they
 * differ has the lower rank. */
dd_status dd_zdd_select(const dd_zdd *zdd, const dd_numbers *ranks, const dd_limits *limits,
                        dd_sets *sets);

/* Up to `count` members in order of rank, from the member `set` on; from the first if `size` < 0.
 */
dd_status dd_zdd_list(const dd_zdd *zdd, const int32_t *set, int32_t size, int64_t count,
                      const dd_limits *limits, dd_sets *sets);

/* Up to `count` members of largest weight, best first. The absolute weights must sum below 2^63. */
dd_status dd_zdd_best(const dd_zdd *zdd, const int64_t *weight, int64_t count,
                      const dd_limits *limits, dd_sets *sets);

/* ---- ZDDs: new families from old ---- */

typedef enum dd_set_operation {
    DD_UNION,
    DD_INTERSECTION,
    DD_DIFFERENCE,
    DD_SYMMETRIC_DIFFERENCE
} dd_set_operation;

/* Matches the two by level, and names the elements as `a` does. */
dd_status dd_zdd_combine(const dd_zdd *a, const dd_zdd *b, dd_set_operation operation,
                         const dd_limits *limits, dd_zdd **result);

/* The members of a size in the range that hold each element e with `wanted[e]` > 0, and none with
 * `wanted[e]` < 0. `wanted` may be NULL. */
dd_status dd_zdd_restrict(const dd_zdd *zdd, const int8_t *wanted, int32_t min_size,
                          int32_t max_size, const dd_limits *limits, dd_zdd **result);

/* The family with `set` as a member, or without it. */
dd_status dd_zdd_set_member(const dd_zdd *zdd, const int32_t *set, int32_t size, bool member,
                            const dd_limits *limits, dd_zdd **result);

/* The same family with element order[l] on level l. */
dd_status dd_zdd_reorder(const dd_zdd *zdd, const int32_t *order, const dd_limits *limits,
                         dd_zdd **result);

#ifdef __cplusplus
}
#endif

#endif
