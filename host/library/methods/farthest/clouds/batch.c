/* Many clouds in one call. A GPU gives each small cloud a work-group, and a processor a thread. */
#include "library/methods/farthest/clouds/cloud.h"
#include "library/system/threads.h"

#include "library/core/options.h"
#include "library/jobs/context.h"
#include "library/jobs/launch.h"
#include "library/jobs/run.h"
#include "library/spatial/point_tree.h"

#include "kernels/methods/farthest/batch.cl"

#include <inttypes.h>

/* A work-group measures every point against every sample, so larger clouds get the tree. */
enum { SMALL_CLOUD = 1 << 16, WAVE_POINTS = 1 << 23 };

/* Loop iterations of a work-item for one sample: for each of its points, and besides. */
enum { LOOPS_PER_POINT = 20, LOOPS_PER_SAMPLE = 200 };

/* A batch takes two launches where other jobs take hundreds, so it repays a device sooner. */
static const double LEAST_DEVICE_WORK = 4e6;

typedef struct batch_call {
    bg_batch batch;
    bg_farthest_options options;
    uint64_t *indices;
    double *distances;
} batch_call;

/* The clouds [first, end), which are sampled at once. */
typedef struct wave {
    const batch_call *call;
    uint64_t first, end;
    uint64_t *places; /* of each cloud of the batch in the output */
    bg_lock lock;
    uint64_t failed; /* the first cloud that did */
    bg_error error;
} wave;

static void note_failure(wave *self, uint64_t cloud, const bg_error *error) {
    bg_lock_acquire(&self->lock);
    if (cloud < self->failed)
        bg_set_error(&self->error, error->status, "cloud %" PRIu64 ": %s", cloud, error->message);
    self->failed = MIN(self->failed, cloud);
    bg_lock_release(&self->lock);
}

static bg_cloud_call call_for(const wave *self, uint64_t cloud) {
    const bg_batch *batch = &self->call->batch;
    bg_cloud_call one = {.request.options = {.count = self->places[cloud + 1] - self->places[cloud],
                                             .seed = self->call->options.seed,
                                             .keep = batch->starts ? batch->starts + cloud : NULL,
                                             .keep_count = batch->starts != NULL}};
    bg_points_check(batch->clouds + cloud, &one.input.points, NULL);
    return one;
}

static void sample_one(bg_job *job, const wave *self, uint64_t cloud) {
    bg_cloud_call one = call_for(self, cloud);
    job->muted++;
    bg_sample_farthest(job, &one);
    job->muted--;
    const bg_farthest_result *result = one.request.result;
    if (bg_job_ok(job))
        memcpy(self->call->indices + self->places[cloud], result->indices,
               result->count * sizeof(uint64_t));
    if (bg_job_ok(job) && self->call->distances)
        memcpy(self->call->distances + self->places[cloud], result->distances,
               result->count * sizeof(double));
    bg_farthest_free(one.request.result);
}

/* Each cloud is a job of its own on the C back end. */
static void sample_on_thread(void *shared, uint64_t first, uint64_t end) {
    wave *self = shared;
    for (uint64_t cloud = self->first + first; cloud < self->first + end; cloud++) {
        bg_job job = {.context = &(bg_context){.automatic = false}, .threads = 1, .group_limit = 1};
        sample_one(&job, self, cloud);
        bg_scope_close(&job, 0);
        if (!bg_job_ok(&job))
            note_failure(self, cloud, &job.error);
    }
}

typedef struct packing {
    wave *owner;
    uint64_t count;
    batch_job shape;
    batch_cloud *clouds;
    bg_float_frame *frames;
    bg_buffer *words, *taken;
} packing;

/* Checks a cloud as bg_sample_farthest does, and finds its frame and its first sample. */
static void open_cloud(bg_job *job, const packing *self, uint64_t index) {
    bg_cloud_call one = call_for(self->owner, self->owner->first + index);
    const bg_farthest_options *options = &one.request.options;
    bg_framed source;
    bg_framed_survey(job, &one.input.points, options->seed, &source);
    if (options->keep)
        bg_framed_check_rows(job, &source, options->keep, 1, "to be kept");
    bg_farthest_prepare(job, &one.request, 0, source.usable, "usable rows");
    bg_farthest_free(one.request.result);
    self->frames[index] = bg_fit_float_frame(job, &source, NULL);
    if (!bg_job_ok(job))
        return;
    self->clouds[index].frame = bg_float_frame_bits(self->frames + index);
    self->clouds[index].first_row =
        (u32)(options->keep ? options->keep[0] : bg_draw_first_row(job, &source));
}

