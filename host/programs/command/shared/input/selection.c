#include "programs/command/shared/input/selection.h"

#include "formats/table/take.h"
#include "kernels/core/prelude.h"
#include "programs/command/shared/input/cells.h"
#include "programs/command/shared/input/geometry.h"
#include "programs/command/shared/input/groups.h"

#include <inttypes.h>

const option where_options[] = {
    {"--where", "EXPR", "only the rows that match, as in \"class in (2, 9) and z < 40\"", 0},
    {0},
};

const option selection_options[] = {
    {"--rest", "keep|drop", "what becomes of the rows that do not match (default: drop)", 0},
    {"--by", "COLUMNS", "sample each group on its own; they share -n in proportion", 0},
    {"--each", NULL, "-n is the count of each group", 0},
    {"--follow", "COLUMN", "choose in the first file, and write the rows of these ids from all", 0},
    {0},
};

bg_status selection_check(const arguments *words, bg_error *error) {
    int rest = 0;
    const char *count = argument(words, "--count");
    TRY(choice_parse("--rest", argument(words, "--rest"),
                     (const char *const[]){"drop", "keep", NULL}, &rest, error));
    TRY(arguments_require(words, "--rest", "--where", error));
    TRY(arguments_exclude(words, "--rest", "--follow", error));
    TRY(arguments_require(words, "--each", "--count", error));
    if (!argument(words, "--group"))
        TRY(arguments_require(words, "--each", "--by", error));
    if (argument(words, "--each") && strchr(count, '%'))
        return USAGE_ERROR(error,
                           "with --each, -n is a count; a percentage is that of each group anyway");
    return BG_OK;
}

bg_status selection_refuse(const arguments *words, const char *reason, bg_error *error) {
    return arguments_refuse(
        words, (const char *const[]){"--where", "--by", "--each", "--follow", NULL}, reason, error);
}

/* Numbers the values of one or two bytes in rising order, as groups_number would, by a table. */
static bg_status label_by_table(const column *source, uint64_t rows, table *work, int32_t *labels,
                                uint64_t *count, bg_error *error) {
    enum { VALUES = 1 << 16 };
    TRY(table_take_column(source, (row_set){.count = rows}, work, error));
    int32_t *numbers = table_allocate(work, VALUES, sizeof *numbers);
    if (!numbers)
        return BG_OUT_OF_MEMORY(error);
    memset(numbers, 0, VALUES * sizeof *numbers);
    const unsigned char *cells = work->columns->data;
    bool is_wide = value_size(source->type) > 1;
    int32_t sign = value_is_signed_integer(source->type) << (is_wide ? 15 : 7);
    for (uint64_t row = 0; row < rows; row++)
        numbers[labels[row] = (is_wide ? ((const uint16_t *)cells)[row] : cells[row]) ^ sign] = 1;
    *count = 0;
    for (int32_t *number = numbers; number < numbers + VALUES; number++)
        *number = *number ? (int32_t)(*count)++ : 0;
    for (uint64_t row = 0; row < rows; row++)
        labels[row] = numbers[labels[row]];
    return BG_OK;
}

static bool is_narrow(const column *cells) {
    return value_is_integer(cells->type) && value_size(cells->type) <= 2 &&
           cells->components == 1 && !cells->is_list;
}

static bg_status label_by_columns(session *run, const dataset *input, int32_t *labels,
                                  uint64_t *count, bg_error *error) {
    word_list names;
    uint64_t *ids = NULL, lacking = 0, last = 0;
    bool *missing = NULL;
    TRY(option_list(run->words, "--by", &names, error));
    field only;
    if (names.count == 1 && field_find(input->table, names.items[0], &only, NULL) == BG_OK &&
        is_narrow(only.column)) {
        table work = {.rows = input->table->rows};
        bg_status status = label_by_table(only.column, work.rows, &work, labels, count, error);
        table_free(&work);
        return status;
    }
    TRY(groups_number(run, input->table, &names, &ids, &missing, error));
    for (uint64_t row = 0; row < input->table->rows; row++) {
        labels[row] = (int32_t)(ids[row] & INT32_MAX);
        last = MAX(last, ids[row]);
        lacking += missing[row];
    }
    *count = last + 1;
    if (lacking)
        console_warn(&run->console,
                     "%" PRIu64 " rows lack a value in %s, and make a group of their own", lacking,
                     argument(run->words, "--by"));
    return BG_OK;
}

static bg_status divide_by_species(const column *species, uint64_t rows, int32_t *labels,
                                   uint64_t *count, bg_error *error) {
    table work = {.rows = rows};
    uint64_t last = 0;
    bg_status status = table_take_column(species, (row_set){.count = rows}, &work, error);
    for (uint64_t row = 0; status == BG_OK && row < rows; row++) {
        last = MAX(last, work.columns->data[row]);
        labels[row] =
            (int32_t)((work.columns->data[row] * *count + (uint64_t)labels[row]) & INT32_MAX);
    }
    *count *= last + 1;
    table_free(&work);
    return status;
}

