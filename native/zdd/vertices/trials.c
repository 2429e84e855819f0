/* Chooses the order and the algorithm by trial builds.
 *
 * No one ordering rule wins: dense graphs want cliques kept together, sparse ones a small frontier,
 * and the wrong choice costs orders of magnitude. Building the whole diagram under every rule would
 * cost too much. But an order that suits a graph also suits a random induced subgraph, whose
 * diagram is far smaller. So the candidates race on a growing sample of the vertices. The worst
 * drop out as the rounds get dearer, until one is left or the sample is the graph.
 *
 * Before a long build, each round also sifts the leader's diagram, and enters the order that comes
 * of it. That improves on every rule. */
#include <math.h>
#include <string.h>

#include "core/numbers.h"
#include "zdd/landmarks.h"
#include "zdd/sift.h"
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
    HANDICAP = 3,        /* a trial is given up at this many times the work of the best */
    STATES_PER_NODE = 8, /* that many states of a build weigh as much as a node of the result */
    SLACK_WORK = 100000, /* that every trial is allowed */
    SIFT_FACTOR = 12,    /* sifting a sample gets this many times the work of building it */
    ORDER_WORK_PER_PAIR = 1000
};

/* The work of a round: at least, at most, and in between as a share of the expected build. */
static const double LEAST_ROUND = 4e7;
static const double MOST_ROUND = 1e9;
static const double ROUND_SHARE = 0.03;
static const double STATE_WORK = 200;

typedef struct candidate {
    int32_t *order;
    int64_t score;
    int64_t work;
} candidate;

/* The leader's work in a round. */
typedef struct mark {
    int32_t sample;
    int64_t work;
} mark;

