#include "presolve/dynamic_graph.h"

#include <string.h>

enum { CHARGE_WORK = 16384, LINEAR_STEPS = 8, PREFETCHED_VERTICES = 32 };

/* A list this many times as long as another is searched, and not merged with it. */
enum { SEARCH_FACTOR = 8 };

static bool check(dd_reducer *reducer, dd_status status) {
    if (reducer->status == DD_OK) {
        reducer->status = status;
    }
    return status == DD_OK;
}

dd_status dd_reducer_charge(dd_reducer *reducer) {
    if (reducer->work >= CHARGE_WORK) {
        check(reducer, dd_budget_spend(reducer->budget, reducer->work));
        reducer->work = 0;
    }
    return reducer->status;
}

static void save_vertex(dd_reducer *reducer, int32_t v) {
    dd_trial *trial = &reducer->trial;
    dd_reducer_vertex *record = &reducer->vertex[v];
    size_t length = (size_t)record->length;
    if (v >= trial->before->vertex_count || reducer->status != DD_OK) {
        return;
    }
    reducer->status = dd_reserve(reducer->budget, (void *)&trial->vertex, &trial->vertex_capacity,
                                 trial->vertex_count + 1, sizeof *trial->vertex);
    if (reducer->status == DD_OK) {
        reducer->status = dd_reserve(reducer->budget, (void *)&trial->entry, &trial->entry_capacity,
                                     trial->entry_count + length + 1, sizeof *trial->entry);
    }
    if (reducer->status == DD_OK) {
        trial->vertex[trial->vertex_count++] =
            (dd_saved_vertex){*record, reducer->weight[v], v, reducer->alive[v]};
        memcpy(trial->entry + trial->entry_count, reducer->pool + record->start,
               length * sizeof *trial->entry);
        trial->entry_count += length;
        record->is_saved = true;
        reducer->work += 30 + record->length / 4;
    }
}

static inline void will_edit(dd_reducer *reducer, int32_t v) {
    if (reducer->trial.before && !reducer->vertex[v].is_saved) {
        save_vertex(reducer, v);
    }
}

static dd_status reserve_vertices(dd_reducer *reducer, size_t needed) {
    if (needed > INT32_MAX) {
        return DD_MEMORY_LIMIT;
    }
    size_t flags = reducer->vertex_capacity;
    size_t marks = reducer->vertex_capacity;
    size_t weights = reducer->vertex_capacity;
    DD_TRY(
        dd_reserve(reducer->budget, (void *)&reducer->weight, &weights, needed, sizeof(int64_t)));
    DD_TRY(dd_reserve(reducer->budget, (void *)&reducer->alive, &flags, needed, sizeof(bool)));
    DD_TRY(dd_reserve(reducer->budget, (void *)&reducer->mark, &marks, needed, sizeof(uint32_t)));
    return dd_reserve(reducer->budget, (void *)&reducer->vertex, &reducer->vertex_capacity, needed,
                      sizeof *reducer->vertex);
}

static dd_status reserve_pool(dd_reducer *reducer, size_t more) {
    return dd_reserve(reducer->budget, (void *)&reducer->pool, &reducer->pool_capacity,
                      reducer->pool_count + more + 1, sizeof *reducer->pool);
}

/* Appends a vertex with its own list alone. There is room for both. */
static int32_t append_vertex(dd_reducer *reducer, int64_t weight, dd_span list, int32_t alias) {
    assert(weight >= 0 && reducer->pool_count + (size_t)list.count <= reducer->pool_capacity);
    int32_t v = reducer->vertex_count++;
    reducer->vertex[v] = (dd_reducer_vertex){
        .start = reducer->pool_count,
        .length = list.count,
        .capacity = list.count,
        .degree = list.count,
        .alias = alias,
    };
    memcpy(reducer->pool + reducer->pool_count, list.vertex, (size_t)list.count * sizeof(int32_t));
    reducer->pool_count += (size_t)list.count;
    reducer->weight[v] = weight;
    reducer->alive[v] = true;
    reducer->mark[v] = 0;
    reducer->alive_count++;
    reducer->arcs += list.count;
    reducer->total_weight += weight;
    reducer->work += 10 + list.count;
    return v;
}

