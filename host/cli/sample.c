/* bluegrain sample */
#include "cli/subset.h"

#include <inttypes.h>

typedef struct sampling {
    dataset input;
    bg_sample_options options;
    subset chosen;
} sampling;

static bg_status choose(session *run, bg_context *context, void *state, result *out,
                        bg_error *error) {
    sampling *self = state;
    /* The library refuses a count above the usable rows before it writes anything. */
    uint64_t count = self->options.count <= self->input.usable ? self->options.count : 1;
    uint64_t *rows = session_allocate(run, count, sizeof *rows, error);
    double *weights = session_allocate(run, count, sizeof *weights, error);
    if (!rows || !weights)
        return BG_ERROR_MEMORY;
    TRY(bg_sample(context, &self->input.points, &self->options, rows, weights, error));
    result_add(out, "indices", VALUE_U64, rows, count);
    result_add(out, "weights", VALUE_F64, weights, count);
    self->chosen = (subset){.rows = rows, .count = count};
    if (argument(run->words, "--weights"))
        result_add(&self->chosen.added, "weight", VALUE_F64, weights, count);
    return BG_OK;
}

static bg_status sample(session *run, bg_error *error) {
    sampling self = {.options = {.size = sizeof self.options, .seed = run->seed}};
    amount wanted = {0};
    if (!argument(run->words, "--count"))
        return USAGE_ERROR(error, "say how many samples: -n 5000, -n 100k or -n 1%%");
    TRY(option_amount(run->words, "--count", &wanted, error));
    TRY(arguments_require(run->words, "--weights", "--output", error));
    TRY(subset_check_outputs(run->words, error));
    TRY(dataset_open(run, &self.input, error));
    self.options.count = amount_of(wanted, self.input.usable);
    TRY(session_compute(run, choose, &self, error));
    TRY(subset_write(run, &self.input, &self.chosen, error));

    session_summarise(run, "chose %" PRIu64 " of %" PRIu64 " rows", self.chosen.count,
                      self.input.usable);
    json report;
    if (session_start_report(run, &report)) {
        dataset_report(&self.input, &report);
        json_integer(&report, "samples", self.chosen.count);
        session_end_report(run, &report);
    }
    return BG_OK;
}

static bg_status run_sample(const arguments *words, bg_error *error) {
    return with_session(words, sample, error);
}

static const option options[] = {
    {"--count", "COUNT", "how many samples: 5000, 100k, 2M, or 1% of the usable rows", 'n'},
    {"--weights", NULL, "add a column \"weight\": the rows that a sample stands for", 0},
    {0},
};

const command sample_command = {
    .name = "sample",
    .summary = "choose evenly spaced rows that follow the data's density",
    .usage = "FILE -n COUNT [-o FILE] [--indices FILE.npy] [options]",
    .examples = "  bluegrain sample particles.ply -n 1% -o small.ply\n"
                "  bluegrain sample wells.csv --coords east,north -n 500 --weights -o few.csv\n"
                "  bluegrain sample cloud.npy -n 100k --indices rows.npy --device opencl --json\n",
    .options = {options, subset_options, dataset_options, session_options, quiet_options},
    .least_operands = 1,
    .most_operands = 1,
    .run = run_sample,
};
