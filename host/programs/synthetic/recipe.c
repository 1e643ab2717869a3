#include "programs/synthetic/recipe.h"

#include "formats/table/axis_names.h"

bg_status synthetic_add_axes(const synthetic *recipe, table *out, float **axes, bg_error *error) {
    for (uint32_t axis = 0; axis < recipe->dimensions; axis++) {
        axes[axis] = table_add_values(out, axis_names[axis], VALUE_F32, error);
        if (!axes[axis])
            return BG_ERROR_MEMORY;
    }
    return BG_OK;
}
