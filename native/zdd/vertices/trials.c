/* Chooses the order and the algorithm by trial builds.
 *
 * No one ordering rule wins: dense graphs want cliques kept together, sparse ones a small frontier,
 * and the wrong choice costs orders of magnitude. Building the whole diagram under every rule would
 * cost too much. But an order that suits a graph also suits a random induced subgraph, whose
 * diagram is far smaller. So the candidates race on a growing sample of the vertices. The worst
 * drop out as the rounds get dearer, until one is left or the sample is the graph. */
#include <math.h>
#include <string.h>

#include "core/numbers.h"
#include "zdd/landmarks.h"
#include "zdd/vertices/vertices.h"

static const dd_ordering RULES[] = {
    DD_ORDERING_AUTO,
    DD_ORDERING_INPUT,
    DD_ORDERING_DEGREE_ASCENDING,
    DD_ORDERING_DEGENERACY,
    DD_ORDERING_REVERSE_DEGENERACY,
    DD_ORDERING_CLIQUE_COVER,
    DD_ORDERING_PATH_DECOMPOSITION,
};

enum {
    RULE_COUNT = sizeof RULES / sizeof *RULES,
    MOST_CANDIDATES = 2 * (RULE_COUNT + DD_LANDMARK_ORDERS),
    FIRST_SAMPLE = 24,
    HANDICAP = 4,        /* a trial is given up at this many times the work of the best */
    STEPS_PER_NODE = 8,  /* that many states of a build weigh as much as a node of the result */
    SLACK_WORK = 100000, /* that every trial is allowed */
    ORDER_WORK_PER_VERTEX = 100000
};

/* The work of a round: at least, at most, and in between as a share of the expected build. */
static const double LEAST_ROUND = 4e7;
static const double MOST_ROUND = 1e9;
static const double ROUND_SHARE = 0.03;

typedef struct candidate {
    int32_t *order;
    int64_t score;
    int64_t work;
} candidate;

typedef struct race {
    const dd_graph *graph;
    const dd_zdd_options *options;
    dd_budget *budget;
    candidate candidate[MOST_CANDIDATES]; /* best first */
    int32_t count;
    int32_t *turn; /* when each vertex joins the sample */
    int32_t sample;
    int32_t *listed;
    int32_t *scratch;
} race;

static dd_status sample_matrix(race *r, const int32_t *order, dd_matrix *matrix) {
    for (int32_t i = 0, count = 0; i < r->graph->vertex_count; i++) {
        if (r->turn[order[i]] < r->sample) {
            r->listed[count++] = order[i];
        }
    }
    dd_graph part;
    DD_TRY(dd_graph_induce(&part, r->graph, r->listed, r->sample, r->scratch, r->budget));
    dd_status status = dd_matrix_from_graph(matrix, &part, false, NULL, r->budget);
    dd_graph_release(&part, r->budget);
    return status;
}

/* Builds the sample in the candidate's order. One that runs out of work or memory scores worst. */
static dd_status run_trial(race *r, candidate *c, bool merge, int64_t work_limit) {
    dd_matrix matrix;
    DD_TRY(sample_matrix(r, c->order, &matrix));
    dd_budget trial;
    dd_budget_child(&trial, r->budget, work_limit);
    dd_forge forge = dd_forge_new(&trial);
    forge.is_trial = true;
    dd_independent_job job = {
        .matrix = &matrix,
        .maximal = dd_wants_maximal(r->options),
        .merge = merge,
        .tail = DD_ACCEPT,
    };
    uint32_t root = DD_REJECT;
    dd_status status = dd_forge_independent_sets(&forge, &job, &root);
    c->score = status == DD_OK ? forge.nodes.count + forge.steps / STEPS_PER_NODE : INT64_MAX;
    c->work = dd_budget_work(&trial) + 1;
    dd_forge_release(&forge);
    dd_matrix_release(&matrix, r->budget);
    return dd_budget_spend(r->budget, 0);
}

/* Tries every candidate, the leader first, and sorts them. Ties keep their places. */
static dd_status run_round(race *r) {
    int64_t limit = (int64_t)MOST_ROUND;
    for (int32_t i = 0; i < r->count; i++) {
        candidate c = r->candidate[i];
        DD_TRY(run_trial(r, &c, true, limit));
        limit = dd_min(limit, HANDICAP * c.work + SLACK_WORK);
        int32_t place = i;
        for (; place > 0 && r->candidate[place - 1].score > c.score; place--) {
            r->candidate[place] = r->candidate[place - 1];
        }
        r->candidate[place] = c;
    }
    return DD_OK;
}

