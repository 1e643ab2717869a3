/* bluegrain poisson */
#include "formats/values/number.h"
#include "programs/command/shared/darts/darts.h"
#include "programs/command/shared/input/selection.h"
#include "programs/command/shared/output/subset_files.h"

#include <unistd.h>

/* Rows are parted by semicolons. The library checks the values. */
static bg_status parse_matrix(const char *text, disks *self, bg_error *error) {
    uint32_t rows = 1, entries = 0;
    for (const char *next = text; *next; next++)
        rows += *next == ';';
    bool is_right = rows <= BG_MAX_CLASSES;
    for (const char *next = text; is_right && entries < rows * rows; entries++) {
        const char *end = next + strcspn(next, ",;");
        span entry = span_trim((span){next, end});
        bool ends_row = (entries + 1) % rows == 0;
        is_right = (*end == ',') != ends_row && (*end || entries + 1 == rows * rows) &&
                   number_parse_double(entry.begin, span_length(entry), self->matrix + entries) ==
                       NUMBER_OK;
        next = end + 1;
    }
    if (!is_right)
        return USAGE_ERROR(error,
                           "--r-matrix takes a square of numbers for up to %d classes, such as "
                           "'0.04,0.03;0.03,0.02', not \"%s\"",
                           BG_MAX_CLASSES, text);
    self->options.class_count = rows;
    self->options.r_matrix = self->matrix;
    return BG_OK;
}

/* `rows` is what percentages are of; zero where there is nothing. */
static bg_status parse_classes(const arguments *words, uint64_t rows, disks *self,
                               bg_error *error) {
    if (argument(words, "--r-matrix"))
        return parse_matrix(argument(words, "--r-matrix"), self, error);
    word_list items;
    bool counted = argument(words, "--count") != NULL;
    TRY(option_list(words, counted ? "--count" : "--radius", &items, error));
    self->radii[0] = 1;
    for (uint32_t index = 0; index < items.count; index++) {
        amount wanted = {0};
        TRY(counted ? amount_parse("-n", items.items[index], &wanted, error)
                    : positive_parse("--radius", items.items[index], self->radii + index, error));
        if (wanted.percent > 0 && !rows)
            return USAGE_ERROR(error, "-n can be a percentage only for a cloud");
        self->counts[index] = amount_of(wanted, rows);
    }
    self->options.class_count = items.count;
    self->options.counts = counted ? self->counts : NULL;
    self->options.radii = counted ? NULL : self->radii;
    return BG_OK;
}

/* --radius lists them in the classes' order, or as NAME=R. */
static bg_status parse_own_classes(const arguments *words, disks *self, bg_error *error) {
    uint32_t count = self->options.class_count = self->groups.group_count, given = 0;
    word_list items;
    char names[256] = "";
    TRY(option_list(words, "--radius", &items, error));
    for (uint32_t index = 0; index < count; index++)
        snprintf(names + strlen(names), sizeof names - strlen(names), "%s%s", index ? ", " : "",
                 self->class_names[index]);
    for (uint32_t index = 0; index < items.count && items.count == count; index++) {
        char *item = items.items[index], *sign = strrchr(item, '=');
        uint32_t own = sign ? 0 : index;
        while (sign && own < count &&
               !span_equals((span){item, sign},
                            (span){self->class_names[own], strchr(self->class_names[own], 0)}))
            own++;
        if (own == count || self->radii[own] > 0)
            break;
        TRY(positive_parse("--radius", sign ? sign + 1 : item, self->radii + own, error));
        given++;
    }
    self->options.radii = self->radii;
    if (given < count)
        return USAGE_ERROR(error, "--radius needs one radius, or one for each class of %s: %s",
                           argument(words, "--by"), names);
    return BG_OK;
}

