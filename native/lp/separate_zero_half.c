/* Separates zero-half cuts, one small region of the graph at a time.
 *
 * On geometric graphs the cliques leave a gap that grows with the area, mostly from odd cycles of
 * cliques. lp/mod2_system.h finds those, but only proposes coefficients. The right-hand side of a
 * cut is their exact rank (lp/rank.h), so a cut is valid whatever floating point did to the search.
 * A wide cut is the halved sum itself, rounded down in integers.
 */
#include "core/parameters.h"
#include "core/sort.h"
#include "lp/mod2_system.h"
#include "lp/rank.h"
#include "lp/separate.h"

enum {
    CUTS_PER_REGION = 3,
    MAX_COEFFICIENT = 4,
    MAX_WIDE_RHS = 64,
    MAX_ROW_TERMS = 128,     /* that may join a sum */
    MAX_SCANNED = 256,       /* neighbours or rows of one vertex */
    MIN_LIFT_NEIGHBOURS = 2, /* in the support; with fewer a vertex is hardly ever lifted */
    MIN_REGION_VERTICES = 48,
    CENTRES_PER_JOB = 32,
    VERTICES_PER_THREAD = 200,
    MAX_THREADS = 8, /* each has arrays as long as the graph */
};

static const double MIN_VIOLATION = 0.03;
static const double MAX_SLACK = 0.3;              /* of a row that may join a sum */
static const double MAX_SLACK_WITH_OUTSIDE = 0.6; /* with its odd vertices outside the region */

/* What the threads share. */
typedef struct cut_search {
    dd_separation *separation;
    dd_incidence incidence;
    float *slack;                  /* by row */
    int32_t *centre;               /* the vertices, shuffled */
    _Atomic bool *central;         /* by vertex: it lay near the centre of some region */
    struct cut_worker *cut_worker; /* by thread */
} cut_search;

typedef struct cut_worker {
    _Alignas(64) const cut_search *search;
    dd_separation *separation;
    const dd_rows *rows;
    dd_random random;
    dd_meter meter;
    int32_t *seen_from;       /* by row: 1 + the centre of the last region that met it */
    int32_t *column;          /* by vertex: 1 + its column in this region, or 0 */
    int32_t *total;           /* by vertex: its coefficient in the current sum */
    dd_valued_vertex *listed; /* the vertices of a region or of a sum */
    dd_term *wide;
    int32_t row_of[DD_MOD2_ROWS];
    dd_mod2_system system;
    dd_cut_support support;
    dd_rank_memo memo;
    int64_t work;
} cut_worker;

static dd_valued_vertex with_value(const cut_worker *state, int32_t v) {
    return (dd_valued_vertex){(float)state->separation->primal[v], v};
}

/* Lists the fractional vertices nearest to `centre`, as columns by descending primal value. */
static int32_t grow_region(cut_worker *state, int32_t centre) {
    const dd_graph *graph = state->separation->graph;
    int32_t size = MIN_REGION_VERTICES +
                   dd_random_below(&state->random, DD_MOD2_COLUMNS - MIN_REGION_VERTICES + 1);
    int32_t max_scanned = state->separation->wide_cuts ? INT32_MAX : MAX_SCANNED;
    int32_t count = 0;
    state->listed[count++] = with_value(state, centre);
    state->column[centre] = 1;
    for (int32_t head = 0; head < count; head++) {
        int32_t v = state->listed[head].vertex;
        int32_t degree = (int32_t)dd_min(dd_graph_degree(graph, v), max_scanned);
        if (head < size / 2) {
            atomic_store_explicit(&state->search->central[v], true, memory_order_relaxed);
        }
        for (int32_t i = 0; i < degree && count < size; i++) {
            int32_t u = dd_graph_neighbours(graph, v)[i];
            if (!state->column[u] && dd_is_fractional(state->separation->primal[u])) {
                state->column[u] = 1;
                state->listed[count++] = with_value(state, u);
            }
        }
        state->work += 100 + (count < size || !state->separation->wide_cuts ? 2 * degree : 0);
    }
    dd_sort_by_value(state->listed, count);
    for (int32_t i = 0; i < count; i++) {
        state->column[state->listed[i].vertex] = i + 1;
        state->system.primal[i] = (float)state->listed[i].value;
    }
    return count;
}

