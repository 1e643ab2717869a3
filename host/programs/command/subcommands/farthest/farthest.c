/* bluegrain farthest */
#include "programs/command/shared/input/geometry.h"
#include "programs/command/shared/input/places.h"
#include "programs/command/shared/input/selection.h"
#include "programs/command/shared/output/subset_files.h"
#include "programs/command/subcommands/farthest/raster.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

typedef enum domain { CLOUD, SURFACE, MESH, GRID, LEVEL_SET } domain;
static const char *const DOMAINS[] = {"cloud", "surface", "mesh", "grid", "level set"};

/* An array of two axes that are both longer than this is a grid, and no list of points. */
enum { MOST_POINT_COLUMNS = 32 };

typedef struct sampling {
    domain kind;
    dataset input;
    raster field;
    double level, sigma, psnr;
    uint64_t start;
    bg_farthest_options options;
    bg_groups groups;
    const bg_farthest_result *result;
} sampling;

static void release_result(void *owned) {
    bg_farthest_free(owned);
}

static bg_status call_library(bg_context *context, const sampling *self,
                              const bg_farthest_options *options, bg_farthest_result **made,
                              bg_error *error) {
    const dataset *input = &self->input;
    switch (self->kind) {
    case CLOUD:
        if (self->groups.labels)
            return bg_farthest_groups(context, &input->points, &self->groups, options, made, error);
        return bg_farthest_cloud(context, &input->points, options, made, error);
    case SURFACE:
        return bg_farthest_surface(context, &input->points, options, made, error);
    case MESH:
        return bg_farthest_mesh(context,
                                &(bg_mesh){input->points, input->triangles, input->triangle_count},
                                options, made, error);
    case GRID:
        return bg_farthest_grid(context, &self->field.grid, options, made, error);
    default:
        return bg_farthest_level_set(context, &self->field.grid, &self->field.values, self->level,
                                     options, made, error);
    }
}

/* Detail much finer than the samples' spacing cannot be rebuilt, and only makes the cost noisy. */
static double smoothing(const sampling *self) {
    if (self->sigma > 0 || !self->options.count)
        return self->sigma;
    double spacing = pow((double)self->field.values.count / (double)self->options.count,
                         1.0 / self->field.grid.dimensions);
    return fmin(fmax(0.4 * spacing, 0.5), 16);
}

static bg_status choose(session *run, bg_context *context, void *state, result *out,
                        bg_error *error) {
    sampling *self = state;
    bg_farthest_options options = self->options;
    if (self->kind == GRID && argument(run->words, "--cost") && !options.costs) {
        double *costs = session_allocate(run, self->field.values.count, sizeof *costs, error);
        if (!costs)
            return BG_ERROR_MEMORY;
        TRY(bg_gradient_cost(context, &self->field.grid, &self->field.values, smoothing(self),
                             costs, error));
        session_note_call(run, context);
        options.costs = costs;
    }
    bg_farthest_result *made = NULL;
    TRY(call_library(context, self, &options, &made, error));
    TRY(table_adopt(&run->memory, made, release_result, error));
    session_note_call(run, context);
    self->result = made;
    result_add(out, "indices", VALUE_U64, made->indices, made->count);
    result_add(out, "distances", VALUE_F64, made->distances, made->count);
    result_add(out, "labels", VALUE_I64, made->labels, made->element_count);
    return BG_OK;
}

static bool names_a_grid(const arguments *words) {
    const char *path = words->operands[0], *cost = argument(words, "--cost");
    if (is_image_path(path) || argument(words, "--grid") || argument(words, "--level"))
        return true;
    array found = has_ending(path, ".npy") && !argument(words, "--coords") ? npy_peek_array(path)
                                                                           : (array){0};
    return found.rank > 2 ||
           (found.rank == 2 && !argument(words, "--geodesic") &&
            (cost || argument(words, "--preview") || argument(words, "--cells") ||
             (found.shape[0] > MOST_POINT_COLUMNS && found.shape[1] > MOST_POINT_COLUMNS)));
}

static bg_status open_grid(session *run, sampling *self, bg_error *error) {
    static const char *const FOR_POINTS[] = {"--vertices",  "--cell-size", "--coords", "--sphere",
                                             "--normalize", "--group",     NULL};
    const arguments *words = run->words;
    const char *cost = argument(words, "--cost");
    TRY(arguments_refuse(words, FOR_POINTS, "is for points, not for a grid", error));
    TRY(selection_refuse(words, "is for points, not for a grid", error));
    if (words->operand_count > 1)
        return USAGE_ERROR(error, "a grid is one file");
    self->kind = argument(words, "--level") ? LEVEL_SET : GRID;
    TRY(raster_read(run, words->operands[0], &self->field, error));
    if (!self->field.is_image && !argument(words, "--grid") && self->kind == GRID)
        console_warn(&run->console,
                     "%s is taken as a grid of values, so the indices count its nodes and not its "
                     "rows; --grid confirms that, and --coords takes rows as points",
                     words->operands[0]);
    TRY(raster_use_box(words, &self->field, error));
    if (self->field.grid.dimensions != 2)
        TRY(arguments_refuse(words, (const char *const[]){"--preview", "--cells", NULL},
                             "is for an image or a grid of 2 axes", error));
    if (cost && (strcmp(cost, "gradient") != 0 || self->kind == LEVEL_SET)) {
        TRY(arguments_refuse(words, (const char *const[]){"--sigma", NULL},
                             "is for --cost gradient", error));
        if (strcmp(cost, "gradient") == 0)
            return USAGE_ERROR(error, "on a level set, --cost is an NPY array");
        TRY(raster_read_costs(run, cost, &self->field, &self->options.costs, error));
    }
    session_end_stage(run, "read");
    return BG_OK;
}

