/* From a source and a request to picks. */
#include "library/core/amount.h"
#include "library/core/space.h"
#include "library/jobs/run.h"
#include "library/jobs/team.h"
#include "library/methods/sample/entry.h"
#include "library/methods/sample/sample.h"
#include "library/requests/request.h"
#include "library/requests/source.h"
#include "library/system/memory.h"

#include <stdlib.h>

typedef struct held_picks {
    bg_picks shown;
    bg_pager *pager;
} held_picks;

typedef struct choice {
    bg_context *context;
    const bg_source *source;
    bg_checked_request request;
    bg_box box;
    uint64_t count;
    bg_picks *picks;
    double *derived; /* the entropy's importance */
    uint32_t steps, steps_done;
} choice;

typedef struct allocation {
    bg_pager *pager;
    uint64_t count;
    size_t element_size;
    void *block;
} allocation;

static void allocate_in_job(bg_job *job, void *argument) {
    allocation *self = argument;
    self->block = bg_pager_allocate(self->pager, self->count, self->element_size, &job->error);
}

/* As a job, so that a team fails together. `*out` is to be freed in any case. */
static bg_status allocate(const choice *self, allocation wanted, void *out, bg_error *error) {
    bg_status status =
        bg_job_run_in(self->context, bg_team_of(self->context), 0, allocate_in_job, &wanted, error);
    memcpy(out, (void *)&wanted.block, sizeof wanted.block);
    return status;
}

static bg_status allocate_by_sample(const choice *self, size_t element_size, void *out,
                                    bg_error *error) {
    uint64_t count = MIN(self->picks->count, self->source->usable);
    return allocate(self, (allocation){NULL, count, element_size, NULL}, out, error);
}

static bg_status allocate_by_row(const choice *self, size_t element_size, void *out,
                                 bg_error *error) {
    allocation wanted = {self->context->pager, self->source->points.count, element_size, NULL};
    return allocate(self, wanted, out, error);
}

/* Gives the next step its share of the progress. */
static bg_context *next_step(choice *self) {
    self->steps_done++;
    bg_context_allot(self->context, (bg_span){0, 1}, (self->steps_done - 1.0) / self->steps,
                     (double)self->steps_done / self->steps);
    return self->context;
}

/* A flawed importance passes as it is, for the sampler to name. */
static bg_status derive_importance(choice *self, bg_sample_options *options, bg_error *error) {
    const bg_request *given = &self->request.given;
    const double *own = options->importance;
    bg_entropy_options entropy = {sizeof entropy, options->count, options->seed, given->bins};
    TRY(allocate_by_row(self, sizeof *self->derived, (void *)&self->derived, error));
    TRY(bg_entropy(next_step(self), &self->source->points, given->entropy, &entropy, self->derived,
                   error));
    for (uint64_t row = 0; own && row < self->source->points.count; row++) {
        self->derived[row] = own[row] * (own[row] > 0 ? self->derived[row] : 1);
        bg_pager_pass(self->context->pager, row);
    }
    options->importance = self->derived;
    return BG_OK;
}

static bg_status draw_by_group(choice *self, const bg_sample_options *options, bg_error *error) {
    bg_grouped_result made;
    bg_status status =
        bg_sample_each_group(next_step(self), NULL, &(bg_input){.points = self->source->points},
                             &self->request.groups, options, &made, error);
    *self->picks = (bg_picks){made.count, made.rows, made.numbers, .passed_over = made.passed_over};
    return status;
}

/* A count above the usable rows is refused before anything is written. */
static bg_status draw(choice *self, const bg_sample_options *options, bg_error *error) {
    bg_picks *picks = self->picks;
    picks->count = options->count;
    TRY(allocate_by_sample(self, sizeof *picks->rows, (void *)&picks->rows, error));
    if (self->request.given.with_weights || self->request.given.values)
        TRY(allocate_by_sample(self, sizeof *picks->weights, (void *)&picks->weights, error));
    return bg_sample_input(next_step(self), &(bg_input){.points = self->source->points}, options,
                           (uint64_t *)picks->rows, (double *)picks->weights, error);
}

static bg_status sample(choice *self, bg_error *error) {
    const bg_request *given = &self->request.given;
    const bg_points *points = &self->source->points;
    bg_sample_options options = self->request.sample;
    bg_picks *picks = self->picks;
    if (given->entropy)
        TRY(derive_importance(self, &options, error));
    if (given->max_error != 0)
        TRY(bg_count_for_error(next_step(self), points, given->values, &options, given->max_error,
                               &options.count, error));
    TRY((given->groups ? draw_by_group : draw)(self, &options, error));
    if (!given->values)
        return BG_OK;
    TRY(allocate_by_sample(self, sizeof *picks->errors, (void *)&picks->errors, error));
    return bg_local_error(next_step(self), points, given->values,
                          &(bg_subset){picks->rows, picks->weights, picks->count},
                          (double *)picks->errors, error);
}

static bg_status split(choice *self, bg_error *error) {
    const bg_checked_request *request = &self->request;
    const bg_points *points = &self->source->points;
    TRY(allocate_by_row(self, sizeof *self->picks->parts, (void *)&self->picks->parts, error));
    int32_t *parts = (int32_t *)self->picks->parts;
    if (request->given.groups)
        return bg_split_groups(next_step(self), points, &request->groups, &request->split, parts,
                               error);
    return bg_split(next_step(self), points, &request->split, parts, error);
}

