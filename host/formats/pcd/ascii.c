/* Reading ASCII data: one point a line. */
#include "formats/pcd/header.h"

#include "formats/values/typed_word.h"
#include "formats/values/words.h"

#include <inttypes.h>

typedef struct ascii_job {
    pcd_reader *reader;
    const pcd_header *header;
    uint64_t values; /* in a line */
    bool has_rounded;
} ascii_job;

static bg_status parse_value(ascii_job *job, const column *field, span word, unsigned char *out) {
    const pcd_reader *reader = job->reader;
    word_fit fit = parse_typed_word(word.begin, span_length(word), field->type, out);
    if (fit == WORD_DOES_NOT_FIT)
        return BG_FAIL(reader->error, BG_ERROR_DATA,
                       "%s line %" PRIu64 ": field \"%s\" holds \"%.*s\", which is no %s",
                       reader->path, reader->line, field->name, QUOTED(word),
                       value_type_name(field->type));
    if (fit == WORD_ROUNDED && !job->has_rounded)
        notify(reader->notices,
               "%s line %" PRIu64 ": field \"%s\" is float32, which rounds %.*s; give it SIZE 8 to "
               "keep all digits",
               reader->path, reader->line, field->name, QUOTED(word));
    job->has_rounded |= fit == WORD_ROUNDED;
    return BG_OK;
}

static bg_status parse_point(ascii_job *job, span line, unsigned char *record) {
    const pcd_reader *reader = job->reader;
    size_t found = span_count_words(line);
    if (found != job->values)
        return BG_FAIL(reader->error, BG_ERROR_DATA,
                       "%s line %" PRIu64 " has %zu values, but the header promises %" PRIu64,
                       reader->path, reader->line, found, job->values);
    bg_status status = BG_OK;
    for (size_t index = 0; index < job->header->field_count; index++) {
        const column *field = &job->header->fields[index];
        for (uint32_t part = 0; part < field->components && status == BG_OK; part++) {
            span word = span_take_word(&line);
            if (!pcd_is_padding(field))
                status = parse_value(job, field, word, record);
            record += value_size(field->type);
        }
    }
    return status;
}

static bg_status parse_points(ascii_job *job, unsigned char *records) {
    pcd_reader *reader = job->reader;
    const pcd_header *header = job->header;
    for (uint64_t row = 0; row < header->points; row++) {
        span line = pcd_take_line(reader);
        if (!span_length(line))
            return BG_FAIL(reader->error, BG_ERROR_DATA,
                           "%s is cut short: it ends at line %" PRIu64 ", after %" PRIu64
                           " of %" PRIu64 " points",
                           reader->path, reader->line, row, header->points);
        bg_status status = parse_point(job, line, records + row * header->record_size);
        if (status != BG_OK)
            return status;
        if (line.end == reader->rest.end)
            notify(reader->notices,
                   "%s line %" PRIu64 " has no line end, so its last number may be cut short",
                   reader->path, reader->line);
    }
    if (span_length(pcd_take_line(reader)))
        notify(reader->notices,
               "%s is not read from line %" PRIu64 " on, because the header counts only %" PRIu64
               " points",
               reader->path, reader->line, header->points);
    return BG_OK;
}

bg_status pcd_read_ascii(pcd_reader *reader, pcd_header *header) {
    ascii_job job = {.reader = reader, .header = header};
    for (size_t index = 0; index < header->field_count; index++)
        job.values += header->fields[index].components;
    if (job.values && header->points > span_length(reader->rest) / job.values)
        return BG_FAIL(reader->error, BG_ERROR_DATA,
                       "%s is cut short: the %zu bytes after line %" PRIu64 " cannot hold %" PRIu64
                       " points",
                       reader->path, span_length(reader->rest), reader->line, header->points);
    unsigned char *records =
        table_allocate(reader->table, header->points, (size_t)header->record_size);
    if (!records)
        return BG_OUT_OF_MEMORY(reader->error);
    size_t start = 0;
    for (column *field = header->fields; field < header->fields + header->field_count; field++) {
        field->data = header->points ? records + start : records;
        field->stride = (size_t)header->record_size;
        start += field->components * value_size(field->type);
    }
    return parse_points(&job, records);
}
