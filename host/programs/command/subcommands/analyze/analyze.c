/* bluegrain analyze */
#include "programs/command/shared/input/groups.h"
#include "programs/command/shared/output/outputs.h"
#include "programs/command/subcommands/analyze/analysis.h"

#include "library/core/sort.h"

#include <inttypes.h>

/* Without --size, the spectrum of more samples than the first is that of a window that has about
 * the second. It reaches this many times the samples' own frequency. */
enum { MOST_WHOLE_SAMPLES = 50000, WINDOW_SAMPLES = 30000, LEAST_SIDE = 64, MOST_SIDE = 1024 };
static const double FREQUENCIES_SHOWN = 2;

enum { MOST_DATA_CLASSES = 1 << 16 };

static bg_status find_set(session *run, analysis *self, const char *name, sample_set **found,
                          bg_error *error) {
    if (!name)
        return BG_OUT_OF_MEMORY(error);
    for (*found = self->sets; *found < self->sets + self->set_count; ++*found)
        if (strcmp((*found)->name, name) == 0)
            return BG_OK;
    if (self->set_count == MAX_SAMPLE_SETS)
        return BG_FAIL(error, BG_ERROR_DATA, "the files have more than %d classes", BG_MAX_CLASSES);
    **found =
        (sample_set){.name = name,
                     .data = self->data.points,
                     .values = self->values,
                     .points = session_allocate(run, self->file_count, sizeof(bg_points), error)};
    for (size_t file = 0; (*found)->points && file < self->file_count; file++)
        (*found)->points[file] = bg_packed_points(NULL, 0, self->files->points.dimensions);
    self->set_count++;
    return (*found)->points ? BG_OK : BG_ERROR_MEMORY;
}

static bg_status add_sets(session *run, analysis *self, size_t file, bg_error *error) {
    const dataset *input = self->files + file;
    const char *name = run->asked->class_column;
    sample_set *set = NULL;
    groups classes = {0};
    TRY(find_set(run, self, "all", &set, error));
    set->points[file] = input->points;
    if (name ? strcmp(name, "none") != 0 : table_find(input->table, "class") != NULL)
        TRY(groups_split(run, input->table, name ? name : "class", BG_MAX_CLASSES, &classes,
                         error));
    for (uint32_t index = 0; classes.count > 1 && index < classes.count; index++) {
        TRY(find_set(run, self, table_print(&run->memory, "class %s", classes.list[index].name),
                     &set, error));
        TRY(group_points(run, &input->points, classes.list[index], set->points + file, error));
    }
    return BG_OK;
}

/* Where the data has the classes too, each class of samples stands for its own rows. */
static bg_status divide_data(session *run, analysis *self, bg_error *error) {
    const char *name = run->asked->class_column ? run->asked->class_column : "class";
    groups classes;
    if (!self->data.table || self->set_count < 2 ||
        field_find(self->data.table, name, &(field){0}, NULL) != BG_OK)
        return BG_OK;
    TRY(groups_split(run, self->data.table, name, MOST_DATA_CLASSES, &classes, error));
    for (const group *rows = classes.list; rows < classes.list + classes.count; rows++) {
        for (sample_set *set = self->sets + 1; set < self->sets + self->set_count; set++) {
            if (strcmp(set->name + strlen("class "), rows->name) != 0)
                continue;
            TRY(group_points(run, &self->data.points, *rows, &set->data, error));
            if (self->values.dimensions)
                TRY(group_points(run, &self->values, *rows, &set->values, error));
        }
    }
    return BG_OK;
}

static bg_status read_files(session *run, analysis *self, bg_error *error) {
    self->file_count = run->asked->operand_count;
    self->files = session_allocate(run, self->file_count, sizeof *self->files, error);
    if (!self->files)
        return BG_ERROR_MEMORY;
    const dataset *leader = run->asked->of ? &self->data : self->files;
    self->data.needs.path = run->asked->of;
    self->data.needs.row_bytes = 30;
    if (self->data.needs.path) {
        TRY(dataset_open(run, &self->data, error));
        TRY(dataset_listed_values(run, &self->data, &run->asked->values, &self->values, error));
    }
    for (size_t file = 0; file < self->file_count; file++) {
        dataset *input = self->files + file;
        *input = (dataset){.needs = {.path = run->asked->operands[file],
                                     .ranges = input == leader ? NULL : &leader->source->ranges}};
        TRY(dataset_open(run, input, error));
        if (input->points.dimensions != leader->points.dimensions)
            return BG_FAIL(error, BG_ERROR_DATA, "%s has %u coordinates, and %s has %u",
                           input->table->path, input->points.dimensions, leader->table->path,
                           leader->points.dimensions);
        if (input->usable < 2)
            return BG_FAIL(error, BG_ERROR_DATA, "%s has fewer than two usable rows",
                           input->table->path);
        TRY(add_sets(run, self, file, error));
    }
    return divide_data(run, self, error);
}

static bg_status choose_box(session *run, analysis *self, bg_error *error) {
    bg_survey bounds = self->data.table ? self->data.bounds : self->files->bounds;
    for (size_t file = 0; file < self->file_count; file++)
        bg_survey_merge(&bounds, &self->files[file].bounds);
    uint32_t dimensions = self->files->points.dimensions;
    if (self->box.dimensions && self->box.dimensions != dimensions)
        return USAGE_ERROR(error, "the samples have %u coordinates, and --box %u", dimensions,
                           self->box.dimensions);
    for (uint32_t axis = 0; self->box.dimensions && axis < dimensions; axis++)
        if (bounds.low[axis] < self->box.low[axis] || bounds.high[axis] > self->box.high[axis])
            console_warn(&run->console,
                         "some points lie outside --box on axis %u; the spacing and the spectrum "
                         "leave them out",
                         axis);
    for (uint32_t axis = self->box.dimensions; axis < dimensions; axis++) {
        self->box.low[axis] = bounds.low[axis];
        self->box.high[axis] = bounds.high[axis];
    }
    self->box.dimensions = dimensions;
    self->box.periodic = run->asked->measures_around;
    return BG_OK;
}

