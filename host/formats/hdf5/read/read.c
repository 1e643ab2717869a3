/* One file's share of the groups that were chosen for all. */
#include "formats/hdf5/dialect.h"
#include "formats/hdf5/hdf5.h"
#include "formats/hdf5/read/omissions.h"
#include "formats/hdf5/read/part.h"
#include "formats/hdf5/read/species.h"
#include "formats/hdf5/read/survey.h"

typedef struct reading {
    hdf5_file *file;
    const read_options *options;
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

static bg_status read_share(const reading *job, const hdf5_species *species, table *out) {
    if (job->options->path_count < 2)
        return borrow_model(&species->model, species->model.rows, out, job->error);
    hdf5_choice choice;
    TRY(choose_share(job, species, out, &choice));
    if (choice.rows)
        return hdf5_read_part(job->file, &choice, &job->options->notices, out, job->error);
    TRY(accept_absence(job, species));
    return borrow_model(&species->model, 0, out, job->error);
}

static bg_status read_shares(const reading *job, const hdf5_origin *origin, table *out) {
    if (origin->species_count == 1)
        return read_share(job, origin->species, out);
    table *parts = table_allocate(out, origin->species_count, sizeof *parts);
    if (!parts)
        return BG_OUT_OF_MEMORY(job->error);
    for (size_t index = 0; index < origin->species_count; index++) {
        parts[index] = (table){.path = out->path};
        TRY(table_adopt(out, &parts[index], table_release, job->error));
        TRY(read_share(job, &origin->species[index], &parts[index]));
    }
    return hdf5_join_species(origin, parts, out, job->error);
}

static bg_status describe(const hdf5_origin *origin, table *out, bg_error *error) {
    hdf5_path_list groups = {0};
    for (size_t index = 0; index < origin->species_count; index++)
        hdf5_list_path(&groups, origin->species[index].group);
    out->space = origin->species->model.space;
    out->format = table_print(out, "HDF5, group%s %s", groups.count > 1 ? "s" : "", groups.text);
    return out->format ? BG_OK : BG_OUT_OF_MEMORY(error);
}

bg_status hdf5_read(const char *path, const read_options *options, table *out, bg_error *error) {
    hdf5_file *file = hdf5_open(path, out, error);
    if (!file)
        return BG_ERROR_DATA;
    TRY(hdf5_survey(file, options, out, error));
    const hdf5_origin *origin = out->origin;
    TRY(hdf5_wake(file, error));
    TRY(read_shares(&(reading){file, options, error}, origin, out));
    if (strcmp(path, origin->species->file->path) == 0) { /* one file speaks for all */
        hdf5_report_omissions(file, origin, options);
        hdf5_report_fillers(origin, &options->notices);
    }
    return describe(origin, out, error);
}
