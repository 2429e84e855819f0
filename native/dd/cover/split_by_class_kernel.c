/* The weighted colouring of a batch that is sliced by bytes, by weight splitting.
 *
 * A number is a few bit planes: plane k of a block holds bit k of its eight residual weights, in a
 * byte for each node. So the least residual of a class and the subtraction take a few logical
 * operations for each plane, in all nodes at once.
 *
 * Weights with too many bits are rounded up and slacks down, which only weakens the bound. */
#include "core/numbers.h"
#include "dd/cover/byte_slices.h"

/* A slack has HIGH_PLANES more than a weight, which hold the sum of all weights. */
enum { FEW_PLANES = 4, MAX_PLANES = 8, HIGH_PLANES = DD_BATCH_BITS };

/* Rounding may add up to 1/this to the total weight. */
enum { ERROR_DIVISOR = 64 };

/* Rounding hides too much of a slack that is below the heaviest weight over this. */
enum { FINE_SLACK_DIVISOR = 64 };

struct dd_sliced_weights {
    size_t planes;
    int64_t unit;       /* weights are rounded to multiples of this */
    int64_t fine_slack; /* the least that is sliced */
    /* For each block: */
    uint8_t *weight;    /* its planes */
    dd_bytes *residual; /* its planes */
    dd_bytes *member;   /* of the current class */
    dd_bytes *least;    /* the members with the least residual, in all planes but the lowest */
    dd_bytes *arcs;
};

static int64_t in_units(int64_t weight, int64_t unit) {
    return unit == 1 ? weight : (weight - 1) / unit + 1;
}

/* Returns whether so many planes hold the weights closely enough. */
static bool choose_unit(dd_sliced_weights *weights, const int64_t *weight, size_t size,
                        size_t planes) {
    int64_t heaviest = 1;
    int64_t total = 0;
    for (size_t v = 0; v < size; v++) {
        heaviest = dd_max(heaviest, weight[v]);
        total += weight[v];
    }
    const int64_t unit = in_units(heaviest, (1 << planes) - 1);
    int64_t error = 0;
    for (size_t v = 0; unit > 1 && v < size && error <= total / ERROR_DIVISOR; v++) {
        error += unit - 1 - (weight[v] - 1) % unit;
    }
    weights->planes = planes;
    weights->unit = unit;
    weights->fine_slack = error > 0 ? heaviest / FINE_SLACK_DIVISOR : 0;
    return error <= total / ERROR_DIVISOR;
}

dd_sliced_weights *DD_KERNEL_NAME(dd_sliced_weights_new)(const dd_batch *batch,
                                                         bool few_planes_only, dd_arena *arena) {
    const size_t size = (size_t)batch->conflicts->size;
    const size_t blocks = 8 * (size_t)batch->conflicts->words;
    dd_sliced_weights *weights = dd_arena_alloc(arena, 1, sizeof *weights);
    if (!weights ||
        !(choose_unit(weights, batch->weight, size, FEW_PLANES) ||
          (!few_planes_only && choose_unit(weights, batch->weight, size, MAX_PLANES)))) {
        return NULL;
    }
    const size_t planes = weights->planes;
    weights->weight = dd_arena_alloc(arena, blocks, planes);
    weights->residual = dd_arena_alloc(arena, blocks * planes, sizeof(dd_bytes));
    weights->member = dd_arena_alloc(arena, blocks, sizeof(dd_bytes));
    weights->least = dd_arena_alloc(arena, blocks, sizeof(dd_bytes));
    weights->arcs = dd_arena_alloc(arena, blocks, sizeof(dd_bytes));
    for (size_t v = 0; v < size && !arena->failed; v++) {
        const int64_t rounded = in_units(batch->weight[v], weights->unit);
        for (size_t k = 0; k < planes; k++) {
            weights->weight[v / 8 * planes + k] |= (uint8_t)((rounded >> k & 1) << v % 8);
        }
    }
    return weights;
}

bool DD_KERNEL_NAME(dd_sliced_weights_too_coarse)(const dd_sliced_weights *weights,
                                                  const dd_batch *batch) {
    bool coarse = false;
    for (size_t lane = 0; lane < batch->count; lane++) {
        coarse |= (int64_t)batch->slack.word[lane] < weights->fine_slack;
    }
    return coarse;
}

#define EACH_PLANE(k) _Pragma("GCC unroll 8") for (size_t k = 0; k < planes; k++)

/* The borrow out of a - b - borrow. */
static inline dd_bytes borrow_of(dd_bytes a, dd_bytes b, dd_bytes borrow) {
#if defined(__AVX512F__)
    return (dd_bytes)_mm512_ternarylogic_epi64((__m512i)a, (__m512i)b, (__m512i)borrow, 0x8e);
#else
    return ((a ^ b) & (b ^ borrow)) ^ borrow;
#endif
}

/* In these planes a node's byte is all ones or all zeros. */
typedef struct totals {
    dd_bytes cost[MAX_PLANES]; /* of the current class */
    dd_bytes slack[MAX_PLANES + HIGH_PLANES];
} totals;

/* The least residual among the members, from its highest bit down: a bit is clear if some member
 * that is still among the least has it clear. */
