#include "library/methods/poisson/radii.h"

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

void bg_radii_to_matrix(const bg_domain *domain, const double *radii, uint32_t count,
                        double *matrix) {
    double others[MAX_CLASSES];
    bg_radii_to_others(domain, radii, count, others);
    for (uint32_t row = 0; row < count; row++)
        for (uint32_t column = 0; column < count; column++)
            matrix[row * count + column] =
                row == column ? radii[row] : fmin(others[row], others[column]);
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