static bg_status place_disks(choice *self, bg_error *error) {
    const bg_checked_request *request = &self->request;
    const bg_points *points = &self->source->points;
    bg_poisson_result *made = NULL;
    if (request->given.groups)
        TRY(bg_poisson_groups(next_step(self), points, &request->groups, &request->poisson, &made,
                              error));
    else
        TRY(bg_poisson_cloud(next_step(self), points, &request->poisson, &made, error));
    *self->picks =
        (bg_picks){made->count, made->sources, .classes = made->classes, .poisson = made};
    return BG_OK;
}

static bg_status take_farthest(choice *self, bg_error *error) {
    const bg_checked_request *request = &self->request;
    const bg_points *points = &self->source->points;
    bg_farthest_result *made = NULL;
    if (request->given.groups)
        TRY(bg_farthest_groups(next_step(self), points, &request->groups, &request->farthest, &made,
                               error));
    else
        TRY(bg_farthest_cloud(next_step(self), points, &request->farthest, &made, error));
    *self->picks =
        (bg_picks){made->count, made->indices, .distances = made->distances, .farthest = made};
    return BG_OK;
}

/* Gives every method's options the count and the box that the request means for this source. The
 * groups' amounts replace a count, which must still be there. */
static bg_status settle(choice *self, bg_error *error) {
    bg_checked_request *request = &self->request;
    const bg_request *given = &request->given;
    const bg_box *around = request->periodic_box ? &self->box : NULL;
    if (around)
        self->box = bg_box_in_source(self->source, *request->periodic_box);
    self->count = bg_amount_count(request->amount, self->source->usable);
    request->sample.count = self->count;
    self->count = request->groups.amounts ? 1 : self->count;
    request->farthest.count = self->count;
    request->poisson.counts = self->count ? &self->count : request->poisson.counts;
    if (self->count && request->poisson.class_count > 1)
        return BG_FAIL(error, BG_ERROR_ARGUMENT,
                       "a fraction, or an amount for each group, is for one class");
    request->sample.periodic_box = request->split.periodic_box = around;
    request->poisson.periodic_box = request->farthest.periodic_box = around;
    request->sample.size = sizeof request->sample;
    request->split.size = sizeof request->split;
    request->poisson.size = sizeof request->poisson;
    request->farthest.size = sizeof request->farthest;
    self->steps = 1U + (given->entropy != NULL) + (given->values != NULL) + (given->max_error != 0);
    return bg_sample_check(&request->sample, self->source->points.dimensions,
                           &(bg_sample_options){0}, error);
}

typedef struct start {
    choice *choice;
    const bg_request *request;
    bg_picks **picks;
} start;

static void check_call(bg_job *job, void *argument) {
    const start *call = argument;
    choice *self = call->choice;
    if (!self->source || !call->request || !call->picks) {
        bg_job_fail(job, BG_ERROR_ARGUMENT, "source, request or picks is NULL");
        return;
    }
    const bg_source_options *opened = &((const bg_held_source *)self->source)->options;
    if (bg_request_read(call->request, opened, job->team != NULL, &self->request, &job->error) !=
            BG_OK ||
        settle(self, &job->error) != BG_OK)
        return;
    held_picks *made = calloc(1, sizeof *made);
    if (made)
        made->pager = job->pager;
    else
        bg_job_fail(job, BG_ERROR_MEMORY, "out of memory");
    self->picks = (bg_picks *)made;
}

bg_status bg_choose(bg_context *context, const bg_source *source, const bg_request *request,
                    bg_picks **picks, bg_error *error) {
    static bg_status (*const METHODS[])(choice *,
                                        bg_error *) = {[BG_TASK_SAMPLE] = sample,
                                                       [BG_TASK_SPLIT] = split,
                                                       [BG_TASK_POISSON] = place_disks,
                                                       [BG_TASK_FARTHEST] = take_farthest};
    if (!context)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "context is NULL");
    choice self = {context, .source = source};
    bg_source_enter(context, source);
    bg_context_allot(context, context->span, 0, 0);
    bg_status status = bg_job_run_in(context, bg_team_of(context), 0, check_call,
                                     &(start){&self, request, picks}, error);
    if (status == BG_OK)
        status = METHODS[self.request.task](&self, error);
    bg_pager_free(context->pager, self.derived);
    bg_source_leave(context);
    if (picks)
        *picks = status == BG_OK ? self.picks : NULL;
    if (status != BG_OK)
        bg_picks_free(self.picks);
    return status;
}

void bg_picks_free(bg_picks *picks) {
    if (!picks)
        return;
    if (!picks->poisson && !picks->farthest)
        bg_free((void *)picks->rows);
    bg_free((void *)picks->weights);
    bg_free((void *)picks->errors);
    bg_pager_free(((held_picks *)picks)->pager, (void *)picks->parts);
    bg_poisson_free((bg_poisson_result *)picks->poisson);
    bg_farthest_free((bg_farthest_result *)picks->farthest);
    free(picks);
}
