/* Version 4.2, binary: the newest form for whose integer types VTK and meshio share names. */
#include "formats/vtk/vtk.h"

#include "formats/common/records.h"
#include "formats/values/number.h"
#include "formats/vtk/layout.h"
#include "formats/vtk/types.h"

#include <inttypes.h>
#include <string.h>
#include <strings.h>

/* VTK reads a name into 256 bytes. This leaves room for a number that makes it unique. */
enum { LONGEST_NAME = 240, CELLS_PER_BATCH = 4096 };

static bool needs_escape(unsigned char letter) {
    return letter <= ' ' || letter > '~' || letter == '%' || letter == '"';
}

static bool shorten_name(char *name) {
    size_t length = 0;
    for (size_t encoded = 0; name[length] && encoded < LONGEST_NAME; length++)
        encoded += needs_escape((unsigned char)name[length]) ? 3 : 1;
    if (!name[length])
        return false;
    while (length && ((unsigned char)name[length] & 0xC0) == 0x80) /* inside a UTF-8 character */
        length--;
    name[length] = 0;
    return true;
}

static const char *refuse_text(const column *text, uint64_t rows) {
    (void)text;
    (void)rows;
    return "not all readers of legacy VTK take text; write .vtu to keep it";
}

/* Escaping the first letter keeps a name from being taken for a keyword. */
static void write_name(FILE *stream, const char *name) {
    bool is_keyword = strncasecmp(name, "METADATA", 8) == 0 || strcasecmp(name, "NULL_ARRAY") == 0;
    for (const char *next = name; *next; next++) {
        unsigned char letter = (unsigned char)*next;
        if (needs_escape(letter) || (is_keyword && next == name))
            fprintf(stream, "%%%02X", letter);
        else
            fputc(letter, stream);
    }
}

/* records_write makes values little-endian, so calling them swapped makes them big-endian. */
static void write_big_endian(FILE *stream, column values, uint64_t rows) {
    values.swapped = true;
    records_write(stream, &(table){.rows = rows, .columns = &values, .column_count = 1});
}

static void write_cells(FILE *stream, uint64_t count) {
    static const int32_t vertex = VTK_VERTEX_CELL;
    int32_t cells[CELLS_PER_BATCH][2];
    column batch = {.type = VALUE_I32,
                    .components = 2,
                    .data = (const unsigned char *)cells,
                    .stride = sizeof *cells};
    fprintf(stream, "\nCELLS %" PRIu64 " %" PRIu64 "\n", count, 2 * count);
    for (uint64_t point = 0; point < count;) {
        uint64_t used = 0;
        for (; used < CELLS_PER_BATCH && point < count; used++, point++) {
            cells[used][0] = 1;
            cells[used][1] = (int32_t)point;
        }
        write_big_endian(stream, batch, used);
    }
    fprintf(stream, "\nCELL_TYPES %" PRIu64 "\n", count);
    column types = {.type = VALUE_I32, .components = 1, .data = (const unsigned char *)&vertex};
    write_big_endian(stream, types, count);
}

/* Starts a FIELD of the arrays from `first` up to the next active one. */
static void begin_field(FILE *stream, const table *arrays, size_t first) {
    size_t end = first;
    while (end < arrays->column_count && arrays->columns[end].meaning.role == ROLE_NONE)
        end++;
    fprintf(stream, "FIELD FieldData %zu\n", end - first);
}

/* Colours are SCALARS of bytes, because meshio drops COLOR_SCALARS. */
static void write_heading(FILE *stream, const column *array, uint64_t rows) {
    const char *type = vtk_legacy_type_name(array->type);
    if (array->meaning.role == ROLE_NORMAL) {
        fputs("NORMALS ", stream);
        write_name(stream, array->name);
        fprintf(stream, " %s\n", type);
    } else if (array->meaning.role == ROLE_COLOUR) {
        fputs("SCALARS ", stream);
        write_name(stream, array->name);
        fprintf(stream, " %s %" PRIu32 "\nLOOKUP_TABLE default\n", type, array->components);
    } else {
        write_name(stream, array->name);
        fprintf(stream, " %" PRIu32 " %" PRIu64 " %s\n", array->components, rows, type);
    }
}

/* Arrays that are not active go in a FIELD, because VTK by default reads only the first SCALARS and
 * the first VECTORS. */
