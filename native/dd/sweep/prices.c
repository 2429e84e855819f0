/* The prices are duals of the linear programme that maximises the weight of fractional `levels`
 * under the rows. The method of multipliers solves it: each pass moves every dual, in turn, against
 * its row's excess, and then moves each level by what its vertex is underpaid. A pass is linear in
 * the terms, needs no factorisation, and goes on from where it was when rows come and go. */
#include "dd/sweep/prices.h"

#include <math.h>

#include "dd/sweep/separate.h"

enum {
    FIRST_PASSES = 40,
    PASSES_PER_ROUND = 6,
    MOST_PASSES = 300,
    IDLE_ROUNDS = 1,
    SPARE_ROWS = 64,
    BLOCK = 2048,
    SIZE_CLASSES = 65
};

static const double OVER_RELAXATION = 1.2;
static const double MOBILITY = 2;

typedef enum stage { COVERING, SEPARATING, PREPARING, SOLVING } stage;

typedef struct vertex_state {
    double target;   /* where the next pass puts the level, unless that is below 0 */
    double mobility; /* the change of `target` for each unit that the vertex is underpaid */
} vertex_state;

struct dd_prices {
    const dd_graph *graph;
    const int64_t *weight;
    dd_random random;
    dd_rows rows;
    vertex_state *vertex;
    double *level;
    dd_tariff best;
    stage stage;
    int32_t rounds;
    int32_t passes;    /* in this round */
    int32_t *schedule; /* the rows, in the order of a pass */
    size_t schedule_capacity;
    size_t next_row; /* in this pass */
};

dd_status dd_prices_new(dd_prices **prices, const dd_graph *graph, const int64_t *weight,
                        uint64_t seed, dd_budget *budget) {
    dd_prices *made = dd_alloc(budget, 1, sizeof *made);
    *prices = NULL;
    if (!made) {
        return DD_MEMORY_LIMIT;
    }
    *made = (dd_prices){.graph = graph, .weight = weight, .random = {seed}};
    made->vertex = dd_alloc(budget, (size_t)graph->vertex_count, sizeof *made->vertex);
    made->level = dd_alloc(budget, (size_t)graph->vertex_count, sizeof *made->level);
    if (!made->vertex || !made->level) {
        dd_prices_free(made, budget);
        return DD_MEMORY_LIMIT;
    }
    *prices = made;
    return DD_OK;
}

void dd_prices_free(dd_prices *prices, dd_budget *budget) {
    if (prices) {
        dd_rows_release(&prices->rows, budget);
        dd_rows_release(&prices->best.rows, budget);
        dd_free(budget, prices->vertex);
        dd_free(budget, prices->level);
        dd_free(budget, prices->schedule);
        dd_free(budget, prices);
    }
}

/* Mobility follows the weights nearby, so that light and heavy regions converge alike. */
static dd_status start(dd_prices *prices, dd_arena *scratch, dd_meter *meter) {
    const dd_graph *graph = prices->graph;
    for (int32_t v = 0; v < graph->vertex_count; v++) {
        int64_t heaviest = prices->weight[v];
        DD_EACH_NEIGHBOUR(u, graph, v) {
            heaviest = dd_max(heaviest, prices->weight[u]);
        }
        double mobility = MOBILITY / (double)heaviest;
        prices->vertex[v] = (vertex_state){mobility * (double)prices->weight[v], mobility};
        DD_TRY(dd_meter_tick(meter, 5 + dd_graph_degree(graph, v)));
    }
    prices->rows.count = prices->rows.term_count = 0;
    return dd_cover_with_cliques(&prices->rows, graph, scratch, meter);
}

static dd_status separate(dd_prices *prices, dd_arena *scratch, dd_meter *meter) {
    dd_separation separation = {
        .graph = prices->graph,
        .level = prices->level,
        .random = &prices->random,
        .arena = scratch,
        .meter = meter,
    };
    size_t room = (size_t)prices->graph->vertex_count + SPARE_ROWS;
    dd_rows_drop_idle(&prices->rows, IDLE_ROUNDS);
    DD_TRY(dd_row_filter_open(&separation.filter, &prices->rows, room, scratch, meter));
    DD_TRY(dd_separate_cliques(&separation));
    return dd_separate_cuts(&separation);
}

static int32_t size_class(const dd_row *row) {
    return (int32_t)dd_min(row->size, SIZE_CLASSES - 1);
}

/* Rows of one size follow each other, which lets the processor predict the loops over their terms.
 * They are sorted only within blocks, so that a pass still reads memory roughly in order. */
static void schedule_block(dd_prices *prices, int32_t begin, int32_t end) {
    int32_t next[SIZE_CLASSES + 1] = {begin};
    for (int32_t i = begin; i < end; i++) {
        next[size_class(&prices->rows.row[i]) + 1]++;
    }
    for (int32_t size = 0; size < SIZE_CLASSES; size++) {
        next[size + 1] += next[size];
    }
    for (int32_t i = begin; i < end; i++) {
        prices->schedule[next[size_class(&prices->rows.row[i])]++] = i;
    }
}