static void enter_row(cut_worker *state, int32_t index) {
    const dd_row *row = &state->rows->row[index];
    dd_row_sum sum = {
        .slack = state->search->slack[index], .length = (float)row->size, .odd_rhs = row->rhs & 1};
    DD_EACH_TERM(term, state->rows, row) {
        int32_t column = state->column[term->vertex];
        if (term->coefficient & 1 && column) {
            dd_bits_add(sum.odd_columns, column - 1);
        } else if (term->coefficient & 1) {
            sum.slack += (float)state->separation->primal[term->vertex];
        }
    }
    state->work += 20 + 4 * row->size;
    if (sum.slack < MAX_SLACK_WITH_OUTSIDE) {
        int32_t at = state->system.row_count++;
        dd_bits_add(sum.rows, at);
        state->system.sum[at] = sum;
        state->row_of[at] = index;
    }
}

static void set_up_system(cut_worker *state, int32_t centre) {
    dd_mod2_system *system = &state->system;
    system->column_count = grow_region(state, centre);
    system->row_count = 0;
    for (int32_t i = 0; i < system->column_count; i++) {
        const size_t *start = &state->search->incidence.start[state->listed[i].vertex];
        for (size_t at = start[0]; at < start[1] && at < start[0] + MAX_SCANNED; at++) {
            int32_t row = state->search->incidence.row[at];
            if (state->seen_from[row] != centre + 1 && state->search->slack[row] < MAX_SLACK &&
                system->row_count < DD_MOD2_ROWS) {
                state->seen_from[row] = centre + 1;
                enter_row(state, row);
            }
            state->work += 4;
        }
    }
    for (int32_t i = 0; i < system->column_count; i++) {
        state->column[state->listed[i].vertex] = 0;
    }
}

/* Adds up the rows in `total`, and lists their vertices. */
static int32_t add_up(cut_worker *state, const dd_row_sum *sum) {
    int32_t count = 0;
    DD_EACH_BIT(i, sum->rows, DD_MOD2_ROW_WORDS) {
        DD_EACH_TERM(term, state->rows, &state->rows->row[state->row_of[i]]) {
            if (!state->total[term->vertex]) {
                state->listed[count++] = with_value(state, term->vertex);
            }
            state->total[term->vertex] += term->coefficient;
        }
    }
    state->work += 10 * count;
    return count;
}

/* Makes the support of half the sum. Returns false if its ranks would be too costly. */
static bool halve(cut_worker *state, int32_t count) {
    dd_term term[DD_MAX_CUT_TERMS];
    int32_t size = 0;
    for (int32_t i = 0; i < count && size < DD_MAX_CUT_TERMS; i++) {
        int32_t v = state->listed[i].vertex;
        if (state->total[v] / 2 > MAX_COEFFICIENT) {
            return false;
        }
        if (state->total[v] > 1) {
            term[size++] = (dd_term){v, state->total[v] / 2};
        }
    }
    if (!size) {
        return false;
    }
    dd_cut_support_fill(&state->support, state->support.id + 1, state->separation->graph, term,
                        size);
    dd_cut_support_reorder(&state->support);
    state->work += 200 * size;
    return dd_cut_support_is_narrow(&state->support, &state->memo);
}

/* Sequential lifting (Padberg, 1973): gives each vertex that the rounding lost the largest
 * coefficient that keeps the cut valid. */
