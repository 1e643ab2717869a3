#include "programs/command/subcommands/sample/sampling.h"

#include "kernels/core/prelude.h"
#include "programs/command/shared/input/selection.h"
#include "programs/command/shared/output/scaling.h"

#include <inttypes.h>
#include <math.h>

static const char *const METHODS[] = {"stratified", "classic", NULL};
static const char *const EFFORTS[] = {"normal", "low", "high", NULL};
static const char *const ORDERS[] = {"progressive", "input", NULL};

const option sampling_options[] = {
    {"--parts", "K", "in place of -n: keep all rows, in 2 to 32 even parts (column \"part\")", 0},
    {"--effort", "low|normal|high", "more time for more evenness (default: normal)", 0},
    {"--order", "progressive|input", "input keeps the order of the file (default: progressive)", 0},
    {"--importance", "COLUMN", "sample in proportion to density times this column", 0},
    {"--entropy", "COLUMNS", "sample more where these values are mixed", 0},
    {"--bins", "N", "the bins of --entropy, 2 to 256 (default 32)", 0},
    {"--keep", "FILE.npy", "row numbers to include, ahead of the rest; they count towards -n", 0},
    {"--values", "COLUMNS", "report the mean local error of these values", 0},
    {"--error", NULL, "add that error as a column \"error\"", 0},
    {"--max-error", "E", "in place of -n: few samples whose mean error is within E", 0},
    {"--weights", NULL, "add a column \"weight\": the rows that a sample stands for", 0},
    {"--scale", "COLUMNS", "multiply these, such as masses, by the weights, so that totals hold",
     0},
    {"--periodic", NULL, "distances wrap around the box", 0},
    {"--box", "LO:HI,...", "that box (default: the snapshot's own)", 0},
    {"--temp", "DIR", "where a job that streams keeps its files (default: TMPDIR)", 0},
    {0},
};

/* The entropy's importance, times the column's if there is one. */
static bg_status derive_importance(session *run, bg_context *context, const sampling *self,
                                   bg_sample_options *options, bg_error *error) {
    bg_entropy_options entropy = {sizeof entropy, options->count, run->seed, self->bins};
    double *derived = session_allocate(run, self->input->points.count, sizeof *derived, error);
    if (!derived)
        return BG_ERROR_MEMORY;
    TRY(session_await_team(run, error));
    TRY(bg_entropy(context, &self->input->points, &self->entropy, &entropy, derived, error));
    session_note_call(run, context);
    for (uint64_t row = 0; options->importance && row < self->input->points.count; row++)
        derived[row] = options->importance[row] * (options->importance[row] > 0 ? derived[row] : 1);
    options->importance = derived;
    return BG_OK;
}

static bg_status measure(session *run, bg_context *context, sampling *self, bg_subset sample,
                         result *out, bg_error *error) {
    double *errors = session_allocate(run, sample.count, sizeof *errors, error);
    if (!errors)
        return BG_ERROR_MEMORY;
    TRY(session_await_team(run, error));
    TRY(bg_local_error(context, &self->input->points, &self->values, &sample, errors, error));
    session_note_call(run, context);
    result_add(out, "errors", VALUE_F64, errors, sample.count);
    if (argument(run->words, "--error"))
        result_add(&self->chosen.added, "error", VALUE_F64, errors, sample.count);
    self->mean_error = 0;
    for (uint64_t index = 0; index < sample.count; index++)
        self->mean_error += errors[index] / (double)sample.count;
    return BG_OK;
}

static bg_status call_sampler(session *run, bg_context *context, sampling *self,
                              const bg_sample_options *options, uint64_t *rows, double *weights,
                              uint64_t *count, bg_error *error) {
    const bg_points *points = &self->input->points;
    bg_stream stream;
    self->source.reader = &self->input->reader;
    if (self->input->is_streamed)
        TRY(streaming_open(run, &self->source, &stream, error));
    TRY(session_await_team(run, error));
    if (self->groups.labels)
        return bg_sample_groups(context, points, &self->groups, options, rows, weights, count,
                                error);
    if (!self->input->is_streamed)
        return bg_sample(context, points, options, rows, weights, error);
    stream.has_importance = self->has_importance;
    bg_status status = bg_sample_stream(context, &stream, options, rows, weights, error);
    if (self->source.error.status != BG_OK)
        *error = self->source.error;
    return status;
}

