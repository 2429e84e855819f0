#include "engines/learning/encoding.h"

#include <stdlib.h>
#include <string.h>

/* The role of a vertex. */
enum { IN_NO_CLAUSE, IN_ONE_CLAUSE, KEPT, ELIMINATED };

typedef struct loss {
    int64_t cost;
    int32_t variable;
} loss;

static int by_falling_cost(const void *left, const void *right) {
    const loss *a = left;
    const loss *b = right;
    return a->cost != b->cost ? (a->cost < b->cost) - (a->cost > b->cost)
                              : a->variable - b->variable;
}

/* Values are whole numbers, so losses that sum to less than one unit of weight cannot take a set
 * below the target unnoticed. The smallest are dropped, which keeps explanations short. */
static dd_status list_costly(dd_sat *sat, int64_t unit, dd_budget *budget) {
    loss *losses = dd_alloc(budget, (size_t)sat->count, sizeof *losses);
    DD_TRY(losses ? DD_OK : DD_MEMORY_LIMIT);
    int32_t count = 0;
    for (int32_t v = 0; v < sat->count; v++) {
        if (sat->cost[v] > sat->cost_left) {
            dd_sat_assign(sat, dd_literal(v, false), DD_BY_COST);
        } else if (sat->cost[v] > 0) {
            losses[count++] = (loss){sat->cost[v], v};
        }
    }
    qsort(losses, (size_t)count, sizeof *losses, by_falling_cost);
    sat->meter.pending += 100 * (int64_t)count;
    for (; count > 0 && losses[count - 1].cost < unit; count--) {
        unit -= losses[count - 1].cost;
        sat->cost[losses[count - 1].variable] = 0;
    }
    for (; sat->costly_count < count; sat->costly_count++) {
        sat->costly[sat->costly_count] = losses[sat->costly_count].variable;
    }
    dd_free(budget, losses);
    return DD_OK;
}

/* Variable elimination (Eén and Biere, 2005), in its simplest case. A vertex without a cost, in one
 * clause only, and with one neighbour u outside that clause, can be chosen whenever u is not and
 * the clause needs it. So "not u" takes its place. Returns the vertex's literal in the clause. */
static int32_t substitute(dd_encoding *encoding, int32_t v, int32_t missed) {
    dd_sat *sat = &encoding->sat;
    int32_t outside = -1;
    if (encoding->role[v] != IN_ONE_CLAUSE || sat->cost[v] > 0 || sat->value[dd_literal(v, true)]) {
        return dd_literal(v, true);
    }
    DD_EACH_NEIGHBOUR(u, sat->graph, v) {
        if (encoding->in_clause[u] != missed) {
            if (outside >= 0) {
                return dd_literal(v, true);
            }
            outside = u;
        }
    }
    if (outside < 0 || encoding->role[outside] == ELIMINATED ||
        encoding->negated_in[outside] == missed) {
        return dd_literal(v, true);
    }
    encoding->negated_in[outside] = missed;
    encoding->role[outside] = KEPT;
    encoding->role[v] = ELIMINATED;
    dd_sat_assign(sat, dd_literal(v, false), DD_BY_DECISION);
    return dd_literal(outside, false);
}

static dd_status add_clauses(dd_encoding *encoding, const dd_task *task, const dd_rows *rows) {
    dd_sat *sat = &encoding->sat;
    int32_t missed = task->graph->vertex_count;
    DD_EACH_ROW(row, rows) {
        DD_EACH_TERM(term, rows, row) {
            encoding->role[term->vertex] +=
                sat->cost[missed] > 0 && encoding->role[term->vertex] < KEPT;
            if (encoding->known) {
                encoding->known[missed] &= !encoding->known[term->vertex];
            }
        }
        missed++;
    }
    for (missed = task->graph->vertex_count; missed < sat->count; missed++) {
        const dd_row *row = &rows->row[missed - task->graph->vertex_count];
        if (sat->cost[missed] == 0) {
            continue;
        }
        DD_EACH_TERM(term, rows, row) {
            encoding->in_clause[term->vertex] = missed;
        }
        encoding->listed[0] = dd_literal(missed, true);
        int32_t size = !sat->value[encoding->listed[0]];
        bool is_met = false;
        DD_EACH_TERM(term, rows, row) {
            encoding->listed[size] = substitute(encoding, term->vertex, missed);
            is_met |= sat->value[encoding->listed[size]] > 0;
            size += !sat->value[encoding->listed[size]];
        }
        DD_TRY(is_met ? DD_OK : dd_sat_add_clause(sat, encoding->listed, size, 0));
    }
    return DD_OK;
}