static void lift(cut_worker *state, int32_t count, int32_t rhs) {
    dd_cut_support *support = &state->support;
    for (int32_t i = 0; i < count && support->size < DD_MAX_CUT_TERMS; i++) {
        int32_t v = state->listed[i].vertex;
        if (state->total[v] != 1) {
            continue;
        }
        dd_word neighbours = dd_cut_support_neighbours(support, state->separation->graph, v);
        state->work += 200;
        if (dd_bits_count(&neighbours, 1) >= MIN_LIFT_NEIGHBOURS) {
            dd_word others = dd_cut_support_members(support) & ~neighbours;
            int32_t room = rhs - dd_cut_support_rank(support, others, &state->memo);
            if (room > 0) {
                dd_cut_support_append(support, (dd_term){v, room}, neighbours);
            }
        }
    }
}

static double violation(const cut_worker *state, int32_t rhs) {
    double sum = -rhs;
    for (int32_t i = 0; i < state->support.size; i++) {
        dd_term term = state->support.term[i];
        sum += term.coefficient * state->separation->primal[term.vertex];
    }
    return sum;
}

/* Leaves a cut in `support` and returns its right-hand side, or 0 if it has none to add. */
static int32_t make_cut(cut_worker *state, int32_t count) {
    dd_cut_support *support = &state->support;
    dd_sort_by_value(state->listed, count);
    state->work += 70 * count;
    if (!halve(state, count)) {
        return 0;
    }
    int32_t rhs = dd_cut_support_rank(support, dd_cut_support_members(support), &state->memo);
    if (dd_parameters_of(state->meter.budget)->cut_lifting) {
        lift(state, count, rhs);
    }
    support->id++;
    dd_cut_support_reorder(support);
    bool useful = violation(state, rhs) > MIN_VIOLATION;
    return useful && dd_cut_support_is_narrow(support, &state->memo) ? rhs : 0;
}

/* Halves the sum and rounds it down, into `wide`. Returns the number of terms, or 0 for no cut. */
static int32_t make_wide_cut(cut_worker *state, const dd_row_sum *sum, int32_t count,
                             int32_t *rhs) {
    int32_t whole_rhs = 0;
    DD_EACH_BIT(i, sum->rows, DD_MOD2_ROW_WORDS) {
        whole_rhs += state->rows->row[state->row_of[i]].rhs;
    }
    *rhs = whole_rhs / 2;
    int32_t size = 0;
    double activity = 0;
    for (int32_t i = 0; i < count; i++) {
        dd_term term = {state->listed[i].vertex, state->total[state->listed[i].vertex] / 2};
        state->wide[size] = term;
        size += term.coefficient > 0;
        activity += term.coefficient * state->listed[i].value;
    }
    return *rhs > 0 && *rhs <= MAX_WIDE_RHS && activity > *rhs + MIN_VIOLATION ? size : 0;
}

static dd_status cut_region(cut_worker *state, int32_t centre) {
    dd_separation *separation = state->separation;
    int32_t added = 0;
    set_up_system(state, centre);
    state->work += dd_mod2_eliminate(&state->system, (float)MIN_VIOLATION);
    for (int32_t i = 0; i < state->system.best_count && added < CUTS_PER_REGION; i++) {
        int32_t count = add_up(state, &state->system.best[i]);
        int32_t rhs = separation->wide_cuts ? 0 : make_cut(state, count);
        int32_t size = separation->wide_cuts
                           ? make_wide_cut(state, &state->system.best[i], count, &rhs)
                           : state->support.size;
        for (int32_t j = 0; j < count; j++) {
            state->total[state->listed[j].vertex] = 0;
        }
        if (rhs && size) {
            DD_TRY(dd_cut_pool_add(&separation->pool,
                                   separation->wide_cuts ? state->wide : state->support.term, size,
                                   rhs, &added, separation->budget));
        }
    }
    int64_t work = state->work + DD_RANK_MISS_WORK * state->memo.misses;
    state->work = state->memo.misses = 0;
    return dd_meter_tick(&state->meter, work);
}

