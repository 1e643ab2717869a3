#include "formats/hdf5/write/group.h"

#include "formats/common/records.h"
#include "formats/hdf5/write/marks.h"
#include "formats/hdf5/write/openpmd.h"
#include "formats/hdf5/write/snapshot.h"

/* In HDF5 a slash separates groups, and "." is the group itself. */
static bg_status add_with_legal_name(const hdf5_target *target, column next, table *out) {
    char *name = table_print(out, "%s", strcmp(next.name, ".") == 0 ? "_" : next.name);
    if (!name)
        return BG_OUT_OF_MEMORY(target->error);
    for (char *slash = strchr(name, '/'); slash; slash = strchr(slash, '/'))
        *slash = '_';
    if (strcmp(name, next.name) != 0)
        notify(target->sink, "%s: column \"%s\" is written as \"%s\", which HDF5 allows",
               target->path, next.name, name);
    next.name = name;
    return records_add_field(out, next, target->path, target->sink, target->error);
}

static bool has_own_path(const hdf5_field *field) {
    return field->storage == HDF5_DATA_SET || field->storage == HDF5_CONSTANT_RECORD;
}

/* A column goes back to where it was in the group, which may be a subgroup. */
static bg_status name_data_sets(const hdf5_target *target, const hdf5_share *share, table *out) {
    for (size_t index = 0; index < share->rows.column_count; index++) {
        column next = share->rows.columns[index];
        const column *former = share->formers[index];
        if (share->species && former && has_own_path(hdf5_field_of(former))) {
            const char *within = hdf5_field_of(former)->path + strlen(share->species->group);
            next.name = within + (*within == '/');
            TRY(records_add_field(out, next, target->path, target->sink, target->error));
            continue;
        }
        if (former)
            next.name = hdf5_field_of(former)->own_name;
        TRY(add_with_legal_name(target, next, out));
    }
    return BG_OK;
}

static bg_status write_added(const hdf5_target *target, hid_t group, const hdf5_share *share,
                             const column *values) {
    TRY(hdf5_write_column(target, group, values, share->rows.rows, NULL));
    if (!share->species || share->species->dialect == HDF5_PLAIN)
        return BG_OK;
    SCOPED_HANDLE data_set = H5Dopen2(group, values->name, H5P_DEFAULT);
    if (share->species->dialect == HDF5_SNAPSHOT)
        return hdf5_describe_added(target, share->species, data_set);
    return hdf5_describe_record(target, data_set);
}

static bg_status write_kept(const hdf5_target *target, hid_t group, const column *values,
                            uint64_t rows, const column *former) {
    const hdf5_field *field = hdf5_field_of(former);
    if (field->storage == HDF5_MEMBER)
        return hdf5_write_column(target, group, values, rows, former);
    TRY(hdf5_create_groups(target, field->file, field->path));
    if (field->storage == HDF5_CONSTANT_RECORD)
        return hdf5_write_constant_record(target, group, values, rows, field);
    TRY(hdf5_write_column(target, group, values, rows, former));
    SCOPED_HANDLE data_set = H5Dopen2(group, values->name, H5P_DEFAULT);
    hdf5_copy_attributes(target, field->file, field->path, "", NULL, data_set);
    return BG_OK;
}

static bg_status write_columns(const hdf5_target *target, hid_t group, const hdf5_share *share,
                               const table *renamed, const hdf5_tally *tally) {
    for (size_t index = 0; index < renamed->column_count; index++) {
        const column *next = &renamed->columns[index], *former = share->formers[index];
        if (!former) {
            TRY(write_added(target, group, share, next));
            continue;
        }
        hdf5_storage storage = hdf5_field_of(former)->storage;
        if (storage == HDF5_MASS_TABLE && tally->has_mass && tally->mass == 0)
            TRY(write_added(target, group, share, next));
        else if (storage != HDF5_MASS_TABLE && storage != HDF5_DERIVED)
            TRY(write_kept(target, group, next, share->rows.rows, former));
    }
    return BG_OK;
}

/* A compound data set has no counterpart in the output, so the group takes its attributes. */
static bg_status keep_compound_attributes(const hdf5_target *target, const table *model,
                                          hid_t group) {
    for (size_t index = 0; index < model->column_count; index++) {
        const hdf5_field *field = hdf5_field_of(&model->columns[index]);
        if (field->storage != HDF5_MEMBER)
            continue;
        size_t first = 0;
        while (hdf5_field_of(&model->columns[first])->path != field->path)
            first++;
        if (first != index)
            continue;
        const char *prefix = table_print(target->work, "%s_", field->data_set_name);
        if (!prefix)
            return BG_OUT_OF_MEMORY(target->error);
        hdf5_copy_attributes(target, field->file, field->path, prefix, NULL, group);
    }
    return BG_OK;
}

static bg_status create_group(const hdf5_target *target, const hdf5_species *species) {
    const char *path = table_print(target->work, "%s/", species->group);
    if (!path)
        return BG_OUT_OF_MEMORY(target->error);
    TRY(hdf5_wake(species->file, target->error));
    return hdf5_create_groups(target, species->file, path);
}

static bg_status fill_group(const hdf5_target *target, const hdf5_share *share,
                            const hdf5_tally *tally, table *renamed) {
    const hdf5_species *species = share->species;
    if (species)
        TRY(create_group(target, species));
    SCOPED_HANDLE group = H5Gopen2(target->file, species ? species->group : "/", H5P_DEFAULT);
    TRY(name_data_sets(target, share, renamed));
    TRY(write_columns(target, group, share, renamed, tally));
    if (species)
        TRY(keep_compound_attributes(target, &species->model, group));
    if (species && species->dialect == HDF5_OPENPMD)
        return BG_OK;
    return hdf5_mark_coordinates(target, group, &share->rows, renamed);
}

bg_status hdf5_write_group(const hdf5_target *target, const hdf5_share *share,
                           const hdf5_tally *tally) {
    table renamed = {0};
    bg_status status = fill_group(target, share, tally, &renamed);
    table_free(&renamed);
    return status;
}
