/* What excludes what in a request, and why. The command refuses by this too, in its own words. */
#ifndef BG_CORE_RULES_H
#define BG_CORE_RULES_H

#include "library/core/error.h"

#include <stdbool.h>

typedef enum bg_feature {
    BG_HAS_SPHERE,
    BG_HAS_NORMALIZE,
    BG_HAS_PERIODIC,
    BG_HAS_GROUPS,
    BG_HAS_COUNT,
    BG_HAS_KEEP,
    BG_HAS_TEAM,
    BG_HAS_CLASSIC,
    BG_HAS_EFFORT,
    BG_HAS_INITIAL,
    BG_HAS_KERNEL_SIZE,
    BG_HAS_IMPORTANCE,
    BG_HAS_ENTROPY,
    BG_HAS_VALUES,
    BG_HAS_MAX_ERROR,
    BG_HAS_PARTS,
    BG_HAS_POISSON,
    BG_HAS_RHO,
    BG_HAS_SCALES,
    BG_HAS_PREFERENCES,
    BG_HAS_FARTHEST,
    BG_HAS_CELLS,
    BG_FEATURES
} bg_feature;

enum { BG_END = -1, BG_RULE_TERMS = 20 };

#define BG_OF(...) \
    { __VA_ARGS__, BG_END }

typedef enum bg_relation { BG_EXCLUDES, BG_NEEDS } bg_relation;

/* Each of the subjects excludes each of the others, or needs one of them. Both lists are made by
 * BG_OF. */
typedef struct bg_rule {
    int subjects[BG_RULE_TERMS];
    bg_relation relation;
    int others[BG_RULE_TERMS];
    const char *reason;
} bg_rule;

/* Over bg_feature. They end with one that has no reason. */
extern const bg_rule bg_request_rules[];

/* Fails if the rule is broken. What has no name is not suggested. */
bg_status bg_rule_check(const bg_rule *rule, const bool *has, const char *const *names,
                        bg_error *error);

/* The same for all of a request's rules, in the library's words. */
bg_status bg_features_check(const bool has[BG_FEATURES], bg_error *error);

#endif