dd_status dd_reducer_load(dd_reducer *reducer, const dd_graph *graph, const int64_t *weight,
                          dd_budget *budget) {
    int32_t n = graph->vertex_count;
    reducer->budget = budget;
    reducer->status = DD_OK;
    reducer->loaded_count = n;
    reducer->vertex_count = 0;
    reducer->alive_count = 0;
    reducer->arcs = 0;
    reducer->pool_count = 0;
    reducer->postsolve.count = 0;
    dd_known_release(&reducer->known);
    reducer->offset = 0;
    reducer->total_weight = 0;
    for (int32_t stage = 0; stage < DD_STAGES; stage++) {
        reducer->first[stage] = DD_NO_VERTEX;
    }
    DD_TRY(reserve_vertices(reducer, (size_t)n));
    DD_TRY(reserve_pool(reducer, (size_t)graph->start[n]));
    for (int32_t v = 0; v < n; v++) {
        dd_span list = {dd_graph_neighbours(graph, v), dd_graph_degree(graph, v)};
        append_vertex(reducer, weight[v], list, v);
        DD_TRY(dd_reducer_charge(reducer));
    }
    reducer->keep_unit = reducer->total_weight == n;
    return DD_OK;
}

void dd_reducer_release(dd_reducer *reducer) {
    dd_free(reducer->budget, reducer->vertex);
    dd_free(reducer->budget, reducer->weight);
    dd_free(reducer->budget, reducer->alive);
    dd_free(reducer->budget, reducer->mark);
    dd_free(reducer->budget, reducer->pool);
    dd_free(reducer->budget, reducer->candidate);
    dd_free(reducer->budget, reducer->postsolve.word);
    dd_free(reducer->budget, reducer->trial.vertex);
    dd_free(reducer->budget, reducer->trial.entry);
    dd_known_release(&reducer->known);
    *reducer = (dd_reducer){0};
}

void dd_reducer_purge(dd_reducer *reducer, int32_t v) {
    dd_reducer_vertex *vertex = &reducer->vertex[v];
    int32_t *list = reducer->pool + vertex->start;
    int32_t length = vertex->length;
    int32_t kept = 0;
    will_edit(reducer, v);
    for (int32_t i = 0; i < length; i++) {
        list[kept] = list[i];
        kept += reducer->alive[list[i]];
    }
    assert(kept == vertex->degree || !reducer->alive[v] || reducer->status != DD_OK);
    vertex->length = kept;
    vertex->degree = kept;
    reducer->work += 10 + 2 * (int64_t)length;
}

void dd_reducer_prefetch(const dd_reducer *reducer, int32_t v) {
    const dd_reducer_vertex *vertex = &reducer->vertex[v];
    const int32_t *list = reducer->pool + vertex->start;
    for (int32_t i = 0; i < vertex->length && i < PREFETCHED_VERTICES; i++) {
        __builtin_prefetch(reducer->pool + reducer->vertex[list[i]].start);
    }
}

/* The first entry that is not below v. A near one is found without bisecting. */
static const int32_t *seek(const int32_t *at, const int32_t *end, int32_t v) {
    for (int32_t step = 0; step < LINEAR_STEPS; step++, at++) {
        if (at == end || *at >= v) {
            return at;
        }
    }
    while (at < end) {
        const int32_t *middle = at + (end - at) / 2;
        if (*middle < v) {
            at = middle + 1;
        } else {
            end = middle;
        }
    }
    return at;
}

bool dd_reducer_adjacent(dd_reducer *reducer, int32_t u, int32_t v) {
    const int32_t *list = reducer->pool + reducer->vertex[u].start;
    const int32_t *end = list + reducer->vertex[u].length;
    const int32_t *found = seek(list, end, v);
    reducer->work += 15;
    return found < end && *found == v;
}

