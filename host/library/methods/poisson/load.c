/* A domain's arrays in integer steps. */
#include "library/methods/poisson/domain.h"

#include "library/core/periodic.h"
#include "library/jobs/launch.h"

#include "kernels/methods/poisson/places.cl"

#include <float.h>

enum { LOAD_BLOCK = 1 << 16, EXACT_BITS = 10 };

/* Coordinates stay below this, and summed weights come to about this. */
static const double MAX_COORDINATE = 0x1p61, TOTAL_WEIGHT = 0x1p60;

typedef struct place_task {
    const bg_domain *domain;
    i64 *places;
} place_task;

INLINE void place_rows(bg_points points, const place_task *task, uint64_t first, uint64_t end) {
    const bg_domain *domain = task->domain;
    for (uint64_t row = first; row < end; row++) {
        double point[BG_MAX_DIMENSIONS];
        bool usable = bg_point_read(&points, row, point);
        for (uint32_t axis = 0; axis < points.dimensions; axis++) {
            double offset = point[axis] - domain->low[axis];
            if (domain->shape.periodic)
                offset = bg_wrap(offset, domain->high[axis] - domain->low[axis]);
            task->places[row * points.dimensions + axis] =
                usable ? (i64)(offset * domain->steps) : -1;
        }
    }
}

static void place_block(void *shared, uint64_t first, uint64_t end) {
    const place_task *task = shared;
    BG_WITH_CONSTANT_POINTS(&task->domain->call->mesh.vertices, place_rows, task, first, end);
}

static void place_on_host(bg_job *job, const bg_domain *domain) {
    place_task task = {domain, bg_buffer_map(job, domain->places, true)};
    if (task.places)
        bg_parallel_for(job->threads, domain->call->mesh.vertices.count, LOAD_BLOCK, place_block,
                        &task);
    bg_buffer_unmap(job, domain->places);
}

static void place_on_device(bg_job *job, const bg_domain *domain) {
    place_job work = {.raw = domain->resident.raw};
    memcpy(work.low, domain->low, sizeof work.low);
    memcpy(&work.steps, &domain->steps, sizeof work.steps);
    BG_LAUNCH(job, place_row, work.raw.count, 20 * domain->dimensions, work, domain->resident.words,
              domain->places);
}

static void load_points(bg_job *job, bg_domain *domain) {
    const double *scales = domain->call->options.radius_scales;
    uint64_t rows = domain->call->mesh.vertices.count;
    domain->places = bg_buffer_new(job, rows, domain->dimensions * sizeof(i64));
    (domain->resident.words ? place_on_device : place_on_host)(job, domain);
    if (domain->call->kind == CLOUD_DOMAIN) { /* only a mesh's are read again */
        bg_buffer_free(job, domain->resident.words);
        domain->resident.words = NULL;
    }
    if (!scales)
        return;
    domain->scales = bg_buffer_new(job, rows, sizeof(u32));
    u32 *words = bg_buffer_map(job, domain->scales, true);
    for (uint64_t row = 0; words && row < rows; row++)
        words[row] =
            (u32)fmax(fmin(ceil(scales[row] / domain->largest_scale * FULL_SCALE), FULL_SCALE), 1);
    bg_buffer_unmap(job, domain->scales);
}

static void load_triangles(bg_job *job, bg_domain *domain) {
    const bg_mesh *mesh = &domain->call->mesh;
    domain->corners = bg_buffer_from(job, mesh->triangles, mesh->triangle_count, 3 * sizeof(u32));
    domain->cumulative = bg_buffer_new(job, mesh->triangle_count, sizeof(u64));
    u64 *sums = bg_buffer_map(job, domain->cumulative, true), sum = 0;
    double total = 0;
    for (uint64_t index = 0; sums && index < mesh->triangle_count; index++)
        total += domain->weights[index];
    for (uint64_t index = 0; sums && index < mesh->triangle_count; index++)
        sums[index] = sum += (u64)(domain->weights[index] / total * TOTAL_WEIGHT);
    bg_buffer_unmap(job, domain->cumulative);
}

static void load_pixels(bg_job *job, bg_domain *domain) {
    const bg_poisson_options *options = &domain->call->options;
    size_t pixels = domain->shape.sources;
    domain->cumulative = bg_buffer_new(job, pixels * options->class_count, sizeof(u64));
    u64 *sums = bg_buffer_map(job, domain->cumulative, true);
    for (uint32_t index = 0; sums && index < options->class_count; index++) {
        double total = 0;
        u64 sum = 0;
        for (size_t pixel = 0; pixel < pixels; pixel++)
            total += bg_pixel_density(options->density, pixel, index);
        for (size_t pixel = 0; pixel < pixels; pixel++)
            *sums++ = sum +=
                (u64)(bg_pixel_density(options->density, pixel, index) / total * TOTAL_WEIGHT);
    }
    bg_buffer_unmap(job, domain->cumulative);
}