typedef struct race {
    const dd_graph *graph;
    const dd_zdd_options *options;
    dd_budget *budget;
    candidate candidate[MOST_CANDIDATES]; /* best first */
    int32_t count;
    bool merge;
    int32_t *turn; /* when each vertex joins the sample */
    int32_t sample;
    int32_t *listed; /* the sample in the order of the last trial */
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

/* Builds the sample in the candidate's order. One that runs out of work or memory scores worst.
 * `kept`, unless it is NULL, receives the diagram or NULL. */
static dd_status run_trial(race *r, candidate *c, bool merge, int64_t work_limit, dd_zdd **kept) {
    dd_matrix matrix;
    DD_TRY(sample_matrix(r, c->order, &matrix));
    dd_budget trial;
    dd_budget_child(&trial, r->budget, work_limit);
    dd_independent_job job = {
        .matrix = &matrix,
        .maximal = dd_wants_maximal(r->options),
        .merge = merge,
        .is_trial = true,
    };
    dd_zdd *zdd = NULL;
    dd_build_independent_sets(&job, &trial, &zdd);
    c->score = zdd ? zdd->size + job.states / STATES_PER_NODE : INT64_MAX;
    c->work = dd_budget_work(&trial) + 1;
    dd_matrix_release(&matrix, r->budget);
    if (kept) {
        *kept = zdd;
    } else {
        dd_zdd_release(zdd, r->budget);
    }
    return dd_budget_spend(r->budget, 0);
}

/* Merging pays only if it saves more than its rules and look-ups cost. It wins a close race, since
 * a wrong choice of recursion is by far the dearer. */
static dd_status choose_algorithm(race *r) {
    candidate leader = r->candidate[0];
    if (r->options->algorithm != DD_ALGORITHM_AUTO || leader.work < SLACK_WORK) {
        return DD_OK;
    }
    candidate rival = leader;
    int64_t margin = r->merge ? leader.work * 9 / 10 : leader.work * 10 / 9;
    DD_TRY(run_trial(r, &rival, !r->merge, margin, NULL));
    r->merge ^= rival.score != INT64_MAX;
    return DD_OK;
}

/* Tries every candidate, the leader first, and sorts them. Ties keep their places. */
static dd_status run_round(race *r) {
    int64_t limit = (int64_t)MOST_ROUND;
    for (int32_t i = 0; i < r->count; i++) {
        candidate c = r->candidate[i];
        DD_TRY(run_trial(r, &c, r->merge, limit, NULL));
        limit = dd_min(limit, HANDICAP * c.work + SLACK_WORK);
        int32_t place = i;
        for (; place > 0 && r->candidate[place - 1].score > c.score; place--) {
            r->candidate[place] = r->candidate[place - 1];
        }
        r->candidate[place] = c;
    }
    return choose_algorithm(r);
}

/* Puts the leader's sifted order first, in place of the last candidate. The vertices outside the
 * sample keep their positions. */
static dd_status sift_leader(race *r, int64_t effort) {
    candidate leader = r->candidate[0];
    dd_zdd *zdd = NULL;
    dd_status status = run_trial(r, &leader, r->merge, INT64_MAX, &zdd);
    if (status == DD_OK && zdd) {
        status = dd_sift(&zdd, effort, r->budget);
    }
    if (status == DD_OK && zdd) {
        int32_t *order = r->candidate[r->count - 1].order;
        for (int32_t i = 0, level = 0; i < r->graph->vertex_count; i++) {
            int32_t v = leader.order[i];
            order[i] = r->turn[v] < r->sample ? r->listed[zdd->element[level++]] : v;
        }
        memmove(r->candidate + 1, r->candidate, (size_t)(r->count - 1) * sizeof leader);
        r->candidate[0].order = order;
    }
    dd_zdd_release(zdd, r->budget);
    return status;
}

/* What a round may cost, if the work goes on growing as it has since an earlier round. On the dense
 * graphs that suit recursion it grows as a power of the size. On others it is between that and
 * exponential. */
static double round_allowance(const race *r, mark earlier) {
    double n = r->graph->vertex_count;
    double work = (double)r->candidate[0].work;
    double by_ratio = log(n / r->sample) / log((double)r->sample / earlier.sample);
    double by_difference = (n - r->sample) / (r->sample - earlier.sample);
    double steps_left = r->merge ? (by_ratio + by_difference) / 2 : by_ratio;
    double expected = work * pow(work / (double)earlier.work, steps_left);
    double share = ROUND_SHARE * dd_most_work(r->budget, STATE_WORK);
    return fmin(fmin(fmax(LEAST_ROUND, ROUND_SHARE * expected), MOST_ROUND), share);
}

static dd_status run_race(race *r) {
    int32_t n = r->graph->vertex_count;
    r->sample = (int32_t)dd_min(n, FIRST_SAMPLE);
    DD_TRY(run_round(r));
    mark last = {r->sample, r->candidate[0].work};
    for (bool goes_on = true; goes_on && r->sample < n;) {
        mark before_last = last;
        last = (mark){r->sample, r->candidate[0].work};
        int32_t step = last.work < SLACK_WORK ? r->sample / 3 : r->sample / 8;
        r->sample = (int32_t)dd_min(n, (int64_t)r->sample + step);
        DD_TRY(run_round(r));
        int64_t work = r->candidate[0].work;
        double allowance = round_allowance(r, before_last);
        if (allowance > 2 * LEAST_ROUND && work > 5 * (int64_t)SLACK_WORK && r->count > 1) {
            DD_TRY(sift_leader(r, dd_min(SIFT_FACTOR * work, (int64_t)(2 * allowance))));
        }
        double affordable =
            (r->count > 1 ? allowance : fmin(allowance, LEAST_ROUND)) / 2 / (double)work;
        goes_on = affordable >= 2 && r->candidate[0].score != INT64_MAX;
        r->count = (int32_t)fmin(r->count, fmax(affordable, 1));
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
            .effort = (int64_t)fmin(ORDER_WORK_PER_PAIR * (double)n * n, 2 * LEAST_ROUND),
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

static dd_status choose(race *r, int32_t *order, dd_arena *arena) {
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
    return DD_OK;
}

dd_status dd_run_trials(const dd_graph *graph, const dd_zdd_options *options, int32_t *order,
                        bool *merge, dd_budget *budget) {
    if (options->ordering != DD_ORDERING_AUTO && options->algorithm != DD_ALGORITHM_AUTO) {
        return DD_OK;
    }
    dd_arena arena = {.budget = budget};
    race r = {.graph = graph, .options = options, .budget = budget, .merge = *merge};
    dd_status status = choose(&r, order, &arena);
    *merge = r.merge;
    dd_arena_release(&arena);
    return status;
}
