/* bluegrain-mpi, and its one command. */
#include "programs/command/shared/input/selection.h"
#include "programs/command/shared/session/program.h"
#include "programs/command/subcommands/sample/sampling.h"
#include "programs/mpi/share.h"
#include "programs/mpi/world.h"

#include <sys/resource.h>

static bg_status report(session *run, const sampling *self, const input_share *share,
                        bg_error *error) {
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    uint64_t peak = (uint64_t)usage.ru_maxrss * 1024, ranks = world_team()->member_count;
    TRY(world_reduce(&peak, 1, BG_REDUCE_MAX, error));
    dataset whole = share->input;
    whole.points.count = share->firsts[ranks];
    whole.usable = share->usable;
    json out;
    if (!sampling_report(run, self, &whole, &out))
        return BG_OK;
    json_integer(&out, "ranks", ranks);
    json_integer(&out, "bytes_exchanged", run->report.bytes_exchanged);
    json_integer(&out, "peak_memory", peak);
    session_end_report(run, &out);
    return BG_OK;
}

/* The first rank gets everyone's parts, and chooses all rows. */
static bg_status gather_parts(session *run, sampling *self, const input_share *share,
                              bg_error *error) {
    const bg_team *team = world_team();
    uint64_t count = team->rank ? 0 : share->firsts[team->member_count];
    int32_t *parts = session_allocate(run, count, sizeof *parts, error);
    bg_message *messages = world_messages(run, error);
    if (!parts || !messages)
        return BG_ERROR_MEMORY;
    messages[0] = (bg_message){self->parts, share->input.points.count * sizeof *parts};
    TRY(world_send(run, messages, error));
    for (uint32_t rank = 0; rank < team->member_count; rank++)
        if (messages[rank].size)
            memcpy(parts + share->firsts[rank], messages[rank].data, messages[rank].size);
    return sampling_keep_all(run, self, parts, count, error);
}

static bg_status sample(session *run, bg_error *error) {
    sampling self;
    input_share share = {0};
    TRY(sampling_parse(run, &self, error));
    if (self.options.method != BG_METHOD_STRATIFIED)
        return USAGE_ERROR(error, "ranks share only the default method; use bluegrain for classic");
    if (is_output_pattern(argument(run->words, "--output")))
        return USAGE_ERROR(error, "ranks write one file; use bluegrain for a file an input");
    if (world_team()->rank == 0)
        TRY(subset_check_outputs(run, error));
    share.input.request.plan = sampling_plan(run, &self);
    TRY(share_open(run, &share, error));
    TRY(sampling_choose(run, &self, &share.input, share.usable, error));
    if (self.parts)
        TRY(gather_parts(run, &self, &share, error));
    TRY(share_write(run, &share, &self.chosen, error));
    return report(run, &self, &share, error);
}

static const option options[] = {
    {"--count", "COUNT", "how many samples: 5000, 100k, 2M, or 1% of the usable rows", 'n'},
    {"--method", "METHOD", "stratified, which is the default", 0},
    {0},
};

static const command sample_together = {
    .name = "sample",
    .summary = "choose the rows that bluegrain would, with the input shared among ranks",
    .usage = "FILE... -n COUNT [-o FILE] [--indices FILE.npy] [options]",
    .examples = "  mpirun -n 64 bluegrain-mpi sample snapshot.*.h5 -n 1% -o small.h5\n",
    .options = {options, sampling_options, where_options, subset_options, plot_options,
                dataset_options, writing_options, session_options, quiet_options},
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
