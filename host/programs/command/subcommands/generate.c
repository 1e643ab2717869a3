/* bluegrain generate */
#include "formats/table/axis_names.h"
#include "programs/command/shared/request/request.h"
#include "programs/command/shared/session/console.h"
#include "programs/synthetic/clouds.h"

#include <inttypes.h>

enum { DEFAULT_STEPS = 100 };

static bg_status read_recipe(const request *asked, synthetic *recipe, bg_error *error) {
    uint64_t dimensions = asked->dimensions ? asked->dimensions : 3;
    TRY(parse_choice(&(value_rule){"the kind", .choices = synthetic_kinds}, asked->operands[0],
                     &recipe->kind, error));
    recipe->count = asked->count.amounts->count;
    recipe->seed = asked->seed;
    recipe->dimensions = (uint32_t)dimensions;
    bool moving = recipe->kind == SYNTHETIC_PATHLINES;
    recipe->steps = moving ? DEFAULT_STEPS : 1;
    recipe->steps = asked->steps ? asked->steps : recipe->steps;
    if (moving ? dimensions < 2 || dimensions > 3 : asked->steps > 0)
        return USAGE_ERROR(error, "--steps is for pathlines, which have 2 or 3 dimensions");
    if (recipe->count > INT32_MAX / recipe->steps)
        return USAGE_ERROR(error, "generate makes at most %d points", INT32_MAX);
    return table_check_writable(asked->output, error);
}

static bg_status generate(const request *asked, bg_error *error) {
    synthetic recipe = {0};
    TRY(read_recipe(asked, &recipe, error));
    console terminal = console_open(asked);
    write_options options = {.notices = console_notices(&terminal),
                             .dimensions = recipe.dimensions};
    for (uint32_t axis = 0; axis < recipe.dimensions; axis++)
        options.coordinates[axis] = axis_names[axis];

    table made = {0};
    bg_status status = synthetic_make(&recipe, &made, error);
    if (status == BG_OK && asked->no_attributes)
        made.column_count = recipe.dimensions;
    if (status == BG_OK)
        status = table_write(asked->output, &made, &options, error);
    if (status == BG_OK)
        console_say(&terminal, "wrote %" PRIu64 " points to %s", made.rows, asked->output);
    table_free(&made);
    return status;
}

static const option options[] = {
    {"--count", "COUNT", "how many points, or pathlines: 5000, 100k or 2M", 'n'},
    {"--output", "FILE", "where to write them, in the format that the extension names", 'o'},
    {"--dimensions", "D", "1 to 8 (default 3)", 0},
    {"--steps", "K", "the time steps of pathlines (default 100)", 0},
    {"--no-attributes", NULL, "write the coordinates alone", 0},
    {"--seed", "N", "make another cloud (default 0)", 0},
    {0},
};

const command generate_command = {
    .name = "generate",
    .summary = "write a synthetic cloud with attributes",
    .usage = "uniform|clusters|terrain|pathlines -n COUNT -o FILE [options]",
    .examples = "  bluegrain generate clusters -n 1M -o particles.ply\n"
                "  bluegrain generate uniform -n 10k --dimensions 2 -o square.csv\n"
                "  bluegrain generate pathlines -n 100k --steps 100 -o flow.npy\n",
    .options = {options, quiet_options},
    .least_operands = 1,
    .most_operands = 1,
    .run = generate,
};
