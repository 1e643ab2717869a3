/* The images of groups of strata in the 3^d boxes around a periodic one. */
#ifndef BG_SAMPLE_STRATA_IMAGES_H
#define BG_SAMPLE_STRATA_IMAGES_H

#include "library/methods/sample/strata/colouring.h"
#include "library/spatial/tree.h"

/* An image is a number with a ternary digit for each axis: 0 in the box, 1 below it, 2 above it. */
static inline int32_t bg_image_shift(const bg_job *job, uint32_t image, uint32_t axis) {
    for (uint32_t earlier = 0; earlier < axis; earlier++)
        image /= 3;
    int32_t period = (int32_t)job->periods[axis];
    return (const int32_t[]){0, -period, period}[image % 3];
}

/* Fills `near` and `near_images`: each group itself, and then the nearest images. The buffers are
 * the host's. `own` has the sites of the member's groups, and `sites` those of the tree. */
void bg_find_near_images(bg_job *job, bg_strata *all, const bg_tree *tree, const bg_buffer *own,
                         const bg_buffer *sites);

/* Moves the ghosts' summaries and slots to their images. */
void bg_move_ghosts(const bg_job *job, const bg_strata *all);

#endif
