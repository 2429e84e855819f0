#include <assert.h>
#include <math.h>
#include <string.h>

#include "core/numbers.h"
#include "dd/cover/byte_slices.h"
#include "dd/cover/lockstep.h"
#include "dd/cover/weighted.h"

/* Where few pairs conflict, classes are small and many. Unit propagation then cuts the diagram
 * tenfold, and costs little because the lists of conflicts are short. Elsewhere it costs more than
 * it saves. */
enum { FEW_CONFLICTS_PERCENT = 20, FEW_CONFLICTS_DEGREE = 100 };

/* A sliced batch costs the same however few of its lanes are full, so a narrow one is coloured in
 * lockstep, which also prunes more. The limits are fitted to timings. Where the batch would
 * propagate, its cost grows with the square of the conflicts. Where it would not, propagation in
 * lockstep gains with about the fourth power of the number of classes. */
enum { NARROW_BY_VERTEX_NODES = 32, BY_VERTEX_DIVISOR = 100000 };
enum { NARROW_BY_CLASS_NODES = 8, BY_CLASS_DIVISOR = 1000000 };

struct dd_batch_bound {
    const dd_dense_subgraph *subgraph;
    dd_cover_callbacks *callbacks;
    dd_arena *arena;
    int64_t entries; /* of the matrix that are conflicts */
    bool few_conflicts;
    double mean_weight;

    /* The first batch that needs a kernel makes it. For narrow batches there is one of these: */
    bool has_unsliced;
    dd_unit_lockstep *unit_lockstep;
    dd_weighted_lockstep *weighted_lockstep;
    dd_scalar_colouring *scalar;
    dd_meter scalar_meter;
    dd_weight_splitter splitter;
    /* For wide batches: */
    dd_byte_slices *slices;
    dd_sliced_weights *sliced_weights;
    bool too_coarse; /* rounded weights have proved so, and are not tried again */
    dd_vertex_colouring *by_vertex;
    dd_propagator *propagator;
};

static void make_unsliced(dd_batch_bound *bound, bool weighted) {
    const dd_dense_subgraph *subgraph = bound->subgraph;
    const dd_matrix *conflicts = &subgraph->conflicts;
    const bool propagates = !bound->callbacks->colouring_only;
    const bool fits = dd_suits_lockstep(conflicts);
    dd_arena *arena = bound->arena;
    if (weighted && fits) {
        bound->weighted_lockstep =
            DD_KERNEL_NAME(dd_weighted_lockstep_new)(subgraph, propagates, arena);
    } else if (weighted) {
        bound->splitter = DD_KERNEL_NAME(dd_weight_splitter_new)(subgraph, arena);
    } else if (fits) {
        bound->unit_lockstep = DD_KERNEL_NAME(dd_unit_lockstep_new)(conflicts, propagates, arena);
    } else {
        bound->scalar = DD_KERNEL_NAME(dd_scalar_colouring_new)(conflicts, propagates,
                                                                &bound->scalar_meter, arena);
    }
}

dd_batch_bound *DD_KERNEL_NAME(dd_batch_bound_new)(const dd_dense_subgraph *subgraph, bool weighted,
                                                   dd_cover_callbacks *callbacks, dd_arena *arena) {
    const dd_matrix *conflicts = &subgraph->conflicts;
    const int64_t size = conflicts->size;
    dd_batch_bound *bound = dd_arena_alloc(arena, 1, sizeof *bound);
    if (!bound) {
        return NULL;
    }
    bound->arena = arena;
    bound->callbacks = callbacks;
    bound->entries = dd_bits_count(conflicts->bits, conflicts->size * conflicts->words);
    bound->few_conflicts = !weighted &&
                           bound->entries * 100 < size * size * FEW_CONFLICTS_PERCENT &&
                           bound->entries < size * FEW_CONFLICTS_DEGREE;
    int64_t total = 0;
    for (int32_t v = 0; weighted && v < size; v++) {
        total += subgraph->weight[v];
    }
    bound->mean_weight = total > 0 ? (double)total / (double)size : 1;
    bound->subgraph = subgraph;
    return bound;
}

