#include "formats/hdf5/read/species.h"

#include "formats/hdf5/path_list.h"
#include "formats/hdf5/read/constant.h"
#include "formats/table/join.h"

#include <math.h>

static const char SPECIES_COLUMN[] = "particle_type";

static bool can_mix(const column *a, const column *b) {
    if (a->components != b->components || a->is_list != b->is_list)
        return false;
    return a->type == b->type || (!a->is_list && a->type != VALUE_TEXT && b->type != VALUE_TEXT);
}

static bool clashes(const hdf5_origin *origin, size_t species, const column *candidate) {
    for (size_t earlier = 0; earlier < species; earlier++) {
        const column *other = table_find(&origin->species[earlier].model, candidate->name);
        if (other && !can_mix(candidate, other))
            return true;
    }
    return strcmp(candidate->name, SPECIES_COLUMN) == 0;
}

bg_status hdf5_rename_clashes(const hdf5_origin *origin, size_t species, table *part,
                              bg_error *error) {
    const char *group_name = strrchr(origin->species[species].group, '/') + 1;
    for (size_t index = 0; index < part->column_count; index++) {
        column *next = &part->columns[index];
        if (!clashes(origin, species, next))
            continue;
        const char *name = table_print(part, "%s_%s", next->name, group_name);
        if (!name)
            return BG_OUT_OF_MEMORY(error);
        next->meaning.stem_length = (uint32_t)strlen(next->name);
        next->name = name;
        table_forget_names(part);
    }
    return BG_OK;
}

static bool have_same_coordinates(const table *a, const table *b) {
    bool same = a->coordinate_columns == b->coordinate_columns;
    for (size_t index = 0; index < a->coordinate_columns && same; index++)
        same = strcmp(a->columns[index].name, b->columns[index].name) == 0;
    return same;
}

bg_status hdf5_align_species(hdf5_origin *origin, bg_error *error) {
    const hdf5_species *first = origin->species;
    for (size_t index = 0; index < origin->species_count; index++) {
        hdf5_species *next = &origin->species[index];
        TRY(hdf5_rename_clashes(origin, index, &next->model, error));
        if (next->dialect != first->dialect || !have_same_coordinates(&next->model, &first->model))
            return BG_FAIL(error, BG_ERROR_DATA,
                           "%s: %s and %s do not have the same kind of coordinates, so --group "
                           "cannot take both",
                           next->file->path, first->group, next->group);
    }
    return BG_OK;
}

static bg_status add_fillers(const table *model, table *part, bg_error *error) {
    for (size_t index = 0; index < model->column_count; index++) {
        const column *wanted = &model->columns[index];
        if (table_find(part, wanted->name))
            continue;
        hdf5_field field = {.storage = HDF5_DERIVED};
        if (wanted->type == VALUE_F32 || wanted->type == VALUE_F64)
            value_store(wanted->type, NAN, field.constant);
        TRY(hdf5_add_constant(*wanted, field, part, error));
    }
    return BG_OK;
}

static bg_status complete_part(const hdf5_origin *origin, size_t species, table *part,
                               bg_error *error) {
    for (size_t other = 0; other < origin->species_count; other++) {
        TRY(add_fillers(&origin->species[other].model, part, error));
        TRY(add_fillers(&origin->common->species[other].model, part, error));
    }
    column kind = {.name = SPECIES_COLUMN, .type = VALUE_U8, .meaning.role = ROLE_SPECIES};
    hdf5_field field = {.storage = HDF5_DERIVED, .constant = {origin->species[species].number}};
    return hdf5_add_constant(kind, field, part, error);
}

static bg_status borrow_column(const table *joined, const char *name, table *out, bg_error *error) {
    const column *found = table_find(joined, name);
    return found && !table_find(out, name) ? table_add_column(out, found, error) : BG_OK;
}

/* The columns come in the models' order, whichever parts have rows. */
static bg_status borrow_columns(const hdf5_origin *origin, const table *joined, table *out,
                                bg_error *error) {
    for (size_t species = 0; species < origin->species_count; species++) {
        const table *model = &origin->species[species].model;
        for (size_t index = 0; index < model->column_count; index++)
            TRY(borrow_column(joined, model->columns[index].name, out, error));
    }
    for (size_t index = 0; index < joined->column_count; index++)
        TRY(borrow_column(joined, joined->columns[index].name, out, error));
    return BG_OK;
}

bg_status hdf5_join_species(const hdf5_origin *origin, table *parts, table *out, bg_error *error) {
    for (size_t species = 0; species < origin->species_count; species++)
        TRY(complete_part(origin, species, &parts[species], error));
    table *joined = table_allocate(out, 1, sizeof *joined);
    if (!joined)
        return BG_OUT_OF_MEMORY(error);
    *joined = (table){0};
    TRY(table_adopt(out, joined, table_release, error));
    TRY(table_join(parts, origin->species_count, NULL, joined, error));
    out->rows = joined->rows;
    out->coordinate_columns = parts->coordinate_columns;
    return borrow_columns(origin->common, joined->rows ? joined : parts, out, error);
}

static bool is_in_all(const hdf5_origin *origin, const char *name) {
    for (size_t species = 0; species < origin->species_count; species++)
        if (!table_find(&origin->species[species].model, name))
            return false;
    return true;
}

void hdf5_report_fillers(const hdf5_origin *origin, const notices *sink) {
    hdf5_path_list names = {0};
    for (size_t species = 0; species < origin->species_count; species++) {
        const table *model = &origin->species[species].model;
        for (size_t index = 0; index < model->column_count; index++) {
            const column *next = &model->columns[index];
            if (value_is_integer(next->type) && !next->is_list && !is_in_all(origin, next->name))
                hdf5_list_path(&names, next->name);
        }
    }
    if (names.count)
        notify(sink, "%s: except in HDF5 output, groups that lack these integers get 0: %s",
               origin->species->file->path, names.text);
}
