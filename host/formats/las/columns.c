#include "formats/las/columns.h"

#include "formats/common/records.h"
#include "library/core/parallel.h"

enum { ROWS_PER_TASK = 1 << 15 };

typedef struct field_view {
    const las_field *field;
    const unsigned char *points;
    size_t record_length;
} field_view;

typedef struct decoding {
    field_view view;
    row_set rows;
    void *values;
} decoding;

static const unsigned char *record_at(const decoding *job, uint64_t position) {
    return job->view.points + row_at(job->rows, position) * job->view.record_length;
}

/* The coordinates, which are read for every row, have a loop without calls. */
static void decode_scaled_int32(void *shared, uint64_t first, uint64_t end) {
    const decoding job = *(const decoding *)shared;
    const las_grid grid = job.view.field->grids[0];
    const uint32_t start = job.view.field->start;
    double *values = job.values;
    for (uint64_t position = first; position < end; position++) {
        int32_t stored;
        value_copy(&stored, record_at(&job, position) + start, sizeof stored, HOST_IS_BIG_ENDIAN);
        values[position] = stored * grid.scale + grid.offset;
    }
}

static void decode_any(void *shared, uint64_t first, uint64_t end) {
    const decoding *job = shared;
    const las_field *field = job->view.field;
    value_type type = las_column_type(field);
    size_t size = value_size(type);
    unsigned char *to = (unsigned char *)job->values + first * field->components * size;
    for (uint64_t position = first; position < end; position++)
        for (uint32_t component = 0; component < field->components; component++, to += size)
            value_store(type, las_decode(field, component, record_at(job, position)), to);
}

static bg_status fetch_field(const column *from, row_set rows, table *owner, column *out,
                             bg_error *error) {
    const field_view *view = from->fetch_state;
    decoding job = {*view, rows, table_allocate(owner, rows.count, out->stride)};
    if (!job.values)
        return BG_OUT_OF_MEMORY(error);
    bool is_int32 = view->field->type == VALUE_I32 && view->field->components == 1;
    bg_parallel_for(bg_processor_count(), rows.count, ROWS_PER_TASK,
                    is_int32 ? decode_scaled_int32 : decode_any, &job);
    out->data = job.values;
    return BG_OK;
}

bg_status las_add_field(las_outline *outline, las_field field, const notices *sink, table *out,
                        bg_error *error) {
    las_field *kept = &outline->fields[outline->field_count++];
    *kept = field;
    column shown = {
        .name = field.name, .type = las_column_type(kept), .components = field.components};
    if (field.is_scaled || field.bits) {
        field_view *view = table_allocate(out, 1, sizeof *view);
        if (!view)
            return BG_OUT_OF_MEMORY(error);
        *view = (field_view){kept, outline->points, outline->layout.record_length};
        shown.fetch = fetch_field;
        shown.fetch_state = view;
    } else {
        shown.data = outline->points + field.start;
        shown.stride = outline->layout.record_length;
        shown.swapped = HOST_IS_BIG_ENDIAN;
    }
    bg_status status = records_add_field(out, shown, outline->path, sink, error);
    if (status == BG_OK)
        kept->name = out->columns[out->column_count - 1].name;
    return status;
}
