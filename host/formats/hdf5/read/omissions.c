#include "formats/hdf5/read/omissions.h"

#include "formats/hdf5/dialect.h"
#include "formats/hdf5/metadata.h"
#include "formats/hdf5/path_list.h"

typedef struct omissions {
    const hdf5_file *file;
    const hdf5_origin *origin;
    hdf5_path_list groups;
} omissions;

static bool is_read(const hdf5_origin *origin, const char *group) {
    for (size_t index = 0; index < origin->species_count; index++) {
        const hdf5_species *next = &origin->species[index];
        size_t length = strlen(next->group);
        if (strncmp(group, next->group, length) != 0)
            continue;
        bool is_within = length == 1 || group[length] == '/';
        if (!group[length] || (is_within && next->dialect != HDF5_PLAIN))
            return true;
    }
    return false;
}

/* Lists the parent of each link that is no group. A snapshot's metadata is not left out. */
static herr_t note_link(hid_t root, const char *name, const H5L_info_t *link, void *shared) {
    (void)root;
    omissions *job = shared;
    const char *slash = strrchr(name, '/');
    char parent[sizeof job->groups.text];
    snprintf(parent, sizeof parent, "/%.*s", slash ? (int)(slash - name) : 0, name);
    bool is_metadata =
        job->origin->species->dialect == HDF5_SNAPSHOT && hdf5_particle_type(name) < 0;
    if (link->type != H5L_TYPE_SOFT && !is_metadata && !is_read(job->origin, parent) &&
        hdf5_kind_at(job->file, name) != H5I_GROUP)
        hdf5_list_path(&job->groups, parent);
    return 0;
}

/* The header also knows of types that only other pieces have. */
static void note_counted_types(omissions *job) {
    double totals[HDF5_MOST_SPECIES];
    size_t count = hdf5_numbers(job->file, "/Header", "NumPart_Total", totals, HDF5_MOST_SPECIES);
    for (size_t type = 0; type < count; type++) {
        char group[32];
        snprintf(group, sizeof group, "/PartType%d", (int)type);
        if (totals[type] > 0 && !is_read(job->origin, group))
            hdf5_list_path(&job->groups, group);
    }
}

static void report_pieces(const hdf5_file *file, const read_options *options) {
    double pieces = hdf5_number(file, "/Header", "NumFilesPerSnapshot", 1);
    size_t given = options->path_count ? options->path_count : 1;
    if (pieces > (double)given)
        notify(&options->notices, "%s: the snapshot has %.0f pieces, of which only %zu %s named",
               file->path, pieces, given, given == 1 ? "is" : "are");
}

void hdf5_report_omissions(const hdf5_file *file, const hdf5_origin *origin,
                           const read_options *options) {
    omissions job = {.file = file, .origin = origin};
    H5Lvisit(file->handle, H5_INDEX_NAME, H5_ITER_INC, note_link, &job);
    if (origin->species->dialect == HDF5_SNAPSHOT) {
        note_counted_types(&job);
        report_pieces(file, options);
    }
    if (job.groups.count)
        notify(&options->notices, "%s: group %s is read; the data sets in %s are left out",
               file->path, options->group ? options->group : origin->species->group,
               job.groups.text);
}
