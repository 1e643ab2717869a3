/* What the commands that throw darts share: poisson, stipple and mosaic. */
#ifndef BG_COMMAND_DARTS_DARTS_H
#define BG_COMMAND_DARTS_DARTS_H

#include "formats/image/image.h"
#include "programs/command/shared/input/dataset.h"

/* One domain is set: the box if it has dimensions, else the mesh if it has triangles, else its
 * vertices. */
typedef struct disks {
    bg_box box;
    bg_mesh mesh;
    bg_values scales, preferences; /* of a cloud's rows */

    const char *class_names[BG_MAX_CLASSES]; /* if the classes are a cloud's groups */
    bg_density density;
    bg_poisson_options options;
    double radii[BG_MAX_CLASSES];
    uint64_t counts[BG_MAX_CLASSES];
    const bg_poisson_result *result; /* the session owns it */
    const uint32_t *class_numbers;   /* as the output has them; NULL for 0, 1, 2 and so on */
} disks;

/* Starts the options, with the seed and --rho. */
disks disks_open(const request *asked);

/* Divides `total` among the classes in proportion to `shares`, by largest remainder. */
void disks_divide(disks *self, uint64_t total, const double *shares, uint32_t classes);

/* Makes an image the density: each of its colours if `by_channel`, else its brightness, or its
 * darkness if `inverted`. What is transparent has none. The box becomes its pixels unless it is
 * set. */
bg_status disks_use_image(session *run, disks *self, const image *picture, bool by_channel,
                          bool inverted, bg_error *error);

bg_status disks_throw(session *run, disks *self, bg_error *error);

/* Writes x, y, z, x3 and so on, and `class`, to --output; and more if they lie on the mesh
 * `surface`. */
bg_status disks_write(session *run, const bg_poisson_result *samples, const dataset *surface,
                      bg_error *error);

/* Prints the closing line. With --json it starts the report, adds the counts and radii, and returns
 * true. */
bool disks_report(session *run, const disks *self, json *out);

/* For an -o that may be a picture, with one of the `endings`, and is not. */
bg_status disks_check_table(session *run, const char *endings, bg_error *error);

#endif
