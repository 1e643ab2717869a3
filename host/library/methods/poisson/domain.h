/* A box, image, mesh or cloud in the integer steps of the dart kernels. */
#ifndef BG_POISSON_DOMAIN_H
#define BG_POISSON_DOMAIN_H

#include "kernels/methods/poisson/darts.h"
#include "library/core/points.h"
#include "library/spatial/resident.h"

typedef struct bg_poisson_call {
    u32 kind;
    bg_box box;   /* for a cloud, the periodic one if there is any */
    bg_mesh mesh; /* with checked vertices, which for a cloud are its points */
    bg_poisson_options options;
    bool rho_is_given;
    double diagonal[MAX_CLASSES]; /* of a caller's r-matrix; `options.radii` then points here */
    const int32_t *labels;        /* each row's own class; may be NULL */
    bg_poisson_result *result;
} bg_poisson_call;

/* Lengths are in the caller's unit unless they are said to be steps. */
typedef struct bg_domain {
    const bg_poisson_call *call;
    uint32_t dimensions;
    uint32_t intrinsic; /* the dimension in the r-matrix: 2 on a mesh */
    double low[BG_MAX_DIMENSIONS], high[BG_MAX_DIMENSIONS];
    uint64_t usable;              /* rows of a cloud */
    double largest_scale;         /* of the local factors on the radii; 1 if there are none */
    double measures[MAX_CLASSES]; /* the volume, each part over its factor to the intrinsic power */
    double *weights;              /* of a mesh's triangles */

    bg_resident resident; /* the points, if the device has them as they are */

    double steps; /* in one unit */
    dart_job shape;
    bg_buffer *cumulative, *corners, *scales, *places;
} bg_domain;

/* Checks the data, and finds the bounds and the measures. A cloud's measure is an upper estimate.
 */
void bg_domain_measure(bg_job *job, const bg_poisson_call *call, bg_domain *domain);

/* Chooses the steps for radii up to `largest_radius`, before local factors, and loads the arrays.
 */
void bg_domain_load(bg_job *job, bg_domain *domain, double largest_radius);

/* A pixel's factor on a class's radius is density^(-1/2), up to this. */
enum { BG_MAX_IMAGE_SCALE = 64 };

static inline double bg_pixel_density(const bg_density *image, size_t pixel, uint32_t class_index) {
    return image->values[pixel * image->channels + (image->channels > 1 ? class_index : 0)];
}

static inline double bg_pixel_scale(const bg_density *image, size_t pixel, uint32_t class_index) {
    return fmin(1 / sqrt(bg_pixel_density(image, pixel, class_index)), BG_MAX_IMAGE_SCALE);
}

#endif
