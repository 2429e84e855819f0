/* The simplex engine: branch-and-cut on the clique LP, for graphs that few large cliques cover.
 *
 * The open node of best bound is taken, and one child after another follows it until one is pruned.
 * Each step below is short and leaves the search in a state from which it can go on. */
#include <math.h>
#include <string.h>

#include "core/heap.h"
#include "core/parameters.h"
#include "engines/simplex/branching.h"
#include "search/engine.h"

enum {
    ROOT_IDLE_SOLVES = 2,
    NODE_IDLE_SOLVES = 10,
    ROUNDS_PER_DIVE = 8,
    MAX_STALLS = 3,
    COVER_ROWS_FACTOR = 4, /* the cover of the edges may have so many times the rows of the LP */
};

/* A round of cuts has stalled if it closes less than this share of the gap. */
static const double STALL = 0.005;

typedef enum stage { SOLVING, DIVING, SEPARATING, BRANCHING } stage;

typedef struct open_node {
    int64_t bound;
    dd_word *eligible;
} open_node;

typedef struct branch_and_cut {
    dd_node_lp lp;
    dd_arena arena;
    open_node *heap;
    size_t count;
    size_t capacity;

    /* The root's last solution, which fixes more vertices whenever the lower bound rises. */
    dd_word *root_eligible;
    dd_fixed *root_reduced;
    dd_fixed root_total;
    int64_t fixed_for; /* that lower bound */

    open_node node; /* the current one, if it has `eligible` */
    bool at_root;
    bool has_cuts; /* other than cliques */
    stage stage;
    int32_t rounds;
    int32_t stalls;
    dd_fixed last_total;
    dd_branch_choice choice;
    dd_word *scratch; /* the vertices of a dive, or of strong branching */
} branch_and_cut;

static bool has_better_bound(const void *a, const void *b) {
    return ((const open_node *)a)->bound > ((const open_node *)b)->bound;
}

static const dd_heap_kind BEST_BOUND = {.size = sizeof(open_node), .precedes = has_better_bound};

static int64_t lower_bound_of(const branch_and_cut *search) {
    return dd_incumbent_lower_bound(search->lp.task->incumbent);
}

static size_t set_bytes(const branch_and_cut *search) {
    return (size_t)search->lp.words * sizeof(dd_word);
}

/* Whether the node holds a test's known solution, and that is still sought. */
static bool holds_known(const branch_and_cut *search, open_node node) {
    const dd_incumbent *incumbent = search->lp.task->incumbent;
    bool holds = dd_incumbent_seeks_known(incumbent) && node.eligible;
    for (int32_t v = 0; holds && v < search->lp.simplex.vertex_count; v++) {
        holds = !incumbent->known.holds[v] || dd_bits_has(node.eligible, v);
    }
    return holds && node.bound >= incumbent->known.value;
}

static void check_known(const branch_and_cut *search, const char *step) {
    if (dd_incumbent_seeks_known(search->lp.task->incumbent)) {
        bool kept = holds_known(search, search->node);
        for (size_t i = 0; i < search->count && !kept; i++) {
            kept = holds_known(search, search->heap[i]);
        }
        dd_known_check(kept || !dd_incumbent_seeks_known(search->lp.task->incumbent), step);
    }
}

static void begin_node(branch_and_cut *search, open_node node) {
    dd_free(search->lp.meter.budget, search->node.eligible);
    search->node = node;
    search->at_root = false;
    search->stage = SOLVING;
}

static void end_node(branch_and_cut *search) {
    open_node next = {0};
    if (search->count > 0) {
        next = search->heap[0];
        dd_heap_remove_top(BEST_BOUND, search->heap, --search->count);
    }
    begin_node(search, next);
}

/* Lets the other engines use the root's duals, if they bound better and a sweep could use all its
 * rows. */