static bg_status choose(session *run, bg_context *context, void *state, result *out,
                        bg_error *error) {
    sampling *self = state;
    const bg_points *points = &self->input->points;
    bg_sample_options options = self->options;
    TRY(bg_context_set_team(context, run->share.team, error));
    if (self->entropy.dimensions)
        TRY(derive_importance(run, context, self, &options, error));
    if (self->max_error > 0) {
        TRY(session_await_team(run, error));
        TRY(bg_count_for_error(context, points, &self->values, &options, self->max_error,
                               &options.count, error));
        session_note_call(run, context);
    }
    /* The library refuses a count above the usable rows before it writes anything. */
    uint64_t count = options.count <= self->usable ? options.count : 1;
    if (self->groups.labels && self->groups.each)
        count = MIN(MIN(options.count, self->usable) * self->groups.group_count, self->usable);
    /* Other ranks than the first need the samples only to measure them. */
    bool is_first = !run->share.team || run->share.team->rank == 0;
    count = is_first || self->values.dimensions ? count : 0;
    uint64_t *rows = session_allocate(run, count, sizeof *rows, error);
    double *weights = session_allocate(run, count, sizeof *weights, error);
    if (!rows || !weights)
        return BG_ERROR_MEMORY;
    TRY(call_sampler(run, context, self, &options, count ? rows : NULL, count ? weights : NULL,
                     &count, error));
    session_note_call(run, context);
    self->kernel_size = bg_context_report(context)->kernel_size;
    result_add(out, "indices", VALUE_U64, rows, count);
    result_add(out, "weights", VALUE_F64, weights, count);
    self->chosen = (subset){.rows = rows,
                            .count = is_first ? count : 0,
                            .weights = weights,
                            .is_in_file_order = options.order == BG_ORDER_INPUT};
    if (argument(run->words, "--weights"))
        result_add(&self->chosen.added, "weight", VALUE_F64, weights, count);
    if (self->values.dimensions)
        TRY(measure(run, context, self, (bg_subset){rows, weights, count}, out, error));
    return BG_OK;
}

static bg_status split(session *run, bg_context *context, void *state, result *out,
                       bg_error *error) {
    sampling *self = state;
    bg_split_options options = {sizeof options, run->seed, (uint32_t)self->part_count,
                                self->options.effort, self->options.periodic_box};
    const bg_points *points = &self->input->points;
    self->parts = session_allocate(run, points->count, sizeof *self->parts, error);
    if (!self->parts)
        return BG_ERROR_MEMORY;
    TRY(bg_context_set_team(context, run->share.team, error));
    TRY(session_await_team(run, error));
    TRY(self->groups.labels
            ? bg_split_groups(context, points, &self->groups, &options, self->parts, error)
            : bg_split(context, points, &options, self->parts, error));
    session_note_call(run, context);
    result_add(out, "parts", VALUE_I32, self->parts, points->count);
    return BG_OK;
}

bg_status sampling_keep_all(session *run, sampling *self, const int32_t *parts, uint64_t count,
                            bg_error *error) {
    uint64_t *rows = session_allocate(run, count, sizeof *rows, error);
    if (!rows)
        return BG_ERROR_MEMORY;
    for (uint64_t row = 0; row < count; row++)
        rows[row] = row;
    self->chosen = (subset){.rows = rows, .count = count};
    result_add(&self->chosen.added, "part", VALUE_I32, parts, count);
    if (count > self->usable)
        console_warn(&run->console,
                     "the rows that were skipped or do not match are written with part -1");
    return BG_OK;
}

static bg_status check_parts(const arguments *words, bg_error *error) {
    static const char *const OTHERS[] = {
        "--count", "--max-error", "--importance", "--entropy", "--keep", "--values", "--weights",
        "--order", "--indices",   "--plot",       "--scale",   "--rest", "--follow", NULL};
    TRY(arguments_refuse(words, OTHERS, "does not go with --parts, which keeps all rows", error));
    return arguments_require(words, "--parts", "--output", error);
}

