/* A depth-first search whose nodes are renumbered, ordered and bounded by the cover kernels.
 *
 * Nearly all of the tree holds no set. A kernel's diagram proves that of a whole subtree at the
 * solver's speed. It is only asked whether there is a set, so it may prune in any way that keeps
 * one. Where there is, the node is split, until it fits a word and a plain search lists it.
 *
 * Threads share the arcs of the root, and each has its own stack below them. */
#include "optima/listing.h"

#include <math.h>
#include <string.h>

#include "core/numbers.h"
#include "core/parameters.h"
#include "core/thread_pool.h"

enum {
    WORD = 64,
    ALWAYS_PLAIN = 32,
    MIN_REST_ARCS = 3,
    NODE_WORK = 1500,
    ORDER_WORK = 100,
    VERTEX_WORK = 10,
    SET_WORK = 20
};

/* The work of a diagram is taken to grow with this power of its root's arcs. */
static const double WORK_EXPONENT = 5;

/* An open node. Its children choose its arcs from the last to the first. */
typedef struct frame {
    dd_word *eligible;
    int32_t *arc;
    int32_t arc_count;
    int32_t rest_arcs; /* with at most so many left, they may be tried together */
    int64_t value;
} frame;

typedef struct dd_listing_worker {
    dd_listing *listing;
    dd_arena arena;
    frame *frame;  /* by depth; only the first worker has the root's */
    int32_t depth; /* of the next node */
    int32_t *chosen;
    int32_t *sorted;
    dd_word *marks;
    double few_arcs;   /* a node with at most so many is tried whole; learnt as it goes */
    int64_t leaf_work; /* of the last child, if it needed no children of its own */
} worker;

/* One node while it is expanded. */
typedef struct visit {
    dd_cover_callbacks callbacks; /* first, so that the callbacks find the rest */
    worker *worker;
    dd_dense_subgraph subgraph;
    bool has_set;
    int64_t nodes; /* of the plain search */
    int64_t work;
    int64_t max_work;
} visit;

static dd_status record(worker *self, int32_t count) {
    dd_listing *listing = self->listing;
    for (int32_t i = 0; i < count; i++) {
        dd_bits_add(self->marks, self->chosen[i]);
    }
    dd_bits_list(self->marks, listing->root.conflicts.words, self->sorted);
    memset(self->marks, 0, (size_t)listing->root.conflicts.words * sizeof *self->marks);
    pthread_mutex_lock(&listing->lock);
    listing->set_count++;
    dd_status status = dd_trie_add(&listing->sets, self->sorted, count);
    pthread_mutex_unlock(&listing->lock);
    return status;
}

/* The vertices that colour classes within `slack` leave uncovered. A class costs the residual
 * weight of its first member, which is then taken from every member. */
static dd_word uncovered_by_classes(const dd_dense_subgraph *subgraph, dd_word open,
                                    int64_t slack) {
    int64_t residual[WORD];
    dd_word arcs = 0;
    DD_EACH_BIT(v, &open, 1) {
        residual[v] = subgraph->weight[v];
    }
    while (open && slack > 0) {
        int64_t cost = residual[__builtin_ctzll(open)];
        if (cost > slack) {
            arcs |= open & -open;
            open &= open - 1;
            continue;
        }
        slack -= cost;
        for (dd_word joinable = open; joinable;) {
            int32_t v = __builtin_ctzll(joinable);
            joinable &= subgraph->conflicts.bits[v];
            residual[v] -= cost;
            open ^= (dd_word)(residual[v] <= 0) << v;
        }
    }
    return arcs | open;
}

/* Lists the sets that add some of `eligible` and gain more than `slack`. It recurses at most WORD
 * deep. */
// NOLINTNEXTLINE(misc-no-recursion)
static dd_status list_plainly(visit *at, dd_word eligible, int32_t depth, int64_t slack) {
    const dd_dense_subgraph *subgraph = &at->subgraph;
    at->nodes++;
    at->work += (int64_t)VERTEX_WORK * (1 + __builtin_popcountll(eligible));
    DD_TRY(at->work > at->max_work ? DD_EFFORT_LIMIT : DD_OK);
    for (dd_word arcs = uncovered_by_classes(subgraph, eligible, slack); arcs;) {
        int32_t v = WORD - 1 - __builtin_clzll(arcs);
        arcs ^= 1ULL << v;
        eligible ^= 1ULL << v;
        at->worker->chosen[depth] = subgraph->vertex[v];
        if (subgraph->weight[v] > slack) {
            at->work += (int64_t)SET_WORK * depth;
            DD_TRY(record(at->worker, depth + 1));
        }
        dd_word next = eligible & ~subgraph->conflicts.bits[v];
        DD_TRY(next ? list_plainly(at, next, depth + 1, slack - subgraph->weight[v]) : DD_OK);
    }
    return DD_OK;
}