static dd_status prepare(dd_prices *prices, dd_meter *meter) {
    int64_t count = (int64_t)prices->rows.count;
    DD_TRY(dd_reserve(meter->budget, &prices->schedule, &prices->schedule_capacity, (size_t)count,
                      sizeof(int32_t)));
    for (int64_t begin = 0; begin < count; begin += BLOCK) {
        schedule_block(prices, (int32_t)begin, (int32_t)dd_min(begin + BLOCK, count));
        DD_TRY(dd_meter_tick(meter, 5 * dd_min(BLOCK, count)));
    }
    DD_EACH_ROW(row, &prices->rows) {
        double response = 0;
        DD_EACH_TERM(term, &prices->rows, row) {
            response +=
                term->coefficient * term->coefficient * prices->vertex[term->vertex].mobility;
        }
        row->stride = OVER_RELAXATION / response;
        DD_TRY(dd_meter_tick(meter, 5 + 2 * row->size));
    }
    prices->passes = 0;
    return DD_OK;
}

static inline double positive_part(double x) {
    return 0.5 * (x + fabs(x));
}

static inline void move_dual(dd_row *row, const dd_rows *rows, vertex_state *vertex) {
    double excess = -row->limit;
    DD_EACH_TERM(term, rows, row) {
        excess += term->coefficient * positive_part(vertex[term->vertex].target);
    }
    double dual = positive_part(row->dual + excess * row->stride);
    double change = dual - row->dual;
    if (change != 0) {
        row->dual = dual;
        DD_EACH_TERM(term, rows, row) {
            vertex_state *moved = &vertex[term->vertex];
            moved->target -= change * term->coefficient * moved->mobility;
        }
    }
}

/* The duals circle around their optimum, so their running mean is closer to it than they are. */
static dd_status run_pass(dd_prices *prices, double blend, dd_meter *meter) {
    while (prices->next_row < prices->rows.count) {
        dd_row *row = &prices->rows.row[prices->schedule[prices->next_row++]];
        move_dual(row, &prices->rows, prices->vertex);
        row->mean_dual += blend * (row->dual - row->mean_dual);
        DD_TRY(dd_meter_tick(meter, 8 + 2 * row->size));
    }
    for (int32_t v = 0; v < prices->graph->vertex_count; v++) {
        double level = positive_part(prices->vertex[v].target);
        prices->vertex[v].target += level - prices->level[v];
        prices->level[v] = level;
    }
    prices->next_row = 0;
    prices->passes++;
    return dd_meter_tick(meter, prices->graph->vertex_count);
}

static dd_status solve(dd_prices *prices, dd_meter *meter) {
    int32_t passes = (int32_t)dd_min(FIRST_PASSES + PASSES_PER_ROUND * prices->rounds, MOST_PASSES);
    while (prices->passes < passes) {
        int32_t averaged = prices->passes - passes / 3;
        DD_TRY(run_pass(prices, averaged > 0 ? 1.0 / (averaged + 1) : 1, meter));
    }
    dd_tariff tariff;
    DD_TRY(dd_tariff_from_duals(&tariff, &prices->rows, prices->graph->vertex_count, prices->weight,
                                meter));
    if (!prices->rounds || tariff.total < prices->best.total) {
        dd_tariff beaten = prices->best;
        prices->best = tariff;
        tariff = beaten;
    }
    dd_rows_release(&tariff.rows, meter->budget);
    DD_EACH_ROW(row, &prices->rows) {
        if (row->idle_rounds >= 0) {
            row->idle_rounds = row->dual > 0 ? 0 : row->idle_rounds + 1;
        }
    }
    prices->rounds++;
    return DD_OK;
}

dd_status dd_prices_improve(dd_prices *prices, dd_budget *budget) {
    dd_meter meter = {budget, 0};
    if (prices->stage < PREPARING) {
        dd_arena scratch = {.budget = budget};
        dd_status status = prices->stage == COVERING ? start(prices, &scratch, &meter)
                                                     : separate(prices, &scratch, &meter);
        dd_arena_release(&scratch);
        if (status == DD_OK || prices->stage == SEPARATING) {
            prices->stage = PREPARING; /* the rows found before a stop are kept, and suffice */
        }
        DD_TRY(status);
    }
    if (prices->stage == PREPARING) {
        DD_TRY(prepare(prices, &meter));
        prices->stage = SOLVING;
    }
    DD_TRY(solve(prices, &meter));
    prices->stage = SEPARATING;
    return dd_meter_flush(&meter);
}

const dd_tariff *dd_prices_tariff(const dd_prices *prices) {
    return prices->rounds ? &prices->best : NULL;
}

int64_t dd_prices_bound(const dd_prices *prices) {
    return prices->rounds ? dd_tariff_bound(&prices->best) : INT64_MAX;
}

const double *dd_prices_levels(const dd_prices *prices) {
    return prices->level;
}

dd_status dd_prices_exclude(const dd_prices *prices, int64_t floor, bool *excluded,
                            dd_budget *budget) {
    const dd_tariff *tariff = &prices->best;
    int32_t count = prices->graph->vertex_count;
    if (!prices->rounds) {
        return DD_OK;
    }
    int64_t *cost = dd_alloc(budget, (size_t)count, sizeof *cost);
    if (!cost) {
        return DD_MEMORY_LIMIT;
    }
    dd_tariff_reduced_costs(tariff, count, prices->weight, cost);
    for (int32_t v = 0; v < count; v++) {
        excluded[v] |= (tariff->total - cost[v]) >> tariff->shift <= floor;
    }
    dd_free(budget, cost);
    return dd_budget_spend(budget, 2 * (int64_t)tariff->rows.term_count + count);
}