static void read_state(dd_word *set, const dd_batch *batch, size_t lane) {
    for (int32_t word = 0; word < batch->conflicts->words; word++) {
        set[word] = batch->state[word].word[lane];
    }
}

static void write_state(dd_batch *batch, size_t lane, const dd_word *set) {
    for (int32_t word = 0; word < batch->conflicts->words; word++) {
        batch->state[word].word[lane] = set[word];
    }
}

static void cover_one_by_one(dd_batch_bound *bound, dd_batch *batch) {
    dd_meter *meter = batch->weight ? &bound->splitter.meter : &bound->scalar_meter;
    meter->pending = 0;
    for (size_t lane = 0; lane < batch->count; lane++) {
        dd_word arcs[DD_BATCH_VERTICES / 64];
        read_state(arcs, batch, lane);
        const int64_t slack = (int64_t)batch->slack.word[lane];
        if (batch->weight) {
            DD_KERNEL_NAME(dd_weight_splitter_cover)(&bound->splitter, arcs, slack);
        } else {
            DD_KERNEL_NAME(dd_scalar_colouring_cover)(bound->scalar, arcs, slack);
        }
        write_state(batch, lane, arcs);
    }
    batch->work += meter->pending;
}

static void cover_in_lockstep(dd_batch_bound *bound, dd_batch *batch) {
    _Static_assert(DD_UNIT_LOCKSTEP_NODES - DD_WEIGHTED_LOCKSTEP_NODES >= 0, "room for either");
    const size_t width = batch->weight ? DD_WEIGHTED_LOCKSTEP_NODES : DD_UNIT_LOCKSTEP_NODES;
    for (size_t first = 0; first < batch->count; first += width) {
        const size_t some = batch->count - first < width ? batch->count - first : width;
        const int64_t *slack = (const int64_t *)batch->slack.word + first;
        dd_short_set arcs[DD_UNIT_LOCKSTEP_NODES] = {0};
        for (size_t i = 0; i < some; i++) {
            read_state(arcs[i].word, batch, first + i);
        }
        batch->work += batch->weight
                           ? DD_KERNEL_NAME(dd_weighted_lockstep_cover)(bound->weighted_lockstep,
                                                                        arcs, slack, (int)some)
                           : DD_KERNEL_NAME(dd_unit_lockstep_cover)(bound->unit_lockstep, arcs,
                                                                    slack, (int)some);
        dd_occupancy_add(&bound->callbacks->lockstep, some, width);
        for (size_t i = 0; i < some; i++) {
            write_state(batch, first + i, arcs[i].word);
        }
    }
}

static dd_status cover_unsliced(dd_batch_bound *bound, dd_batch *batch) {
    if (!bound->has_unsliced) {
        make_unsliced(bound, batch->weight != NULL);
        bound->has_unsliced = true;
        bound->callbacks->setup_work += 100 * (int64_t)batch->conflicts->size;
    }
    DD_TRY(bound->arena->failed ? DD_MEMORY_LIMIT : DD_OK);
    (dd_suits_lockstep(batch->conflicts) ? cover_in_lockstep : cover_one_by_one)(bound, batch);
    return DD_OK;
}

/* Whether the batch's weights can be sliced. With narrower vectors, more than a few planes cost as
 * much as the lockstep, which prunes more. */
static bool slice_weights(dd_batch_bound *bound, const dd_batch *batch) {
    if (!bound->sliced_weights && !bound->too_coarse) {
        const bool few_planes_only = DD_LANES < 512 && dd_suits_lockstep(batch->conflicts);
        bound->sliced_weights =
            DD_KERNEL_NAME(dd_sliced_weights_new)(batch, few_planes_only, bound->arena);
    }
    bound->too_coarse = bound->too_coarse || !bound->sliced_weights || bound->arena->failed ||
                        DD_KERNEL_NAME(dd_sliced_weights_too_coarse)(bound->sliced_weights, batch);
    return !bound->too_coarse;
}

