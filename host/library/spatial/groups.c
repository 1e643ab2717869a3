#include "library/spatial/groups.h"

#include "kernels/core/random.h"
#include "library/core/options.h"
#include "library/core/parallel.h"
#include "library/core/sort.h"
#include "library/system/memory.h"

#include <inttypes.h>
#include <stdlib.h>

/* Writes each row's group, or -1 if it cannot be chosen, and counts the groups' rows. */
static bg_status tally(const bg_points *points, const int32_t *labels, const double *importance,
                       int32_t *own, bg_grouping *self, bg_error *error) {
    for (uint64_t row = 0; row < points->count; row++) {
        double point[BG_MAX_DIMENSIONS], mass = importance ? importance[row] : 1;
        if (labels[row] >= (int64_t)self->count)
            return BG_FAIL(error, BG_ERROR_DATA,
                           "row %" PRIu64 " has the label %d, and there are %u groups", row,
                           labels[row], self->count);
        bool is_usable = bg_point_read(points, row, point);
        self->skipped += !is_usable;
        own[row] = -1;
        if (!is_usable || labels[row] < 0 || mass == 0)
            continue;
        if (!(mass > 0) || isinf(mass))
            return BG_FAIL(error, BG_ERROR_DATA,
                           "the importance of row %" PRIu64
                           " is %g; it must be finite and not negative",
                           row, mass);
        own[row] = labels[row];
        self->groups[own[row]].size++;
        self->groups[own[row]].mass += mass * 0x1p-64; /* so that no sum overflows */
    }
    return BG_OK;
}

static bg_status note_kept(const bg_points *points, const int32_t *labels, uint64_t row,
                           int32_t *own, bg_grouping *self, bg_error *error) {
    double point[BG_MAX_DIMENSIONS];
    if (row >= points->count || labels[row] < 0 || !bg_point_read(points, row, point))
        return BG_FAIL(error, BG_ERROR_DATA,
                       "row %" PRIu64 ", which is to be kept, is no usable row of any group", row);
    self->groups[labels[row]].kept++;
    self->groups[labels[row]].size += own[row] < 0;
    own[row] = labels[row];
    return BG_OK;
}

static bg_status sort_rows(const int32_t *own, uint64_t count, bg_grouping *self, bg_error *error) {
    for (bg_group *group = self->groups; group < self->groups + self->count; group++) {
        group->first = self->row_count;
        self->row_count += group->size;
        group->size = 0;
    }
    self->rows = bg_allocate(self->row_count, sizeof *self->rows);
    if (!self->rows)
        return BG_OUT_OF_MEMORY(error);
    for (uint64_t row = 0; row < count; row++)
        if (own[row] >= 0)
            self->rows[self->groups[own[row]].first + self->groups[own[row]].size++] = row;
    return BG_OK;
}

bg_status bg_grouping_open(const bg_points *points, const bg_groups *groups,
                           const double *importance, const uint64_t *keep, uint64_t keep_count,
                           bg_grouping *out, bg_error *error) {
    bg_groups given;
    *out = (bg_grouping){0};
    if (!BG_COPY_OPTIONS(bg_groups, each, &given, groups, error))
        return BG_ERROR_ARGUMENT;
    if (!given.labels && points->count)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the labels are NULL");
    out->count = given.group_count;
    out->each = given.each != 0;
    out->groups = calloc((size_t)out->count + 1, sizeof *out->groups);
    int32_t *own = bg_allocate(points->count, sizeof *own);
    bg_status status = BG_ERROR_MEMORY;
    if (out->groups && own)
        status = tally(points, given.labels, importance, own, out, error);
    else
        (void)BG_OUT_OF_MEMORY(error);
    for (uint64_t index = 0; index < keep_count && status == BG_OK; index++)
        status = note_kept(points, given.labels, keep[index], own, out, error);
    if (status == BG_OK)
        status = sort_rows(own, points->count, out, error);
    bg_free(own);
    return status;
}

void bg_grouping_free(bg_grouping *self) {
    free(self->groups);
    bg_free(self->rows);
    *self = (bg_grouping){0};
}

static double quota_of(const bg_group *group, double rate, uint64_t least) {
    double floor = (double)MAX(group->kept, least);
    return fmin(fmax(rate * group->mass, floor), (double)group->size);
}

