/* Allocation charged to a budget.
 *
 * A refusal returns NULL and stops nothing: the caller may make do with less, or else return
 * DD_MEMORY_LIMIT. A NULL budget charges nobody. Free a block that outlived its run that way. */
#ifndef DD_CORE_MEMORY_H
#define DD_CORE_MEMORY_H

#include "core/budget.h"

/* Zeroed, and aligned as by malloc. A count of 0 is fine. */
void *dd_alloc(dd_budget *budget, size_t count, size_t size);

/* Zeroed, and aligned to 64 bytes. It cannot be resized. */
void *dd_alloc_aligned(dd_budget *budget, size_t count, size_t size);

/* Like realloc: new bytes are not zeroed, and on failure `block` stays valid. */
void *dd_resize(dd_budget *budget, void *block, size_t count, size_t size);

void dd_free(dd_budget *budget, void *block);

/* The bytes that the run may still take. */
int64_t dd_memory_left(const dd_budget *budget);

/* Grows an array, by half at least, until it holds `needed` items. `array` points to its pointer.
 */
dd_status dd_reserve(dd_budget *budget, void *array, size_t *capacity, size_t needed, size_t size);

/* Owns many blocks that end together, so that set-up needs one check and clean-up one call. */
typedef struct dd_arena {
    dd_budget *budget;
    void *newest;
    char *spare;
    size_t spare_bytes;
    bool failed; /* some allocation was refused */
} dd_arena;

/* Zeroed, and aligned to 64 bytes if `size` is a multiple of 32, else to 16. */
void *dd_arena_alloc(dd_arena *arena, size_t count, size_t size);

/* Frees every block. The arena can be used again. */
void dd_arena_release(dd_arena *arena);

#endif
