/* Ranks take equal stretches of the files' bytes. */
#include "programs/mpi/share.h"

#include "formats/table/join.h"
#include "formats/table/slice.h"
#include "formats/table/space.h"
#include "programs/command/shared/input/geometry.h"
#include "programs/mpi/world.h"

#include <strings.h>
#include <sys/stat.h>

/* The others must be parsed from end to end, so each goes to one rank. */
static bool is_divisible(const char *path) {
    return has_ending(path, ".npy .ply .las .laz .pcd .h5 .hdf5 .h5part .vtk .vtu .vtp");
}

/* As the first rank sees them. What is wrong with a file is for its reader to say. */
static bg_status find_sizes(session *run, uint64_t **sizes, bg_error *error) {
    const arguments *words = run->words;
    *sizes = session_allocate(run, words->operand_count, sizeof **sizes, error);
    if (!*sizes)
        return BG_ERROR_MEMORY;
    for (size_t file = 0; file < words->operand_count; file++) {
        struct stat about;
        if (strcmp(words->operands[file], "-") == 0)
            return USAGE_ERROR(error, "ranks cannot share standard input; name a file");
        (*sizes)[file] = world_team()->rank                         ? 0
                         : stat(words->operands[file], &about) == 0 ? (uint64_t)about.st_size + 1
                                                                    : 1;
    }
    return world_reduce(*sizes, words->operand_count, BG_REDUCE_MAX, error);
}

/* The share of a file that the ranks before `rank` read. The first rank always opens the first
 * file, whose metadata the output keeps. */
static double read_before(uint32_t rank, double total, double start, double size,
                          const char *path) {
    double share = (total * rank / world_team()->member_count - start) / size;
    if (rank == world_team()->member_count)
        return 1;
    return is_divisible(path) ? fmin(fmax(share, 0), 1) : share > (start > 0 ? 0.5 : 0);
}

/* A file's notices come from the rank that has its start. */
static bg_status read_slice(session *run, const char *path, double from, double to, table *slice,
                            bg_error *error) {
    console loud = {0};
    read_options options = dataset_read_options(run, (const char *const *)run->words->operands,
                                                run->words->operand_count);
    options.notices = from == 0 ? console_notices(&loud) : (notices){0};
    options.spare_bytes = to - from < 1 ? 0 : options.spare_bytes;
    table *whole = session_allocate(run, 1, sizeof *whole, error);
    if (!whole)
        return BG_ERROR_MEMORY;
    TRY(table_read(path, &options, whole, error));
    TRY(table_adopt(&run->memory, whole, table_release, error));
    table_pass(whole, (row_set){0});
    *slice = (table){0};
    TRY(table_adopt(&run->memory, slice, table_release, error));
    uint64_t first = (uint64_t)(from * (double)whole->rows);
    return table_slice(whole, first, (uint64_t)(to * (double)whole->rows) - first, slice, error);
}

static bg_status read_slices(session *run, input_share *self, bg_error *error) {
    const arguments *words = run->words;
    uint64_t *sizes = NULL;
    TRY(find_sizes(run, &sizes, error));
    table *slices = session_allocate(run, words->operand_count + 1, sizeof *slices, error);
    self->numbers = session_allocate(run, words->operand_count, sizeof *self->numbers, error);
    if (!slices || !self->numbers)
        return BG_ERROR_MEMORY;
    double total = 0, start = 0;
    size_t count = 0;
    for (size_t file = 0; file < words->operand_count; file++)
        total += (double)sizes[file];
    for (size_t file = 0; file < words->operand_count; start += (double)sizes[file++]) {
        const char *path = words->operands[file];
        double from = read_before(world_team()->rank, total, start, (double)sizes[file], path),
               to = read_before(world_team()->rank + 1, total, start, (double)sizes[file], path);
        if (from == to)
            continue;
        self->numbers[count] = file;
        TRY(read_slice(run, path, from, to, slices + count++, error));
    }
    self->input = (dataset){.request = self->input.request,
                            .table = count == 1 ? slices : slices + count,
                            .files = slices,
                            .file_count = count};
    slices[count] = (table){.path = count ? NULL : words->operands[0]};
    TRY(table_adopt(&run->memory, slices + count, table_release, error));
    return count > 1 ? table_join(slices, count, NULL, slices + count, error) : BG_OK;
}

