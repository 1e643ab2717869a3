#include "programs/command/shared/input/filter.h"

#include "formats/values/dates.h"
#include "formats/values/number.h"
#include "programs/command/shared/input/cells.h"

#include <math.h>

static unsigned compare_numbers(long double cell, long double other) {
    if (cell == other)
        return IS_EQUAL;
    return (cell < other ? IS_BELOW : 0) | (cell > other ? IS_ABOVE : 0);
}

static unsigned compare_bytes(span cell, span other) {
    size_t length = span_length(cell), other_length = span_length(other);
    int order = memcmp(cell.begin, other.begin, length < other_length ? length : other_length);
    return order ? compare_numbers(order, 0) : compare_numbers(length, other_length);
}

/* Against a number or a date, a cell that is none is neither below nor above, but unequal. */
static bg_status compare_text(const filter *self, const condition *own, span cell,
                              const literal *other, unsigned *order, bg_error *error) {
    bool is_ordering = !(own->passing & IS_BELOW) != !(own->passing & IS_ABOVE);
    double number = NAN;
    moment date = {.seconds = NAN};
    if (other->kind == LITERAL_DATE &&
        moment_parse(cell.begin, span_length(cell), first_date_order(own->date_orders), &date)) {
        if (date.ambiguous && own->date_orders == EITHER_FIRST)
            return BG_FAIL(error, BG_ERROR_DATA,
                           "%s: column \"%s\" holds \"%.*s\", which is ambiguous; pass "
                           "--date-order dmy or mdy",
                           self->table->path, own->subject.column->name, QUOTED(cell));
        *order = compare_numbers(date.seconds, other->number);
    } else if (is_ordering && other->kind != LITERAL_TEXT) {
        bool is_number = other->kind == LITERAL_NUMBER &&
                         number_parse_double(cell.begin, span_length(cell), &number) == NUMBER_OK;
        *order = is_number ? compare_numbers(number, other->number) : 0;
    } else {
        *order = span_length(cell) ? compare_bytes(cell, other->text) : 0;
    }
    return BG_OK;
}

static long double number_at(const column *cells, field subject, uint64_t row) {
    const unsigned char *first = cells->data + row * cells->stride,
                        *own = first + subject.component * cells->component_stride;
    double length = 0;
    for (uint32_t part = 0; subject.whole && part < cells->components; part++)
        length =
            hypot(length, value_load(cells->type, first + part * cells->component_stride, false));
    if (subject.whole)
        return length;
    if (cells->type == VALUE_I64)
        return (int64_t)value_load_integer(cells->type, own, false);
    if (cells->type == VALUE_U64)
        return value_load_integer(cells->type, own, false);
    return value_load(cells->type, own, false);
}

static bg_status test_cells(const filter *self, const condition *own, const column *cells,
                            uint64_t count, bool *matches, bg_error *error) {
    bool is_text = cells->type == VALUE_TEXT;
    for (uint64_t row = 0; row < count; row++) {
        if (!matches[row])
            continue;
        long double number = is_text ? 0 : number_at(cells, own->subject, row);
        size_t passed = 0;
        for (const literal *other = own->literals; other < own->literals + own->literal_count;
             other++) {
            unsigned order = compare_numbers(number, other->number);
            if (is_text)
                TRY(compare_text(self, own, cell_text(cells, row), other, &order, error));
            passed += (order & own->passing) != 0;
        }
        /* Text such as NA may still be asked for by name. */
        bool is_named = is_text && own->passing == IS_EQUAL;
        matches[row] = passed >= (own->needs_all ? own->literal_count : 1) &&
                       (is_named || !cell_is_missing(cells, own->subject.component, row));
    }
    return BG_OK;
}

bg_status filter_test(const filter *self, row_set rows, bool *matches, bg_error *error) {
    memset(matches, true, rows.count);
    for (const condition *own = self->conditions; own < self->conditions + self->count; own++) {
        table work = {.rows = rows.count};
        column cells;
        bg_status status = take_labels(own->subject.column, rows, &work, &cells, error);
        if (status == BG_OK)
            status = test_cells(self, own, &cells, rows.count, matches, error);
        table_free(&work);
        TRY(status);
    }
    return BG_OK;
}