static dd_status cut_regions(void *context, size_t job, int32_t thread) {
    const cut_search *search = context;
    dd_separation *separation = search->separation;
    int64_t begin = (int64_t)job * CENTRES_PER_JOB;
    int64_t end = dd_min(begin + CENTRES_PER_JOB, separation->graph->vertex_count);
    for (int64_t i = begin; i < end && separation->pool.room; i++) {
        int32_t v = search->centre[i];
        if (!search->central[v] && dd_is_fractional(separation->primal[v])) {
            DD_TRY(cut_region(&search->cut_worker[thread], v));
        }
    }
    return dd_meter_tick(&search->cut_worker[thread].meter, 4 * CENTRES_PER_JOB);
}

static dd_status measure_slack(const cut_search *search, dd_meter *meter) {
    const dd_rows *rows = search->separation->rows;
    DD_EACH_ROW(row, rows) {
        double slack = row->rhs;
        DD_EACH_TERM(term, rows, row) {
            slack -= term->coefficient * search->separation->primal[term->vertex];
        }
        slack = row->size > MAX_ROW_TERMS && !search->separation->wide_cuts ? 1 : slack;
        search->slack[row - rows->row] = slack > 0 ? (float)slack : 0;
        DD_TRY(dd_meter_tick(meter, 2 * row->size));
    }
    return DD_OK;
}

/* Job 0 lists the rows of each vertex, and job 1 measures the slacks. */
static dd_status tabulate(void *context, size_t job, int32_t thread) {
    cut_search *search = context;
    const dd_separation *separation = search->separation;
    dd_meter *meter = &search->cut_worker[thread].meter;
    return job ? measure_slack(search, meter)
               : dd_incidence_build(&search->incidence, separation->rows,
                                    separation->graph->vertex_count, separation->arena, meter);
}

static void init_worker(cut_worker *state, const cut_search *search) {
    dd_separation *separation = search->separation;
    dd_arena *arena = separation->arena;
    size_t count = (size_t)separation->graph->vertex_count;
    state->search = search;
    state->separation = separation;
    state->rows = separation->rows;
    state->random.state = dd_random_next(separation->random);
    state->meter.budget = separation->budget;
    state->seen_from = dd_arena_alloc(arena, separation->rows->count, sizeof(int32_t));
    state->column = dd_arena_alloc(arena, count, sizeof(int32_t));
    state->total = dd_arena_alloc(arena, count, sizeof(int32_t));
    state->listed = dd_arena_alloc(arena, count, sizeof(dd_valued_vertex));
    state->wide = dd_arena_alloc(arena, separation->wide_cuts ? count : 0, sizeof(dd_term));
    dd_rank_memo_init(&state->memo, 0, arena);
}

dd_status dd_separate_zero_half(dd_separation *separation) {
    dd_arena *arena = separation->arena;
    int32_t count = separation->graph->vertex_count;
    int32_t threads = dd_thread_pool_size(separation->thread_pool,
                                          dd_min(MAX_THREADS, count / VERTICES_PER_THREAD));
    cut_search search = {
        .separation = separation,
        .slack = dd_arena_alloc(arena, separation->rows->count, sizeof(float)),
        .centre = dd_arena_alloc(arena, (size_t)count, sizeof(int32_t)),
        .central = dd_arena_alloc(arena, (size_t)count, sizeof *search.central),
        .cut_worker = dd_arena_alloc(arena, (size_t)threads, sizeof(cut_worker)),
    };
    for (int32_t thread = 0; thread < threads && !arena->failed; thread++) {
        init_worker(&search.cut_worker[thread], &search);
    }
    if (arena->failed) {
        return DD_MEMORY_LIMIT;
    }
    DD_TRY(dd_parallel_for(separation->thread_pool, threads, 2, tabulate, &search));
    for (int32_t v = 0; v < count; v++) {
        search.centre[v] = v;
    }
    dd_random_shuffle(separation->random, search.centre, count);
    size_t jobs = ((size_t)count + CENTRES_PER_JOB - 1) / CENTRES_PER_JOB;
    return dd_parallel_for(separation->thread_pool, threads, jobs, cut_regions, &search);
}
