#include "formats/atoms/properties.h"

#include "formats/table/texts.h"
#include "formats/values/number.h"
#include "formats/values/typed_word.h"
#include "library/core/parallel.h"

enum { ROWS_PER_TASK = 1 << 12 };

typedef struct parsing {
    const trajectory *file;
    const property_list *list;
    const char **lines;
    unsigned char **values; /* of each property; NULL for text */
    atomic_bool failed;
} parsing;

bg_status add_property(const trajectory *self, const char *place, property added,
                       property_list *list) {
    if (added.words > MAX_ATOM_WORDS - list->words)
        return TRAJECTORY_FAIL(self, place, "an atom has more values than the limit of %d",
                               MAX_ATOM_WORDS);
    list->items[list->count++] = added;
    list->words += added.words;
    return BG_OK;
}

static span line_at(const trajectory *self, const char *place) {
    span rest = {place, self->text.end};
    span_find_word(&rest);
    return span_take_line(&rest);
}

void find_text_properties(const trajectory *self, property_list *list) {
    size_t index = 0;
    while (index < frame_count(self) && !frame_at(self, index)->atoms)
        index++;
    if (index == frame_count(self))
        return;
    span line = line_at(self, frame_at(self, index)->first_line);
    for (property *next = list->items; next < list->items + list->count; next++) {
        span word = span_take_word(&line);
        if (number_parse_double(word.begin, span_length(word), &(double){0}) == NUMBER_MALFORMED)
            next->type = VALUE_TEXT;
    }
}

static bool parse_word(span word, value_type type, unsigned char *out) {
    if (type != VALUE_U8)
        return parse_typed_word(word.begin, span_length(word), type, out) != WORD_DOES_NOT_FIT;
    *out = span_is(word, "T") || span_is(word, "true") || span_is(word, "1");
    return *out || span_is(word, "F") || span_is(word, "false") || span_is(word, "0");
}

/* Returns the property that `word` does not fit, or NULL. The line has the right number of words.
 */
static const property *parse_atom(const parsing *job, uint64_t row, span line, span *word) {
    for (size_t index = 0; index < job->list->count; index++) {
        const property *next = job->list->items + index;
        for (uint32_t part = 0; part < next->words; part++) {
            *word = span_take_word(&line);
            size_t offset = (size_t)(row * next->words + part) * value_size(next->type);
            if (job->values[index] && !parse_word(*word, next->type, job->values[index] + offset))
                return next;
        }
    }
    return NULL;
}

static bool is_sound(const parsing *job, uint64_t row) {
    span line = line_at(job->file, job->lines[row]), word;
    return span_count_words(line) == job->list->words && !parse_atom(job, row, line, &word);
}

static void parse_atoms(void *shared, uint64_t first, uint64_t end) {
    parsing *job = shared;
    for (uint64_t row = first; row < end && !job->failed; row++)
        if (!is_sound(job, row))
            job->failed = true;
}

static bg_status refuse_width(const trajectory *self, span line, size_t words) {
    return TRAJECTORY_FAIL(self, line.begin, "%zu values, but an atom has %zu",
                           span_count_words(line), words);
}

static bg_status explain_failure(const parsing *job) {
    uint64_t row = 0;
    while (is_sound(job, row))
        row++;
    span line = line_at(job->file, job->lines[row]), word = line;
    if (span_count_words(line) != job->list->words)
        return refuse_width(job->file, line, job->list->words);
    const property *culprit = parse_atom(job, row, line, &word);
    return TRAJECTORY_FAIL(job->file, line.begin, "column \"%.*s\" holds \"%.*s\", which is no %s",
                           QUOTED(culprit->name), QUOTED(word),
                           culprit->type == VALUE_U8 ? "T or F" : value_type_name(culprit->type));
}

/* A line that is too short for its words is refused before memory is taken for them. */
static bg_status list_lines(const parsing *job) {
    const char **next = job->lines;
    for (size_t index = 0; index < frame_count(job->file); index++) {
        const char *place = frame_at(job->file, index)->first_line;
        for (uint64_t atom = 0; atom < frame_at(job->file, index)->atoms; atom++) {
            span line = line_at(job->file, place);
            if (span_length(line) < job->list->words)
                return refuse_width(job->file, line, job->list->words);
            *next++ = line.begin;
            place = line.end;
        }
    }
    return BG_OK;
}

static bg_status parse_numbers(parsing *job, table *out) {
    for (size_t index = 0; index < job->list->count; index++) {
        const property *next = job->list->items + index;
        job->values[index] = NULL;
        if (next->type == VALUE_TEXT)
            continue;
        job->values[index] = table_allocate(out, out->rows, next->words * value_size(next->type));
        if (!job->values[index])
            return BG_OUT_OF_MEMORY(job->file->error);
    }
    bg_parallel_for(bg_processor_count(), out->rows, ROWS_PER_TASK, parse_atoms, job);
    return job->failed ? explain_failure(job) : BG_OK;
}

typedef struct text_words {
    const parsing *job;
    size_t skipped;
} text_words;

static size_t write_word(const void *state, uint64_t row, char *out) {
    const text_words *wanted = state;
    span rest = {wanted->job->lines[row], wanted->job->file->text.end};
    for (size_t index = 0; index < wanted->skipped; index++)
        span_take_word(&rest);
    span word = span_take_word(&rest);
    if (out)
        memcpy(out, word.begin, span_length(word));
    return span_length(word);
}

static bg_status add_columns(const parsing *job, table *out) {
    bg_error *error = job->file->error;
    text_words words = {job, 0};
    for (size_t index = 0; index < job->list->count; index++) {
        const property *next = job->list->items + index;
        const char *name = table_print(out, "%.*s", (int)span_length(next->name), next->name.begin);
        column added = {.name = name ? table_unused_name(out, name, "column") : NULL,
                        .type = next->type,
                        .components = next->words,
                        .data = job->values[index]};
        if (!added.name)
            return BG_OUT_OF_MEMORY(error);
        if (next->type == VALUE_TEXT)
            TRY(column_store_cells(out->rows, write_word, &words, out, &added, error));
        TRY(table_add_column(out, &added, error));
        words.skipped += next->words;
    }
    return BG_OK;
}

static bg_status fill_table(parsing *job, table *out) {
    if (!job->lines || !job->values)
        return BG_OUT_OF_MEMORY(job->file->error);
    TRY(list_lines(job));
    TRY(parse_numbers(job, out));
    return add_columns(job, out);
}

bg_status read_properties(const trajectory *self, const property_list *list, table *out) {
    table work = {0};
    out->rows = self->atoms;
    parsing job = {.file = self,
                   .list = list,
                   .lines = table_allocate(&work, out->rows, sizeof(const char *)),
                   .values = table_allocate(&work, list->count, sizeof(unsigned char *))};
    bg_status status = fill_table(&job, out);
    table_free(&work);
    return status;
}