/* The least samples a unit of mass at which the quotas reach the count. */
static double find_rate(const bg_grouping *self, uint64_t count, uint64_t least) {
    uint64_t low = bg_double_key(0), high = bg_double_key(0x1p1023);
    while (low < high) {
        uint64_t middle = low + (high - low) / 2;
        double total = 0;
        for (const bg_group *group = self->groups; group < self->groups + self->count; group++)
            total += quota_of(group, bg_double_of_key(middle), least);
        if (total < (double)count)
            low = middle + 1;
        else
            high = middle;
    }
    return bg_double_of_key(low);
}

/* Rounds the quotas systematically, so that each group gets its own on average. */
static void share_in_proportion(bg_grouping *self, uint64_t count, uint64_t seed) {
    bg_group *end = self->groups + self->count;
    uint64_t needed = 0, given = 0;
    for (const bg_group *group = self->groups; group < end; group++)
        needed += MAX(group->kept, (uint64_t)(group->size > 0));
    uint64_t least = needed <= count;
    double rate = find_rate(self, count, least);
    double carried =
        (double)(random64(random_stream(seed, RANDOM_GROUPS), 0) >> 34) * 0x1p-30 + 0x1p-31;
    for (bg_group *group = self->groups; group < end; group++) {
        double quota = quota_of(group, rate, least);
        carried += quota - floor(quota);
        group->count = MIN((uint64_t)quota + (carried >= 1), count - given);
        group->chance = fmin(quota, 1);
        carried -= carried >= 1;
        given += group->count;
    }
    /* Rounding may have lost one. */
    for (bg_group *group = self->groups; group < end && given < count; group++) {
        if (group->count < group->size && group->chance > 0) {
            group->count++;
            given++;
        }
    }
}

bg_status bg_grouping_share(bg_grouping *self, uint64_t count, uint64_t seed, bg_error *error) {
    if (!self->row_count || (!self->each && count > self->row_count))
        return BG_FAIL(error, BG_ERROR_DATA,
                       "cannot choose %" PRIu64 " samples from %" PRIu64 " usable rows", count,
                       self->row_count);
    if (!self->each)
        share_in_proportion(self, count, seed);
    for (bg_group *group = self->groups; group < self->groups + self->count; group++) {
        if (self->each) {
            group->count = MIN(count, group->size);
            group->chance = 1;
        }
        if (group->kept > group->count)
            return BG_FAIL(error, BG_ERROR_DATA,
                           "the rows to keep are more than the %" PRIu64 " samples", count);
        group->place = self->samples;
        self->samples += group->count;
    }
    return BG_OK;
}

static inline __attribute__((always_inline)) void gather(bg_points from, const uint64_t *rows,
                                                         uint64_t count, char *to) {
    size_t size = bg_value_size(&from);
    for (uint64_t index = 0; index < count; index++) {
        const char *row = (const char *)from.data + (ptrdiff_t)rows[index] * from.stride;
        for (uint32_t axis = 0; axis < from.dimensions; axis++, to += size)
            memcpy(to, row + (ptrdiff_t)axis * from.axis_stride, size);
    }
}

typedef struct gathering {
    const bg_points *points;
    const uint64_t *rows;
    char *room;
} gathering;

static void gather_block(void *shared, uint64_t first, uint64_t end) {
    const gathering *self = shared;
    char *to = self->room + first * self->points->dimensions * bg_value_size(self->points);
    BG_WITH_CONSTANT_POINTS(self->points, gather, self->rows + first, end - first, to);
}

bg_points bg_group_points(const bg_grouping *self, const bg_group *group, const bg_points *points,
                          uint32_t threads, void *room) {
    enum { ROWS_PER_TASK = 1 << 16 };
    bg_parallel_for(threads, group->size, ROWS_PER_TASK, gather_block,
                    &(gathering){points, self->rows + group->first, room});
    return (bg_points){room, points->type, group->size, points->dimensions, 0, 0};
}

uint64_t bg_group_turn(const bg_grouping *self, const bg_group *group, uint64_t rank,
                       uint64_t seed) {
    uint64_t number = (uint64_t)(group - self->groups), step = (UINT64_C(1) << 63) / group->chosen;
    return rank * step + random64(random_stream(seed, RANDOM_GROUPS), number + 1) % step;
}
