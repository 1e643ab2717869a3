/* The input of a command: its files as a table, and that as a source of the library's. */
#ifndef BG_COMMAND_INPUT_DATASET_H
#define BG_COMMAND_INPUT_DATASET_H

#include "library/core/points.h"
#include "programs/command/shared/input/files.h"
#include "programs/command/shared/input/reader.h"

/* The second list has no way to change distances. */
extern const option dataset_options[], column_options[], where_options[];

/* All zero reads the command's operands by its options. */
typedef struct dataset_needs {
    const char *path;         /* in place of the operands; --where does not apply to it */
    const word_list *axes;    /* in place of --coords */
    const bg_box *ranges;     /* for --normalize, in place of the data's own */
    bool wants_mesh;          /* a single file's faces are kept */
    bool keeps_units;         /* the method sees to different units and to degrees */
    const bg_request *choice; /* what will be chosen from it; or else: */
    double row_bytes;         /* what the job takes besides the points, measured in 3 dimensions */
} dataset_needs;

typedef struct dataset {
    dataset_needs needs; /* set before reading */
    input_files files;   /* that are sampled */
    input_files
        series;   /* that are written: the same, or with --follow all and not only the first */
    table *table; /* of `files` */
    mesh surface; /* its vertices are that table */

    coordinates coordinates;
    row_reader reader;
    const bg_source *source;
    bg_points points; /* the rank's own; what follows is everyone's */
    uint64_t usable;
    hidden_rows hidden;
    bg_survey bounds;
} dataset;

/* Reads the command's operands, and says how many rows are skipped. The session owns the result. */
bg_status dataset_open(session *run, dataset *out, bg_error *error);

/* Its two steps: reading the table; and finding the coordinates in it, and reading those with the
 * values and labels that the reader has been given meanwhile. */
bg_status dataset_read(session *run, dataset *out, bg_error *error);
bg_status dataset_locate(session *run, dataset *self, bg_error *error);

/* dataset_locate, for a command that needs rows and says how many it skips. */
bg_status dataset_locate_rows(session *run, dataset *self, bg_error *error);

/* The listed fields, in memory, as the library takes them. */
bg_status dataset_listed_values(session *run, const dataset *self, const word_list *names,
                                bg_values *values, bg_error *error);

/* Adds "rows", "skipped" and "coordinates" to a report. */
void dataset_report(const dataset *self, json *out);

/* The name under which a writer knows an axis; NULL if there is no memory. */
const char *dataset_axis_name(const dataset *self, uint32_t axis);

#endif
