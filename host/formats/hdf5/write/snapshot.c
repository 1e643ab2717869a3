#include "formats/hdf5/write/snapshot.h"

#include "formats/hdf5/dialect.h"
#include "formats/hdf5/metadata.h"
#include "formats/hdf5/write/cells.h"
#include "formats/hdf5/write/extras.h"
#include "formats/hdf5/write/share.h"

#include <math.h>

/* A number for each particle type. */
typedef double by_type[HDF5_MOST_SPECIES];

static double number_at(const column *values, uint64_t row, uint32_t component) {
    return value_load(values->type,
                      values->data + row * values->stride + component * values->component_stride,
                      false);
}

static double mean_of(const column *values, uint64_t rows) {
    double first = number_at(values, 0, 0);
    long double excess = 0;
    for (uint64_t row = 1; row < rows; row++)
        excess += (long double)number_at(values, row, 0) - first;
    return (double)(first + excess / rows);
}

/* Readers trust an entry of the mass table over a data set, and take zero to mean "see there". */
static void tally_mass(const hdf5_target *target, const hdf5_share *share, hdf5_tally *out) {
    const column *masses = table_find(&share->rows, "Masses");
    masses = masses ? masses : table_find(&share->rows, "Mass");
    if (!masses || masses->offsets || !out->count)
        return;
    const column *former = share->formers[masses - share->rows.columns];
    bool is_tabled = former && hdf5_field_of(former)->storage == HDF5_MASS_TABLE;
    out->has_mass = former && (is_tabled || target->options->is_scaled);
    if (target->options->has_even_weights || hdf5_is_uniform(masses, out->count))
        out->mass = mean_of(masses, out->count);
}

static void tally_bounds(const table *rows, hdf5_tally *out) {
    const column *positions = rows->coordinate_columns ? rows->columns : NULL;
    for (uint32_t axis = 0; positions && positions->components == 3 && axis < 3; axis++) {
        out->low[axis] = out->high[axis] = NAN;
        for (uint64_t row = 0; row < rows->rows; row++) {
            out->low[axis] = fmin(out->low[axis], number_at(positions, row, axis));
            out->high[axis] = fmax(out->high[axis], number_at(positions, row, axis));
        }
    }
}

void hdf5_tally_share(const hdf5_target *target, const hdf5_share *share, hdf5_tally *out) {
    *out = (hdf5_tally){.count = share->rows.rows};
    tally_mass(target, share, out);
    tally_bounds(&share->rows, out);
}

bg_status hdf5_describe_added(const hdf5_target *target, const hdf5_species *species,
                              hid_t data_set) {
    static const char *const EXPONENTS[] = {"U_I exponent",    "U_L exponent", "U_M exponent",
                                            "U_T exponent",    "U_t exponent", "a-scale exponent",
                                            "h-scale exponent"};
    const char *sibling = hdf5_field_of(species->model.columns)->path;
    for (size_t index = 0; index < sizeof EXPONENTS / sizeof *EXPONENTS; index++)
        if (hdf5_has_attribute(species->file, sibling, EXPONENTS[index]))
            TRY(hdf5_add_attribute(target, data_set, EXPONENTS[index], H5T_NATIVE_FLOAT, 1,
                                   &(float){0}));
    return BG_OK;
}

/* Overwrites an attribute, if the output has it as numbers, and keeps its type and length. */
static bg_status correct(const hdf5_target *target, const char *path, const char *name,
                         const by_type values) {
    SCOPED_HANDLE object = H5Oopen(target->file, path, H5P_DEFAULT);
    SCOPED_HANDLE attribute = H5Aopen(object, name, H5P_DEFAULT);
    SCOPED_HANDLE space = H5Aget_space(attribute);
    SCOPED_HANDLE type = H5Aget_type(attribute);
    hssize_t count = H5Sget_simple_extent_npoints(space);
    H5T_class_t kind = H5Tget_class(type);
    if (count < 1 || count > HDF5_MOST_SPECIES || (kind != H5T_INTEGER && kind != H5T_FLOAT))
        return BG_OK;
    if (H5Awrite(attribute, H5T_NATIVE_DOUBLE, values) < 0)
        return HDF5_FAIL(target->error, target->path, "write attribute", name);
    return BG_OK;
}

