#include "library/methods/poisson/turns.h"

#include "library/core/periodic.h"
#include "library/core/sort.h"
#include "library/methods/poisson/disk_grid.h"
#include "library/methods/poisson/radii.h"
#include "library/methods/poisson/result.h"
#include "library/spatial/framed.h"

#include <inttypes.h>

enum { ROWS_PER_PROGRESS = 1 << 16, ROWS_AHEAD = 16 };

/* The search for the radius that gives a count ends within this factor, or below this share of its
 * first guess. */
static const double CLOSE_RADII = 1.002, LEAST_RADIUS_SHARE = 1e-14;

typedef struct queue {
    const bg_domain *domain;
    const bg_poisson_call *call;
    bg_keyed *order; /* the rows that are not kept, in turn */
    uint64_t count;
    double matrix[MAX_CLASSES * MAX_CLASSES];
    uint64_t *chosen, chosen_count;
} queue;

static int32_t label_of(const queue *self, uint64_t row) {
    return self->call->labels ? self->call->labels[row] : 0;
}

static void list_rows(bg_job *job, queue *self, uint64_t *sizes) {
    const bg_poisson_options *options = &self->call->options;
    bg_framed source = {.points = self->call->mesh.vertices,
                        .usable = self->domain->usable,
                        .all_rows = self->call->mesh.vertices.count};
    bg_framed_check_rows(job, &source, options->keep, options->keep_count, "to be kept");
    bool *is_kept = bg_scratch_zeros(job, source.all_rows, sizeof *is_kept);
    for (uint64_t index = 0; index < options->keep_count && bg_job_ok(job); index++)
        is_kept[options->keep[index]] = true;
    for (uint64_t row = 0; row < source.all_rows && bg_job_ok(job); row++) {
        int32_t label = label_of(self, row);
        if (label >= (int32_t)options->class_count || (label < 0 && is_kept[row])) {
            bg_job_fail(job, BG_ERROR_DATA,
                        "row %" PRIu64 " has the label %d, and there are %u groups", row, label,
                        options->class_count);
        } else if (label >= 0 && !is_kept[row] && bg_framed_is_usable(&source, row)) {
            self->order[self->count++].item = row;
            sizes[label]++;
        }
    }
    bg_scratch_free(job, is_kept);
}

/* Rows come at random, and all classes at one rate. Otherwise a class of many rows would take all
 * the room before one of few had its turn. */
static void line_up(bg_job *job, queue *self) {
    const bg_poisson_options *options = &self->call->options;
    uint64_t sizes[MAX_CLASSES] = {0}, stream = random_stream(options->seed, RANDOM_DARTS);
    list_rows(job, self, sizes);
    if (!bg_job_ok(job))
        return;
    for (bg_keyed *next = self->order; next < self->order + self->count; next++)
        next->key = sizes[label_of(self, next->item)] * random32(stream, (u32)next->item) >> 24;
    bg_sort_keyed(self->order, self->order + self->count, self->count);
    if (!options->preferences)
        return;
    for (bg_keyed *next = self->order; next < self->order + self->count; next++) {
        double preference = options->preferences[next->item];
        next->key = isnan(preference) ? UINT64_MAX : ~bg_double_key(preference);
    }
    bg_sort_keyed(self->order, self->order + self->count, self->count);
}

static void offer(bg_job *job, queue *self, bg_disk_grid *grids, uint64_t row, bool is_kept) {
    const bg_domain *domain = self->domain;
    uint32_t classes = self->call->options.class_count, own = (uint32_t)label_of(self, row);
    double place[BG_MAX_DIMENSIONS] = {0};
    bg_point_read(&self->call->mesh.vertices, row, place);
    for (uint32_t axis = 0; axis < domain->dimensions; axis++) {
        place[axis] -= domain->low[axis];
        if (self->call->box.periodic)
            place[axis] = bg_wrap(place[axis], grids->sides[axis]);
    }
    for (uint32_t step = 0; step < classes && !is_kept; step++) {
        uint32_t other = (own + step) % classes;
        if (bg_disk_grid_has_within(grids + other, place, self->matrix[own * classes + other]))
            return;
    }
    bg_disk_grid_add(job, grids + own, place);
    self->chosen[self->chosen_count++] = row;
}

