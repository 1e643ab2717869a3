/* bluegrain stipple */
#include "formats/image/dots.h"
#include "programs/command/shared/darts/darts.h"
#include "programs/command/shared/output/subset_files.h"
#include "programs/command/subcommands/stipple/tone.h"

#include <math.h>

/* A PNG has about this many pixels across the least distance between dots. */
static const double PIXELS_PER_SPACING = 4;
/* Dots of one colour stay apart up to a tone of 0.907 rho^2, which is then a half. */
static const double LONE_RHO = 0.745;

typedef struct stippling {
    disks disks;
    bool coloured;
    double dot_size;
    uint64_t width;         /* of a PNG; zero to fit the dots */
    uint32_t channel_of[3]; /* of each class; a channel without dots has none */
    double ink[3];          /* of each class: the pixels that its dots should cover */
} stippling;

/* Gives each channel its share of the dots, and drops those that get none. */
static bg_status share_dots(stippling *self, const char *path, uint64_t total, bg_error *error) {
    bg_density *density = &self->disks.density;
    size_t pixels = (size_t)density->width * density->height;
    uint32_t channels = density->channels, classes = 0;
    double ink[3] = {0};
    for (size_t index = 0; index < pixels * channels; index++)
        ink[index % channels] += density->values[index];
    if (ink[0] + ink[1] + ink[2] == 0)
        return BG_FAIL(error, BG_ERROR_DATA, "%s is all %s, so there is nothing to stipple", path,
                       self->coloured ? "black" : "white");
    disks_divide(&self->disks, total, ink, channels);
    for (uint32_t channel = 0; channel < channels; channel++) {
        self->channel_of[classes] = channel;
        self->ink[classes] = ink[channel];
        self->disks.counts[classes] = self->disks.counts[channel];
        classes += self->disks.counts[classes] > 0;
    }
    for (size_t pixel = 0; classes < channels && pixel < pixels; pixel++)
        for (uint32_t index = 0; index < classes; index++)
            ((float *)density->values)[pixel * classes + index] =
                density->values[pixel * channels + self->channel_of[index]];
    density->channels = self->disks.options.class_count = classes;
    return BG_OK;
}

static bg_status draw(session *run, const stippling *self, const uint8_t *channels,
                      bg_error *error) {
    const bg_poisson_result *samples = self->disks.result;
    const char *path = run->asked->output;
    double radii[3] = {1, 1, 1}, areas[3] = {0};
    for (uint32_t index = 0; index < samples->class_count; index++) {
        areas[index] = self->ink[index] / (double)self->disks.counts[index];
        radii[self->channel_of[index]] = self->dot_size * sqrt(areas[index] / M_PI);
    }
    uint8_t *growths = session_allocate(run, samples->count, 1, error);
    if (!growths)
        return BG_ERROR_MEMORY;
    tone_find_growths(&self->disks.density, samples, areas, growths);
    double pixels = self->disks.density.width, aspect = self->disks.density.height / pixels;
    double fitting =
        fmin(fmax(PIXELS_PER_SPACING * pixels / samples->radii[0], pixels), 4096 / sqrt(aspect));
    dot_picture picture = {pixels,
                           self->disks.density.height,
                           samples->count,
                           samples->points,
                           channels,
                           self->coloured ? 3 : 1,
                           radii,
                           self->coloured,
                           self->width ? (uint32_t)self->width : (uint32_t)ceil(fitting),
                           growths};
    output *file = NULL;
    TRY(outputs_open(run, run->asked->output, &file, error));
    TRY(has_ending(path, ".png") ? dots_write_png(file->stream, &picture, error)
                                 : dots_write_svg(file->stream, &picture, error));
    return outputs_commit(run, error);
}

static bg_status write_dots(session *run, const stippling *self, bool is_picture, bg_error *error) {
    bg_poisson_result samples = *self->disks.result;
    samples.classes = session_allocate(run, samples.count, 1, error);
    if (!samples.classes)
        return BG_ERROR_MEMORY;
    for (uint64_t index = 0; index < samples.count; index++)
        samples.classes[index] = (uint8_t)self->channel_of[self->disks.result->classes[index]];
    return is_picture ? draw(run, self, samples.classes, error)
                      : disks_write(run, &samples, NULL, error);
}

static bg_status stipple(session *run, bg_error *error) {
    const request *asked = run->asked;
    const char *path = asked->output;
    stippling self = {disks_open(asked), asked->colour || asked->color,
                      asked->dot_size > 0 ? asked->dot_size : 1, .width = asked->width};
    bool is_picture = has_ending(path, ".png .svg");
    if (!is_picture)
        TRY(disks_check_table(run, ".png or .svg", error));
    image picture;

    self.disks.options.equal_between_classes = true;
    if (!asked->has[OPTION_RHO] && !self.coloured)
        self.disks.options.rho = LONE_RHO;
    self.disks.class_numbers = self.channel_of;
    TRY(image_read(asked->operands[0], &run->memory, &picture, error));
    TRY(disks_use_image(run, &self.disks, &picture, self.coloured, true, error));
    TRY(share_dots(&self, asked->operands[0], asked->count.amounts->count, error));
    TRY(disks_throw(run, &self.disks, error));
    TRY(write_dots(run, &self, is_picture, error));
    json report;
    if (disks_report(run, &self.disks, &report))
        session_end_report(run, &report);
    return BG_OK;
}

static const option options[] = {
    {"--count", "COUNT", "how many dots in all: 5000, 100k or 2M", 'n'},
    {"--output", "FILE", "a picture (.svg or .png), or a table of the dots", 'o'},
    {"--colour", NULL, "red, green and blue dots on black, in place of black on white", 0},
    {"--color", NULL, "the same", 0},
    {"--dot-size", "FACTOR", "on the radius that gives the image's tone (default 1)", 0},
    {"--width", "PIXELS", "of a PNG (default: enough to show the dots)", 0},
    {"--rho", "RHO", "higher is more even, and slower (default 0.745; in colour 0.67)", 0},
    {0},
};

const command stipple_command = {
    .name = "stipple",
    .summary = "draw a PNG or JPEG image with evenly spaced dots",
    .usage = "IMAGE -n COUNT -o FILE [options]",
    .examples = "  bluegrain stipple portrait.jpg -n 50k -o portrait.svg\n"
                "  bluegrain stipple photo.png -n 300k --colour -o dots.png\n",
    .options = {options, writing_options, session_options, quiet_options},
    .least_operands = 1,
    .most_operands = 1,
    .run_in_session = stipple,
};
