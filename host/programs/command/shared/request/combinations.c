#include "programs/command/shared/request/combinations.h"

#include "library/core/rules.h"

/* In the commands that are named, or in all. */
typedef struct command_rule {
    const char *commands;
    bg_rule rule;
} command_rule;

#define NEEDS(commands, subjects, others, reason)          \
    {                                                      \
        commands, {                                        \
            BG_OF subjects, BG_NEEDS, BG_OF others, reason \
        }                                                  \
    }
#define EXCLUDES(commands, subjects, others, reason)          \
    {                                                         \
        commands, {                                           \
            BG_OF subjects, BG_EXCLUDES, BG_OF others, reason \
        }                                                     \
    }

/* These go on from the library's rules, which are those that C and Python can break too. */
static const command_rule RULES[] = {
    EXCLUDES(NULL, (FACT_STANDARD_OUTPUT), (OPTION_JSON), "both write to standard output"),
    NEEDS(NULL, (OPTION_VIEW, OPTION_SLICE, OPTION_COLOUR_BY), (OPTION_PLOT),
          "it says how to draw"),
    EXCLUDES(NULL, (OPTION_VIEW, OPTION_SLICE), (OPTION_SPHERE), "the globe is drawn as a map"),
    NEEDS("sample poisson farthest tracks", (FACT_ALWAYS),
          (OPTION_OUTPUT, OPTION_INDICES, OPTION_PLOT, OPTION_LABELS, OPTION_MESH_OUT,
           OPTION_PREVIEW, OPTION_CELLS),
          "say where the result goes"),
    NEEDS(NULL, (OPTION_REST), (OPTION_WHERE), "the rest is what does not match"),
    EXCLUDES(NULL, (OPTION_REST), (OPTION_FOLLOW), "both say which other rows to write"),
    NEEDS(NULL, (OPTION_EACH), (OPTION_COUNT), "it makes that the count of each group"),
    NEEDS(NULL, (OPTION_EACH, FACT_GROUP_COUNTS), (OPTION_BY, OPTION_GROUP),
          "there are no groups otherwise"),
    EXCLUDES(NULL, (OPTION_EACH), (FACT_GROUP_COUNTS),
             "write *=COUNT for the groups that are not named"),
    EXCLUDES("sample farthest", (FACT_ALWAYS), (FACT_CLASS_COUNTS),
             "name the groups, as in -n ground=5000,trees=1%"),
    EXCLUDES("tracks stipple generate", (FACT_ALWAYS), (FACT_CLASS_COUNTS, FACT_GROUP_COUNTS),
             "it takes one count"),
    EXCLUDES("stipple generate", (FACT_ALWAYS), (FACT_PERCENT),
             "there are no rows to take a share of"),
    NEEDS("sample", (FACT_ALWAYS), (OPTION_COUNT, OPTION_PARTS, OPTION_MAX_ERROR),
          "say how many samples, as in -n 5000, -n 100k or -n 1%"),
    EXCLUDES("sample", (OPTION_PARTS),
             (OPTION_WEIGHTS, OPTION_SCALE, OPTION_ORDER, OPTION_INDICES, OPTION_PLOT, OPTION_REST,
              OPTION_FOLLOW),
             "parts keep all rows, in their order"),
    NEEDS("sample", (OPTION_PARTS, OPTION_WEIGHTS, OPTION_SCALE), (OPTION_OUTPUT),
          "it adds or changes a column"),
    NEEDS("sample", (OPTION_BOX), (OPTION_PERIODIC), "the box is what distances wrap around"),
    EXCLUDES("sample", (OPTION_BY), (OPTION_MAX_ERROR), "the error does not tell groups apart"),
    EXCLUDES("sample", (FACT_INITIAL_PERCENT), (OPTION_MAX_ERROR, FACT_GROUP_COUNTS),
             "there is no one count to take a share of"),
    NEEDS("sample", (OPTION_BINS), (OPTION_ENTROPY), "they are its bins"),
    NEEDS("sample", (OPTION_ERROR), (OPTION_VALUES), "the error is that of some values"),
    NEEDS("poisson", (FACT_ALWAYS), (FACT_FILES, OPTION_BOX, OPTION_DENSITY), "give a domain"),
    EXCLUDES("poisson", (FACT_BOX_DOMAIN), (FACT_FILES), "give one domain"),
    NEEDS("poisson", (FACT_ALWAYS),
          (OPTION_RADII, OPTION_COUNT, OPTION_R_MATRIX, OPTION_RADIUS_FROM), "say how dense"),
    EXCLUDES("poisson", (OPTION_COUNT), (OPTION_RADII, OPTION_R_MATRIX), "both say how dense"),
    EXCLUDES("poisson", (OPTION_RADII), (OPTION_R_MATRIX), "the matrix has the radii"),
    EXCLUDES("poisson", (FACT_BOX_DOMAIN),
             (OPTION_INDICES, OPTION_RADIUS_FROM, OPTION_VERTICES, OPTION_COORDS, OPTION_KEEP,
              OPTION_PREFER, OPTION_SPHERE, OPTION_NORMALIZE, OPTION_GROUP, OPTION_WHERE, OPTION_BY,
              OPTION_EACH, OPTION_FOLLOW, FACT_PERCENT, FACT_PATTERN),
             "that is for the rows of a file"),
    EXCLUDES("poisson", (FACT_MESH),
             (OPTION_INDICES, OPTION_SPHERE, OPTION_NORMALIZE, OPTION_KEEP, OPTION_PREFER,
              OPTION_PERIODIC, FACT_PERCENT, FACT_PATTERN),
             "its samples are new points; --vertices takes it as a cloud"),
    EXCLUDES("poisson", (OPTION_BY), (FACT_CLASS_COUNTS),
             "the groups share one count, or each has its own as NAME=COUNT"),
    NEEDS("poisson", (FACT_NAMED_RADII), (OPTION_BY), "the names are those of groups"),
    EXCLUDES("poisson farthest", (FACT_MESH),
             (OPTION_WHERE, OPTION_BY, OPTION_EACH, OPTION_FOLLOW, FACT_GROUP_COUNTS),
             "that is for a cloud; --vertices takes it as one"),
    EXCLUDES("poisson farthest", (OPTION_VERTICES), (OPTION_SURFACE),
             "one takes points, and the other faces"),
    NEEDS("farthest", (FACT_ALWAYS), (OPTION_COUNT, OPTION_RADIUS), "say when to stop"),
    EXCLUDES("farthest", (OPTION_START), (OPTION_KEEP), "both give the first sample"),
    EXCLUDES("farthest", (OPTION_GEODESIC), (OPTION_BY, FACT_GROUP_COUNTS, OPTION_PERIODIC),
             "paths run over one surface, which does not wrap"),
    EXCLUDES("farthest", (OPTION_LABELS), (FACT_GROUP_COUNTS),
             "the cells of different groups overlap"),
    EXCLUDES("farthest", (FACT_MESH), (OPTION_PERIODIC),
             "paths over it do not wrap; --vertices takes it as a cloud"),
    NEEDS("farthest", (OPTION_SIGMA), (OPTION_COST), "it smooths --cost gradient"),
    EXCLUDES("farthest", (OPTION_LEVEL), (FACT_PERCENT), "a level set has no number of points"),
    EXCLUDES("farthest", (OPTION_MESH_OUT), (FACT_PATTERN), "a mesh is one file"),
    EXCLUDES("farthest", (FACT_GRID),
             (FACT_SEVERAL_FILES, OPTION_VERTICES, OPTION_CELL_SIZE, OPTION_COORDS, OPTION_SPHERE,
              OPTION_NORMALIZE, OPTION_GROUP, OPTION_WHERE, OPTION_BY, OPTION_EACH, OPTION_FOLLOW,
              OPTION_PERIODIC, FACT_PATTERN),
             "that is for points"),
    EXCLUDES("farthest", (FACT_POINTS), (OPTION_PREVIEW, OPTION_CELLS, OPTION_SIGMA),
             "that is for an image or a grid"),
    NEEDS("farthest", (FACT_POINTS_BOX), (OPTION_PERIODIC),
          "among points, the box is what distances wrap around"),
    EXCLUDES("farthest", (FACT_CLOUD), (OPTION_COST),
             "straight lines have no cost; pass --geodesic"),
    NEEDS("tracks", (FACT_ALWAYS), (OPTION_ID), "say which rows make a track"),
    NEEDS("tracks", (FACT_ALWAYS), (OPTION_TIME, FACT_SEVERAL_FILES), "say when each row is"),
    NEEDS("tracks", (FACT_ALWAYS), (OPTION_COUNT, OPTION_TOTAL), "say how many tracks"),
    EXCLUDES("tracks", (OPTION_TOTAL), (OPTION_COUNT, OPTION_SWAPS),
             "whole tracks are chosen once for all steps"),
    NEEDS("stipple generate", (FACT_ALWAYS), (OPTION_COUNT), "say how many"),
    NEEDS("stipple mosaic generate", (FACT_ALWAYS), (OPTION_OUTPUT), "say where the result goes"),
    NEEDS("mosaic", (FACT_ALWAYS), (OPTION_CELL_GRID), "say how many cells, as WxH"),
    EXCLUDES("stipple mosaic reconstruct", (FACT_ALWAYS), (FACT_PATTERN), "the result is one file"),
    NEEDS("reconstruct", (FACT_ALWAYS), (OPTION_VALUES), "say what to interpolate"),
    NEEDS("reconstruct", (FACT_ALWAYS), (OPTION_GRID, OPTION_AT), "say where"),
    NEEDS("reconstruct", (FACT_ALWAYS), (OPTION_OUTPUT, OPTION_PLOT), "say where the result goes"),
    EXCLUDES("reconstruct", (OPTION_AT), (OPTION_GRID, OPTION_BOX, OPTION_PLOT, OPTION_EPSG),
             "that is for a grid"),
    EXCLUDES("reconstruct", (FACT_COARSEST), (OPTION_AT, OPTION_SPHERE),
             "it sums over a flat --grid as that is given"),
    NEEDS("classify", (FACT_ALWAYS), (OPTION_TRAIN, OPTION_MODELS),
          "train models, or rank objects by them"),
    EXCLUDES("classify", (OPTION_TRAIN), (FACT_FILES, OPTION_MODELS, OPTION_OUTPUT),
             "that is for ranking"),
    NEEDS("classify", (OPTION_TRAIN), (OPTION_LABEL), "say which column names the classes"),
    NEEDS("classify", (OPTION_TRAIN), (OPTION_SAVE), "say where the models go"),
    NEEDS("classify", (OPTION_MODELS), (FACT_FILES), "each file is an object"),
    NEEDS("classify", (OPTION_LABEL, OPTION_SAVE, OPTION_GRID, OPTION_BOX, OPTION_BANDWIDTH),
          (OPTION_TRAIN), "it is for training"),
    EXCLUDES("classify", (OPTION_VALUES), (OPTION_BANDWIDTH),
             "a bandwidth is for estimated densities"),
    NEEDS("analyze", (OPTION_VALUES), (OPTION_OF),
          "the error compares the samples with their data"),
    NEEDS("analyze", (OPTION_MEASURES_AROUND), (OPTION_BOX),
          "the box is what distances wrap around"),
};