static void offer(dd_cover_callbacks *callbacks, const int32_t *vertex, int32_t count) {
    visit *at = (visit *)callbacks;
    int64_t value = 0;
    for (int32_t i = 0; i < count; i++) {
        value += at->subgraph.weight[vertex[i]];
    }
    callbacks->lower_bound = dd_max(callbacks->lower_bound, value);
    at->has_set = true;
}

static dd_status spend(dd_cover_callbacks *callbacks, int64_t nodes, int64_t work) {
    visit *at = (visit *)callbacks;
    DD_TRY(dd_budget_spend_nodes(at->worker->arena.budget, nodes, work));
    at->work += work;
    return at->has_set || at->work > at->max_work ? DD_EFFORT_LIMIT : DD_OK;
}

static double target_work(const worker *self) {
    return 2 * (double)dd_parameters_of(self->arena.budget)->cover_diagram_work;
}

/* Returns DD_OK if the node's diagram shows it to have no set, and else DD_EFFORT_LIMIT. */
static dd_status refute(visit *at) {
    const dd_listing *listing = at->worker->listing;
    dd_status status =
        listing->kernel.compile(&at->subgraph, NULL, &at->callbacks, listing->budget);
    DD_TRY(dd_budget_spend(listing->budget, 0));
    return at->has_set || status != DD_OK ? DD_EFFORT_LIMIT : DD_OK;
}

/* Moves `few_arcs` halfway to the number of arcs whose diagram would have taken the target work. */
static void learn(worker *self, int32_t arcs, int64_t work) {
    double ratio = target_work(self) / (double)(work + 1);
    double fitting = arcs * pow(ratio, 1 / WORK_EXPONENT);
    if (ratio < 1 ? fitting < self->few_arcs : fitting > self->few_arcs) {
        self->few_arcs = fmax(1, (self->few_arcs + fitting) / 2);
    }
}

/* By how much the node's sets must gain more. It is negative if the node is a set itself. */
static int64_t slack_of(const dd_listing *listing, const frame *node) {
    return listing->threshold > node->value ? listing->threshold - node->value - 1 : -1;
}

/* Induces the subgraph of the node's eligible vertices, in the kernel's order. */
static dd_status open_visit(visit *at, worker *self, const frame *node, dd_arena *arena) {
    const dd_listing *listing = self->listing;
    const dd_parameters *parameters = dd_parameters_of(listing->budget);
    *at = (visit){
        .callbacks = {.lower_bound = dd_max(slack_of(listing, node), 0),
                      .colouring_only = !parameters->unit_propagation,
                      .offer = offer,
                      .spend = spend},
        .worker = self,
        .max_work = parameters->cover_max_diagram_work,
    };
    int32_t *list = self->sorted;
    int32_t count = dd_bits_list(node->eligible, listing->root.conflicts.words, list);
    at->work = NODE_WORK + (int64_t)ORDER_WORK * count;
    DD_TRY(dd_budget_spend_nodes(listing->budget, 1, NODE_WORK + (int64_t)VERTEX_WORK * count));
    DD_TRY(dd_dense_subgraph_induce(&at->subgraph, &listing->root, list, count, arena));
    if (count <= ALWAYS_PLAIN) {
        return DD_OK;
    }
    dd_dense_subgraph unordered = at->subgraph;
    DD_TRY(listing->kernel.order(&unordered, list, arena->budget));
    DD_TRY(dd_dense_subgraph_induce(&at->subgraph, &unordered, list, count, arena));
    for (int32_t v = 0; v < count; v++) {
        at->subgraph.vertex[v] = unordered.vertex[list[v]];
    }
    return DD_OK;
}