DD_UNROLLED void find_cost(const dd_sliced_weights *weights, const dd_sliced_class *class,
                           dd_bytes *cost, size_t planes) {
    dd_bytes any = {0};
    dd_bytes lower = {0};
    for (size_t block = class->first; block < class->end; block++) {
        any |= weights->member[block];
        lower |= weights->member[block] & ~weights->residual[block * planes + planes - 1];
    }
    any = dd_nonzero(any);
    EACH_PLANE(done) {
        const size_t k = planes - 1 - done;
        const dd_bytes clear = dd_nonzero(lower);
        const dd_bytes *before = done ? weights->least : weights->member;
        cost[k] = any & ~clear;
        lower = (dd_bytes){0};
        for (size_t block = class->first; k > 0 && block < class->end; block++) {
            const dd_bytes *plane = weights->residual + block * planes + k;
            const dd_bytes least = before[block] & ~(plane[0] & clear);
            lower |= least & ~plane[-1];
            weights->least[block] = least;
        }
    }
}

/* Subtracts the cost from the slack. Returns the nodes where some residual could exceed the rest.
 */
DD_UNROLLED dd_bytes spend_slack(totals *total, size_t planes) {
    dd_bytes borrow = {0};
    dd_bytes ample = {0};
    EACH_PLANE(k) {
        const dd_bytes before = total->slack[k];
        total->slack[k] = before ^ total->cost[k] ^ borrow;
        borrow = borrow_of(before, total->cost[k], borrow);
    }
    for (size_t k = planes; k < planes + HIGH_PLANES; k++) {
        ample |= total->slack[k] ^= borrow;
        borrow &= total->slack[k];
    }
    return ~ample;
}

/* Subtracts the cost from the members. A vertex whose residual then exceeds the slack gets an arc.
 */
DD_UNROLLED void split(const dd_sliced_weights *weights, dd_bytes *uncovered,
                       const dd_sliced_class *class, totals *total, size_t planes) {
    const dd_bytes short_of_slack = spend_slack(total, planes);
    for (size_t block = class->first; block < class->end; block++) {
        const dd_bytes member = weights->member[block];
        dd_bytes *residual = weights->residual + block * planes;
        dd_bytes borrow = {0};
        dd_bytes excess = {0};
        EACH_PLANE(k) {
            const dd_bytes taken = member & total->cost[k];
            const dd_bytes before = residual[k];
            residual[k] = before ^ taken ^ borrow;
            borrow = borrow_of(before, taken, borrow);
            excess = borrow_of(total->slack[k], residual[k], excess);
        }
        const dd_bytes left = uncovered[block] & (residual[0] | ~weights->least[block]);
        weights->arcs[block] |= left & excess & short_of_slack;
        uncovered[block] = left & ~(excess & short_of_slack);
    }
}

/* Returns the work. The structures are copies, which the stores to bytes cannot alias. */
DD_UNROLLED int64_t build_classes(size_t planes, const dd_byte_slices slices,
                                  const dd_sliced_weights weights, const dd_bytes *slack_bytes) {
    const dd_bytes all = ~(dd_bytes){0};
    totals total = {0};
    for (size_t k = 0; k < planes + HIGH_PLANES; k++) {
        total.slack[k] = dd_nonzero(slack_bytes[k / 8] & (uint8_t)(1 << k % 8));
    }
    for (size_t block = 0; block < slices.blocks; block++) {
        EACH_PLANE(k) {
            weights.residual[block * planes + k] = all & weights.weight[block * planes + k];
        }
        weights.least[block] = weights.arcs[block] = ~all;
    }
    dd_sliced_class class = {1, 0, slices.blocks, {all}, weights.member, true};
    for (size_t pairs = 0;;) {
        split(&weights, slices.uncovered, &class, &total, planes);
        if (!dd_sliced_class_narrow(&slices, &class)) {
            return (int64_t)pairs / 3;
        }
        dd_sliced_class_build(&slices, &class);
        find_cost(&weights, &class, total.cost, planes);
        const size_t blocks = class.end - class.first;
        pairs += blocks * (blocks + 8 + 4 * planes);
    }
}

size_t DD_KERNEL_NAME(dd_sliced_weights_cover)(const dd_sliced_weights *weights,
                                               const dd_byte_slices *slices, dd_batch *batch) {
    const size_t planes = weights->planes;
    size_t lane = 0;
    for (; lane < batch->count; lane += DD_VECTOR_NODES) {
        dd_slice_states(slices->uncovered, 1, batch, lane);
        dd_lanes slack[8];
        for (size_t i = 0; i < DD_VECTOR_NODES; i++) {
            const int64_t units = (int64_t)batch->slack.word[lane + i] / weights->unit;
            slack[i / DD_LANE_WORDS][i % DD_LANE_WORDS] =
                (dd_word)dd_min(units, (1 << (planes + HIGH_PLANES)) - 1);
        }
        dd_lanes_swap_eight(slack, 1, slack, 1, 8);
        batch->work += planes == FEW_PLANES
                           ? build_classes(FEW_PLANES, *slices, *weights, (dd_bytes *)slack)
                           : build_classes(MAX_PLANES, *slices, *weights, (dd_bytes *)slack);
        dd_unslice_states(batch, lane, weights->arcs, 1);
    }
    return lane;
}