static void open_clouds(void *shared, uint64_t first, uint64_t end) {
    const packing *self = shared;
    for (uint64_t index = first; index < end; index++) {
        bg_job job = {.context = &(bg_context){.automatic = false}, .threads = 1};
        open_cloud(&job, self, index);
        bg_scope_close(&job, 0);
        if (!bg_job_ok(&job))
            note_failure(self->owner, self->owner->first + index, &job.error);
    }
}

static void send_clouds(bg_job *job, packing *self) {
    const wave *owner = self->owner;
    const uint64_t *places = owner->places + owner->first;
    uint64_t words = 0;
    for (uint64_t index = 0; index < self->count; index++) {
        bg_points points = call_for(owner, owner->first + index).input.points;
        self->clouds[index] = (batch_cloud){.raw.first = words,
                                            .first_point = self->shape.points,
                                            .first_sample = (u32)(places[index] - places[0]),
                                            .samples = (u32)(places[index + 1] - places[index])};
        self->shape.points += (u32)points.count;
        words += bg_raw_words(&points);
    }
    self->words = bg_buffer_new(job, words, sizeof(u32));
    for (uint64_t index = 0; index < self->count; index++) {
        bg_points points = call_for(owner, owner->first + index).input.points;
        raw_points *raw = &self->clouds[index].raw;
        *raw = bg_raw_send(job, &points, self->words, raw->first);
    }
}

static u32 longest_run(const bg_job *job, u32 parts, u32 points) {
    u32 run = MIN(RUN_WORDS / (parts * job->layout.dimensions), RUN_SAMPLES);
    u32 loops = LOOPS_PER_POINT * (points / bg_usual_group(job)) + LOOPS_PER_SAMPLE;
    return bg_job_limits_loops(job) ? MIN(run, MAX(BG_LOOP_LIMIT / loops, 1)) : run;
}

static void launch_groups(bg_job *job, const packing *self) {
    batch_job shape = self->shape;
    u32 most_points = 0, most_samples = 0;
    for (uint64_t index = 0; index < self->count; index++) {
        most_points = MAX(most_points, self->clouds[index].raw.count);
        most_samples = MAX(most_samples, self->clouds[index].samples);
        shape.parts = MAX(shape.parts, self->frames[index].parts);
    }
    bg_buffer *clouds = bg_buffer_from(job, self->clouds, self->count, sizeof *self->clouds);
    bg_buffer *places =
        bg_buffer_new(job, shape.points, shape.parts * job->layout.dimensions * sizeof(float));
    bg_buffer *keys = bg_buffer_new(job, shape.points, sizeof(i32));
    BG_LAUNCH(job, start_small_cloud, self->count, 100.0 * most_points, shape, clouds, self->words,
              places, keys, self->taken);
    u32 run = MIN(longest_run(job, shape.parts, most_points), most_samples);
    double cost = (double)run * most_points;
    for (; shape.first < most_samples; shape.first = shape.end) {
        shape.end = shape.first + run;
        if (shape.parts == 1)
            BG_LAUNCH(job, sample_small_cloud, self->count, cost, shape, clouds, places, keys,
                      self->taken);
        else
            BG_LAUNCH(job, sample_split_cloud, self->count, cost, shape, clouds, places, keys,
                      self->taken);
    }
}

/* The host surveys the clouds while they are on their way, which saves waiting for the device to.
 */
static void sample_in_groups(bg_job *job, wave *owner) {
    const batch_call *call = owner->call;
    uint64_t count = owner->end - owner->first, *places = owner->places + owner->first;
    packing self = {owner,
                    count,
                    {random_stream(call->options.seed, RANDOM_TAG), .parts = 1, .first = 1},
                    bg_scratch_new(job, count, sizeof(batch_cloud)),
                    bg_scratch_new(job, count, sizeof(bg_float_frame)),
                    .taken = bg_buffer_new(job, places[count] - places[0], sizeof(u64))};
    if (!bg_job_ok(job))
        return;
    send_clouds(job, &self);
    bg_job_share(job, count, 4.0 * self.shape.points / (double)count, open_clouds, &self);
    if (owner->error.status != BG_OK || !bg_job_ok(job))
        return;
    launch_groups(job, &self);
    const u64 *taken = bg_buffer_map(job, self.taken, false);
    for (uint64_t index = 0; taken && index < count; index++) {
        for (uint64_t place = places[index]; place < places[index + 1]; place++) {
            u64 priority = taken[place - places[0]];
            call->indices[place] = random32_counter(self.shape.tag_stream, (u32)priority);
            if (call->distances)
                call->distances[place] =
                    bg_float_frame_distance(self.frames + index, key_of(priority));
        }
    }
}

