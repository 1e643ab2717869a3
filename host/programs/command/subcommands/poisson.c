/* bluegrain poisson */
#include "programs/command/shared/choice/by_group.h"
#include "programs/command/shared/choice/choice.h"
#include "programs/command/shared/darts/darts.h"
#include "programs/command/shared/output/subset_files.h"
#include "programs/command/shared/request/combinations.h"

#include <unistd.h>

/* `rows` is what percentages are of. */
static void set_classes(const request *asked, uint64_t rows, disks *self) {
    bg_poisson_options *options = &self->options;
    bool is_counted = asked->has[OPTION_COUNT];
    if (asked->has[OPTION_R_MATRIX]) {
        options->class_count = asked->r_matrix.side;
        options->r_matrix = asked->r_matrix.values;
        return;
    }
    options->class_count = is_counted ? asked->count.names.count : asked->radii.names.count;
    options->class_count = asked->has[FACT_GROUP_COUNTS] ? 1 : options->class_count;
    self->radii[0] = 1;
    for (uint32_t index = 0; index < options->class_count; index++) {
        self->counts[index] = bg_amount_count(asked->count.amounts[index], rows);
        self->radii[index] = asked->radii.lengths[index];
    }
    options->counts = is_counted ? self->counts : NULL;
    options->radii = is_counted ? NULL : self->radii;
}

/* --radius lists them in the classes' order, or as NAME=R. */
static bg_status set_own_radii(const request *asked, uint32_t count, disks *self, bg_error *error) {
    const word_list *items = &asked->radii.names;
    uint32_t given = 0;
    char names[256] = "";
    self->options.class_count = count;
    memset(self->radii, 0, sizeof self->radii);
    for (uint32_t index = 0; index < count; index++)
        snprintf(names + strlen(names), sizeof names - strlen(names), "%s%s", index ? ", " : "",
                 self->class_names[index]);
    for (; given < items->count && items->count == count; given++) {
        const char *name = items->items[given];
        uint32_t own = *name ? 0 : given;
        while (*name && own < count && !name_means(name, self->class_names[own]))
            own++;
        if (own == count || self->radii[own] > 0)
            break;
        self->radii[own] = asked->radii.lengths[given];
    }
    if (given < count)
        return USAGE_ERROR(error, "--radius needs one radius, or one for each class of %s: %s",
                           asked->by.text, names);
    return BG_OK;
}

static bg_status read_image_of_each(session *run, disks *self, bg_error *error) {
    word_list paths;
    bg_density all = {0};
    float *values = NULL;
    TRY(parse_list(&(value_rule){.name = option_name(OPTION_DENSITY)}, run->asked->density, &paths,
                   error));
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
    const char *path = run->asked->density;
    image picture;
    self->box = run->asked->box;
    self->box.periodic = run->asked->periodic;
    if (!path)
        return BG_OK;
    if (strchr(path, ',') && access(path, F_OK) != 0)
        return read_image_of_each(run, self, error);
    TRY(image_read(path, &run->memory, &picture, error));
    return disks_use_image(run, self, &picture, self->options.class_count == 3, false, error);
}

static bg_status thin_cloud(session *run, disks *self, choice *cloud, bg_error *error) {
    const request *asked = run->asked;
    bg_poisson_options *options = &self->options;
    subset chosen;
    bool has_own_classes =
        asked->by.count && (options->class_count > 1 || asked->has[FACT_NAMED_RADII]);
    cloud->request.poisson = options;
    cloud->periodic_box = &options->periodic_box;
    cloud->ignores_species = options->class_count > 1 && !has_own_classes;
    cloud->values[0] = (wanted_values){&asked->radius_from, &self->scales};
    cloud->values[1] = (wanted_values){&asked->prefer, &self->preferences};
    TRY(choice_read_kept(run, &options->keep, &options->keep_count, error));
    TRY(choice_open(run, cloud, (row_set){options->keep, 0, options->keep_count}, error));
    options->radius_scales = self->scales.data;
    options->preferences = self->preferences.data;
    set_classes(asked, cloud->input.usable, self);
    cloud->groups.each &= !asked->has[FACT_PERCENT];
    if (has_own_classes)
        TRY(groups_as_classes(run, &cloud->input, &cloud->groups, self->class_names, error));
    if (has_own_classes && !options->r_matrix)
        TRY(set_own_radii(asked, cloud->groups.group_count, self, error));
    TRY(choice_make(run, cloud, &chosen, error));
    self->result = cloud->picks->poisson;
    if (self->result->class_count > 1 && !cloud->request.groups)
        result_add(&chosen.added, "class", VALUE_U8, chosen.classes, chosen.count);
    return subset_write(run, &cloud->input, &chosen, error);
}

static bg_status open_mesh(session *run, disks *self, dataset *input, bg_error *error) {
    bg_values scales;
    TRY(request_learn(run->asked, FACT_MESH, error));
    input->needs.row_bytes = 28;
    TRY(dataset_locate_rows(run, input, error));
    TRY(dataset_listed_values(run, input, &run->asked->radius_from, &scales, error));
    self->mesh = (bg_mesh){input->points, input->surface.triangles, input->surface.triangle_count};
    self->options.radius_scales = scales.dimensions ? scales.data : NULL;
    return BG_OK;
}

static bg_status place_samples(session *run, disks *self, choice *cloud, bg_error *error) {
    dataset *input = run->asked->operand_count ? &cloud->input : NULL;
    if (input)
        TRY(dataset_read(run, input, error));
    if (input && !input->surface.triangle_count)
        return thin_cloud(run, self, cloud, error);
    TRY(input ? open_mesh(run, self, input, error) : open_box(run, self, error));
    TRY(disks_throw(run, self, error));
    return disks_write(run, self->result, input, error);
}

static bg_status poisson(session *run, bg_error *error) {
    disks self = disks_open(run->asked);
    choice cloud = {.input.needs.wants_mesh = !run->asked->vertices};
    json report;
    set_classes(run->asked, 0, &self);
    TRY(subset_check_outputs(run, error));
    TRY(place_samples(run, &self, &cloud, error));
    if (disks_report(run, &self, &report)) {
        if (cloud.input.table)
            dataset_report(&cloud.input, &report);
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
                dataset_options, writing_options, session_options, quiet_options},
    .most_operands = SIZE_MAX,
    .run_in_session = poisson,
};