typedef struct rank_summary {
    uint64_t rows;
    uint32_t dimensions; /* zero for a rank without a file */
    bg_survey bounds;
    char axes[256], path[256];
    hidden_rows hidden;
    table_space space;
    bool has_species;
} rank_summary;

/* With --normalize, the coordinates are first copied as they are, since the ranges are everyone's.
 */
static bg_status locate(session *run, dataset *input, rank_summary *own, bg_error *error) {
    static const bg_survey UNIT = {.high = {1, 1, 1, 1, 1, 1, 1, 1}};
    *own = (rank_summary){0};
    if (!input->table->column_count)
        return BG_OK;
    bool was_silent = run->console.is_silent;
    input->request.ranges = &UNIT;
    run->console.is_silent = true;
    bg_status status = dataset_locate(run, input, error);
    run->console.is_silent = was_silent;
    TRY(status);
    *own = (rank_summary){input->points.count,
                          input->points.dimensions,
                          input->bounds,
                          "",
                          "",
                          input->hidden,
                          input->table->space,
                          table_find_role(input->table, ROLE_SPECIES) != NULL};
    snprintf(own->path, sizeof own->path, "%s", input->table->path);
    for (uint32_t axis = 0; axis < input->coordinates.dimensions; axis++) {
        const char *name = dataset_axis_name(input, axis);
        size_t used = strlen(own->axes);
        if (!name)
            return BG_OUT_OF_MEMORY(error);
        snprintf(own->axes + used, sizeof own->axes - used, "%s%s", axis ? "," : "", name);
    }
    return BG_OK;
}

static bg_status combine(session *run, input_share *self, const rank_summary *all,
                         bg_error *error) {
    uint32_t ranks = world_team()->member_count;
    dataset *input = &self->input;
    const rank_summary *first = all;
    while (!first->dimensions && first + 1 < all + ranks)
        first++;
    bg_survey bounds = first->bounds;
    self->firsts = session_allocate(run, ranks + 1, sizeof *self->firsts, error);
    if (!self->firsts)
        return BG_ERROR_MEMORY;
    input->hidden = (hidden_rows){0};
    bool is_doubtful = false;
    self->firsts[0] = 0;
    for (uint32_t rank = 0; rank < ranks; rank++) {
        self->firsts[rank + 1] = self->firsts[rank] + all[rank].rows;
        input->hidden.ghosts += all[rank].hidden.ghosts;
        input->hidden.unmatched += all[rank].hidden.unmatched;
        if (all[rank].has_species)
            return USAGE_ERROR(error, "ranks sample one particle type at a time; give --group one");
        if (all + rank <= first || !all[rank].dimensions)
            continue;
        TRY(spaces_check(&first->space, first->path, &all[rank].space, all[rank].path, NULL,
                         &is_doubtful, error));
        if (strcasecmp(all[rank].axes, first->axes) != 0)
            return BG_FAIL(error, BG_ERROR_DATA,
                           "the coordinates are %s in %s, but %s in %s; all files need the same, "
                           "which --coords can name",
                           first->axes, first->path, all[rank].axes, all[rank].path);
        bg_survey_merge(&bounds, &all[rank].bounds);
    }
    if (!self->firsts[ranks])
        return BG_FAIL(error, BG_ERROR_DATA, "%s has no rows", run->words->operands[0]);
    self->usable = bounds.usable;
    if (!input->table->column_count)
        input->points = bg_packed_points(NULL, 0, first->dimensions);
    input->bounds = bounds;
    input->table->space.box = first->space.box;
    if (argument(run->words, "--normalize"))
        dataset_normalize(input, &bounds);
    else if (input->table->column_count && !argument(run->words, "--sphere") && bounds.usable)
        dataset_warn_of_geometry(run, input, &bounds);
    return dataset_account_for_rows(run, self->firsts[ranks], self->usable, input->hidden, error);
}

bg_status share_open(session *run, input_share *out, bg_error *error) {
    rank_summary own;
    void *all = NULL;
    TRY(arguments_exclude(run->words, "--sphere", "--normalize", error));
    TRY(read_slices(run, out, error));
    TRY(locate(run, &out->input, &own, error));
    TRY(world_share(run, &own, sizeof own, &all, error));
    return combine(run, out, all, error);
}
