/* Running a method on each group of rows, and merging what it chooses. */
#ifndef BG_SPATIAL_EACH_GROUP_H
#define BG_SPATIAL_EACH_GROUP_H

#include "library/core/points.h"
#include "library/jobs/context.h"

/* One group's part of a call, in terms of its own rows. */
typedef struct bg_group_part {
    bg_points points;
    const double *values;
    const uint64_t *keep;
    uint64_t keep_count, seed;
    uint64_t place; /* the counts of the groups before it */
    double chance;  /* that the group has any samples */

    /* The method lowers the count if it chooses fewer, and writes a row and a number for each. */
    uint64_t count, *rows;
    double *numbers, radius;
} bg_group_part;

typedef struct bg_grouped_call {
    bg_points points; /* checked */
    const bg_groups *groups;
    uint64_t count, seed; /* with no count, a group has room for all its rows */
    bool may_fall_short;  /* a count above the usable rows is no error */
    const uint64_t *keep;
    uint64_t keep_count;
    const double *values; /* by row; may be NULL */
    bool values_are_masses, in_input_order;

    const void *options;
    double (*work)(const void *options, uint64_t rows, uint64_t count);
    bg_status (*method)(const void *options, bg_group_part *part, bg_context *context,
                        bg_error *error);
} bg_grouped_call;

/* The caller gives the arrays to bg_free, whether or not the call succeeds. */
typedef struct bg_grouped_result {
    uint64_t count,
        *rows; /* the kept ones, and then so that every prefix has the groups in proportion */
    double *numbers, least_radius, largest_radius;
} bg_grouped_result;

bg_status bg_run_each_group(bg_context *context, const bg_grouped_call *call,
                            bg_grouped_result *out, bg_error *error);

#endif