/* A wave ends with the cloud that passes this. On a GPU a point takes at most six words an axis, as
 * it came and as it is mapped, and three more. */
static uint64_t count_wave_points(const bg_job *job) {
    uint64_t fitting = bg_job_room(job) / ((6 * job->layout.dimensions + 3) * sizeof(u32));
    return job->gpu_shape ? MIN(fitting / 2 + 1, WAVE_POINTS) : WAVE_POINTS;
}

static void sample_wave(bg_job *job, wave *self) {
    const bg_batch *batch = &self->call->batch;
    uint64_t scope = bg_scope_open(job), points = 0;
    uint64_t largest = job->gpu_shape ? SMALL_CLOUD : UINT64_MAX, most = count_wave_points(job);
    while (self->end < batch->cloud_count && batch->clouds[self->end].count <= largest &&
           (points < most || (!job->gpu_shape && self->end - self->first < job->threads)))
        points += batch->clouds[self->end++].count;
    if (self->end == self->first)
        sample_one(job, self, self->end++);
    else if (job->gpu_shape)
        sample_in_groups(job, self);
    else
        bg_parallel_for(job->threads, self->end - self->first, 1, sample_on_thread, self);
    bg_scope_close(job, scope);
    if (job->error.status == BG_ERROR_DATA)
        note_failure(self, self->first, &job->error);
    if (self->error.status != BG_OK)
        job->error = self->error;
}

static void sample_batch(bg_job *job, void *argument) {
    const batch_call *call = argument;
    const bg_batch *batch = &call->batch;
    wave self = {.call = call,
                 .places = bg_scratch_zeros(job, batch->cloud_count + 1, sizeof(uint64_t)),
                 .lock = BG_NEW_LOCK,
                 .failed = UINT64_MAX};
    if (!self.places)
        return;
    for (uint64_t cloud = 0; cloud < batch->cloud_count; cloud++)
        self.places[cloud + 1] =
            self.places[cloud] + (batch->counts ? batch->counts[cloud] : call->options.count);
    if (!job->gpu_shape)
        bg_job_report_host(job);
    job->program = bg_program_farthest;
    bg_job_stage(job, "farthest", 1);
    for (; self.first < batch->cloud_count && bg_job_ok(job); self.first = self.end) {
        bg_job_progress(job, (double)self.first / (double)batch->cloud_count);
        job->layout = (record_layout){batch->clouds->dimensions, 0};
        sample_wave(job, &self);
    }
}

static bg_status check_cloud(const batch_call *call, uint64_t cloud, bg_error *error) {
    const bg_points *clouds = call->batch.clouds;
    uint64_t count = call->batch.counts ? call->batch.counts[cloud] : call->options.count;
    TRY(bg_points_check(clouds + cloud, &(bg_points){0}, error));
    if (clouds[cloud].dimensions != clouds[0].dimensions || !count)
        return BG_FAIL(error, BG_ERROR_ARGUMENT,
                       "cloud %" PRIu64 " needs a count, and the dimensions of the first", cloud);
    if (count > clouds[cloud].count)
        return BG_FAIL(error, BG_ERROR_DATA,
                       "cloud %" PRIu64 ": cannot choose %" PRIu64 " samples from %" PRIu64 " rows",
                       cloud, count, clouds[cloud].count);
    return BG_OK;
}

bg_status bg_farthest_batch(bg_context *context, const bg_batch *batch,
                            const bg_farthest_options *options, uint64_t *indices,
                            double *distances, bg_error *error) {
    if (!batch || (batch->cloud_count && (!batch->clouds || !indices)))
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the batch, its clouds or indices is NULL");
    batch_call call = {.batch = *batch, .indices = indices, .distances = distances};
    const bg_farthest_options *own = &call.options;
    if (!BG_COPY_OPTIONS(bg_farthest_options, with_triangles, &call.options, options, error))
        return BG_ERROR_ARGUMENT;
    if (own->radius != 0 || own->keep_count || own->costs || own->cell_size != 0 ||
        own->with_cells || own->with_triangles)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "a batch takes only a count and a seed");
    if (own->periodic_box)
        return BG_FAIL(error, BG_ERROR_ARGUMENT,
                       "a batch takes no periodic box; sample each cloud on its own");
    double work = 1;
    for (uint64_t cloud = 0; cloud < batch->cloud_count; cloud++) {
        TRY(check_cloud(&call, cloud, error));
        work += bg_farthest_work(batch->clouds[cloud].count, 0) / 2;
    }
    if (work >= LEAST_DEVICE_WORK)
        work = MAX(work, BG_WARM_DEVICE_WORK);
    return bg_job_run(context, work, sample_batch, &call, error);
}
