#include "formats/las/grid.h"

#include <float.h>
#include <math.h>

enum { MOST_DECIMALS = 12, FINEST_EXPONENT = 300 };

/* Steps on either side of the offset: 2^31, less room for making the offset a round number. */
static const double reach = 2.1e9;

typedef struct axis {
    const column *values;
    uint64_t rows;
    double middle, half_range; /* of the finite values */
} axis;

static double value_at(const axis *self, uint64_t row) {
    return value_load(self->values->type, self->values->data + row * self->values->stride, false);
}

static axis measure(const column *values, uint64_t rows) {
    axis self = {.values = values, .rows = rows};
    double least = INFINITY, greatest = -INFINITY;
    for (uint64_t row = 0; row < rows; row++) {
        double value = value_at(&self, row);
        if (isfinite(value)) {
            least = fmin(least, value);
            greatest = fmax(greatest, value);
        }
    }
    if (least <= greatest) {
        self.half_range = greatest / 2 - least / 2;
        self.middle = least + self.half_range;
    }
    return self;
}

static bool is_exact(const axis *self, las_grid grid) {
    las_field field = {.type = VALUE_I32, .components = 1, .is_scaled = true, .grids = {grid}};
    return las_field_holds(&field, self->values, self->rows);
}

static bool has_same_decimals(const axis *self, las_grid grid) {
    if (value_is_integer(self->values->type))
        return false;
    for (uint64_t row = 0; row < self->rows; row++) {
        double value = value_at(self, row), stored = rint((value - grid.offset) / grid.scale);
        if (!(fabs(stored) <= INT32_MAX))
            return false;
        double decoded = stored * grid.scale + grid.offset;
        double slack = 2 * DBL_EPSILON * (fabs(value) + fabs(grid.offset));
        if (self->values->type == VALUE_F32 ? (float)decoded != (float)value
                                            : fabs(decoded - value) > slack)
            return false;
    }
    return true;
}

/* A grid around the middle of the values, whose offset is a whole number of `unit`. */
static las_grid centred(const axis *self, double scale, double unit) {
    double offset = rint(self->middle / unit) * unit;
    return (las_grid){scale, isfinite(offset) ? offset + 0.0 : self->middle};
}

static las_grid decimal_grid(const axis *self, double decimals) {
    return centred(self, pow(10, -decimals), pow(10, 6 - decimals));
}

/* The coarsest decimal grid that passes, without an offset if possible. */
static bool find_decimal(const axis *self, bool (*passes)(const axis *, las_grid), las_grid *out) {
    for (int decimals = 0; decimals <= MOST_DECIMALS; decimals++) {
        las_grid shifted = decimal_grid(self, decimals);
        *out = (las_grid){shifted.scale, 0};
        if (passes(self, *out))
            return true;
        *out = shifted;
        if (passes(self, *out))
            return true;
    }
    return false;
}

/* Holds float32 values of similar magnitude, and any constant. */
static las_grid finest_binary(const axis *self) {
    if (self->half_range < DBL_MIN)
        return (las_grid){1, self->middle};
    double scale = exp2(ceil(log2(self->half_range / reach)));
    return centred(self, scale, scale);
}

static las_grid finest_decimal(const axis *self) {
    if (self->half_range < DBL_MIN)
        return (las_grid){1, self->middle};
    return decimal_grid(self, fmin(floor(log10(reach / self->half_range)), FINEST_EXPONENT));
}

las_fit las_choose_grid(const column *values, uint64_t rows, const las_grid *preferred,
                        las_grid *out) {
    axis self = measure(values, rows);
    if (preferred && is_exact(&self, *preferred)) {
        *out = *preferred;
        return LAS_EXACT;
    }
    if (find_decimal(&self, is_exact, out))
        return LAS_EXACT;
    *out = finest_binary(&self);
    if (is_exact(&self, *out))
        return LAS_EXACT;
    if (find_decimal(&self, has_same_decimals, out))
        return LAS_SAME_DECIMAL;
    *out = finest_decimal(&self);
    return LAS_ROUNDED;
}
