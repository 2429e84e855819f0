/* The vertices that a lockstep batch covers must hold no set heavier than the slack. The graphs are
 * made of small parts, so that the oracle reaches the longest sets and lists of classes. */

/* The kernels' own header, as the portable kernel sees it. */
#define DD_KERNEL portable
#define DD_VECTOR_BITS 128

#include "check.h"
#include "core/numbers.h"
#include "dd/cover/lockstep.h"
#include "oracle.h"

enum { SIZE = DD_LOCKSTEP_VERTICES, NODES = DD_UNIT_LOCKSTEP_NODES };

/* Vertex v is number v / parts of part v % parts. Parts conflict not at all, or in every pair. */
typedef struct instance {
    int32_t parts;
    bool joined;
    dd_graph *part[SIZE];
    int64_t weight[SIZE];
    dd_word bits[SIZE * DD_SHORT_WORDS];
    dd_matrix conflicts;
} instance;

static void make_instance(instance *made, dd_random *random, int32_t size, int32_t parts,
                          bool joined, int64_t heaviest) {
    *made = (instance){.parts = parts, .joined = joined};
    made->conflicts = (dd_matrix){size, dd_words_for(size), made->bits};
    double density = 0.1 + 0.5 * dd_random_unit(random);
    for (int32_t i = 0; i < parts; i++) {
        made->part[i] = random_graph(random, (size - i + parts - 1) / parts, density);
    }
    for (int32_t v = 0; v < size; v++) {
        dd_word *row = dd_matrix_row(&made->conflicts, v);
        made->weight[v] = 1 + (int64_t)(dd_random_next(random) % (uint64_t)heaviest);
        DD_EACH_NEIGHBOUR(u, made->part[v % parts], v / parts) {
            dd_bits_add(row, u * parts + v % parts);
        }
        for (int32_t u = 0; joined && u < size; u++) {
            row[u / 64] |= (dd_word)(u % parts != v % parts) << u % 64;
        }
    }
}

static int64_t optimum_in(const instance *made, const dd_word *set) {
    int64_t optimum = 0;
    for (int32_t i = 0; i < made->parts; i++) {
        int64_t weight[SIZE];
        for (int32_t v = i; v < made->conflicts.size; v += made->parts) {
            weight[v / made->parts] = dd_bits_has(set, v) ? made->weight[v] : 0;
        }
        int64_t best = oracle_optimum(made->part[i], false, weight);
        optimum = made->joined ? dd_max(optimum, best) : optimum + best;
    }
    return optimum;
}

typedef struct batch {
    int count;
    dd_short_set state[NODES];
    int64_t slack[NODES];
} batch;

/* Most slacks are just too small, which leaves no room for error. */
static batch make_batch(const instance *made, dd_random *random, int count) {
    batch nodes = {.count = count};
    for (int i = 0; i < count; i++) {
        for (int32_t v = 0; v < made->conflicts.size; v++) {
            if (dd_random_below(random, 16) >= i % 8) {
                dd_bits_add(nodes.state[i].word, v);
            }
        }
        int64_t optimum = optimum_in(made, nodes.state[i].word);
        nodes.slack[i] = i == 5 ? optimum / 2 - 1 : i == 6 ? -1 : optimum - 1;
    }
    return nodes;
}

/* One of the two is NULL. */
typedef struct lockstep {
    dd_unit_lockstep *unit;
    dd_weighted_lockstep *weighted;
} lockstep;

/* Returns the count of arcs. */
static int64_t check_batch(const instance *made, dd_kernel kernel, lockstep either,
                           const batch *nodes) {
    _Alignas(64) dd_short_set arcs[NODES];
    memcpy(arcs, nodes->state, sizeof arcs);
    if (either.unit) {
        DD_PICK_KERNEL(kernel, dd_unit_lockstep_cover)(either.unit, arcs, nodes->slack,
                                                       nodes->count);
    } else {
        DD_PICK_KERNEL(kernel, dd_weighted_lockstep_cover)(either.weighted, arcs, nodes->slack,
                                                           nodes->count);
    }
    int64_t total = 0;
    for (int i = 0; i < nodes->count; i++) {
        dd_word covered[DD_SHORT_WORDS];
        for (int word = 0; word < DD_SHORT_WORDS; word++) {
            CHECK(!(arcs[i].word[word] & ~nodes->state[i].word[word]));
            covered[word] = nodes->state[i].word[word] ^ arcs[i].word[word];
        }
        CHECK(optimum_in(made, covered) <= dd_max(nodes->slack[i], 0));
        total += dd_bits_count(arcs[i].word, DD_SHORT_WORDS);
    }
    return total;
}

/* Every kernel leaves the same arcs. The second batch meets what the first has left behind. */
static int64_t count_arcs(const instance *made, bool weighted, bool propagates,
                          const batch nodes[2]) {
    int64_t agreed = -1;
    for (dd_kernel kernel = DD_KERNEL_PORTABLE; kernel <= DD_KERNEL_AVX512; kernel++) {
        if (dd_kernel_supported(kernel)) {
            dd_arena arena = {0};
            const dd_dense_subgraph subgraph = {made->conflicts, (int64_t *)made->weight, NULL};
            lockstep either = {0};
            if (weighted) {
                either.weighted =
                    DD_PICK_KERNEL(kernel, dd_weighted_lockstep_new)(&subgraph, propagates, &arena);
            } else {
                either.unit = DD_PICK_KERNEL(kernel, dd_unit_lockstep_new)(&made->conflicts,
                                                                           propagates, &arena);
            }
            int64_t arcs = check_batch(made, kernel, either, &nodes[0]);
            arcs += check_batch(made, kernel, either, &nodes[1]);
            CHECK(agreed < 0 || arcs == agreed);
            agreed = arcs;
            dd_arena_release(&arena);
        }
    }
    return agreed;
}

static void test_covered_vertices_fit_the_slack(int64_t heaviest) {
    static const int32_t long_sizes[] = {63, 64, 65, 127, 128, 200, 255, 256, 257, 400, SIZE};
    static instance made;
    dd_random random = {(uint64_t)heaviest};
    const int width = heaviest > 1 ? DD_WEIGHTED_LOCKSTEP_NODES : DD_UNIT_LOCKSTEP_NODES;
    int64_t plain = 0;
    int64_t propagated = 0;
    for (int trial = 0; trial < 94; trial++) {
        int32_t size = trial < 22 ? long_sizes[trial / 2] : 1 + trial % 36;
        int32_t parts = trial < 22 ? (size + 11) / 12 : (size + 17) / 18;
        make_instance(&made, &random, size, parts, trial < 22 && trial % 2, heaviest);
        const batch nodes[2] = {make_batch(&made, &random, width),
                                make_batch(&made, &random, 1 + trial % width)};
        plain += count_arcs(&made, heaviest > 1, false, nodes);
        propagated += count_arcs(&made, heaviest > 1, true, nodes);
        while (parts-- > 0) {
            dd_graph_free(made.part[parts]);
        }
    }
    CHECK(propagated < plain);
}

int main(void) {
    if (!dd_can_shuffle_bytes()) {
        puts("skipped: this processor bounds no nodes in lockstep");
        return 0;
    }
    test_covered_vertices_fit_the_slack(1);
    test_covered_vertices_fit_the_slack(3);
    test_covered_vertices_fit_the_slack(200);
    test_covered_vertices_fit_the_slack(INT64_MAX / SIZE);
    return 0;
}
