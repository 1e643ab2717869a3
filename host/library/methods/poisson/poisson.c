#include "library/methods/poisson/poisson.h"

#include "library/core/elementary.h"
#include "library/methods/poisson/radii.h"
#include "library/methods/poisson/result.h"
#include "library/methods/poisson/schedule.h"
#include "library/methods/poisson/turns.h"
#include "library/spatial/coincident.h"
#include "library/system/available_memory.h"

#include <inttypes.h>

enum { BYTES_PER_SAMPLE = 250 };
static const double MAX_RADIUS_RATIO = 1e4;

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
        diagonal = bg_hypot(diagonal, domain->high[axis] - domain->low[axis]);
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
        self->largest =
            fmax(self->largest, bg_radii_reach(domain, self->radii, self->classes, index));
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
    double memory = (double)bg_physical_memory();
    if (call->kind == CLOUD_DOMAIN && call->options.counts && self->total > (double)domain->usable)
        bg_job_fail(job, BG_ERROR_DATA, "cannot choose %.0f samples from %" PRIu64 " usable rows",
                    self->total, domain->usable);
    if (call->kind == CLOUD_DOMAIN && call->options.counts)
        check_distinct(job, &call->mesh.vertices, (uint64_t)self->total);
    if (call->kind == CLOUD_DOMAIN && !call->options.counts)
        self->total = fmin(self->total, (double)domain->usable / 16);
    if (self->total * BYTES_PER_SAMPLE > memory)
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
    double share = bg_pow(domain->call->options.rho / bg_saturation_rho(domain->intrinsic),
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

void bg_sample_disks(bg_job *job, void *argument) {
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
    if (bg_takes_turns(call)) {
        call->result = bg_take_turns(job, &domain);
        return;
    }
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
