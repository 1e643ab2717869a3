#include "poisson/radii.h"

/* The share of space that the densest known packing of balls covers, in 1 to 8 dimensions. */
static const double DENSEST[] = {1,
                                 0.9068996821171089,
                                 0.7404804896930610,
                                 0.6168502750680849,
                                 0.4652576133092586,
                                 0.3729475455820649,
                                 0.2952978731457126,
                                 0.2536695079010480};

/* The same for random sequential addition, which is what dart throwing is. */
static const double SATURATED[] = {0.7476, 0.5471, 0.3841, 0.2601, 0.1708, 0.1093, 0.0684, 0.0423};

static double unit_ball_volume(uint32_t dimensions) {
    double volume = dimensions % 2 ? 2 : 1;
    for (uint32_t step = 2 + dimensions % 2; step <= dimensions; step += 2)
        volume *= 2 * M_PI / step;
    return volume;
}

double bg_count_for_radius(uint32_t dimensions, double measure, double radius, double rho) {
    return DENSEST[dimensions - 1] * measure / unit_ball_volume(dimensions) *
           pow(2 * rho / radius, dimensions);
}

double bg_radius_for_count(uint32_t dimensions, double measure, double count, double rho) {
    return pow(bg_count_for_radius(dimensions, measure, 1, rho) / count, 1.0 / dimensions);
}

double bg_saturation_rho(uint32_t dimensions) {
    return pow(SATURATED[dimensions - 1] / DENSEST[dimensions - 1], 1.0 / dimensions);
}

void bg_radii_to_others(const bg_domain *domain, const double *radii, uint32_t count,
                        double *others) {
    uint32_t dimensions = domain->intrinsic;
    for (uint32_t own = 0; own < count; own++) {
        double crowding = 0;
        for (uint32_t other = 0; other < count; other++) {
            double ratio = radii[own] / radii[other];
            if (ratio <= 1 || domain->call->options.equal_between_classes)
                crowding += dimensions == 2 ? ratio * ratio : pow(ratio, dimensions);
        }
        others[own] =
            radii[own] / (dimensions == 2 ? sqrt(crowding) : pow(crowding, 1.0 / dimensions));
    }
}

bg_buffer *bg_radii_load(bg_job *job, const bg_domain *domain, const double *radii, uint32_t count,
                         u32 largest[LAYERS]) {
    const bg_density *image = domain->call->options.density;
    size_t rows = image ? domain->shape.sources : 1;
    bg_buffer *table = bg_buffer_new(job, rows * count, LAYERS * sizeof(u32));
    u32 *entry = bg_buffer_map(job, table, true);
    double local[LAYERS][MAX_CLASSES] = {{0}};
    largest[OWN_CLASS] = largest[OTHER_CLASSES] = 0;
    for (size_t row = 0; entry && row < rows; row++) {
        for (uint32_t index = 0; index < count; index++)
            local[OWN_CLASS][index] =
                radii[index] * (image ? bg_pixel_scale(image, row, index) : domain->largest_scale);
        bg_radii_to_others(domain, local[OWN_CLASS], count, local[OTHER_CLASSES]);
        for (uint32_t index = 0; index < count * LAYERS; index++, entry++) {
            *entry = (u32)ceil(local[index % LAYERS][index / LAYERS] * domain->steps);
            largest[index % LAYERS] = MAX(largest[index % LAYERS], *entry);
        }
    }
    bg_buffer_unmap(job, table);
    return table;
}
