#include "library/core/rules.h"

#include <stdio.h>
#include <string.h>

const bg_rule bg_request_rules[] = {
    {BG_OF(BG_HAS_SPHERE), BG_EXCLUDES, BG_OF(BG_HAS_NORMALIZE, BG_HAS_PERIODIC),
     "the globe sets all distances itself"},
    {BG_OF(BG_HAS_CLASSIC), BG_EXCLUDES,
     BG_OF(BG_HAS_PARTS, BG_HAS_EFFORT, BG_HAS_PERIODIC, BG_HAS_TEAM),
     "that is for the default method"},
    {BG_OF(BG_HAS_INITIAL, BG_HAS_KERNEL_SIZE), BG_NEEDS, BG_OF(BG_HAS_CLASSIC),
     "the default method has no start and no kernel"},
    {BG_OF(BG_HAS_PARTS), BG_EXCLUDES,
     BG_OF(BG_HAS_COUNT, BG_HAS_MAX_ERROR, BG_HAS_IMPORTANCE, BG_HAS_ENTROPY, BG_HAS_KEEP,
           BG_HAS_VALUES),
     "parts keep all rows, and treat them alike"},
    {BG_OF(BG_HAS_COUNT), BG_EXCLUDES, BG_OF(BG_HAS_MAX_ERROR),
     "both say how many samples to take"},
    {BG_OF(BG_HAS_MAX_ERROR), BG_NEEDS, BG_OF(BG_HAS_VALUES), "the error is that of some values"},
    {BG_OF(BG_HAS_KEEP, BG_HAS_PREFERENCES), BG_EXCLUDES, BG_OF(BG_HAS_RHO, BG_HAS_SCALES),
     "rows that are tried in turn fill the cloud at fixed radii"},
    {BG_OF(BG_HAS_GROUPS), BG_EXCLUDES, BG_OF(BG_HAS_CELLS),
     "the cells of different groups overlap"},
    {BG_OF(BG_HAS_POISSON, BG_HAS_FARTHEST), BG_EXCLUDES,
     BG_OF(BG_HAS_TEAM, BG_HAS_ENTROPY, BG_HAS_VALUES, BG_HAS_MAX_ERROR),
     "that is for sampling by density"},
    {.reason = NULL}};

static const char *const NAMES[BG_FEATURES] = {[BG_HAS_SPHERE] = "sphere",
                                               [BG_HAS_NORMALIZE] = "normalize",
                                               [BG_HAS_PERIODIC] = "a periodic box",
                                               [BG_HAS_GROUPS] = "sampling by groups",
                                               [BG_HAS_COUNT] = "a count",
                                               [BG_HAS_KEEP] = "keep",
                                               [BG_HAS_TEAM] = "a team",
                                               [BG_HAS_CLASSIC] = "the classic method",
                                               [BG_HAS_EFFORT] = "effort",
                                               [BG_HAS_INITIAL] = "initial",
                                               [BG_HAS_KERNEL_SIZE] = "kernel_size",
                                               [BG_HAS_IMPORTANCE] = "importance",
                                               [BG_HAS_ENTROPY] = "entropy",
                                               [BG_HAS_VALUES] = "values",
                                               [BG_HAS_MAX_ERROR] = "max_error",
                                               [BG_HAS_PARTS] = "splitting",
                                               [BG_HAS_POISSON] = "Poisson-disk sampling",
                                               [BG_HAS_RHO] = "rho",
                                               [BG_HAS_SCALES] = "scaled radii",
                                               [BG_HAS_PREFERENCES] =
                                                   "a preference, or classes from labels,",
                                               [BG_HAS_FARTHEST] = "farthest-point sampling",
                                               [BG_HAS_CELLS] = "cells"};

static int first_present(const int *list, const bool *has) {
    while (*list != BG_END && !has[*list])
        list++;
    return *list;
}

static bg_status refuse_lack(const bg_rule *rule, const char *subject, const char *const *names,
                             bg_error *error) {
    char needed[256] = "";
    for (const int *other = rule->others; *other != BG_END; other++)
        if (names[*other])
            snprintf(needed + strlen(needed), sizeof needed - strlen(needed), "%s%s",
                     *needed ? " or " : "", names[*other]);
    return BG_FAIL(error, BG_ERROR_ARGUMENT, "%s needs %s: %s", subject, needed, rule->reason);
}

bg_status bg_rule_check(const bg_rule *rule, const bool *has, const char *const *names,
                        bg_error *error) {
    int subject = first_present(rule->subjects, has), other = first_present(rule->others, has);
    if (subject != BG_END && rule->relation == BG_NEEDS && other == BG_END)
        return refuse_lack(rule, names[subject], names, error);
    if (subject != BG_END && rule->relation == BG_EXCLUDES && other != BG_END)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "%s does not go with %s: %s", names[subject],
                       names[other], rule->reason);
    return BG_OK;
}

bg_status bg_features_check(const bool has[BG_FEATURES], bg_error *error) {
    for (const bg_rule *rule = bg_request_rules; rule->reason; rule++)
        TRY(bg_rule_check(rule, has, NAMES, error));
    return BG_OK;
}
