#include "formats/hdf5/read/choose.h"

#include "formats/hdf5/dialect.h"
#include "formats/hdf5/names.h"
#include "formats/hdf5/read/fields.h"

#include <stdio.h>

typedef struct search {
    hdf5_file *file;
    table *owner;
    bg_error *error;
    bg_status status;
    bool wants_species; /* only the groups of particles of a snapshot or of openPMD count */
    bg_error obstacle;  /* the notice of a data set that gave no columns */

    int best_merit;
    hdf5_choice best;
    hdf5_path_list rivals; /* what to pass as --group for each candidate of the best merit */
} search;

/* Having rows counts for more than having coordinates: codes write empty groups for the kinds of
 * particle that a run lacks. */
static int merit_of(uint64_t rows, bool has_coordinates) {
    return 1 + 2 * (rows > 0) + has_coordinates;
}

static void weigh(search *job, hdf5_choice candidate, int merit, const char *request) {
    if (merit > job->best_merit) {
        job->best_merit = merit;
        job->best = candidate;
        job->rivals = (hdf5_path_list){0};
    }
    if (merit == job->best_merit)
        hdf5_list_path(&job->rivals, request);
}

static void weigh_table(search *job, const char *group, const table *candidate,
                        bool is_whole_group) {
    const column *position = hdf5_position_column(candidate);
    const char *data_set = hdf5_field_of(position ? position : candidate->columns)->path;
    weigh(job, (hdf5_choice){group, candidate->rows, NULL},
          merit_of(candidate->rows, hdf5_names_coordinates(candidate)),
          is_whole_group ? group : data_set);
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
        weigh_table(job, group, &candidate, candidate.column_count == fields->column_count);
    }
}

/* An openPMD species has as many rows as its position. */
static void weigh_records(search *job, const char *group, const table *fields) {
    for (size_t index = 0; index < fields->column_count; index++) {
        const column *next = &fields->columns[index];
        if (strncmp(next->name, "position_", strlen("position_")) == 0) {
            uint64_t rows = hdf5_rows_of(next);
            weigh(job, (hdf5_choice){group, rows, NULL}, merit_of(rows, true), group);
            return;
        }
    }
}

static void keep_obstacle(void *user, const char *message) {
    bg_error *obstacle = user;
    if (obstacle->status == BG_OK)
        bg_set_error(obstacle, BG_ERROR_DATA, "; %s", message);
}

static bg_status list_fields(search *job, const char *group, hdf5_dialect dialect, table *out) {
    notices sink = {keep_obstacle, &job->obstacle};
    return hdf5_list_fields(&(hdf5_listing){job->file, group, dialect, &sink, {0}}, out,
                            job->error);
}

static bg_status weigh_group(search *job, const char *group) {
    hdf5_dialect dialect = hdf5_dialect_of(job->file, group);
    if (job->wants_species && dialect == HDF5_PLAIN)
        return BG_OK;
    table fields = {0};
    bg_status status = list_fields(job, group, dialect, &fields);
    if (status == BG_OK && dialect == HDF5_OPENPMD)
        weigh_records(job, group, &fields);
    else if (status == BG_OK)
        weigh_lengths(job, group, &fields);
    table_free(&fields);
    return status;
}

static herr_t weigh_link(hid_t root, const char *name, const H5L_info_t *link, void *shared) {
    (void)root;
    search *job = shared;
    if (link->type != H5L_TYPE_HARD || hdf5_kind_at(job->file, name) != H5I_GROUP)
        return 0;
    const char *group = table_print(job->owner, "/%s", name);
    if (group)
        job->status = weigh_group(job, group);
    else
        job->status = BG_OUT_OF_MEMORY(job->error);
    return job->status != BG_OK;
}

static bg_status weigh_groups(search *job) {
    TRY(weigh_group(job, "/"));
    if (H5Lvisit(job->file->handle, H5_INDEX_NAME, H5_ITER_INC, weigh_link, job) < 0)
        return HDF5_FAIL(job->error, job->file->path, "list", "its groups");
    return job->status;
}

/* The metadata of a piece without particles must not pass for its points. */
static bg_status weigh_file(search *job) {
    bool is_snapshot = hdf5_has_snapshot_header(job->file);
    job->wants_species = is_snapshot || hdf5_is_openpmd(job->file);
    TRY(weigh_groups(job));
    if (!job->wants_species || job->best.group || job->obstacle.status != BG_OK)
        return BG_OK;
    job->wants_species = false;
    TRY(weigh_groups(job));
    if (is_snapshot && job->best_merit < merit_of(1, true))
        job->best = (hdf5_choice){0};
    return BG_OK;
}

/* NULL if there is no memory. */
static const char *parent_of(const char *path, table *owner) {
    int length = (int)(strrchr(path, '/') - path);
    return table_print(owner, "%.*s", length ? length : 1, path);
}

