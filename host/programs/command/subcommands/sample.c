/* bluegrain sample */
#include "programs/command/shared/choice/choice.h"
#include "programs/command/shared/output/scaling.h"
#include "programs/command/shared/output/subset_files.h"

#include <inttypes.h>
#include <sys/resource.h>

typedef struct sampling {
    choice choice;
    bg_sample_options options;
    bg_split_options split;
    bg_values importance, entropy, values;
    subset chosen;
} sampling;

/* The counts of named groups only help to plan. */
static void fill_request(const request *asked, sampling *self) {
    bg_amount wanted = amounts_in_all(&asked->count);
    self->options = (bg_sample_options){sizeof self->options,
                                        wanted.count,
                                        asked->seed,
                                        (bg_sample_method)asked->method,
                                        .initial = asked->has[OPTION_INITIAL],
                                        .kernel_size = asked->kernel_size,
                                        .effort = (bg_effort)asked->effort,
                                        .order = (bg_order)asked->order};
    self->split = (bg_split_options){sizeof self->split, asked->seed, (uint32_t)asked->parts,
                                     self->options.effort, NULL};
    self->choice = (choice){
        .request = {.sample = asked->parts ? NULL : &self->options,
                    .split = asked->parts ? &self->split : NULL,
                    .fraction = wanted.fraction,
                    .entropy = asked->entropy.count ? &self->entropy : NULL,
                    .bins = asked->bins,
                    .values = asked->values.count ? &self->values : NULL,
                    .max_error = asked->max_error,
                    .with_weights = asked->weights || asked->scale.count || asked->verify},
        .periodic_box = asked->parts ? &self->split.periodic_box : &self->options.periodic_box,
        .values = {{&asked->importance, &self->importance},
                   {&asked->entropy, &self->entropy},
                   {&asked->values, &self->values}}};
}

static bg_status open_input(session *run, sampling *self, bg_error *error) {
    const request *asked = run->asked;
    bg_sample_options *options = &self->options;
    dataset *input = &self->choice.input;
    TRY(choice_read_kept(run, &options->keep, &options->keep_count, error));
    TRY(dataset_read(run, input, error));
    TRY(choice_open(run, &self->choice, (row_set){options->keep, 0, options->keep_count}, error));
    uint64_t count = bg_amount_count(amounts_in_all(&asked->count), input->usable);
    options->importance = self->importance.data;
    options->initial = bg_amount_count(asked->initial, count);
    if (count && options->initial > count)
        return USAGE_ERROR(error, "--initial is more than the %" PRIu64 " samples", count);
    return scaling_check(asked, input, error);
}

/* All of the rank's rows. The parts are copied, since the writers cannot shed the source's pages.
 */
static bg_status keep_all(session *run, sampling *self, bg_error *error) {
    const dataset *input = &self->choice.input;
    uint64_t count = input->points.count;
    TRY(subset_make_room(run, input, input->source->all_rows, error));
    uint64_t *rows = session_allocate(run, count, sizeof *rows, error);
    int32_t *parts = session_allocate(run, count, sizeof *parts, error);
    if (!rows || !parts)
        return BG_ERROR_MEMORY;
    for (uint64_t row = 0; row < count; row++) {
        rows[row] = input->files.first_row + row;
        parts[row] = self->choice.picks->parts[row];
        if (row % BG_SHED_ROWS == 0)
            bg_source_shed(input->source);
    }
    self->chosen = (subset){rows, count, .is_share = true};
    result_add(&self->chosen.added, "part", VALUE_I32, parts, count);
    if (input->source->all_rows > input->usable)
        console_warn(&run->console,
                     "the rows that were skipped or do not match are written with part -1");
    return BG_OK;
}

static bg_status report_ranks(session *run, uint64_t *peak, bg_error *error) {
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    *peak = (uint64_t)usage.ru_maxrss * 1024;
    TRY(ranks_reduce(run, peak, 1, BG_REDUCE_MAX, error));
    return ranks_reduce(run, &run->report.bytes_exchanged, 1, BG_REDUCE_SUM, error);
}

