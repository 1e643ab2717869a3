#include "programs/command/shared/darts/surface_columns.h"

#include "formats/table/take.h"
#include "formats/values/value.h"
#include "library/core/parallel.h"
#include "library/core/points.h"
#include "programs/command/shared/darts/texture_columns.h"

#include <strings.h>

enum { BLOCK_SAMPLES = 1 << 13 };

static const char *const WEIGHT_NAMES[] = {"b0", "b1", "b2"}, *const NORMAL_NAMES[] = {"nx", "ny",
                                                                                       "nz"};

/* Other integers are labels, and take the nearest vertex's value. */
static bool can_be_mixed(const column *values) {
    static const char *const COLOURS[] = {"red", "green", "blue", "alpha", "r", "g", "b", "a"};
    bool is_colour = false;
    for (size_t index = 0; index < sizeof COLOURS / sizeof *COLOURS; index++)
        is_colour |= strcasecmp(values->name, COLOURS[index]) == 0;
    return !values->offsets &&
           (!value_is_integer(values->type) || (is_colour && value_size(values->type) <= 2));
}

/* `corners` has the three vertices of each sample. */
static void mix(const column *corners, const double *weights, uint64_t count, column *mixed) {
    for (uint64_t sample = 0; sample < count; sample++) {
        for (uint32_t component = 0; component < mixed->components; component++) {
            const unsigned char *first = corners->data + 3 * sample * corners->stride +
                                         component * corners->component_stride;
            double values[3];
            for (size_t corner = 0; corner < 3; corner++)
                values[corner] = value_load(corners->type, first + corner * corners->stride, false);
            double value = values[0] + weights[3 * sample + 1] * (values[1] - values[0]) +
                           weights[3 * sample + 2] * (values[2] - values[0]);
            value_store(mixed->type, value_is_integer(mixed->type) ? round(value) : value,
                        (unsigned char *)mixed->data + sample * mixed->stride +
                            component * mixed->component_stride);
        }
    }
    mixed->spelling = NULL;
}

static bool is_attribute(const dataset *input, const column *values) {
    for (uint32_t axis = 0; axis < input->coordinates.dimensions; axis++)
        if (input->coordinates.axes[axis].column == values)
            return false;
    return !values->is_private;
}

static bg_status add_attributes(const dataset *input, const bg_poisson_result *samples, table *out,
                                bg_error *error) {
    bool has_attributes = false;
    for (size_t index = 0; index < input->table->column_count; index++)
        has_attributes |= is_attribute(input, input->table->columns + index);
    if (!has_attributes)
        return BG_OK;
    uint64_t count = samples->count, *corners = table_allocate(out, 4 * count, sizeof *corners),
             *nearest = corners + 3 * count;
    if (!corners)
        return BG_OUT_OF_MEMORY(error);
    for (uint64_t sample = 0; sample < count; sample++) {
        const double *weights = samples->barycentric + 3 * sample;
        size_t heaviest = 0;
        for (size_t corner = 0; corner < 3; corner++) {
            corners[3 * sample + corner] =
                input->surface.triangles[3 * samples->sources[sample] + corner];
            heaviest = weights[corner] > weights[heaviest] ? corner : heaviest;
        }
        nearest[sample] = corners[3 * sample + heaviest];
    }
    for (const column *next = input->table->columns;
         next < input->table->columns + input->table->column_count; next++) {
        if (!is_attribute(input, next))
            continue;
        column renamed = *next;
        renamed.name =
            table_find(out, next->name) ? table_print(out, "vertex_%s", next->name) : next->name;
        renamed.meaning = renamed.name == next->name ? next->meaning : (column_meaning){0};
        if (!renamed.name)
            return BG_OUT_OF_MEMORY(error);
        TRY(table_take_column(&renamed, (row_set){nearest, 0, count}, out, error));
        if (!can_be_mixed(out->columns + out->column_count - 1))
            continue;
        table work = {.rows = 3 * count};
        bg_status status = table_take_column(next, (row_set){corners, 0, 3 * count}, &work, error);
        if (status == BG_OK)
            mix(work.columns, samples->barycentric, count, out->columns + out->column_count - 1);
        table_free(&work);
        TRY(status);
    }
    return BG_OK;
}

static void find_normal(const dataset *input, uint64_t triangle, float *normal) {
    double corners[3][BG_MAX_DIMENSIONS], product[3], length2 = 0;
    for (size_t corner = 0; corner < 3; corner++) {
        corners[corner][0] = corners[corner][1] = corners[corner][2] = 0;
        bg_point_read(&input->points, input->surface.triangles[3 * triangle + corner],
                      corners[corner]);
    }
    for (int axis = 0; axis < 3; axis++) {
        int a = (axis + 1) % 3, b = (axis + 2) % 3;
        product[axis] = (corners[1][a] - corners[0][a]) * (corners[2][b] - corners[0][b]) -
                        (corners[1][b] - corners[0][b]) * (corners[2][a] - corners[0][a]);
        length2 += product[axis] * product[axis];
    }
    for (int axis = 0; axis < 3; axis++)
        normal[axis] = (float)(product[axis] / sqrt(length2));
}

typedef struct face_columns {
    const dataset *input;
    const bg_poisson_result *samples;
    uint32_t *faces;
    double *weights[3];
    float *normals[3];
} face_columns;

static void fill_face_columns(void *shared, uint64_t first, uint64_t end) {
    const face_columns *self = shared;
    const bg_poisson_result *samples = self->samples;
    for (uint64_t sample = first; sample < end; sample++) {
        float normal[3];
        find_normal(self->input, samples->sources[sample], normal);
        self->faces[sample] = self->input->surface.faces[samples->sources[sample]];
        for (size_t axis = 0; axis < 3; axis++) {
            self->weights[axis][sample] = samples->barycentric[3 * sample + axis];
            self->normals[axis][sample] = normal[axis];
        }
    }
}

/* The rows of the three vertices that b0, b1 and b2 weigh. */
static bg_status add_vertices(const dataset *input, const bg_poisson_result *samples, table *out,
                              bg_error *error) {
    for (size_t corner = 0; corner < 3; corner++) {
        const char *wanted = (const char *const[]){"v0", "v1", "v2"}[corner],
                   *name = table_unused_name(out, wanted, wanted);
        uint32_t *rows = name ? table_add_values(out, name, VALUE_U32, error) : NULL;
        if (!rows)
            return BG_OUT_OF_MEMORY(error);
        for (uint64_t sample = 0; sample < samples->count; sample++)
            rows[sample] = input->surface.triangles[3 * samples->sources[sample] + corner];
    }
    return BG_OK;
}

bg_status surface_add_columns(session *run, const dataset *input, const bg_poisson_result *samples,
                              table *out, bg_error *error) {
    face_columns self = {input, samples, table_add_values(out, "face", VALUE_U32, error), {0}, {0}};
    bool complete = self.faces != NULL;
    for (int axis = 0; axis < 3; axis++)
        complete &= (self.weights[axis] =
                         table_add_values(out, WEIGHT_NAMES[axis], VALUE_F64, error)) != NULL;
    for (int axis = 0; axis < 3; axis++)
        complete &= (self.normals[axis] =
                         table_add_values(out, NORMAL_NAMES[axis], VALUE_F32, error)) != NULL;
    if (!complete)
        return BG_ERROR_MEMORY;
    bg_parallel_for(bg_processor_count(), samples->count, BLOCK_SAMPLES, fill_face_columns, &self);
    TRY(texture_add_columns(run, input, samples, out, error));
    TRY(add_attributes(input, samples, out, error));
    return add_vertices(input, samples, out, error);
}