enum { OWN_RULES = sizeof RULES / sizeof *RULES };

/* --help stands for the features that no option has, since it ends a command before any rule. */
static const term TERM_OF_FEATURE[BG_FEATURES] = {[BG_HAS_SPHERE] = OPTION_SPHERE,
                                                  [BG_HAS_NORMALIZE] = OPTION_NORMALIZE,
                                                  [BG_HAS_PERIODIC] = OPTION_PERIODIC,
                                                  [BG_HAS_GROUPS] = OPTION_BY,
                                                  [BG_HAS_COUNT] = OPTION_COUNT,
                                                  [BG_HAS_KEEP] = OPTION_KEEP,
                                                  [BG_HAS_TEAM] = FACT_RANKS,
                                                  [BG_HAS_CLASSIC] = FACT_CLASSIC,
                                                  [BG_HAS_EFFORT] = OPTION_EFFORT,
                                                  [BG_HAS_INITIAL] = OPTION_INITIAL,
                                                  [BG_HAS_KERNEL_SIZE] = OPTION_KERNEL_SIZE,
                                                  [BG_HAS_IMPORTANCE] = OPTION_IMPORTANCE,
                                                  [BG_HAS_ENTROPY] = OPTION_ENTROPY,
                                                  [BG_HAS_VALUES] = OPTION_VALUES,
                                                  [BG_HAS_MAX_ERROR] = OPTION_MAX_ERROR,
                                                  [BG_HAS_PARTS] = OPTION_PARTS,
                                                  [BG_HAS_POISSON] = OPTION_HELP,
                                                  [BG_HAS_RHO] = OPTION_RHO,
                                                  [BG_HAS_SCALES] = OPTION_RADIUS_FROM,
                                                  [BG_HAS_PREFERENCES] = OPTION_PREFER,
                                                  [BG_HAS_FARTHEST] = OPTION_HELP,
                                                  [BG_HAS_CELLS] = OPTION_LABELS};