static bg_status check_combination(session *run, bg_error *error) {
    static const char *const FOR_FILES[] = {
        "--indices", "--radius-from", "--vertices",  "--coords", "--keep",
        "--prefer",  "--sphere",      "--normalize", "--group",  NULL};
    const arguments *words = run->words;
    bool has_file = words->operand_count > 0;
    bool has_box = argument(words, "--density") ||
                   (argument(words, "--box") && !(has_file && argument(words, "--periodic")));
    if (has_box == has_file)
        return USAGE_ERROR(error, "give one domain: a file, or --box or --density");
    if (!argument(words, "--radius") && !argument(words, "--count") &&
        !argument(words, "--radius-from") && !argument(words, "--r-matrix"))
        return USAGE_ERROR(error, "say how dense: --radius R or -n COUNT");
    if (has_box) {
        TRY(arguments_refuse(words, FOR_FILES, "is for a file, not a box", error));
        TRY(selection_refuse(words, "is for a file, not a box", error));
    }
    TRY(selection_check(words, error));
    TRY(arguments_exclude(words, "--vertices", "--surface", error));
    TRY(arguments_exclude(words, "--radius", "--count", error));
    TRY(arguments_exclude(words, "--r-matrix", "--count", error));
    TRY(arguments_exclude(words, "--r-matrix", "--radius", error));
    return subset_check_outputs(run, error);
}

static bg_status read_image_of_each(session *run, disks *self, bg_error *error) {
    word_list paths;
    bg_density all = {0};
    float *values = NULL;
    TRY(option_list(run->words, "--density", &paths, error));
    if (paths.count != self->options.class_count)
        return USAGE_ERROR(error, "--density takes one image, or one for each of the %u classes",
                           self->options.class_count);
    for (uint32_t index = 0; index < paths.count; index++) {
        image picture;
        TRY(image_read(paths.items[index], &run->memory, &picture, error));
        TRY(disks_use_image(run, self, &picture, false, false, error));
        size_t pixels = (size_t)picture.width * picture.height;
        if (!index) {
            values = session_allocate(run, pixels, paths.count * sizeof *values, error);
            all = (bg_density){values, picture.width, picture.height, paths.count};
        }
        if (!values)
            return BG_ERROR_MEMORY;
        if (picture.width != all.width || picture.height != all.height)
            return BG_FAIL(error, BG_ERROR_DATA, "%s and %s differ in size", paths.items[0],
                           paths.items[index]);
        for (size_t pixel = 0; pixel < pixels; pixel++)
            values[pixel * paths.count + index] = self->density.values[pixel];
    }
    self->density = all;
    return BG_OK;
}

static bg_status open_box(session *run, disks *self, bg_error *error) {
    TRY(option_box(run->words, &self->box, error));
    self->box.periodic = argument(run->words, "--periodic") != NULL;
    TRY(parse_classes(run->words, 0, self, error));
    const char *path = argument(run->words, "--density");
    if (!path)
        return BG_OK;
    if (strchr(path, ',') && access(path, F_OK) != 0)
        return read_image_of_each(run, self, error);
    image picture;
    TRY(image_read(path, &run->memory, &picture, error));
    return disks_use_image(run, self, &picture, self->options.class_count == 3, false, error);
}

static bg_status open_cloud(session *run, disks *self, const dataset *input, bg_error *error) {
    const char *radii = argument(run->words, "--radius");
    bg_values preferences;
    TRY(selection_periodic_box(run, input, &self->options.periodic_box, error));
    TRY(dataset_kept_rows(run, &self->options.keep, &self->options.keep_count, error));
    TRY(dataset_check_kept(run, input, (row_set){self->options.keep, 0, self->options.keep_count},
                           error));
    TRY(dataset_listed_values(run, input, "--prefer", &preferences, error));
    if (preferences.dimensions > 1)
        return USAGE_ERROR(error, "--prefer takes one column");
    self->options.preferences = preferences.dimensions ? preferences.data : NULL;
    if (argument(run->words, "--by") && radii && strpbrk(radii, ",=")) {
        TRY(selection_read_classes(run, input, &self->groups, self->class_names, error));
        return parse_own_classes(run->words, self, error);
    }
    TRY(parse_classes(run->words, input->usable, self, error));
    if (self->options.class_count <= 1)
        return selection_read(run, input, &self->groups, error);
    if (argument(run->words, "--by") && self->options.r_matrix)
        return selection_read_classes(run, input, &self->groups, self->class_names, error);
    return arguments_refuse(run->words, (const char *const[]){"--by", NULL},
                            "takes one count, which the groups share", error);
}