static void share_duals(branch_and_cut *search) {
    dd_node_lp *lp = &search->lp;
    dd_lp_relaxation *shared = lp->task->component->lp;
    const dd_dual_certificate *best = dd_lp_relaxation_certificate(shared);
    if (!search->has_cuts &&
        (!best || dd_fixed_value(lp->simplex.total) < ldexp((double)best->total, -best->shift))) {
        dd_lp_relaxation_adopt(shared, &lp->simplex.rows, &lp->cliques, &lp->meter);
    }
}

static dd_status solve_node(branch_and_cut *search) {
    dd_node_lp *lp = &search->lp;
    dd_simplex *simplex = &lp->simplex;
    dd_word *eligible = search->node.eligible;
    if (!search->at_root && search->fixed_for < lower_bound_of(search)) {
        search->fixed_for = lower_bound_of(search);
        dd_node_lp_fix(lp, search->root_reduced, search->root_total, search->root_eligible);
    }
    dd_bits_intersect(eligible, search->root_eligible, lp->words);
    dd_status status =
        dd_simplex_solve(simplex, eligible, lower_bound_of(search), INT64_MAX, &lp->meter);
    if (status != DD_MEMORY_LIMIT && !dd_fixed_beats(simplex->total, search->node.bound - 1)) {
        search->node.bound = (int64_t)(simplex->total >> DD_FIXED_BITS);
    }
    check_known(search, "simplex bound");
    DD_TRY(status);
    if (search->node.bound <= lower_bound_of(search)) {
        return DD_OK;
    }
    int32_t added = 0;
    dd_simplex_drop_idle(simplex, search->at_root ? ROOT_IDLE_SOLVES : NODE_IDLE_SOLVES,
                         &lp->meter);
    DD_TRY(dd_node_lp_add_cover_rows(lp, &added));
    if (added) {
        return DD_OK;
    }
    dd_node_lp_round(lp, simplex, eligible);
    dd_node_lp_fix(lp, simplex->reduced, simplex->total, eligible);
    check_known(search, "reduced-cost fixing in the simplex");
    search->stage = SEPARATING;
    if (search->at_root) {
        memcpy(search->root_eligible, eligible, set_bytes(search));
        memcpy(search->root_reduced, simplex->reduced,
               (size_t)simplex->vertex_count * sizeof(dd_fixed));
        search->root_total = simplex->total;
        share_duals(search);
    }
    if (search->at_root && search->rounds % ROUNDS_PER_DIVE == 0 &&
        dd_parameters_of(lp->meter.budget)->simplex_dives) {
        DD_TASK_LOG(
            lp->task,
            "simplex: %d rows and %d vertices left after %d rounds of cuts, %lld iterations",
            simplex->basis.size, dd_bits_count(eligible, lp->words), search->rounds,
            (long long)simplex->iterations);
        DD_TRY(dd_simplex_copy(&lp->trial, simplex, &lp->meter));
        memcpy(search->scratch, eligible, set_bytes(search));
        search->stage = DIVING;
    }
    return DD_OK;
}

/* Takes the vertices whose primal value is 1 and the largest of the others, and solves again. */
static dd_status dive(branch_and_cut *search) {
    dd_node_lp *lp = &search->lp;
    const double *primal = lp->trial.primal;
    dd_word *eligible = search->scratch;
    DD_TRY(dd_simplex_solve(&lp->trial, eligible, lower_bound_of(search), INT64_MAX, &lp->meter));
    search->stage = SEPARATING;
    if (!dd_fixed_beats(lp->trial.total, lower_bound_of(search))) {
        return DD_OK;
    }
    dd_node_lp_round(lp, &lp->trial, eligible);
    dd_node_lp_fix(lp, lp->trial.reduced, lp->trial.total, eligible);
    int32_t before = dd_bits_count(eligible, lp->words);
    int32_t largest = -1;
    DD_EACH_BIT(v, eligible, lp->words) {
        if (primal[v] > 0.999 && dd_bits_has(eligible, v)) {
            dd_bits_subtract(eligible, dd_matrix_row(&lp->finder.conflicts, v), lp->words);
        }
    }
    DD_EACH_BIT(v, eligible, lp->words) {
        largest = primal[v] <= 0.999 && (largest < 0 || primal[v] > primal[largest]) ? v : largest;
    }
    if (largest >= 0) {
        dd_bits_subtract(eligible, dd_matrix_row(&lp->finder.conflicts, largest), lp->words);
    }
    search->stage = dd_bits_count(eligible, lp->words) < before ? DIVING : SEPARATING;
    return DD_OK;
}

