#include "formats/hdf5/read/survey.h"

#include "formats/hdf5/dialect.h"
#include "formats/hdf5/read/part.h"
#include "formats/hdf5/read/species.h"

#include <stdlib.h>

typedef struct survey {
    hdf5_origin origin;
    table memory;
    size_t users;
    const char *const *paths;
    size_t path_count;
    const char *request; /* empty for none */
} survey;

typedef struct surveying {
    survey *self;
    hdf5_file *file; /* the one being read */
    const read_options *options;
    bg_error *error;
} surveying;

/* The last survey of several files, as long as it has users. */
static survey *shared;

static void release(void *resource) {
    survey *self = resource;
    if (--self->users)
        return;
    if (shared == self)
        shared = NULL;
    table_free(&self->memory);
    free(self);
}

/* Sets `path` to the first file in which the request gives rows, or else to the first in which it
 * gives anything. Files of other formats are passed over. */
static bg_status find_model(const surveying *job, const char *request, const char **path) {
    const read_options *options = job->options;
    if (options->path_count < 2) {
        *path = job->file->path;
        return BG_OK;
    }
    bg_status status = BG_OK;
    hdf5_choice choice = {0};
    for (size_t index = 0; index < options->path_count && !choice.rows && status == BG_OK;
         index++) {
        table work = {0};
        hdf5_file *file = hdf5_open(options->all_paths[index], &work, NULL);
        choice = (hdf5_choice){0};
        if (file)
            status = hdf5_choose(file, request, &work, &choice, job->error);
        if (choice.rows || (choice.group && !*path))
            *path = options->all_paths[index];
        table_free(&work);
    }
    return status;
}

static bg_status add_model(const surveying *job, hdf5_file *file, const char *request,
                           const hdf5_choice *choice) {
    hdf5_origin *origin = &job->self->origin;
    for (size_t index = 0; index < origin->species_count; index++)
        if (strcmp(origin->species[index].group, choice->group) == 0)
            return BG_FAIL(job->error, BG_ERROR_ARGUMENT, "--group names %s twice", choice->group);
    hdf5_species *added = &origin->species[origin->species_count++];
    *added = (hdf5_species){.request = request,
                            .group = choice->group,
                            .dialect = hdf5_dialect_of(file, choice->group),
                            .file = file,
                            .model.path = file->path};
    added->number = (uint8_t)(added - origin->species);
    if (added->dialect == HDF5_SNAPSHOT)
        added->number = (uint8_t)hdf5_particle_type(added->group);
    TRY(table_adopt(&job->self->memory, &added->model, table_release, job->error));
    const notices *sink = job->options->path_count < 2 ? &job->options->notices : NULL;
    return hdf5_read_part(file, choice, sink, &added->model, job->error);
}

/* A list may name a particle type that a snapshot does not have yet, such as stars. */
static bg_status add_species(const surveying *job, const char *request, bool is_listed) {
    const char *path = NULL;
    TRY(find_model(job, request, &path));
    hdf5_file *file = hdf5_open(path ? path : job->file->path, &job->self->memory, job->error);
    if (!file)
        return BG_ERROR_DATA;
    hdf5_choice choice;
    TRY(hdf5_choose(file, request, &job->self->memory, &choice, job->error));
    if (choice.group)
        return add_model(job, file, request, &choice);
    if (!is_listed || hdf5_particle_type(request) < 0 || !hdf5_has_snapshot_header(file))
        return hdf5_refuse(file, request, job->error);
    notify(&job->options->notices, "%s: the snapshot has no particles of %s", file->path, request);
    return BG_OK;
}

static bg_status add_listed_species(const surveying *job) {
    char *list = table_print(&job->self->memory, "%s", job->self->request), *rest = NULL;
    if (!list)
        return BG_OUT_OF_MEMORY(job->error);
    for (char *next = strtok_r(list, ",", &rest); next; next = strtok_r(NULL, ",", &rest))
        TRY(add_species(job, next + strspn(next, " "), true));
    if (job->self->origin.species_count)
        return hdf5_align_species(&job->self->origin, job->error);
    TRY(hdf5_wake(job->file, job->error));
    return hdf5_refuse(job->file, job->self->request, job->error);
}

/* A path that exists may hold commas itself. */
static size_t count_requests(const hdf5_file *file, const char *request) {
    size_t count = 1;
    if (!request || H5Lexists(file->handle, request, file->access) > 0)
        return count;
    for (; *request; request++)
        count += *request == ',';
    return count;
}

static bg_status make_survey(const surveying *job) {
    survey *self = job->self;
    const char *request = job->options->group;
    size_t count = count_requests(job->file, request);
    if (count > HDF5_MOST_SPECIES)
        return BG_FAIL(job->error, BG_ERROR_ARGUMENT, "--group takes at most %d paths",
                       HDF5_MOST_SPECIES);
    self->paths = job->options->all_paths;
    self->path_count = job->options->path_count;
    self->request = table_print(&self->memory, "%s", request ? request : "");
    self->origin.species = table_allocate(&self->memory, count, sizeof(hdf5_species));
    if (!self->request || !self->origin.species)
        return BG_OUT_OF_MEMORY(job->error);
    if (count > 1)
        return add_listed_species(job);
    return add_species(job, request ? self->request : NULL, false);
}

static bool can_share(const read_options *options) {
    return shared && shared->paths == options->all_paths &&
           shared->path_count == options->path_count &&
           strcmp(shared->request, options->group ? options->group : "") == 0;
}

bg_status hdf5_survey(hdf5_file *file, const read_options *options, table *out, bg_error *error) {
    bool is_known = can_share(options);
    survey *self = is_known ? shared : calloc(1, sizeof *self);
    if (!self)
        return BG_OUT_OF_MEMORY(error);
    self->users++;
    TRY(table_adopt(out, self, release, error));
    if (!is_known)
        TRY(make_survey(&(surveying){self, file, options, error}));
    if (options->path_count > 1)
        shared = self;
    out->origin_format = HDF5_ORIGIN;
    out->origin = &self->origin;
    return BG_OK;
}

bg_status hdf5_refuse_mixture(const read_options *options, bg_error *error) {
    hdf5_path_list groups = {0};
    for (size_t index = 0; index < options->path_count; index++) {
        table work = {0};
        hdf5_file *file = hdf5_open(options->all_paths[index], &work, NULL);
        if (file)
            hdf5_list_candidates(file, &groups);
        table_free(&work);
    }
    return BG_FAIL(error, BG_ERROR_DATA,
                   "%s and the other inputs have their points in different groups; pass --group "
                   "with one of %s, or several with commas",
                   options->all_paths[0], groups.text);
}
