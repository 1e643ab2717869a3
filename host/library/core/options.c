#include "library/core/options.h"

#include <string.h>

/* No struct will grow this far, so a larger size was never set. */
enum { MAX_OPTIONS_SIZE = 4096 };

bool bg_copy_options(void *to, size_t own_size, size_t least_size, const void *from,
                     const char *type_name, bg_error *error) {
    size_t size = from ? *(const size_t *)from : 0;
    if (!from || size < least_size || size > MAX_OPTIONS_SIZE) {
        bg_set_error(error, BG_ERROR_ARGUMENT, "pass options whose size is sizeof(%s)", type_name);
        return false;
    }
    for (size_t offset = own_size; offset < size; offset++) {
        if (((const unsigned char *)from)[offset]) {
            bg_set_error(error, BG_ERROR_ARGUMENT,
                         "%s sets a field that this version of the library does not have",
                         type_name);
            return false;
        }
    }
    memset(to, 0, own_size);
    memcpy(to, from, size < own_size ? size : own_size);
    return true;
}
