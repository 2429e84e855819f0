/* An expansion renumbers a node over its own vertices and orders them anew. Its sets are then
 * short, its tables fit the first-level cache, and its colouring bounds are tighter than in the
 * order of an ancestor. That pays for diagrams of a millisecond or so: a larger one is split into
 * its children, and smaller ones are compiled together as their parent. The number of arcs predicts
 * the size, by a threshold that is learnt during the search. */
#include "engines/cover/expand.h"

#include <assert.h>
#include <math.h>
#include <string.h>

#include "core/parameters.h"
#include "engines/cover/symmetry.h"

/* A diagram should also take this many times the work of setting up its kernels. */
enum { SETUP_FACTOR = 15 };

/* Until a search ends, its occupancy is logged whenever the nodes have grown by this factor. */
enum { LOG_FACTOR = 16, FEW_NODES = 4096 };

/* The work of a diagram is taken to grow with this power of its root's arcs. */
static const double WORK_EXPONENT = 5;

typedef struct expansion {
    dd_cover_callbacks callbacks; /* first, so that the callbacks find the rest */
    dd_cover_worker *worker;
    const dd_parameters *parameters;
    const dd_cover_node *node;
    dd_dense_subgraph subgraph;
    /* The vertices chosen so far, in the task's numbers, and room for more. */
    int32_t *solution;
    int32_t chosen_count;
    int64_t value;
    int64_t nodes;
    int64_t work;
    int64_t max_work;
    int64_t known_weight; /* of a test's known solution within the subgraph */
} expansion;

static void refresh_lower_bound(expansion *at) {
    const dd_cover_worker *worker = at->worker;
    int64_t lower_bound =
        dd_max(worker->aspiration, dd_incumbent_lower_bound(worker->task->incumbent));
    at->callbacks.lower_bound = dd_max(lower_bound - at->value, 0);
}

static void offer(dd_cover_callbacks *callbacks, const int32_t *vertex, int32_t count) {
    expansion *at = (expansion *)callbacks;
    int64_t value = at->value;
    for (int32_t i = 0; i < count; i++) {
        at->solution[at->chosen_count + i] =
            at->worker->config->root.vertex[at->subgraph.vertex[vertex[i]]];
        value += at->subgraph.weight[vertex[i]];
    }
    dd_incumbent_offer(at->worker->task->incumbent, at->solution, at->chosen_count + count, value,
                       "cover");
    refresh_lower_bound(at);
}

static dd_status spend(dd_cover_callbacks *callbacks, int64_t nodes, int64_t work) {
    expansion *at = (expansion *)callbacks;
    dd_cover_worker *worker = at->worker;
    DD_TRY(dd_budget_spend_nodes(worker->budget, nodes, work));
    DD_TRY(worker->pause(worker));
    refresh_lower_bound(at);
    at->nodes += nodes;
    at->work += work;
    return at->work > at->max_work ? DD_EFFORT_LIMIT : DD_OK;
}

/* The weight of a test's known solution among some vertices of the root. */
static int64_t known_weight(const expansion *at, const dd_word *set) {
    const dd_known *known = &at->worker->task->incumbent->known;
    const dd_dense_subgraph *root = &at->worker->config->root;
    int64_t weight = 0;
    if (dd_known_is_set(known)) {
        DD_EACH_BIT(v, set, root->conflicts.words) {
            weight += known->holds[root->vertex[v]] ? root->weight[v] : 0;
        }
    }
    return weight;
}

/* The known solution's part of the subgraph is a solution of the subgraph, so the arcs must allow
 * it. */
static void check_arcs(const expansion *at, const dd_branch_vertices *arcs, const char *step) {
    const dd_known *known = &at->worker->task->incumbent->known;
    if (!dd_known_is_set(known)) {
        return;
    }
    const int32_t *of_root = at->worker->config->root.vertex;
    int64_t bound = at->callbacks.lower_bound;
    for (int32_t i = 0; i < arcs->count; i++) {
        bound =
            known->holds[of_root[at->subgraph.vertex[arcs->vertex[i]]]] ? arcs->bound[i] : bound;
    }
    dd_known_check(at->known_weight <= dd_max(bound, at->callbacks.lower_bound), step);
}

