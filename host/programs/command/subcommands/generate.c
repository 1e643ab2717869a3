/* bluegrain generate */
#include "formats/table/axis_names.h"
#include "programs/command/shared/session/console.h"
#include "programs/command/shared/session/option_values.h"
#include "programs/synthetic/clouds.h"

#include <inttypes.h>

enum { DEFAULT_STEPS = 100 };

static bg_status read_recipe(const arguments *words, synthetic *recipe, bg_error *error) {
    uint64_t dimensions = 3;
    TRY(choice_parse("the kind", words->operands[0], synthetic_kinds, &recipe->kind, error));
    TRY(option_count(words, "--count", &recipe->count, error));
    TRY(option_integer(words, "--seed", 0, UINT64_MAX, &recipe->seed, error));
    TRY(option_integer(words, "--dimensions", 1, BG_MAX_DIMENSIONS, &dimensions, error));
    recipe->dimensions = (uint32_t)dimensions;
    if (!recipe->count || !argument(words, "--output"))
        return USAGE_ERROR(error, "generate needs -n COUNT and -o FILE");
    bool moving = recipe->kind == SYNTHETIC_PATHLINES;
    recipe->steps = moving ? DEFAULT_STEPS : 1;
    TRY(option_integer(words, "--steps", 1, INT32_MAX, &recipe->steps, error));
    if (moving ? dimensions < 2 || dimensions > 3 : argument(words, "--steps") != NULL)
        return USAGE_ERROR(error, "--steps is for pathlines, which have 2 or 3 dimensions");
    if (recipe->count > INT32_MAX / recipe->steps)
        return USAGE_ERROR(error, "generate makes at most %d points", INT32_MAX);
    return table_check_writable(argument(words, "--output"), error);
}

static bg_status generate(const arguments *words, bg_error *error) {
    synthetic recipe = {0};
    TRY(read_recipe(words, &recipe, error));
    console terminal = console_open(words);
    write_options options = {.notices = console_notices(&terminal),
                             .dimensions = recipe.dimensions};
    for (uint32_t axis = 0; axis < recipe.dimensions; axis++)
        options.coordinates[axis] = axis_names[axis];

    table made = {0};
    bg_status status = synthetic_make(&recipe, &made, error);
    if (status == BG_OK && argument(words, "--no-attributes"))
        made.column_count = recipe.dimensions;
    if (status == BG_OK)
        status = table_write(argument(words, "--output"), &made, &options, error);
    if (status == BG_OK)
        console_say(&terminal, "wrote %" PRIu64 " points to %s", made.rows,
                    argument(words, "--output"));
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
