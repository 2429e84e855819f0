/* The best distinct sets that a solve has met. */
#ifndef DD_SEARCH_SOLVE_POOL_H
#define DD_SEARCH_SOLVE_POOL_H

#include "core/memory.h"

typedef struct dd_pool_entry {
    dd_vertex_set set;
    uint64_t hash;
} dd_pool_entry;

typedef struct dd_pool {
    dd_pool_entry *entry; /* best first; among equals, first met first */
    size_t count;
    size_t capacity;
    size_t limit;
} dd_pool;

/* Keeps a copy if the set is new and good enough, and if the budget has the memory. */
void dd_pool_offer(dd_pool *pool, const dd_vertex_set *set, dd_budget *budget);
void dd_pool_release(dd_pool *pool, dd_budget *budget);

#endif