static const char *const FACT_NAMES[TERMS] = {[FACT_ALWAYS] = "the command",
                                              [FACT_FILES] = "an input file",
                                              [FACT_SEVERAL_FILES] = "several files",
                                              [FACT_RANKS] = "bluegrain-mpi",
                                              [FACT_CLASSIC] = "--method classic",
                                              [FACT_PATTERN] = "{} in -o",
                                              [FACT_STANDARD_OUTPUT] = "-o -",
                                              [FACT_PERCENT] = "a percentage in -n",
                                              [FACT_CLASS_COUNTS] = "a list of counts",
                                              [FACT_GROUP_COUNTS] = "-n NAME=COUNT",
                                              [FACT_NAMED_RADII] = "--radius NAME=R",
                                              [FACT_INITIAL_PERCENT] = "a percentage in --initial",
                                              [FACT_COARSEST] = "--refine 1",
                                              [FACT_BOX_DOMAIN] = "a domain of --box or --density",
                                              [FACT_MESH] = "a mesh",
                                              [FACT_CLOUD] = "a cloud",
                                              [FACT_POINTS] = "a file of points",
                                              [FACT_POINTS_BOX] = "--box",
                                              [FACT_GRID] = "a grid"};

/* Writes the rule of this number, the library's first, and returns false after the last. */
static bool find_rule(size_t number, command_rule *out) {
    size_t shared = 0;
    while (bg_request_rules[shared].reason)
        shared++;
    if (number >= shared + OWN_RULES)
        return false;
    *out =
        number < shared ? (command_rule){NULL, bg_request_rules[number]} : RULES[number - shared];
    for (int *id = out->rule.subjects; number < shared && *id != BG_END; id++)
        *id = (int)TERM_OF_FEATURE[*id];
    for (int *id = out->rule.others; number < shared && *id != BG_END; id++)
        *id = (int)TERM_OF_FEATURE[*id];
    return true;
}