dd_status dd_encoding_open(dd_encoding *encoding, const dd_task *task,
                           const dd_dual_certificate *certificate, int64_t target) {
    dd_sat *sat = &encoding->sat;
    int32_t n = task->graph->vertex_count;
    int64_t count = n + (int64_t)certificate->rows.count;
    DD_TRY(count < INT32_MAX / 4 ? dd_sat_open(sat, task->graph, (int32_t)count, task->budget)
                                 : DD_MEMORY_LIMIT);
    sat->cost_left = certificate->total - (target << certificate->shift);
    dd_dual_certificate_reduced_costs(certificate, n, task->weight, sat->cost);
    encoding->role = dd_arena_alloc(&sat->arena, (size_t)n, 1);
    encoding->in_clause = dd_arena_alloc(&sat->arena, (size_t)n, sizeof(int32_t));
    encoding->negated_in = dd_arena_alloc(&sat->arena, (size_t)n, sizeof(int32_t));
    encoding->blocked = dd_arena_alloc(&sat->arena, (size_t)n, sizeof(bool));
    encoding->listed = dd_arena_alloc(&sat->arena, (size_t)n + 1, sizeof(int32_t));
    DD_TRY(sat->arena.failed ? DD_MEMORY_LIMIT : DD_OK);
    const dd_known *known = &task->incumbent->known;
    encoding->known =
        dd_known_is_set(known) ? dd_arena_alloc(&sat->arena, (size_t)count, sizeof(bool)) : NULL;
    for (int32_t v = 0; v < count; v++) {
        sat->cost[v] = v < n ? sat->cost[v] : certificate->rows.row[v - n].scaled_dual;
        if (encoding->known) {
            encoding->known[v] = v >= n || known->holds[v];
        }
    }
    dd_vertex_set best = dd_incumbent_copy(task->incumbent, encoding->listed);
    for (int32_t i = 0; i < best.count; i++) {
        sat->variable[best.vertex[i]].phase = true;
    }
    sat->meter.pending += 100 * count + 4 * (int64_t)certificate->rows.term_count;
    DD_TRY(list_costly(sat, (int64_t)1 << certificate->shift, task->budget));
    return add_clauses(encoding, task, &certificate->rows);
}

/* The true vertices come first, and then any others that fit, the eliminated ones first. */
int64_t dd_encoding_offer(dd_encoding *encoding, const dd_task *task) {
    const dd_sat *sat = &encoding->sat;
    bool *blocked = encoding->blocked;
    int32_t count = 0;
    int64_t value = 0;
    memset(blocked, 0, (size_t)task->graph->vertex_count * sizeof *blocked);
    for (int32_t pass = 0; pass < 3; pass++) {
        for (int32_t v = 0; v < task->graph->vertex_count; v++) {
            if (!blocked[v] && (pass == 0 ? sat->value[dd_literal(v, true)] > 0
                                          : pass == 2 || encoding->role[v] == ELIMINATED)) {
                encoding->listed[count++] = v;
                value += task->weight[v];
                blocked[v] = true;
                DD_EACH_NEIGHBOUR(u, task->graph, v) {
                    blocked[u] = true;
                }
            }
        }
    }
    dd_incumbent_offer(task->incumbent, encoding->listed, count, value, "learning");
    return value;
}