/* Whether the conflicts of v in `state` are no heavier than v, and all conflict with each other. */
static bool is_simplicial(const dd_dense_subgraph *root, const dd_word *state, int32_t v,
                          dd_meter *meter) {
    const dd_word *of_v = dd_matrix_row(&root->conflicts, v);
    for (int32_t at = 0; at < root->conflicts.words; at++) {
        meter->pending++;
        for (dd_word bits = of_v[at] & state[at]; bits; bits &= bits - 1) {
            int32_t u = at * 64 + __builtin_ctzll(bits);
            const dd_word *of_u = dd_matrix_row(&root->conflicts, u);
            bool fails = root->weight[u] > root->weight[v];
            for (int32_t word = 0; !fails && word < root->conflicts.words;
                 word++, meter->pending++) {
                dd_word itself = word == at ? bits & -bits : 0;
                fails = of_v[word] & state[word] & ~(of_u[word] | itself);
            }
            if (fails) {
                return false;
            }
        }
    }
    return true;
}

/* Some heaviest set holds each simplicial vertex, since it can replace the one conflict that the
 * set may have. */
static dd_status take_simplicial(expansion *at, dd_word *state) {
    const dd_dense_subgraph *root = &at->worker->config->root;
    const int32_t words = root->conflicts.words;
    dd_meter meter = {.budget = at->worker->budget};
    for (int32_t before = -1; before < at->chosen_count;) {
        before = at->chosen_count;
        for (int32_t v = 0; (v = dd_bits_next(state, words, v)) >= 0; v++) {
            if (is_simplicial(root, state, v, &meter)) {
                dd_bits_subtract(state, dd_matrix_row(&root->conflicts, v), words);
                dd_bits_remove(state, v);
                at->solution[at->chosen_count++] = v;
            }
            DD_TRY(dd_meter_tick(&meter, 4));
        }
    }
    return dd_meter_flush(&meter);
}

/* Chooses the node's own vertices, and those that need no branching. Leaves the rest eligible. */
static dd_status choose_without_branching(expansion *at, dd_word *eligible) {
    const dd_dense_subgraph *root = &at->worker->config->root;
    memcpy(eligible, at->node->state, (size_t)root->conflicts.words * sizeof *eligible);
    at->chosen_count = dd_bits_list(at->node->chosen, root->conflicts.words, at->solution);
    DD_TRY(at->parameters->cover_simplicial ? take_simplicial(at, eligible) : DD_OK);
    for (int32_t i = 0; i < at->chosen_count; i++) {
        at->value += root->weight[at->solution[i]];
        at->solution[i] = root->vertex[at->solution[i]];
    }
    at->known_weight = known_weight(at, eligible);
    if (DD_CHECKED_BUILD) {
        dd_known_check(at->value + at->known_weight >=
                           at->node->value + known_weight(at, at->node->state),
                       "simplicial vertices");
    }
    return DD_OK;
}

/* Induces the subgraph of the eligible vertices, in the kernel's order. `list` has room for them.
 */
static dd_status induce_subgraph(expansion *at, const dd_word *eligible, int32_t *list,
                                 dd_arena *arena) {
    const dd_cover_config *config = at->worker->config;
    int32_t count = dd_bits_list(eligible, config->root.conflicts.words, list);
    DD_TRY(dd_dense_subgraph_induce(&at->subgraph, &config->root, list, count, arena));
    for (int32_t pass = 0; pass < config->order_passes; pass++) {
        dd_dense_subgraph unordered = at->subgraph;
        DD_TRY(config->kernel.order(&unordered, list, arena->budget));
        DD_TRY(dd_dense_subgraph_induce(&at->subgraph, &unordered, list, count, arena));
        for (int32_t v = 0; v < count; v++) {
            at->subgraph.vertex[v] = unordered.vertex[list[v]];
        }
    }
    return DD_OK;
}

/* Offers the greedy set in the subgraph's order, if it is better. Both arguments are scratch. */
static void offer_greedy_set(expansion *at, int32_t *list, dd_word *eligible) {
    dd_bits_fill(eligible, at->subgraph.conflicts.size);
    dd_greedy_subset(&at->subgraph.conflicts, eligible);
    int32_t count = dd_bits_list(eligible, at->subgraph.conflicts.words, list);
    int64_t value = at->value;
    for (int32_t i = 0; i < count; i++) {
        value += at->subgraph.weight[list[i]];
    }
    if (value > dd_incumbent_lower_bound(at->worker->task->incumbent)) {
        offer(&at->callbacks, list, count);
    }
}

static double target_work(const dd_cover_worker *worker) {
    return (double)dd_parameters_of(worker->budget)->cover_diagram_work *
           (double)worker->config->kernel.diagram_scale;
}

/* Moves the threshold halfway to the number of arcs whose diagram would have taken the target work,
 * if this diagram shows it to be on the wrong side of that. */
