#include "formats/las/las.h"

#include "formats/las/header.h"
#include "formats/las/laz/chunks.h"
#include "formats/las/laz/codec.h"

enum { LASTOOLS_INDEX_ID = 30, RECORD_SIGNATURE_1_0 = 0xAABB };

typedef struct las_writer {
    las_plan plan;
    las_vlr *vlrs;
    size_t vlr_count;
    bool is_compressed;
    unsigned char *record; /* room for one */
} las_writer;

static void describe(const las_slot *slot, unsigned char *descriptor) {
    const las_field *field = &slot->field;
    if (!field->descriptor) {
        las_make_descriptor(field, descriptor);
        return;
    }
    memcpy(descriptor, field->descriptor, LAS_DESCRIPTOR_SIZE);
    /* The range that one input states need not cover other values. */
    if (slot->values.name && descriptor[LAS_EXTRA_AT_TYPE])
        descriptor[LAS_EXTRA_AT_OPTIONS] &= (unsigned char)~LAS_EXTRA_HAS_RANGE;
}

static bg_status add_description(las_writer *self) {
    las_plan *plan = &self->plan;
    size_t count = plan->slot_count - plan->standard_count, size = count * LAS_DESCRIPTOR_SIZE;
    if (!count)
        return BG_OK;
    unsigned char *header = table_allocate(&plan->memory, LAS_VLR_HEADER_SIZE + size, 1);
    if (!header)
        return BG_OUT_OF_MEMORY(plan->error);
    bool is_1_0 = plan->origin && plan->origin->header[LAS_AT_MINOR] == 0;
    las_put(header, 2, is_1_0 ? RECORD_SIGNATURE_1_0 : 0);
    las_put_text(header + LAS_VLR_AT_USER, LAS_VLR_HEADER_SIZE - LAS_VLR_AT_USER, "LASF_Spec");
    las_put(header + LAS_VLR_AT_ID, 2, LAS_EXTRA_BYTES_ID);
    las_put(header + LAS_VLR_AT_LENGTH, 2, size);
    unsigned char *payload = header + LAS_VLR_HEADER_SIZE;
    for (size_t index = 0; index < count; index++)
        describe(&plan->slots[plan->standard_count + index], payload + index * LAS_DESCRIPTOR_SIZE);
    self->vlrs[self->vlr_count++] =
        (las_vlr){.header = header, .payload = payload, .payload_size = size};
    return BG_OK;
}

static bg_status list_vlrs(las_writer *self) {
    las_plan *plan = &self->plan;
    size_t count = plan->origin ? plan->origin->vlr_count : 0;
    self->vlrs = table_allocate(&plan->memory, count + 2, sizeof *self->vlrs);
    if (!self->vlrs)
        return BG_OUT_OF_MEMORY(plan->error);
    bool redescribe = las_plan_changes_extras(plan), had_index = false;
    for (size_t index = 0; index < count; index++) {
        const las_vlr *vlr = &plan->origin->vlrs[index];
        bool is_index =
            las_vlr_has_user(vlr, "copc") || las_vlr_is(vlr, "LAStools", LASTOOLS_INDEX_ID);
        bool is_outdated = las_vlr_is(vlr, LAZ_VLR_USER, LAZ_VLR_ID) ||
                           (redescribe && las_vlr_is(vlr, "LASF_Spec", LAS_EXTRA_BYTES_ID));
        had_index |= is_index;
        if (!is_index && !is_outdated)
            self->vlrs[self->vlr_count++] = *vlr;
    }
    if (had_index)
        notify(&plan->options->notices,
               "%s: a spatial index is left out, because it is that of the input", plan->path);
    return redescribe ? add_description(self) : BG_OK;
}

