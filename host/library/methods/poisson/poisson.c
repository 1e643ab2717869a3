/* Poisson-disk sampling by parallel dart throwing, with the classes of Wei, "Multi-Class Poisson
 * Disk Sampling". docs/poisson.md defines it. */
#include "library/core/options.h"
#include "library/jobs/run.h"
#include "library/methods/poisson/radii.h"
#include "library/methods/poisson/result.h"
#include "library/methods/poisson/schedule.h"
#include "library/spatial/coincident.h"

#include <inttypes.h>
#include <unistd.h>

enum { MAX_BOX_DIMENSIONS = 6, MAX_PIXELS = (1 << (32 - CLASS_BITS)) - 1, BYTES_PER_SAMPLE = 250 };
static const double DEFAULT_RHO = 0.67, MAX_RADIUS_RATIO = 1e4;

typedef struct plan {
    uint32_t classes;
    double radii[MAX_CLASSES], largest;
    uint64_t targets[MAX_CLASSES];
    double total; /* about how many samples */
    bool fills;   /* one radius, and neither a count nor rho */
} plan;

/* No more than the diagonal, which changes nothing but keeps the steps fine enough. */
static double useful_radius(const bg_domain *domain, double radius) {
    double diagonal = 0;
    for (uint32_t axis = 0; axis < domain->dimensions; axis++)
        diagonal = hypot(diagonal, domain->high[axis] - domain->low[axis]);
    return diagonal > 0 && !domain->call->options.radius_scales ? fmin(radius, 2 * diagonal)
                                                                : radius;
}

/* A side of a box that is thinner than a layer of samples holds a whole layer all the same. The
 * longest side is left alone. From a count, the radius then comes by iteration. */
enum { THIN_STEPS = 64 };

static double measure_for(const bg_domain *domain, uint32_t class_index, double radius) {
    double measure = domain->measures[class_index], widening = 1, least_widening = INFINITY;
    if (domain->call->kind != BOX_DOMAIN)
        return measure;
    for (uint32_t axis = 0; axis < domain->dimensions; axis++) {
        double factor = fmax(1.2 * radius / (domain->high[axis] - domain->low[axis]), 1);
        widening *= factor;
        least_widening = fmin(least_widening, factor);
    }
    return measure * (widening / least_widening);
}

static void plan_classes(bg_job *job, const bg_domain *domain, plan *self) {
    const bg_poisson_options *options = &domain->call->options;
    uint32_t dimensions = domain->intrinsic;
    *self =
        (plan){.classes = options->class_count,
               .fills = options->radii && options->class_count == 1 && !domain->call->rho_is_given};
    double rho = self->fills ? bg_saturation_rho(dimensions) : options->rho, least = INFINITY;
    for (uint32_t index = 0; index < self->classes; index++) {
        double count = options->counts ? (double)options->counts[index] : 0;
        if (options->radii) {
            double radius = useful_radius(domain, self->radii[index] = options->radii[index]);
            count = ceil(
                bg_count_for_radius(dimensions, measure_for(domain, index, radius), radius, rho));
        }
        for (int step = 0; !options->radii && step < THIN_STEPS; step++)
            self->radii[index] = bg_radius_for_count(
                dimensions, measure_for(domain, index, self->radii[index]), count, rho);
        self->targets[index] = (uint64_t)fmin(fmax(count, 1), 0x1p62);
        self->total += count;
        self->largest = fmax(self->largest, self->radii[index]);
        least = fmin(least, self->radii[index]);
    }
    if (self->largest > MAX_RADIUS_RATIO * least)
        bg_job_fail(job, BG_ERROR_DATA,
                    "the classes' radii range from %g to %g; the limit is a factor of %g", least,
                    self->largest, MAX_RADIUS_RATIO);
    if (self->fills && !domain->call->box.periodic)
        self->largest = self->radii[0] = useful_radius(domain, self->largest);
}

/* Radii would shrink for a long time before the darts showed that. Mostly, few rows settle it. */
static void check_distinct(bg_job *job, const bg_points *points, uint64_t wanted) {
    bg_points first = *points;
    uint64_t distinct = 0;
    for (first.count = 0; distinct < wanted && first.count < points->count && bg_job_ok(job);) {
        first.count = MIN(MAX(4 * first.count, wanted + wanted / 8), points->count);
        u32 *firsts = bg_scratch_new(job, first.count, sizeof *firsts);
        bg_find_coincident(job, &first, firsts);
        distinct = 0;
        for (u32 row = 0; row < first.count && bg_job_ok(job); row++)
            distinct += firsts[row] == row;
        bg_scratch_free(job, firsts);
    }
    if (distinct < wanted)
        bg_job_fail(job, BG_ERROR_DATA,
                    "there are too few distinct points: %" PRIu64 " for %" PRIu64 " samples",
                    distinct, wanted);
}