/* Refutes the node, or else gives it arcs. */
static dd_status branch(visit *at, frame *node, dd_arena *arena) {
    worker *self = at->worker;
    size_t size = (size_t)at->subgraph.conflicts.size;
    dd_branch_vertices arcs = {.vertex = dd_arena_alloc(arena, size, sizeof(int32_t)),
                               .bound = dd_arena_alloc(arena, size, sizeof(int64_t))};
    DD_TRY(arena->failed ? DD_MEMORY_LIMIT : DD_OK);
    DD_TRY(self->listing->kernel.list_arcs(&at->subgraph, &at->callbacks, &arcs, arena->budget));
    dd_status status = arcs.count ? DD_EFFORT_LIMIT : DD_OK;
    if (arcs.count && arcs.count <= self->few_arcs) {
        status = refute(at);
        if (!at->has_set) {
            learn(self, arcs.count, status == DD_OK ? at->work : 8 * at->max_work);
        }
    }
    if (status != DD_EFFORT_LIMIT) {
        return status;
    }
    int32_t *room = dd_resize(arena->budget, node->arc, (size_t)arcs.count, sizeof *room);
    DD_TRY(room ? DD_OK : DD_MEMORY_LIMIT);
    node->arc = room;
    node->arc_count = arcs.count;
    node->rest_arcs = at->has_set ? arcs.count / 2 : arcs.count;
    for (int32_t i = 0; i < arcs.count; i++) {
        node->arc[i] = at->subgraph.vertex[arcs.vertex[i]];
    }
    return DD_OK;
}

/* Lists the sets of the newest node, or else gives it arcs. */
static dd_status expand(worker *self, frame *node, dd_arena *arena) {
    const dd_listing *listing = self->listing;
    int64_t slack = slack_of(listing, node);
    self->leaf_work = NODE_WORK;
    DD_TRY(slack < 0 ? record(self, self->depth) : DD_OK);
    if (!dd_bits_any(node->eligible, listing->root.conflicts.words)) {
        return dd_budget_spend_nodes(listing->budget, 1, (int64_t)SET_WORK * self->depth);
    }
    visit at;
    DD_TRY(open_visit(&at, self, node, arena));
    int32_t size = at.subgraph.conflicts.size;
    dd_status status = DD_EFFORT_LIMIT;
    if (size <= WORD) {
        /* A small subtree takes less than setting up a diagram. */
        visit trial = at;
        trial.work = 0;
        trial.max_work = dd_parameters_of(listing->budget)->optima_plain_work;
        status = list_plainly(&trial, ~0ULL >> (WORD - size), self->depth, slack);
        DD_TRY(dd_budget_spend_nodes(listing->budget, trial.nodes, trial.work));
        at.work += trial.work;
    }
    status = status == DD_EFFORT_LIMIT ? branch(&at, node, arena) : status;
    self->leaf_work = node->arc_count ? INT64_MAX : at.work;
    return status;
}

/* Small children are better compiled together, as what is left of their parent. The later ones are
 * the smaller, so the last child's work tells when. */
static dd_status refute_rest(worker *self, frame *parent, dd_arena *arena) {
    if (parent->arc_count < MIN_REST_ARCS || parent->arc_count > parent->rest_arcs ||
        (double)self->leaf_work * parent->arc_count > 2 * target_work(self)) {
        return DD_OK;
    }
    visit at;
    DD_TRY(open_visit(&at, self, parent, arena));
    dd_status status = refute(&at);
    parent->rest_arcs = parent->arc_count * 2 / 3;
    parent->arc_count = status == DD_OK ? 0 : parent->arc_count;
    return status == DD_EFFORT_LIMIT ? DD_OK : status;
}

/* Makes the next child of the deepest open node. False if there is none. */
static bool take_arc(worker *self) {
    dd_listing *listing = self->listing;
    const dd_matrix *conflicts = &listing->root.conflicts;
    frame *node = &self->frame[self->depth];
    frame *parent = self->depth == 1 ? listing->worker->frame : node - 1;
    pthread_mutex_lock(&listing->lock);
    bool has_arc = parent->arc_count > 0;
    if (has_arc) {
        int32_t v = self->chosen[self->depth - 1] = parent->arc[--parent->arc_count];
        dd_bits_remove(parent->eligible, v);
        memcpy(node->eligible, parent->eligible, (size_t)conflicts->words * sizeof(dd_word));
        dd_bits_subtract(node->eligible, dd_matrix_row(conflicts, v), conflicts->words);
        node->value = parent->value + listing->root.weight[v];
    }
    pthread_mutex_unlock(&listing->lock);
    return has_arc;
}