static bg_status open_file(session *run, disks *self, dataset *input, bg_error *error) {
    bg_values scales;
    input->request.wants_mesh = !argument(run->words, "--vertices");
    input->request.plan.row_bytes = argument(run->words, "--keep") ||
                                            argument(run->words, "--prefer") ||
                                            argument(run->words, "--by")
                                        ? 70
                                        : 28;
    TRY(dataset_open(run, input, error));
    if (input->triangle_count &&
        (argument(run->words, "--indices") || argument(run->words, "--sphere") ||
         argument(run->words, "--normalize")))
        return USAGE_ERROR(error, "samples on a mesh are new points; --indices, --sphere and "
                                  "--normalize need --vertices");
    TRY(dataset_listed_values(run, input, "--radius-from", &scales, error));
    if (scales.dimensions > 1)
        return USAGE_ERROR(error, "--radius-from takes one column");
    self->mesh = (bg_mesh){input->points, input->triangles, input->triangle_count};
    self->options.radius_scales = scales.dimensions ? scales.data : NULL;
    if (!input->triangle_count)
        return open_cloud(run, self, input, error);
    const char *reason = "is for a cloud; --vertices takes the mesh as one";
    TRY(selection_refuse(run->words, reason, error));
    TRY(arguments_refuse(run->words,
                         (const char *const[]){"--keep", "--prefer", "--periodic", NULL}, reason,
                         error));
    return parse_classes(run->words, 0, self, error);
}

static bg_status write_samples(session *run, const dataset *input, const disks *self,
                               bg_error *error) {
    const bg_poisson_result *samples = self->result;
    if (input->table && !input->triangle_count) {
        subset chosen = {
            .rows = samples->sources, .count = samples->count, .classes = samples->classes};
        if (samples->class_count > 1 && !self->groups.labels)
            result_add(&chosen.added, "class", VALUE_U8, samples->classes, samples->count);
        return subset_write(run, input, &chosen, error);
    }
    return disks_write(run, samples, input->table ? input : NULL, error);
}

static bg_status poisson(session *run, bg_error *error) {
    disks self;
    dataset input = {0};
    TRY(check_combination(run, error));
    TRY(disks_open(run, &self, error));
    TRY(run->words->operand_count ? open_file(run, &self, &input, error)
                                  : open_box(run, &self, error));
    TRY(disks_throw(run, &self, error));
    TRY(write_samples(run, &input, &self, error));
    json report;
    if (disks_report(run, &self, &report)) {
        if (input.table)
            dataset_report(&input, &report);
        session_end_report(run, &report);
    }
    return BG_OK;
}

static const option options[] = {
    {"--radius", "R[,R...]",
     "one fills the domain; several give a class each, or with --by go to the data's own", 0},
    {"--count", "N[,N...]", "in place of --radius: exact counts, one a class", 'n'},
    {"--r-matrix", "R,R;R,R", "in place of --radius: the least distance for each pair of classes",
     0},
    {"--rho", "RHO", "the radii over those of the densest packing (default 0.67)", 0},
    {"--box", "LO:HI,...", "a box of 1 to 6 dimensions, in place of a file or for --periodic", 0},
    {"--periodic", NULL, "distances wrap around the box (default: the snapshot's own)", 0},
    {"--keep", "FILE.npy", "row numbers to include, ahead of the rest", 0},
    {"--prefer", "COLUMN", "the row with the higher value wins a conflict", 0},
    {"--density", "IMAGE[,IMAGE...]",
     "more samples where it is bright; one for all classes, or for each", 0},
    {"--radius-from", "COLUMN", "a factor on the radii at each vertex or point", 0},
    {"--vertices", NULL, "take a mesh's vertices as a cloud", 0},
    {"--surface", NULL, "sample the faces of a VTK file, not its points", 0},
    {0},
};

const command poisson_command = {
    .name = "poisson",
    .summary = "place samples a least distance apart, in a box, on a mesh or in a cloud",
    .usage = "FILE...|--box LO:HI,... --radius R|-n COUNT -o FILE [options]",
    .examples = "  bluegrain poisson --box 0:1,0:1 --periodic --radius 0.02,0.00756 -o two.csv\n"
                "  bluegrain poisson bunny.ply -n 20k,20k,60k -o classes.ply\n"
                "  bluegrain poisson scan.las --radius 0.5 -o thin.las\n",
    .options = {options, where_options, selection_options, subset_options, plot_options,
                plot_row_options, dataset_options, writing_options, session_options, quiet_options},
    .most_operands = SIZE_MAX,
    .run_in_session = poisson,
};