bg_status request_learn(request *self, term fact, bg_error *error) {
    const char *names[TERMS];
    command_rule next;
    self->has[fact] = true;
    self->has[FACT_POINTS_BOX] = self->has[FACT_POINTS] && self->has[OPTION_BOX];
    for (term id = 0; id < TERMS; id++)
        names[id] = id < OPTIONS ? offered_name(self->command, id) : FACT_NAMES[id];
    names[FACT_ALWAYS] = self->command->name;
    for (size_t number = 0; find_rule(number, &next); number++)
        if (!next.commands || strstr(next.commands, self->command->name))
            TRY(bg_rule_check(&next.rule, self->has, names, error));
    return BG_OK;
}

bg_status request_check(request *self, bool has_ranks, bg_error *error) {
    bool *has = self->has;
    has[FACT_FILES] = self->operand_count > 0;
    has[FACT_SEVERAL_FILES] = self->operand_count > 1;
    has[FACT_RANKS] = has_ranks;
    has[FACT_CLASSIC] = self->method == BG_METHOD_CLASSIC;
    has[FACT_PATTERN] = is_output_pattern(self->output);
    has[FACT_STANDARD_OUTPUT] = self->output && strcmp(self->output, "-") == 0;
    has[FACT_GROUP_COUNTS] = *self->count.names.items[0];
    has[FACT_CLASS_COUNTS] = self->count.names.count > 1 && !has[FACT_GROUP_COUNTS];
    for (uint32_t index = 0; index < MAX_LIST_ITEMS; index++) {
        has[FACT_PERCENT] |= self->count.amounts[index].fraction > 0;
        has[FACT_NAMED_RADII] |= *self->radii.names.items[index] != 0;
    }
    has[FACT_INITIAL_PERCENT] = self->initial.fraction > 0;
    has[FACT_COARSEST] = self->refine == 1;
    has[FACT_BOX_DOMAIN] =
        self->density || (has[OPTION_BOX] && !(has[FACT_FILES] && self->periodic));
    return request_learn(self, FACT_ALWAYS, error);
}

static void print_terms(FILE *stream, const int *terms, const char *joint) {
    for (const int *id = terms; *id != BG_END; id++) {
        const char *name = *id < OPTIONS ? option_name((term)*id) : FACT_NAMES[*id];
        const char *mark = *name == '-' ? "`" : "";
        fprintf(stream, "%s%s%s%s", id == terms ? "" : joint, mark, name, mark);
    }
}

void print_combinations(FILE *stream) {
    command_rule next;
    fputs("| in | what | rule | others | why |\n|---|---|---|---|---|\n", stream);
    for (size_t number = 0; find_rule(number, &next); number++) {
        bool needs = next.rule.relation == BG_NEEDS;
        if (next.rule.subjects[0] == OPTION_HELP)
            continue;
        fprintf(stream, "| %s | ", next.commands ? next.commands : "all");
        print_terms(stream, next.rule.subjects, ", ");
        fputs(needs ? " | needs | " : " | excludes | ", stream);
        print_terms(stream, next.rule.others, needs ? " or " : ", ");
        fprintf(stream, " | %s |\n", next.rule.reason);
    }
}
