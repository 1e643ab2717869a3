/* The file is taken a stretch at a time. A stretch's blocks are scanned in parallel, on the guess
 * that each starts a record. Where a quoted cell reaches into the next block, that block is scanned
 * again from the right place. */
#include "formats/text/grid.h"

#include "formats/text/records.h"
#include "library/core/parallel.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum {
    LEAST_BLOCK_BYTES = 1 << 14,
    BLOCK_BYTES_PER_COLUMN = 16,
    BLOCKS_PER_TASK = 16,
    CELLS_AT_ONCE = 32
};
_Static_assert((int)KEPT_COLUMNS <= CELLS_AT_ONCE, "the kept columns are taken at once");

typedef struct tally {
    uint64_t rows, comments, declared_rows;
} tally;

/* What is known of a block only while its stretch is scanned. */
typedef struct findings {
    const char *end;
    content *contents; /* of its columns, and then of the current row */
    tally found;
    const char *stop; /* after its last record, or at the one that `failed` */
    bool failed;
} findings;

typedef struct scan {
    grid *cells;
    size_t block_bytes, kept_columns;
    uint64_t spare_bytes;
    const char *place; /* the first record that is not yet in `total` */
    tally total;

    /* The current stretch. */
    block *blocks;
    findings *parts;
    size_t count;
} scan;

/* Returns the next record; NULL unless this is a well-formed row with something in it. */
static const char *take_row(const layout *file, const char *begin, content *held,
                            double first_values[CELLS_AT_ONCE]) {
    splitter cells = split_at(begin, &file->text, file->delimiter);
    size_t width = file->width;
    for (size_t first = 0; first < width; first += CELLS_AT_ONCE) {
        size_t count = width - first < CELLS_AT_ONCE ? width - first : CELLS_AT_ONCE;
        double others[CELLS_AT_ONCE];
        if (!take_contents(&cells, count, held + first, first ? others : first_values))
            return NULL;
    }
    size_t empty = 0;
    while (empty < width && held[empty] == HOLDS_NOTHING)
        empty++;
    return cells.done && !cells.unclosed && empty < width ? cells.next : NULL;
}

/* `values` is NULL for an empty row. */
static void keep_row(const scan *job, const block *to, uint64_t row, const char *begin,
                     const double *values) {
    if (!to->numbers)
        return;
    to->starts[row] = (uint32_t)(begin - to->begin);
    for (size_t index = 0; index < job->kept_columns; index++)
        to->numbers[index * to->lines + row] = values ? values[index] : NAN;
}

static void scan_block(const scan *job, const block *lines, findings *part) {
    const layout *file = &job->cells->file;
    content *held = part->contents + file->width;
    double values[CELLS_AT_ONCE] = {0};
    tally found = {0};
    const char *place = lines->begin;
    memset(part->contents, 0, file->width * sizeof *part->contents);
    while (place < part->end) {
        const char *next = could_be_row(file, place) ? take_row(file, place, held, values) : NULL;
        if (next) {
            for (size_t index = 0; index < file->width; index++)
                part->contents[index] |= held[index];
            keep_row(job, lines, found.rows++, place, values);
            place = next;
            continue;
        }
        filler other = describe_filler(file, place);
        if (other.kind == FILLER_FAULT)
            break;
        if (other.kind == FILLER_EMPTY_ROW)
            keep_row(job, lines, found.rows++, place, NULL);
        found.comments += other.kind == FILLER_COMMENT;
        found.declared_rows += other.count;
        place = other.end;
    }
    part->found = found;
    part->stop = place;
    part->failed = place < part->end;
}

static void scan_blocks(void *shared, uint64_t first, uint64_t end) {
    const scan *job = shared;
    for (uint64_t index = first; index < end; index++)
        scan_block(job, job->blocks + index, job->parts + index);
}

static void count_lines(void *shared, uint64_t first, uint64_t end) {
    const scan *job = shared;
    for (uint64_t index = first; index < end; index++) {
        const char *stop = job->parts[index].end;
        job->blocks[index].lines =
            (uint32_t)count_line_ends(job->blocks[index].begin, stop) + !is_line_end(stop[-1]);
    }
}

static size_t most_blocks(const scan *job) {
    const layout *file = &job->cells->file;
    return (size_t)(file->text.end - file->first_row) / job->block_bytes + 1;
}

static size_t blocks_per_stretch(const scan *job) {
    size_t fitting = DOCUMENT_STRETCH_BYTES / job->block_bytes;
    return fitting < most_blocks(job) ? fitting : most_blocks(job);
}

static void cut_stretch(scan *job) {
    const document *text = &job->cells->file.text;
    size_t most = blocks_per_stretch(job);
    job->blocks = job->cells->blocks + job->cells->block_count;
    job->count = 0;
    for (const char *place = job->place; place < text->end && job->count < most; job->count++) {
        job->blocks[job->count] = (block){.begin = place};
        place = job->parts[job->count].end = document_line_beyond(text, place, job->block_bytes);
    }
}

