/* bluegrain sample */
#include "cli/subset.h"

#include <inttypes.h>
#include <math.h>

static const char *const METHODS[] = {"stratified", "classic", NULL};

typedef struct sampling {
    dataset input;
    bg_sample_options options;
    bg_values importance, entropy, values;
    uint64_t bins;
    double max_error;

    subset chosen;
    double mean_error, kernel_size;
} sampling;

/* The entropy's importance, times the column's if there is one. */
static bg_status derive_importance(session *run, bg_context *context, const sampling *self,
                                   bg_sample_options *options, bg_error *error) {
    bg_entropy_options entropy = {sizeof entropy, options->count, run->seed, self->bins};
    double *derived = session_allocate(run, self->input.points.count, sizeof *derived, error);
    if (!derived)
        return BG_ERROR_MEMORY;
    TRY(bg_entropy(context, &self->input.points, &self->entropy, &entropy, derived, error));
    session_note_call(run, context);
    for (uint64_t row = 0; options->importance && row < self->input.points.count; row++)
        derived[row] = options->importance[row] * (options->importance[row] > 0 ? derived[row] : 1);
    options->importance = derived;
    return BG_OK;
}

static bg_status measure(session *run, bg_context *context, sampling *self, bg_subset sample,
                         result *out, bg_error *error) {
    double *errors = session_allocate(run, sample.count, sizeof *errors, error);
    if (!errors)
        return BG_ERROR_MEMORY;
    TRY(bg_local_error(context, &self->input.points, &self->values, &sample, errors, error));
    session_note_call(run, context);
    result_add(out, "errors", VALUE_F64, errors, sample.count);
    if (argument(run->words, "--error"))
        result_add(&self->chosen.added, "error", VALUE_F64, errors, sample.count);
    self->mean_error = 0;
    for (uint64_t index = 0; index < sample.count; index++)
        self->mean_error += errors[index] / (double)sample.count;
    return BG_OK;
}

static bg_status choose(session *run, bg_context *context, void *state, result *out,
                        bg_error *error) {
    sampling *self = state;
    const bg_points *points = &self->input.points;
    bg_sample_options options = self->options;
    if (self->entropy.dimensions)
        TRY(derive_importance(run, context, self, &options, error));
    if (self->max_error > 0) {
        TRY(bg_count_for_error(context, points, &self->values, &options, self->max_error,
                               &options.count, error));
        session_note_call(run, context);
    }
    /* The library refuses a count above the usable rows before it writes anything. */
    uint64_t count = options.count <= self->input.usable ? options.count : 1;
    uint64_t *rows = session_allocate(run, count, sizeof *rows, error);
    double *weights = session_allocate(run, count, sizeof *weights, error);
    if (!rows || !weights)
        return BG_ERROR_MEMORY;
    TRY(bg_sample(context, points, &options, rows, weights, error));
    session_note_call(run, context);
    self->kernel_size = bg_context_report(context)->kernel_size;
    result_add(out, "indices", VALUE_U64, rows, count);
    result_add(out, "weights", VALUE_F64, weights, count);
    self->chosen = (subset){.rows = rows, .count = count};
    if (argument(run->words, "--weights"))
        result_add(&self->chosen.added, "weight", VALUE_F64, weights, count);
    if (self->values.dimensions)
        TRY(measure(run, context, self, (bg_subset){rows, weights, count}, out, error));
    return BG_OK;
}

static bg_status check_combination(const arguments *words, bg_sample_method method,
                                   bg_error *error) {
    if (!argument(words, "--count") && !argument(words, "--max-error"))
        return USAGE_ERROR(error, "say how many samples: -n 5000, -n 100k or -n 1%%");
    if (method != BG_METHOD_CLASSIC &&
        (argument(words, "--initial") || argument(words, "--kernel-size")))
        return USAGE_ERROR(error, "--initial and --kernel-size are for --method classic");
    TRY(arguments_exclude(words, "--count", "--max-error", error));
    TRY(arguments_require(words, "--weights", "--output", error));
    TRY(arguments_require(words, "--bins", "--entropy", error));
    TRY(arguments_require(words, "--error", "--values", error));
    TRY(arguments_require(words, "--max-error", "--values", error));
    return subset_check_outputs(words, error);
}

static bg_status read_columns(session *run, sampling *self, bg_error *error) {
    TRY(dataset_listed_values(run, &self->input, "--importance", &self->importance, error));
    TRY(dataset_listed_values(run, &self->input, "--entropy", &self->entropy, error));
    TRY(dataset_listed_values(run, &self->input, "--values", &self->values, error));
    if (self->importance.dimensions > 1)
        return USAGE_ERROR(error, "--importance takes one column");
    self->options.importance = self->importance.dimensions ? self->importance.data : NULL;
    TRY(dataset_kept_rows(run, &self->options.keep, &self->options.keep_count, error));
    session_end_stage(run, "read");
    return BG_OK;
}

