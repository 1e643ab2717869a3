#include "programs/command/shared/input/places.h"

#include "library/core/place_key.h"
#include "library/system/memory.h"

#include <stdlib.h>

/* Places are told apart by a hash of 64 bits. */
bg_status count_distinct_places(const dataset *input, uint64_t *count, bg_error *error) {
    uint64_t listed = input->surface.triangle_count ? 3 * input->surface.triangle_count
                                                    : input->points.count,
             usable = 0;
    bg_keyed *places = bg_allocate(listed, 2 * sizeof *places);
    if (!places)
        return BG_OUT_OF_MEMORY(error);
    for (uint64_t index = 0; index < listed; index++) {
        double point[BG_MAX_DIMENSIONS];
        uint64_t row = input->surface.triangle_count ? input->surface.triangles[index] : index;
        if (bg_point_read(&input->points, row, point))
            places[usable++] = (bg_keyed){bg_place_key(point, input->points.dimensions), row};
    }
    bg_sort_keyed(places, places + listed, usable);
    *count = 0;
    for (uint64_t index = 0; index < usable; index++)
        *count += !index || places[index].key != places[index - 1].key;
    bg_free(places);
    return BG_OK;
}
