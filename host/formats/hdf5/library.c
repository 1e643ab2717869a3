#include "formats/hdf5/library.h"

#include <stdio.h>
#include <string.h>

void hdf5_close(const hid_t *handle) {
    if (*handle >= 0)
        H5Idec_ref(*handle);
}

void hdf5_silence(void) {
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
}

static herr_t keep_innermost(unsigned depth, const H5E_error2_t *entry, void *shared) {
    hdf5_cause *cause = shared;
    if (depth == 0 && entry->desc)
        snprintf(cause->text, sizeof cause->text, "%.*s", (int)strcspn(entry->desc, "\n"),
                 entry->desc);
    return 0;
}

hdf5_cause hdf5_last_cause(void) {
    hdf5_cause cause = {"libhdf5 gives no cause"}, advice;
    H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_innermost, &cause);
    if (!strstr(cause.text, "version"))
        return cause;
    unsigned major = 0, minor = 0, release = 0;
    H5get_libversion(&major, &minor, &release);
    snprintf(advice.text, sizeof advice.text,
             "its format is newer than this libhdf5, version %u.%u.%u, or it is damaged (%.100s); "
             "write it without libver=\"latest\", or build with a newer libhdf5",
             major, minor, release, cause.text);
    return advice;
}

void hdf5_explain(bg_error *error, const char *path, const char *action, const char *object) {
    bg_set_error(error, BG_ERROR_DATA, "%s: cannot %s %s: %s", path, action, object,
                 hdf5_last_cause().text);
}

hid_t hdf5_native_type(value_type type) {
    const hid_t types[] = {H5T_NATIVE_INT8,  H5T_NATIVE_UINT8,  H5T_NATIVE_INT16, H5T_NATIVE_UINT16,
                           H5T_NATIVE_INT32, H5T_NATIVE_UINT32, H5T_NATIVE_INT64, H5T_NATIVE_UINT64,
                           H5T_NATIVE_FLOAT, H5T_NATIVE_DOUBLE, H5I_INVALID_HID};
    return types[type];
}

void hdf5_reclaim(hid_t type, hid_t space, void *values) {
#if H5_VERSION_GE(1, 12, 0)
    H5Treclaim(type, space, H5P_DEFAULT, values);
#else
    H5Dvlen_reclaim(type, space, H5P_DEFAULT, values);
#endif
}
