/* bluegrain tracks */

#include "library/core/sort.h"
#include "programs/command/shared/input/groups.h"
#include "programs/command/shared/output/subset_files.h"
#include "programs/command/subcommands/tracks/times.h"

#include <inttypes.h>
#include <math.h>

typedef struct tracking {
    dataset input;
    bg_tracks tracks;
    bg_tracks_options options;
    uint64_t track_count;

    int64_t *segments; /* by row */
    uint64_t segment_count, shown_tracks;
    bg_report outcome;
} tracking;

static bg_status choose(session *run, bg_context *context, void *state, result *out,
                        bg_error *error) {
    tracking *self = state;
    self->segments = session_allocate(run, self->input.points.count, sizeof *self->segments, error);
    if (!self->segments)
        return BG_ERROR_MEMORY;
    TRY(bg_sample_tracks(context, &self->tracks, &self->options, self->segments, error));
    session_note_call(run, context);
    self->outcome = *bg_context_report(context);
    result_add(out, "segments", VALUE_I64, self->segments, self->input.points.count);
    return BG_OK;
}

/* Each track's first segment, plus one; zero if it is never shown. */
static uint64_t *find_first_segments(session *run, tracking *self, bg_error *error) {
    uint64_t *firsts = session_allocate(run, self->track_count, sizeof *firsts, error);
    if (!firsts)
        return NULL;
    memset(firsts, 0, self->track_count * sizeof *firsts);
    for (uint64_t row = 0; row < self->input.points.count; row++) {
        uint64_t *first = firsts + self->tracks.ids[row],
                 number = (uint64_t)(self->segments[row] + 1);
        self->shown_tracks += number && !*first;
        self->segment_count = number > self->segment_count ? number : self->segment_count;
        *first = number && (!*first || number < *first) ? number : *first;
    }
    return firsts;
}

/* Where the files are the steps, the output would not tell them apart. */
static bg_status add_steps(session *run, const tracking *self, subset *chosen, bg_error *error) {
    uint32_t *steps = session_allocate(run, chosen->count, sizeof *steps, error);
    if (!steps)
        return BG_ERROR_MEMORY;
    for (uint64_t index = 0; index < chosen->count; index++)
        steps[index] = (uint32_t)self->tracks.times[chosen->rows[index]];
    result_add(&chosen->added, "step", VALUE_U32, steps, chosen->count);
    return BG_OK;
}

/* Lists the rows segment by segment, or track by track, and each in order of time. */
static bg_status list_rows(session *run, tracking *self, subset *chosen, bg_error *error) {
    bool whole = run->asked->whole;
    uint64_t *firsts = find_first_segments(run, self, error), count = 0,
             all = self->input.points.count;
    if (!firsts)
        return BG_ERROR_MEMORY;
    for (uint64_t row = 0; row < all; row++)
        count += whole ? firsts[self->tracks.ids[row]] > 0 : self->segments[row] >= 0;
    bg_keyed *order = session_allocate(run, 2 * count, sizeof *order, error);
    uint64_t *rows = session_allocate(run, count, sizeof *rows, error);
    int64_t *segments = session_allocate(run, count, sizeof *segments, error);
    uint64_t *lines = session_allocate(run, count, sizeof *lines, error);
    if (!order || !rows || !segments || !lines)
        return BG_ERROR_MEMORY;
    for (uint64_t row = 0, index = 0; row < all; row++)
        if (whole ? firsts[self->tracks.ids[row]] > 0 : self->segments[row] >= 0)
            order[index++] = (bg_keyed){bg_double_key(self->tracks.times[row]), row};
    bg_sort_keyed(order, order + count, count);
    for (bg_keyed *next = order; next < order + count; next++)
        next->key =
            whole ? firsts[self->tracks.ids[next->item]] : (uint64_t)self->segments[next->item];
    bg_sort_keyed(order, order + count, count);
    for (uint64_t index = 0; index < count; index++) {
        rows[index] = order[index].item;
        lines[index] = order[index].key;
        segments[index] = self->segments[rows[index]];
    }
    *chosen = (subset){.rows = rows, .count = count, .lines = lines};
    result_add(&chosen->added, "segment", VALUE_I64, segments, count);
    return run->asked->has[OPTION_TIME] ? BG_OK : add_steps(run, self, chosen, error);
}

