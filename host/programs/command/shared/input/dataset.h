/* The input of a command: a table, and its coordinates as the library takes them. */
#ifndef BG_COMMAND_INPUT_DATASET_H
#define BG_COMMAND_INPUT_DATASET_H

#include "formats/common/mesh.h"
#include "library/core/points.h"
#include "programs/command/shared/input/coordinates.h"
#include "programs/command/shared/input/memory_plan.h"
#include "programs/command/shared/input/point_reader.h"
#include "programs/command/shared/session/session.h"

/* The second list has no way to change distances. */
extern const option dataset_options[], column_options[];

/* All zero reads the command's operands by its options. */
typedef struct dataset_request {
    const char *path;        /* in place of the operands; --where does not apply to it */
    const word_list *axes;   /* in place of --coords */
    const bg_survey *ranges; /* for --normalize, in place of the data's own */
    bool wants_mesh;         /* a single file's faces are kept, as in io/mesh.h */
    bool keeps_units;        /* the method sees to different units and to degrees */
    memory_plan plan;
} dataset_request;

typedef struct dataset {
    dataset_request request; /* set before reading */
    table *table;            /* all files, one after another; with --follow, the first */
    const table *files;
    size_t file_count;
    coordinates coordinates;
    bg_points points;
    bool is_streamed; /* the points have no data, and `reader` gives them */
    point_reader reader;
    uint64_t usable;
    hidden_rows hidden;
    bg_survey bounds, ranges; /* of `points`; what --normalize went by */

    const uint32_t *triangles, *faces;
    uint64_t triangle_count;
    mesh_finish finish;
} dataset;

/* Reads the command's operands, and says how many rows are skipped. The session owns the result. */
bg_status dataset_open(session *run, dataset *out, bg_error *error);

/* Its two steps: reading the table, and finding the coordinates in it. */
bg_status dataset_read(session *run, dataset *out, bg_error *error);
bg_status dataset_locate(session *run, dataset *self, bg_error *error);

/* What the command's options say about reading these files as one. */
read_options dataset_read_options(session *run, const char *const *paths, size_t count);

/* dataset_locate, for a command that needs rows and says how many it skips. */
bg_status dataset_locate_rows(session *run, dataset *self, bg_error *error);

/* Maps these ranges of the points to 0 to 1. Points that are held must be a copy. */
void dataset_normalize(dataset *self, const bg_survey *ranges);

void dataset_warn_of_geometry(session *run, const dataset *self, const bg_survey *bounds);

/* Says how many rows are skipped. It is an error if none matches --where. */
bg_status dataset_account_for_rows(session *run, uint64_t rows, uint64_t usable, hidden_rows hidden,
                                   bg_error *error);

/* Makes `out` all files as one. The session owns it. */
bg_status dataset_join(session *run, const dataset *self, table **out, bg_error *error);

/* The fields that an option lists, as the library takes them; none if it was not given. */
bg_status dataset_listed_values(session *run, const dataset *self, const char *name,
                                bg_values *values, bg_error *error);

/* The row numbers in the file that --keep names; none if it was not given. */
bg_status dataset_kept_rows(session *run, const uint64_t **rows, uint64_t *count, bg_error *error);

/* Fails if --where has hidden one of those rows. */
bg_status dataset_check_kept(session *run, const dataset *self, row_set kept, bg_error *error);

/* Adds "rows", "skipped" and "coordinates" to a report. */
void dataset_report(const dataset *self, json *out);

/* The name under which a writer knows an axis; NULL if there is no memory. */
const char *dataset_axis_name(const dataset *self, uint32_t axis);

#endif