/* A round of cuts at the root. If it adds none, the stage stays. */
static dd_status add_cuts(branch_and_cut *search) {
    dd_node_lp *lp = &search->lp;
    double gap = dd_fixed_value(lp->simplex.total) - (double)lower_bound_of(search);
    double gain = dd_fixed_value(search->last_total - lp->simplex.total);
    int32_t stalls = search->rounds > 0 && gain < gap * STALL ? search->stalls + 1 : 0;
    int32_t added = 0;
    dd_status status =
        stalls < MAX_STALLS ? dd_node_lp_separate(lp, search->root_eligible, &added) : DD_OK;
    if (added) {
        DD_EACH_ROW(row, &lp->simplex.rows) {
            search->has_cuts |= !dd_row_is_clique(row);
        }
        search->rounds++;
        search->stalls = stalls;
        search->last_total = lp->simplex.total;
        search->stage = SOLVING;
    }
    return status;
}

static dd_status separate(branch_and_cut *search) {
    DD_TRY(search->at_root ? add_cuts(search) : DD_OK);
    if (search->stage == SEPARATING) {
        dd_branch_choice_begin(&search->choice, &search->lp, search->node.eligible,
                               search->node.bound);
        search->stage = BRANCHING;
    }
    return DD_OK;
}

static dd_status branch(branch_and_cut *search) {
    dd_node_lp *lp = &search->lp;
    dd_budget *budget = lp->meter.budget;
    if (search->choice.count == 0) { /* rounding takes every eligible vertex */
        dd_node_lp_round(lp, &lp->simplex, search->node.eligible);
        end_node(search);
        return DD_OK;
    }
    DD_TRY(dd_branch_choice_finish(&search->choice, lp, search->node.eligible, search->scratch));
    const dd_branch *best = &search->choice.candidate[search->choice.best];
    DD_TRY(
        dd_reserve(budget, &search->heap, &search->capacity, search->count + 1, sizeof(open_node)));
    open_node child[2];
    for (int32_t which = 0; which < 2; which++) {
        child[which] = (open_node){best->bound[which], dd_alloc(budget, 1, set_bytes(search))};
    }
    if (!child[0].eligible || !child[1].eligible) {
        dd_free(budget, child[0].eligible);
        dd_free(budget, child[1].eligible);
        return DD_MEMORY_LIMIT;
    }
    for (int32_t which = 0; which < 2; which++) {
        dd_branch_side(best, which, lp, search->node.eligible, child[which].eligible);
    }
    if (search->at_root) {
        DD_TASK_LOG(lp->task,
                    "simplex branches, with %d rows and %d vertices left after %d rounds of cuts",
                    lp->simplex.basis.size, dd_bits_count(search->root_eligible, lp->words),
                    search->rounds);
    }
    int32_t first = child[DD_WITHOUT_VERTEX].bound > child[DD_WITH_VERTEX].bound;
    dd_heap_sift_up(BEST_BOUND, search->heap, search->count++, &child[!first]);
    begin_node(search, child[first]);
    check_known(search, "branching in the simplex");
    return dd_budget_spend_nodes(budget, 2, 0);
}

static dd_status create(void *state, const dd_task *task) {
    branch_and_cut *search = state;
    int32_t n = task->graph->vertex_count;
    dd_node_lp *lp = &search->lp;
    lp->words = dd_words_for(n);
    lp->random.state = task->seed;
    lp->simplex = lp->trial = (dd_simplex){.vertex_count = n, .weight = task->weight};
    search->arena.budget = &task->budget->run->budget;
    search->root_eligible = dd_arena_alloc(&search->arena, 1, set_bytes(search));
    search->root_reduced = dd_arena_alloc(&search->arena, (size_t)n, sizeof(dd_fixed));
    search->scratch = dd_arena_alloc(&search->arena, 1, set_bytes(search));
    search->node =
        (open_node){task->incumbent->total_weight, dd_alloc(task->budget, 1, set_bytes(search))};
    search->at_root = true;
    DD_TRY(search->arena.failed || !search->node.eligible ? DD_MEMORY_LIMIT : DD_OK);
    dd_bits_fill(search->root_eligible, n);
    dd_bits_fill(search->node.eligible, n);
    DD_TRY(dd_simplex_open(&lp->simplex, task->budget));
    return dd_simplex_open(&lp->trial, task->budget);
}

