/* A round is a stochastic enumeration (Rubinstein, 2013), which is the estimator of Knuth (1975)
 * with several probes that descend together. In each layer they are shared out among all children
 * of the nodes that they have reached, in proportion to a guess of each child's work. A child that
 * is taken with probability p stands for 1/p nodes, so a poor guess adds variance but no bias. */
#include "engines/cover/estimate.h"

#include <math.h>
#include <string.h>

enum {
    FIRST_ROUND_WORK = 20000000,
    EARLY_WORK = 400000000, /* up to this, sampling gets 1/EARLY_DIVISOR of the search's work */
    EARLY_DIVISOR = 50,
    LATE_DIVISOR = 250,
    ROUND_DIVISOR = 4, /* the search's work grows by 1/this between rounds */
    MIN_PROBES = 3,
    MAX_PROBES = 1024,
    OVERRUN_FACTOR = 4, /* a round is given up beyond this many times its allowance */
    CLASSES_PER_DOUBLING = 4,
};

/* What the earlier rounds still count after another, and after a better solution. */
static const double ROUND_DECAY = 0.85;
static const double STALE_DECAY = 0.1;

/* Sums of a deep tree stay finite below this. */
static const double MAX_MULTIPLICITY = 1e200;

typedef struct dd_leaf_sample {
    dd_word *chosen; /* a set below the leaf, in the task's numbers */
    double count;    /* of the leaves that it stands for, times the weight of its round */
    int32_t arcs;
    bool branched;
} leaf_sample;

static int32_t class_of(int32_t arcs) {
    return (int32_t)fmin(CLASSES_PER_DOUBLING * log2(arcs + 1), DD_LEAF_CLASSES - 1);
}

void dd_cover_estimate_note_leaf(dd_cover_estimate *estimate, const dd_cover_worker *worker,
                                 const dd_cover_node *node) {
    int32_t own = class_of(worker->last_arcs);
    estimate->leaves[node->branched][own].work += (double)worker->last_work;
    estimate->leaves[node->branched][own].count++;
    estimate->leaf_work += (double)worker->last_work;
    estimate->few_remaining_arcs = dd_few_remaining_arcs(worker);
}

/* The mean work of the most similar leaves that the search has met. */
static double work_of(const dd_cover_estimate *estimate, const leaf_sample *leaf) {
    int32_t own = class_of(leaf->arcs);
    for (int32_t step = 0; step < 4 * DD_LEAF_CLASSES; step++) {
        int32_t near = own + (step & 2 ? 1 : -1) * (step / 4);
        bool branched = leaf->branched != (step & 1);
        if (near >= 0 && near < DD_LEAF_CLASSES && estimate->leaves[branched][near].count > 0) {
            return estimate->leaves[branched][near].work / estimate->leaves[branched][near].count;
        }
    }
    return 0;
}

/* ---- A round ---- */

/* The probes of one layer. */
typedef struct layer {
    dd_open_nodes nodes;
    double multiplicity[MAX_PROBES + 2];
} layer;

typedef struct probing {
    dd_cover_estimate *estimate;
    dd_cover_worker worker;
    dd_budget *search_budget;
    int64_t lower_bound;
    double leaf_arcs;
    int32_t probes;
    dd_cover_node *rest; /* of the parent whose children are being enumerated */
    layer *next;
    double total_guess; /* of the layer's children */
    double spacing;     /* between probes, in guessed work; 0 while that is being added up */
    double position;    /* of the next probe */
    layer layers[2];
} probing;

static dd_status add_sample(probing *round, const dd_cover_node *node, dd_branch_vertices arcs,
                            double multiplicity) {
    dd_cover_estimate *estimate = round->estimate;
    const dd_dense_subgraph *root = &round->worker.config->root;
    DD_TRY(dd_reserve(NULL, &estimate->sample, &estimate->capacity, estimate->count + 1,
                      sizeof(leaf_sample)));
    dd_word *chosen = dd_alloc(NULL, (size_t)root->conflicts.words, sizeof *chosen);
    DD_TRY(chosen ? DD_OK : DD_MEMORY_LIMIT);
    DD_EACH_BIT(v, node->chosen, root->conflicts.words) {
        dd_bits_add(chosen, root->vertex[v]);
    }
    if (arcs.count > 0) {
        dd_bits_add(chosen, root->vertex[arcs.vertex[arcs.count - 1]]);
    }
    estimate->sample[estimate->count++] =
        (leaf_sample){chosen, multiplicity * round->probes, arcs.count, node->branched};
    return DD_OK;
}

/* Expands the newest node of the next layer, which becomes a sample if it is a leaf. */
static dd_status probe(probing *round, dd_cover_node *node, double multiplicity) {
    dd_arena arena = {.budget = round->worker.budget};
    dd_branching_set remains = {0};
    dd_status status = dd_cover_expand(&round->worker, node, &remains, &arena);
    if (status == DD_OK) {
        if (remains.arcs.count <= round->leaf_arcs) {
            status = add_sample(round, node, remains.arcs, multiplicity);
            remains.arcs.count = 0;
        }
        round->next->multiplicity[round->next->nodes.count - 1] = multiplicity;
        node->busy = true;
        dd_open_nodes_settle(&round->next->nodes, node, &remains);
    }
    dd_arena_release(&arena);
    return status == DD_OK ? dd_budget_check(round->search_budget) : status;
}

