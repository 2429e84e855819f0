#include "search/cutset.h"

dd_status dd_cutset_add(dd_cutset *cutset, const dd_subproblem *subproblem, dd_budget *budget) {
    DD_TRY(dd_reserve(budget, (void *)&cutset->item, &cutset->capacity, cutset->count + 1,
                      sizeof *cutset->item));
    dd_subproblem copy = *subproblem;
    copy.include =
        dd_alloc(budget, (size_t)copy.include_count + (size_t)copy.exclude_count, sizeof(int32_t));
    if (!copy.include) {
        return DD_MEMORY_LIMIT;
    }
    copy.exclude = copy.include + copy.include_count;
    for (int32_t i = 0; i < copy.include_count; i++) {
        copy.include[i] = subproblem->include[i];
    }
    for (int32_t i = 0; i < copy.exclude_count; i++) {
        copy.exclude[i] = subproblem->exclude[i];
    }
    cutset->item[cutset->count++] = copy;
    return DD_OK;
}

void dd_cutset_release(dd_cutset *cutset, dd_budget *budget) {
    for (size_t i = 0; i < cutset->count; i++) {
        dd_free(budget, cutset->item[i].include);
    }
    dd_free(budget, cutset->item);
    *cutset = (dd_cutset){0};
}