/* Once a stretch does not fit, none is kept any more. */
static void make_room_to_keep(scan *job, table *owner) {
    uint64_t lines = 0;
    for (size_t index = 0; index < job->count; index++)
        lines += job->blocks[index].lines;
    size_t row_bytes = job->kept_columns * sizeof(double) + sizeof(uint32_t);
    bool fits = lines * row_bytes <= job->spare_bytes;
    double *numbers = fits ? table_allocate(owner, lines, row_bytes) : NULL;
    job->spare_bytes = numbers ? job->spare_bytes - lines * row_bytes : 0;
    if (!numbers)
        return;
    uint32_t *starts = (uint32_t *)(numbers + lines * job->kept_columns);
    for (block *next = job->blocks; next < job->blocks + job->count; next++) {
        next->numbers = numbers;
        next->starts = starts;
        numbers += next->lines * job->kept_columns;
        starts += next->lines;
    }
}

static void append_block(scan *job, block *lines, const findings *part) {
    grid *self = job->cells;
    for (size_t index = 0; index < self->file.width; index++)
        self->contents[index] |= part->contents[index];
    lines->first_row = job->total.rows;
    lines->rows = (uint32_t)part->found.rows;
    job->total.rows += part->found.rows;
    job->total.comments += part->found.comments;
    job->total.declared_rows += part->found.declared_rows;
    job->place = part->stop;
    self->block_count++;
    if (lines->numbers)
        self->kept_rows = job->total.rows;
}

static bg_status explain_failure(const layout *file, const char *place, bg_error *error) {
    record line = describe_record(&file->text, place, file->delimiter);
    if (line.unclosed_quote)
        return DOCUMENT_FAIL(&file->text, line.unclosed_quote, error, UNCLOSED_QUOTE_MESSAGE);
    const char *hint = "";
    if (line.width > file->width)
        hint = "; a cell that holds the delimiter needs quotes";
    else if (!is_line_end(line.end[-1]))
        hint = "; the file may be cut short";
    return DOCUMENT_FAIL(&file->text, place, error, "%zu %s, but the table has %zu columns%s",
                         line.width, line.width == 1 ? "cell" : "cells", file->width, hint);
}

static bg_status join_blocks(scan *job, bg_error *error) {
    for (size_t index = 0; index < job->count; index++) {
        block *lines = job->blocks + index;
        findings *part = job->parts + index;
        if (lines->begin != job->place) {
            lines->begin = job->place;
            scan_block(job, lines, part);
        }
        if (part->failed)
            return explain_failure(&job->cells->file, part->stop, error);
        append_block(job, lines, part);
    }
    return BG_OK;
}

static bg_status scan_stretch(scan *job, table *owner, bg_error *error) {
    cut_stretch(job);
    bg_parallel_for(bg_processor_count(), job->count, BLOCKS_PER_TASK, count_lines, job);
    make_room_to_keep(job, owner);
    bg_parallel_for(bg_processor_count(), job->count, BLOCKS_PER_TASK, scan_blocks, job);
    TRY(join_blocks(job, error));
    document_release_pages(&job->cells->file.text);
    return BG_OK;
}

static bool allocate(scan *job, table *owner, table *work) {
    grid *self = job->cells;
    size_t width = self->file.width, parts = blocks_per_stretch(job);
    self->contents = table_allocate(owner, width, sizeof *self->contents);
    self->blocks = table_allocate(owner, most_blocks(job), sizeof *self->blocks);
    job->parts = table_allocate(work, parts, sizeof *job->parts);
    content *contents = table_allocate(work, parts, 2 * width * sizeof *contents);
    if (!self->contents || !self->blocks || !job->parts || !contents)
        return false;
    memset(self->contents, 0, width * sizeof *self->contents);
    for (size_t index = 0; index < parts; index++)
        job->parts[index].contents = contents + index * 2 * width;
    return true;
}

static bg_status check_tally(const layout *file, tally total, const notices *sink,
                             bg_error *error) {
    if (file->counted && total.declared_rows != total.rows)
        return DOCUMENT_FAIL(&file->text, file->first_row, error,
                             "the file declares %" PRIu64 " points, but holds %" PRIu64,
                             total.declared_rows, total.rows);
    if (total.comments)
        notify(sink, "%s: skipped %" PRIu64 " comment %s below the first row", file->text.name,
               total.comments, total.comments == 1 ? "line" : "lines");
    return BG_OK;
}

bg_status grid_scan(grid *self, const read_options *options, table *owner, bg_error *error) {
    size_t width = self->file.width;
    scan job = {.cells = self,
                .block_bytes = LEAST_BLOCK_BYTES + width * BLOCK_BYTES_PER_COLUMN,
                .kept_columns = width < KEPT_COLUMNS ? width : KEPT_COLUMNS,
                .spare_bytes = options->spare_bytes,
                .place = self->file.first_row};
    table work = {0};
    bg_status status = allocate(&job, owner, &work) ? BG_OK : BG_OUT_OF_MEMORY(error);
    while (status == BG_OK && job.place < self->file.text.end)
        status = scan_stretch(&job, owner, error);
    table_free(&work);
    TRY(status);
    self->rows = job.total.rows;
    return check_tally(&self->file, job.total, &options->notices, error);
}
