/* A counting sort. One pass counts each group's rows in each chunk, and a second copies them. */
#include "library/spatial/groups.h"

#include "library/core/options.h"
#include "library/core/sort.h"
#include "library/jobs/team.h"
#include "library/spatial/resident.h"
#include "library/system/memory.h"

#include <float.h>
#include <inttypes.h>
#include <stdlib.h>

/* A chunk has at least so many rows, and so many for each group. */
enum { LEAST_CHUNK_ROWS = 1 << 15, CHUNK_ROWS_PER_GROUP = 64, COST_PER_ROW = 20 };
enum { LEFT_OUT = -1, NOT_USABLE = -2, FLAWED = -3 };

typedef struct tally {
    atomic_uint_fast64_t skipped;
    atomic_bool is_flawed;
} tally;

typedef struct sorter {
    bg_grouping *out;
    bg_points points;
    const u32 *unusable; /* by row, in place of the points' data */
    const double *values, *masses;
    const uint64_t *kept; /* everyone's kept rows, rising */
    uint64_t kept_count;
    uint64_t chunks, chunk_rows;
    uint64_t *places; /* for each chunk and group: its rows, and later where they go */
    tally *seen;
} sorter;

static int compare_rows(const void *a, const void *b) {
    uint64_t left = *(const uint64_t *)a, right = *(const uint64_t *)b;
    return (left > right) - (left < right);
}

static const uint64_t *find_row(const uint64_t *rising, uint64_t count, uint64_t row) {
    return count ? bsearch(&row, rising, count, sizeof row, compare_rows) : NULL;
}

/* Its group, or why it has none. */
INLINE int32_t place_row(const bg_points *points, const sorter *self, uint64_t row) {
    double point[BG_MAX_DIMENSIONS], mass = self->masses ? self->masses[row] : 1;
    int32_t label = self->out->given.labels[row];
    if (label >= (int64_t)self->out->given.group_count)
        return FLAWED;
    if (self->unusable ? bg_is_marked(self->unusable, row) : !bg_point_read(points, row, point))
        return NOT_USABLE;
    if (label < 0 ||
        (mass == 0 && !find_row(self->kept, self->kept_count, self->out->first_row + row)))
        return LEFT_OUT;
    return mass >= 0 && mass <= DBL_MAX ? label : FLAWED;
}

INLINE void copy_row(bg_points points, const sorter *self, uint64_t row, uint64_t place) {
    const bg_grouping *out = self->out;
    size_t size = bg_value_size(&points);
    out->rows[place] = row;
    if (self->values)
        out->values[place] = self->values[row];
    for (uint32_t axis = 0; !self->unusable && axis < points.dimensions; axis++)
        memcpy((char *)out->input.points.data + (place * points.dimensions + axis) * size,
               bg_value_address(&points, row, axis), size);
}

/* Counts, or copies. It works on copies of the structs, which no store can be taken to change. */
INLINE void pass_chunk(bg_points points, const sorter *shared, uint64_t chunk, bool copies) {
    bg_grouping out = *shared->out;
    sorter self = *shared;
    self.out = &out;
    uint64_t *places = self.places + chunk * out.given.group_count, skipped = 0;
    uint64_t first = chunk * self.chunk_rows, end = MIN(first + self.chunk_rows, points.count);
    bool is_flawed = false;
    for (uint64_t row = first; row < end; row++) {
        int32_t group = place_row(&points, &self, row);
        if (group >= 0 && copies)
            copy_row(points, &self, row, places[group]++);
        else if (group >= 0)
            places[group]++;
        is_flawed |= group == FLAWED;
        skipped += group == NOT_USABLE;
    }
    self.seen->skipped += skipped;
    if (is_flawed)
        self.seen->is_flawed = true;
}

static void pass_chunks(void *shared, uint64_t first, uint64_t end) {
    sorter *self = shared;
    for (uint64_t chunk = first; chunk < end; chunk++) {
        if (self->out->rows) {
            BG_WITH_CONSTANT_POINTS(&self->points, pass_chunk, self, chunk, true);
        } else {
            BG_WITH_CONSTANT_POINTS(&self->points, pass_chunk, self, chunk, false);
            bg_pager_shed(self->out->pager);
        }
    }
}

static void pass_rows(bg_job *job, sorter *self) {
    bg_job_share(job, self->chunks, COST_PER_ROW * (double)self->chunk_rows, pass_chunks, self);
}

static void name_flaw(bg_job *job, const sorter *self) {
    const bg_groups *given = &self->out->given;
    uint64_t row = 0;
    while (place_row(&self->points, self, row) != FLAWED)
        row++;
    if (given->labels[row] >= (int64_t)given->group_count)
        bg_job_fail(job, BG_ERROR_DATA, "row %" PRIu64 " has the label %d, and there are %u groups",
                    self->out->first_row + row, given->labels[row], given->group_count);
    else if (self->masses)
        bg_job_fail(job, BG_ERROR_DATA,
                    "the importance of row %" PRIu64
                    " (from zero) is %g; it must be finite and not negative",
                    self->out->first_row + row, self->masses[row]);
}

