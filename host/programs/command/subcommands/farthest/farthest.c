/* bluegrain farthest */
#include "programs/command/shared/choice/choice.h"
#include "programs/command/shared/input/places.h"
#include "programs/command/shared/output/subset_files.h"
#include "programs/command/shared/request/combinations.h"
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
    choice points;
    raster field;
    double psnr;
    bg_farthest_options options;

    const bg_farthest_result *result;
} sampling;

static void release_result(void *owned) {
    bg_farthest_free(owned);
}

static bg_status call_library(bg_context *context, const sampling *self, double level,
                              const bg_farthest_options *options, bg_farthest_result **made,
                              bg_error *error) {
    const dataset *input = &self->points.input;
    switch (self->kind) {
    case SURFACE:
        return bg_farthest_surface(context, &input->points, options, made, error);
    case MESH:
        return bg_farthest_mesh(
            context,
            &(bg_mesh){input->points, input->surface.triangles, input->surface.triangle_count},
            options, made, error);
    case GRID:
        return bg_farthest_grid(context, &self->field.grid, options, made, error);
    default:
        return bg_farthest_level_set(context, &self->field.grid, &self->field.values, level,
                                     options, made, error);
    }
}

/* Detail much finer than the samples' spacing cannot be rebuilt, and only makes the cost noisy. */
static double smoothing(const sampling *self, double sigma) {
    if (sigma > 0 || !self->options.count)
        return sigma;
    double spacing = pow((double)self->field.values.count / (double)self->options.count,
                         1.0 / self->field.grid.dimensions);
    return fmin(fmax(0.4 * spacing, 0.5), 16);
}

static bg_status march(session *run, bg_context *context, void *state, result *out,
                       bg_error *error) {
    sampling *self = state;
    bg_farthest_options options = self->options;
    if (self->kind == GRID && run->asked->cost && !options.costs) {
        double *costs = session_allocate(run, self->field.values.count, sizeof *costs, error);
        if (!costs)
            return BG_ERROR_MEMORY;
        TRY(bg_gradient_cost(context, &self->field.grid, &self->field.values,
                             smoothing(self, run->asked->sigma), costs, error));
        session_note_call(run, context);
        options.costs = costs;
    }
    bg_farthest_result *made = NULL;
    TRY(call_library(context, self, run->asked->level, &options, &made, error));
    TRY(table_adopt(&run->memory, made, release_result, error));
    session_note_call(run, context);
    self->result = made;
    result_add(out, "indices", VALUE_U64, made->indices, made->count);
    result_add(out, "distances", VALUE_F64, made->distances, made->count);
    result_add(out, "labels", VALUE_I64, made->labels, made->element_count);
    return BG_OK;
}

static bool names_a_grid(const request *asked) {
    const char *path = asked->operands[0], *cost = asked->cost;
    if (is_image_path(path) || asked->as_grid || asked->has[OPTION_LEVEL])
        return true;
    array found =
        has_ending(path, ".npy") && !asked->has[OPTION_COORDS] ? npy_peek_array(path) : (array){0};
    return found.rank > 2 ||
           (found.rank == 2 && !asked->geodesic &&
            (cost || asked->preview || asked->cells ||
             (found.shape[0] > MOST_POINT_COLUMNS && found.shape[1] > MOST_POINT_COLUMNS)));
}

static bg_status open_grid(session *run, sampling *self, bg_error *error) {

    const request *asked = run->asked;
    const char *cost = asked->cost;
    TRY(request_learn(run->asked, FACT_GRID, error));
    self->kind = asked->has[OPTION_LEVEL] ? LEVEL_SET : GRID;
    TRY(raster_read(run, asked->operands[0], &self->field, error));
    if (!self->field.is_image && !asked->as_grid && self->kind == GRID)
        console_warn(&run->console,
                     "%s is taken as a grid of values, so the indices count its nodes and not its "
                     "rows; --grid confirms that, and --coords takes rows as points",
                     asked->operands[0]);
    TRY(raster_use_box(asked, &self->field, error));
    if (self->field.grid.dimensions != 2 && (asked->preview || asked->cells))
        return USAGE_ERROR(error, "--preview and --cells are for an image or a grid of 2 axes");
    if (cost && (strcmp(cost, "gradient") != 0 || self->kind == LEVEL_SET)) {
        if (asked->sigma > 0)
            return USAGE_ERROR(error, "--sigma is for --cost gradient");
        if (strcmp(cost, "gradient") == 0)
            return USAGE_ERROR(error, "on a level set, --cost is an NPY array");
        TRY(raster_read_costs(run, cost, &self->field, &self->options.costs, error));
    }
    session_end_stage(run, "read");
    return BG_OK;
}

