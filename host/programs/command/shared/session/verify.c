/* The comparison behind --verify. */
#include "programs/command/shared/session/session.h"

#include "formats/values/number.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

void result_add(result *self, const char *name, value_type type, const void *values,
                uint64_t count) {
    if (!values || self->array_count == MAX_RESULT_ARRAYS)
        return;
    self->arrays[self->array_count].name = name;
    self->arrays[self->array_count].type = type;
    self->arrays[self->array_count].tolerance = 0;
    self->arrays[self->array_count].values = values;
    self->arrays[self->array_count++].count = count;
}

void result_add_close(result *self, const char *name, const double *values, uint64_t count,
                      double tolerance) {
    result_add(self, name, VALUE_F64, values, count);
    self->arrays[self->array_count - 1].tolerance = tolerance;
}

static bool are_close(const void *theirs, const void *ours, double tolerance) {
    double a = *(const double *)theirs, b = *(const double *)ours;
    return fabs(a - b) <= tolerance * fmax(fabs(b), 1);
}

bg_status result_compare(const result *on_device, const result *in_c, const char *device,
                         bg_error *error) {
    for (size_t array = 0; array < in_c->array_count; array++) {
        const char *name = in_c->arrays[array].name;
        uint64_t count = in_c->arrays[array].count;
        if (on_device->arrays[array].count != count)
            return BG_FAIL(error, BG_ERROR_DEVICE,
                           "verification failed: %s gives %" PRIu64
                           " %s, and the C back end %" PRIu64,
                           device, on_device->arrays[array].count, name, count);
        value_type type = in_c->arrays[array].type;
        size_t size = value_size(type);
        const char *theirs = on_device->arrays[array].values, *ours = in_c->arrays[array].values;
        for (uint64_t index = 0; index < count; index++, theirs += size, ours += size) {
            double tolerance = in_c->arrays[array].tolerance;
            if (memcmp(theirs, ours, size) == 0 ||
                (tolerance > 0 && are_close(theirs, ours, tolerance)))
                continue;
            char texts[2][NUMBER_TEXT_SIZE];
            number_print(type, theirs, texts[0]);
            number_print(type, ours, texts[1]);
            return BG_FAIL(error, BG_ERROR_DEVICE,
                           "verification failed: %s[%" PRIu64
                           "] is %s on %s and %s on the C back end",
                           name, index, texts[0], device, texts[1]);
        }
    }
    return BG_OK;
}
