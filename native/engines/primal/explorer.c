/* A graph has one kind of annealing, the one with the cheapest moves on it. It goes in runs of
 * growing length, so that it suits any time limit. Each reheats the last one's solution: a hot
 * start amounts to a restart, and a cool one keeps the large-scale structure. */
#include "engines/primal/explorer.h"

#include <math.h>

#include "core/parameters.h"

enum { STAGES = 32, GROWTH_PERCENT = 130, FIRST_RUN_WORK = 2000000, STAGE_WORK_PER_VERTEX = 60 };

/* A row of the matrix is quicker than a list of neighbours up to this factor of its length. */
enum { MATRIX_FACTOR = 64 };

/* Factors of an explorer's range. After a run that has gained nothing, the next pair is used. */
enum { COOLINGS = 3 };
static const dd_cooling COOLING[COOLINGS] = {{1, 1}, {1.7, 1.5}, {0.5, 0.5}};
static const dd_cooling INSERTION_COOLING[COOLINGS] = {{1, 1}, {1.15, 1}, {0.9, 0.85}};

/* The matrix is then at most twice as large as the lists. It must leave most of the memory to the
 * proof. */
static bool suits_pushes(const dd_graph *graph, const dd_budget *budget) {
    int64_t n = graph->vertex_count;
    return n <= DD_PUSH_VERTICES && n * n <= MATRIX_FACTOR * graph->start[n] &&
           n * n < dd_memory_left(budget);
}

static bool suits_insertions(const dd_graph *graph) {
    for (int32_t v = 0; v < graph->vertex_count; v++) {
        if (dd_graph_degree(graph, v) > DD_INSERTION_MAX_DEGREE) {
            return false;
        }
    }
    return true;
}

bool dd_exploration_applies(dd_exploration kind, const dd_graph *graph, bool unit,
                            const dd_budget *budget) {
    const dd_parameters *parameters = dd_parameters_of(budget);
    int64_t n = graph->vertex_count;
    bool pushes = !unit && suits_pushes(graph, budget);
    bool insertions = unit && suits_insertions(graph);
    switch (kind) {
    case DD_ANNEALED_ILS:
        return parameters->annealing && !pushes && !insertions;
    case DD_ANNEALED_PUSHES:
        return parameters->annealing && pushes;
    case DD_ANNEALED_INSERTIONS:
        return parameters->annealing && insertions;
    case DD_EDGE_WEIGHTING:
        return parameters->edge_weighting && unit && n <= DD_EDGE_WEIGHTING_VERTICES;
    default:
        return parameters->min_conflicts && unit && n <= DD_EDGE_WEIGHTING_VERTICES;
    }
}

static dd_status show(dd_explorer *explorer, const dd_vertex_set *best, dd_ils *elite,
                      dd_budget *budget) {
    bool is_news = best->value > dd_min(explorer->reached, elite->value);
    explorer->reached = best->value;
    return is_news ? dd_ils_cross(elite, best, budget) : DD_OK;
}

static dd_status run_min_conflicts(dd_explorer *explorer, dd_ils *elite, int64_t effort,
                                   dd_budget *budget) {
    dd_min_conflicts *search = &explorer->assignment;
    dd_kernel kernel = dd_budget_kernel(budget);
    if (!search->pair) {
        search->random.state = dd_random_next(&elite->random);
        dd_status status = DD_PICK_KERNEL(kernel, dd_min_conflicts_open)(
            search, elite->graph, explorer->by_cliques, &explorer->arena);
        if (status != DD_OK) {
            dd_explorer_release(explorer);
            return status;
        }
    }
    DD_TRY(DD_PICK_KERNEL(kernel, dd_min_conflicts_run)(search, effort, elite->value, budget));
    return show(explorer, &search->best, elite, budget);
}

