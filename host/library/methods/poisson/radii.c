#include "library/methods/poisson/radii.h"

#include "library/core/elementary.h"

/* Far smaller cells than a class's own would only cost time. */
static const double LEAST_OTHERS_SHARE = 0.25;

/* One class alone may be a trial for a call that has several. */
static const double *own_matrix(const bg_domain *domain, uint32_t count) {
    return count > 1 ? domain->call->options.r_matrix : NULL;
}

/* A bound on a class's distances to others, in a caller's matrix. */
static double bound_others(const double *matrix, uint32_t count, uint32_t own) {
    double bound = LEAST_OTHERS_SHARE * matrix[own * count + own];
    for (uint32_t other = 0; other < count; other++)
        bound = other == own ? bound : fmax(bound, matrix[own * count + other]);
    return bound;
}

/* The paper's Program 2. Entry (i, j) of the r-matrix is the smaller of others[i] and others[j]. */
static void derive_others(const bg_domain *domain, const double *radii, uint32_t count,
                          double *others) {
    uint32_t dimensions = domain->intrinsic;
    for (uint32_t own = 0; own < count; own++) {
        double crowding = 0;
        for (uint32_t other = 0; other < count; other++) {
            double ratio = radii[own] / radii[other];
            if (ratio <= 1 || domain->call->options.equal_between_classes)
                crowding += dimensions == 2 ? ratio * ratio : bg_pow(ratio, dimensions);
        }
        others[own] =
            radii[own] / (dimensions == 2 ? sqrt(crowding) : bg_pow(crowding, 1.0 / dimensions));
    }
}

/* `radii` may have local factors, which then carry over to a caller's matrix. */
static void find_others(const bg_domain *domain, const double *radii, uint32_t count,
                        double *others) {
    const double *given = own_matrix(domain, count);
    if (!given)
        derive_others(domain, radii, count, others);
    for (uint32_t own = 0; given && own < count; own++)
        others[own] = bound_others(given, count, own) * (radii[own] / given[own * count + own]);
}

double bg_radii_reach(const bg_domain *domain, const double *radii, uint32_t count, uint32_t own) {
    const double *given = own_matrix(domain, count);
    return given ? fmax(radii[own], bound_others(given, count, own)) : radii[own];
}

void bg_radii_to_matrix(const bg_domain *domain, const double *radii, uint32_t count,
                        double *matrix) {
    double others[MAX_CLASSES];
    if (own_matrix(domain, count)) {
        memcpy(matrix, own_matrix(domain, count), (size_t)count * count * sizeof *matrix);
        return;
    }
    derive_others(domain, radii, count, others);
    for (uint32_t row = 0; row < count; row++)
        for (uint32_t column = 0; column < count; column++)
            matrix[row * count + column] =
                row == column ? radii[row] : fmin(others[row], others[column]);
}

static void write_pair_shares(const double *given, uint32_t count, u32 *shares) {
    for (uint32_t row = 0; row < count; row++)
        for (uint32_t column = 0; column < count; column++) {
            double bound =
                fmin(bound_others(given, count, row), bound_others(given, count, column));
            *shares++ = (u32)ceil(fmin(given[row * count + column] / bound, 1) * FULL_SCALE);
        }
}

bg_buffer *bg_radii_load(bg_job *job, const bg_domain *domain, const double *radii, dart_job *shape,
                         u32 largest[LAYERS]) {
    const bg_density *image = domain->call->options.density;
    size_t rows = image ? domain->shape.sources : 1;
    uint32_t count = shape->classes;
    const double *given = own_matrix(domain, count);
    if (given && (rows * LAYERS + count) * count > UINT32_MAX)
        bg_job_fail(job, BG_ERROR_MEMORY, "the image is too large for %u classes", count);
    shape->pair_shares = given ? (u32)(rows * count * LAYERS) : 0;
    bg_buffer *table = bg_buffer_new(job, rows * LAYERS + count, count * sizeof(u32));
    u32 *entry = bg_buffer_map(job, table, true);
    double local[LAYERS][MAX_CLASSES] = {{0}};
    largest[OWN_CLASS] = largest[OTHER_CLASSES] = 0;
    for (size_t row = 0; entry && row < rows; row++) {
        for (uint32_t index = 0; index < count; index++)
            local[OWN_CLASS][index] =
                radii[index] * (image ? bg_pixel_scale(image, row, index) : domain->largest_scale);
        find_others(domain, local[OWN_CLASS], count, local[OTHER_CLASSES]);
        for (uint32_t index = 0; index < count * LAYERS; index++, entry++) {
            *entry = (u32)ceil(local[index % LAYERS][index / LAYERS] * domain->steps);
            largest[index % LAYERS] = MAX(largest[index % LAYERS], *entry);
        }
    }
    if (entry && given)
        write_pair_shares(given, count, entry);
    bg_buffer_unmap(job, table);
    return table;
}