static bg_status report(session *run, const sampling *self, bg_error *error) {
    const request *asked = run->asked;
    const dataset *input = &self->choice.input;
    const bg_picks *picks = self->choice.picks;
    uint64_t peak = 0;
    double mean_error = 0;
    json out;
    TRY(report_ranks(run, &peak, error));
    for (uint64_t index = 0; picks->errors && index < picks->count; index++)
        mean_error += picks->errors[index] / (double)picks->count;
    if (asked->parts)
        session_summarise(run, "split %" PRIu64 " rows into %" PRIu64 " parts", input->usable,
                          asked->parts);
    else
        session_summarise(run, "chose %" PRIu64 " of %" PRIu64 " rows", picks->count,
                          input->usable);
    if (picks->errors)
        console_say(&run->console, "mean local error: %.4g", mean_error);
    if (own_rank(run) || !session_start_report(run, &out))
        return BG_OK;
    dataset_report(input, &out);
    json_integer(&out, "samples", asked->parts ? input->source->all_rows : picks->count);
    json_flag(&out, "streamed", input->source->is_streamed);
    json_text(&out, "method", method_names[asked->method]);
    if (asked->has[FACT_CLASSIC])
        json_number(&out, "kernel_size", self->choice.report.kernel_size);
    else
        json_text(&out, "effort", effort_names[asked->effort]);
    if (asked->parts)
        json_integer(&out, "parts", asked->parts);
    if (picks->errors)
        json_number(&out, "mean_error", mean_error);
    if (run->share.team) {
        json_integer(&out, "ranks", rank_count(run));
        json_integer(&out, "bytes_exchanged", run->report.bytes_exchanged);
        json_integer(&out, "peak_memory", peak);
    }
    session_end_report(run, &out);
    return BG_OK;
}

static bg_status sample(session *run, bg_error *error) {
    const request *asked = run->asked;
    sampling self;
    subset *chosen = &self.chosen;
    fill_request(asked, &self);
    TRY(subset_check_outputs(run, error));
    TRY(open_input(run, &self, error));
    TRY(choice_make(run, &self.choice, chosen, error));
    chosen->is_in_file_order = asked->order == BG_ORDER_INPUT;
    result_add(&chosen->added, "weight", VALUE_F64, asked->weights ? chosen->weights : NULL,
               chosen->count);
    result_add(&chosen->added, "error", VALUE_F64, asked->error ? self.choice.picks->errors : NULL,
               chosen->count);
    if (asked->parts)
        TRY(keep_all(run, &self, error));
    TRY(subset_write(run, &self.choice.input, chosen, error));
    return report(run, &self, error);
}

static const option options[] = {
    {"--count", "COUNT",
     "how many samples: 5000, 2M, 1% of the usable rows, or by group: oak=500,*=1%", 'n'},
    {"--method", "stratified|classic", "classic has one kernel size (default: stratified)", 0},
    {"--initial", "COUNT",
     "classic: random samples to start from (default 1; with importance, 10%)", 0},
    {"--kernel-size", "H", "classic: the kernel's radius h_P (default: estimated)", 0},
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
    {0},
};

const command sample_command = {
    .name = "sample",
    .summary = "choose evenly spaced rows that follow the data's density",
    .usage = "FILE... -n COUNT [-o FILE] [--indices FILE.npy] [options]",
    .examples = "  bluegrain sample particles.ply -n 1% -o small.ply\n"
                "  bluegrain sample wells.csv --coords east,north -n 500 --weights -o few.csv\n"
                "  bluegrain sample cloud.npy -n 100k --indices rows.npy --device opencl --json\n"
                "  bluegrain sample table.csv --coords a,b,c --parts 5 -o folds.csv\n"
                "  bluegrain sample tiles/*.laz --by classification -n 2% -o 'thin/{}.laz'\n"
                "  bluegrain sample flow.ply -n 5% --entropy speed --weights -o mixed.ply\n"
                "  bluegrain sample flow.ply --values speed --max-error 0.01 -o enough.ply\n",
    .options = {options, where_options, selection_options, subset_options, plot_options,
                dataset_options, writing_options, session_options, quiet_options},
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .run_in_session = sample,
};
