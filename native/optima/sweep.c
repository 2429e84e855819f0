/* The states and arc costs are those of the solver's sweep (dd/sweep/transition.h). But here equal
 * states keep all their arcs, and only the heaviest path to a state decides whether it is pruned.
 *
 * A state is the blocked slots, and then a word with the LP's bound on what the eligible vertices
 * can add. That depends on the slots alone, so it keeps no equal states apart. */
#include "optima/sweep.h"

#include "dd/sweep/transition.h"
#include "zdd/query/algebra.h"
#include "zdd/spec.h"

enum { CACHE_ENTRIES = 4096, MEMO_WIDTH = 4096 };

/* A cache entry has these words, and then the watched slots of a state. */
enum { CACHED_SERIAL, CACHED_SKIP, CACHED_TAKE, CACHED_SLOTS };

typedef struct sweep_rule {
    dd_sweep_model model;
    dd_transition transition;
    dd_rank_memo memo;
    dd_word *cache; /* a wide layer shows few patterns on the slots that its costs depend on */
    size_t cache_mask;
    dd_meter meter;
    dd_status status; /* after a failure every state is rejected */
} sweep_rule;

static int32_t enter(void *context, int32_t level) {
    sweep_rule *rule = *(sweep_rule **)context;
    if (rule->status == DD_OK) {
        rule->status = dd_transition_describe(&rule->transition, level, &rule->meter);
    }
    return rule->model.frontier_size[level];
}

/* What an arc takes from the bound, in a state where the level's vertex is eligible. */
static dd_word arc_cost(sweep_rule *rule, const dd_word *state, bool take) {
    const dd_transition *transition = &rule->transition;
    const dd_sweep_model *model = &rule->model;
    uint64_t hash = 0;
    for (int32_t i = 0; i < model->words; i++) {
        hash = dd_mix(hash ^ (state[i] & transition->watched[i]));
    }
    dd_word *entry =
        rule->cache + (hash & rule->cache_mask) * (CACHED_SLOTS + (size_t)model->words);
    dd_word difference = entry[CACHED_SERIAL] ^ (dd_word)transition->serial;
    for (int32_t i = 0; i < model->words; i++) {
        difference |= entry[CACHED_SLOTS + i] ^ (state[i] & transition->watched[i]);
        entry[CACHED_SLOTS + i] = state[i] & transition->watched[i];
    }
    if (difference) {
        rule->memo.misses = 0;
        dd_arc_costs costs =
            dd_transition_clique_costs(transition, state, transition->model->words);
        for (size_t c = 0; c < transition->cut_count; c++) {
            dd_arc_costs of_cut =
                dd_transition_cut_costs(transition, &transition->cut[c], state, &rule->memo);
            costs = (dd_arc_costs){costs.skip + of_cut.skip, costs.take + of_cut.take};
        }
        entry[CACHED_SERIAL] = (dd_word)transition->serial;
        entry[CACHED_SKIP] = (dd_word)costs.skip;
        entry[CACHED_TAKE] =
            (dd_word)(costs.take + (model->weight[transition->vertex] << model->certificate.shift));
        rule->meter.pending += 3 * (int64_t)transition->clique_count * transition->model->words +
                               40 * (int64_t)transition->cut_count +
                               DD_RANK_MISS_WORK * rule->memo.misses;
    }
    return entry[take ? CACHED_TAKE : CACHED_SKIP];
}

static uint32_t child(const void *context, dd_word *state, bool take) {
    sweep_rule *rule = *(sweep_rule *const *)context;
    int32_t words = rule->model.words;
    int32_t own = rule->model.slot[rule->transition.vertex];
    bool is_blocked = dd_bits_has(state, own);
    if (rule->status != DD_OK || (take && is_blocked)) {
        return DD_REJECT;
    }
    state[words] -= is_blocked ? 0 : arc_cost(rule, state, take);
    for (int32_t i = 0; take && i < words; i++) {
        state[i] |= rule->transition.blocks[i];
    }
    dd_bits_remove(state, own);
    return DD_OPEN;
}

static bool can_add(const void *context, const dd_word *state, dd_weight_range wanted) {
    const dd_sweep_model *model = &(*(sweep_rule *const *)context)->model;
    return (int64_t)state[model->words] >> model->certificate.shift >= wanted.least;
}

static dd_status build(sweep_rule *rule, const dd_part *part, dd_arena *arena, dd_zdd **zdd) {
    const dd_sweep_model *model = &rule->model;
    int32_t n = part->graph->vertex_count;
    size_t entries = n < 64 ? 64 : CACHE_ENTRIES;
    dd_transition_init(&rule->transition, model, arena);
    dd_rank_memo_init(&rule->memo, n < 64 ? 0 : MEMO_WIDTH, arena);
    rule->cache =
        dd_arena_alloc(arena, entries * (CACHED_SLOTS + (size_t)model->words), sizeof(dd_word));
    rule->cache_mask = entries - 1;
    dd_word *root = dd_arena_alloc(arena, (size_t)model->words + 1, sizeof *root);
    dd_weight_range allowed = {part->threshold, INT64_MAX};
    dd_weight_window window;
    DD_TRY(dd_weight_window_open(&window, allowed, part->weight, model->order, n, arena));
    root[model->words] = (dd_word)model->certificate.total;
    dd_layered family = {
        .levels = n,
        .element = model->order,
        .words = model->words + 1,
        .root = root,
        .context = (void *)&rule,
        .enter = enter,
        .child = child,
        .window = &window,
        .can_add = can_add,
    };
    dd_zdd_report report = *part->report;
    dd_status status = dd_zdd_build_layered(&family, &report, arena->budget, zdd);
    part->report->frontier = report.frontier;
    part->report->width = report.width;
    DD_TRY(rule->status);
    DD_TRY(status);
    /* What is left is too near its end to give up for a limit on effort. */
    return dd_keep_weights(zdd, part->weight, allowed, &arena->budget->run->budget);
}

dd_status dd_part_sweep(const dd_part *part, const int64_t *gain, const int32_t *order,
                        const dd_dual_certificate *certificate, dd_budget *budget, dd_zdd **zdd) {
    dd_arena arena = {.budget = budget};
    sweep_rule rule = {.meter = {.budget = budget}};
    *zdd = NULL;
    dd_status status =
        dd_sweep_model_build(&rule.model, part->graph, gain, order, certificate, budget);
    if (status == DD_OK) {
        status = build(&rule, part, &arena, zdd);
    }
    dd_transition_release(&rule.transition, budget);
    dd_sweep_model_release(&rule.model);
    dd_arena_release(&arena);
    return dd_zdd_keep_if_ok(status, zdd, budget);
}
