/* The ceremony of libhdf5: handles, errors and types. */
#ifndef BG_FORMATS_HDF5_LIBRARY_H
#define BG_FORMATS_HDF5_LIBRARY_H

#include "formats/table/table.h"

#include <hdf5.h>

/* Declares a handle of any kind that is closed at the end of its block. It may be invalid: libhdf5
 * rejects such a handle, so a chain of calls needs a check only at its end. */
#define SCOPED_HANDLE __attribute__((cleanup(hdf5_close), unused)) const hid_t
void hdf5_close(const hid_t *handle);

/* Keeps libhdf5 from printing, which is a setting of each thread. */
void hdf5_silence(void);

/* Why the last call failed. It names the library's version if the file is too new for that. */
typedef struct hdf5_cause {
    char text[320];
} hdf5_cause;
hdf5_cause hdf5_last_cause(void);

/* Reports the call that has just failed as "path: cannot <action> <object>: <cause>". */
void hdf5_explain(bg_error *error, const char *path, const char *action, const char *object);
#define HDF5_FAIL(error, path, action, object) \
    (hdf5_explain(error, path, action, object), BG_ERROR_DATA)

/* The type in host byte order of a numeric column. It must not be closed. */
hid_t hdf5_native_type(value_type type);

/* Frees what a read into `values` has allocated for strings and lists. */
void hdf5_reclaim(hid_t type, hid_t space, void *values);

/* Lets libhdf5 read chunks that h5py has compressed with LZF. */
void hdf5_register_lzf(void);

#endif
