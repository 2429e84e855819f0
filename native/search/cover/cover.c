/* The `cover` strategy: set-up and clean-up. */
#include "search/cover/campaign.h"

/* A smaller search is over before another plan could pay. */
enum { FIRST_REPLAN_WORK = 500000 };

dd_status dd_campaign_start(dd_cover_search *search, const dd_plan *plan) {
    const dd_task *task = search->task;
    dd_campaign *campaign = dd_arena_alloc(&search->arena, 1, sizeof *campaign);
    if (!campaign) {
        return DD_MEMORY_LIMIT;
    }
    *campaign = (dd_campaign){
        .plan = *plan,
        .proof.budget = task->budget,
        .probe.budget = task->budget,
        .previous = search->campaign,
    };
    dd_status status =
        dd_tree_plant(&campaign->proof, &campaign->plan.root, dd_incumbent_bound(task->incumbent));
    if (status != DD_OK) {
        dd_tree_release(&campaign->proof);
        return status;
    }
    pthread_mutex_lock(&search->lock);
    search->campaign = campaign;
    pthread_cond_broadcast(&search->changed);
    pthread_mutex_unlock(&search->lock);
    return DD_OK;
}

static bool has_unit_weights(const dd_task *task) {
    for (int32_t v = 0; v < task->graph->vertex_count; v++) {
        if (task->weight[v] != 1) {
            return false;
        }
    }
    return true;
}

static dd_status build_whole_frame(dd_cover_search *search) {
    const dd_task *task = search->task;
    dd_frame *whole = &search->whole;
    whole->weight = (int64_t *)task->weight;
    whole->vertex =
        dd_arena_alloc(&search->arena, (size_t)task->graph->vertex_count, sizeof(int32_t));
    if (!whole->vertex) {
        return DD_MEMORY_LIMIT;
    }
    for (int32_t v = 0; v < task->graph->vertex_count; v++) {
        whole->vertex[v] = v;
    }
    return dd_matrix_from_graph(&whole->conflicts, task->graph, task->complement, NULL,
                                task->budget);
}

static dd_status run_search(dd_cover_search *search) {
    dd_budget *budget = search->task->budget;
    dd_budget_child(&search->proof_budget, budget, INT64_MAX);
    dd_budget_child(&search->probe_budget, budget, INT64_MAX);
    DD_TRY(build_whole_frame(search));
    dd_kernel kernel = dd_budget_kernel(budget);
    dd_plan plan = {
        .root = search->whole,
        .engine = search->local.unit ? dd_unit_engine(kernel) : dd_weighted_engine(kernel),
        .order_passes = 1,
    };
    DD_TRY(dd_campaign_start(search, &plan));
    return dd_cover_run_crew(search);
}

static void release_search(dd_cover_search *search) {
    for (dd_campaign *campaign = search->campaign; campaign; campaign = campaign->previous) {
        dd_tree_release(&campaign->proof);
        dd_tree_release(&campaign->probe);
    }
    dd_matrix_release(&search->whole.conflicts, search->task->budget);
    dd_arena_release(&search->arena);
    pthread_mutex_destroy(&search->lock);
    pthread_mutex_destroy(&search->chore_lock);
    pthread_cond_destroy(&search->changed);
}

dd_status dd_search_cover(const dd_task *task) {
    if (dd_incumbent_closed(task->incumbent)) {
        return DD_OK;
    }
    dd_task_note(task, DD_USED_COVER);
    bool unit = has_unit_weights(task);
    dd_cover_search search = {
        .task = task,
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .changed = PTHREAD_COND_INITIALIZER,
        .chore_lock = PTHREAD_MUTEX_INITIALIZER,
        .arena.budget = task->budget,
        .local = {.incumbent = task->incumbent,
                  .fills_pool = task->pool_size > 0,
                  .unit = unit,
                  .random = {task->seed}},
        .replan_at = unit ? FIRST_REPLAN_WORK : INT64_MAX,
    };
    dd_status status = run_search(&search);
    release_search(&search);
    return status;
}
