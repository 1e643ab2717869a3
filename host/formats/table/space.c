#include "formats/table/space.h"

static bool codes_differ(uint32_t a, uint32_t b) {
    return a && b && a != b;
}

static const char *name_of(const table_space *space) {
    return space->crs[0] ? space->crs : "no stated coordinate system";
}

bg_status spaces_check(const table_space *a, const char *a_path, const table_space *b,
                       const char *b_path, const notices *sink, bool *is_doubtful,
                       bg_error *error) {
    if (codes_differ(a->epsg, b->epsg))
        return BG_FAIL(error, BG_ERROR_DATA,
                       "%s is in the coordinate system EPSG:%u, and %s in EPSG:%u; reproject one "
                       "of them first",
                       a_path, a->epsg, b_path, b->epsg);
    if (codes_differ(a->vertical_epsg, b->vertical_epsg))
        return BG_FAIL(error, BG_ERROR_DATA,
                       "%s has heights in the coordinate system EPSG:%u, and %s in EPSG:%u; "
                       "reproject one of them first",
                       a_path, a->vertical_epsg, b_path, b->vertical_epsg);
    bool have_same_codes = a->epsg && a->epsg == b->epsg && a->vertical_epsg == b->vertical_epsg;
    if (*is_doubtful || have_same_codes || a->crs_digest == b->crs_digest)
        return BG_OK;
    *is_doubtful = true;
    notify(sink,
           "cannot tell whether the coordinate systems are the same: %s is in %s, and %s in %s",
           a_path, name_of(a), b_path, name_of(b));
    return BG_OK;
}

bool spaces_are_apart(const table_space *a, const table_space *b) {
    bool is_apart = a->time != b->time;
    for (uint32_t axis = 0; axis < a->box.dimensions && axis < b->box.dimensions; axis++)
        is_apart |= a->box.high[axis] != b->box.high[axis];
    return is_apart;
}
