#include "portfolio/policy.h"

#include <math.h>
#include <string.h>

#include "core/parameters.h"

const dd_engine *const dd_engines[DD_ENGINE_COUNT] = {
#define DD_ENGINE(name, ...) &dd_##name##_engine,
#include "core/engine_table.h"
#undef DD_ENGINE
};

#define HAS(feature) DD_HAS_##feature
#define SHARE(name, value) [DD_ENGINE_##name] = {true, value}

static const struct {
    uint32_t features;
    const char *reason;
    struct {
        bool is_named;
        int32_t value;
    } share[DD_ENGINE_COUNT];
} POLICY[] = {
#define DD_POLICY(features, reason, ...) {features, reason, {__VA_ARGS__}},
#include "portfolio/policy_table.h"
#define DD_ENGINE(name, share, ...) SHARE(name, share),
    {0,
     "the default",
     {
#include "core/engine_table.h"
     }},
#undef DD_ENGINE
};

const dd_engine *dd_engine_of_strategy(dd_strategy strategy) {
    return strategy == DD_STRATEGY_SWEEP     ? &dd_sweep_engine
           : strategy == DD_STRATEGY_CLASSIC ? &dd_classic_engine
                                             : &dd_cover_engine;
}

bool dd_engine_is_on(const dd_engine *engine, const dd_task *task) {
    const dd_parameters *parameters = dd_parameters_of(task->budget);
    const int64_t is_on[] = {
#define DD_ENGINE(name, ...) parameters->engine_##name,
#include "core/engine_table.h"
#undef DD_ENGINE
    };
    return is_on[engine->id] && (!engine->is_local_search || parameters->local_search);
}

static void look_up(dd_schedule *schedule, const dd_engine *engine, uint32_t features) {
    size_t row = 0;
    while (POLICY[row].features & ~features || !POLICY[row].share[engine->id].is_named) {
        row++;
    }
    schedule->share[engine->id] = POLICY[row].share[engine->id].value;
    schedule->reason[engine->id] = POLICY[row].reason;
}

/* Where the parameters switch off every engine that the policy would lead with. */
static void lead_with_any(dd_schedule *schedule, const dd_task *task) {
    schedule->lead = &dd_cover_engine;
    for (dd_activity id = DD_ENGINE_COUNT; id-- > 0;) {
        if (dd_engines[id]->proves && dd_engine_is_on(dd_engines[id], task)) {
            schedule->lead = dd_engines[id];
        }
    }
    schedule->reason[schedule->lead->id] = "the others are switched off";
}

static void log_schedule(const dd_schedule *schedule, const dd_features *features,
                         const dd_task *task) {
    char text[DD_LOG_LINE_BYTES] = "";
    if (features->frontier < task->graph->vertex_count) {
        dd_log_append(text, ", frontier %d", features->frontier);
    }
    dd_log_append(text, "; the bound is %.1f mean weights away", features->gap);
    if (isfinite(features->lp_gap)) {
        dd_log_append(text, ", the LP's %.1f", features->lp_gap);
    }
    DD_TASK_LOG(task, "policy for %d vertices, %.1f conflicts each%s", task->graph->vertex_count,
                features->degree, text);
    double total = 0;
    for (dd_activity id = 0; id < DD_ENGINE_COUNT; id++) {
        total += schedule->share[id];
    }
    for (dd_activity id = 0; id < DD_ENGINE_COUNT; id++) {
        if (schedule->share[id] > 0) {
            DD_TASK_LOG(task, "  %s %s %.0f%% of the work: %s", dd_activity_name(id),
                        dd_engines[id] == schedule->lead ? "leads with" : "gets",
                        100 * schedule->share[id] / total, schedule->reason[id]);
        }
    }
}

/* A lead that is closing the gap gets more than a full share, and nobody else more than half of
 * one.
 */
static void favour_gains(dd_schedule *schedule, bool lead_closes, int32_t factor) {
    for (dd_activity id = 0; id < DD_ENGINE_COUNT; id++) {
        int32_t share = schedule->share[id];
        int64_t most = !lead_closes                       ? dd_max(share, DD_FULL_SHARE)
                       : dd_engines[id] == schedule->lead ? INT32_MAX
                                                          : DD_FULL_SHARE / 2;
        schedule->share[id] = (int32_t)dd_min(schedule->gained[id] ? factor * share : share, most);
    }
}

void dd_schedule_update(dd_schedule *schedule, const dd_task *task) {
    dd_schedule before = *schedule;
    dd_features features = dd_features_of(task, schedule->gap[1]);
    schedule->gap[1] = schedule->gap[0] > 0 ? schedule->gap[0] : features.gap;
    schedule->gap[0] = features.gap;
    bool any_retired = false;
    int32_t best = 1;
    schedule->lead = NULL;
    for (dd_activity id = 0; id < DD_ENGINE_COUNT; id++) {
        const dd_engine *engine = dd_engines[id];
        look_up(schedule, engine, features.has);
        schedule->share[id] *= !schedule->retired[id] && dd_engine_is_on(engine, task);
        any_retired |= schedule->retired[id] && engine->proves;
        if (engine->proves && schedule->share[id] >= best) {
            schedule->lead = engine;
            best = schedule->share[id];
        }
    }
    if (!schedule->lead && !any_retired) {
        lead_with_any(schedule, task);
    }
    if (schedule->lead) {
        schedule->share[schedule->lead->id] = DD_FULL_SHARE;
    }
    if (dd_task_logs(task) && (before.lead != schedule->lead ||
                               memcmp((const void *)before.reason, (const void *)schedule->reason,
                                      sizeof before.reason) != 0)) {
        log_schedule(schedule, &features, task);
    }
    bool lead_closes = schedule->lead && schedule->lead == before.lead &&
                       schedule->gained[schedule->lead->id] && !(features.has & DD_HAS_remote_gap);
    favour_gains(schedule, lead_closes, (int32_t)dd_parameters_of(task->budget)->gaining_factor);
}