static dd_status cover_by_class(dd_batch_bound *bound, dd_batch *batch) {
    if (!bound->slices) {
        bound->slices = DD_KERNEL_NAME(dd_byte_slices_new)(batch->conflicts, bound->arena);
        batch->work += (int64_t)batch->conflicts->size * batch->conflicts->size / 16;
    }
    if (bound->arena->failed) {
        return DD_MEMORY_LIMIT;
    }
    size_t lanes = batch->weight ? DD_KERNEL_NAME(dd_sliced_weights_cover)(bound->sliced_weights,
                                                                           bound->slices, batch)
                                 : DD_KERNEL_NAME(dd_byte_slices_cover)(bound->slices, batch);
    dd_occupancy_add(&bound->callbacks->sliced, batch->count, lanes);
    return DD_OK;
}

/* Slices the states by bits, or undoes that. */
static void transpose_states(dd_batch *batch) {
    for (int32_t word = 0; word < batch->conflicts->words; word++) {
        dd_lanes_transpose(batch->state[word].vector, batch->state[word].vector);
    }
}

static void clear_rest(dd_column *column, size_t count) {
    memset(column->word + count, 0, (DD_LANES - count) * sizeof(dd_word));
}

static dd_status cover_by_vertex(dd_batch_bound *bound, dd_batch *batch) {
    if (!bound->by_vertex) {
        bound->by_vertex = DD_KERNEL_NAME(dd_vertex_colouring_new)(batch->conflicts, bound->arena);
        bound->propagator = DD_KERNEL_NAME(dd_propagator_new)(batch->conflicts, bound->arena);
        const int64_t size = batch->conflicts->size;
        const int64_t work = 200 * size + bound->entries * (8 + bound->entries / size);
        batch->work += work;
        bound->callbacks->setup_work += work;
    }
    if (bound->arena->failed) {
        return DD_MEMORY_LIMIT;
    }
    clear_rest(&batch->slack, batch->count);
    for (int32_t word = 0; word < batch->conflicts->words; word++) {
        clear_rest(&batch->state[word], batch->count);
    }
    transpose_states(batch);
    dd_classes *classes = DD_KERNEL_NAME(dd_vertex_colouring_cover)(bound->by_vertex, batch);
    if (!bound->callbacks->colouring_only) {
        DD_KERNEL_NAME(dd_propagator_cover)(bound->propagator, classes, batch);
    }
    transpose_states(batch);
    dd_occupancy_add(&bound->callbacks->sliced, batch->count, DD_LANES);
    return DD_OK;
}

static int64_t widest_narrow_batch(const dd_batch_bound *bound, int64_t size) {
    if (bound->few_conflicts) {
        return NARROW_BY_VERTEX_NODES + bound->entries * bound->entries / BY_VERTEX_DIVISOR;
    }
    if (!dd_can_shuffle_bytes()) {
        return DD_LANES;
    }
    /* The cap keeps the product within 64 bits, and no batch is as wide as it then allows. */
    int64_t classes = (int64_t)fmin((double)bound->callbacks->lower_bound / bound->mean_weight,
                                    (double)dd_min(size, 1024));
    return (bound->slices ? 0 : NARROW_BY_CLASS_NODES) +
           classes * classes * classes * classes * size / BY_CLASS_DIVISOR;
}

dd_status DD_KERNEL_NAME(dd_batch_bound_cover)(dd_batch_bound *bound, dd_batch *batch) {
    assert(batch->count > 0 && batch->count <= DD_LANES);
    if ((int64_t)batch->count <= widest_narrow_batch(bound, batch->conflicts->size) ||
        (batch->weight && !slice_weights(bound, batch))) {
        return cover_unsliced(bound, batch);
    }
    return bound->few_conflicts ? cover_by_vertex(bound, batch) : cover_by_class(bound, batch);
}
