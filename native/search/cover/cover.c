/* The `cover` strategy: threads take nodes from shared trees, and look after the incumbent, the
 * bound and the cutsets between batches. Every share of the effort is counted in work. */
#include "core/parallel.h"
#include "search/cover/local.h"
#include "search/cover/visit.h"

enum {
    SOLO_WORK = 1000000, /* a smaller search starts no thread */
    FIRST_FEW_ARCS = 24,
    TINY_VERTICES = 64, /* their diagrams are quicker than a first local search */
    LOCAL_SLICE = 50000,
    LOCAL_SHARE = 40,
    EARLY_LOCAL_SHARE = 8,
    EARLY_WORK = 20000000,
    PROBE_SHARE = 40,
    PROBE_STEPS = 16,
};

/* A tree, and what it looks for. */
typedef struct quest {
    dd_tree tree;
    int64_t floor;
    dd_budget budget;
} quest;

typedef struct search {
    const dd_task *task;
    dd_cover_engine engine;
    dd_frame root;
    dd_arena arena;

    pthread_mutex_t lock; /* over the quests and `status` */
    pthread_cond_t changed;
    dd_status status;
    quest proof;
    /* The proof's open nodes keep their bounds for long. So a small share of the work goes to
     * searches for sets heavier than some floor just below the bound. These are far smaller, each
     * one that ends brings the bound down to its floor, and they find optima that stand out. */
    quest probe;

    pthread_mutex_t local_lock;
    dd_local_search local;
    _Atomic int64_t local_work;
} search;

/* Generous at first, when a weak incumbent costs most, and never more than a part of the whole. */
static int64_t local_allowance(const search *cover) {
    int64_t size = cover->root.conflicts.size;
    int64_t work = dd_budget_work(&cover->proof.budget);
    return (size > TINY_VERTICES ? LOCAL_SLICE + 500 * size : 0) +
           dd_min(work, EARLY_WORK) / EARLY_LOCAL_SHARE + work / LOCAL_SHARE;
}

static dd_status run_local_search(search *cover) {
    dd_budget *budget = cover->task->budget;
    if (!cover->local.frame) {
        cover->local.frame = &cover->root;
        dd_local_search_open(&cover->local, &cover->arena);
        dd_task_note(cover->task, DD_USED_LOCAL_SEARCH);
    }
    while (cover->local_work + LOCAL_SLICE <= local_allowance(cover)) {
        cover->local_work += LOCAL_SLICE;
        if (!cover->arena.failed && !dd_incumbent_closed(cover->task->incumbent)) {
            DD_PICK_KERNEL(dd_budget_kernel(budget), dd_local_search_run)(&cover->local,
                                                                          LOCAL_SLICE);
            DD_TRY(dd_budget_spend(budget, LOCAL_SLICE));
        }
    }
    return DD_OK;
}

static dd_status between_batches(void *context) {
    search *cover = context;
    dd_status status = DD_OK;
    if (cover->local_work + LOCAL_SLICE <= local_allowance(cover) &&
        pthread_mutex_trylock(&cover->local_lock) == 0) {
        status = run_local_search(cover);
        pthread_mutex_unlock(&cover->local_lock);
    }
    return status == DD_OK && dd_incumbent_closed(cover->task->incumbent) ? DD_EFFORT_LIMIT
                                                                          : status;
}

static void publish_cutset(search *cover, bool stopping) {
    const dd_task *task = cover->task;
    int32_t pieces = dd_task_wants_cutset(task, stopping);
    if (pieces == 0) {
        return;
    }
    dd_cutset cutset = {0};
    pthread_mutex_lock(&cover->lock);
    dd_status status =
        dd_tree_cutset(&cover->proof.tree, dd_incumbent_floor(task->incumbent), pieces, &cutset);
    pthread_mutex_unlock(&cover->lock);
    for (size_t i = 0; i < cutset.count; i++) {
        cutset.item[i].bound = dd_min(cutset.item[i].bound, dd_incumbent_bound(task->incumbent));
    }
    if (status == DD_OK) {
        task->sink->publish(task->sink->context, &cutset);
    }
    dd_cutset_release(&cutset, task->budget);
}

static int64_t floor_of(const search *cover, const quest *aim) {
    return dd_max(aim->floor, dd_incumbent_floor(cover->task->incumbent));
}

/* Whether the probe's turn has come. Starts the next one if the last has ended. */
static bool probe_is_due(search *cover) {
    quest *probe = &cover->probe;
    int64_t allowance = (dd_budget_work(&cover->proof.budget) - EARLY_WORK) / PROBE_SHARE;
    if (dd_budget_work(&probe->budget) >= allowance) {
        return false;
    }
    int64_t floor = dd_incumbent_floor(cover->task->incumbent);
    if (probe->tree.count == 0) {
        int64_t bound = dd_incumbent_bound(cover->task->incumbent);
        probe->floor = bound - dd_max(1, (bound - floor) / PROBE_STEPS);
        return probe->floor > floor && dd_tree_plant(&probe->tree, &cover->root, bound) == DD_OK;
    }
    return probe->floor > floor;
}

typedef struct worker {
    search *cover;
    double few_arcs;
    quest *aim;
    dd_open_node *node;
} worker;

static bool is_over(const search *cover) {
    return cover->status != DD_OK || cover->proof.tree.count == 0 ||
           dd_incumbent_closed(cover->task->incumbent);
}

static dd_status take_from(worker *self, quest *aim) {
    self->aim = aim;
    return dd_tree_take(&aim->tree, floor_of(self->cover, aim), (int32_t)self->few_arcs,
                        &self->node);
}

