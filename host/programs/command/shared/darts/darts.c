#include "programs/command/shared/darts/darts.h"

#include "programs/command/shared/darts/surface_columns.h"
#include "programs/command/shared/output/subset_files.h"
#include "programs/command/shared/request/request.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

disks disks_open(const request *asked) {
    return (disks){
        .options = {.size = sizeof(bg_poisson_options), .seed = asked->seed, .rho = asked->rho}};
}

bg_status disks_check_table(session *run, const char *endings, bg_error *error) {
    bg_error cause;
    if (table_check_writable(run->asked->output, &cause) != BG_OK)
        return BG_FAIL(error, cause.status, "%s; a picture ends in %s", cause.message, endings);
    return subset_check_outputs(run, error);
}

void disks_divide(disks *self, uint64_t total, const double *shares, uint32_t classes) {
    double sum = 0, remainders[BG_MAX_CLASSES] = {0};
    uint64_t given = 0;
    for (uint32_t index = 0; index < classes; index++)
        sum += shares[index] / BG_MAX_CLASSES;
    for (uint32_t index = 0; index < classes; index++) {
        double exact = (double)total * (shares[index] / BG_MAX_CLASSES / sum);
        given += self->counts[index] = (uint64_t)exact;
        remainders[index] = exact - floor(exact);
    }
    for (; given < total; given++) {
        uint32_t largest = 0;
        for (uint32_t index = 1; index < classes; index++)
            largest = remainders[index] > remainders[largest] ? index : largest;
        self->counts[largest]++;
        remainders[largest] = -1;
    }
    self->options.counts = self->counts;
    self->options.class_count = classes;
}

bg_status disks_use_image(session *run, disks *self, const image *picture, bool by_channel,
                          bool inverted, bg_error *error) {
    size_t pixels = (size_t)picture->width * picture->height, step = picture->channels / 3;
    uint32_t channels = by_channel ? 3 : 1;
    float *values = session_allocate(run, pixels, channels * sizeof *values, error);
    if (!values)
        return BG_ERROR_MEMORY;
    for (size_t pixel = 0; pixel < pixels; pixel++) {
        const float *colour = picture->values + pixel * picture->channels;
        float brightness = image_brightness(colour[0], colour[step], colour[2 * step]);
        for (uint32_t channel = 0; channel < channels; channel++) {
            float value = by_channel ? colour[channel * step]
                          : inverted ? 1 - brightness
                                     : brightness;
            values[pixel * channels + channel] =
                fminf(fmaxf(value, 0), 1) * (picture->alpha ? picture->alpha[pixel] : 1);
        }
    }
    self->density = (bg_density){values, picture->width, picture->height, channels};
    self->options.density = &self->density;
    if (!self->box.dimensions)
        self->box = (bg_box){2, self->box.periodic, .high = {picture->width, picture->height}};
    return BG_OK;
}

static void release_result(void *owned) {
    bg_poisson_free(owned);
}

static bg_status call_library(bg_context *context, const disks *self, bg_poisson_result **made,
                              bg_error *error) {
    if (self->box.dimensions)
        return bg_poisson_box(context, &self->box, &self->options, made, error);
    if (self->mesh.triangle_count)
        return bg_poisson_mesh(context, &self->mesh, &self->options, made, error);

    return bg_poisson_cloud(context, &self->mesh.vertices, &self->options, made, error);
}

static bg_status throw_on(session *run, bg_context *context, void *state, result *out,
                          bg_error *error) {
    disks *self = state;
    bg_poisson_result *made = NULL;
    TRY(call_library(context, self, &made, error));
    TRY(table_adopt(&run->memory, made, release_result, error));
    session_note_call(run, context);
    self->result = made;
    result_add(out, "coordinates", VALUE_F64, made->points, made->count * made->dimensions);
    result_add(out, "classes", VALUE_U8, made->classes, made->count);
    result_add(out, "sources", VALUE_U64, made->sources, made->count);
    return BG_OK;
}

bg_status disks_throw(session *run, disks *self, bg_error *error) {
    session_end_stage(run, "read");
    return session_compute(run, throw_on, self, error);
}

static bg_status add_columns(const bg_poisson_result *samples, table *out, bg_error *error) {
    out->rows = samples->count;
    TRY(subset_add_points(out, samples->points, samples->dimensions, error));
    return table_add_column(
        out, &(column){.name = "class", .type = VALUE_U8, .data = samples->classes}, error);
}

bg_status disks_write(session *run, const bg_poisson_result *samples, const dataset *surface,
                      bg_error *error) {

    table made = {0};
    bg_status status = add_columns(samples, &made, error);
    if (status == BG_OK && surface)
        status = surface_add_columns(run, surface, samples, &made, error);
    if (status == BG_OK)
        status = subset_write_made(
            run, &made, samples->dimensions,
            &(subset){.classes = samples->classes, .y_falls = run->asked->density != NULL}, error);
    table_free(&made);
    return status;
}

static void report_classes(const bg_poisson_result *samples, const uint64_t *counts, json *out) {
    uint32_t classes = samples->class_count;
    json_integer(out, "samples", samples->count);
    json_open(out, "counts", '[');
    for (uint32_t index = 0; index < classes; index++)
        json_integer(out, NULL, counts[index]);
    json_close(out, ']');
    json_open(out, "radii", '[');
    for (uint32_t index = 0; index < classes; index++)
        json_number(out, NULL, samples->radii[index * (classes + 1)]);
    json_close(out, ']');
    json_open(out, "r_matrix", '[');
    for (uint32_t row = 0; row < classes; row++) {
        json_open(out, NULL, '[');
        for (uint32_t index = 0; index < classes; index++)
            json_number(out, NULL, samples->radii[row * classes + index]);
        json_close(out, ']');
    }
    json_close(out, ']');
}

bool disks_report(session *run, const disks *self, json *out) {
    const bg_poisson_result *samples = self->result;
    uint64_t counts[BG_MAX_CLASSES] = {0};
    for (uint64_t index = 0; index < samples->count; index++)
        counts[samples->classes[index]]++;
    if (samples->fill < 1)
        console_warn(&run->console, "room ran out at %.1f%% of the counts that rho gives",
                     floor(1000 * samples->fill) / 10);
    session_summarise(run, "placed %" PRIu64 " samples", samples->count);
    for (uint32_t index = 0; index < samples->class_count; index++) {
        char number[16];
        snprintf(number, sizeof number, "%u",
                 self->class_numbers ? self->class_numbers[index] : index);
        console_say(
            &run->console, "class %s: %" PRIu64 " sample%s, radius %.6g%s",
            self->class_names[index] ? self->class_names[index] : number, counts[index],
            counts[index] == 1 ? "" : "s", samples->radii[index * (samples->class_count + 1)],
            self->options.density || self->options.radius_scales ? " times the local factor" : "");
    }
    if (!session_start_report(run, out))
        return false;
    report_classes(samples, counts, out);
    if (self->class_names[0]) {
        json_open(out, "classes", '[');
        for (uint32_t index = 0; index < samples->class_count; index++)
            json_text(out, NULL, self->class_names[index]);
        json_close(out, ']');
    }
    return true;
}
