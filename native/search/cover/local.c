#include "search/cover/local.h"

dd_status dd_local_search_open(dd_local_search *search, dd_arena *arena) {
    size_t size = (size_t)search->frame->conflicts.size;
    size_t words = (size_t)search->frame->conflicts.words;
    search->count_bits = 64 - __builtin_clzll(size | 1);
    search->chosen = dd_arena_alloc(arena, words, sizeof(dd_word));
    search->count = dd_arena_alloc(arena, words * (size_t)search->count_bits, sizeof(dd_word));
    search->allowed = dd_arena_alloc(arena, words, sizeof(dd_word));
    search->addable = dd_arena_alloc(arena, words, sizeof(dd_word));
    search->swappable = dd_arena_alloc(arena, words, sizeof(dd_word));
    search->penalty = dd_arena_alloc(arena, size, sizeof(int32_t));
    search->list = dd_arena_alloc(arena, size, sizeof(int32_t));
    search->penalty_delay = 2;
    return arena->failed ? DD_MEMORY_LIMIT : DD_OK;
}