/* The work below a node grows steeply with its arcs, and a child has fewer than its parent had
 * left. A node that is yet to be expanded is guessed to be like a leaf. */
static double guess_work(const probing *round, bool whole) {
    double arcs = round->rest->arc_count > 0 ? round->rest->arc_count : round->leaf_arcs;
    return arcs * arcs * arcs * (whole ? fmax(1, arcs / 4) : 1);
}

/* Adds up the guesses for a node's children, and probes those that systematic sampling picks. */
static dd_status visit_children(probing *round, const dd_cover_node *node, double multiplicity) {
    dd_open_nodes *next = &round->next->nodes;
    dd_cover_node *rest = round->rest;
    dd_cover_node_copy(next, rest, node);
    for (bool whole = false; !whole && rest->bound > round->lower_bound;) {
        whole = dd_cover_node_is_due(rest, round->estimate->few_remaining_arcs);
        double guess = multiplicity * guess_work(round, whole);
        round->total_guess += guess;
        dd_cover_node *child = NULL;
        if (round->spacing > 0 && round->position < round->total_guess) {
            round->position +=
                round->spacing * ceil((round->total_guess - round->position) / round->spacing);
            DD_TRY(next->count <= MAX_PROBES ? dd_open_nodes_push(next, &child) : DD_EFFORT_LIMIT);
        }
        if (!whole) {
            dd_cover_node_follow(next, rest, child);
        } else if (child) {
            dd_cover_node_copy(next, child, rest);
            child->orbit_next = NULL;
        }
        if (child) {
            double stands_for = multiplicity * fmax(1, round->spacing / guess);
            DD_TRY(probe(round, child, fmin(stands_for, MAX_MULTIPLICITY)));
        }
    }
    return DD_OK;
}

/* `multiplicity` is NULL for the search's own open nodes. */
static dd_status fill_next_layer(probing *round, const dd_open_nodes *parents,
                                 const double *multiplicity) {
    round->total_guess = 0;
    for (int32_t pass = 0; pass < 2; pass++) {
        round->spacing = round->total_guess / round->probes;
        round->position = round->spacing * dd_random_unit(&round->estimate->random);
        round->total_guess = 0;
        for (size_t i = 0; i < parents->count; i++) {
            DD_TRY(visit_children(round, parents->node[i], multiplicity ? multiplicity[i] : 1));
        }
    }
    return DD_OK;
}

static dd_status descend(probing *round, const dd_open_nodes *open) {
    const double *multiplicity = NULL;
    for (size_t depth = 0; open->count > 0; depth++) {
        round->next = &round->layers[depth % 2];
        dd_open_nodes_release(&round->next->nodes);
        round->next->nodes.root = open->root;
        DD_TRY(fill_next_layer(round, open, multiplicity));
        open = &round->next->nodes;
        multiplicity = round->next->multiplicity;
    }
    return DD_OK;
}

static dd_status never_pause(dd_cover_worker *worker) {
    (void)worker;
    return DD_OK;
}

/* The probes get a run and an incumbent of their own, so the search sees nothing of them. */
static dd_status run_round(dd_cover_estimate *estimate, dd_cover_run *run, const dd_task *task,
                           int32_t probes, int64_t max_work) {
    dd_limits limits = task->budget->run->limits;
    limits.poll = NULL;
    limits.nodes = INT64_MAX;
    limits.bytes = dd_memory_left(task->budget);
    dd_run own_run;
    dd_incumbent incumbent;
    dd_task own = dd_subtask(task, task->graph, task->weight, &incumbent);
    own.budget = dd_run_start(&own_run, &limits);
    own.budget->work_limit = max_work;
    dd_status status = dd_incumbent_init(&incumbent, task->graph->vertex_count, task->weight, NULL);
    probing round = {
        .estimate = estimate,
        .worker = {.task = &own,
                   .config = &run->config,
                   .budget = own.budget,
                   .pause = never_pause},
        .search_budget = task->budget,
        .lower_bound = dd_incumbent_lower_bound(task->incumbent),
        .leaf_arcs = run->proof_granularity.few_arcs,
        .probes = probes,
        .rest = dd_cover_node_new(&run->proof),
    };
    dd_incumbent_raise_lower_bound(&incumbent, round.lower_bound);
    if (status == DD_OK) {
        status = round.rest ? descend(&round, &run->proof) : DD_MEMORY_LIMIT;
    }
    dd_free(run->proof.budget, round.rest);
    dd_open_nodes_release(&round.layers[0].nodes);
    dd_open_nodes_release(&round.layers[1].nodes);
    dd_incumbent_release(&incumbent, NULL);
    estimate->spent += dd_budget_work(own.budget);
    estimate->work_per_probe = (double)dd_budget_work(own.budget) / probes;
    return status;
}

/* ---- The samples ---- */