static void write_arrays(FILE *stream, const table *arrays) {
    fprintf(stream, "POINT_DATA %" PRIu64 "\n", arrays->rows);
    bool is_in_field = false;
    for (size_t index = 0; index < arrays->column_count; index++) {
        const column *array = &arrays->columns[index];
        if (array->meaning.role == ROLE_NONE && !is_in_field)
            begin_field(stream, arrays, index);
        is_in_field = array->meaning.role == ROLE_NONE;
        write_heading(stream, array, arrays->rows);
        write_big_endian(stream, *array, arrays->rows);
        fputc('\n', stream);
    }
}

static void write_file(FILE *stream, const column *points, const table *arrays) {
    fputs("# vtk DataFile Version 4.2\nbluegrain\nBINARY\nDATASET UNSTRUCTURED_GRID\n", stream);
    fprintf(stream, "POINTS %" PRIu64 " %s\n", arrays->rows, vtk_legacy_type_name(points->type));
    write_big_endian(stream, *points, arrays->rows);
    write_cells(stream, arrays->rows);
    fputc('\n', stream);
    if (arrays->column_count)
        write_arrays(stream, arrays);
}

/* VTK's x varies fastest, and an array's last axis. */
static void write_node_values(FILE *stream, const bg_lattice *grid, const double *values,
                              size_t stride) {
    for (size_t z = 0; z < grid->shape[2]; z++) {
        for (size_t y = 0; y < grid->shape[1]; y++) {
            column line = {
                .type = VALUE_F64,
                .components = 1,
                .data = (const unsigned char *)(values + (y * grid->strides[1] + z) * stride),
                .stride = grid->strides[0] * stride * sizeof *values};
            write_big_endian(stream, line, grid->shape[0]);
        }
    }
}

static void write_three(FILE *stream, const char *keyword, const double *values,
                        double in_place_of_zero) {
    fputs(keyword, stream);
    for (int axis = 0; axis < 3; axis++) {
        char text[NUMBER_TEXT_SIZE];
        number_print(VALUE_F64, values[axis] != 0 ? values + axis : &in_place_of_zero, text);
        fprintf(stream, " %s", text);
    }
}

void vtk_write_field(FILE *stream, const bg_lattice *grid, const double *values,
                     const char *const *names, uint32_t columns) {
    fprintf(stream,
            "# vtk DataFile Version 4.2\nbluegrain\nBINARY\nDATASET STRUCTURED_POINTS\nDIMENSIONS "
            "%u %u %u",
            grid->shape[0], grid->shape[1], grid->shape[2]);
    write_three(stream, "\nORIGIN", grid->low, 0);
    write_three(stream, "\nSPACING", grid->steps, 1);
    fprintf(stream, "\nPOINT_DATA %u\n", grid->nodes);
    for (uint32_t index = 0; index < columns; index++) {
        char name[LONGEST_NAME + 1];
        snprintf(name, sizeof name, "%s", names[index]);
        shorten_name(name);
        if (index == 1)
            fprintf(stream, "FIELD FieldData %u\n", columns - 1);
        fputs(index ? "" : "SCALARS ", stream);
        write_name(stream, name);
        if (index)
            fprintf(stream, " 1 %u double\n", grid->nodes);
        else
            fputs(" double 1\nLOOKUP_TABLE default\n", stream);
        write_node_values(stream, grid, values + index, columns);
        fputc('\n', stream);
    }
}

static void warn_of_normals(const char *path, const table *plain, const notices *sink) {
    for (size_t index = 0; index < plain->column_count; index++) {
        const column *array = &plain->columns[index];
        if (array->meaning.role == ROLE_NORMAL && vtk_fits_normals(array)) {
            notify(sink,
                   "%s: column \"%s\" is written as NORMALS, which VTK opens but meshio does not; "
                   "both open .vtu",
                   path, array->name);
            return;
        }
    }
}

bg_status vtk_legacy_write(FILE *stream, const char *path, const table *plain,
                           const write_options *options, bg_error *error) {
    static const vtk_dialect legacy = {refuse_text, shorten_name, write_file, INT32_MAX / 2};
    TRY(vtk_write_table(&legacy, stream, path, plain, options, error));
    warn_of_normals(path, plain, &options->notices);
    return BG_OK;
}