static bg_status correct_counts(const hdf5_target *target, const hdf5_file *file,
                                const hdf5_tally *tallies) {
    by_type counts = {0}, low_words = {0}, high_words = {0}, present = {0};
    for (size_t index = 0; index < target->origin->species_count; index++) {
        uint8_t type = target->origin->species[index].number;
        counts[type] = (double)tallies[index].count;
        low_words[type] = (double)(tallies[index].count & UINT32_MAX);
        high_words[type] = (double)(tallies[index].count >> 32);
        present[type] = tallies[index].count > 0;
    }
    bool is_split = hdf5_has_attribute(file, "/Header", "NumPart_Total_HighWord") ||
                    hdf5_has_attribute(file, "/Header", "NumPart_Total_HW");
    TRY(correct(target, "/Header", "NumPart_ThisFile", counts));
    TRY(correct(target, "/Header", "NumPart_Total", is_split ? low_words : counts));
    TRY(correct(target, "/Header", "NumPart_Total_HighWord", high_words));
    TRY(correct(target, "/Header", "NumPart_Total_HW", high_words));
    TRY(correct(target, "/Header", "TotalNumberOfParticles", counts));
    return correct(target, "/Header", "CanHaveTypes", present);
}

/* yt takes the number of files from /Parameters if it is there. */
static bg_status correct_pieces(const hdf5_target *target) {
    static const by_type ONE = {1}, ZERO = {0};
    TRY(correct(target, "/Header", "NumFilesPerSnapshot", ONE));
    TRY(correct(target, "/Parameters", "NumFilesPerSnapshot", ONE));
    TRY(correct(target, "/Header", "ThisFile", ZERO));
    return correct(target, "/Header", "Virtual", ZERO);
}

static bg_status correct_masses(const hdf5_target *target, const hdf5_file *file,
                                const hdf5_tally *tallies) {
    by_type masses = {0};
    if (!hdf5_numbers(file, "/Header", "MassTable", masses, HDF5_MOST_SPECIES))
        return BG_OK;
    for (size_t index = 0; index < target->origin->species_count; index++) {
        const hdf5_species *next = &target->origin->species[index];
        const column *former = table_find(&next->model, "Masses");
        bool is_tabled = former && hdf5_field_of(former)->storage == HDF5_MASS_TABLE;
        if (tallies[index].has_mass && (is_tabled || masses[next->number] != 0))
            masses[next->number] = tallies[index].mass;
    }
    return correct(target, "/Header", "MassTable", masses);
}

/* SWIFT's groups have counts of their own. */
static bg_status correct_group(const hdf5_target *target, const char *path, uint64_t count) {
    H5G_info_t facts;
    if (H5Gget_info_by_name(target->file, path, &facts, H5P_DEFAULT) < 0)
        return BG_OK;
    const by_type particles = {(double)count}, fields = {(double)facts.nlinks};
    TRY(correct(target, path, "NumberOfParticles", particles));
    TRY(correct(target, path, "TotalNumberOfParticles", particles));
    return correct(target, path, "NumberOfFields", fields);
}

static bg_status replace_cells(const hdf5_target *target, const bg_box *box,
                               const hdf5_tally *tallies) {
    if (hdf5_kind_at(target->origin->file, "/Cells") != H5I_GROUP)
        return BG_OK;
    if (box->dimensions == 3)
        return hdf5_write_cells(target, box, tallies);
    notify(target->sink, "%s: /Cells is left out, because it is an index of the input's rows",
           target->path);
    return BG_OK;
}

bg_status hdf5_finish_snapshot(const hdf5_target *target, const table_space *space,
                               const hdf5_tally *tallies) {
    const hdf5_origin *origin = target->origin;
    hdf5_file *file = origin->file;
    TRY(hdf5_wake(file, target->error));
    TRY(hdf5_copy_extras(target, file));
    TRY(correct_counts(target, file, tallies));
    TRY(correct_pieces(target));
    TRY(correct_masses(target, file, tallies));
    for (size_t index = 0; index < origin->species_count; index++)
        TRY(correct_group(target, origin->species[index].group, tallies[index].count));
    TRY(replace_cells(target, &space->box, tallies));
    if (space->is_mixture)
        notify(target->sink,
               "%s: the inputs differ in their time or box, and so are no pieces of one snapshot; "
               "the header is that of %s, and {} in -o would keep them apart",
               target->path, file->path);
    if (!target->options->is_scaled && hdf5_has_snapshot_header(file))
        notify(target->sink,
               "%s: masses are not scaled, so totals are the sample's; --scale Masses keeps them",
               target->path);
    return BG_OK;
}
