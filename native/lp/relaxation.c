/* A round drops the rows whose duals have stayed 0, adds rows that cut off the last primal
 * solution, solves the LP a little further, and rounds its duals to a certificate. */
#include "lp/relaxation.h"

#include "core/parameters.h"
#include "graph/bfs.h"
#include "lp/saved_rows.h"
#include "lp/separate.h"
#include "lp/solver.h"

enum {
    MAX_IDLE_ROUNDS = 1,
    SHORT_ROUNDS = 8,   /* even */
    BASE_NEW_ROWS = 64, /* a round adds at most these, and one for each vertex */
};

static const double STEP_SIZE = 2; /* for weights of 1 */

typedef enum stage { COVERING, SEPARATING, SOLVING, ROUNDING } stage;

struct dd_lp_relaxation {
    const dd_graph *graph;
    const int64_t *weight;
    dd_random random;
    dd_lp lp;
    dd_dual_certificate best;
    bool is_certified;
    bool cliques_only;
    stage stage;
    int32_t rounds;
};

dd_status dd_lp_relaxation_new(dd_lp_relaxation **relaxation, const dd_graph *graph,
                               const int64_t *weight, uint64_t seed, dd_budget *budget) {
    dd_lp_relaxation *made = dd_alloc(budget, 1, sizeof *made);
    *relaxation = NULL;
    if (!made) {
        return DD_MEMORY_LIMIT;
    }
    size_t count = (size_t)graph->vertex_count;
    *made = (dd_lp_relaxation){.graph = graph, .weight = weight, .random = {seed}};
    made->lp = (dd_lp){
        .vertex_count = graph->vertex_count,
        .position = dd_alloc(budget, count, sizeof(int32_t)),
        .step = dd_alloc(budget, count, sizeof(dd_primal_step)),
        .primal = dd_alloc(budget, count, sizeof(double)),
    };
    if (!made->lp.position || !made->lp.step || !made->lp.primal) {
        dd_lp_relaxation_free(made, budget);
        return DD_MEMORY_LIMIT;
    }
    *relaxation = made;
    return DD_OK;
}

void dd_lp_relaxation_free(dd_lp_relaxation *relaxation, dd_budget *budget) {
    if (relaxation) {
        dd_lp_abandon_solve(&relaxation->lp, budget);
        dd_rows_release(&relaxation->lp.rows, budget);
        dd_rows_release(&relaxation->best.rows, budget);
        dd_free(budget, relaxation->lp.position);
        dd_free(budget, relaxation->lp.step);
        dd_free(budget, relaxation->lp.primal);
        dd_free(budget, relaxation);
    }
}

void dd_lp_relaxation_forbid_cuts(dd_lp_relaxation *relaxation) {
    relaxation->cliques_only = true;
}

/* Positions are breadth first from a peripheral vertex. A step size is inverse to the weights
 * nearby, so that light and heavy regions converge alike. */
static dd_status start(dd_lp_relaxation *relaxation, dd_arena *scratch, dd_meter *meter) {
    const dd_graph *graph = relaxation->graph;
    dd_lp *lp = &relaxation->lp;
    size_t count = (size_t)graph->vertex_count;
    dd_bfs bfs = {.graph = graph,
                  .queue = dd_arena_alloc(scratch, count + 1, sizeof(int32_t)),
                  .distance = dd_arena_alloc(scratch, count, sizeof(int32_t))};
    if (scratch->failed) {
        return DD_MEMORY_LIMIT;
    }
    DD_TRY(dd_bfs_forest(&bfs, 0, meter));
    dd_bfs_clear(&bfs);
    DD_TRY(dd_bfs_forest(&bfs, bfs.queue[count ? count - 1 : 0], meter));
    for (int32_t v = 0; v < graph->vertex_count; v++) {
        lp->position[bfs.queue[v]] = v;
        int64_t heaviest = relaxation->weight[v];
        assert(heaviest > 0);
        DD_EACH_NEIGHBOUR(u, graph, v) {
            heaviest = dd_max(heaviest, relaxation->weight[u]);
        }
        double step_size = STEP_SIZE / (double)heaviest;
        lp->step[v] = (dd_primal_step){step_size * (double)relaxation->weight[v], step_size};
        DD_TRY(dd_meter_tick(meter, 5 + dd_graph_degree(graph, v)));
    }
    lp->rows.count = lp->rows.term_count = 0;
    return dd_cover_with_cliques(&lp->rows, graph, scratch, meter);
}

/* The rows that were found before a stop are kept. */
static dd_status separate_by(dd_status (*method)(dd_separation *), dd_separation *separation,
                             dd_rows *rows) {
    dd_status status = method(separation);
    dd_status drained = dd_cut_pool_drain(&separation->pool, rows, separation->budget);
    return status != DD_OK ? status : drained;
}