static void *allocate(bg_job *job, bg_pager *pager, uint64_t count, size_t element_size) {
    return bg_job_ok(job) ? bg_pager_allocate(pager, count, element_size, &job->error) : NULL;
}

/* Turns the chunks' counts into places. */
static void lay_out(const sorter *self) {
    bg_grouping *out = self->out;
    for (uint32_t number = 0; number < out->given.group_count; number++) {
        out->groups[number] = (bg_group){.first = out->own_count};
        for (uint64_t chunk = 0; chunk < self->chunks; chunk++) {
            uint64_t *place = self->places + chunk * out->given.group_count + number,
                     count = *place;
            *place = out->own_count;
            out->own_count += count;
        }
        out->groups[number].own = out->own_count - out->groups[number].first;
    }
}

static void sum_members(bg_job *job, bg_grouping *out) {
    uint32_t count = out->given.group_count;
    uint64_t *sizes = bg_scratch_zeros(job, count, sizeof *sizes);
    bg_team_reduce(job, &out->skipped, 1, BG_REDUCE_SUM);
    for (uint32_t member = 0; sizes && member < bg_team_size(job); member++) {
        for (uint32_t number = 0; number < count; number++)
            sizes[number] = member == bg_team_rank(job) ? out->groups[number].own : 0;
        bg_team_reduce(job, sizes, count, BG_REDUCE_SUM);
        for (uint32_t number = 0; number < count; number++) {
            out->groups[number].before += member < bg_team_rank(job) ? sizes[number] : 0;
            out->groups[number].size += sizes[number];
            out->row_count += sizes[number];
        }
    }
}

static void sort_rows(bg_job *job, sorter *self) {
    bg_grouping *out = self->out;
    uint64_t groups = out->given.group_count;
    self->chunk_rows = MAX(groups * CHUNK_ROWS_PER_GROUP, LEAST_CHUNK_ROWS);
    self->chunks = (self->points.count + self->chunk_rows - 1) / self->chunk_rows;
    self->places = bg_scratch_by_row(job, self->chunks * groups, sizeof *self->places);
    out->groups = allocate(job, NULL, groups, sizeof *out->groups);
    if (!bg_job_ok(job))
        return;
    memset(self->places, 0, self->chunks * groups * sizeof *self->places);
    pass_rows(job, self);
    if (self->seen->is_flawed)
        name_flaw(job, self);
    lay_out(self);
    out->skipped = self->seen->skipped;
    sum_members(job, out);
    bg_points *packed = &out->input.points;
    if (!self->unusable) {
        ptrdiff_t size = (ptrdiff_t)bg_value_size(&self->points);
        out->input =
            (bg_input){.points = {NULL, self->points.type, out->own_count, self->points.dimensions,
                                  size * self->points.dimensions, size}};
        packed->data = allocate(job, out->pager, out->own_count, (size_t)packed->stride);
    }
    if (self->values)
        out->values = allocate(job, out->pager, out->own_count, sizeof *out->values);
    out->rows = allocate(job, out->pager, out->own_count, sizeof *out->rows);
    pass_rows(job, self);
}

/* In fixed point, over each group's largest, so that no sum depends on how a team shares the rows.
 * Masses are then scaled down, so that their sum cannot overflow. */
static void sum_masses(bg_job *job, bg_grouping *out, bool has_masses) {
    uint32_t count = out->given.group_count;
    for (uint32_t number = 0; number < count; number++)
        out->groups[number].mass = (double)out->groups[number].size * 0x1p-64;
    uint64_t *largest = has_masses ? bg_scratch_zeros(job, count, 3 * sizeof *largest) : NULL;
    if (!largest)
        return;
    uint64_t *sums = largest + count;
    for (size_t number = 0; number < count; number++) {
        const bg_group *group = out->groups + number;
        for (uint64_t place = group->first; place < group->first + group->own; place++) {
            largest[number] = MAX(largest[number], bg_double_key(out->values[place]));
            bg_pager_pass(out->pager, place);
        }
    }
    bg_team_reduce(job, largest, count, BG_REDUCE_MAX);
    for (size_t number = 0; number < count; number++) {
        const bg_group *group = out->groups + number;
        double unit = fmax(bg_double_of_key(largest[number]), DBL_TRUE_MIN);
        for (uint64_t place = group->first; place < group->first + group->own; place++) {
            uint64_t part = (uint64_t)(int64_t)(out->values[place] / unit * 0x1p52);
            sums[2 * number] += part >> 26;
            sums[2 * number + 1] += part % (1 << 26);
            bg_pager_pass(out->pager, place);
        }
    }
    bg_team_reduce(job, sums, 2 * (size_t)count, BG_REDUCE_SUM);
    for (size_t number = 0; number < count; number++)
        if (out->groups[number].size)
            out->groups[number].mass =
                ((double)sums[2 * number] * 0x1p-90 + (double)sums[2 * number + 1] * 0x1p-116) *
                bg_double_of_key(largest[number]);
}

