/* A class's file is named by its contents, so saving never overwrites what the old manifest needs.
 * Replacing the manifest then switches to the new models at once. */
#include "formats/common/output.h"
#include "formats/models/manifest.h"
#include "formats/table/array.h"
#include "kernels/core/random.h"
#include "library/core/sort.h"

#include <errno.h>
#include <inttypes.h>
#include <sys/stat.h>
#include <unistd.h>

static const char MANIFEST[] = "manifest.json";

static bg_status path_in(const char *folder, const char *name, table *owner, const char **path,
                         bg_error *error) {
    *path = name ? table_print(owner, "%s/%s", folder, name) : NULL;
    return *path ? BG_OK : BG_OUT_OF_MEMORY(error);
}

static bg_status read_field(const char *path, table *owner, const model_set *models, uint32_t index,
                            double **fields, bg_error *error) {
    table file = {0};
    array found;
    uint64_t nodes = bg_grid_nodes(&models->grid);
    bg_status status = npy_read_array(path, &file, &found, error);
    if (status == BG_OK &&
        (found.type != VALUE_F64 || found.rank != models->grid.dimensions ||
         memcmp(found.shape, models->grid.shape, found.rank * sizeof *found.shape) != 0))
        status = BG_FAIL(error, BG_ERROR_DATA,
                         "%s is not a float64 array of the shape that the manifest gives", path);
    if (status == BG_OK && !index)
        *fields = table_allocate(owner, models->count, nodes * sizeof(double));
    if (status == BG_OK && !*fields)
        status = BG_OUT_OF_MEMORY(error);
    if (status == BG_OK)
        memcpy(*fields + index * nodes, found.values, nodes * sizeof(double));
    table_free(&file);
    return status;
}

bg_status models_read(const char *folder, table *owner, model_set *out, bg_error *error) {
    const char *path = NULL;
    TRY(path_in(folder, MANIFEST, owner, &path, error));
    TRY(manifest_read(path, owner, out, error));
    double *fields = NULL;
    for (uint32_t index = 0; index < out->count; index++) {
        TRY(path_in(folder, out->classes[index].file, owner, &path, error));
        TRY(read_field(path, owner, out, index, &fields, error));
    }
    out->fields = fields;
    return BG_OK;
}

/* It has no classes if there is none. */
static bg_status read_earlier(const char *folder, table *owner, model_set *earlier,
                              bg_error *error) {
    const char *path = NULL;
    *earlier = (model_set){.count = 0};
    TRY(path_in(folder, MANIFEST, owner, &path, error));
    return access(path, F_OK) == 0 ? manifest_read(path, owner, earlier, error) : BG_OK;
}

bg_status models_check_folder(const char *folder, bg_error *error) {
    table owner = {0};
    model_set earlier;
    bg_status status = read_earlier(folder, &owner, &earlier, error);
    table_free(&owner);
    return status;
}

/* Writes the manifest if `field` is NULL. */
static bg_status write_file(const char *path, const model_set *models, const double *field,
                            bg_error *error) {
    array values = {models->grid.dimensions, {0}, VALUE_F64, field};
    memcpy(values.shape, models->grid.shape, sizeof values.shape);
    output file;
    TRY(output_open(path, &file, error));
    file.replaces = true; /* so that it is on the disk before the old files go */
    if (field)
        npy_write_array(file.stream, &values);
    else
        manifest_write(file.stream, models);
    return output_commit(&file, error);
}

static bg_status write_files(const char *folder, model_set *models, table *owner, bg_error *error) {
    const char *path = NULL;
    uint64_t nodes = bg_grid_nodes(&models->grid);
    for (uint32_t index = 0; index < models->count; index++) {
        const double *field = models->fields + index * nodes;
        u64 hash = 0;
        for (uint64_t node = 0; node < nodes + models->grid.dimensions; node++)
            hash = random64(hash, node < nodes ? bg_double_key(field[node])
                                               : models->grid.shape[node - nodes]);
        models->classes[index].file =
            table_print(owner, "class-%u-%016" PRIx64 ".npy", index, hash);
        TRY(path_in(folder, models->classes[index].file, owner, &path, error));
        TRY(write_file(path, models, field, error));
    }
    TRY(path_in(folder, MANIFEST, owner, &path, error));
    return write_file(path, models, NULL, error);
}

/* Only files of the kind that write_files makes. */
static void remove_unused(const char *folder, const model_set *from, const model_set *kept,
                          table *owner) {
    for (uint32_t index = 0; index < from->count && from->classes[index].file; index++) {
        const char *name = from->classes[index].file, *path = NULL;
        bool is_used = strncmp(name, "class-", strlen("class-")) != 0;
        for (uint32_t other = 0; other < kept->count; other++)
            is_used |= strcmp(name, kept->classes[other].file) == 0;
        if (!is_used && path_in(folder, name, owner, &path, NULL) == BG_OK)
            unlink(path);
    }
}

bg_status models_write(const char *folder, model_set *models, table *owner, bg_error *error) {
    model_set earlier;
    TRY(read_earlier(folder, owner, &earlier, error));
    if (mkdir(folder, 0777) != 0 && errno != EEXIST)
        return BG_FAIL(error, BG_ERROR_DATA, "cannot make the folder %s: %s", folder,
                       strerror(errno));
    bg_status status = write_files(folder, models, owner, error);
    remove_unused(folder, status == BG_OK ? &earlier : models, status == BG_OK ? models : &earlier,
                  owner);
    return status;
}