bool dd_reducer_in_triangle(dd_reducer *reducer, int32_t v, int32_t u) {
    dd_span own = dd_reducer_neighbours(reducer, v);
    const int32_t *at = reducer->pool + reducer->vertex[u].start;
    const int32_t *end = at + reducer->vertex[u].length;
    reducer->work += 100 + 8 * (int64_t)own.count;
    if (end - at > SEARCH_FACTOR * (int64_t)own.count) {
        for (int32_t i = 0; i < own.count; i++) {
            at = seek(at, end, own.vertex[i]);
            if (at < end && *at == own.vertex[i]) {
                return true;
            }
        }
        return false;
    }
    for (int32_t i = 0; i < own.count && at < end;) {
        int32_t ours = own.vertex[i];
        int32_t theirs = *at;
        if (ours == theirs) {
            return true;
        }
        i += ours < theirs;
        at += theirs < ours;
    }
    return false;
}

int32_t dd_reducer_private_beyond(dd_reducer *reducer, int32_t v, int32_t u, int64_t limit) {
    assert(limit >= 0);
    dd_span own = dd_reducer_neighbours(reducer, v);
    const int32_t *at = reducer->pool + reducer->vertex[u].start;
    const int32_t *end = at + reducer->vertex[u].length;
    int32_t i = 0;
    for (; i < own.count && limit >= 0; i++) {
        int32_t x = own.vertex[i];
        at = seek(at, end, x);
        if (x != u && (at == end || *at != x)) {
            limit -= reducer->weight[x];
        }
    }
    reducer->work += 8 * (int64_t)i;
    return limit >= 0 ? DD_NO_VERTEX : own.vertex[i - 1];
}

dd_dominated *dd_reducer_candidates(dd_reducer *reducer, int32_t count) {
    bool fits = (size_t)count <= reducer->candidate_capacity ||
                check(reducer, dd_reserve(reducer->budget, (void *)&reducer->candidate,
                                          &reducer->candidate_capacity, (size_t)count,
                                          sizeof *reducer->candidate));
    return fits ? reducer->candidate : NULL;
}

uint32_t dd_reducer_stamp(dd_reducer *reducer) {
    if (reducer->stamp == UINT32_MAX) {
        memset(reducer->mark, 0, (size_t)reducer->vertex_count * sizeof *reducer->mark);
        reducer->stamp = 0;
    }
    return ++reducer->stamp;
}

void dd_reducer_enqueue(dd_reducer *reducer, int32_t v, int32_t stage) {
    dd_reducer_vertex *vertex = &reducer->vertex[v];
    assert(0 <= stage && stage < DD_STAGES);
    if (vertex->queued >> stage & 1) {
        return;
    }
    vertex->queued |= (uint8_t)(1U << stage);
    vertex->next[stage] = DD_NO_VERTEX;
    if (reducer->first[stage] == DD_NO_VERTEX) {
        reducer->first[stage] = v;
    } else {
        reducer->vertex[reducer->last[stage]].next[stage] = v;
    }
    reducer->last[stage] = v;
}

int32_t dd_reducer_dequeue(dd_reducer *reducer, int32_t stage) {
    int32_t v = reducer->first[stage];
    if (v != DD_NO_VERTEX) {
        reducer->first[stage] = reducer->vertex[v].next[stage];
        reducer->vertex[v].queued &= (uint8_t)~(1U << stage);
        reducer->work += 10;
    }
    return v;
}

void dd_reducer_drop(dd_reducer *reducer, int32_t v) {
    const dd_reducer_vertex *vertex = &reducer->vertex[v];
    const int32_t *list = reducer->pool + vertex->start;
    assert(reducer->alive[v]);
    will_edit(reducer, v);
    reducer->alive[v] = false;
    reducer->alive_count--;
    reducer->arcs -= 2 * (int64_t)vertex->degree;
    reducer->total_weight -= reducer->weight[v];
    for (int32_t i = 0; i < vertex->length; i++) {
        if (reducer->alive[list[i]]) {
            will_edit(reducer, list[i]);
            reducer->vertex[list[i]].degree--;
            dd_reducer_enqueue(reducer, list[i], 0);
        }
    }
    reducer->work += 10 + 6 * (int64_t)vertex->length;
}

void dd_reducer_take(dd_reducer *reducer, int32_t v) {
    assert(reducer->alive[v]);
    dd_span near = dd_reducer_neighbours(reducer, v);
    dd_reducer_defer(reducer, v, (dd_span){0});
    for (int32_t i = 0; i < near.count; i++) {
        dd_reducer_drop(reducer, near.vertex[i]);
    }
}