static bg_status prepare(session *run, sampling *self, bg_error *error) {
    const arguments *words = run->words;
    amount wanted = {0}, initial = {0};
    int method = BG_METHOD_STRATIFIED;
    TRY(choice_parse("--method", argument(words, "--method"), METHODS, &method, error));
    self->options = (bg_sample_options){
        .size = sizeof self->options, .seed = run->seed, .method = (bg_sample_method)method};
    TRY(option_amount(words, "--count", &wanted, error));
    TRY(option_amount(words, "--initial", &initial, error));
    TRY(option_positive(words, "--kernel-size", &self->options.kernel_size, error));
    TRY(option_positive(words, "--max-error", &self->max_error, error));
    TRY(option_integer(words, "--bins", 2, 256, &self->bins, error));
    if (initial.percent > 0 && self->max_error > 0)
        return USAGE_ERROR(error, "with --max-error, --initial cannot be a percentage");
    TRY(check_combination(words, self->options.method, error));
    TRY(dataset_open(run, &self->input, error));
    self->options.count = amount_of(wanted, self->input.usable);
    self->options.initial = amount_of(initial, self->options.count);
    if (self->options.count && self->options.initial > self->options.count)
        return USAGE_ERROR(error, "--initial is more than the %" PRIu64 " samples",
                           self->options.count);
    return read_columns(run, self, error);
}

static void report(session *run, const sampling *self) {
    session_summarise(run, "chose %" PRIu64 " of %" PRIu64 " rows", self->chosen.count,
                      self->input.usable);
    if (self->values.dimensions)
        console_say(&run->console, "mean local error: %.4g", self->mean_error);
    json out;
    if (!session_start_report(run, &out))
        return;
    dataset_report(&self->input, &out);
    json_integer(&out, "samples", self->chosen.count);
    json_text(&out, "method", METHODS[self->options.method]);
    if (self->options.method == BG_METHOD_CLASSIC)
        json_number(&out, "kernel_size", self->kernel_size);
    if (self->values.dimensions)
        json_number(&out, "mean_error", self->mean_error);
    session_end_report(run, &out);
}

static bg_status sample(session *run, bg_error *error) {
    sampling self = {0};
    TRY(prepare(run, &self, error));
    TRY(session_compute(run, choose, &self, error));
    TRY(subset_write(run, &self.input, &self.chosen, error));
    report(run, &self);
    return BG_OK;
}

static const option options[] = {
    {"--count", "COUNT", "how many samples: 5000, 100k, 2M, or 1% of the usable rows", 'n'},
    {"--method", "METHOD", "stratified (default), or classic for one kernel size", 0},
    {"--initial", "COUNT", "classic: random samples to start from (default 10%)", 0},
    {"--kernel-size", "H", "classic: the kernel's radius h_P (default: estimated)", 0},
    {"--importance", "COLUMN", "sample in proportion to density times this column", 0},
    {"--entropy", "COLUMNS", "sample more where these values are mixed", 0},
    {"--bins", "N", "the bins of --entropy, 2 to 256 (default 32)", 0},
    {"--keep", "FILE.npy", "row numbers that come first; they count towards -n", 0},
    {"--values", "COLUMNS", "report the mean local error of these values", 0},
    {"--error", NULL, "add that error as a column \"error\"", 0},
    {"--max-error", "E", "in place of -n: few samples whose mean error is within E", 0},
    {"--weights", NULL, "add a column \"weight\": the rows that a sample stands for", 0},
    {0},
};

const command sample_command = {
    .name = "sample",
    .summary = "choose evenly spaced rows that follow the data's density",
    .usage = "FILE... -n COUNT [-o FILE] [--indices FILE.npy] [options]",
    .examples = "  bluegrain sample particles.ply -n 1% -o small.ply\n"
                "  bluegrain sample wells.csv --coords east,north -n 500 --weights -o few.csv\n"
                "  bluegrain sample cloud.npy -n 100k --indices rows.npy --device opencl --json\n"
                "  bluegrain sample flow.ply -n 5% --entropy speed --weights -o mixed.ply\n"
                "  bluegrain sample flow.ply --values speed --max-error 0.01 -o enough.ply\n",
    .options = {options, subset_options, plot_options, dataset_options, session_options,
                quiet_options},
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .run_in_session = sample,
};
