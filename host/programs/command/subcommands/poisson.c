/* bluegrain poisson */
#include "programs/command/shared/darts/darts.h"
#include "programs/command/shared/output/subset_files.h"

/* `rows` is what percentages are of; zero where there is nothing. */
static bg_status parse_classes(const arguments *words, uint64_t rows, disks *self,
                               bg_error *error) {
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

static bg_status check_combination(const arguments *words, bg_error *error) {
    bool has_box = argument(words, "--box") || argument(words, "--density");
    if (has_box == (words->operand_count > 0))
        return USAGE_ERROR(error, "give one domain: a file, or --box or --density");
    if (!argument(words, "--radius") && !argument(words, "--count") &&
        !argument(words, "--radius-from"))
        return USAGE_ERROR(error, "say how dense: --radius R or -n COUNT");
    static const char *const FOR_FILES[] = {"--indices", "--radius-from", "--vertices", "--coords",
                                            "--sphere",  "--normalize",   "--group",    NULL};
    if (has_box)
        TRY(arguments_refuse(words, FOR_FILES, "is for a file, not a box", error));
    TRY(arguments_exclude(words, "--vertices", "--surface", error));
    TRY(arguments_exclude(words, "--radius", "--count", error));
    TRY(arguments_require(words, "--periodic", "--box", error));
    return subset_check_outputs(words, error);
}

static bg_status open_box(session *run, disks *self, bg_error *error) {
    TRY(option_box(run->words, &self->box, error));
    self->box.periodic = argument(run->words, "--periodic") != NULL;
    TRY(parse_classes(run->words, 0, self, error));
    if (!argument(run->words, "--density"))
        return BG_OK;
    image picture;
    TRY(image_read(argument(run->words, "--density"), &run->memory, &picture, error));
    return disks_use_image(run, self, &picture, self->options.class_count == 3, false, error);
}

static bg_status open_file(session *run, disks *self, dataset *input, bg_error *error) {
    bg_values scales;
    input->request.wants_mesh = !argument(run->words, "--vertices");
    input->request.plan.row_bytes = 28;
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
    return parse_classes(run->words, input->triangle_count ? 0 : input->usable, self, error);
}

static bg_status write_samples(session *run, const dataset *input, const bg_poisson_result *samples,
                               bg_error *error) {
    if (input->table && !input->triangle_count) {
        subset chosen = {
            .rows = samples->sources, .count = samples->count, .classes = samples->classes};
        if (samples->class_count > 1)
            result_add(&chosen.added, "class", VALUE_U8, samples->classes, samples->count);
        return subset_write(run, input, &chosen, error);
    }
    return disks_write(run, samples, input->table ? input : NULL, error);
}

static bg_status poisson(session *run, bg_error *error) {
    disks self;
    dataset input = {0};
    TRY(check_combination(run->words, error));
    TRY(disks_open(run, &self, error));
    TRY(run->words->operand_count ? open_file(run, &self, &input, error)
                                  : open_box(run, &self, error));
    TRY(disks_throw(run, &self, error));
    TRY(write_samples(run, &input, self.result, error));
    json report;
    if (disks_report(run, &self, &report)) {
        if (input.table)
            dataset_report(&input, &report);
        session_end_report(run, &report);
    }
    return BG_OK;
}

static const option options[] = {
    {"--radius", "R[,R...]", "one fills the domain; several give a class each", 0},
    {"--count", "N[,N...]", "in place of --radius: exact counts, one a class", 'n'},
    {"--rho", "RHO", "the radii over those of the densest packing (default 0.67)", 0},
    {"--box", "LO:HI,...", "in place of a file: a box of 1 to 6 dimensions", 0},
    {"--periodic", NULL, "distances wrap around the box", 0},
    {"--density", "IMAGE", "more samples where it is bright; --radius is that of white", 0},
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
    .options = {options, subset_options, plot_options, dataset_options, writing_options,
                session_options, quiet_options},
    .most_operands = SIZE_MAX,
    .run_in_session = poisson,
};
