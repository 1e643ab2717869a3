/* bluegrain info */
#include "programs/command/shared/input/dataset.h"

#include "formats/values/number.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* Of all components of a numeric column; the bounds are NaN if no value is finite. */
typedef struct column_summary {
    double low, high;
    uint64_t missing;
} column_summary;

typedef struct description {
    dataset input;
    column_summary *summaries;
    bool located;
    bg_error why_not;
} description;

static bg_status summarise(const table *from, const column *values, double *scratch,
                           column_summary *out, bg_error *error) {
    *out = (column_summary){NAN, NAN, 0};
    if (values->is_private || values->is_list || values->type == VALUE_TEXT)
        return BG_OK;
    for (uint32_t component = 0; component < values->components; component++) {
        TRY(table_read_doubles(from, values, component, scratch, 1, error));
        for (const double *value = scratch; value < scratch + from->rows; value++) {
            if (!isfinite(*value)) {
                out->missing++;
                continue;
            }
            out->low = out->low <= *value ? out->low : *value;
            out->high = out->high >= *value ? out->high : *value;
        }
    }
    return BG_OK;
}

static void print_bound(value_type type, double value) {
    char text[NUMBER_TEXT_SIZE] = "";
    float narrow = type == VALUE_F32 ? (float)value : 0;
    if (!isnan(value))
        number_print(type == VALUE_F32 ? VALUE_F32 : VALUE_F64,
                     type == VALUE_F32 ? (void *)&narrow : &value, text);
    printf("  %22s", text);
}

static void print_columns(const description *self) {
    const table *from = self->input.table;
    int width = (int)strlen("column");
    for (size_t index = 0; index < from->column_count; index++)
        if (!from->columns[index].is_private)
            width = (int)fmin(fmax(width, (double)strlen(from->columns[index].name)), 40);
    printf("\n%-*s  %-14s  %22s  %22s  %s\n", width, "column", "type", "least", "greatest",
           "missing");
    for (size_t index = 0; index < from->column_count; index++) {
        const column *next = from->columns + index;
        if (next->is_private)
            continue;
        char type[48];
        int length = snprintf(type, sizeof type, "%s%s", value_type_name(next->type),
                              next->is_list ? " list" : "");
        if (next->components > 1)
            snprintf(type + length, sizeof type - (size_t)length, " x %u", next->components);
        printf("%-*s  %-14s", width, next->name, type);
        print_bound(next->type, self->summaries[index].low);
        print_bound(next->type, self->summaries[index].high);
        printf(self->summaries[index].missing ? "  %" PRIu64 "\n" : "\n",
               self->summaries[index].missing);
    }
}

static void print_description(const description *self) {
    const dataset *input = &self->input;
    const table_list *files = &input->files.own;
    for (const table *file = files->tables; file < files->tables + files->count; file++)
        printf("file         %s\nformat       %s\n", file->path, file->format);
    printf("rows         %" PRIu64 "\ncoordinates  ", input->table->rows);
    for (uint32_t axis = 0; self->located && axis < input->coordinates.dimensions; axis++)
        printf("%s%s", axis ? ", " : "", dataset_axis_name(input, axis));
    if (self->located)
        printf("\nskipped      %" PRIu64 " rows whose coordinates are not finite or mark no data\n",
               input->points.count - input->usable);
    else
        printf("unknown (%s)\n", self->why_not.message);
    print_columns(self);
}

static void report_description(const description *self) {
    const table *from = self->input.table;
    json out = {.stream = stdout};
    json_open(&out, NULL, '{');
    json_text(&out, "format", from->format);
    if (self->located)
        dataset_report(&self->input, &out);
    else
        json_integer(&out, "rows", from->rows);
    json_text(&out, "problem", self->located ? NULL : self->why_not.message);
    json_open(&out, "columns", '[');
    for (size_t index = 0; index < from->column_count; index++) {
        if (from->columns[index].is_private)
            continue;
        json_open(&out, NULL, '{');
        json_text(&out, "name", from->columns[index].name);
        json_text(&out, "type", value_type_name(from->columns[index].type));
        json_integer(&out, "components", from->columns[index].components);
        json_flag(&out, "list", from->columns[index].is_list);
        json_number(&out, "least", self->summaries[index].low);
        json_number(&out, "greatest", self->summaries[index].high);
        json_integer(&out, "missing", self->summaries[index].missing);
        json_close(&out, '}');
    }
    json_close(&out, ']');
    json_close(&out, '}');
}

/* A file whose coordinates cannot be found is still described, since that helps to name them. */
static bg_status describe(session *run, bg_error *error) {
    description self = {0};
    TRY(dataset_read(run, &self.input, error));
    bg_status status = dataset_locate(run, &self.input, &self.why_not);
    self.located = status == BG_OK;
    if (!self.located && (status != BG_ERROR_DATA || run->asked->has[OPTION_COORDS])) {
        *error = self.why_not;
        return status;
    }
    const table *from = self.input.table;
    double *scratch = session_allocate(run, from->rows, sizeof *scratch, error);
    self.summaries = session_allocate(run, from->column_count, sizeof *self.summaries, error);
    if (!scratch || !self.summaries)
        return BG_ERROR_MEMORY;
    for (size_t index = 0; index < from->column_count; index++)
        TRY(summarise(from, from->columns + index, scratch, self.summaries + index, error));
    if (run->asked->json)
        report_description(&self);
    else
        print_description(&self);
    return BG_OK;
}

static const option options[] = {
    {"--json", NULL, "print the description as JSON", 0},
    {0},
};

const command info_command = {
    .name = "info",
    .summary = "show a file's format, rows, columns, types and bounds",
    .usage = "FILE... [options]",
    .examples = "  bluegrain info scan.las\n"
                "  bluegrain info snapshot.h5 --group PartType1 --json\n",
    .options = {options, dataset_options, quiet_options},
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .run_in_session = describe,
};
