#include "library/core/timing.h"

#include <string.h>

void bg_add_stage_time(bg_stage *stages, size_t *count, size_t capacity, const char *name,
                       double seconds) {
    size_t index = 0;
    while (index < *count && strcmp(stages[index].name, name) != 0)
        index++;
    if (index == capacity)
        return;
    if (index == *count)
        stages[(*count)++] = (bg_stage){name, 0};
    stages[index].seconds += seconds;
}
