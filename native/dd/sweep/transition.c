#include "dd/sweep/transition.h"

#include <string.h>

void dd_transition_init(dd_transition *transition, const dd_sweep_model *model, dd_arena *arena) {
    size_t words = (size_t)model->words;
    *transition = (dd_transition){.model = model};
    transition->blocks = dd_arena_alloc(arena, words, sizeof(dd_word));
    transition->watched = dd_arena_alloc(arena, words, sizeof(dd_word));
    transition->row_seen = dd_arena_alloc(arena, model->certificate.rows.count, sizeof(int64_t));
}

void dd_transition_release(dd_transition *transition, dd_budget *budget) {
    dd_free(budget, transition->clique_dual);
    dd_free(budget, transition->clique_slots);
    dd_free(budget, transition->cut);
    dd_free(budget, transition->cut_slots);
}

static dd_status view_clique(dd_transition *transition, const dd_row *row, dd_budget *budget) {
    const dd_sweep_model *model = transition->model;
    DD_EACH_TERM(term, &model->certificate.rows, row) {
        if (model->enters[term->vertex] > transition->index) {
            return DD_OK; /* that member stays eligible on both arcs, so the clique costs nothing */
        }
    }
    size_t at = transition->clique_count;
    size_t words = (size_t)model->words;
    DD_TRY(dd_reserve(budget, &transition->clique_dual, &transition->clique_capacity, at + 1,
                      sizeof *transition->clique_dual));
    DD_TRY(dd_reserve(budget, &transition->clique_slots, &transition->clique_slot_capacity,
                      (at + 1) * words, sizeof(dd_word)));
    dd_word *slots = memset(transition->clique_slots + at * words, 0, words * sizeof(dd_word));
    DD_EACH_TERM(term, &model->certificate.rows, row) {
        if (model->position[term->vertex] >= transition->index) {
            dd_bits_add(slots, model->slot[term->vertex]);
            dd_bits_add(transition->watched, model->slot[term->vertex]);
        }
    }
    transition->clique_dual[transition->clique_count++] = row->scaled_dual;
    return DD_OK;
}

static dd_status view_cut(dd_transition *transition, const dd_row *row,
                          const dd_cut_support *support, dd_budget *budget) {
    const dd_sweep_model *model = transition->model;
    size_t at = transition->cut_count;
    size_t words = (size_t)model->words;
    dd_cut_view view = {
        .support = support, .scaled_dual = row->scaled_dual, .serial = ++transition->cut_serial};
    DD_TRY(dd_reserve(budget, &transition->cut, &transition->cut_capacity, at + 1, sizeof view));
    DD_TRY(dd_reserve(budget, &transition->cut_slots, &transition->cut_slot_capacity,
                      (at + 1) * words, sizeof(dd_word)));
    dd_word *slots = memset(transition->cut_slots + at * words, 0, words * sizeof(dd_word));
    for (int32_t i = 0; i < support->size; i++) {
        int32_t u = support->term[i].vertex;
        if (model->enters[u] > transition->index) {
            view.unreached |= 1ULL << i;
        } else if (model->position[u] >= transition->index) {
            view.in_frontier |= 1ULL << i;
            view.own |= (dd_word)(u == transition->vertex) << i;
            view.blocked |= (dd_word)dd_bits_has(transition->blocks, model->slot[u]) << i;
            dd_bits_add(slots, model->slot[u]);
            dd_bits_add(transition->watched, model->slot[u]);
        }
    }
    assert(dd_bits_count(slots, model->words) == dd_bits_count(&view.in_frontier, 1));
    transition->cut[transition->cut_count++] = view;
    return DD_OK;
}

static dd_status view_rows_of(dd_transition *transition, int32_t v, dd_meter *meter) {
    const dd_sweep_model *model = transition->model;
    for (size_t at = model->incidence.start[v]; at < model->incidence.start[v + 1]; at++) {
        int32_t index = model->incidence.row[at];
        if (transition->row_seen[index] != transition->serial) {
            const dd_row *row = &model->certificate.rows.row[index];
            const dd_cut_support *support = model->support[index];
            transition->row_seen[index] = transition->serial;
            DD_TRY(support ? view_cut(transition, row, support, meter->budget)
                           : view_clique(transition, row, meter->budget));
            DD_TRY(dd_meter_tick(meter, 20 + 4 * row->size + model->words));
        }
    }
    return DD_OK;
}

dd_status dd_transition_describe(dd_transition *transition, int32_t index, dd_meter *meter) {
    const dd_sweep_model *model = transition->model;
    assert(0 <= index && index < model->graph->vertex_count);
    int32_t v = model->order[index];
    transition->index = index;
    transition->vertex = v;
    transition->serial++;
    transition->clique_count = transition->cut_count = 0;
    memset(transition->blocks, 0, (size_t)model->words * sizeof(dd_word));
    memset(transition->watched, 0, (size_t)model->words * sizeof(dd_word));
    dd_bits_add(transition->blocks, model->slot[v]);
    DD_EACH_NEIGHBOUR(u, model->graph, v) {
        if (model->position[u] > index) {
            dd_bits_add(transition->blocks, model->slot[u]);
        }
    }
    DD_TRY(view_rows_of(transition, v, meter));
    DD_EACH_NEIGHBOUR(u, model->graph, v) {
        if (model->position[u] > index) {
            DD_TRY(view_rows_of(transition, u, meter));
        }
    }
    return dd_meter_tick(meter, 100 + 6 * dd_graph_degree(model->graph, v) + model->words);
}

dd_arc_costs dd_transition_cut_costs(const dd_transition *transition, const dd_cut_view *cut,
                                     const dd_word *state, dd_rank_memo *memo) {
    dd_word eligible = cut->unreached;
    DD_EACH_BIT(i, &cut->in_frontier, 1) {
        int32_t slot = transition->model->slot[cut->support->term[i].vertex];
        eligible |= (dd_word)!dd_bits_has(state, slot) << i;
    }
    if (!(eligible & cut->blocked)) {
        return (dd_arc_costs){0};
    }
    int32_t before = dd_cut_support_rank(cut->support, eligible, memo);
    int32_t taken = dd_cut_support_rank(cut->support, eligible & ~cut->blocked, memo);
    int32_t skipped =
        cut->own ? dd_cut_support_rank(cut->support, eligible ^ cut->own, memo) : before;
    return (dd_arc_costs){cut->scaled_dual * (before - skipped),
                          cut->scaled_dual * (before - taken)};
}
