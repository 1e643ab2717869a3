/* The size of a domain, from which radii and counts follow. */
#include "library/core/elementary.h"
#include "library/methods/poisson/domain.h"

#include "kernels/core/record.h"
#include "library/core/frame.h"
#include "library/jobs/context.h"
#include "library/spatial/cloud.h"

#include <inttypes.h>

/* Beyond this, the smallest radius would be too few steps, and the levels too many. */
static const double MAX_SCALE_RATIO = 1e4;

static void measure_image(bg_job *job, const bg_density *image, double area, bg_domain *domain) {
    size_t pixels = (size_t)image->width * image->height;
    for (uint32_t index = 0; index < domain->call->options.class_count && bg_job_ok(job); index++) {
        double sum = 0, least = 1;
        for (size_t pixel = 0; pixel < pixels; pixel++) {
            double density = bg_pixel_density(image, pixel, index);
            if (!(density >= 0 && density <= 1))
                bg_job_fail(job, BG_ERROR_DATA,
                            "the density of pixel %zu is %g; it must be from 0 to 1", pixel,
                            density);
            sum += density;
            least = MIN(least, density);
        }
        if (sum == 0)
            bg_job_fail(job, BG_ERROR_DATA, "the density of class %u is zero everywhere", index);
        domain->measures[index] = area * sum / (double)pixels;
        domain->largest_scale =
            fmax(domain->largest_scale, fmin(1 / sqrt(least), BG_MAX_IMAGE_SCALE));
    }
}

static double measure_box(const bg_box *bounds, bg_domain *domain) {
    double volume = 1;
    for (uint32_t axis = 0; axis < bounds->dimensions; axis++) {
        domain->low[axis] = bounds->low[axis];
        domain->high[axis] = bounds->high[axis];
        volume *= bounds->high[axis] - bounds->low[axis];
    }
    return volume;
}

/* Returns the mean of factor^(-intrinsic) over the usable rows. */
static double survey_scales(bg_job *job, const bg_points *points, bg_domain *domain) {
    const double *scales = domain->call->options.radius_scales;
    double least = INFINITY, largest = 0, sum = 0, point[BG_MAX_DIMENSIONS];
    for (uint64_t row = 0; scales && row < points->count && bg_job_ok(job); row++) {
        if (!bg_point_read(points, row, point))
            continue;
        if (!(scales[row] > 0) || isinf(scales[row]))
            bg_job_fail(job, BG_ERROR_DATA,
                        "the radius of row %" PRIu64
                        " (from zero) is %g; it must be positive and finite",
                        row, scales[row]);
        least = MIN(least, scales[row]);
        largest = MAX(largest, scales[row]);
        sum += bg_pow(scales[row], -(double)domain->intrinsic);
    }
    if (scales && largest > MAX_SCALE_RATIO * least)
        bg_job_fail(job, BG_ERROR_DATA,
                    "the radii range from %g to %g; the limit is a factor of %g", least, largest,
                    MAX_SCALE_RATIO);
    domain->largest_scale = scales ? largest : 1;
    return scales ? sum / (double)domain->usable : 1;
}

/* Zero for a triangle with a vertex that is not finite. */
static double triangle_area(const bg_points *vertices, const uint32_t *corners) {
    double points[3][BG_MAX_DIMENSIONS] = {{0}}, sum = 0;
    for (int corner = 0; corner < 3; corner++)
        if (!bg_point_read(vertices, corners[corner], points[corner]))
            return 0;
    for (int axis = 0; axis < 3; axis++) {
        int next = (axis + 1) % 3;
        double cross = (points[1][axis] - points[0][axis]) * (points[2][next] - points[0][next]) -
                       (points[1][next] - points[0][next]) * (points[2][axis] - points[0][axis]);
        sum += cross * cross;
    }
    return 0.5 * sqrt(sum);
}

/* Darts fall as the smallest radius of a triangle asks, and the measure takes the mean of the
 * three. */