static void check_feasible(bg_job *job, const bg_domain *domain, plan *self) {
    const bg_poisson_call *call = domain->call;
    double memory = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    if (call->kind == CLOUD_DOMAIN && call->options.counts && self->total > (double)domain->usable)
        bg_job_fail(job, BG_ERROR_DATA, "cannot choose %.0f samples from %" PRIu64 " usable rows",
                    self->total, domain->usable);
    if (call->kind == CLOUD_DOMAIN && call->options.counts)
        check_distinct(job, &call->mesh.vertices, (uint64_t)self->total);
    if (call->kind == CLOUD_DOMAIN && !call->options.counts)
        self->total = fmin(self->total, (double)domain->usable / 16);
    if (self->total * BYTES_PER_SAMPLE > memory && memory > 0)
        bg_job_fail(job, BG_ERROR_MEMORY,
                    "about %.3g samples would need %.3g GiB, and this machine has %.3g",
                    self->total, self->total * BYTES_PER_SAMPLE * 0x1p-30, memory * 0x1p-30);
    if (!self->fills && !call->options.counts &&
        call->options.rho >= bg_saturation_rho(domain->intrinsic))
        bg_job_fail(job, BG_ERROR_DATA,
                    "rho = %g cannot be reached: in %u dimensions, darts fill the space at %.3f",
                    call->options.rho, domain->intrinsic, bg_saturation_rho(domain->intrinsic));
}

/* Targets in a cloud, whose volume is not known: in proportion to what each radius fills alone. */
static void count_by_filling(bg_job *job, const bg_domain *domain, plan *self) {
    double share = pow(domain->call->options.rho / bg_saturation_rho(domain->intrinsic),
                       domain->intrinsic),
           total = 0;
    for (uint32_t index = 0; index < self->classes && bg_job_ok(job); index++) {
        uint32_t same = 0;
        while (self->radii[same] != self->radii[index])
            same++;
        if (same == index) {
            uint64_t scope = bg_scope_open(job);
            bg_board board;
            bg_board_open(job, domain, self->radii + index, 1, self->total, &board);
            bg_fill_domain(&board, self->total);
            self->targets[index] = (uint64_t)ceil(share * (double)MAX(board.counts[0], 1));
            bg_scope_close(job, scope);
        }
        total += (double)(self->targets[index] = self->targets[same]);
    }
    self->total = fmin(total, (double)domain->usable);
}

static void throw_until_done(bg_job *job, const bg_domain *domain, const plan *self,
                             bg_board *board) {
    const bg_poisson_call *call = domain->call;
    bg_board_open(job, domain, self->radii, self->classes,
                  self->total * (self->classes > 1 ? 1.2 : 1.05), board);
    if (self->fills) {
        bg_fill_domain(board, self->total);
        return;
    }
    if (bg_reach_targets(board, self->targets, call->options.counts != NULL) ||
        (!call->options.counts && (call->kind == CLOUD_DOMAIN || !call->rho_is_given)))
        return;
    uint32_t index = 0;
    while (index + 1 < self->classes && board->counts[index] >= self->targets[index])
        index++;
    bg_job_fail(job, BG_ERROR_DATA,
                "class %u found room for only %" PRIu64 " of its %" PRIu64 " samples; %s", index,
                board->counts[index], self->targets[index],
                call->options.counts ? "there are too few distinct points" : "lower rho");
}

static void sample_domain(bg_job *job, void *argument) {
    bg_poisson_call *call = argument;
    bg_domain domain;
    plan self;
    bg_board board;
    bg_poisson_free(call->result);
    call->result = NULL;
    bg_job_stage(job, "domain", 0.1);
    bg_domain_measure(job, call, &domain);
    if (!bg_job_ok(job))
        return;
    plan_classes(job, &domain, &self);
    check_feasible(job, &domain, &self);
    bg_domain_load(job, &domain, self.largest);
    bg_job_stage(job, "darts", 0.95);
    if (call->kind == CLOUD_DOMAIN && call->options.radii && !self.fills)
        count_by_filling(job, &domain, &self);
    if (!bg_job_ok(job))
        return;
    throw_until_done(job, &domain, &self, &board);
    bg_job_stage(job, "order", 1);
    if (self.fills && call->options.radii)
        self.radii[0] = call->options.radii[0];
    call->result = bg_collect_samples(&board, self.radii);
    for (uint32_t index = 0; call->result && !self.fills && index < self.classes; index++)
        call->result->fill =
            fmin(call->result->fill, (double)board.counts[index] / (double)self.targets[index]);
}

