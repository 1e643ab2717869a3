/* bluegrain-mpi, and its one command. */
#include "cli/program.h"
#include "mpi/share.h"
#include "mpi/world.h"

#include <inttypes.h>
#include <sys/resource.h>

typedef struct sampling {
    input_share share;
    bg_sample_options options;
    subset chosen; /* empty on all ranks but the first */
} sampling;

static bg_status choose(session *run, bg_context *context, void *state, result *out,
                        bg_error *error) {
    sampling *self = state;
    /* The library refuses a count above the usable rows before it writes anything. */
    uint64_t count =
        world_team()->rank || self->options.count > self->share.usable ? 0 : self->options.count;
    uint64_t *rows = session_allocate(run, count, sizeof *rows, error);
    double *weights = session_allocate(run, count, sizeof *weights, error);
    if (!rows || !weights)
        return BG_ERROR_MEMORY;
    TRY(world_agree(BG_OK, error));
    TRY(bg_sample_together(context, world_team(), &self->share.input.points, &self->options, rows,
                           weights, error));
    session_note_call(run, context);
    result_add(out, "indices", VALUE_U64, rows, count);
    result_add(out, "weights", VALUE_F64, weights, count);
    self->chosen = (subset){.rows = rows, .count = count};
    if (argument(run->words, "--weights"))
        result_add(&self->chosen.added, "weight", VALUE_F64, weights, count);
    return BG_OK;
}

static bg_status prepare(session *run, sampling *self, bg_error *error) {
    const arguments *words = run->words;
    amount wanted = {0};
    bg_values importance = {0};
    if (!argument(words, "--count"))
        return USAGE_ERROR(error, "say how many samples: -n 5000, -n 100k or -n 1%%");
    TRY(option_amount(words, "--count", &wanted, error));
    TRY(choice_parse("--method", argument(words, "--method"),
                     (const char *const[]){"stratified", NULL}, &(int){0}, error));
    TRY(arguments_require(words, "--weights", "--output", error));
    if (world_team()->rank == 0)
        TRY(subset_check_outputs(words, error));
    TRY(share_open(run, &self->share, error));
    if (self->share.input.file_count)
        TRY(dataset_listed_values(run, &self->share.input, "--importance", &importance, error));
    if (importance.dimensions > 1)
        return USAGE_ERROR(error, "--importance takes one column");
    self->options =
        (bg_sample_options){.size = sizeof self->options,
                            .count = amount_of(wanted, self->share.usable),
                            .seed = run->seed,
                            .importance = importance.dimensions ? importance.data : NULL};
    session_end_stage(run, "read");
    return BG_OK;
}

static bg_status report(session *run, const sampling *self, bg_error *error) {
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    uint64_t peak = (uint64_t)usage.ru_maxrss * 1024, ranks = world_team()->member_count;
    TRY(world_reduce(&peak, 1, BG_REDUCE_MAX, error));
    session_summarise(run, "chose %" PRIu64 " of %" PRIu64 " rows with %" PRIu64 " ranks",
                      self->chosen.count, self->share.usable, ranks);
    json out;
    if (world_team()->rank || !session_start_report(run, &out))
        return BG_OK;
    dataset whole = self->share.input;
    whole.points.count = self->share.firsts[ranks];
    whole.usable = self->share.usable;
    dataset_report(&whole, &out);
    json_integer(&out, "samples", self->chosen.count);
    json_text(&out, "method", "stratified");
    json_integer(&out, "ranks", ranks);
    json_integer(&out, "bytes_exchanged", run->report.bytes_exchanged);
    json_integer(&out, "peak_memory", peak);
    session_end_report(run, &out);
    return BG_OK;
}

static bg_status sample(session *run, bg_error *error) {
    sampling self = {0};
    TRY(prepare(run, &self, error));
    TRY(session_compute(run, choose, &self, error));
    TRY(share_write(run, &self.share, &self.chosen, error));
    return report(run, &self, error);
}

static const option options[] = {
    {"--count", "COUNT", "how many samples: 5000, 100k, 2M, or 1% of the usable rows", 'n'},
    {"--method", "METHOD", "stratified, which is the default", 0},
    {"--importance", "COLUMN", "sample in proportion to density times this column", 0},
    {"--weights", NULL, "add a column \"weight\": the rows that a sample stands for", 0},
    {0},
};

static const command sample_together = {
    .name = "sample",
    .summary = "choose the rows that bluegrain would, with the input shared among ranks",
    .usage = "FILE... -n COUNT [-o FILE] [--indices FILE.npy] [options]",
    .examples = "  mpirun -n 64 bluegrain-mpi sample snapshot.*.h5 -n 1% -o small.h5\n",
    .options = {options, subset_options, dataset_options, session_options, quiet_options},
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .run_in_session = sample,
};

int main(int count, char **words) {
    const program self = {"bluegrain-mpi", (const command *const[]){&sample_together, NULL},
                          world_start(&count, &words), world_agree};
    int status = program_run(&self, count, words);
    world_end();
    return status;
}
