#include "core/memory.h"

#include <stdlib.h>
#include <string.h>

enum { ALIGNMENT = 64, ARENA_CHUNK = 8192 };

/* Stands just before each block. */
typedef struct header {
    size_t charged;
    size_t offset; /* from what malloc returned to the block */
} header;

static header *header_of(void *block) {
    return (header *)block - 1;
}

static bool charge(dd_budget *budget, int64_t bytes) {
    if (!budget) {
        return true;
    }
    dd_run *run = budget->run;
    int64_t before = atomic_fetch_add_explicit(&run->bytes, bytes, memory_order_relaxed);
    if (bytes > 0 && before + bytes > run->limits.bytes) {
        atomic_fetch_sub_explicit(&run->bytes, bytes, memory_order_relaxed);
        return false;
    }
    return true;
}

/* The size with its header and padding, or 0 if no machine has so much. */
static size_t total_bytes(size_t count, size_t size, size_t padding) {
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > (size_t)1 << 48) {
        return 0;
    }
    return bytes + sizeof(header) + padding;
}

static void *allocate(dd_budget *budget, size_t count, size_t size, bool aligned) {
    size_t bytes = total_bytes(count, size, aligned ? ALIGNMENT : 0);
    if (!bytes || !charge(budget, (int64_t)bytes)) {
        return NULL;
    }
    char *start = calloc(1, bytes);
    if (!start) {
        charge(budget, -(int64_t)bytes);
        return NULL;
    }
    size_t offset = sizeof(header);
    if (aligned) {
        offset += -((uintptr_t)start + offset) % ALIGNMENT;
    }
    *header_of(start + offset) = (header){.charged = bytes, .offset = offset};
    return start + offset;
}

void *dd_alloc(dd_budget *budget, size_t count, size_t size) {
    return allocate(budget, count, size, false);
}

void *dd_alloc_aligned(dd_budget *budget, size_t count, size_t size) {
    return allocate(budget, count, size, true);
}

void *dd_resize(dd_budget *budget, void *block, size_t count, size_t size) {
    size_t bytes = total_bytes(count, size, 0);
    int64_t growth = (int64_t)bytes - (block ? (int64_t)header_of(block)->charged : 0);
    if (!bytes || !charge(budget, growth)) {
        return NULL;
    }
    header *moved = realloc(block ? header_of(block) : NULL, bytes);
    if (!moved) {
        charge(budget, -growth);
        return NULL;
    }
    *moved = (header){.charged = bytes, .offset = sizeof(header)};
    return moved + 1;
}

void dd_free(dd_budget *budget, void *block) {
    if (block) {
        charge(budget, -(int64_t)header_of(block)->charged);
        free((char *)block - header_of(block)->offset);
    }
}

int64_t dd_memory_left(const dd_budget *budget) {
    int64_t used = atomic_load_explicit(&budget->run->bytes, memory_order_relaxed);
    return budget->run->limits.bytes - (used > 0 ? used : 0);
}

dd_status dd_reserve(dd_budget *budget, void *array, size_t *capacity, size_t needed, size_t size) {
    if (needed <= *capacity) {
        return DD_OK;
    }
    size_t grown = *capacity + *capacity / 2 + 8;
    grown = grown > needed ? grown : needed;
    void *block = NULL;
    memcpy((void *)&block, array, sizeof block);
    block = dd_resize(budget, block, grown, size);
    if (!block) {
        return DD_MEMORY_LIMIT;
    }
    memcpy(array, (void *)&block, sizeof block);
    *capacity = grown;
    return DD_OK;
}

/* A chunk begins with a link to the one before it. */
static char *new_chunk(dd_arena *arena, size_t bytes) {
    void **chunk = (void **)dd_alloc_aligned(arena->budget, bytes + ALIGNMENT, 1);
    if (!chunk) {
        arena->failed = true;
        return NULL;
    }
    *chunk = arena->newest;
    arena->newest = (void *)chunk;
    return (char *)chunk + ALIGNMENT;
}

/* AddressSanitizer sees an overrun only between separate blocks. */
static bool shares_a_chunk(size_t bytes) {
#ifdef __SANITIZE_ADDRESS__
    (void)bytes;
    return false;
#else
    return bytes <= ARENA_CHUNK / 4;
#endif
}

void *dd_arena_alloc(dd_arena *arena, size_t count, size_t size) {
    if (!total_bytes(count, size, 0)) {
        arena->failed = true;
        return NULL;
    }
    size_t bytes = count * size;
    if (!shares_a_chunk(bytes)) {
        return new_chunk(arena, bytes);
    }
    size_t padding = -(uintptr_t)arena->spare % (size % 32 ? 16 : ALIGNMENT);
    if (!arena->spare || padding + bytes > arena->spare_bytes) {
        arena->spare = new_chunk(arena, ARENA_CHUNK);
        if (!arena->spare) {
            return NULL;
        }
        arena->spare_bytes = ARENA_CHUNK;
        padding = 0;
    }
    char *block = arena->spare + padding;
    arena->spare = block + bytes;
    arena->spare_bytes -= padding + bytes;
    return block;
}

void dd_arena_release(dd_arena *arena) {
    while (arena->newest) {
        void *chunk = arena->newest;
        arena->newest = *(void **)chunk;
        dd_free(arena->budget, chunk);
    }
    *arena = (dd_arena){.budget = arena->budget};
}