/* The window is cut on the first two axes alone, around the samples' median. */
static bg_status crop_window(session *run, analysis *self, double share, bg_error *error) {
    enum { PROBES = 255 };
    const bg_points *points = &self->files->points;
    uint32_t axes = points->dimensions > 1 ? 2 : 1;
    for (uint32_t axis = 0; axis < axes; axis++) {
        double probes[PROBES], point[BG_MAX_DIMENSIONS] = {0};
        size_t count = 0;
        for (uint64_t probe = 0; probe < PROBES; probe++)
            if (bg_point_read(points, points->count * probe / PROBES, point))
                probes[count++] = point[axis];
        if (!count)
            return BG_FAIL(error, BG_ERROR_DATA,
                           "%s has too few usable rows for a window; give --size",
                           self->files->table->path);
        bg_sort_doubles(probes, count);
        double side = (self->box.high[axis] - self->box.low[axis]) * pow(share, 1.0 / axes);
        self->window.low[axis] = fmin(fmax(probes[count / 2] - side / 2, self->box.low[axis]),
                                      self->box.high[axis] - side);
        self->window.high[axis] = self->window.low[axis] + side;
    }
    self->is_cropped = true;
    console_say(&run->console,
                "the spectrum is of a window with %.2g%% of the box; --size takes all of it",
                100 * share);
    return BG_OK;
}

static bg_status choose_spectrum(session *run, analysis *self, uint64_t side, bg_error *error) {
    double count = (double)self->files->usable,
           share = !side && count > MOST_WHOLE_SAMPLES ? WINDOW_SAMPLES / count : 1;
    self->window = self->box;
    if (share < 1)
        TRY(crop_window(run, self, share, error));
    double across =
        pow(count, 1.0 / self->box.dimensions) * pow(share, self->box.dimensions > 1 ? 0.5 : 1);
    for (self->side = LEAST_SIDE;
         self->side < MOST_SIDE && self->side < 2 * FREQUENCIES_SHOWN * across;)
        self->side *= 2;
    self->side = side ? (uint32_t)side : self->side;
    return BG_OK;
}

static void print_lines(const char *const *lines) {
    for (; *lines; lines++) {
        for (const char *cell = *lines; cell;
             cell = strchr(cell, '\t') ? strchr(cell, '\t') + 1 : NULL)
            printf("%*.*s",
                   !**lines         ? 0
                   : cell == *lines ? -12
                                    : 15,
                   (int)strcspn(cell, "\t"), cell);
        putchar('\n');
    }
}

static bg_status write_results(session *run, const analysis *self, bg_error *error) {
    const char *lines[MAX_ANALYSIS_LINES];
    array spectra =
        self->set_count > 1
            ? (array){3, {self->set_count, self->side, self->side}, VALUE_F64, self->sets->power}
            : (array){2, {self->side, self->side}, VALUE_F64, self->sets->power};
    TRY(analysis_lines(run, self, lines, error));
    if (run->asked->plot)
        TRY(analysis_plot(run, self, lines, error));
    TRY(outputs_write_array(run, run->asked->spectrum, &spectra, error));
    TRY(outputs_commit(run, error));
    json out;
    if (session_start_report(run, &out)) {
        analysis_report(self, &out);
        session_end_report(run, &out);
    } else {
        print_lines(lines);
    }
    return BG_OK;
}

static bg_status analyze(session *run, bg_error *error) {
    const request *asked = run->asked;
    analysis self = {.box = asked->box};
    uint64_t side = asked->size;
    if (side % 2)
        return USAGE_ERROR(error, "--size must be even");

    TRY(outputs_check(asked, error));
    TRY(read_files(run, &self, error));
    TRY(choose_box(run, &self, error));
    if (asked->plot || asked->spectrum || asked->json)
        TRY(choose_spectrum(run, &self, side, error));
    TRY(session_compute(run, analysis_measure, &self, error));
    if (!self.sets->files)
        return BG_FAIL(error, BG_ERROR_DATA, "fewer than two of the samples lie in --box");
    TRY(write_results(run, &self, error));
    session_summarise(run, "analysed %" PRIu64 " samples%s", self.files->usable,
                      self.file_count > 1 ? " and the other files" : "");
    return BG_OK;
}

static const option options[] = {
    {"--of", "DATA", "what the samples were taken from", 0},
    {"--values", "COLUMNS", "with --of: report the mean local error of these", 0},
    {"--class", "COLUMN", "the samples' classes, or none (default: class, if it is there)", 0},
    {"--box", "LO:HI,...", "the domain (default: the bounds of all points)", 0},
    {"--periodic", NULL, "distances wrap around the box", 0},
    {"--size", "N", "the spectrum's frequencies along an axis (default: by the count)", 0},
    {"--spectrum", "FILE.npy", "write the power spectrum", 0},
    {"--plot", "FILE", "draw one sheet of it all, as .png or .svg", 0},
    {0},
};

const command analyze_command = {
    .name = "analyze",
    .summary = "tell how good a sample is: its spectrum, spacing and errors",
    .usage = "SAMPLES... [--of DATA] [--plot FILE] [options]",
    .examples = "  bluegrain analyze small.ply --of particles.ply --values value --plot sheet.png\n"
                "  bluegrain analyze run-*.csv --box 0:1,0:1 --periodic --plot mean.svg\n",
    .options = {options, dataset_options, writing_options, session_options, quiet_options},
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .run_in_session = analyze,
};