/* The member that has a kept row finds its group, from 1, and its rank in that. */
static void find_kept(bg_job *job, const sorter *self, const bg_labelled *given) {
    bg_grouping *out = self->out;
    uint64_t count = given->keep_count;
    uint64_t *groups = bg_scratch_zeros(job, count, 2 * sizeof *groups);
    bg_keyed *order = bg_scratch_new(job, count, 2 * sizeof *order);
    out->kept_places = allocate(job, NULL, count, sizeof *out->kept_places);
    out->kept_ranks = allocate(job, NULL, count, sizeof *out->kept_ranks);
    if (!bg_job_ok(job))
        return;
    uint64_t *ranks = groups + count;
    for (uint64_t index = 0; index < count; index++) {
        uint64_t row = given->keep[index] - out->first_row;
        int32_t number = row < self->points.count ? place_row(&self->points, self, row) : LEFT_OUT;
        if (number < 0)
            continue;
        const bg_group *group = out->groups + number;
        const uint64_t *rows = out->rows + group->first;
        groups[index] = (uint64_t)number + 1;
        ranks[index] = group->before + (uint64_t)(find_row(rows, group->own, row) - rows);
        bg_pager_shed(out->pager);
    }
    bg_team_reduce(job, groups, 2 * count, BG_REDUCE_SUM);
    bg_sort_numbered(groups, count, order);
    if (count && !order->key)
        bg_job_fail(job, BG_ERROR_DATA,
                    "row %" PRIu64 ", which is to be kept, is no usable row of any group",
                    given->keep[order->item]);
    for (uint64_t index = 0; index < count && bg_job_ok(job); index++) {
        out->groups[order[index].key - 1].kept++;
        out->kept_places[index] = order[index].item;
        out->kept_ranks[index] = ranks[order[index].item];
    }
}

static const uint64_t *sort_kept(bg_job *job, const bg_labelled *given) {
    uint64_t *rising = bg_scratch_new(job, given->keep_count, sizeof *rising);
    if (!rising || !given->keep_count)
        return NULL;
    memcpy(rising, given->keep, given->keep_count * sizeof *rising);
    qsort(rising, given->keep_count, sizeof *rising, compare_rows);
    for (uint64_t index = 1; index < given->keep_count; index++)
        if (rising[index] == rising[index - 1])
            bg_job_fail(job, BG_ERROR_DATA, "row %" PRIu64 ", which is to be kept, is listed twice",
                        rising[index]);
    return rising;
}

void bg_grouping_open(bg_job *job, const bg_labelled *rows, bool stays, bg_grouping *out) {
    bg_grouping_free(out);
    if (!bg_job_ok(job) ||
        !BG_COPY_OPTIONS(bg_groups, each, &out->given, rows->groups, &job->error))
        return;
    if (!out->given.labels && rows->input.points.count)
        bg_job_fail(job, BG_ERROR_ARGUMENT, "the labels are NULL");
    bg_team_check_alike(job, bg_digest(out->given.group_count, rows->keep, rows->keep_count));
    const uint64_t *firsts = bg_team_firsts(job, rows->input.points.count);
    if (!firsts)
        return;
    out->first_row = firsts[bg_team_rank(job)];
    out->pager = job->pager;
    sorter self = {out,
                   stays ? rows->input.points : bg_input_on_host(job, &rows->input),
                   .values = rows->values,
                   .masses = rows->values_are_masses ? rows->values : NULL,
                   .kept = sort_kept(job, rows),
                   .kept_count = rows->keep_count,
                   .seen = &(tally){0}};
    if (stays) {
        job->layout = (record_layout){self.points.dimensions, 0};
        bg_resident resident = bg_resident_open(job, &rows->input);
        self.unusable = bg_resident_find_unusable(job, &resident);
        out->input = rows->input;
    }
    sort_rows(job, &self);
    if (!bg_job_ok(job))
        return;
    sum_masses(job, out, rows->values_are_masses);
    find_kept(job, &self, rows);
}

void bg_grouping_free(bg_grouping *self) {
    bg_free(self->groups);
    bg_free(self->kept_places);
    bg_free(self->kept_ranks);
    bg_pager_free(self->pager, self->rows);
    bg_pager_free(self->pager, self->values);
    bg_pager_free(self->pager, (void *)self->input.points.data);
    *self = (bg_grouping){0};
}

bg_input bg_group_input(const bg_grouping *self, const bg_group *group) {
    bg_input own = self->input;
    own.points.count = group->own;
    if (own.memory)
        own.rows = self->rows + group->first;
    else
        own.points.data = bg_value_address(&own.points, group->first, 0);
    return own;
}