static bool is_multiple(double value, double inverse_unit) {
    return fabs(value * inverse_unit) < 0x1p40 &&
           value * inverse_unit == floor(value * inverse_unit);
}

/* Whether one radius and all rows are multiples of a power of two, as on a grid of whole numbers.
 * No margin for rounding is needed then, and rows that are exactly a radius apart can both be
 * chosen. */
static bool is_exact(const bg_domain *domain, double radius) {
    const bg_poisson_call *call = domain->call;
    const bg_points *points = &call->mesh.vertices;
    double inverse_unit = ldexp(1, EXACT_BITS - ilogb(radius));
    bool is_so = call->kind == CLOUD_DOMAIN && call->options.radii &&
                 call->options.class_count == 1 && !call->options.radius_scales &&
                 is_multiple(radius, inverse_unit);
    for (uint32_t axis = 0; axis < domain->dimensions; axis++)
        is_so &= is_multiple(domain->low[axis], inverse_unit) &&
                 is_multiple(domain->high[axis], inverse_unit);
    for (uint64_t row = 0; is_so && row < points->count; row++) {
        double point[BG_MAX_DIMENSIONS];
        bool is_usable = bg_point_read(points, row, point);
        for (uint32_t axis = 0; is_usable && axis < points->dimensions; axis++)
            is_so &= is_multiple(point[axis], inverse_unit);
    }
    return is_so;
}

/* The largest radius becomes a power of two times what makes the cells best: twice the radius in up
 * to 3 dimensions, where looking a cell up costs most, and 1.4 times beyond, where its samples do.
 */
static void choose_steps(bg_job *job, bg_domain *domain, double radius) {
    double extent = 0, magnitude = 0;
    for (uint32_t axis = 0; axis < domain->dimensions; axis++) {
        extent = fmax(extent, domain->high[axis] - domain->low[axis]);
        magnitude = fmax(magnitude, fmax(fabs(domain->low[axis]), fabs(domain->high[axis])));
    }
    double radius_steps = (domain->intrinsic > 3 ? 0.7 : 0.5) * FULL_SCALE;
    while (radius_steps >= 1 && extent / radius * radius_steps > MAX_COORDINATE)
        radius_steps /= 2;
    domain->steps = radius_steps / radius;
    if (is_exact(domain, radius)) {
        domain->steps = ldexp(1, ilogb(domain->steps));
        return;
    }
    /* A cloud's rows are written as they are; other samples are rounded once more on the way out.
     */
    double rounding =
        DBL_EPSILON * 4 * (domain->call->kind == CLOUD_DOMAIN ? extent : magnitude) * domain->steps;
    double slack =
        domain->call->kind == MESH_DOMAIN ? 6 : 1 + (domain->call->options.periodic_box != NULL);
    double margin = sqrt(domain->dimensions) * (rounding + slack);
    if (!(margin < radius_steps / 16) || !isfinite(domain->steps))
        bg_job_fail(job, BG_ERROR_DATA,
                    "a radius of %g is too small to keep among coordinates as large as %g; "
                    "remove stray or no-data points, or move the origin",
                    radius, magnitude);
    domain->shape.margin = bg_job_ok(job) ? (u32)ceil(margin) : 0;
}

static void describe_box(bg_domain *domain) {
    const bg_density *image = domain->call->options.density;
    for (uint32_t axis = 0; axis < domain->dimensions; axis++) {
        uint32_t pixels = !image ? 1 : axis ? image->height : image->width;
        u64 side = (u64)((domain->high[axis] - domain->low[axis]) * domain->steps / pixels);
        domain->shape.pixel_sides[axis % 2] = side;
        domain->shape.sides[axis] = side * pixels;
    }
    domain->shape.tiles[0] = image ? image->width : 1;
    domain->shape.sources = image ? image->width * image->height : 1;
    domain->shape.periodic = domain->call->box.periodic != 0;
}

void bg_domain_load(bg_job *job, bg_domain *domain, double largest_radius) {
    const bg_poisson_call *call = domain->call;
    domain->shape = (dart_job){.domain = call->kind,
                               .adaptive = call->options.density || call->options.radius_scales};
    choose_steps(job, domain, largest_radius * domain->largest_scale);
    domain->cumulative = domain->corners = domain->scales = domain->places =
        bg_buffer_new(job, 1, sizeof(u64));
    if (!bg_job_ok(job))
        return;
    if (call->box.dimensions)
        describe_box(domain);
    if (call->kind == MESH_DOMAIN || call->kind == CLOUD_DOMAIN) {
        domain->shape.sources = (u32)(call->kind == MESH_DOMAIN ? call->mesh.triangle_count
                                                                : call->mesh.vertices.count);
        load_points(job, domain);
    }
    if (call->options.density)
        load_pixels(job, domain);
    if (call->kind == MESH_DOMAIN)
        load_triangles(job, domain);
}
