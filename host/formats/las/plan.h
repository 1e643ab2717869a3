/* What the point records of a file to be written will hold, and where it comes from. */
#ifndef BG_FORMATS_LAS_PLAN_H
#define BG_FORMATS_LAS_PLAN_H

#include "formats/las/outline.h"

/* As many as one variable length record holds. */
enum { LAS_MOST_DESCRIPTORS = UINT16_MAX / LAS_DESCRIPTOR_SIZE };

typedef struct las_slot {
    las_field field;
    column values; /* without a name if the copied record holds the field, or it stays zero */
} las_slot;

typedef struct las_plan {
    const char *path;
    const write_options *options;
    bg_error *error;
    table memory; /* owns all that the plan allocates, and has the number of rows */

    const las_outline *origin; /* NULL if the table is from another format */
    const column *records;     /* the origin's, with which each record starts; or NULL */
    las_layout layout;
    las_slot *slots; /* the standard fields, then the extra bytes */
    size_t slot_count, standard_count;
} las_plan;

/* Fills a plan of which the first three members are set. The caller frees `memory` in any case. */
bg_status las_make_plan(las_plan *plan, const table *plain);

/* Adds a scalar column as extra bytes, under a name that fits and is free. */
bg_status las_plan_extra(las_plan *plan, const column *values);

/* Appends `field` to the record. False if LAS has no room for it. */
bool las_plan_append(las_plan *plan, las_field field, const column *values);

/* Chooses the point format and the grids, and fills the standard slots from `scalars`, a table with
 * x, y and z. Sets `used[i]` for each of its columns that needs no extra bytes. */
bg_status las_plan_standard(las_plan *plan, const table *scalars, bool *used);

/* Whether the origin's description of extra bytes has to be replaced. */
bool las_plan_changes_extras(const las_plan *plan);

#endif
