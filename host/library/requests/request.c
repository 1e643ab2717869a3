#include "library/requests/request.h"

#include "library/core/amount.h"
#include "library/core/options.h"
#include "library/core/rules.h"
#include "library/methods/sample/sample.h"

static bg_status read_sample(bg_checked_request *self, bool *has, bg_error *error) {
    bg_sample_options *own = &self->sample;
    if (!BG_COPY_OPTIONS(bg_sample_options, batch, own, self->given.sample, error))
        return BG_ERROR_ARGUMENT;
    self->task = BG_TASK_SAMPLE;
    self->amount.count = own->count;
    self->keep_count = own->keep_count;
    self->periodic_box = own->periodic_box;
    has[BG_HAS_CLASSIC] = own->method == BG_METHOD_CLASSIC;
    has[BG_HAS_EFFORT] = own->effort != BG_EFFORT_NORMAL;
    has[BG_HAS_INITIAL] = own->initial > 0;
    has[BG_HAS_KERNEL_SIZE] = own->kernel_size != 0;
    if (!own->count && self->given.fraction == 0 && self->given.max_error == 0 &&
        !self->groups.amounts)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the number of samples must be at least 1");
    return bg_effort_check(own->effort, error);
}

static bg_status read_split(bg_checked_request *self, bool *has, bg_error *error) {
    if (!BG_COPY_OPTIONS(bg_split_options, effort, &self->split, self->given.split, error))
        return BG_ERROR_ARGUMENT;
    self->task = BG_TASK_SPLIT;
    self->periodic_box = self->split.periodic_box;
    has[BG_HAS_PARTS] = true;
    return BG_OK;
}

static bg_status read_poisson(bg_checked_request *self, bool *has, bg_error *error) {
    bg_poisson_options *own = &self->poisson;
    if (!BG_COPY_OPTIONS(bg_poisson_options, density, own, self->given.poisson, error))
        return BG_ERROR_ARGUMENT;
    self->task = BG_TASK_POISSON;
    self->keep_count = own->keep_count;
    self->periodic_box = own->periodic_box;
    has[BG_HAS_POISSON] = true;
    has[BG_HAS_RHO] = own->rho != 0;
    has[BG_HAS_SCALES] = own->radius_scales != NULL;
    has[BG_HAS_PREFERENCES] = own->preferences != NULL;
    return BG_OK;
}

static bg_status read_farthest(bg_checked_request *self, bool *has, bg_error *error) {
    bg_farthest_options *own = &self->farthest;
    if (!BG_COPY_OPTIONS(bg_farthest_options, with_triangles, own, self->given.farthest, error))
        return BG_ERROR_ARGUMENT;
    self->task = BG_TASK_FARTHEST;
    self->amount.count = own->count;
    self->keep_count = own->keep_count;
    self->periodic_box = own->periodic_box;
    has[BG_HAS_FARTHEST] = true;
    has[BG_HAS_CELLS] = own->with_cells;
    return BG_OK;
}

static bg_status read_method(bg_checked_request *self, bool *has, bg_error *error) {
    const bg_request *given = &self->given;
    if (!given->sample + !given->split + !given->poisson + !given->farthest != 3)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "a request has the options of exactly one method");
    if (given->sample)
        return read_sample(self, has, error);
    if (given->split)
        return read_split(self, has, error);
    return given->poisson ? read_poisson(self, has, error) : read_farthest(self, has, error);
}

bg_status bg_request_read(const bg_request *request, const bg_source_options *source, bool has_team,
                          bg_checked_request *out, bg_error *error) {
    const bg_request *given = &out->given;
    bool has[BG_FEATURES] = {[BG_HAS_SPHERE] = source->sphere,
                             [BG_HAS_NORMALIZE] = source->normalize,
                             [BG_HAS_TEAM] = has_team};
    *out = (bg_checked_request){.task = BG_TASK_NONE};
    if (!request)
        return bg_features_check(has, error);
    if (!BG_COPY_OPTIONS(bg_request, with_weights, &out->given, request, error) ||
        (given->groups && !BG_COPY_OPTIONS(bg_groups, each, &out->groups, given->groups, error)))
        return BG_ERROR_ARGUMENT;
    TRY(bg_fraction_check(given->fraction, error));
    TRY(read_method(out, has, error));
    out->amount.fraction = given->fraction;
    out->groups.size = given->groups ? sizeof out->groups : 0;
    out->groups.each = out->groups.each && given->fraction == 0;
    has[BG_HAS_PERIODIC] = out->periodic_box != NULL;
    has[BG_HAS_GROUPS] = given->groups != NULL;
    has[BG_HAS_COUNT] = out->amount.count || given->fraction > 0 || out->groups.amounts;
    has[BG_HAS_KEEP] = out->keep_count > 0;
    has[BG_HAS_ENTROPY] = given->entropy != NULL;
    has[BG_HAS_VALUES] = given->values != NULL;
    has[BG_HAS_MAX_ERROR] = given->max_error != 0;
    return bg_features_check(has, error);
}
