#include "search/solve/pool.h"

#include <string.h>

#include "core/numbers.h"

/* The same in any order. Two sets of one value and hash count as one, which at worst loses one. */
static uint64_t hash_of(const dd_vertex_set *set) {
    uint64_t hash = 0;
    for (int32_t i = 0; i < set->count; i++) {
        hash += dd_mix((uint64_t)set->vertex[i] + 1);
    }
    return hash;
}

void dd_pool_offer(dd_pool *pool, const dd_vertex_set *set, dd_budget *budget) {
    size_t place = pool->count;
    while (place > 0 && pool->entry[place - 1].set.value < set->value) {
        place--;
    }
    if (place == pool->limit) {
        return;
    }
    dd_pool_entry added = {*set, hash_of(set)};
    for (size_t i = place; i > 0 && pool->entry[i - 1].set.value == set->value; i--) {
        if (pool->entry[i - 1].hash == added.hash) {
            return;
        }
    }
    added.set.vertex = dd_alloc(budget, (size_t)set->count, sizeof *set->vertex);
    if (!added.set.vertex || dd_reserve(budget, (void *)&pool->entry, &pool->capacity,
                                        pool->count + 1, sizeof added) != DD_OK) {
        dd_free(budget, added.set.vertex);
        return;
    }
    for (int32_t i = 0; i < set->count; i++) {
        added.set.vertex[i] = set->vertex[i];
    }
    memmove(pool->entry + place + 1, pool->entry + place, (pool->count - place) * sizeof added);
    pool->entry[place] = added;
    if (++pool->count > pool->limit) {
        dd_free(budget, pool->entry[--pool->count].set.vertex);
    }
}

void dd_pool_release(dd_pool *pool, dd_budget *budget) {
    for (size_t i = 0; i < pool->count; i++) {
        dd_free(budget, pool->entry[i].set.vertex);
    }
    dd_free(budget, pool->entry);
    *pool = (dd_pool){0};
}
