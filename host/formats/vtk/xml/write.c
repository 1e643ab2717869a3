/* Arrays are inline base64, which unlike raw appended data is well-formed XML. */
#include "formats/vtk/vtk.h"

#include "formats/values/utf8.h"
#include "formats/values/value.h"
#include "formats/vtk/cells.h"
#include "formats/vtk/layout.h"
#include "formats/vtk/types.h"
#include "formats/vtk/xml/base64.h"

#include <inttypes.h>

/* The production Char of XML 1.0. */
static bool is_xml_character(uint32_t character) {
    if (character < ' ')
        return character == '\t' || character == '\n' || character == '\r';
    return (character < 0xD800 || character > 0xDFFF) && character != 0xFFFE && character != 0xFFFF;
}

static bool replace_forbidden(char *name) {
    bool changed = false;
    for (size_t done = 0, size = strlen(name); done < size;) {
        uint32_t character = 0;
        size_t length = utf8_decode((const unsigned char *)name + done, size - done, &character);
        if (length && is_xml_character(character)) {
            done += length;
        } else {
            name[done++] = '_';
            changed = true;
        }
    }
    return changed;
}

static const char *refuse_text(const column *text, uint64_t rows) {
    size_t size = (size_t)(text->offsets[rows] - text->offsets[0]);
    return size && memchr(text->data + text->offsets[0], 0, size)
               ? "it holds a zero byte, which ends a string in VTK"
               : NULL;
}

static void write_escaped(FILE *stream, const char *text) {
    for (; *text; text++) {
        if (strchr("<>&\"\t\n\r", *text))
            fprintf(stream, "&#%d;", *text);
        else
            fputc(*text, stream);
    }
}

static const char *element_for(const column *array) {
    return array->type == VALUE_TEXT ? "Array" : "DataArray";
}

static void begin_array(base64_writer *encoder, const column *array, uint64_t size) {
    FILE *stream = encoder->stream;
    fprintf(stream, "<%s type=\"%s\" Name=\"", element_for(array), vtk_xml_type_name(array->type));
    write_escaped(stream, array->name);
    if (array->components > 1)
        fprintf(stream, "\" NumberOfComponents=\"%" PRIu32, array->components);
    fputs("\" format=\"binary\">\n", stream);
    base64_write(encoder, &size, sizeof size);
}

static void end_array(base64_writer *encoder, const column *array) {
    base64_flush(encoder);
    fprintf(encoder->stream, "\n</%s>\n", element_for(array));
}

static void write_numbers(base64_writer *encoder, const column *array, uint64_t rows) {
    begin_array(encoder, array, rows * array->stride);
    base64_write(encoder, array->data, (size_t)rows * array->stride);
    end_array(encoder, array);
}

static void write_strings(base64_writer *encoder, const column *array, uint64_t rows) {
    const uint64_t *offsets = array->offsets;
    begin_array(encoder, array, offsets[rows] - offsets[0] + rows);
    for (uint64_t row = 0; row < rows; row++) {
        base64_write(encoder, array->data + offsets[row],
                     (size_t)(offsets[row + 1] - offsets[row]));
        base64_write(encoder, "", 1);
    }
    end_array(encoder, array);
}

/* Writes first, first + step, first + 2 * step and so on. */
static void write_sequence(base64_writer *encoder, column array, uint64_t count, uint64_t first,
                           uint64_t step) {
    size_t size = value_size(array.type);
    begin_array(encoder, &array, count * size);
    for (uint64_t index = 0; index < count; index++) {
        unsigned char value[sizeof(uint64_t)];
        value_store(array.type, (double)(first + index * step), value);
        base64_write(encoder, value, size);
    }
    end_array(encoder, &array);
}

static void write_vertices(base64_writer *encoder, vtk_list list, uint64_t count) {
    const char *element = list == VTK_MIXED ? "Cells" : "Verts";
    value_type type = count <= INT32_MAX ? VALUE_I32 : VALUE_I64;
    fprintf(encoder->stream, "<%s>\n", element);
    write_sequence(encoder, (column){.name = "connectivity", .type = type}, count, 0, 1);
    write_sequence(encoder, (column){.name = "offsets", .type = type}, count, 1, 1);
    if (list == VTK_MIXED)
        write_sequence(encoder, (column){.name = "types", .type = VALUE_U8}, count, VTK_VERTEX_CELL,
                       0);
    fprintf(encoder->stream, "</%s>\n", element);
}

static void write_active(FILE *stream, const char *attribute, const column *array) {
    if (!array)
        return;
    fprintf(stream, " %s=\"", attribute);
    write_escaped(stream, array->name);
    fputc('"', stream);
}

static void write_point_data(base64_writer *encoder, const table *arrays) {
    FILE *stream = encoder->stream;
    fputs("<PointData", stream);
    write_active(stream, "Normals", table_find_role(arrays, ROLE_NORMAL));
    write_active(stream, "Scalars", table_find_role(arrays, ROLE_COLOUR));
    fputs(">\n", stream);
    for (size_t index = 0; index < arrays->column_count; index++) {
        const column *array = &arrays->columns[index];
        (array->type == VALUE_TEXT ? write_strings : write_numbers)(encoder, array, arrays->rows);
    }
    fputs("</PointData>\n", stream);
}

/* `list` is the one that gets the vertices, and so tells the kind of data set. */
static void write_file(FILE *stream, vtk_list list, const column *points, const table *arrays) {
    base64_writer encoder = {.stream = stream};
    const char *kind = list == VTK_MIXED ? "UnstructuredGrid" : "PolyData";
    fprintf(stream,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
            "<VTKFile type=\"%s\" version=\"1.0\" byte_order=\"%s\" "
            "header_type=\"UInt64\">\n<%s>\n",
            kind, HOST_IS_BIG_ENDIAN ? "BigEndian" : "LittleEndian", kind);
    fprintf(stream, "<Piece NumberOfPoints=\"%" PRIu64 "\" %s=\"%" PRIu64 "\">\n<Points>\n",
            arrays->rows, list == VTK_MIXED ? "NumberOfCells" : "NumberOfVerts", arrays->rows);
    write_numbers(&encoder, points, arrays->rows);
    fputs("</Points>\n", stream);
    write_vertices(&encoder, list, arrays->rows);
    write_point_data(&encoder, arrays);
    fprintf(stream, "</Piece>\n</%s>\n</VTKFile>\n", kind);
}

static void write_grid(FILE *stream, const column *points, const table *arrays) {
    write_file(stream, VTK_MIXED, points, arrays);
}

static void write_poly_data(FILE *stream, const column *points, const table *arrays) {
    write_file(stream, VTK_VERTICES, points, arrays);
}

bg_status vtk_xml_write(FILE *stream, const char *path, const table *plain,
                        const write_options *options, bg_error *error) {
    vtk_dialect xml = {refuse_text, replace_forbidden,
                       has_ending(path, ".vtp") ? write_poly_data : write_grid, UINT64_MAX};
    return vtk_write_table(&xml, stream, path, plain, options, error);
}
