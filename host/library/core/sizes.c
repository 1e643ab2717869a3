#include "library/core/sizes.h"

#include <stdio.h>

bg_size_text bg_print_size(double bytes) {
    static const char *const UNITS[] = {"KiB", "MiB", "GiB", "TiB"};
    size_t unit = 0;
    for (bytes /= 1024; bytes >= 1000 && unit < 3; unit++)
        bytes /= 1024;
    bg_size_text size;
    snprintf(size.text, sizeof size.text, "%.3g %s", bytes, UNITS[unit]);
    return size;
}

bg_status bg_refuse_held(const char *job, double needed, double room, bg_error *error) {
    return BG_FAIL(error, BG_ERROR_MEMORY,
                   "%s cannot stream, and would need about %s of memory where there are %s; run it "
                   "on a sample by the default method, which streams",
                   job, bg_print_size(needed).text, bg_print_size(room).text);
}