static void destroy(void *state, dd_budget *budget) {
    branch_and_cut *search = state;
    for (size_t i = 0; i < search->count; i++) {
        dd_free(budget, search->heap[i].eligible);
    }
    dd_free(budget, search->heap);
    dd_free(budget, search->node.eligible);
    dd_arena_release(&search->arena);
    dd_simplex_release(&search->lp.simplex, budget);
    dd_simplex_release(&search->lp.trial, budget);
    dd_rows_release(&search->lp.cliques, budget);
    dd_clique_finder_release(&search->lp.finder, budget);
}

/* The time slice ends early when the cliques become too many for a packing, so that the policy can
 * give the work to other engines. */
static dd_status cover_edges(dd_node_lp *lp) {
    const dd_task *task = lp->task;
    if (!lp->finder.conflicts.bits) {
        DD_TRY(dd_clique_finder_open(&lp->finder, task->graph, task->seed, task->budget));
        if (task->groups) {
            dd_clique_finder_use_groups(&lp->finder, task->groups, task->origin);
        }
    }
    if (lp->finder.uncovered.bits) {
        int64_t max_rows = COVER_ROWS_FACTOR * dd_parameters_of(task->budget)->simplex_max_rows;
        dd_status status = DD_PICK_KERNEL(dd_budget_kernel(task->budget), dd_clique_finder_cover)(
            &lp->finder, &lp->cliques, (size_t)max_rows, (size_t)dd_max_packing_cliques(task) + 1,
            &lp->meter);
        task->component->cover_cliques =
            lp->finder.covers_edges ? (int64_t)lp->cliques.count : INT32_MAX;
        DD_TRY(status);
        dd_rows_check(&lp->cliques, &task->incumbent->known);
        DD_TASK_LOG(task, "simplex: %zu cliques of %.1f vertices%s cover %s", lp->cliques.count,
                    (double)lp->cliques.term_count / (double)lp->cliques.count,
                    lp->finder.groups ? ", from the groups," : "",
                    lp->finder.covers_edges ? "all conflicts" : "only some conflicts");
    }
    return DD_OK;
}

static dd_status run(void *state, const dd_task *task) {
    static dd_status (*const STEP[])(branch_and_cut *) = {
        [SOLVING] = solve_node, [DIVING] = dive, [SEPARATING] = separate, [BRANCHING] = branch};
    branch_and_cut *search = state;
    search->lp.task = task;
    search->lp.meter = (dd_meter){task->budget, 0};
    dd_status status = cover_edges(&search->lp);
    while (status == DD_OK && search->node.eligible && !dd_incumbent_closed(task->incumbent)) {
        if (search->node.bound <= lower_bound_of(search)) {
            end_node(search);
        } else {
            status = STEP[search->stage](search);
        }
        int64_t bound = dd_max(search->node.bound, search->count ? search->heap[0].bound : 0);
        dd_incumbent_tighten(task->incumbent, bound, "simplex");
        task->component->simplex_bound = search->root_total ? bound : 0;
        status = status == DD_OK ? dd_meter_flush(&search->lp.meter) : status;
    }
    return status;
}

const dd_engine dd_simplex_engine = {
    .id = DD_ENGINE_simplex,
    .proves = true,
    .needs_conflict_graph = true,
    .is_serial = true,
    .uses_lp = true,
    .state_size = sizeof(branch_and_cut),
    .create = create,
    .run = run,
    .destroy = destroy,
};
