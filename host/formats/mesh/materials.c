#include "formats/mesh/materials.h"

#include "formats/common/text_file.h"
#include "formats/mesh/scanner.h"
#include "formats/values/number.h"

#include <limits.h>

bg_status materials_number(material_list *self, span name, uint32_t *number, bg_error *error) {
    for (*number = 0; *number < self->count; ++*number)
        if (span_equals(name, (span){self->all[*number].name, strchr(self->all[*number].name, 0)}))
            return BG_OK;
    if (self->count == MAX_MATERIALS)
        return BG_OK;
    self->all =
        self->all ? self->all : table_allocate(self->owner, MAX_MATERIALS, sizeof *self->all);
    const char *copy = table_print(self->owner, "%.*s", (int)span_length(name), name.begin);
    if (!self->all || !copy)
        return BG_OUT_OF_MEMORY(error);
    self->all[self->count++] = (material){copy, .colour = {1, 1, 1}};
    return BG_OK;
}

/* Options such as -s 1 1 1 come before the name, which may have spaces only if there are none. */
static span texture_name(span rest) {
    span name = rest;
    while (span_length(name) && *name.begin == '-' && span_count_words(rest) > 1)
        span_take_word(&rest);
    return span_trim(rest);
}

static bg_status read_statement(material_list *self, scanner *words, uint32_t *number) {
    span keyword = scanner_take_word(words), rest = scanner_take_rest(words);
    if (span_is(keyword, "newmtl"))
        return materials_number(self, rest, number, words->error);
    if (*number >= self->count)
        return BG_OK;
    material *own = self->all + *number;
    for (int channel = 0; channel < 3 && span_is(keyword, "Kd"); channel++) {
        span text = span_take_word(&rest);
        double value = own->colour[0];
        if (number_parse_double(text.begin, span_length(text), &value) != NUMBER_OK)
            value = own->colour[0];
        own->colour[channel] = value >= 0 && value <= 1 ? (float)value : 1;
    }
    if (!span_is(keyword, "map_Kd"))
        return BG_OK;
    span name = texture_name(rest);
    own->texture = table_print(self->owner, "%.*s", (int)span_length(name), name.begin);
    own->source = table_print(self->owner, "%s", words->text.name);
    return own->texture && own->source ? BG_OK : BG_OUT_OF_MEMORY(words->error);
}

static bool find_library(const material_list *self, span name, char *path) {
    char text[PATH_MAX];
    snprintf(text, sizeof text, "%.*s", (int)span_length(name), name.begin);
    return find_named_file(self->owner->path, text, path, PATH_MAX);
}

static bg_status read_library(material_list *self, const char *path, const notices *sink,
                              bg_error *error) {
    table file = {.path = path};
    bg_error cause;
    scanner words = {.notices = sink, .error = &cause};
    uint32_t number = MAX_MATERIALS;
    bg_status status = document_open(path, &file, &words.text, &cause);
    words.next = words.text.begin;
    while (status == BG_OK && scanner_find_line(&words))
        status = read_statement(self, &words, &number);
    table_free(&file);
    if (status == BG_ERROR_MEMORY)
        return BG_OUT_OF_MEMORY(error);
    if (status != BG_OK)
        notify(sink, "%s; its materials are not used", cause.message);
    return BG_OK;
}

/* The names are apart by spaces, unless there is a file of the whole name. */
bg_status materials_read(material_list *self, span names, const notices *sink, bg_error *error) {
    char path[PATH_MAX];
    if (find_library(self, names, path))
        return read_library(self, path, sink, error);
    while (span_find_word(&names)) {
        span name = span_take_word(&names);
        if (find_library(self, name, path))
            TRY(read_library(self, path, sink, error));
        else
            self->missing = name;
    }
    return BG_OK;
}