static bg_status check_classes(bg_poisson_call *call, bg_error *error) {
    bg_poisson_options *options = &call->options;
    call->rho_is_given = options->rho != 0;
    options->class_count = options->class_count ? options->class_count : 1;
    options->rho = options->rho != 0 ? options->rho : DEFAULT_RHO;
    if (options->class_count > MAX_CLASSES)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "there are at most %d classes", MAX_CLASSES);
    if (!options->radii == !options->counts)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "give either radii or counts");
    if (!(options->rho > 0 && options->rho <= 1))
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "rho is above 0 and at most 1, not %g",
                       options->rho);
    for (uint32_t index = 0; index < options->class_count; index++)
        if (options->radii ? !(options->radii[index] > 0) || isinf(options->radii[index])
                           : !options->counts[index])
            return BG_FAIL(error, BG_ERROR_ARGUMENT,
                           "class %u needs a positive, finite radius or count", index);
    return BG_OK;
}

static double estimate_work(const bg_poisson_call *call) {
    const bg_poisson_options *options = &call->options;
    double samples = 0, volume = 1;
    for (uint32_t axis = 0; axis < call->box.dimensions; axis++)
        volume *= call->box.high[axis] - call->box.low[axis];
    for (uint32_t index = 0; index < options->class_count; index++)
        samples += options->counts        ? (double)options->counts[index]
                   : call->box.dimensions ? bg_count_for_radius(call->box.dimensions, volume,
                                                                options->radii[index], options->rho)
                                          : 0;
    return 1 + 4000 * samples + 600 * (double)call->mesh.vertices.count;
}

static bg_status run(bg_context *context, bg_poisson_call call, const bg_poisson_options *options,
                     bg_poisson_result **result, bg_error *error) {
    if (!result)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "result is NULL");
    *result = NULL;
    if (!BG_COPY_OPTIONS(bg_poisson_options, density, &call.options, options, error) ||
        check_classes(&call, error) != BG_OK)
        return BG_ERROR_ARGUMENT;
    const bg_density *image = call.options.density;
    if (call.kind == BOX_DOMAIN ? call.options.radius_scales != NULL : image != NULL)
        return BG_FAIL(error, BG_ERROR_ARGUMENT,
                       "a density is for a box, and radius scales are for a mesh or cloud");
    if (image && (call.box.dimensions != 2 || call.box.periodic))
        return BG_FAIL(error, BG_ERROR_ARGUMENT,
                       "a density needs a box of 2 dimensions that is not periodic");
    if (image && (!image->values || !image->width || !image->height ||
                  (uint64_t)image->width * image->height > MAX_PIXELS ||
                  (image->channels != 1 && image->channels != call.options.class_count)))
        return BG_FAIL(error, BG_ERROR_ARGUMENT,
                       "a density has 1 to %d pixels, and one channel or one for each class",
                       MAX_PIXELS);
    call.kind = image ? IMAGE_DOMAIN : call.kind;
    bg_status status = bg_job_run(context, estimate_work(&call), sample_domain, &call, error);
    if (status == BG_OK)
        *result = call.result;
    else
        bg_poisson_free(call.result);
    return status;
}

bg_status bg_poisson_box(bg_context *context, const bg_box *box, const bg_poisson_options *options,
                         bg_poisson_result **result, bg_error *error) {
    if (!box || box->dimensions < 1 || box->dimensions > MAX_BOX_DIMENSIONS)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "a box has 1 to %d dimensions",
                       MAX_BOX_DIMENSIONS);
    for (uint32_t axis = 0; axis < box->dimensions; axis++)
        if (!(box->high[axis] > box->low[axis]) || isinf(box->high[axis] - box->low[axis]))
            return BG_FAIL(error, BG_ERROR_ARGUMENT,
                           "axis %u of the box goes from %g to %g; it must rise, and be finite",
                           axis, box->low[axis], box->high[axis]);
    return run(context, (bg_poisson_call){.kind = BOX_DOMAIN, .box = *box}, options, result, error);
}

bg_status bg_poisson_mesh(bg_context *context, const bg_mesh *mesh,
                          const bg_poisson_options *options, bg_poisson_result **result,
                          bg_error *error) {
    bg_poisson_call call = {.kind = MESH_DOMAIN};
    TRY(bg_mesh_check(mesh, &call.mesh, error));
    return run(context, call, options, result, error);
}

bg_status bg_poisson_cloud(bg_context *context, const bg_points *points,
                           const bg_poisson_options *options, bg_poisson_result **result,
                           bg_error *error) {
    bg_poisson_call call = {.kind = CLOUD_DOMAIN};
    if (bg_points_check(points, &call.mesh.vertices, error) != BG_OK)
        return BG_ERROR_ARGUMENT;
    return run(context, call, options, result, error);
}
