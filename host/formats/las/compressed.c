/* Turning LAZ away. */
#include "formats/las/las.h"

#define INSTALL "pip install \"laspy[lazrs,cli]\""

bg_status las_refuse_compressed(const char *path, bool writing, bg_error *error) {
    if (writing)
        return BG_FAIL(
            error, BG_ERROR_ARGUMENT,
            "cannot write %s: LAZ is not supported; write a .las file and compress it: " INSTALL
            " && laspy compress OUT.las --output-path OUT.laz",
            path);
    return BG_FAIL(error, BG_ERROR_DATA,
                   "cannot read %s: it is compressed (LAZ); convert it first: " INSTALL
                   " && laspy decompress IN.laz --output-path OUT.las",
                   path);
}