static dd_status run_edge_weighting(dd_explorer *explorer, dd_ils *elite, int64_t effort,
                                    dd_budget *budget) {
    dd_edge_weighting *search = &explorer->weighting;
    dd_kernel kernel = dd_budget_kernel(budget);
    if (!search->graph) {
        search->graph = elite->graph;
        search->random.state = dd_random_next(&elite->random);
        DD_PICK_KERNEL(kernel, dd_edge_weighting_open)(search, &explorer->arena);
        DD_TRY(explorer->arena.failed ? DD_MEMORY_LIMIT : DD_OK);
    }
    DD_TRY(DD_PICK_KERNEL(kernel, dd_edge_weighting_run)(search, effort, elite->value, budget));
    return show(explorer, &search->best, elite, budget);
}

static dd_status open_annealing(dd_explorer *explorer, const dd_ils *elite, dd_random random,
                                const dd_vertex_set *start, dd_budget *budget) {
    switch (explorer->kind) {
    case DD_ANNEALED_PUSHES:
        explorer->pushes = (dd_push_search){.random = random, .weight = elite->weight};
        return DD_PICK_KERNEL(dd_budget_kernel(budget), dd_push_search_open)(
            &explorer->pushes, elite->graph, start, &explorer->arena);
    case DD_ANNEALED_INSERTIONS:
        explorer->insertions = (dd_insertion_search){.graph = elite->graph, .random = random};
        return dd_insertion_search_open(&explorer->insertions, start, &explorer->arena);
    default:
        dd_ils_init(&explorer->ils, elite->graph, elite->weight, random.state, &explorer->arena);
        return explorer->arena.failed ? DD_MEMORY_LIMIT : DD_OK;
    }
}

static dd_status run_stage(dd_explorer *explorer, dd_annealing stage, dd_budget *budget) {
    switch (explorer->kind) {
    case DD_ANNEALED_PUSHES:
        return DD_PICK_KERNEL(dd_budget_kernel(budget), dd_push_search_run)(&explorer->pushes,
                                                                            stage, budget);
    case DD_ANNEALED_INSERTIONS:
        return dd_insertion_search_run(&explorer->insertions, stage, budget);
    default:
        return stage.temperature > 0 ? dd_ils_anneal(&explorer->ils, stage, budget)
                                     : dd_ils_run(&explorer->ils, stage.effort, budget);
    }
}

static int64_t value_of(const dd_explorer *explorer) {
    return explorer->kind == DD_ANNEALED_PUSHES       ? explorer->pushes.now.value
           : explorer->kind == DD_ANNEALED_INSERTIONS ? explorer->insertions.value
                                                      : explorer->ils.value;
}

static dd_vertex_set solution_of(const dd_explorer *explorer, int32_t *listed) {
    const dd_push_search *pushes = &explorer->pushes;
    switch (explorer->kind) {
    case DD_ANNEALED_PUSHES:
        return (dd_vertex_set){listed,
                               dd_bits_list(pushes->now.chosen, pushes->conflicts.words, listed),
                               pushes->now.value};
    case DD_ANNEALED_INSERTIONS:
        return dd_insertion_search_list(&explorer->insertions, listed);
    default:
        return dd_ils_list(&explorer->ils, listed);
    }
}

/* Temperatures follow the mean weight of a chosen vertex. Insertions cool only until a few losses
 * are left in the whole solution, as a small one passes its peaks on the way. */
static dd_cooling range_for(dd_exploration kind, const dd_vertex_set *start) {
    if (kind == DD_ANNEALED_INSERTIONS) {
        double last = fmax(0.13, 1 / log(fmax(20, start->count / 3.0)));
        return (dd_cooling){fmax(0.26, 1.2 * last), last};
    }
    double mean_weight = (double)dd_max(start->value, 1) / (double)dd_max(start->count, 1);
    return (dd_cooling){0.3 * mean_weight, 0.05 * mean_weight};
}