bg_status selection_read(session *run, const dataset *input, bg_groups *out, bg_error *error) {
    const column *species = table_find_role(input->table, ROLE_SPECIES);
    uint64_t rows = input->table->rows, count = 1;
    *out = (bg_groups){.size = sizeof *out, .each = argument(run->words, "--each") != NULL};
    if (!species && !argument(run->words, "--by"))
        return BG_OK;
    int32_t *labels = session_allocate(run, rows, sizeof *labels, error);
    if (!labels)
        return BG_ERROR_MEMORY;
    if (argument(run->words, "--by"))
        TRY(label_by_columns(run, input, labels, &count, error));
    else
        memset(labels, 0, rows * sizeof *labels);
    if (species)
        TRY(divide_by_species(species, rows, labels, &count, error));
    if (count > INT32_MAX)
        return BG_FAIL(error, BG_ERROR_DATA, "there are over %d groups", INT32_MAX);
    out->labels = labels;
    out->group_count = (uint32_t)count;
    return BG_OK;
}

bg_status selection_read_classes(session *run, const dataset *input, bg_groups *out,
                                 const char **names, bg_error *error) {
    const char *by = argument(run->words, "--by");
    if (strchr(by, ',') || table_find_role(input->table, ROLE_SPECIES))
        return USAGE_ERROR(
            error, "a radius for each class needs one column in --by, and one particle type");
    TRY(selection_read(run, input, out, error));
    int32_t *labels = (int32_t *)out->labels;
    uint64_t *marks = session_allocate(run, out->group_count, sizeof *marks,
                                       error); /* a row from 1, and then the class */
    if (!marks)
        return BG_ERROR_MEMORY;
    memset(marks, 0, out->group_count * sizeof *marks);
    for (uint64_t row = 0; row < input->points.count; row++) {
        if (bg_point_read(&input->points, row, (double[BG_MAX_DIMENSIONS]){0}))
            marks[labels[row]] = row + 1;
        else
            labels[row] = -1;
    }
    uint32_t count = 0;
    for (uint64_t *mark = marks; mark < marks + out->group_count; mark++) {
        if (!*mark)
            continue;
        if (count == BG_MAX_CLASSES)
            return BG_FAIL(error, BG_ERROR_DATA, "%s: column \"%s\" has more than %d classes",
                           input->table->path, by, BG_MAX_CLASSES);
        TRY(name_cell(run, input->table, by, *mark - 1, names + count, error));
        *mark = count++;
    }
    for (uint64_t row = 0; row < input->points.count; row++)
        labels[row] = labels[row] < 0 ? -1 : (int32_t)marks[labels[row]];
    out->group_count = count;
    return BG_OK;
}

static void warn_of_outside(session *run, const dataset *input, const bg_box *box) {
    for (uint32_t axis = 0; axis < box->dimensions; axis++) {
        double slack = (box->high[axis] - box->low[axis]) / 20;
        if (input->bounds.low[axis] >= box->low[axis] - slack &&
            input->bounds.high[axis] <= box->high[axis] + slack)
            continue;
        console_warn(&run->console,
                     "along axis %u the points go from %g to %g, and the box from %g to %g; those "
                     "outside count as their images inside",
                     axis, input->bounds.low[axis], input->bounds.high[axis], box->low[axis],
                     box->high[axis]);
        return;
    }
}

bg_status selection_periodic_box(session *run, const dataset *input, const bg_box **out,
                                 bg_error *error) {
    *out = NULL;
    if (!argument(run->words, "--periodic"))
        return BG_OK;
    TRY(arguments_exclude(run->words, "--periodic", "--sphere", error));
    bg_box *box = session_allocate(run, 1, sizeof *box, error);
    if (!box)
        return BG_ERROR_MEMORY;
    TRY(option_box(run->words, box, error));
    for (bool is_one = box->dimensions == 1; is_one && box->dimensions < input->points.dimensions;
         box->dimensions++) {
        box->low[box->dimensions] = box->low[0];
        box->high[box->dimensions] = box->high[0];
    }
    if (!box->dimensions) {
        *box = input->table->space.box;
        if (box->dimensions != input->points.dimensions)
            return USAGE_ERROR(
                error, "%s has no box of its own for these coordinates, so --periodic needs --box",
                input->table->path);
        if (!box->periodic)
            console_warn(&run->console, "%s does not say that its box wraps along every axis",
                         input->table->path);
    }
    if (box->dimensions != input->points.dimensions)
        return USAGE_ERROR(error, "%s has %u coordinates, and --box has %u axes",
                           input->table->path, input->points.dimensions, box->dimensions);
    for (uint32_t axis = 0; argument(run->words, "--normalize") && axis < box->dimensions; axis++) {
        normalize_axis(&input->ranges, axis, box->low + axis, 1);
        normalize_axis(&input->ranges, axis, box->high + axis, 1);
    }
    warn_of_outside(run, input, box);
    *out = box;
    return BG_OK;
}