/* Goes through the queue until it ends, or there are `most` samples. */
static void pass(bg_job *job, queue *self, const double *radii, uint64_t most) {
    const bg_poisson_options *options = &self->call->options;
    const bg_points *points = &self->call->mesh.vertices;
    uint64_t scope = bg_scope_open(job);
    bg_disk_grid grids[MAX_CLASSES] = {{0}};
    bg_radii_to_matrix(self->domain, radii, options->class_count, self->matrix);
    for (uint32_t index = 0; index < options->class_count; index++)
        grids[index] = bg_disk_grid_new(
            self->domain, bg_radii_reach(self->domain, radii, options->class_count, index));
    self->chosen_count = 0;
    for (uint64_t index = 0; index < options->keep_count && bg_job_ok(job); index++)
        offer(job, self, grids, options->keep[index], true);
    for (uint64_t turn = 0; turn < self->count && self->chosen_count < most && bg_job_ok(job);
         turn++) {
        uint64_t ahead = self->order[MIN(turn + ROWS_AHEAD, self->count - 1)].item;
        for (uint32_t axis = 0; axis < points->dimensions; axis++)
            PREFETCH((const char *)points->data + (ptrdiff_t)ahead * points->stride +
                     (ptrdiff_t)axis * points->axis_stride);
        if (turn % ROWS_PER_PROGRESS == 0)
            bg_job_progress(job, options->radii ? (double)turn / (double)self->count : 0);
        offer(job, self, grids, self->order[turn].item, false);
    }
    bg_scope_close(job, scope);
}

/* Finds about the largest radius that gives the count. */
static void reach_count(bg_job *job, queue *self, uint64_t count) {
    const bg_domain *domain = self->domain;
    double first = bg_radius_for_count(domain->dimensions, domain->measures[0], (double)count, 1);
    double enough = 0, too_large = 2 * first;
    if (count < self->call->options.keep_count || count > domain->usable)
        bg_job_fail(job, BG_ERROR_DATA,
                    "cannot choose %" PRIu64 " samples from %" PRIu64 " usable rows, with %" PRIu64
                    " to keep",
                    count, domain->usable, self->call->options.keep_count);
    while (too_large > CLOSE_RADII * enough && bg_job_ok(job)) {
        double radius = enough > 0 ? enough / 2 + too_large / 2 : too_large / 2;
        pass(job, self, &radius, count);
        if (self->chosen_count == count)
            enough = radius;
        else
            too_large = radius;
        if (too_large < LEAST_RADIUS_SHARE * first)
            bg_job_fail(job, BG_ERROR_DATA,
                        "there are too few distinct points: %" PRIu64 " for %" PRIu64 " samples",
                        self->chosen_count, count);
    }
    pass(job, self, &enough, count);
}

bg_poisson_result *bg_take_turns(bg_job *job, const bg_domain *domain) {
    const bg_poisson_call *call = domain->call;
    const bg_points *points = &call->mesh.vertices;
    uint32_t classes = call->options.class_count;
    queue self = {domain, call, .order = bg_scratch_new(job, domain->usable, 2 * sizeof(bg_keyed)),
                  .chosen = bg_scratch_new(job, domain->usable, sizeof(uint64_t))};
    line_up(job, &self);
    bg_job_stage(job, "darts", 1);
    if (call->options.radii)
        pass(job, &self, call->options.radii, UINT64_MAX);
    else
        reach_count(job, &self, call->options.counts[0]);
    bg_poisson_result *result =
        bg_job_ok(job) ? bg_poisson_of_rows(points, self.chosen, self.chosen_count, classes) : NULL;
    if (!result) {
        bg_job_fail(job, BG_ERROR_MEMORY, "out of memory");
        return NULL;
    }
    memcpy(result->radii, self.matrix, (size_t)classes * classes * sizeof *result->radii);
    for (uint64_t index = 0; index < result->count; index++)
        result->classes[index] = (uint8_t)label_of(&self, result->sources[index]);
    return result;
}
