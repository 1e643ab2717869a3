/* One file's share of the groups that were chosen for all. */
#include "formats/hdf5/dialect.h"
#include "formats/hdf5/hdf5.h"
#include "formats/hdf5/metadata.h"
#include "formats/hdf5/read/agreement.h"
#include "formats/hdf5/read/omissions.h"
#include "formats/hdf5/read/part.h"
#include "formats/hdf5/read/species.h"
#include "formats/hdf5/read/survey.h"

typedef struct reading {
    hdf5_file *file;
    const read_options *options;
    const hdf5_origin *common; /* to all files that are read as one */
    hdf5_origin *own;
    bg_error *error;
} reading;

static bg_status borrow_model(const table *model, uint64_t rows, table *out, bg_error *error) {
    out->rows = rows;
    out->coordinate_columns = model->coordinate_columns;
    for (size_t index = 0; index < model->column_count; index++)
        TRY(table_add_column(out, &model->columns[index], error));
    return BG_OK;
}

/* Without --group, a file's own best group must be the common one. */
static bg_status choose_share(const reading *job, const hdf5_species *species, table *owner,
                              hdf5_choice *out) {
    TRY(hdf5_choose(job->file, species->request, owner, out, job->error));
    if (species->request || (out->group && strcmp(out->group, species->group) == 0))
        return BG_OK;
    if (out->rows)
        return hdf5_refuse_mixture(job->options, job->error);
    return hdf5_choose(job->file, species->group, owner, out, job->error);
}

static bg_status accept_absence(const reading *job, const hdf5_species *species) {
    double count =
        hdf5_header_entry(job->file, "NumPart_ThisFile", hdf5_particle_type(species->group));
    if (count > 0)
        return BG_FAIL(job->error, BG_ERROR_DATA,
                       "%s: the header counts %.0f particles in %s, but that group has none",
                       job->file->path, count, species->group);
    if (!hdf5_has_snapshot_header(job->file))
        notify(&job->options->notices, "%s has no rows in %s", job->file->path, species->group);
    return BG_OK;
}

static bg_status read_own_model(const reading *job, size_t index, const hdf5_choice *choice,
                                table *owner) {
    hdf5_species *own = job->own->species + index;
    own->file = job->file;
    own->model = (table){.path = job->file->path};
    TRY(table_adopt(owner, &own->model, table_release, job->error));
    TRY(hdf5_read_part(job->file, choice, &job->options->notices, &own->model, job->error));
    if (job->common->species_count > 1)
        TRY(hdf5_rename_clashes(job->common, index, &own->model, job->error));
    return choice->rows ? hdf5_check_agreement(own, job->common->species + index, job->error)
                        : BG_OK;
}

static bg_status read_share(const reading *job, size_t index, table *out) {
    const hdf5_species *species = job->own->species + index;
    if (job->options->path_count > 1) {
        hdf5_choice choice;
        TRY(choose_share(job, species, out, &choice));
        if (!choice.rows)
            TRY(accept_absence(job, species));
        /* Beside other groups, an empty one might hide the data sets that later files have. */
        if (!choice.group || (!choice.rows && job->common->species_count > 1))
            return borrow_model(&species->model, 0, out, job->error);
        TRY(read_own_model(job, index, &choice, out));
    }
    return borrow_model(&species->model, species->model.rows, out, job->error);
}

static bg_status read_shares(const reading *job, table *out) {
    size_t count = job->common->species_count;
    if (count == 1)
        return read_share(job, 0, out);
    table *parts = table_allocate(out, count, sizeof *parts);
    if (!parts)
        return BG_OUT_OF_MEMORY(job->error);
    for (size_t index = 0; index < count; index++) {
        parts[index] = (table){.path = out->path};
        TRY(table_adopt(out, &parts[index], table_release, job->error));
        TRY(read_share(job, index, &parts[index]));
    }
    return hdf5_join_species(job->own, parts, out, job->error);
}

/* A copy of the common origin, in which the groups that this file has will be replaced. So a table
 * that is written alone, as one of a series, keeps the metadata of its own file. */
static bg_status start_own_origin(reading *job, table *out) {
    size_t count = job->common->species_count;
    hdf5_species *species = table_allocate(out, count, sizeof *species);
    job->own = table_allocate(out, 1, sizeof *job->own);
    if (!species || !job->own)
        return BG_OUT_OF_MEMORY(job->error);
    memcpy(species, job->common->species, count * sizeof *species);
    *job->own = (hdf5_origin){job->file, species, count, job->common};
    out->origin = job->own;
    return BG_OK;
}

static bg_status describe(const hdf5_origin *origin, table *out, bg_error *error) {
    hdf5_path_list groups = {0};
    const hdf5_species *nearest = origin->species;
    for (size_t index = 0; index < origin->species_count; index++) {
        hdf5_list_path(&groups, origin->species[index].group);
        if (nearest->file != origin->file && origin->species[index].file == origin->file)
            nearest = origin->species + index;
    }
    out->space = nearest->model.space;
    out->space.time = hdf5_number(origin->file, "/Header", "Time", 0);
    out->format = table_print(out, "HDF5, group%s %s", groups.count > 1 ? "s" : "", groups.text);
    return out->format ? BG_OK : BG_OUT_OF_MEMORY(error);
}

bg_status hdf5_read(const char *path, const read_options *options, table *out, bg_error *error) {
    hdf5_file *file = hdf5_open(path, out, error);
    if (!file)
        return BG_ERROR_DATA;
    TRY(hdf5_survey(file, options, out, error));
    reading job = {file, options, out->origin, NULL, error};
    TRY(start_own_origin(&job, out));
    TRY(hdf5_wake(file, error));
    TRY(read_shares(&job, out));
    if (strcmp(path, job.common->species->file->path) == 0) { /* one file speaks for all */
        hdf5_report_omissions(file, job.common, options);
        hdf5_report_fillers(job.common, &options->notices);
    }
    return describe(job.own, out, error);
}
