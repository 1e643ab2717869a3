/* About how much memory and disk the default sampler takes. The command plans by this too. */
#ifndef BG_CORE_SAMPLE_NEEDS_H
#define BG_CORE_SAMPLE_NEEDS_H

#include "library/core/points.h"

typedef struct bg_sample_needs {
    double points;  /* packed, with their importance */
    double records; /* routed to buckets */
    double least;   /* memory if those two are on disk */
    double strata;  /* the part of that which follows the samples */
} bg_sample_needs;

/* In bytes. The data of `points` is not looked at. */
bg_sample_needs bg_estimate_sample(const bg_points *points, bool has_importance, uint64_t samples,
                                   bg_effort effort);

/* "1.5 GiB" and the like. */
typedef struct bg_size_text {
    char text[24];
} bg_size_text;

bg_size_text bg_print_size(double bytes);

/* Fails unless the folder has room for so many bytes. */
bg_status bg_check_disk(const char *folder, double bytes, bg_error *error);

#endif
