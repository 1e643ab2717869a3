/* A table as a group for each species, with the metadata of its origin. The file is built in a
 * table's memory. */
#include "formats/common/records.h"
#include "formats/hdf5/hdf5.h"
#include "formats/hdf5/write/group.h"
#include "formats/hdf5/write/openpmd.h"
#include "formats/hdf5/write/share.h"
#include "formats/hdf5/write/snapshot.h"

enum { IMAGE_GROWTH_BYTES = 4 << 20 };

/* Like the simulation codes, it writes no group for a species without rows beside others. Without
 * any rows, it writes those that the input has. */
static bg_status decide_group(const hdf5_target *target, const table *source,
                              const hdf5_share *share, bool *out) {
    *out = share->rows.rows > 0 || !share->species || target->origin->species_count == 1;
    if (*out || source->rows)
        return BG_OK;
    TRY(hdf5_wake(target->origin->file, target->error));
    *out = hdf5_kind_at(target->origin->file, share->species->group) == H5I_GROUP;
    return BG_OK;
}

static bg_status write_species(const hdf5_target *target, const table *source,
                               const hdf5_species *species, hdf5_tally *tally) {
    hdf5_share share = {.species = species};
    *tally = (hdf5_tally){0};
    bg_status status = hdf5_take_share(target, source, &share);
    if (status == BG_OK && species && species->dialect == HDF5_SNAPSHOT)
        hdf5_tally_share(target, &share, tally);
    bool has_group = false;
    if (status == BG_OK)
        status = decide_group(target, source, &share, &has_group);
    if (status == BG_OK && has_group)
        status = hdf5_write_group(target, &share, tally);
    table_free(&share.rows);
    return status;
}

static bg_status copy_root(const hdf5_target *target) {
    hdf5_file *file = target->origin->file;
    TRY(hdf5_wake(file, target->error));
    SCOPED_HANDLE root = H5Gopen2(target->file, "/", H5P_DEFAULT);
    if (target->origin->species->dialect == HDF5_OPENPMD)
        return hdf5_start_series(target, file, root);
    hdf5_copy_attributes(target, file, "/", "", NULL, root);
    return BG_OK;
}

static bg_status fill_file(const hdf5_target *target, const table *source) {
    const hdf5_origin *origin = target->origin;
    if (!origin)
        return write_species(target, source, NULL, &(hdf5_tally){0});
    hdf5_tally *tallies = table_allocate(target->work, origin->species_count, sizeof *tallies);
    if (!tallies)
        return BG_OUT_OF_MEMORY(target->error);
    TRY(hdf5_check_species(target, source));
    TRY(copy_root(target));
    for (size_t index = 0; index < origin->species_count; index++)
        TRY(write_species(target, source, &origin->species[index], &tallies[index]));
    if (origin->species->dialect == HDF5_SNAPSHOT)
        return hdf5_finish_snapshot(target, &source->space, tallies);
    return BG_OK;
}

static bg_status write_image(const hdf5_target *target, hid_t file, FILE *stream) {
    ssize_t size = H5Fflush(file, H5F_SCOPE_LOCAL) < 0 ? -1 : H5Fget_file_image(file, NULL, 0);
    if (size < 0)
        return HDF5_FAIL(target->error, target->path, "finish", "the file");
    void *copy = table_allocate(target->work, (uint64_t)size, 1);
    if (!copy)
        return BG_OUT_OF_MEMORY(target->error);
    if (H5Fget_file_image(file, copy, (size_t)size) < 0)
        return HDF5_FAIL(target->error, target->path, "finish", "the file");
    fwrite(copy, 1, (size_t)size, stream);
    return BG_OK;
}

/* The memory of the file's image. */
typedef struct image {
    table *owner;
    size_t size, capacity;
} image;

static void *resize_image(void *bytes, size_t size, H5FD_file_image_op_t purpose, void *user) {
    image *self = user;
    (void)purpose;
    if (size > self->capacity)
        bytes = table_resize(self->owner, bytes, self->size, 2 * size);
    self->capacity = bytes && size > self->capacity ? 2 * size : self->capacity;
    self->size = bytes ? size : self->size;
    return bytes;
}

static herr_t leave_image(void *bytes, H5FD_file_image_op_t purpose, void *user) {
    (void)bytes;
    (void)purpose;
    (void)user;
    return 0;
}

static void *share_user(void *user) {
    return user;
}

static herr_t leave_user(void *user) {
    (void)user;
    return 0;
}

static bg_status write_file(hdf5_target *target, FILE *stream, const table *source) {
    /* libhdf5 would load an existing file of the image's name. With a slash there is none. */
    const char *name = table_print(target->work, "%s/image", target->path);
    image *held = table_allocate(target->work, 1, sizeof *held);
    if (!name || !held)
        return BG_OUT_OF_MEMORY(target->error);
    *held = (image){.owner = target->work};
    H5FD_file_image_callbacks_t memory = {.image_realloc = resize_image,
                                          .image_free = leave_image,
                                          .udata_copy = share_user,
                                          .udata_free = leave_user,
                                          .udata = held};
    SCOPED_HANDLE creation = hdf5_creation_properties(H5P_FILE_CREATE);
    SCOPED_HANDLE access = H5Pcreate(H5P_FILE_ACCESS);
    SCOPED_HANDLE file = H5Pset_fapl_core(access, IMAGE_GROWTH_BYTES, false) < 0 ||
                                 H5Pset_file_image_callbacks(access, &memory) < 0
                             ? H5I_INVALID_HID
                             : H5Fcreate(name, H5F_ACC_TRUNC, creation, access);
    if (file < 0)
        return HDF5_FAIL(target->error, target->path, "create", "the file");
    target->file = file;
    TRY(fill_file(target, source));
    return write_image(target, file, stream);
}

bg_status hdf5_write(FILE *stream, const char *path, const table *source,
                     const write_options *options, bg_error *error) {
    hdf5_silence();
    table work = {0};
    hdf5_target target = {.path = path,
                          .options = options,
                          .sink = &options->notices,
                          .origin = records_origin(source, HDF5_ORIGIN),
                          .work = &work,
                          .error = error};
    bg_status status = write_file(&target, stream, source);
    table_free(&work);
    return status;
}
