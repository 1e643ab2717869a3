/* bluegrain sample */
#include "programs/command/shared/input/selection.h"
#include "programs/command/subcommands/sample/sampling.h"

static bg_status sample(session *run, bg_error *error) {
    sampling self;
    dataset input = {0};
    TRY(sampling_parse(run, &self, error));
    TRY(subset_check_outputs(run, error));
    input.request.plan = sampling_plan(run, &self);
    TRY(dataset_open(run, &input, error));
    TRY(sampling_choose(run, &self, &input, input.usable, error));
    if (self.parts)
        TRY(sampling_keep_all(run, &self, self.parts, input.points.count, error));
    TRY(subset_write(run, &input, &self.chosen, error));
    json out;
    if (sampling_report(run, &self, &input, &out))
        session_end_report(run, &out);
    return BG_OK;
}

static const option options[] = {
    {"--count", "COUNT", "how many samples: 5000, 100k, 2M, or 1% of the usable rows", 'n'},
    {"--method", "stratified|classic", "classic has one kernel size (default: stratified)", 0},
    {"--initial", "COUNT",
     "classic: random samples to start from (default 1; with importance, 10%)", 0},
    {"--kernel-size", "H", "classic: the kernel's radius h_P (default: estimated)", 0},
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
    .options = {options, sampling_options, where_options, selection_options, subset_options,
                plot_options, plot_row_options, dataset_options, writing_options, session_options,
                quiet_options},
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .run_in_session = sample,
};