static bg_status open_points(session *run, sampling *self, bg_error *error) {
    static const char *const FOR_GRIDS[] = {"--preview", "--cells", "--box", "--sigma", NULL};
    const arguments *words = run->words;
    bg_values costs;
    TRY(arguments_refuse(words, FOR_GRIDS, "is for an image or a grid", error));
    TRY(arguments_exclude(words, "--vertices", "--surface", error));
    self->input.request.wants_mesh = !argument(words, "--vertices");
    self->input.request.plan.row_bytes = 40;
    TRY(dataset_open(run, &self->input, error));
    TRY(dataset_check_kept(run, &self->input,
                           (row_set){self->options.keep, 0, self->options.keep_count}, error));
    self->kind = self->input.triangle_count      ? MESH
                 : argument(words, "--geodesic") ? SURFACE
                                                 : CLOUD;
    if (self->kind == CLOUD && argument(words, "--cost"))
        return USAGE_ERROR(error, "in a cloud, --cost needs --geodesic");
    if (self->kind == MESH)
        TRY(selection_refuse(words, "is for a cloud; --vertices takes the mesh as one", error));
    if (self->kind == CLOUD && !argument(words, "--labels"))
        TRY(selection_read(run, &self->input, &self->groups, error));
    TRY(dataset_listed_values(run, &self->input, "--cost", &costs, error));
    if (costs.dimensions > 1)
        return USAGE_ERROR(error, "--cost takes one column");
    self->options.costs = costs.dimensions ? costs.data : NULL;
    return BG_OK;
}

static bg_status parse_options(session *run, sampling *self, amount *wanted, bg_error *error) {
    const arguments *words = run->words;
    self->options = (bg_farthest_options){.size = sizeof self->options,
                                          .seed = run->seed,
                                          .keep = &self->start,
                                          .keep_count = argument(words, "--start") != NULL,
                                          .with_cells = argument(words, "--labels") ||
                                                        argument(words, "--cells"),
                                          .with_triangles = argument(words, "--mesh-out") != NULL};
    TRY(option_amount(words, "--count", wanted, error));
    TRY(option_positive(words, "--radius", &self->options.radius, error));
    TRY(option_positive(words, "--cell-size", &self->options.cell_size, error));
    TRY(option_positive(words, "--sigma", &self->sigma, error));
    TRY(option_number(words, "--level", &self->level, error));
    TRY(option_integer(words, "--start", 0, UINT64_MAX, &self->start, error));
    if (!argument(words, "--count") && !argument(words, "--radius"))
        return USAGE_ERROR(error, "say when to stop: -n COUNT, --radius R or both");
    if (argument(words, "--level") && wanted->percent > 0)
        return USAGE_ERROR(error, "on a level set, -n cannot be a percentage");
    TRY(selection_check(words, error));
    TRY(arguments_exclude(words, "--by", "--geodesic", error));
    TRY(arguments_exclude(words, "--by", "--labels", error));
    TRY(arguments_exclude(words, "--start", "--keep", error));
    TRY(arguments_require(words, "--sigma", "--cost", error));
    TRY(subset_check_outputs(run, error));
    return dataset_kept_rows(run, &self->options.keep, &self->options.keep_count, error);
}

static bg_status write_grid_samples(session *run, const sampling *self, const subset *chosen,
                                    table *made, bg_error *error) {
    const double *points = self->result->points;
    TRY(points ? subset_add_points(made, points, 3, error)
               : raster_add_columns(&self->field, chosen->rows, made, error));
    return subset_write_made(run, made, self->field.grid.dimensions, chosen, error);
}

static bg_status write_samples(session *run, sampling *self, bg_error *error) {
    const bg_farthest_result *samples = self->result;
    array labels = {1, {samples->element_count}, VALUE_I64, samples->labels};
    if (self->kind >= GRID) {
        labels.rank = self->field.grid.dimensions;
        memcpy(labels.shape, self->field.grid.shape, sizeof labels.shape);
    }
    if (argument(run->words, "--preview"))
        TRY(raster_write_preview(run, &self->field, samples->indices, samples->count, &self->psnr,
                                 error));
    if (argument(run->words, "--cells"))
        TRY(raster_write_cells(run, &self->field, samples, error));
    TRY(outputs_write_array(run, "--labels", &labels, error));
    if (samples->triangles && !samples->triangle_count)
        console_warn(&run->console, "the mesh has no faces, because nowhere do three cells meet");
    subset chosen = {samples->indices, samples->count, .y_falls = self->field.is_image,
                     .triangles = samples->triangles, .triangle_count = samples->triangle_count};
    result_add(&chosen.added, "distance", VALUE_F64, samples->distances, samples->count);
    if (self->kind < GRID)
        return subset_write(run, &self->input, &chosen, error);
    table made = {.rows = samples->count};
    bg_status status = write_grid_samples(run, self, &chosen, &made, error);
    table_free(&made);
    return status;
}

