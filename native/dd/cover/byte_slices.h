/* One greedy colour class in each node of a batch that is sliced by bytes. For kernels only.
 *
 * A vector holds one block of eight vertices across many nodes. A vertex joins a node's class if it
 * conflicts with every earlier member. For each half of a block and each later block, a table of 16
 * bytes says which vertices of the later one survive the members that the half adds (the method of
 * the Four Russians). One shuffle looks that up for every node. */
#ifndef DD_DD_COVER_BYTE_SLICES_H
#define DD_DD_COVER_BYTE_SLICES_H

#include "dd/cover/byte_shuffle.h"
#include "dd/cover/colouring.h"

/* Up to so many vectors of nodes share each load of a table, and overlap their chains. */
enum { DD_SLICE_VECTORS = 4, DD_VECTOR_NODES = sizeof(dd_lanes) };

/* Each is indexed by the vertices of its half of a block that could join the class. */
typedef struct dd_halves {
    dd_byte_table low;
    dd_byte_table high;
} dd_halves;

struct dd_byte_slices {
    size_t blocks;
    dd_halves *members;   /* for each block, those that do join */
    dd_halves *surviving; /* for each block, a row with an entry for each block up to itself */
    /* For each block, the vectors in use: */
    dd_bytes *uncovered;
    dd_bytes *low; /* the indices of the current class */
    dd_bytes *high;
};

/* Slices the states of one vector of nodes, from `lane` on, into every `stride`th of `blocks`. */
static inline void dd_slice_states(dd_bytes *blocks, size_t stride, const dd_batch *batch,
                                   size_t lane) {
    for (size_t word = 0; word < (size_t)batch->conflicts->words; word++) {
        dd_lanes_swap_eight((dd_lanes *)blocks + word * 8 * stride, (int)stride,
                            batch->state[word].vector + lane / DD_LANE_WORDS, 1, 8);
    }
}

static inline void dd_unslice_states(dd_batch *batch, size_t lane, const dd_bytes *blocks,
                                     size_t stride) {
    for (size_t word = 0; word < (size_t)batch->conflicts->words; word++) {
        dd_lanes_swap_eight(batch->state[word].vector + lane / DD_LANE_WORDS, 1,
                            (const dd_lanes *)blocks + word * 8 * stride, (int)stride, 8);
    }
}

/* A class in the making. */
typedef struct dd_sliced_class {
    size_t vectors;
    size_t first; /* no block before this one holds an uncovered vertex of a `going` node, */
    size_t end;   /* nor one from this on */
    dd_bytes going[DD_SLICE_VECTORS];
    dd_bytes *member;   /* for each block */
    bool keeps_members; /* there; otherwise they count as covered at once */
} dd_sliced_class;

#define DD_EACH_SLICE(i, class)                                                                    \
    _Pragma("GCC unroll 4") for (size_t i = 0; i < (class)->vectors; i++)

DD_UNROLLED bool dd_block_is_covered(const dd_byte_slices *slices, const dd_sliced_class *class,
                                     size_t block) {
    dd_bytes left = {0};
    DD_EACH_SLICE(i, class) {
        left |= slices->uncovered[block * class->vectors + i] & class->going[i];
    }
    return !dd_lanes_any((dd_lanes)left);
}

/* Narrows the range of blocks, and returns whether any is left. */
DD_UNROLLED bool dd_sliced_class_narrow(const dd_byte_slices *slices, dd_sliced_class *class) {
    while (class->first < class->end && dd_block_is_covered(slices, class, class->first)) {
        class->first++;
    }
    while (class->first < class->end && dd_block_is_covered(slices, class, class->end - 1)) {
        class->end--;
    }
    return class->first < class->end;
}

/* Lets a block's vertices join where they are uncovered and `joinable`. */
DD_UNROLLED void dd_block_admit(const dd_byte_slices *slices, const dd_sliced_class *class,
                                size_t block, const dd_halves *own, const dd_bytes *joinable) {
    const dd_halves *members = &slices->members[block];
    DD_EACH_SLICE(i, class) {
        const size_t at = block * class->vectors + i;
        dd_bytes open = joinable[i] & slices->uncovered[at];
        dd_bytes low = slices->low[at] = open & 15;
        dd_bytes high = slices->high[at] = (open & dd_look_up(&own->low, low)) >> 4;
        dd_bytes joining = dd_look_up(&members->low, low) | dd_look_up(&members->high, high);
        if (class->keeps_members) {
            class->member[at] = joining;
        } else {
            slices->uncovered[at] ^= joining;
        }
    }
}

DD_UNROLLED void dd_block_survive(const dd_byte_slices *slices, const dd_sliced_class *class,
                                  size_t block, const dd_halves *entry, dd_bytes *joinable) {
    DD_EACH_SLICE(i, class) {
        joinable[i] &= dd_look_up(&entry->low, slices->low[block * class->vectors + i]) &
                       dd_look_up(&entry->high, slices->high[block * class->vectors + i]);
    }
}

/* Two blocks at a time share the loads of the indices. */
DD_UNROLLED void dd_sliced_class_build(const dd_byte_slices *slices, const dd_sliced_class *class) {
    const size_t first = class->first;
    const dd_halves *row = slices->surviving + first * (first + 1) / 2;
    size_t block = first;
    if ((class->end - first) % 2) {
        dd_block_admit(slices, class, block, row + block, class->going);
        row += ++block;
    }
    for (; block < class->end; row += 2 * block + 3, block += 2) {
        const dd_halves *next_row = row + block + 1;
        dd_bytes joinable[DD_SLICE_VECTORS];
        dd_bytes next_joinable[DD_SLICE_VECTORS];
        DD_EACH_SLICE(i, class) {
            joinable[i] = next_joinable[i] = class->going[i];
        }
        for (size_t earlier = first; earlier < block; earlier++) {
            dd_block_survive(slices, class, earlier, row + earlier, joinable);
            dd_block_survive(slices, class, earlier, next_row + earlier, next_joinable);
        }
        dd_block_admit(slices, class, block, row + block, joinable);
        dd_block_survive(slices, class, block, next_row + block, next_joinable);
        dd_block_admit(slices, class, block + 1, next_row + block + 1, next_joinable);
    }
}

#endif