/* One node. The depth falls to 0 once the worker has nothing left. */
static dd_status step(worker *self, dd_arena *arena) {
    const dd_matrix *conflicts = &self->listing->root.conflicts;
    frame *node = &self->frame[self->depth];
    if (!node->eligible) {
        node->eligible = dd_arena_alloc(&self->arena, (size_t)conflicts->words, sizeof(dd_word));
        DD_TRY(node->eligible ? DD_OK : DD_MEMORY_LIMIT);
    }
    if (self->depth == 0) {
        dd_bits_fill(node->eligible, conflicts->size);
    } else if (!take_arc(self)) {
        self->depth--;
        return DD_OK;
    }
    DD_TRY(expand(self, node, arena));
    if (node->arc_count > 0) {
        self->depth++;
        return DD_OK;
    }
    bool owns_parent = self->depth > (self->listing->workers > 1);
    return owns_parent ? refute_rest(self, node - 1, arena) : DD_OK;
}

static dd_status run_worker(void *context, size_t job, int32_t thread) {
    (void)thread;
    dd_listing *listing = context;
    worker *self = &listing->worker[job];
    dd_status status = DD_OK;
    while (status == DD_OK && self->depth > 0 &&
           dd_budget_work(listing->budget) < listing->run_until) {
        dd_arena arena = {.budget = listing->budget};
        status = step(self, &arena);
        dd_arena_release(&arena);
    }
    return status;
}

static dd_status add_worker(dd_listing *listing) {
    size_t n = (size_t)listing->root.conflicts.size;
    worker *self = &listing->worker[listing->workers];
    *self = (worker){
        .listing = listing,
        .arena = {.budget = listing->budget},
        .depth = listing->workers++ > 0,
        .few_arcs = (double)dd_parameters_of(listing->budget)->cover_first_arcs,
    };
    self->frame = dd_arena_alloc(&self->arena, n + 1, sizeof(frame));
    self->chosen = dd_arena_alloc(&self->arena, n, sizeof(int32_t));
    self->sorted = dd_arena_alloc(&self->arena, n, sizeof(int32_t));
    self->marks = dd_arena_alloc(&self->arena, n / WORD + 1, sizeof(dd_word));
    return self->arena.failed ? DD_MEMORY_LIMIT : DD_OK;
}

dd_status dd_listing_run(dd_listing *listing, int64_t effort) {
    dd_budget *budget = listing->budget;
    int32_t threads = dd_threads_for(budget, budget->run->limits.threads, listing->work);
    while (listing->workers < threads) {
        DD_TRY(add_worker(listing));
    }
    listing->work += effort;
    listing->run_until = dd_budget_work(budget) + effort;
    DD_TRY(dd_parallel_for_once(budget, threads, (size_t)listing->workers, run_worker, listing));
    for (int32_t i = 0; i < listing->workers; i++) {
        DD_TRY(listing->worker[i].depth > 0 ? DD_EFFORT_LIMIT : DD_OK);
    }
    return DD_OK;
}

dd_status dd_listing_open(dd_listing *listing, const dd_dense_subgraph *root, int64_t threshold,
                          dd_budget *budget) {
    bool unit = true;
    for (int32_t v = 0; v < root->conflicts.size; v++) {
        unit &= root->weight[v] == 1;
    }
    dd_kernel kernel = dd_budget_kernel(budget);
    *listing = (dd_listing){
        .root = *root,
        .threshold = threshold,
        .kernel = unit ? dd_unit_cover_kernel(kernel) : dd_weighted_cover_kernel(kernel),
        .budget = budget,
        .worker = dd_alloc(budget, (size_t)budget->run->limits.threads, sizeof(worker)),
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .sets = dd_trie_new(budget),
    };
    DD_TRY(listing->worker ? add_worker(listing) : DD_MEMORY_LIMIT);
    dd_arena arena = {.budget = budget};
    dd_status status = step(listing->worker, &arena);
    dd_arena_release(&arena);
    return status;
}

void dd_listing_release(dd_listing *listing) {
    for (int32_t i = 0; i < listing->workers; i++) {
        worker *self = &listing->worker[i];
        for (int32_t depth = 0; self->frame && depth <= listing->root.conflicts.size; depth++) {
            dd_free(listing->budget, self->frame[depth].arc);
        }
        dd_arena_release(&self->arena);
    }
    if (listing->budget) {
        pthread_mutex_destroy(&listing->lock);
    }
    dd_free(listing->budget, listing->worker);
    dd_trie_release(&listing->sets);
}
