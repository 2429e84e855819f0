/* Takes back a reducer's edits. A trial saves each old vertex, with its list, before the first edit
 * of it. New vertices, moved lists and postsolve records lie beyond the old counts. */
#include <string.h>

#include "presolve/dynamic_graph.h"

typedef struct dd_saved_vertex {
    dd_reducer_vertex record;
    int64_t weight;
    int32_t number;
    bool alive;
} dd_saved_vertex;

void dd_reducer_begin_trial(dd_reducer *reducer, dd_reducer *before) {
    assert(!reducer->trial.before);
    *before = *reducer;
    before->known = dd_known_within(&reducer->known, NULL, reducer->weight, reducer->vertex_count);
    before->known.value = reducer->known.value;
    reducer->trial.before = before;
    reducer->trial.vertex_count = reducer->trial.entry_count = 0;
}

void dd_reducer_save_vertex(dd_reducer *reducer, int32_t v) {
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

static void take_back(dd_reducer *reducer) {
    const dd_trial *trial = &reducer->trial;
    const int32_t *entry = trial->entry;
    for (size_t i = 0; i < trial->vertex_count; i++) {
        const dd_saved_vertex *saved = &trial->vertex[i];
        reducer->vertex[saved->number] = saved->record;
        reducer->vertex[saved->number].queued = 0;
        reducer->weight[saved->number] = saved->weight;
        reducer->alive[saved->number] = saved->alive;
        memcpy(reducer->pool + saved->record.start, entry,
               (size_t)saved->record.length * sizeof *entry);
        entry += saved->record.length;
    }
    dd_reducer *before = trial->before;
    reducer->vertex_count = before->vertex_count;
    reducer->alive_count = before->alive_count;
    reducer->arcs = before->arcs;
    reducer->pool_count = before->pool_count;
    reducer->offset = before->offset;
    reducer->total_weight = before->total_weight;
    reducer->postsolve.count = before->postsolve.count;
    memcpy(reducer->removed, before->removed, sizeof reducer->removed);
    dd_known lost = reducer->known;
    reducer->known = before->known;
    before->known = lost;
}

void dd_reducer_end_trial(dd_reducer *reducer, bool keeps) {
    dd_trial *trial = &reducer->trial;
    for (int32_t stage = 0; stage < DD_STAGES; stage++) {
        while (dd_reducer_dequeue(reducer, stage) != DD_NO_VERTEX) {
        }
    }
    for (size_t i = 0; i < trial->vertex_count; i++) {
        reducer->vertex[trial->vertex[i].number].is_saved = false;
        reducer->vertex[trial->vertex[i].number].has_failed = false;
    }
    if (!keeps && reducer->status == DD_OK) {
        take_back(reducer);
    }
    dd_known_release(&trial->before->known);
    trial->before = NULL;
}