static bg_status read_tracks(session *run, tracking *self, bg_error *error) {
    uint64_t *ids = NULL;
    double *times = NULL;
    bool in_seconds = false, *lacks_id = NULL;

    self->input.needs.row_bytes = 80;
    TRY(dataset_open(run, &self->input, error));
    TRY(read_track_times(run, &self->input, &times, &in_seconds, error));

    TRY(groups_number(run, self->input.table, &run->asked->id, true, &ids, &lacks_id, error));
    for (uint64_t row = 0; row < self->input.points.count; row++)
        times[row] = lacks_id[row] ? NAN : times[row];
    if (self->options.step > 0 && in_seconds != run->asked->step.has_unit)
        return USAGE_ERROR(error, "the times are %s",
                           in_seconds ? "dates, so --step needs a unit: ms, s, min, h or d"
                                      : "plain numbers, so --step takes no unit");
    self->tracks = (bg_tracks){self->input.points, ids, times};
    for (uint64_t row = 0; row < self->input.points.count; row++)
        self->track_count = ids[row] < self->track_count ? self->track_count : ids[row] + 1;
    session_end_stage(run, "read");
    return BG_OK;
}

static bg_status prepare(session *run, tracking *self, bg_error *error) {
    const request *asked = run->asked;
    self->options = (bg_tracks_options){sizeof self->options, .seed = run->seed,
                                        .swaps = asked->swaps, .step = asked->step.length};
    TRY(subset_check_outputs(run, error));
    TRY(read_tracks(run, self, error));
    self->options.total = bg_amount_count(asked->total, self->track_count);
    self->options.count = bg_amount_count(asked->count.amounts[0], self->track_count);
    return BG_OK;
}

static void report(session *run, const tracking *self, const subset *chosen) {
    uint64_t timeless = self->outcome.skipped - (self->input.points.count - self->input.usable);
    if (timeless)
        console_warn(&run->console, "skipped %" PRIu64 " rows that have no id or no time",
                     timeless);
    if (self->outcome.gaps)
        console_warn(&run->console,
                     "%" PRIu64 " times, a track has no row at a step of its life and holds its "
                     "place; --step bins irregular times",
                     self->outcome.gaps);
    if (self->options.count && self->shown_tracks > 2 * self->options.count &&
        self->shown_tracks > self->track_count / 2)
        console_warn(&run->console, "-n is the tracks at each step, which here keeps most of them; "
                                    "--total limits their number");
    session_summarise(
        run, "chose %" PRIu64 " of %" PRIu64 " tracks (%" PRIu64 " rows) over %" PRIu64 " steps",
        self->shown_tracks, self->track_count, chosen->count, self->outcome.time_steps);
    json out;
    if (!session_start_report(run, &out))
        return;
    dataset_report(&self->input, &out);
    json_integer(&out, "samples", chosen->count);
    json_integer(&out, "tracks", self->track_count);
    json_integer(&out, "chosen_tracks", self->shown_tracks);
    json_integer(&out, "segments", self->segment_count);
    json_integer(&out, "time_steps", self->outcome.time_steps);
    json_integer(&out, "gaps", self->outcome.gaps);
    session_end_report(run, &out);
}

static bg_status tracks(session *run, bg_error *error) {
    tracking self = {0};
    subset chosen;
    TRY(prepare(run, &self, error));
    TRY(session_compute(run, choose, &self, error));
    if (!self.outcome.time_steps)
        return BG_FAIL(error, BG_ERROR_DATA, "%s has no row with both a position and a time",
                       self.input.table->path);
    TRY(list_rows(run, &self, &chosen, error));
    TRY(subset_write(run, &self.input, &chosen, error));
    report(run, &self, &chosen);
    return BG_OK;
}

static const option options[] = {
    {"--id", "COLUMNS", "the columns that together name a track", 0},
    {"--time", "COLUMNS",
     "a number, a date, date and time, or year,month,day,hour,... (default: each file is a step)",
     0},
    {"--count", "COUNT", "tracks to show at each step, or a percentage of all tracks", 'n'},
    {"--total", "COUNT", "in place of -n: so many whole tracks in all, or a percentage", 0},
    {"--swaps", "K", "exchanges a step from clusters to voids (default 0)", 0},
    {"--step", "LENGTH", "bin the times: 0.5, or for dates 30s, 10min, 6h or 1d", 0},
    {"--whole", NULL, "write every row of each chosen track", 0},
    {0},
};

const command tracks_command = {
    .name = "tracks",
    .summary = "choose trajectories that stay evenly spread over time",
    .usage = "FILE... --id COLUMNS [--time COLUMNS] -n COUNT|--total COUNT [-o FILE] [options]",
    .examples = "  bluegrain tracks flow.npy --id id --time time -n 1000 --swaps 100 -o few.csv\n"
                "  bluegrain tracks storms.csv --id name,year --time year,month,day,hour \\\n"
                "      --step 6h -n 2 --whole -o two.csv\n",
    .options = {options, where_options, subset_options, plot_options, dataset_options,
                writing_options, session_options, quiet_options},
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .run_in_session = tracks,
};
