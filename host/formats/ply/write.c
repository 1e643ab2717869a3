#include "formats/ply/ply.h"

#include "formats/common/layout.h"
#include "formats/common/records.h"
#include "formats/ply/header.h"
#include "formats/ply/narrow.h"
#include "formats/values/value.h"

#include <inttypes.h>

static uint64_t list_length(const column *list, uint64_t row) {
    return (list->offsets[row + 1] - list->offsets[row]) / value_size(list->type);
}

static bg_status add_lengths(const layout_target *target, const column *list, table *out) {
    uint64_t longest = 0;
    for (uint64_t row = 0; row < out->rows; row++)
        longest = list_length(list, row) > longest ? list_length(list, row) : longest;
    if (longest > UINT32_MAX)
        return BG_FAIL(target->error, BG_ERROR_DATA,
                       "cannot write %s: column \"%s\" has a list too long for PLY", target->path,
                       list->name);
    value_type type = longest <= UINT8_MAX ? VALUE_U8 : VALUE_U32;
    unsigned char *lengths = table_add_values(out, "", type, target->error);
    if (!lengths)
        return BG_ERROR_MEMORY;
    for (uint64_t row = 0; row < out->rows; row++)
        value_store(type, (double)list_length(list, row), lengths + row * value_size(type));
    return BG_OK;
}

/* Puts a nameless column of lengths before each list, as the file has it. */
static bg_status count_lists(const layout_target *target, const table *from, table *out) {
    bg_status status = BG_OK;
    for (size_t index = 0; index < from->column_count && status == BG_OK; index++) {
        if (from->columns[index].is_list)
            status = add_lengths(target, &from->columns[index], out);
        if (status == BG_OK)
            status = table_add_column(out, &from->columns[index], target->error);
    }
    return status;
}

static void write_comments(FILE *stream, const table *plain) {
    if (!plain->origin_format || strcmp(plain->origin_format, PLY_ORIGIN) != 0)
        return;
    const ply_header *header = plain->origin;
    for (size_t index = 0; index < header->comment_count; index++)
        fprintf(stream, "%s\n", header->comments[index]);
}

static void write_header(FILE *stream, const table *plain, const table *records,
                         uint64_t triangles) {
    fputs("ply\nformat binary_little_endian 1.0\n", stream);
    write_comments(stream, plain);
    fprintf(stream, "element vertex %" PRIu64 "\n", records->rows);
    for (size_t index = 0; index < records->column_count; index++) {
        const column *field = &records->columns[index];
        if (field->is_list)
            fprintf(stream, "property list %s %s %s\n", ply_type_name(field[-1].type),
                    ply_type_name(field->type), field->name);
        else if (field->name[0])
            fprintf(stream, "property %s %s\n", ply_type_name(field->type), field->name);
    }
    if (triangles)
        fprintf(stream, "element face %" PRIu64 "\nproperty list uchar int vertex_indices\n",
                triangles);
    fputs("end_header\n", stream);
}

static void write_triangles(FILE *stream, const write_options *options) {
    static const unsigned char CORNERS = 3;
    column fields[] = {{.type = VALUE_U8, .components = 1, .data = &CORNERS},
                       {.type = VALUE_I32,
                        .components = CORNERS,
                        .data = (const unsigned char *)options->triangles,
                        .stride = CORNERS * sizeof(uint32_t)}};
    records_write(stream,
                  &(table){.rows = options->triangle_count, .columns = fields, .column_count = 2});
}

bg_status ply_write(FILE *stream, const char *path, const table *plain,
                    const write_options *options, bg_error *error) {
    static bg_status (*const steps[])(const layout_target *, const table *, table *) = {
        layout_flatten, layout_provide_axes, ply_narrow, layout_name, count_lists};
    enum { STEPS = sizeof steps / sizeof *steps };
    layout_target target = {path, options, error};
    table stages[STEPS] = {0};
    bg_status status = BG_OK;
    for (int step = 0; step < STEPS && status == BG_OK; step++) {
        stages[step].rows = plain->rows;
        status = steps[step](&target, step ? &stages[step - 1] : plain, &stages[step]);
    }
    if (status == BG_OK) {
        write_header(stream, plain, &stages[STEPS - 1], options->triangle_count);
        records_write(stream, &stages[STEPS - 1]);
        write_triangles(stream, options);
    }
    for (int step = 0; step < STEPS; step++)
        table_free(&stages[step]);
    return status;
}