static double measure_mesh(bg_job *job, const bg_mesh *mesh, bg_domain *domain) {
    const double *scales = domain->call->options.radius_scales;
    domain->weights = bg_scratch_new(job, mesh->triangle_count, sizeof *domain->weights);
    double total = 0;
    for (uint64_t index = 0; index < mesh->triangle_count && bg_job_ok(job); index++) {
        const uint32_t *corners = mesh->triangles + 3 * index;
        if (MAX(MAX(corners[0], corners[1]), corners[2]) >= mesh->vertices.count) {
            bg_job_fail(job, BG_ERROR_DATA, "triangle %" PRIu64 " has a vertex that does not exist",
                        index);
            break;
        }
        double area = triangle_area(&mesh->vertices, corners), least = 1, mean = 1;
        if (scales && area > 0) {
            least = MIN(MIN(scales[corners[0]], scales[corners[1]]), scales[corners[2]]);
            mean = (scales[corners[0]] + scales[corners[1]] + scales[corners[2]]) / 3;
        }
        domain->weights[index] = area / (least * fmax(least, mean / 8));
        total += area / (mean * mean);
    }
    if (!(total > 0) || isinf(total))
        bg_job_fail(job, BG_ERROR_DATA, "the mesh has no triangle with a finite, positive area");
    return total;
}

/* The cube of the longest side, with the gaps to stray points closed. */
static double measure_cloud(const bg_points *points, const bg_survey *survey) {
    bg_frame frame;
    bg_frame_fit(&frame, points, survey);
    double side = frame.scale == 1 ? 1 : (1 << COORDINATE_BITS) / bg_frame_steps(&frame, 1);
    return bg_pow(side, points->dimensions);
}

static double measure_points(bg_job *job, const bg_poisson_call *call, bg_domain *domain) {
    const bg_points *points = &call->mesh.vertices;
    bg_check_row_count(job, MAX(points->count, call->mesh.triangle_count));
    if (!bg_job_ok(job))
        return 0;
    bg_input input = {.points = *points};
    if (!call->box.periodic && bg_input_fits(job, &input, 2 * points->dimensions * sizeof(i64)))
        domain->resident = bg_resident_open(job, &input);
    bg_survey survey = domain->resident.words ? bg_resident_survey(job, &domain->resident)
                                              : bg_points_survey(points, job->threads);
    domain->usable = survey.usable;
    job->context->report.skipped = points->count - survey.usable;
    memcpy(domain->low, survey.low, sizeof survey.low);
    memcpy(domain->high, survey.high, sizeof survey.high);
    if (!survey.usable) {
        bg_job_fail(job, BG_ERROR_DATA, "there are no usable rows");
        return 0;
    }
    double crowding = survey_scales(job, points, domain);
    if (call->box.periodic)
        return crowding * measure_box(&call->box, domain);
    return call->kind == MESH_DOMAIN ? measure_mesh(job, &call->mesh, domain)
                                     : crowding * measure_cloud(points, &survey);
}

void bg_domain_measure(bg_job *job, const bg_poisson_call *call, bg_domain *domain) {
    bool is_box = call->kind == BOX_DOMAIN || call->kind == IMAGE_DOMAIN;
    uint32_t dimensions = is_box ? call->box.dimensions : call->mesh.vertices.dimensions;
    *domain = (bg_domain){.call = call,
                          .dimensions = dimensions,
                          .intrinsic = call->kind == MESH_DOMAIN ? 2 : dimensions,
                          .largest_scale = 1};
    job->layout = (record_layout){dimensions, 0};
    job->program = bg_program_poisson;
    double measure = is_box ? measure_box(&call->box, domain) : measure_points(job, call, domain);
    if (!(measure > 0) || isinf(measure))
        bg_job_fail(job, BG_ERROR_DATA, "the domain's volume is beyond the range of a double");
    for (uint32_t index = 0; index < MAX_CLASSES; index++)
        domain->measures[index] = measure;
    if (call->options.density)
        measure_image(job, call->options.density, measure, domain);
}
