#include "formats/hdf5/choose.h"

#include "formats/hdf5/names.h"
#include "formats/hdf5/path_list.h"

#include <string.h>

typedef struct search {
    hdf5_file *file;
    table *owner;
    bg_error *error;
    bg_status status;
    const notices *sink; /* hears of data sets that give no columns; may be NULL */

    int best_merit;
    hdf5_choice best;
    hdf5_path_list rivals;      /* what to pass as --group for each candidate of the best merit */
    hdf5_path_list passed_over; /* other groups that hold data sets */
} search;

/* Having rows counts for more than having coordinates: codes write empty groups for the kinds of
 * particle that a run lacks. */
static int merit_of(const table *candidate) {
    return 1 + 2 * (candidate->rows > 0) + hdf5_names_coordinates(candidate);
}

static void weigh(search *job, const char *group, const table *candidate, bool is_whole_group) {
    int merit = merit_of(candidate);
    if (merit > job->best_merit) {
        job->best_merit = merit;
        job->best = (hdf5_choice){group, candidate->rows, NULL};
        job->rivals = (hdf5_path_list){0};
    }
    const column *position = hdf5_position_column(candidate);
    const char *data_set = hdf5_field_of(position ? position : candidate->columns)->path;
    if (merit == job->best_merit)
        hdf5_list_path(&job->rivals, is_whole_group ? group : data_set);
}

/* Each number of rows makes a candidate. Reorders the columns. */
static void weigh_lengths(search *job, const char *group, table *fields) {
    for (size_t first = 0, end = 0; first < fields->column_count; first = end) {
        uint64_t rows = hdf5_rows_of(&fields->columns[first]);
        for (size_t next = first; next < fields->column_count; next++) {
            column moved = fields->columns[next];
            if (hdf5_rows_of(&moved) != rows)
                continue;
            fields->columns[next] = fields->columns[end];
            fields->columns[end++] = moved;
        }
        table candidate = {
            .rows = rows, .columns = fields->columns + first, .column_count = end - first};
        weigh(job, group, &candidate, candidate.column_count == fields->column_count);
    }
}

static bg_status weigh_group(search *job, const char *group, const notices *sink) {
    table fields = {0};
    bg_status status = hdf5_list_fields(job->file, group, sink, &fields, job->error);
    if (status == BG_OK)
        weigh_lengths(job, group, &fields);
    table_free(&fields);
    return status;
}

static herr_t weigh_link(hid_t root, const char *name, const H5L_info_t *link, void *shared) {
    search *job = shared;
    if (link->type != H5L_TYPE_HARD)
        return 0;
    SCOPED_HANDLE object = H5Oopen(root, name, job->file->access);
    if (H5Iget_type(object) != H5I_GROUP)
        return 0;
    const char *group = table_print(job->owner, "/%s", name);
    if (group)
        job->status = weigh_group(job, group, job->sink);
    else
        job->status = BG_OUT_OF_MEMORY(job->error);
    return job->status != BG_OK;
}

static bg_status weigh_file(search *job) {
    job->status = weigh_group(job, "/", job->sink);
    if (job->status == BG_OK &&
        H5Lvisit(job->file->handle, H5_INDEX_NAME, H5_ITER_INC, weigh_link, job) < 0)
        return HDF5_FAIL(job->error, job->file->path, "list", "its groups");
    return job->status;
}

/* Lists the parent of each link that is not in the chosen group and is no group itself. */
static herr_t note_other_link(hid_t root, const char *name, const H5L_info_t *link, void *shared) {
    search *job = shared;
    const char *slash = strrchr(name, '/');
    char parent[sizeof job->passed_over.text];
    snprintf(parent, sizeof parent, "/%.*s", slash ? (int)(slash - name) : 0, name);
    if (link->type == H5L_TYPE_SOFT || strcmp(parent, job->best.group) == 0)
        return 0;
    SCOPED_HANDLE object = H5Oopen(root, name, job->file->access);
    if (H5Iget_type(object) != H5I_GROUP)
        hdf5_list_path(&job->passed_over, parent);
    return 0;
}

