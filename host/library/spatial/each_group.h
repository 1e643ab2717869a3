/* Running a method on each group of rows, and merging what it chooses. */
#ifndef BG_SPATIAL_EACH_GROUP_H
#define BG_SPATIAL_EACH_GROUP_H

#include "library/spatial/groups.h"

/* One group's part of a call. Its rows count from its first, through all members of a team. */
typedef struct bg_group_part {
    const bg_group *group;
    bg_input input;
    const double *values;
    const uint64_t *keep;
    uint64_t keep_count, seed;

    /* The method lowers the count if it chooses fewer, and writes a row and a number for each. */
    uint64_t count, *rows;
    double *numbers, radius;
    u32 *marks; /* or else one for each of the member's own rows */
} bg_group_part;

typedef struct bg_grouped_call {
    bg_labelled rows;
    uint64_t count, seed; /* with no count, a group has room for all its rows */
    bool may_fall_short;  /* a count above the usable rows is no error */
    bool in_input_order, is_together;
    u32 *marks; /* if not NULL, what the method marks, by row; all bits set for no group */

    const void *options;
    double (*work)(const void *options, uint64_t rows, uint64_t count);
    bg_status (*method)(const void *options, bg_group_part *part, bg_context *context,
                        bg_error *error);
    /* Whether points on a device can stay there; it sets the job's program. May be NULL. */
    bool (*stays)(bg_job *job, const struct bg_grouped_call *call);
} bg_grouped_call;

/* The caller gives the arrays to bg_free, whether or not the call succeeds. */
typedef struct bg_grouped_result {
    uint64_t count,
        *rows; /* the kept ones, and then so that every prefix has the groups in proportion */
    double *numbers, least_radius, largest_radius;
    uint32_t passed_over; /* groups that have rows, and got no share of the count */
} bg_grouped_result;

/* `flaw` is as for bg_job_run_together. */
bg_status bg_run_each_group(bg_context *context, const bg_error *flaw, const bg_grouped_call *call,
                            bg_grouped_result *out, bg_error *error);

#endif