static bool lies_within(const leaf_sample *leaf, const dd_subproblem *open) {
    for (int32_t i = 0; i < open->include_count; i++) {
        if (!dd_bits_has(leaf->chosen, open->include[i])) {
            return false;
        }
    }
    for (int32_t i = 0; i < open->exclude_count; i++) {
        if (dd_bits_has(leaf->chosen, open->exclude[i])) {
            return false;
        }
    }
    return true;
}

static void keep_first(dd_cover_estimate *estimate, size_t count) {
    while (estimate->count > count) {
        dd_free(NULL, estimate->sample[--estimate->count].chosen);
    }
}

static void drop_passed(dd_cover_estimate *estimate, const dd_cutset *open) {
    size_t kept = 0;
    for (size_t i = 0; i < estimate->count; i++) {
        leaf_sample leaf = estimate->sample[i];
        size_t place = 0;
        while (place < open->count && !lies_within(&leaf, &open->item[place])) {
            place++;
        }
        if (place < open->count) {
            estimate->sample[i] = estimate->sample[kept];
            estimate->sample[kept++] = leaf;
        }
    }
    keep_first(estimate, kept);
}

static void draw_more(dd_cover_estimate *estimate, dd_cover_run *run, const dd_task *task,
                      int64_t work) {
    int64_t early = dd_min(work, EARLY_WORK);
    int64_t allowance = early / EARLY_DIVISOR + (work - early) / LATE_DIVISOR - estimate->spent;
    double probes =
        estimate->spent ? (double)allowance / (estimate->work_per_probe + 1) : MIN_PROBES;
    if (probes < MIN_PROBES) {
        return;
    }
    probes = floor(fmin(probes, MAX_PROBES));
    estimate->next_round = work + work / ROUND_DIVISOR;
    size_t before = estimate->count;
    if (run_round(estimate, run, task, (int32_t)probes, OVERRUN_FACTOR * allowance) != DD_OK) {
        keep_first(estimate, before);
        return;
    }
    int64_t lower_bound = dd_incumbent_lower_bound(task->incumbent);
    double decay = lower_bound > estimate->lower_bound ? STALE_DECAY : ROUND_DECAY;
    for (size_t i = 0; i < before; i++) {
        estimate->sample[i].count *= decay;
    }
    estimate->total_weight = decay * estimate->total_weight + probes;
    estimate->lower_bound = lower_bound;
}

void dd_cover_estimate_update(dd_cover_estimate *estimate, dd_cover_run *run, const dd_task *task,
                              int64_t work) {
    if (estimate->run != run) {
        keep_first(estimate, 0);
        estimate->run = run;
        estimate->total_weight = 0;
    }
    dd_cutset open = {0};
    int64_t lower_bound = dd_incumbent_lower_bound(task->incumbent);
    if (estimate->count > 0 && dd_open_nodes_cutset(&run->proof, lower_bound, 0, &open) == DD_OK) {
        drop_passed(estimate, &open);
    }
    dd_cutset_release(&open, NULL);
    bool is_due = work >= estimate->next_round || estimate->count == 0;
    if (is_due && work >= FIRST_ROUND_WORK && estimate->leaf_work > 0) {
        /* The first round only shows what a probe costs. */
        for (int32_t rounds = estimate->spent ? 1 : 2; rounds > 0; rounds--) {
            draw_more(estimate, run, task, work);
        }
    }
}

/* All else that the search does is taken to stay in proportion to its leaves. */
double dd_cover_estimate_left(const dd_cover_estimate *estimate, const dd_cover_run *run,
                              const dd_subproblem *within, int64_t work) {
    if (estimate->run != run || estimate->total_weight == 0) {
        return -1;
    }
    double sum = 0;
    for (size_t i = 0; i < estimate->count; i++) {
        const leaf_sample *leaf = &estimate->sample[i];
        sum += !within || lies_within(leaf, within) ? leaf->count * work_of(estimate, leaf) : 0;
    }
    return sum / estimate->total_weight * (double)work / estimate->leaf_work;
}

void dd_cover_estimate_save(const dd_cover_estimate *estimate, dd_encoder *out) {
    dd_encode(out, (uint64_t)estimate->few_remaining_arcs);
    for (int32_t i = 0; i < 2 * DD_LEAF_CLASSES; i++) {
        dd_encode(out, (uint64_t)estimate->leaves[i % 2][i / 2].work);
        dd_encode(out, (uint64_t)estimate->leaves[i % 2][i / 2].count);
    }
}

void dd_cover_estimate_load(dd_cover_estimate *estimate, dd_decoder *in) {
    estimate->few_remaining_arcs = (int32_t)dd_decode_up_to(in, INT32_MAX);
    for (int32_t i = 0; i < 2 * DD_LEAF_CLASSES; i++) {
        estimate->leaves[i % 2][i / 2].work = (double)dd_decode(in);
        estimate->leaves[i % 2][i / 2].count = (double)dd_decode(in);
        estimate->leaf_work += estimate->leaves[i % 2][i / 2].work;
    }
}

void dd_cover_estimate_release(dd_cover_estimate *estimate) {
    keep_first(estimate, 0);
    dd_free(NULL, estimate->sample);
}
