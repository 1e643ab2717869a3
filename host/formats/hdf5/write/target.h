/* What the parts of the writer share. */
#ifndef BG_FORMATS_HDF5_WRITE_TARGET_H
#define BG_FORMATS_HDF5_WRITE_TARGET_H

#include "formats/common/format.h"
#include "formats/hdf5/origin.h"

typedef struct hdf5_target {
    const char *path;
    const write_options *options;
    const notices *sink;
    const hdf5_origin *origin; /* NULL unless the table came from HDF5 */
    hid_t file;
    table *work;
    bg_error *error;
} hdf5_target;

/* The rows and columns that go to one group. */
typedef struct hdf5_share {
    const hdf5_species *species; /* NULL unless the table came from HDF5 */
    table rows;                  /* plain */
    const column **formers;      /* for each column, the model's that it came from, or NULL */
} hdf5_share;

/* What the header of a snapshot has to say of a written species. */
typedef struct hdf5_tally {
    uint64_t count;
    bool has_mass; /* whether the mass table gets `mass` */
    double mass;
    double low[3], high[3];
} hdf5_tally;

/* New creation properties of a file, group or data set. They leave out times, so that equal tables
 * give equal files, and keep the order of attributes, which also lifts their limit of 64 KiB. */
hid_t hdf5_creation_properties(hid_t property_class);

/* Writes `rows` rows of a plain column as a data set in `group`. `former` is where the column came
 * from, or NULL. */
bg_status hdf5_write_column(const hdf5_target *target, hid_t group, const column *values,
                            uint64_t rows, const column *former);

/* Copies the attributes of the object at `path` of an awake file, with `prefix` before their names.
 * Those that cannot be copied are told to the sink. `except` ends with NULL, or is NULL. */
void hdf5_copy_attributes(const hdf5_target *target, const hdf5_file *file, const char *path,
                          const char *prefix, const char *const *except, hid_t destination);

/* Creates those groups on `path` that are missing, each with the attributes that it has in the
 * awake file. The last part of the path counts only if a slash follows it. */
bg_status hdf5_create_groups(const hdf5_target *target, const hdf5_file *file, const char *path);

/* Adds an attribute of `count` values, or a scalar if that is zero. */
bg_status hdf5_add_attribute(const hdf5_target *target, hid_t object, const char *name, hid_t type,
                             hsize_t count, const void *values);

#endif