static void report(session *run, const sampling *self) {
    const bg_farthest_result *samples = self->result;
    session_summarise(run, "chose %" PRIu64 " samples of the %s%s", samples->count,
                      DOMAINS[self->kind], self->kind == CLOUD ? "" : " by fast marching");
    if (isinf(samples->radius))
        console_warn(&run->console, "the %s has more separate parts than samples",
                     DOMAINS[self->kind]);
    else
        console_say(&run->console, "covering radius: %.6g", samples->radius);
    if (argument(run->words, "--preview"))
        console_say(&run->console, "PSNR of the preview: %.2f dB", self->psnr);
    json out;
    if (!session_start_report(run, &out))
        return;
    if (self->kind < GRID)
        dataset_report(&self->input, &out);
    json_text(&out, "domain", DOMAINS[self->kind]);
    json_text(&out, "method", self->kind == CLOUD ? "exact" : "fast marching, on the host");
    json_integer(&out, "samples", samples->count);
    json_number(&out, "radius", samples->radius);
    if (samples->triangles)
        json_integer(&out, "triangles", samples->triangle_count);
    if (argument(run->words, "--preview"))
        json_number(&out, "psnr", self->psnr);
    session_end_report(run, &out);
}

static bg_status farthest(session *run, bg_error *error) {
    sampling self = {0};
    amount wanted = {0};
    TRY(parse_options(run, &self, &wanted, error));
    TRY(names_a_grid(run->words) ? open_grid(run, &self, error) : open_points(run, &self, error));
    uint64_t elements = self.kind < GRID ? self.input.usable : self.field.values.count;
    if (wanted.percent > 0 && (self.kind == MESH || self.kind == SURFACE)) {
        TRY(count_distinct_places(&self.input, &elements, error));
        /* With a radius, the samples end where the elements do, should a band have fewer. */
        self.options.radius = fmax(self.options.radius, DBL_MIN);
    }
    self.options.count = amount_of(wanted, elements);
    TRY(session_compute(run, choose, &self, error));
    TRY(write_samples(run, &self, error));
    report(run, &self);
    return BG_OK;
}

static const option options[] = {
    {"--count", "COUNT", "stop at this many samples: 5000, 100k or 1%", 'n'},
    {"--radius", "R", "stop once nothing is farther than this from a sample", 0},
    {"--start", "ROW", "the first sample, from zero (default: drawn by the seed)", 0},
    {"--keep", "FILE.npy", "the first samples; they count towards -n", 0},
    {"--labels", "FILE.npy", "write the nearest sample of every point, pixel or vertex", 0},
    {"--geodesic", NULL, "a cloud: measure along the surface that it lies on", 0},
    {"--cell-size", "H", "with --geodesic: the band's cells (default: the spacing)", 0},
    {"--vertices", NULL, "take a mesh's vertices as a cloud", 0},
    {"--surface", NULL, "sample the faces of a VTK file, not its points", 0},
    {"--cost", "COST", "denser where it is high: a column, a file, or gradient", 0},
    {"--sigma", "NODES", "of --cost gradient (default: 0.4 sample spacings)", 0},
    {"--grid", NULL, "take a small NPY array as a grid, not as points", 0},
    {"--level", "L", "sample the surface on which an NPY volume equals this", 0},
    {"--box", "LO:HI,...", "a grid's first and last nodes (default: 1 apart)", 0},
    {"--preview", "FILE.png", "write an image or 2-D grid as rebuilt from the samples", 0},
    {"--cells", "FILE.png", "draw the samples' Voronoi cells in an image or 2-D grid", 0},
    {"--mesh-out", "FILE", "write the decimated mesh, as .ply, .obj or .off", 0},
    {0},
};

const command farthest_command = {
    .name = "farthest",
    .summary = "choose each sample farthest from all before it",
    .usage = "FILE... -n COUNT|--radius R [-o FILE] [--indices FILE.npy] [options]",
    .examples = "  bluegrain farthest scan.ply -n 4096 -o few.ply\n"
                "  bluegrain farthest photo.png -n 3% --cost gradient --preview rebuilt.png\n"
                "  bluegrain farthest bunny.ply -n 2000 --mesh-out coarse.ply\n"
                "  bluegrain farthest distance.npy --level 0 -n 5000 -o surface.ply\n",
    .options = {options, where_options, selection_options, subset_options, plot_options,
                plot_row_options, dataset_options, writing_options, session_options, quiet_options},
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .run_in_session = farthest,
};