static void report_other_groups(search *job, const notices *sink) {
    H5Lvisit(job->file->handle, H5_INDEX_NAME, H5_ITER_INC, note_other_link, job);
    if (job->passed_over.count)
        notify(sink, "%s: group %s is read; the data sets in %s are left out", job->file->path,
               job->best.group, job->passed_over.text);
}

static bg_status choose_data_set(search *job, const char *path, const notices *sink) {
    int length = (int)(strrchr(path, '/') - path);
    const char *group = table_print(job->owner, "%.*s", length ? length : 1, path);
    if (!group)
        return BG_OUT_OF_MEMORY(job->error);
    table fields = {0};
    bg_status status = hdf5_list_fields(job->file, group, NULL, &fields, job->error);
    for (size_t index = 0; index < fields.column_count; index++)
        if (strcmp(hdf5_field_of(&fields.columns[index])->path, path) == 0)
            job->best = (hdf5_choice){group, hdf5_rows_of(&fields.columns[index]), path};
    if (status == BG_OK && !job->best.group) {
        (void)hdf5_list_fields(job->file, group, sink, &fields, NULL); /* says why */
        status = BG_FAIL(job->error, BG_ERROR_DATA, "%s: data set %s cannot be read as rows",
                         job->file->path, path);
    }
    table_free(&fields);
    return status;
}

/* With one slash before each part and none after the last; NULL if there is no memory. */
static const char *absolute_path(const char *given, table *owner) {
    char *path = table_print(owner, "/%s", given);
    if (!path)
        return NULL;
    size_t length = 1;
    for (; *given; given++)
        if (*given != '/' || path[length - 1] != '/')
            path[length++] = *given;
    path[length - (length > 1 && path[length - 1] == '/')] = 0;
    return path;
}

static bg_status refuse_named(search *job, const char *path, bool exists) {
    bg_status status = weigh_file(job);
    if (status != BG_OK)
        return status;
    return BG_FAIL(job->error, BG_ERROR_DATA, "%s: %s %s (candidates for --group: %s)",
                   job->file->path, path,
                   exists ? "holds no data set that can be read as rows"
                          : "is no group or data set of this file",
                   job->rivals.count ? job->rivals.text : "none");
}

static bg_status choose_named(search *job, const read_options *options) {
    const char *path = absolute_path(options->group, job->owner);
    if (!path)
        return BG_OUT_OF_MEMORY(job->error);
    SCOPED_HANDLE object = H5Oopen(job->file->handle, path, job->file->access);
    H5I_type_t kind = H5Iget_type(object);
    if (kind == H5I_DATASET)
        return choose_data_set(job, path, &options->notices);
    bg_status status = kind == H5I_GROUP ? weigh_group(job, path, NULL) : BG_OK;
    if (status != BG_OK || job->best.group)
        return status;
    if (kind == H5I_GROUP)
        (void)weigh_group(job, path, &options->notices); /* says why */
    return refuse_named(job, path, kind == H5I_GROUP);
}

bg_status hdf5_choose(hdf5_file *file, const read_options *options, table *owner, hdf5_choice *out,
                      bg_error *error) {
    search job = {.file = file, .owner = owner, .error = error};
    bg_status status = options->group ? choose_named(&job, options) : weigh_file(&job);
    if (status != BG_OK)
        return status;
    if (!job.best.group) {
        job.sink = &options->notices; /* a second search says why */
        (void)weigh_file(&job);
        return BG_FAIL(error, BG_ERROR_DATA, "%s holds no data set that can be read as rows",
                       file->path);
    }
    if (job.rivals.count > 1)
        return BG_FAIL(error, BG_ERROR_DATA,
                       "%s: cannot tell where the points are; pass --group with one of %s",
                       file->path, job.rivals.text);
    report_other_groups(&job, &options->notices);
    *out = job.best;
    return BG_OK;
}
