#include "formats/las/columns.h"

#include "formats/common/records.h"
#include "library/core/parallel.h"

enum { ROWS_PER_TASK = 1 << 15 };

typedef struct field_view {
    const las_field *field;
    const las_outline *file;
    laz_records *compressed;
} field_view;

typedef struct decoding {
    const las_field *field;
    record_view records;
    void *values;
    size_t step; /* between doubles */
} decoding;

static const unsigned char *record_at(const decoding *job, uint64_t position) {
    return job->records.bytes + row_at(job->records.places, position) * job->records.stride;
}

/* The coordinates, which are read for every row, have a loop without calls. */
static void decode_scaled_int32(void *shared, uint64_t first, uint64_t end) {
    const decoding job = *(const decoding *)shared;
    const las_grid grid = job.field->grids[0];
    const uint32_t start = job.field->start;
    double *values = job.values;
    for (uint64_t position = first; position < end; position++) {
        int32_t stored;
        value_copy(&stored, record_at(&job, position) + start, sizeof stored, HOST_IS_BIG_ENDIAN);
        values[position * job.step] = stored * grid.scale + grid.offset;
    }
}

static void decode_any(void *shared, uint64_t first, uint64_t end) {
    const decoding *job = shared;
    const las_field *field = job->field;
    value_type type = las_column_type(field);
    size_t size = value_size(type);
    unsigned char *to = (unsigned char *)job->values + first * field->components * size;
    for (uint64_t position = first; position < end; position++)
        for (uint32_t component = 0; component < field->components; component++, to += size)
            value_store(type, las_decode(field, component, record_at(job, position)), to);
}

static void copy_stored(void *shared, uint64_t first, uint64_t end) {
    const decoding *job = shared;
    size_t size = las_field_size(job->field);
    for (uint64_t position = first; position < end; position++)
        memcpy((unsigned char *)job->values + position * size,
               record_at(job, position) + job->field->start, size);
}

static bool is_coordinate(const las_field *field) {
    return field->start + las_field_size(field) <= LAS_AXES * sizeof(int32_t);
}

static bg_range_task decoder_for(const las_field *field) {
    if (!field->is_scaled && !field->bits)
        return copy_stored;
    return field->type == VALUE_I32 && field->components == 1 ? decode_scaled_int32 : decode_any;
}

static bg_status decode_field(const field_view *view, row_set rows, void *values, size_t step,
                              bg_error *error) {
    const las_field *field = view->field;
    decoding job = {
        field, {view->file->points, view->file->layout.record_length, rows}, values, step};
    if (view->compressed)
        TRY(laz_records_view(view->compressed, rows, is_coordinate(field), &job.records, error));
    bg_parallel_for(bg_processor_count(), rows.count, ROWS_PER_TASK, decoder_for(field), &job);
    return BG_OK;
}

static bg_status fetch_field(const column *from, row_set rows, table *owner, column *out,
                             bg_error *error) {
    void *values = table_allocate(owner, rows.count, out->stride);
    out->data = values;
    if (!values)
        return BG_OUT_OF_MEMORY(error);
    return decode_field(from->fetch_state, rows, values, 1, error);
}

static bg_status read_coordinate(const column *from, row_set range, double *out, size_t out_step,
                                 bg_error *error) {
    return decode_field(from->fetch_state, range, out, out_step, error);
}

static bg_status show_field(const las_reader *reader, const las_field *field, column *shown) {
    const las_outline *file = reader->outline;
    *shown = (column){
        .name = field->name, .type = las_column_type(field), .components = field->components};
    if (!reader->compressed && !field->is_scaled && !field->bits) {
        shown->data = file->points + field->start;
        shown->stride = file->layout.record_length;
        shown->swapped = HOST_IS_BIG_ENDIAN;
        return BG_OK;
    }
    field_view *view = table_allocate(reader->table, 1, sizeof *view);
    if (!view)
        return BG_OUT_OF_MEMORY(reader->error);
    *view = (field_view){field, file, reader->compressed};
    shown->fetch = fetch_field;
    shown->read_doubles = is_coordinate(field) ? read_coordinate : NULL;
    shown->fetch_state = view;
    return BG_OK;
}

bg_status las_add_field(const las_reader *reader, las_field field) {
    las_outline *outline = reader->outline;
    las_field *kept = &outline->fields[outline->field_count++];
    column shown;
    *kept = field;
    TRY(show_field(reader, kept, &shown));
    TRY(records_add_field(reader->table, shown, outline->path, reader->sink, reader->error));
    kept->name = reader->table->columns[reader->table->column_count - 1].name;
    return BG_OK;
}

bg_status las_add_records(const las_reader *reader) {
    las_field *whole = table_allocate(reader->table, 1, sizeof *whole);
    if (!whole)
        return BG_OUT_OF_MEMORY(reader->error);
    *whole = (las_field){.name = "LAS point record",
                         .type = VALUE_U8,
                         .components = reader->outline->layout.record_length};
    column shown;
    TRY(show_field(reader, whole, &shown));
    shown.is_private = true;
    return table_add_column(reader->table, &shown, reader->error);
}