void dd_reducer_reweigh(dd_reducer *reducer, int32_t v, int64_t change) {
    assert(reducer->alive[v]);
    if (reducer->weight[v] + change <= 0) {
        dd_reducer_drop(reducer, v);
        return;
    }
    will_edit(reducer, v);
    reducer->weight[v] += change;
    reducer->total_weight += change;
    dd_reducer_enqueue(reducer, v, 0);
}

/* Makes room for one more entry: by purging if that frees enough, else by moving. */
static bool widen(dd_reducer *reducer, int32_t v) {
    dd_reducer_vertex *vertex = &reducer->vertex[v];
    dd_reducer_purge(reducer, v);
    if (vertex->capacity - vertex->length > vertex->length / 8) {
        return true;
    }
    int32_t capacity = vertex->length < INT32_MAX / 2 ? vertex->length / 2 * 3 + 4 : INT32_MAX;
    if (!check(reducer, reserve_pool(reducer, (size_t)capacity))) {
        return false;
    }
    memcpy(reducer->pool + reducer->pool_count, reducer->pool + vertex->start,
           (size_t)vertex->length * sizeof *reducer->pool);
    vertex->start = reducer->pool_count;
    vertex->capacity = capacity;
    reducer->pool_count += (size_t)capacity;
    return true;
}

static void insert(dd_reducer *reducer, int32_t v, int32_t neighbour) {
    dd_reducer_vertex *vertex = &reducer->vertex[v];
    will_edit(reducer, v);
    if (vertex->length == vertex->capacity && !widen(reducer, v)) {
        return;
    }
    int32_t *list = reducer->pool + vertex->start;
    int64_t at = vertex->length;
    if (at > 0 && list[at - 1] > neighbour) {
        at = seek(list, list + at, neighbour) - list;
        memmove(list + at + 1, list + at, (size_t)(vertex->length - at) * sizeof *list);
    }
    assert(at == 0 || list[at - 1] < neighbour);
    list[at] = neighbour;
    reducer->work += 20 + (vertex->length - at) / 8;
    vertex->length++;
    vertex->degree++;
    reducer->arcs++;
    dd_reducer_enqueue(reducer, v, 0);
}

void dd_reducer_connect(dd_reducer *reducer, int32_t u, int32_t v) {
    assert(u != v && reducer->alive[u] && reducer->alive[v]);
    if (reducer->status == DD_OK && !dd_reducer_adjacent(reducer, u, v)) {
        insert(reducer, u, v);
        insert(reducer, v, u);
    }
}

int32_t dd_reducer_add(dd_reducer *reducer, int64_t weight, dd_span neighbours) {
    if (!check(reducer, reserve_vertices(reducer, (size_t)reducer->vertex_count + 1)) ||
        !check(reducer, reserve_pool(reducer, (size_t)neighbours.count))) {
        return DD_NO_VERTEX;
    }
    int32_t v = append_vertex(reducer, weight, neighbours, DD_NO_VERTEX);
    if (dd_known_is_set(&reducer->known)) {
        reducer->known.holds = dd_resize(NULL, reducer->known.holds, (size_t)v + 1, sizeof(bool));
        reducer->known.holds[v] = false;
    }
    for (int32_t i = 0; i < neighbours.count; i++) {
        insert(reducer, neighbours.vertex[i], v);
    }
    dd_reducer_enqueue(reducer, v, 0);
    return v;
}

void dd_reducer_choose_with(dd_reducer *reducer, int32_t v, int32_t leader) {
    assert(v != leader && reducer->alive[leader]);
    check(reducer, dd_postsolve_add(&reducer->postsolve, v, true, &leader, 1, reducer->budget));
}

void dd_reducer_defer(dd_reducer *reducer, int32_t v, dd_span rivals) {
    check(reducer, dd_postsolve_add(&reducer->postsolve, v, false, rivals.vertex, rivals.count,
                                    reducer->budget));
    reducer->offset += reducer->weight[v];
    dd_reducer_drop(reducer, v);
}