static dd_status separate(dd_lp_relaxation *relaxation, dd_thread_pool *thread_pool,
                          dd_arena *scratch, dd_meter *meter) {
    dd_rows *rows = &relaxation->lp.rows;
    dd_separation separation = {
        .graph = relaxation->graph,
        .primal = relaxation->lp.primal,
        .rows = rows,
        .thread_pool = thread_pool,
        .random = &relaxation->random,
        .arena = scratch,
        .budget = meter->budget,
    };
    size_t room = (size_t)relaxation->graph->vertex_count + BASE_NEW_ROWS;
    dd_rows_drop_idle(rows, MAX_IDLE_ROUNDS);
    dd_status status = dd_cut_pool_open(&separation.pool, rows, room, meter);
    if (status == DD_OK && dd_parameters_of(meter->budget)->clique_cuts) {
        status = separate_by(dd_separate_cliques, &separation, rows);
    }
    if (status == DD_OK && dd_parameters_of(meter->budget)->zero_half_cuts &&
        !relaxation->cliques_only) {
        status = separate_by(dd_separate_zero_half, &separation, rows);
    }
    dd_cut_pool_close(&separation.pool, meter->budget);
    return status;
}

static dd_status certify(dd_lp_relaxation *relaxation, dd_rows *rows, dd_meter *meter) {
    dd_dual_certificate certificate;
    DD_TRY(dd_dual_certificate_from_duals(&certificate, rows, relaxation->graph->vertex_count,
                                          relaxation->weight, meter));
    if (!relaxation->is_certified || certificate.total < relaxation->best.total) {
        dd_dual_certificate beaten = relaxation->best;
        relaxation->best = certificate;
        relaxation->is_certified = true;
        certificate = beaten;
    }
    dd_rows_release(&certificate.rows, meter->budget);
    return DD_OK;
}

void dd_lp_relaxation_adopt(dd_lp_relaxation *relaxation, const dd_rows *solved,
                            const dd_rows *cover, dd_meter *meter) {
    const dd_rows *part[] = {solved, cover ? cover : &relaxation->lp.rows};
    dd_rows rows = {0};
    dd_status status = DD_OK;
    for (int32_t i = 0; i < 2; i++) {
        DD_EACH_ROW(row, part[i]) {
            if (status == DD_OK && dd_row_is_clique(row)) {
                dd_row copy = {.size = row->size, .rhs = 1, .mean_dual = i ? 0 : row->mean_dual};
                status = dd_rows_add(&rows, copy, dd_row_terms(part[i], row), meter->budget);
            }
        }
    }
    if (status == DD_OK) {
        certify(relaxation, &rows, meter);
    }
    dd_rows_release(&rows, meter->budget);
}

/* A primal value moves by its step size times its reduced cost. So where weights nearly tie, only
 * long steps settle it, while short ones suit the duals. After the first rounds the two alternate.
 */
static void alternate_steps(dd_lp_relaxation *relaxation, const dd_parameters *parameters) {
    dd_lp *lp = &relaxation->lp;
    double factor = (double)parameters->lp_long_step;
    factor = relaxation->rounds % 2 ? 1 / factor : factor;
    for (int32_t v = 0; v < lp->vertex_count && relaxation->rounds >= SHORT_ROUNDS; v++) {
        lp->step[v].step_size *= factor;
        lp->step[v].target = lp->primal[v] + factor * (lp->step[v].target - lp->primal[v]);
    }
}

static dd_status round_duals(dd_lp_relaxation *relaxation, dd_meter *meter) {
    dd_rows *rows = &relaxation->lp.rows;
    DD_TRY(certify(relaxation, rows, meter));
    DD_EACH_ROW(row, rows) {
        if (row->idle_rounds >= 0) {
            row->idle_rounds = row->dual > 0 ? 0 : row->idle_rounds + 1;
        }
    }
    relaxation->rounds++;
    alternate_steps(relaxation, dd_parameters_of(meter->budget));
    return DD_OK;
}

dd_status dd_lp_relaxation_improve(dd_lp_relaxation *relaxation, dd_thread_pool *thread_pool,
                                   dd_budget *budget) {
    dd_meter meter = {budget, 0};
    if (relaxation->stage < SOLVING) {
        dd_arena scratch = {.budget = budget};
        dd_status status = relaxation->stage == COVERING
                               ? start(relaxation, &scratch, &meter)
                               : separate(relaxation, thread_pool, &scratch, &meter);
        dd_arena_release(&scratch);
        if (status == DD_OK || relaxation->stage == SEPARATING) {
            relaxation->stage = SOLVING; /* the rows found before a stop suffice */
        }
        DD_TRY(status);
    }
    if (relaxation->stage == SOLVING) {
        const dd_parameters *parameters = dd_parameters_of(budget);
        int64_t passes =
            dd_min(parameters->lp_first_passes + parameters->lp_added_passes * relaxation->rounds,
                   parameters->lp_max_passes);
        DD_TRY(dd_lp_solve(&relaxation->lp, (int32_t)passes, thread_pool, budget));
        relaxation->stage = ROUNDING;
    }
    DD_TRY(round_duals(relaxation, &meter));
    relaxation->stage = SEPARATING;
    return dd_meter_flush(&meter);
}

