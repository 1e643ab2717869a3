/* In a build without LASzip. */
#include "formats/las/laz/codec.h"

bg_status laz_check_codec(const char *path, bg_error *error) {
    return BG_FAIL(error, BG_ERROR_DATA,
                   "%s is LAZ, and this bluegrain was built without LASzip; install that library, "
                   "or build with -DBLUEGRAIN_FETCH_LASZIP=ON",
                   path);
}

bg_status laz_decode(const las_outline *file, laz_request wanted, bg_error *error) {
    (void)wanted;
    return laz_check_codec(file->path, error);
}

bg_status laz_encode(const las_layout *layout, laz_record_maker make, const void *state,
                     table *owner, laz_encoded *out, bg_error *error) {
    (void)layout, (void)make, (void)state, (void)owner, (void)out;
    return laz_check_codec("the output", error);
}