static const unsigned char *make_record(const void *writer, uint64_t row) {
    const las_writer *self = writer;
    const las_plan *plan = &self->plan;
    memset(self->record, 0, plan->layout.record_length);
    if (plan->records)
        memcpy(self->record, plan->records->data + row * plan->records->stride,
               plan->records->components);
    for (const las_slot *slot = plan->slots; slot < plan->slots + plan->slot_count; slot++)
        if (slot->values.name)
            las_encode(&slot->field, &slot->values, row, self->record);
    return self->record;
}

static void write_vlrs(FILE *stream, const las_writer *self, bool extended) {
    for (const las_vlr *vlr = self->vlrs; vlr < self->vlrs + self->vlr_count; vlr++)
        if (vlr->is_extended == extended)
            fwrite(vlr->header, 1, (size_t)(vlr->payload - vlr->header) + vlr->payload_size,
                   stream);
}

static bg_status compress(las_writer *self, laz_encoded *encoded) {
    las_plan *plan = &self->plan;
    TRY(laz_encode(&plan->layout, make_record, self, &plan->memory, encoded, plan->error));
    self->vlrs[self->vlr_count++] =
        (las_vlr){.header = encoded->vlr.bytes,
                  .payload = encoded->vlr.bytes + LAS_VLR_HEADER_SIZE,
                  .payload_size = encoded->vlr.size - LAS_VLR_HEADER_SIZE};
    return BG_OK;
}

/* They begin with the place of their chunk table. */
static void write_compressed(FILE *stream, source header, source points) {
    unsigned char place[8];
    las_put(place, sizeof place,
            las_get(header.bytes + LAS_AT_POINTS_START, 4) + las_get(points.bytes, sizeof place));
    fwrite(place, 1, sizeof place, stream);
    fwrite(points.bytes + sizeof place, 1, points.size - sizeof place, stream);
}

/* Records are made twice, first for the header, because the stream may be a pipe. */
static bg_status write_file(FILE *stream, las_writer *self) {
    las_plan *plan = &self->plan;
    self->record = table_allocate(&plan->memory, plan->layout.record_length, 1);
    if (!self->record)
        return BG_OUT_OF_MEMORY(plan->error);
    las_summary summary = {0};
    for (uint64_t row = 0; row < plan->memory.rows; row++)
        las_summarize(plan, make_record(self, row), &summary);
    laz_encoded encoded = {0};
    if (self->is_compressed)
        TRY(compress(self, &encoded));
    summary.compressed_size = encoded.points.size;
    source header;
    bg_status status = las_make_header(plan, &summary, self->vlrs, self->vlr_count, &header);
    if (status != BG_OK)
        return status;
    fwrite(header.bytes, 1, header.size, stream);
    write_vlrs(stream, self, false);
    if (plan->origin)
        fwrite(plan->origin->padding, 1, plan->origin->padding_size, stream);
    if (encoded.points.size)
        write_compressed(stream, header, encoded.points);
    for (uint64_t row = 0; !self->is_compressed && row < plan->memory.rows; row++)
        fwrite(make_record(self, row), 1, plan->layout.record_length, stream);
    write_vlrs(stream, self, true);
    return BG_OK;
}

bg_status las_check_writable(const char *path, bg_error *error) {
    return has_ending(path, ".laz") ? laz_check_codec(path, error) : BG_OK;
}

bg_status las_write(FILE *stream, const char *path, const table *plain,
                    const write_options *options, bg_error *error) {
    las_writer self = {.plan = {.path = path, .options = options, .error = error},
                       .is_compressed = has_ending(path, ".laz")};
    bg_status status = las_make_plan(&self.plan, plain);
    if (status == BG_OK)
        status = list_vlrs(&self);
    if (status == BG_OK)
        status = write_file(stream, &self);
    const las_outline *origin = self.plan.origin;
    if (status == BG_OK && origin && origin->header[LAS_AT_ENCODING] & LAS_WAVEFORMS_BESIDE)
        notify(&options->notices,
               "%s: the waveforms are in the .wdp file beside %s; copy it under the new name", path,
               origin->path);
    table_free(&self.plan.memory);
    return status;
}
