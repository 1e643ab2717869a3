#include "programs/command/shared/output/plot_view.h"

#include "formats/values/number.h"
#include "library/core/space.h"

const option plot_options[] = {
    {"--plot", "FILE", "draw the samples, as .png or .svg", 0},
    {"--view", "A,B", "the two coordinates that it shows", 0},

    {"--colour-by", "COLUMN", "colour the plot by this, with a legend", 0},
    {"--slice", "A[=AT|=LO:HI]",
     "plot a slab across this coordinate (default: a thin one, in the middle)", 0},
    {0},
};

/* By its name, or as x, y or z for the first three. */
static bg_status find_axis(const char *flag, span name, uint32_t dimensions,
                           const char *const *names, uint32_t *out, bg_error *error) {
    for (*out = 0; *out < dimensions; ++*out)
        if (names[*out] && span_is(name, names[*out]))
            return BG_OK;
    for (*out = 0; *out < dimensions && *out < 3; ++*out)
        if (span_is(name, (char[]){"xyz"[*out], 0}))
            return BG_OK;
    return USAGE_ERROR(error, "%s names \"%.*s\", which is none of the coordinates", flag,
                       QUOTED(name));
}

/* A slab is by default as thick as the samples would be apart if they filled their bounds. */
static bg_status parse_slab(session *run, uint32_t dimensions, const char *const *names,
                            const bg_survey *bounds, const bg_box *ranges, uint64_t samples,
                            view *out, bg_error *error) {
    const char *text = run->asked->slice, *end = strchr(text, 0), *sign = strchr(text, '='),
               *colon = sign ? strchr(sign, ':') : NULL;
    if (dimensions < 3)
        return USAGE_ERROR(error, "--slice is for 3 or more coordinates");
    TRY(find_axis("--slice", (span){text, sign ? sign : end}, dimensions, names, &out->slab_axis,
                  error));
    double low = bounds->low[out->slab_axis] / 2 + bounds->high[out->slab_axis] / 2, high = 0,
           spacing = pow((double)samples, -1.0 / dimensions);
    for (uint32_t axis = 0; axis < dimensions; axis++)
        spacing *= pow(bounds->high[axis] - bounds->low[axis], 1.0 / dimensions);
    if (ranges) {
        double range = ranges->high[out->slab_axis] - ranges->low[out->slab_axis];
        low = ranges->low[out->slab_axis] + low * range;
        spacing *= range;
    }
    if ((sign && number_parse_double(sign + 1, (size_t)((colon ? colon : end) - sign - 1), &low) !=
                     NUMBER_OK) ||
        (colon &&
         (number_parse_double(colon + 1, strlen(colon + 1), &high) != NUMBER_OK || !(low <= high))))
        return USAGE_ERROR(error, "--slice takes z, z=0.5 or z=0.4:0.6, not \"%s\"", text);
    out->slab_low = colon ? low : low - spacing / 2;
    out->slab_high = colon ? high : low + spacing / 2;
    out->slab = table_print(&run->memory, " with %s from %.6g to %.6g", names[out->slab_axis],
                            out->slab_low, out->slab_high);
    if (ranges) {
        out->slab_low = bg_normalized(ranges, out->slab_axis, out->slab_low);
        out->slab_high = bg_normalized(ranges, out->slab_axis, out->slab_high);
    }
    return out->slab ? BG_OK : BG_OUT_OF_MEMORY(error);
}

/* Along a slab, or else the first two, unless the third is clearly longer than one of them. */
static void choose_axes(uint32_t dimensions, const bg_survey *bounds, view *out) {
    double x = bounds->high[0] - bounds->low[0], y = bounds->high[1] - bounds->low[1];
    out->axes[1] = dimensions > 1;
    if (out->slab) {
        out->axes[0] = out->slab_axis == 0;
        out->axes[1] = out->slab_axis <= 1 ? 2 : 1;
    } else if (dimensions > 2 && bounds->high[2] - bounds->low[2] > 2 * fmin(x, y)) {
        out->axes[0] = x < y;
        out->axes[1] = 2;
    }
}

/* Data that lies around the date line, and not around Greenwich, is shown from 0 to 360 degrees. */
static view look_at_globe(const bg_survey *bounds) {
    return (view){.names = {"longitude", "latitude"},
                  .on_globe = true,
                  .periods = {360},
                  .west =
                      bounds->high[0] < 0 && bounds->low[1] < 0 && bounds->high[1] > 0 ? 0 : -180};
}

bg_status view_open(session *run, uint32_t dimensions, const char *const *names,
                    const bg_survey *bounds, const bg_box *ranges, uint64_t samples, view *out,
                    bg_error *error) {
    const word_list *wanted = &run->asked->view;
    if (run->asked->sphere) {
        *out = look_at_globe(bounds);
        return BG_OK;
    }
    *out = (view){.by_order = dimensions == 1};
    if (run->asked->slice)
        TRY(parse_slab(run, dimensions, names, bounds, ranges, samples, out, error));
    choose_axes(dimensions, bounds, out);

    for (uint32_t side = 0; side < wanted->count && side < 2; side++)
        TRY(find_axis("--view", (span){wanted->items[side], strchr(wanted->items[side], 0)},
                      dimensions, names, out->axes + side, error));
    if (wanted->count && (wanted->count != 2 || out->axes[0] == out->axes[1]))
        return USAGE_ERROR(error, "--view takes two coordinates, as in x,z");
    out->names[1] = "order";
    for (int side = 0; side < (out->by_order ? 1 : 2); side++) {
        double low = bounds->low[out->axes[side]], high = bounds->high[out->axes[side]],
               margin = 0.02 * high - 0.02 * low;
        out->low[side] = low - margin;
        out->high[side] = high + margin;
        out->names[side] = table_print(&run->memory, "%s%s", names[out->axes[side]],
                                       ranges ? ", over its range" : "");
    }
    return BG_OK;
}

bool view_shows(const view *self, const bg_points *points, uint64_t row) {
    double value = self->slab ? bg_value_at(points, row, self->slab_axis) : 0;
    return value >= self->slab_low && value <= self->slab_high;
}

void view_place(const view *self, const bg_points *points, uint64_t row, double *place) {
    double point[BG_MAX_DIMENSIONS] = {0};
    bg_point_read(points, row, point);
    place[0] = point[self->axes[0]];
    place[1] = point[self->axes[1]];
    if (self->on_globe) {
        double longitude = atan2(point[1], point[0]) * (180 / M_PI);
        place[0] = longitude < self->west ? longitude + 360 : longitude;
        place[1] = atan2(point[2], hypot(point[0], point[1])) * (180 / M_PI);
    }
}