static bg_status check_combination(const arguments *words, bg_sample_method method,
                                   bg_error *error) {
    if (method == BG_METHOD_CLASSIC)
        TRY(arguments_refuse(words,
                             (const char *const[]){"--parts", "--effort", "--periodic", NULL},
                             "is for the default method", error));
    if (argument(words, "--parts"))
        TRY(check_parts(words, error));
    else if (!argument(words, "--count") && !argument(words, "--max-error"))
        return USAGE_ERROR(error, "say how many samples: -n 5000, -n 100k or -n 1%%");
    if (method != BG_METHOD_CLASSIC &&
        (argument(words, "--initial") || argument(words, "--kernel-size")))
        return USAGE_ERROR(error, "--initial and --kernel-size are for --method classic");
    TRY(selection_check(words, error));
    TRY(arguments_require(words, "--box", "--periodic", error));
    TRY(arguments_exclude(words, "--by", "--max-error", error));
    TRY(arguments_exclude(words, "--count", "--max-error", error));
    TRY(arguments_require(words, "--weights", "--output", error));
    TRY(arguments_require(words, "--scale", "--output", error));
    TRY(arguments_require(words, "--bins", "--entropy", error));
    TRY(arguments_require(words, "--error", "--values", error));
    return arguments_require(words, "--max-error", "--values", error);
}

bg_status sampling_parse(session *run, sampling *out, bg_error *error) {
    const arguments *words = run->words;
    int method = BG_METHOD_STRATIFIED, effort = BG_EFFORT_NORMAL, order = BG_ORDER_PROGRESSIVE;
    TRY(choice_parse("--method", argument(words, "--method"), METHODS, &method, error));
    TRY(choice_parse("--effort", argument(words, "--effort"), EFFORTS, &effort, error));
    TRY(choice_parse("--order", argument(words, "--order"), ORDERS, &order, error));
    *out = (sampling){.options = {.size = sizeof out->options,
                                  .seed = run->seed,
                                  .method = (bg_sample_method)method,
                                  .effort = (bg_effort)effort,
                                  .order = (bg_order)order}};
    TRY(option_integer(words, "--parts", 2, BG_MAX_PARTS, &out->part_count, error));
    TRY(option_amount(words, "--count", &out->wanted, error));
    TRY(option_amount(words, "--initial", &out->initial, error));
    TRY(option_positive(words, "--kernel-size", &out->options.kernel_size, error));
    TRY(option_positive(words, "--max-error", &out->max_error, error));
    TRY(option_integer(words, "--bins", 2, 256, &out->bins, error));
    if (out->initial.percent > 0 && out->max_error > 0)
        return USAGE_ERROR(error, "with --max-error, --initial cannot be a percentage");
    return check_combination(words, out->options.method, error);
}

memory_plan sampling_plan(const session *run, const sampling *self) {
    static const struct {
        const char *option;
        double row_bytes;
    } OBSTACLES[] = {{"--parts", 50}, {"--by", 70},     {"--rest", 60}, {"--entropy", 45},
                     {"--keep", 40},  {"--values", 30}, {"--plot", 18}};
    const char *groups = argument(run->words, "--group");
    if (self->options.method == BG_METHOD_CLASSIC)
        return (memory_plan){.row_bytes = 45, .obstacle = "--method classic"};
    for (size_t index = 0; index < sizeof OBSTACLES / sizeof *OBSTACLES; index++)
        if (argument(run->words, OBSTACLES[index].option))
            return (memory_plan){.row_bytes = OBSTACLES[index].row_bytes,
                                 .obstacle = OBSTACLES[index].option};
    if (groups && strchr(groups, ','))
        return (memory_plan){.row_bytes = 40, .obstacle = "--group with several types"};
    return (memory_plan){.may_stream = true,
                         .has_importance = argument(run->words, "--importance") != NULL,
                         .samples = self->wanted,
                         .effort = self->options.effort};
}