/* Waits for a node. Returns false once the search is over. */
static bool take_node(worker *self) {
    search *cover = self->cover;
    self->node = NULL;
    pthread_mutex_lock(&cover->lock);
    while (!self->node && !is_over(cover)) {
        dd_status status = probe_is_due(cover) ? take_from(self, &cover->probe) : DD_OK;
        if (!self->node) {
            status = take_from(self, &cover->proof);
        }
        if (!self->node && status == DD_OK && !is_over(cover)) {
            status = dd_parallel_wait(cover->task->budget, &cover->changed, &cover->lock);
        }
        cover->status = cover->status == DD_OK ? status : cover->status;
    }
    pthread_cond_broadcast(&cover->changed);
    pthread_mutex_unlock(&cover->lock);
    return self->node != NULL;
}

static void visit_node(worker *self) {
    search *cover = self->cover;
    const dd_task *task = cover->task;
    quest *aim = self->aim;
    dd_visitor visitor = {
        .task = task,
        .engine = &cover->engine,
        .root = aim->tree.root,
        .reorder = true,
        .floor = aim->floor,
        .few_arcs = self->few_arcs,
        .budget = &aim->budget,
        .pause = between_batches,
        .context = cover,
    };
    dd_arena arena = {.budget = &aim->budget};
    dd_arcs arcs = {0};
    dd_status status = dd_visit(&visitor, self->node, &arcs, &arena);
    self->few_arcs = visitor.few_arcs;
    atomic_fetch_add_explicit(&task->tally->subproblems, 1, memory_order_relaxed);

    pthread_mutex_lock(&cover->lock);
    if (status == DD_OK) {
        dd_tree_settle(&aim->tree, self->node, &arcs);
    } else if (cover->status == DD_OK) {
        cover->status = status;
    }
    int64_t bound = dd_max(aim->floor, dd_tree_bound(&aim->tree));
    pthread_mutex_unlock(&cover->lock);
    dd_arena_release(&arena);
    dd_incumbent_tighten(task->incumbent, bound);
}

static void work_until(worker *self, int64_t work) {
    while (dd_budget_work(&self->cover->proof.budget) < work && take_node(self)) {
        visit_node(self);
        publish_cutset(self->cover, false);
    }
}

static void work_to_the_end(void *context, int32_t thread) {
    (void)thread;
    worker self = *(const worker *)context;
    work_until(&self, INT64_MAX);
}

static dd_status run_search(search *cover) {
    const dd_task *task = cover->task;
    DD_TRY(dd_tree_plant(&cover->proof.tree, &cover->root, dd_incumbent_bound(task->incumbent)));
    worker first = {.cover = cover, .few_arcs = FIRST_FEW_ARCS};
    work_until(&first, SOLO_WORK);
    if (!is_over(cover)) {
        int32_t threads = (int32_t)dd_min(task->threads, cover->root.conflicts.size);
        dd_parallel_run(task->budget, threads, work_to_the_end, &first);
    }
    dd_incumbent_tighten(task->incumbent, dd_tree_bound(&cover->proof.tree));
    if (dd_incumbent_closed(task->incumbent)) {
        return DD_OK;
    }
    publish_cutset(cover, true);
    return cover->status;
}

static bool has_unit_weights(const dd_task *task) {
    for (int32_t v = 0; v < task->graph->vertex_count; v++) {
        if (task->weight[v] != 1) {
            return false;
        }
    }
    return true;
}

static dd_status build_root(search *cover) {
    const dd_task *task = cover->task;
    size_t size = (size_t)task->graph->vertex_count;
    cover->root.weight = (int64_t *)task->weight;
    cover->root.vertex = dd_arena_alloc(&cover->arena, size, sizeof(int32_t));
    if (cover->arena.failed) {
        return DD_MEMORY_LIMIT;
    }
    for (size_t v = 0; v < size; v++) {
        cover->root.vertex[v] = (int32_t)v;
    }
    return dd_matrix_from_graph(&cover->root.conflicts, task->graph, task->complement, NULL,
                                task->budget);
}

dd_status dd_search_cover(const dd_task *task) {
    if (dd_incumbent_closed(task->incumbent)) {
        return DD_OK;
    }
    dd_task_note(task, DD_USED_COVER);
    dd_kernel kernel = dd_budget_kernel(task->budget);
    bool unit = has_unit_weights(task);
    search cover = {
        .task = task,
        .engine = unit ? dd_unit_engine(kernel) : dd_weighted_engine(kernel),
        .arena = {.budget = task->budget},
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .changed = PTHREAD_COND_INITIALIZER,
        .proof.tree.budget = task->budget,
        .probe.tree.budget = task->budget,
        .local_lock = PTHREAD_MUTEX_INITIALIZER,
        .local = {.incumbent = task->incumbent,
                  .fills_pool = task->pool_size > 0,
                  .unit = unit,
                  .random = {task->seed}},
    };
    dd_budget_child(&cover.proof.budget, task->budget, INT64_MAX);
    dd_budget_child(&cover.probe.budget, task->budget, INT64_MAX);
    dd_status status = build_root(&cover);
    if (status == DD_OK) {
        status = run_search(&cover);
    }
    dd_tree_release(&cover.proof.tree);
    dd_tree_release(&cover.probe.tree);
    dd_matrix_release(&cover.root.conflicts, task->budget);
    dd_arena_release(&cover.arena);
    pthread_mutex_destroy(&cover.lock);
    pthread_mutex_destroy(&cover.local_lock);
    pthread_cond_destroy(&cover.changed);
    return status;
}
