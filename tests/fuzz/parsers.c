#include "fuzz/parsers.h"

#include "formats/common/mesh.h"
#include "formats/common/source.h"
#include "formats/image/exif.h"
#include "formats/models/manifest.h"
#include "formats/npy/npy.h"
#include "formats/registry.h"
#include "formats/table/array.h"
#include "formats/values/dates.h"
#include "programs/command/shared/request/values.h"

#include <stdlib.h>
#include <string.h>

static source input;

bg_status __wrap_source_open(const char *path, table *owner, source *out, bg_error *error) {
    unsigned char *copy = input.size ? table_allocate(owner, input.size, 1) : NULL;
    if (!copy)
        return BG_FAIL(error, BG_ERROR_DATA, "%s is empty", path);
    *out = (source){memcpy(copy, input.bytes, input.size), input.size};
    return BG_OK;
}

static void convert_columns(const table *file) {
    double *values = malloc((file->rows + 1) * sizeof *values);
    for (size_t index = 0; values && index < file->column_count && index < 16; index++)
        table_read_doubles(file, file->columns + index, file->columns[index].components - 1, values,
                           1, NULL);
    free(values);
}

static void write_somehow(const table *plain) {
    static const char *const NAMES[] = {"a.csv", "a.ply", "a.npy", "a.las", "a.pcd",
                                        "a.vtk", "a.vtu", "a.obj", "a.xyz", "a.laz"};
    static FILE *nowhere;
    nowhere = nowhere ? nowhere : fopen("/dev/null", "wb");
    write_options options = {0};
    for (const column *next = plain->columns;
         next < plain->columns + plain->column_count && options.dimensions < 3; next++)
        if (next->components == 1 && !next->offsets && !next->is_private)
            options.coordinates[options.dimensions++] = next->name;
    output file = {.stream = nowhere, .path = NAMES[input.size % (sizeof NAMES / sizeof *NAMES)]};
    if (options.dimensions)
        table_write_stream(&file, plain, &options, NULL);
}

static bg_status exercise_table(const char *name, bg_error *error) {
    mesh surface;
    if (mesh_read(name, &(read_options){.wants_surface = true}, &surface, NULL) != BG_OK)
        TRY(mesh_read(name, NULL, &surface, error));
    for (uint64_t corner = 0; corner < 3 * surface.triangle_count; corner++)
        if (surface.triangles[corner] >= surface.vertices.rows)
            abort();
    table plain;
    convert_columns(&surface.vertices);
    bg_status status =
        table_take(&surface.vertices, (row_set){.count = surface.vertices.rows}, &plain, error);
    if (status == BG_OK)
        write_somehow(&plain);
    table_free(&plain);
    table_free(&surface.vertices);
    return status;
}

static void exercise_arrays(const char *name) {
    table owner = {0};
    uint64_t *rows = NULL, count = 0;
    npy_peek_array(name);
    npy_read_array(name, &owner, &(array){0}, NULL);
    npy_read_row_numbers(name, &rows, &count, NULL);
    free(rows);
    table_free(&owner);
}

/* What is short enough to be an option's value, a cell or a JPEG's segment. */
static bg_status exercise_words(void) {
    static value_parser *const PARSERS[] = {
        parse_list,    parse_integer, parse_size,  parse_number, parse_amount,  parse_amounts,
        parse_lengths, parse_box,     parse_shape, parse_square, parse_duration};
    static union {
        named_values named;
        square matrix;
    } largest;
    char *text = strndup((const char *)input.bytes, input.size);

    exif_find_orientation(input.bytes, input.size, &(orientation){0});
    moment_parse((const char *)input.bytes, input.size, input.size % 2 ? DAY_FIRST : MONTH_FIRST,
                 &(moment){0});
    for (size_t index = 0; index < sizeof PARSERS / sizeof *PARSERS; index++) {
        memset(&largest, 0, sizeof largest);
        PARSERS[index](&(value_rule){.name = "--box"}, text, &largest, NULL);
    }
    free(text);
    return BG_OK;
}

static bg_status exercise_manifest(const char *name, bg_error *error) {
    table owner = {0};
    bg_status status = manifest_read(name, &owner, &(model_set){.count = 0}, error);
    table_free(&owner);
    return status;
}

bg_status exercise_parser(const char *name, const uint8_t *bytes, size_t size, bg_error *error) {
    input = (source){bytes, size};
    if (has_ending(name, ".words"))
        return exercise_words();
    if (has_ending(name, ".json"))
        return exercise_manifest(name, error);
    if (has_ending(name, ".npy"))
        exercise_arrays(name);
    return exercise_table(name, error);
}