static bg_status choose_data_set(search *job, const char *path) {
    const char *group = parent_of(path, job->owner);
    if (!group)
        return BG_OUT_OF_MEMORY(job->error);
    table fields = {0};
    bg_status status = list_fields(job, group, HDF5_PLAIN, &fields);
    for (size_t index = 0; index < fields.column_count; index++)
        if (strcmp(hdf5_field_of(&fields.columns[index])->path, path) == 0)
            job->best = (hdf5_choice){group, hdf5_rows_of(&fields.columns[index]), path};
    table_free(&fields);
    if (status == BG_OK && !job->best.group)
        return BG_FAIL(job->error, BG_ERROR_DATA, "%s: data set %s cannot be read as rows%s",
                       job->file->path, path, job->obstacle.message);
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

/* SWIFT links /GasParticles to /PartType0, and openPMD's position is nothing without its species.
 * NULL if there is no memory. */
static const char *meant_path(const search *job, const char *request) {
    const char *path = absolute_path(request, job->owner);
    if (!path)
        return NULL;
    char target[32] = "";
    H5L_info_t link;
    if (H5Lget_info(job->file->handle, path, &link, job->file->access) >= 0 &&
        link.type == H5L_TYPE_SOFT &&
        H5Lget_val(job->file->handle, path, target, sizeof target - 1, job->file->access) >= 0 &&
        link.u.val_size < sizeof target && hdf5_particle_type(target) >= 0)
        return absolute_path(target, job->owner);
    if (strcmp(strrchr(path, '/'), "/position") != 0)
        return path;
    const char *parent = parent_of(path, job->owner);
    return !parent || hdf5_dialect_of(job->file, parent) == HDF5_OPENPMD ? parent : path;
}

static bg_status refuse_path(hdf5_file *file, const char *path, const char *fault,
                             const char *obstacle, bg_error *error) {
    hdf5_path_list candidates = {0};
    hdf5_list_candidates(file, &candidates);
    return BG_FAIL(error, BG_ERROR_DATA, "%s: %s%s %s (candidates for --group: %s)%s", file->path,
                   path[0] == '/' ? "" : "/", path, fault,
                   candidates.count ? candidates.text : "none", obstacle);
}

static bg_status choose_named(search *job, const char *request) {
    hdf5_file *file = job->file;
    const char *path = meant_path(job, request);
    if (!path)
        return BG_OUT_OF_MEMORY(job->error);
    if (path[1] && H5Lexists(file->handle, path, file->access) <= 0)
        return BG_OK;
    SCOPED_HANDLE object = H5Oopen(file->handle, path, file->access);
    if (object < 0)
        return HDF5_FAIL(job->error, file->path, "open", path);
    if (H5Iget_type(object) == H5I_DATASET)
        return choose_data_set(job, path);
    H5G_info_t facts;
    if (H5Gget_info(object, &facts) < 0 || !facts.nlinks)
        return BG_OK;
    TRY(weigh_group(job, path));
    if (job->best.group)
        return BG_OK;
    return refuse_path(file, path, "holds no data set that can be read as rows",
                       job->obstacle.message, job->error);
}

bg_status hdf5_choose(hdf5_file *file, const char *request, table *owner, hdf5_choice *out,
                      bg_error *error) {
    search job = {.file = file, .owner = owner, .error = error};
    *out = (hdf5_choice){0};
    TRY(request ? choose_named(&job, request) : weigh_file(&job));
    if (job.rivals.count > 1 && job.best.rows)
        return BG_FAIL(error, BG_ERROR_DATA,
                       "%s: cannot tell where the points are; pass --group with one of %s%s",
                       file->path, job.rivals.text,
                       job.wants_species ? ", or several with commas" : "");
    *out = job.best;
    return BG_OK;
}

void hdf5_list_candidates(hdf5_file *file, hdf5_path_list *list) {
    table work = {0};
    search job = {.file = file, .owner = &work};
    if (weigh_file(&job) == BG_OK && job.best.rows)
        hdf5_merge_paths(list, &job.rivals);
    table_free(&work);
}

bg_status hdf5_refuse(hdf5_file *file, const char *request, bg_error *error) {
    if (request && hdf5_kind_at(file, request) == H5I_GROUP)
        return refuse_path(file, request, "is empty", "", error);
    if (request)
        return refuse_path(file, request, "is no group or data set of this file", "", error);
    table work = {0};
    search job = {.file = file, .owner = &work};
    (void)weigh_file(&job); /* finds the obstacle */
    table_free(&work);
    return BG_FAIL(error, BG_ERROR_DATA, "%s holds no data set that can be read as rows%s",
                   file->path, job.obstacle.message);
}