static bg_status take_from_cloud(session *run, sampling *self, bg_error *error) {
    choice *cloud = &self->points;
    subset chosen;
    TRY(request_learn(run->asked, FACT_CLOUD, error));
    cloud->request = (bg_request){.farthest = &self->options,
                                  .fraction = amounts_in_all(&run->asked->count).fraction};
    cloud->periodic_box = &self->options.periodic_box;
    cloud->ignores_species = run->asked->labels != NULL;
    TRY(choice_open(run, cloud, (row_set){self->options.keep, 0, self->options.keep_count}, error));
    TRY(choice_make(run, cloud, &chosen, error));
    self->result = cloud->picks->farthest;
    return BG_OK;
}

static bg_status open_surface(session *run, sampling *self, bg_error *error) {
    dataset *input = &self->points.input;
    word_list cost = {0};
    bg_values costs;
    if (self->kind == MESH)
        TRY(request_learn(run->asked, FACT_MESH, error));
    TRY(parse_list(&(value_rule){option_name(OPTION_COST), .most = 1}, run->asked->cost, &cost,
                   error));
    input->needs.row_bytes = 40;
    TRY(dataset_locate_rows(run, input, error));
    TRY(choice_check_kept(input, (row_set){self->options.keep, 0, self->options.keep_count},
                          error));
    TRY(dataset_listed_values(run, input, &cost, &costs, error));
    self->options.costs = costs.dimensions ? costs.data : NULL;
    return BG_OK;
}

static bg_status take_samples(session *run, sampling *self, bg_error *error) {
    const request *asked = run->asked;
    dataset *input = &self->points.input;
    bg_amount wanted = asked->count.amounts[0];
    bool is_grid = names_a_grid(asked);
    if (!is_grid) {
        TRY(request_learn(run->asked, FACT_POINTS, error));
        TRY(dataset_read(run, input, error));
        if (!input->surface.triangle_count && !asked->geodesic)
            return take_from_cloud(run, self, error);
        self->kind = input->surface.triangle_count ? MESH : SURFACE;
    }
    TRY((is_grid ? open_grid : open_surface)(run, self, error));
    uint64_t elements = self->field.values.count;
    if (wanted.fraction > 0 && !is_grid) {
        TRY(count_distinct_places(input, &elements, error));
        /* With a radius, the samples end where the elements do, should a band have fewer. */
        self->options.radius = fmax(self->options.radius, DBL_MIN);
    }
    self->options.count = bg_amount_count(wanted, elements);
    return session_compute(run, march, self, error);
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
    if (run->asked->preview)
        TRY(raster_write_preview(run, &self->field, samples->indices, samples->count, &self->psnr,
                                 error));
    if (run->asked->cells)
        TRY(raster_write_cells(run, &self->field, samples, error));
    TRY(outputs_write_array(run, run->asked->labels, &labels, error));
    if (samples->triangles && !samples->triangle_count)
        console_warn(&run->console, "the mesh has no faces, because nowhere do three cells meet");
    subset chosen = {samples->indices, samples->count, .y_falls = self->field.is_image,
                     .triangles = samples->triangles, .triangle_count = samples->triangle_count};
    result_add(&chosen.added, "distance", VALUE_F64, samples->distances, samples->count);
    if (self->kind < GRID)
        return subset_write(run, &self->points.input, &chosen, error);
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
    if (run->asked->preview)
        console_say(&run->console, "PSNR of the preview: %.2f dB", self->psnr);
    json out;
    if (!session_start_report(run, &out))
        return;
    if (self->kind < GRID)
        dataset_report(&self->points.input, &out);
    json_text(&out, "domain", DOMAINS[self->kind]);
    json_text(&out, "method", self->kind == CLOUD ? "exact" : "fast marching, on the host");
    json_integer(&out, "samples", samples->count);
    json_number(&out, "radius", samples->radius);
    if (samples->triangles)
        json_integer(&out, "triangles", samples->triangle_count);
    if (run->asked->preview)
        json_number(&out, "psnr", self->psnr);
    session_end_report(run, &out);
}

static bg_status farthest(session *run, bg_error *error) {
    const request *asked = run->asked;
    sampling self = {.points.input.needs.wants_mesh = !asked->vertices,
                     .options = {sizeof self.options, amounts_in_all(&asked->count).count,
                                 asked->radius, asked->seed, &asked->start,
                                 asked->has[OPTION_START], .cell_size = asked->cell_size,
                                 .with_cells = asked->labels || asked->cells,
                                 .with_triangles = asked->mesh_out != NULL}};
    TRY(subset_check_outputs(run, error));
    TRY(choice_read_kept(run, &self.options.keep, &self.options.keep_count, error));
    TRY(take_samples(run, &self, error));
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
    {"--periodic", NULL, "a cloud: distances wrap around the box (default: the snapshot's own)", 0},
    {"--box", "LO:HI,...", "that box; or a grid's first and last nodes (default: 1 apart)", 0},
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
                dataset_options, writing_options, session_options, quiet_options},
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .run_in_session = farthest,
};