static void learn(const expansion *at, int32_t arcs, int64_t work) {
    dd_cover_worker *worker = at->worker;
    double target = target_work(worker) + SETUP_FACTOR * (double)at->callbacks.setup_work;
    double fitting = arcs * pow(target / (double)(work + 1), 1 / WORK_EXPONENT);
    if ((double)work > target ? fitting < worker->granularity.few_arcs
                              : fitting > worker->granularity.few_arcs) {
        worker->granularity.few_arcs = fmax(1, (worker->granularity.few_arcs + fitting) / 2);
    }
}

static void add_occupancy(dd_shared_occupancy *total, dd_occupancy more) {
    atomic_fetch_add_explicit(&total->nodes, more.nodes, memory_order_relaxed);
    atomic_fetch_add_explicit(&total->lanes, more.lanes, memory_order_relaxed);
}

static double percent(int64_t part, int64_t whole) {
    return 100.0 * (double)part / (double)dd_max(whole, 1);
}

void dd_cover_log_occupancy(dd_cover_config *config, const dd_task *task, bool ended) {
    int64_t sliced = config->sliced.nodes;
    int64_t lockstep = config->lockstep.nodes;
    int64_t nodes = sliced + lockstep;
    if (nodes >
        (ended ? config->logged_nodes : LOG_FACTOR * dd_max(config->logged_nodes, FEW_NODES))) {
        config->logged_nodes = nodes;
        DD_TASK_LOG(task,
                    "cover: %.0f%% of nodes sliced, with %.0f%% of lanes full; the rest in "
                    "lockstep, with %.0f%%",
                    percent(sliced, nodes), percent(sliced, config->sliced.lanes),
                    percent(lockstep, config->lockstep.lanes));
    }
}

/* Whether the subgraph is too large for the fastest kernels, and its children are well within them.
 * A node that has had children comes back only when its last arcs are cheaper together. */
static bool children_get_short(const expansion *at, const dd_branch_vertices *arcs) {
    const dd_matrix *conflicts = &at->subgraph.conflicts;
    const dd_word *row = dd_matrix_row(conflicts, arcs->vertex[arcs->count / 2]);
    int32_t child = conflicts->size - dd_bits_count(row, conflicts->words);
    return !at->node->branched && conflicts->size > DD_LOCKSTEP_VERTICES &&
           child <= DD_LOCKSTEP_VERTICES && child <= conflicts->size / 4 * 3;
}

/* Compiles the whole diagram. If that ends within the limits, no arcs remain. */
static dd_status try_to_compile(expansion *at, dd_branch_vertices *arcs) {
    dd_cover_worker *worker = at->worker;
    dd_status status =
        worker->config->kernel.compile(&at->subgraph, arcs, &at->callbacks, worker->budget);
    add_occupancy(&worker->config->sliced, at->callbacks.sliced);
    add_occupancy(&worker->config->lockstep, at->callbacks.lockstep);
    learn(at, arcs->count, status == DD_OK ? at->work : 8 * at->max_work);
    if (status == DD_OK) {
        arcs->count = 0;
        check_arcs(at, arcs, "cover diagram");
    }
    bool too_much = status == DD_EFFORT_LIMIT || status == DD_MEMORY_LIMIT;
    return too_much ? dd_budget_spend(worker->budget, 0) : status;
}

/* The root's bound is reported before its diagram is compiled, which can then stop as soon as the
 * incumbent meets that bound. */
static void note_root_bound(const expansion *at, const dd_branch_vertices *arcs) {
    const dd_task *task = at->worker->task;
    int64_t bound =
        at->value + (arcs->count ? arcs->bound[arcs->count - 1] : at->callbacks.lower_bound);
    int64_t unknown = 0;
    if (atomic_compare_exchange_strong(&at->worker->config->root_bound, &unknown, bound) &&
        arcs->count > 0) {
        DD_TASK_LOG(task,
                    "cover: the root's colouring bound leaves a gap of %.1f vertices, and %d of %d "
                    "to branch on",
                    (double)(bound - at->value - at->callbacks.lower_bound) /
                        dd_task_mean_weight(task),
                    arcs->count, at->subgraph.conflicts.size);
    }
    dd_incumbent_tighten(task->incumbent, bound, "colouring");
}

