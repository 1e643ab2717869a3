#include "formats/image/dots_check.h"

#include <inttypes.h>
#include <math.h>

/* Far beyond any use, and keeps the writers' arithmetic finite. */
static const double LARGEST_SIDE = 1e100, SMALLEST_SIDE = 1e-100, LARGEST_RELATIVE_RADIUS = 1000;

static bool is_side(double length) {
    return length >= SMALLEST_SIDE && length <= LARGEST_SIDE;
}

static bg_status check_classes(const dot_picture *picture, bg_error *error) {
    if (picture->additive && picture->class_count > 3)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "cannot draw %u classes as red, green and blue",
                       picture->class_count);
    double largest = LARGEST_RELATIVE_RADIUS * fmax(picture->width, picture->height);
    for (uint32_t index = 0; index < picture->class_count; index++)
        if (!(picture->radii[index] >= 0 && picture->radii[index] <= largest))
            return BG_FAIL(error, BG_ERROR_ARGUMENT, "cannot draw dots of radius %g",
                           picture->radii[index]);
    return BG_OK;
}

bg_status dots_check(const dot_picture *picture, bg_error *error) {
    if (!is_side(picture->width) || !is_side(picture->height))
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "cannot draw a domain of %g x %g", picture->width,
                       picture->height);
    for (uint64_t dot = 0; dot < picture->count; dot++) {
        if (dot_class(picture, dot) >= picture->class_count)
            return BG_FAIL(error, BG_ERROR_ARGUMENT, "dot %" PRIu64 " has the unknown class %u",
                           dot, dot_class(picture, dot));
        if (!isfinite(picture->positions[2 * dot]) || !isfinite(picture->positions[2 * dot + 1]))
            return BG_FAIL(error, BG_ERROR_ARGUMENT, "dot %" PRIu64 " has no finite position", dot);
    }
    return check_classes(picture, error);
}
