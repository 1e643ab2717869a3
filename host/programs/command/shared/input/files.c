/* Ranks take equal stretches of the files' bytes. */
#include "programs/command/shared/input/files.h"

#include "formats/table/join.h"
#include "formats/table/slice.h"

#include <math.h>
#include <sys/stat.h>

/* The others must be parsed from end to end, so each goes to one rank. */
static const char DIVISIBLE[] = ".npy .ply .las .laz .pcd .h5 .hdf5 .h5part .vtk .vtu .vtp";

/* As the first rank sees them. What is wrong with a file is for its reader to say. */
static bg_status find_sizes(session *run, const char *const *paths, size_t count, uint64_t *sizes,
                            bg_error *error) {
    for (size_t file = 0; file < count; file++) {
        struct stat about;
        if (run->share.team && strcmp(paths[file], "-") == 0)
            return USAGE_ERROR(error, "ranks cannot share standard input; name a file");
        sizes[file] =
            !own_rank(run) && stat(paths[file], &about) == 0 ? (uint64_t)about.st_size + 1 : 1;
    }
    return ranks_reduce(run, sizes, count, BG_REDUCE_MAX, error);
}

/* The share of a file that lies before `place` among all bytes. The first rank always has the first
 * file's start, whose metadata the output keeps. */
static double share_before(double place, double start, double size, bool is_divided) {
    double share = (place - start) / size;
    return is_divided ? fmin(fmax(share, 0), 1) : share > (start > 0 ? 0.5 : 0);
}

static read_options options_for(session *run, const char *const *paths, size_t count) {
    const request *asked = run->asked;
    return (read_options){.notices = console_notices(&run->console),
                          .group = asked->group,
                          .encoding = asked->encoding,
                          .all_paths = paths,
                          .path_count = count,
                          .wants_all_columns =
                              asked->output || strcmp(asked->command->name, "info") == 0,
                          .spare_bytes = session_room(run) / 4 / count,
                          .wants_surface = asked->surface};
}

/* A file's notices come from the rank that has its start. */
static bg_status read_slice(session *run, read_options options, const char *path, double from,
                            double to, table *slice, bg_error *error) {
    console loud = {0};
    bool is_whole = to - from == 1;
    table *whole = is_whole ? slice : session_table(run, error);
    if (!whole)
        return BG_ERROR_MEMORY;
    if (own_rank(run))
        options.notices = from == 0 ? console_notices(&loud) : (notices){0};
    options.spare_bytes *= is_whole;
    TRY(table_read(path, &options, whole, error));
    if (options.path_count > 1 || !is_whole)
        table_pass(whole, (row_set){0});
    uint64_t first = (uint64_t)(from * (double)whole->rows),
             end = (uint64_t)(to * (double)whole->rows);
    bg_status status = is_whole ? BG_OK : table_slice(whole, first, end - first, slice, error);
    TRY(table_adopt(&run->memory, slice, table_release, error));
    return status;
}

static bg_status read_slices(session *run, const char *const *paths, bool divides,
                             input_files *self, bg_error *error) {
    uint64_t *sizes = self->firsts;
    read_options options = options_for(run, paths, self->count);
    double total = 0, start = 0;
    TRY(find_sizes(run, paths, self->count, sizes, error));
    for (size_t file = 0; file < self->count; file++)
        total += (double)sizes[file];
    double first = ceil(total * own_rank(run) / rank_count(run)),
           end = ceil(total * (own_rank(run) + 1) / rank_count(run));
    for (size_t file = 0; file < self->count; start += (double)sizes[file++]) {
        bool is_divided = divides && has_ending(paths[file], DIVISIBLE);
        double from = share_before(first, start, (double)sizes[file], is_divided),
               to = share_before(end, start, (double)sizes[file], is_divided);
        if (from == to)
            continue;
        self->own.numbers[self->own.count] = file;
        TRY(read_slice(run, options, paths[file], from, to, self->own.tables + self->own.count++,
                       error));
    }
    return BG_OK;
}

static bg_status count_rows(session *run, input_files *self, bg_error *error) {
    uint64_t own = 0;
    memset(self->firsts, 0, (self->count + 1) * sizeof *self->firsts);
    for (size_t index = 0; index < self->own.count; index++) {
        self->firsts[self->own.numbers[index] + 1] = self->own.tables[index].rows;
        own += self->own.tables[index].rows;
    }
    TRY(ranks_reduce(run, self->firsts, self->count + 1, BG_REDUCE_SUM, error));
    for (size_t file = 0; file < self->count; file++)
        self->firsts[file + 1] += self->firsts[file];
    return ranks_before(run, own, &self->first_row, error);
}

bg_status files_read(session *run, const char *const *paths, size_t count, bool divides,
                     mesh *surface, input_files *out, bg_error *error) {
    *out = (input_files){.own = {session_allocate(run, count, sizeof(table), error),
                                 session_allocate(run, count, sizeof(size_t), error), 0},
                         .firsts = session_allocate(run, count + 1, sizeof(uint64_t), error),
                         .count = count};
    if (!out->own.tables || !out->own.numbers || !out->firsts)
        return BG_ERROR_MEMORY;
    if (surface && count == 1) {
        read_options options = options_for(run, paths, count);
        TRY(mesh_read(*paths, &options, surface, error));
        *out->own.tables = surface->vertices;
        out->own.numbers[out->own.count++] = 0;
        TRY(table_adopt(&run->memory, out->own.tables, table_release, error));
    } else {
        TRY(read_slices(run, paths, divides || !run->asked->has[FACT_PATTERN], out, error));
    }
    return count_rows(run, out, error);
}

/* A part for each file: the rank's own slice, or else the file's columns without any rows. */
static bg_status list_parts(session *run, const input_files *self, table **parts, bg_error *error) {
    table_list models = self->own;
    models.tables = session_allocate(run, models.count, sizeof(table), error);
    *parts = session_allocate(run, self->count, sizeof(table), error);
    if (!models.tables || !*parts)
        return BG_ERROR_MEMORY;
    for (size_t index = 0; index < models.count; index++) {
        TRY(table_take(self->own.tables + index, (row_set){0}, models.tables + index, error));
        TRY(table_adopt(&run->memory, models.tables + index, table_release, error));
    }
    TRY(ranks_gather_tables(run, &models, FOR_ALL, error));
    for (size_t index = 0; index < models.count; index++)
        (*parts)[models.numbers[index]] = models.tables[index];
    for (size_t index = 0; index < self->own.count; index++)
        (*parts)[self->own.numbers[index]] = self->own.tables[index];
    return BG_OK;
}

bg_status files_join(session *run, input_files *self, bg_error *error) {
    notices sink = console_notices(&run->console);
    table *parts = self->own.tables;
    if (rank_count(run) > 1)
        TRY(list_parts(run, self, &parts, error));
    self->table = self->count == 1 ? parts : session_table(run, error);
    if (!self->table)
        return BG_ERROR_MEMORY;
    if (self->count == 1)
        return BG_OK;
    return (run->asked->has[FACT_PATTERN] ? table_join_as_is : table_join)(
        parts, self->count, &sink, self->table, error);
}