/* Links the subgraph's orbits in the root's numbers, if it has any. A failed search finds fewer. */
static dd_status find_orbits(const expansion *at, dd_branching_set *remains, dd_arena *arena) {
    const dd_cover_worker *worker = at->worker;
    const dd_dense_subgraph *subgraph = &at->subgraph;
    int32_t size = subgraph->conflicts.size;
    dd_orbits orbits = {.next = dd_arena_alloc(arena, (size_t)size, sizeof(int32_t))};
    int32_t *orbit_next =
        dd_arena_alloc(arena, (size_t)worker->config->root.conflicts.size, sizeof *orbit_next);
    if (arena->failed) {
        return DD_OK;
    }
    dd_budget trial;
    dd_budget_child(&trial, worker->budget, worker->config->symmetry_work);
    dd_orbits_find(&orbits, subgraph, &trial);
    for (int32_t v = 0; v < size; v++) {
        orbit_next[subgraph->vertex[v]] = subgraph->vertex[orbits.next[v]];
    }
    remains->orbit_next = orbits.count < size ? orbit_next : NULL;
    return dd_budget_spend(worker->budget, 0);
}

/* Restates the subgraph's arcs for the node. */
static void lift_arcs(const expansion *at, dd_branch_vertices *arcs) {
    for (int32_t i = 0; i < arcs->count; i++) {
        assert(i + 1 == arcs->count || arcs->bound[i] <= arcs->bound[i + 1]);
        arcs->vertex[i] = at->subgraph.vertex[arcs->vertex[i]];
        arcs->bound[i] += at->value - at->node->value;
    }
}

dd_status dd_cover_expand(dd_cover_worker *worker, const dd_cover_node *node,
                          dd_branching_set *remains, dd_arena *arena) {
    const dd_cover_config *config = worker->config;
    dd_branch_vertices *arcs = &remains->arcs;
    int32_t words = config->root.conflicts.words;
    size_t size = (size_t)dd_bits_count(node->state, words);
    size_t depth = (size_t)dd_bits_count(node->chosen, words);
    const dd_parameters *parameters = dd_parameters_of(worker->budget);
    expansion at = {.callbacks = {.colouring_only = !parameters->unit_propagation,
                                  .offer = offer,
                                  .spend = spend},
                    .worker = worker,
                    .parameters = parameters,
                    .node = node};
    at.solution = dd_arena_alloc(arena, depth + size, sizeof(int32_t));
    arcs->vertex = dd_arena_alloc(arena, size, sizeof(int32_t));
    arcs->bound = dd_arena_alloc(arena, size, sizeof(int64_t));
    dd_word *eligible = dd_arena_alloc(arena, (size_t)words, sizeof(dd_word));
    if (arena->failed) {
        return DD_MEMORY_LIMIT;
    }
    at.max_work = INT64_MAX;
    DD_TRY(choose_without_branching(&at, eligible));
    DD_TRY(induce_subgraph(&at, eligible, arcs->vertex, arena));
    offer_greedy_set(&at, arcs->vertex, eligible);
    DD_TRY(spend(&at.callbacks, 1, 1000 + 10 * (int64_t)size));
    DD_TRY(config->kernel.list_arcs(&at.subgraph, &at.callbacks, arcs, worker->budget));
    check_arcs(&at, arcs, "colouring bound");
    if (depth == 0 && size == (size_t)config->root.conflicts.size) {
        note_root_bound(&at, arcs);
    }
    /* Where symmetries are likely, a diagram may cost no more than a search for them. */
    bool symmetric = node->symmetric && config->symmetry_work > 0;
    at.max_work =
        dd_min(symmetric ? config->symmetry_work : INT64_MAX, parameters->cover_max_diagram_work);
    worker->last_arcs = arcs->count;
    if (arcs->count > 0 && arcs->count <= worker->granularity.few_arcs &&
        !children_get_short(&at, arcs)) {
        DD_TRY(try_to_compile(&at, arcs));
    }
    if (arcs->count > 0 && symmetric) {
        DD_TRY(find_orbits(&at, remains, arena));
    }
    lift_arcs(&at, arcs);
    worker->last_work = at.work;
    worker->granularity.recent_work += ((double)at.work - worker->granularity.recent_work) / 4;
    return DD_OK;
}

/* `few_arcs` was learnt on children, and is too high for their parent, which must choose one more
 * vertex. Each arc that the parent has left costs at most about as much as a recent child, so the
 * arcs are also limited to what twice the target work covers. */
int32_t dd_few_remaining_arcs(const dd_cover_worker *worker) {
    const dd_granularity *learnt = &worker->granularity;
    return (int32_t)fmin(learnt->few_arcs, 2 * target_work(worker) / (learnt->recent_work + 1));
}
