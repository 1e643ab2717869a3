#include "programs/command/shared/darts/texture_columns.h"

#include "formats/image/image.h"

#include <limits.h>

/* Adds a column for each of the `width` values of a corner, mixed by the samples' weights. */
static bg_status mix_corners(const float *corners, const char *const *names, size_t width,
                             const bg_poisson_result *samples, table *out, float **columns,
                             bg_error *error) {
    for (size_t part = 0; part < width; part++) {
        columns[part] = table_add_values(out, names[part], VALUE_F32, error);
        if (!columns[part])
            return BG_ERROR_MEMORY;
        for (uint64_t sample = 0; sample < samples->count; sample++) {
            double sum = 0;
            for (size_t corner = 0; corner < 3; corner++)
                sum += samples->barycentric[3 * sample + corner] *
                       corners[(3 * samples->sources[sample] + corner) * width + part];
            columns[part][sample] = (float)sum;
        }
    }
    return BG_OK;
}

static bg_status add_normals(const float *corners, const bg_poisson_result *samples, table *out,
                             bg_error *error) {
    float *normals[3];
    TRY(mix_corners(corners, (const char *const[]){"vertex_nx", "vertex_ny", "vertex_nz"}, 3,
                    samples, out, normals, error));
    for (uint64_t sample = 0; sample < samples->count; sample++) {
        float length = hypotf(hypotf(normals[0][sample], normals[1][sample]), normals[2][sample]);
        for (int axis = 0; axis < 3 && length > 0; axis++)
            normals[axis][sample] /= length;
    }
    return BG_OK;
}

/* The texture coordinates of a mesh whose vertices have them, by corner; NULL if they do not. */
static bg_status gather_places(session *run, const dataset *input, const float **out,
                               bg_error *error) {
    static const char *const NAMES[][2] = {{"s", "t"}, {"texture_u", "texture_v"}, {"u", "v"}};
    for (size_t pair = 0; pair < sizeof NAMES / sizeof *NAMES && !*out; pair++) {
        const column *sides[] = {table_find(input->table, NAMES[pair][0]),
                                 table_find(input->table, NAMES[pair][1])};
        if (!sides[0] || !sides[1])
            continue;
        double *values = session_allocate(run, input->table->rows, sizeof *values, error);
        float *places =
            session_allocate(run, input->surface.triangle_count, 6 * sizeof *places, error);
        if (!values || !places)
            return BG_ERROR_MEMORY;
        for (size_t side = 0; side < 2; side++) {
            TRY(table_read_doubles(input->table, sides[side], 0, values, 1, error));
            for (uint64_t corner = 0; corner < 3 * input->surface.triangle_count; corner++)
                places[2 * corner + side] = (float)values[input->surface.triangles[corner]];
        }
        *out = places;
    }
    return BG_OK;
}

/* The pixel at a share of a side. Beyond 0 to 1 the texture repeats. */
static void locate(double share, uint32_t side, size_t *pixels, double *weight) {
    double place = (share >= 0 && share <= 1 ? share : share - floor(share)) * side - 0.5;
    pixels[0] = (size_t)fmax(place, 0);
    pixels[1] = (size_t)fmin(place + 1, side - 1);
    *weight = place - floor(place);
}

/* Mixes the four nearest pixels. v = 0 is the image's bottom. */
static double look_up(const image *texture, double u, double v, uint32_t channel) {
    size_t x[2], y[2];
    double right = 0, down = 0, sum = 0;
    locate(u, texture->width, x, &right);
    locate(1 - v, texture->height, y, &down);
    for (int corner = 0; corner < 4; corner++)
        sum +=
            (corner % 2 ? right : 1 - right) * (corner / 2 ? down : 1 - down) *
            texture->values[(y[corner / 2] * texture->width + x[corner % 2]) * texture->channels +
                            channel % texture->channels];
    return sum;
}

/* A texture that cannot be read is a warning, and leaves `out` all zero. */
static bg_status read_texture(session *run, const material *own, table *owner, image *out,
                              bg_error *error) {
    char path[PATH_MAX];
    bg_error cause;
    *out = (image){0};
    if (!own->texture)
        return BG_OK;
    if (!find_named_file(own->source, own->texture, path, sizeof path)) {
        console_warn(&run->console, "%s names the texture %s, which is not there", own->source,
                     own->texture);
    } else if (image_read(path, owner, out, &cause) != BG_OK) {
        if (cause.status == BG_ERROR_MEMORY)
            return BG_OUT_OF_MEMORY(error);
        console_warn(&run->console, "%s; the texture is not used", cause.message);
    }
    return BG_OK;
}

typedef struct painting {
    const dataset *input;
    const bg_poisson_result *samples;
    float *places[2];
    uint8_t *colours; /* channel by channel */
    bool has_texture;
} painting;

static void paint(painting *self, uint32_t number, const image *texture) {
    const mesh_finish *finish = &self->input->surface.finish;
    uint64_t count = self->samples->count;
    self->has_texture |= texture->values != NULL;
    for (uint64_t sample = 0; sample < count; sample++) {
        uint32_t face = self->input->surface.faces[self->samples->sources[sample]];
        if ((finish->face_materials ? finish->face_materials[face] : 0) != number)
            continue;
        double u = self->places[0][sample], v = self->places[1][sample];
        for (uint32_t channel = 0; channel < 3; channel++) {
            double value = texture->values && isfinite(u + v)
                               ? look_up(texture, u, v, channel)
                               : finish->materials[number].colour[channel];
            self->colours[channel * count + sample] = (uint8_t)lround(UINT8_MAX * value);
        }
    }
}

/* One texture is in memory at a time. A face without one has its material's colour, or is white. */
static bg_status add_colours(session *run, painting *self, table *out, bg_error *error) {
    static const char *const NAMES[] = {"red", "green", "blue"};
    const mesh_finish *finish = &self->input->surface.finish;
    self->colours = table_allocate(out, self->samples->count, 3);
    if (!self->colours)
        return BG_OUT_OF_MEMORY(error);
    memset(self->colours, UINT8_MAX, 3 * self->samples->count);
    for (uint32_t number = 0; number < finish->material_count; number++) {
        table owner = {0};
        image texture;
        bg_status status = read_texture(run, finish->materials + number, &owner, &texture, error);
        if (status == BG_OK)
            paint(self, number, &texture);
        table_free(&owner);
        TRY(status);
    }
    for (uint32_t channel = 0; self->has_texture && channel < 3; channel++)
        TRY(table_add_column(out,
                             &(column){NAMES[channel], VALUE_U8,
                                       .meaning = {.role = ROLE_COLOUR, .part = channel},
                                       .data = self->colours + channel * self->samples->count},
                             error));
    return BG_OK;
}

bg_status texture_add_columns(session *run, const dataset *input, const bg_poisson_result *samples,
                              table *out, bg_error *error) {
    const float *places = input->surface.finish.places;
    painting colours = {input, samples, .has_texture = false};
    if (input->surface.finish.normals)
        TRY(add_normals(input->surface.finish.normals, samples, out, error));
    if (!places && input->surface.finish.material_count)
        TRY(gather_places(run, input, &places, error));
    if (!places)
        return BG_OK;
    TRY(mix_corners(places, (const char *const[]){"u", "v"}, 2, samples, out, colours.places,
                    error));
    return add_colours(run, &colours, out, error);
}