/* As dataset_listed_values finds its columns, with the same calls of the team. */
static bg_status find_streamed_importance(session *run, sampling *self, bg_error *error) {
    const char *name = argument(run->words, "--importance");
    bg_error absence;
    if (!name)
        return BG_OK;
    if (strchr(name, ','))
        return USAGE_ERROR(error, "--importance takes one column");
    self->has_importance =
        field_find(self->input->table, name, &self->source.importance, &absence) == BG_OK;
    TRY(session_any_of_team(run, &self->has_importance, error));
    return self->has_importance ? BG_OK : BG_FAIL(error, absence.status, "%s", absence.message);
}

static bg_status read_columns(session *run, sampling *self, bg_error *error) {
    TRY(self->input->is_streamed
            ? find_streamed_importance(run, self, error)
            : dataset_listed_values(run, self->input, "--importance", &self->importance, error));
    TRY(dataset_listed_values(run, self->input, "--entropy", &self->entropy, error));
    TRY(dataset_listed_values(run, self->input, "--values", &self->values, error));
    if (self->importance.dimensions > 1)
        return USAGE_ERROR(error, "--importance takes one column");
    self->options.importance = self->importance.dimensions ? self->importance.data : NULL;
    TRY(selection_read(run, self->input, &self->groups, error));
    TRY(selection_periodic_box(run, self->input, &self->options.periodic_box, error));
    if (self->input->table->column_count)
        TRY(scaling_check(run->words, self->input, error));
    TRY(dataset_kept_rows(run, &self->options.keep, &self->options.keep_count, error));
    TRY(dataset_check_kept(run, self->input,
                           (row_set){self->options.keep, 0, self->options.keep_count}, error));
    session_end_stage(run, "read");
    return BG_OK;
}

static bg_status warn_of_few_samples(session *run, const sampling *self, bg_error *error) {
    uint64_t count = self->options.count, present = 0;
    if (!self->groups.labels || self->groups.each || !count || count >= self->groups.group_count)
        return BG_OK;
    bool *is_seen = session_allocate(run, self->groups.group_count, sizeof *is_seen, error);
    if (!is_seen)
        return BG_ERROR_MEMORY;
    memset(is_seen, 0, self->groups.group_count);
    for (uint64_t row = 0; row < self->input->points.count; row++) {
        bool *own = is_seen + self->groups.labels[row];
        if (*own || !bg_point_read(&self->input->points, row, (double[BG_MAX_DIMENSIONS]){0}))
            continue;
        *own = true;
        present++;
    }
    if (count < present)
        console_warn(&run->console,
                     "there are %" PRIu64 " groups for %" PRIu64
                     " samples, so some get none, and the others' weights stand for those too",
                     present, count);
    return BG_OK;
}

bg_status sampling_choose(session *run, sampling *self, const dataset *input, uint64_t usable,
                          bg_error *error) {
    self->input = input;
    self->usable = usable;
    self->options.count = amount_of(self->wanted, usable);
    self->options.initial = amount_of(self->initial, self->options.count);
    if (self->options.count && self->options.initial > self->options.count)
        return USAGE_ERROR(error, "--initial is more than the %" PRIu64 " samples",
                           self->options.count);
    TRY(read_columns(run, self, error));
    TRY(warn_of_few_samples(run, self, error));
    return session_compute(run, self->part_count ? split : choose, self, error);
}

bool sampling_report(session *run, const sampling *self, const dataset *whole, json *out) {
    if (self->part_count)
        session_summarise(run, "split %" PRIu64 " rows into %" PRIu64 " parts", self->usable,
                          self->part_count);
    else
        session_summarise(run, "chose %" PRIu64 " of %" PRIu64 " rows", self->chosen.count,
                          self->usable);
    if (self->values.dimensions)
        console_say(&run->console, "mean local error: %.4g", self->mean_error);
    if (run->share.is_silent || !session_start_report(run, out))
        return false;
    dataset_report(whole, out);
    json_integer(out, "samples", self->chosen.count);
    json_flag(out, "streamed", whole->is_streamed);
    json_text(out, "method", METHODS[self->options.method]);
    if (self->options.method == BG_METHOD_CLASSIC)
        json_number(out, "kernel_size", self->kernel_size);
    else
        json_text(out, "effort", EFFORTS[self->options.effort]);
    if (self->part_count)
        json_integer(out, "parts", self->part_count);
    if (self->values.dimensions)
        json_number(out, "mean_error", self->mean_error);
    return true;
}
