/* What a cover search does besides proving. Each chore's effort grows with the proof's, so none
 * delays an easy graph, and none is missed on a hard one. */
#include "dd/cover/diagram.h"
#include "search/cover/campaign.h"
#include "search/cover/partition.h"

/* A share of N is one part in N of the proof's work. */
enum {
    TINY_VERTICES = 64, /* their diagrams are quicker than a first local search */
    FIRST_LOCAL_WORK_PER_VERTEX = 500,
    LOCAL_SLICE = 50000,
    LOCAL_SHARE = 48,
    EARLY_LOCAL_SHARE = 8,
    EARLY_WORK = 16000000,
    REPLAN_GROWTH = 4,
    REPLAN_SHARE = 16,
    EARLY_REPLAN_WORK = 10000000,
};

/* The local search gets most at first, when a weak incumbent is likeliest. */
static bool local_search_is_due(const dd_coverer *search) {
    int64_t size = search->whole.conflicts.size;
    int64_t work = dd_budget_work(&search->proof_budget);
    bool starts_at_once =
        (size > TINY_VERTICES && !search->under_cutoff) || search->task->pool_size > 0;
    int64_t allowance = (starts_at_once ? LOCAL_SLICE + FIRST_LOCAL_WORK_PER_VERTEX * size : 0) +
                        dd_min(work, EARLY_WORK) / EARLY_LOCAL_SHARE + work / LOCAL_SHARE;
    return search->local_work + LOCAL_SLICE <= allowance &&
           !dd_incumbent_closed(search->task->incumbent);
}

static dd_status run_local_search(dd_coverer *search) {
    dd_budget *budget = search->task->budget;
    if (!search->local.frame) {
        search->local.frame = &search->whole;
        dd_task_note(search->task, DD_USED_LOCAL_SEARCH);
        search->has_local = dd_local_search_open(&search->local, &search->arena) == DD_OK;
    }
    search->local_work += LOCAL_SLICE;
    if (!search->has_local) {
        return DD_OK;
    }
    DD_PICK_KERNEL(dd_budget_kernel(budget), dd_local_search_run)(&search->local, LOCAL_SLICE);
    return dd_budget_spend(budget, LOCAL_SLICE);
}

static dd_status adopt_partition(dd_coverer *search, const dd_partition *partition) {
    const dd_frame *old_root = &search->campaign->plan.root;
    dd_kernel kernel = dd_budget_kernel(search->task->budget);
    /* A second pass lets the large classes take vertices from the small ones. */
    dd_plan plan = {.engine = dd_unit_engine(kernel), .order_passes = 2};
    plan.engine.order = DD_PICK_KERNEL(kernel, dd_unit_order_by_class);
    plan.root_bound = partition->classes;
    DD_TRY(dd_frame_cut(&plan.root, old_root, partition->order, old_root->conflicts.size,
                        &search->arena));
    for (int32_t v = 0; v < plan.root.conflicts.size; v++) {
        plan.root.vertex[v] = old_root->vertex[plan.root.vertex[v]];
    }
    return dd_campaign_start(search, &plan);
}

/* An order by classes is the worse one on most graphs, so it must halve the gap that degrees leave
 * at the root. A failed attempt costs the search nothing but its work. */
static dd_status try_partition(dd_coverer *search) {
    const dd_plan *plan = &search->campaign->plan;
    int64_t work = dd_budget_work(&search->proof_budget);
    int64_t floor = dd_incumbent_floor(search->task->incumbent);
    int64_t gap = plan->root_bound - floor;
    bool first = !search->campaign->previous;
    dd_partition partition = {
        .order = dd_alloc(search->task->budget, (size_t)plan->root.conflicts.size, sizeof(int32_t)),
        .most_classes = floor + (first ? gap / 2 : gap * 3 / 4),
    };
    dd_budget trial;
    dd_budget_child(&trial, search->task->budget,
                    dd_min(work / 2, EARLY_REPLAN_WORK + work / REPLAN_SHARE));
    search->replan_at = REPLAN_GROWTH * work;
    if (gap > 0 && partition.order && dd_partition_find(&partition, &plan->root, &trial) == DD_OK) {
        if (partition.classes <= partition.most_classes) {
            adopt_partition(search, &partition);
        } else if (first && partition.classes > floor + gap * 3 / 4) {
            search->replan_at *= REPLAN_GROWTH * REPLAN_GROWTH;
        }
    }
    dd_free(search->task->budget, partition.order);
    return dd_budget_spend(search->task->budget, 0);
}

static bool replan_is_due(const dd_coverer *search) {
    return dd_budget_work(&search->proof_budget) >= search->replan_at;
}

dd_status dd_coverer_do_chores(dd_coverer *search) {
    if (!(local_search_is_due(search) || replan_is_due(search)) ||
        pthread_mutex_trylock(&search->chore_lock) != 0) {
        return DD_OK;
    }
    dd_status status = DD_OK;
    while (status == DD_OK && local_search_is_due(search)) {
        status = run_local_search(search);
    }
    if (status == DD_OK && replan_is_due(search)) {
        status = try_partition(search);
    }
    pthread_mutex_unlock(&search->chore_lock);
    return status;
}
