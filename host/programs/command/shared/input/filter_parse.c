/* From the text of --where to its conditions. */
#include "formats/values/dates.h"
#include "formats/values/labels.h"
#include "formats/values/number.h"
#include "programs/command/shared/input/filter.h"
#include "programs/command/shared/input/moments.h"

#include <math.h>
#include <stdlib.h>

typedef struct parser {
    session *run;
    const table *table;
    span rest;
    literal *next_literal;
    bg_error *error;
} parser;

static bg_status expect(const parser *self, const char *what) {
    if (!span_length(self->rest))
        return USAGE_ERROR(self->error,
                           "--where needs %s at its end, as in \"class == 2 and z < 10\"", what);
    return USAGE_ERROR(self->error, "--where needs %s in place of \"%.*s\"", what,
                       QUOTED(self->rest));
}

static bool take_sign(parser *self, const char *sign) {
    bool is_there =
        span_find_word(&self->rest) && strncmp(self->rest.begin, sign, strlen(sign)) == 0;
    self->rest.begin += is_there ? strlen(sign) : 0;
    return is_there;
}

/* Anything between quotes, or else up to a space or a sign. False if there is none. */
static bool take_word(parser *self, span *word) {
    if (!span_find_word(&self->rest))
        return false;
    const char *first = self->rest.begin;
    bool is_quoted = strchr("\"'`", *first);
    const char *end =
        is_quoted ? strchr(first + 1, *first) : first + strcspn(first, " \t\r\n=!<>,()[]&|");
    if (!end || end == first)
        return false;
    *word = (span){first + is_quoted, end};
    self->rest.begin = end + is_quoted;
    return true;
}

static bool take_keyword(parser *self, const char *keyword) {
    parser ahead = *self;
    span word;
    bool is_there = take_word(&ahead, &word) && span_is(word, keyword);
    *self = is_there ? ahead : *self;
    return is_there;
}

/* A number is rounded as the column's are, so that 0.1 equals a float32 that prints so. */
static void classify(value_type type, literal *own) {
    const char *text = own->text.begin;
    size_t length = span_length(own->text);
    double number = 0;
    if (number_parse_double(text, length, &number) == NUMBER_OK && !isnan(number)) {
        own->kind = LITERAL_NUMBER;
        own->number = value_is_integer(type) ? strtold(text, NULL) : number;
        own->number = type == VALUE_F32 ? (float)number : own->number;
    } else if (type != VALUE_TEXT && (span_is(own->text, "true") || span_is(own->text, "false"))) {
        own->kind = LITERAL_NUMBER;
        own->number = span_is(own->text, "true");
    } else if (moment_parse(text, length, DAY_FIRST, &(moment){0})) {
        own->kind = LITERAL_DATE;
    }
}

/* A date is read in the order of its column's days and months. */
static bg_status read_date(const parser *self, condition *out, literal *own) {
    if (!out->date_orders)
        TRY(moments_find_orders(self->run->asked, self->table, out->subject.column,
                                &out->date_orders, self->error));
    moment date = {0};
    moment_parse(own->text.begin, span_length(own->text), first_date_order(out->date_orders),
                 &date);
    own->number = date.seconds;
    if (date.ambiguous && out->date_orders == EITHER_FIRST)
        return USAGE_ERROR(self->error,
                           "--where has the date %.*s, which is ambiguous; write it as 2024-02-01, "
                           "or pass --date-order dmy or mdy",
                           QUOTED(own->text));
    return BG_OK;
}

static bg_status take_literal(parser *self, condition *out) {
    span word;
    if (!take_word(self, &word))
        return expect(self, "a number or text");
    size_t length = 0;
    char *plain = session_allocate(self->run, span_length(word) + 1, LABEL_GROWTH, self->error);
    if (!plain || !label_normalise(word, false, plain, &length))
        return BG_OUT_OF_MEMORY(self->error);
    plain[length] = 0;
    literal *own = self->next_literal++;
    *own = (literal){.text = {plain, plain + length}};
    const column *cells = out->subject.column;
    classify(cells->type, own);
    if (cells->type != VALUE_TEXT && own->kind != LITERAL_NUMBER)
        return USAGE_ERROR(self->error, "--where compares \"%s\", which holds numbers, with \"%s\"",
                           cells->name, plain);
    out->literal_count++;
    return own->kind == LITERAL_DATE ? read_date(self, out, own) : BG_OK;
}

static bg_status take_list(parser *self, condition *out) {
    const char *closing = take_sign(self, "[") ? "]" : NULL;
    closing = !closing && take_sign(self, "(") ? ")" : closing;
    do
        TRY(take_literal(self, out));
    while (take_sign(self, ","));
    return !closing || take_sign(self, closing) ? BG_OK
                                                : expect(self, "a comma or a closing bracket");
}

static bg_status take_condition(parser *self, condition *out) {
    static const struct {
        const char *sign;
        unsigned passing;
    } SIGNS[] = {{"==", IS_EQUAL},
                 {"!=", IS_BELOW | IS_ABOVE},
                 {"<=", IS_BELOW | IS_EQUAL},
                 {">=", IS_ABOVE | IS_EQUAL},
                 {"=", IS_EQUAL},
                 {"<", IS_BELOW},
                 {">", IS_ABOVE}};
    span word;
    if (!take_word(self, &word))
        return expect(self, "a column");
    const char *name = table_print(&self->run->memory, "%.*s", (int)span_length(word), word.begin);
    if (!name)
        return BG_OUT_OF_MEMORY(self->error);
    *out = (condition){.literals = self->next_literal};
    TRY(field_find(self->table, name, &out->subject, self->error));
    if (out->subject.column->is_list)
        return USAGE_ERROR(self->error, "--where cannot compare \"%s\", which holds lists", name);
    for (size_t index = 0; index < sizeof SIGNS / sizeof *SIGNS; index++) {
        out->passing = SIGNS[index].passing;
        if (take_sign(self, SIGNS[index].sign))
            return take_literal(self, out);
    }
    out->needs_all = take_keyword(self, "not");
    out->passing = out->needs_all ? IS_BELOW | IS_ABOVE : IS_EQUAL;
    return take_keyword(self, "in") ? take_list(self, out)
                                    : expect(self, "==, !=, <, <=, >, >= or in");
}

bg_status filter_parse(session *run, const table *from, const filter **out, bg_error *error) {
    const char *text = run->asked->where;
    *out = NULL;
    if (!text)
        return BG_OK;
    size_t most = strlen(text) / 2 + 1;
    parser self = {run,
                   from,
                   {text, text + strlen(text)},
                   session_allocate(run, most, sizeof(literal), error),
                   error};
    filter *made = session_allocate(run, 1, sizeof *made, error);
    condition *conditions = session_allocate(run, most, sizeof *conditions, error);
    if (!self.next_literal || !made || !conditions)
        return BG_ERROR_MEMORY;
    *made = (filter){from, conditions, 0};
    do
        TRY(take_condition(&self, conditions + made->count++));
    while (take_keyword(&self, "and"));
    *out = made;
    return span_find_word(&self.rest) ? expect(&self, "\"and\"") : BG_OK;
}