static dd_status start_annealing(dd_explorer *explorer, dd_ils *elite, int32_t *listed,
                                 dd_budget *budget) {
    int64_t n = elite->graph->vertex_count;
    dd_vertex_set start = dd_ils_list(elite, listed);
    dd_random random = {dd_random_next(&elite->random)};
    dd_status status = open_annealing(explorer, elite, random, &start, budget);
    if (status != DD_OK) {
        dd_explorer_release(explorer);
        return status;
    }
    explorer->range = range_for(explorer->kind, &start);
    explorer->run_length = FIRST_RUN_WORK + n * STAGES * STAGE_WORK_PER_VERTEX;
    return explorer->kind == DD_ANNEALED_ILS ? dd_ils_cross(&explorer->ils, &start, budget) : DD_OK;
}

/* The last stage is at zero. */
static double temperature_at(const dd_explorer *explorer, int64_t stage) {
    dd_cooling factor =
        (explorer->kind == DD_ANNEALED_INSERTIONS ? INSERTION_COOLING : COOLING)[explorer->cooling];
    double first = factor.first * explorer->range.first;
    double last = factor.last * explorer->range.last;
    return stage < STAGES - 1 ? first * pow(last / first, (double)stage / (STAGES - 2)) : 0;
}

static dd_status anneal(dd_explorer *explorer, dd_ils *elite, int32_t *listed, int64_t effort,
                        dd_budget *budget) {
    int64_t stage_length = explorer->run_length / STAGES;
    /* A crossover reads every vertex, so a large graph does not have one for every gain. */
    int64_t target =
        elite->graph->vertex_count <= DD_EDGE_WEIGHTING_VERTICES ? elite->value : INT64_MAX;
    bool ended = false;
    while (effort > 0 && !ended && value_of(explorer) <= target) {
        int64_t start = dd_budget_work(budget);
        int64_t stage = explorer->run_work / stage_length;
        dd_annealing step = {temperature_at(explorer, stage), dd_min(effort, stage_length), target};
        dd_status status = run_stage(explorer, step, budget);
        explorer->run_work += dd_budget_work(budget) - start;
        effort -= dd_budget_work(budget) - start;
        DD_TRY(status);
        ended = stage >= STAGES - 1;
    }
    if (!ended && value_of(explorer) <= elite->value) {
        return DD_OK;
    }
    explorer->reached = dd_max(explorer->reached, value_of(explorer));
    dd_vertex_set found = solution_of(explorer, listed);
    int64_t before = elite->value;
    DD_TRY(dd_ils_cross(elite, &found, budget));
    explorer->run_gained |= elite->value > before;
    if (ended) {
        explorer->cooling = (explorer->cooling + !explorer->run_gained) % COOLINGS;
        explorer->run_gained = false;
        explorer->run_work = 0;
        explorer->run_length = explorer->run_length / 100 * GROWTH_PERCENT;
    }
    return DD_OK;
}

dd_status dd_explorer_run(dd_explorer *explorer, dd_ils *elite, int32_t *listed, int64_t effort,
                          dd_budget *budget) {
    explorer->arena.budget = &budget->run->budget;
    if (explorer->kind == DD_MIN_CONFLICTS) {
        return run_min_conflicts(explorer, elite, effort, budget);
    }
    if (explorer->kind == DD_EDGE_WEIGHTING) {
        return run_edge_weighting(explorer, elite, effort, budget);
    }
    DD_TRY(explorer->run_length ? DD_OK : start_annealing(explorer, elite, listed, budget));
    return anneal(explorer, elite, listed, effort, budget);
}

void dd_explorer_release(dd_explorer *explorer) {
    dd_matrix_release(&explorer->assignment.conflicts, explorer->arena.budget);
    dd_matrix_release(&explorer->pushes.conflicts, explorer->arena.budget);
    dd_arena_release(&explorer->arena);
    *explorer = (dd_explorer){.kind = explorer->kind, .by_cliques = explorer->by_cliques};
}
