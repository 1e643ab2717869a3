#include "formats/hdf5/read/part.h"

#include "formats/common/records.h"
#include "formats/hdf5/dialect.h"
#include "formats/hdf5/names.h"
#include "formats/hdf5/read/fields.h"
#include "formats/hdf5/read/openpmd.h"
#include "formats/hdf5/read/snapshot.h"

#include <inttypes.h>
#include <string.h>

static void drop_other_lengths(table *out, const notices *sink) {
    hdf5_path_list dropped = {0};
    size_t kept = 0;
    for (size_t index = 0; index < out->column_count; index++) {
        if (hdf5_rows_of(&out->columns[index]) == out->rows)
            out->columns[kept++] = out->columns[index];
        else
            hdf5_list_path(&dropped, hdf5_field_of(&out->columns[index])->path);
    }
    out->column_count = kept;
    table_forget_names(out);
    if (dropped.count)
        notify(sink, "%s: data sets that do not have %" PRIu64 " rows are left out: %s", out->path,
               out->rows, dropped.text);
}

static bool is_named(const hdf5_field *field, const hdf5_choice *choice) {
    return choice->data_set && strcmp(field->path, choice->data_set) == 0;
}

/* Whether a column of this data set has the name of a column of another. */
static bool shares_a_name(const table *from, const char *path) {
    const column *end = from->columns + from->column_count;
    for (const column *own = from->columns; own < end; own++)
        for (const column *other = from->columns; other < end && hdf5_field_of(own)->path == path;
             other++)
            if (hdf5_field_of(other)->path != path && strcmp(own->name, other->name) == 0)
                return true;
    return false;
}

/* Of the compounds position {x, y} and velocity {x, y}, the first keeps its members' names. */
static bool needs_prefix(const table *from, const hdf5_field *field, const hdf5_choice *choice) {
    bool is_main =
        choice->data_set ? is_named(field, choice) : hdf5_is_position_name(field->data_set_name);
    return field->storage == HDF5_MEMBER && !is_main && shares_a_name(from, field->path);
}

static bg_status name_columns(table *out, const hdf5_choice *choice, const notices *sink,
                              bg_error *error) {
    table named = {0};
    bg_status status = BG_OK;
    bool prefixed = false;
    for (size_t index = 0; index < out->column_count && status == BG_OK; index++) {
        column next = out->columns[index];
        const hdf5_field *field = hdf5_field_of(&next);
        if (!index || field->path != hdf5_field_of(&out->columns[index - 1])->path)
            prefixed = needs_prefix(out, field, choice);
        if (prefixed)
            next.name = table_print(&named, "%s_%s", field->data_set_name, next.name);
        if (next.name)
            status = records_add_field(&named, next, out->path, sink, error);
        else
            status = BG_OUT_OF_MEMORY(error);
    }
    out->column_count = 0;
    table_forget_names(out);
    for (size_t index = 0; index < named.column_count && status == BG_OK; index++)
        status = table_add_column(out, &named.columns[index], error);
    table_free(&named);
    return status;
}

/* Moves a column to the end of the leading coordinates. */
static void add_coordinate(table *out, const column *chosen) {
    column moved = *chosen, *place = out->columns + out->coordinate_columns++;
    table_forget_names(out);
    memmove(place + 1, place, (size_t)(chosen - place) * sizeof *place);
    *place = moved;
}

static void add_marked_coordinates(table *out) {
    for (int axis = 0; axis < BG_MAX_DIMENSIONS; axis++)
        for (size_t index = out->coordinate_columns; index < out->column_count; index++)
            if (hdf5_field_of(&out->columns[index])->axis == axis)
                add_coordinate(out, &out->columns[index]);
}

static void set_coordinates_apart(table *out, const hdf5_choice *choice, const notices *sink) {
    for (size_t index = 0; index < out->column_count; index++) {
        const hdf5_field *field = hdf5_field_of(&out->columns[index]);
        if (is_named(field, choice) && field->storage != HDF5_MEMBER &&
            out->columns[index].components > 1) {
            add_coordinate(out, &out->columns[index]);
            return;
        }
    }
    add_marked_coordinates(out);
    const column *position = out->coordinate_columns ? NULL : hdf5_position_column(out);
    if (!position)
        return;
    if (out->column_count > 1 && !hdf5_is_position_name(position->name))
        notify(sink, "%s: \"%s\" is the only vector that can be the coordinates", out->path,
               position->name);
    add_coordinate(out, position);
}

static void keep_names(table *out) {
    for (size_t index = 0; index < out->column_count; index++) {
        hdf5_field *field = out->columns[index].fetch_state;
        field->own_name = out->columns[index].name;
    }
}

static bool holds_positions(const table *part) {
    return part->coordinate_columns == 1 && hdf5_is_position_name(part->columns->name);
}

bg_status hdf5_read_part(hdf5_file *file, const hdf5_choice *choice, const notices *sink,
                         table *out, bg_error *error) {
    hdf5_listing listing = {file, choice->group, hdf5_dialect_of(file, choice->group), sink, {0}};
    TRY(hdf5_list_fields(&listing, out, error));
    out->rows = choice->rows;
    drop_other_lengths(out, sink);
    if (listing.lost_position.status != BG_OK && !choice->data_set && !hdf5_names_coordinates(out))
        return BG_FAIL(error, BG_ERROR_DATA, "%s", listing.lost_position.message);
    if (listing.dialect == HDF5_SNAPSHOT)
        TRY(hdf5_offer_masses(file, choice->group, out, error));
    if (listing.dialect == HDF5_OPENPMD)
        TRY(hdf5_add_positions(file, choice->group, out, error));
    TRY(name_columns(out, choice, sink, error));
    keep_names(out);
    set_coordinates_apart(out, choice, sink);
    if (listing.dialect == HDF5_SNAPSHOT && holds_positions(out))
        out->space.box = hdf5_snapshot_box(file, out->columns->components);
    return BG_OK;
}
