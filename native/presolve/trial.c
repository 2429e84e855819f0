#include "presolve/trial.h"

#include <string.h>

void dd_reducer_begin_trial(dd_reducer *reducer, dd_reducer *before) {
    assert(!reducer->trial.before);
    *before = *reducer;
    before->known = dd_known_within(&reducer->known, NULL, reducer->weight, reducer->vertex_count);
    before->known.value = reducer->known.value;
    reducer->trial.before = before;
    reducer->trial.vertex_count = reducer->trial.entry_count = 0;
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