const dd_dual_certificate *dd_lp_relaxation_certificate(const dd_lp_relaxation *relaxation) {
    return relaxation->is_certified ? &relaxation->best : NULL;
}

int64_t dd_lp_relaxation_bound(const dd_lp_relaxation *relaxation) {
    return relaxation->is_certified ? dd_dual_certificate_bound(&relaxation->best) : INT64_MAX;
}

/* The iterate only proposes duals, so single precision will do. */
void dd_lp_relaxation_save(const dd_lp_relaxation *relaxation, dd_encoder *out) {
    const dd_lp *lp = &relaxation->lp;
    dd_encode(out, (uint64_t)relaxation->rounds);
    if (relaxation->rounds) {
        dd_encode_list(out, lp->position, lp->vertex_count);
        for (int32_t v = 0; v < lp->vertex_count; v++) {
            dd_encode_real(out, (float)lp->step[v].target);
            dd_encode_real(out, (float)lp->step[v].step_size);
            dd_encode_real(out, (float)lp->primal[v]);
        }
        dd_encode(out, relaxation->random.state);
        dd_rows_save(&lp->rows, out);
        dd_dual_certificate_save(&relaxation->best, out);
    }
}

static dd_status load_rounds(dd_lp_relaxation *relaxation, dd_decoder *in, dd_budget *budget) {
    dd_lp *lp = &relaxation->lp;
    dd_decode_permutation(in, lp->position, lp->vertex_count);
    for (int32_t v = 0; v < lp->vertex_count; v++) {
        lp->step[v].target = dd_decode_real(in);
        lp->step[v].step_size = dd_decode_real(in);
        lp->primal[v] = dd_decode_real(in);
    }
    relaxation->random.state = dd_decode(in);
    relaxation->stage = SEPARATING;
    DD_TRY(dd_rows_load(&lp->rows, lp->vertex_count, in, budget));
    return dd_dual_certificate_load(&relaxation->best, lp->vertex_count, relaxation->weight, in,
                                    budget);
}

dd_status dd_lp_relaxation_load(dd_lp_relaxation *relaxation, dd_decoder *in, dd_budget *budget) {
    int32_t rounds = (int32_t)dd_decode_up_to(in, INT32_MAX / 2);
    if (!rounds) {
        return DD_OK;
    }
    dd_lp_relaxation *loaded = NULL;
    DD_TRY(dd_lp_relaxation_new(&loaded, relaxation->graph, relaxation->weight, 0, budget));
    loaded->rounds = rounds;
    loaded->is_certified = true;
    dd_status status = load_rounds(loaded, in, budget);
    if (status == DD_OK) {
        dd_lp_relaxation before = *relaxation;
        *relaxation = *loaded;
        *loaded = before;
    }
    dd_lp_relaxation_free(loaded, budget);
    return status;
}

const double *dd_lp_relaxation_primal(const dd_lp_relaxation *relaxation) {
    return relaxation->lp.primal;
}

dd_status dd_lp_relaxation_exclude(const dd_lp_relaxation *relaxation, int64_t lower_bound,
                                   bool *excluded, dd_budget *budget) {
    const dd_dual_certificate *certificate = &relaxation->best;
    int32_t count = relaxation->graph->vertex_count;
    if (!relaxation->is_certified) {
        return DD_OK;
    }
    int64_t *cost = dd_alloc(budget, (size_t)count, sizeof *cost);
    if (!cost) {
        return DD_MEMORY_LIMIT;
    }
    dd_dual_certificate_reduced_costs(certificate, count, relaxation->weight, cost);
    for (int32_t v = 0; v < count; v++) {
        assert(cost[v] >= 0);
        excluded[v] |= (certificate->total - cost[v]) >> certificate->shift <= lower_bound;
    }
    dd_free(budget, cost);
    return dd_budget_spend(budget, 2 * (int64_t)certificate->rows.term_count + count);
}

void dd_lp_relaxation_check(const dd_lp_relaxation *relaxation, const dd_known *known) {
    if (dd_known_is_set(known)) {
        dd_rows_check(&relaxation->lp.rows, known);
        dd_rows_check(&relaxation->best.rows, known);
        dd_known_check(dd_lp_relaxation_bound(relaxation) >= known->value, "dual certificate");
    }
}
