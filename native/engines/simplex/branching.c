#include "engines/simplex/branching.h"

#include <math.h>
#include <string.h>

#include "core/parameters.h"

static const double POSITIVE = 1e-6;

void dd_branch_side(const dd_branch *branch, int32_t which, const dd_node_lp *lp,
                    const dd_word *eligible, dd_word *side) {
    memcpy(side, eligible, (size_t)lp->words * sizeof *side);
    if (which == DD_WITH_VERTEX) {
        dd_bits_subtract(side, dd_matrix_row(&lp->finder.conflicts, branch->vertex), lp->words);
    } else {
        dd_bits_remove(side, branch->vertex);
    }
}

/* Keeps the best candidates, in order. One that looks just like another is mostly the same. */
static void consider(dd_branch_choice *choice, dd_branch branch, int32_t most) {
    int32_t at = choice->count;
    for (; at > 0 && choice->candidate[at - 1].score <= branch.score; at--) {
        if (choice->candidate[at - 1].score == branch.score) {
            return;
        }
    }
    choice->count += choice->count < most;
    if (at < choice->count) {
        memmove(&choice->candidate[at + 1], &choice->candidate[at],
                (size_t)(choice->count - 1 - at) * sizeof branch);
        choice->candidate[at] = branch;
    }
}

static bool is_fractional(double primal) {
    return primal > POSITIVE && primal < 1 - POSITIVE;
}

static bool has_conflict(const dd_node_lp *lp, const dd_word *eligible, int32_t v) {
    const dd_word *row = dd_matrix_row(&lp->finder.conflicts, v);
    for (int32_t word = 0; word < lp->words; word++) {
        if (row[word] & eligible[word]) {
            return true;
        }
    }
    return false;
}

void dd_branch_choice_begin(dd_branch_choice *choice, dd_node_lp *lp, const dd_word *eligible,
                            int64_t bound) {
    const dd_parameters *parameters = dd_parameters_of(lp->meter.budget);
    *choice = (dd_branch_choice){0};
    for (int32_t pass = 0; pass < 2 && !choice->count; pass++) {
        DD_EACH_BIT(v, eligible, lp->words) {
            double x = lp->simplex.primal[v];
            if ((pass || is_fractional(x)) && has_conflict(lp, eligible, v)) {
                double score = (double)lp->simplex.weight[v] * (pass ? x : x * (1 - x));
                consider(choice, (dd_branch){v, .score = score},
                         (int32_t)parameters->simplex_candidates);
            }
        }
    }
    for (int32_t i = 0; i < choice->count; i++) {
        choice->candidate[i].bound[0] = choice->candidate[i].bound[1] = bound;
        choice->candidate[i].score = 1;
    }
}

/* A candidate's score is the product of the falls of the bound on its two sides. */
dd_status dd_branch_choice_finish(dd_branch_choice *choice, dd_node_lp *lp, const dd_word *eligible,
                                  dd_word *side) {
    int64_t iterations = dd_parameters_of(lp->meter.budget)->simplex_trial_iterations;
    while (choice->count > 1 && choice->trials < 2 * choice->count) {
        int64_t lower_bound = dd_incumbent_lower_bound(lp->task->incumbent);
        int32_t index = choice->trials / 2;
        int32_t which = choice->trials % 2;
        dd_branch *branch = &choice->candidate[index];
        dd_branch_side(branch, which, lp, eligible, side);
        DD_TRY(dd_simplex_copy(&lp->trial, &lp->simplex, &lp->meter));
        dd_status status = dd_simplex_solve(&lp->trial, side, lower_bound, iterations, &lp->meter);
        DD_TRY(status == DD_MEMORY_LIMIT ? status : DD_OK);
        choice->trials++;
        double gap = dd_fixed_value(lp->simplex.total) - (double)lower_bound;
        branch->score *= fmax(dd_fixed_value(lp->simplex.total - lp->trial.total), 1e-4 * gap);
        if (!dd_fixed_beats(lp->trial.total, branch->bound[which] - 1)) {
            branch->bound[which] = (int64_t)(lp->trial.total >> DD_FIXED_BITS);
        }
        if (branch->bound[which] <= lower_bound) {
            choice->best = index;
            choice->trials = 2 * choice->count;
        } else if (which == 1 && branch->score > choice->candidate[choice->best].score) {
            choice->best = index;
        }
        DD_TRY(status);
    }
    return DD_OK;
}