/* What a round may cost, if the work goes on growing as it did since the round before. */
static double round_allowance(const race *r, int32_t earlier_sample, int64_t earlier_work) {
    double work = (double)r->candidate[0].work;
    double rounds_left =
        log((double)r->graph->vertex_count / r->sample) / log((double)r->sample / earlier_sample);
    double expected = work * pow(work / (double)earlier_work, rounds_left);
    double most = fmin(MOST_ROUND, ROUND_SHARE * 1e9 * r->budget->run->limits.seconds);
    return fmin(fmax(LEAST_ROUND, ROUND_SHARE * expected), most);
}

static dd_status run_race(race *r) {
    int32_t n = r->graph->vertex_count;
    r->sample = (int32_t)dd_min(n, FIRST_SAMPLE);
    DD_TRY(run_round(r));
    while (r->sample < n) {
        int32_t earlier_sample = r->sample;
        int64_t earlier_work = r->candidate[0].work;
        int32_t step = earlier_work < SLACK_WORK ? r->sample / 3 : r->sample / 8;
        r->sample = (int32_t)dd_min(n, (int64_t)r->sample + step);
        DD_TRY(run_round(r));
        double next_work = 2 * (double)r->candidate[0].work;
        double affordable = round_allowance(r, earlier_sample, earlier_work) / next_work;
        if (affordable < 2) {
            break;
        }
        r->count = (int32_t)fmin(r->count, affordable);
    }
    return DD_OK;
}

/* Enters each rule's order and its reverse. */
static dd_status enter_candidates(race *r, int32_t *orders) {
    int32_t n = r->graph->vertex_count;
    size_t stride = (size_t)n;
    for (size_t i = 0; i < RULE_COUNT; i++) {
        dd_order_request request = {
            .ordering = RULES[i],
            .seed = r->options->seed,
            .effort = (int64_t)ORDER_WORK_PER_VERTEX * n,
        };
        DD_TRY(dd_order_vertices(r->graph, &request, orders + i * stride, r->budget));
    }
    DD_TRY(dd_landmark_orders(r->graph, orders + RULE_COUNT * stride, r->budget));
    for (size_t i = 0; i < MOST_CANDIDATES / 2; i++) {
        int32_t *reversed = orders + (MOST_CANDIDATES / 2 + i) * stride;
        memcpy(reversed, orders + i * stride, stride * sizeof *orders);
        dd_order_reverse(reversed, n);
        r->candidate[r->count++].order = orders + i * stride;
        r->candidate[r->count++].order = reversed;
    }
    return DD_OK;
}

/* Merging pays only if it saves more states than its rules and look-ups cost. */
static dd_status choose_algorithm(race *r, bool *merge) {
    candidate recursive = r->candidate[0];
    DD_TRY(run_trial(r, &recursive, false, r->candidate[0].work / 2));
    *merge = recursive.score == INT64_MAX || r->candidate[0].work < SLACK_WORK;
    return DD_OK;
}

static dd_status choose(race *r, int32_t *order, bool *merge, dd_arena *arena) {
    size_t n = (size_t)r->graph->vertex_count;
    r->turn = dd_arena_alloc(arena, n, sizeof *r->turn);
    r->listed = dd_arena_alloc(arena, n, sizeof *r->listed);
    r->scratch = dd_arena_alloc(arena, n, sizeof *r->scratch);
    int32_t *orders = dd_arena_alloc(arena, MOST_CANDIDATES * n, sizeof *orders);
    DD_TRY(arena->failed ? DD_MEMORY_LIMIT : DD_OK);
    memcpy(r->turn, order, n * sizeof *order);
    dd_random_shuffle(&(dd_random){r->options->seed}, r->turn, r->graph->vertex_count);
    if (r->options->ordering == DD_ORDERING_AUTO) {
        DD_TRY(enter_candidates(r, orders));
    } else {
        r->candidate[r->count++].order = order;
    }
    DD_TRY(run_race(r));
    memmove(order, r->candidate[0].order, n * sizeof *order);
    return r->options->algorithm == DD_ALGORITHM_AUTO ? choose_algorithm(r, merge) : DD_OK;
}

dd_status dd_run_trials(const dd_graph *graph, const dd_zdd_options *options, int32_t *order,
                        bool *merge, dd_budget *budget) {
    if (options->ordering != DD_ORDERING_AUTO && options->algorithm != DD_ALGORITHM_AUTO) {
        return DD_OK;
    }
    dd_arena arena = {.budget = budget};
    race r = {.graph = graph, .options = options, .budget = budget};
    dd_status status = choose(&r, order, merge, &arena);
    dd_arena_release(&arena);
    return status;
}
