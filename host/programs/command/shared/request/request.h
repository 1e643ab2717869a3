/* What a command is, and what it was asked: its words, parsed and checked once. */
#ifndef BG_COMMAND_REQUEST_REQUEST_H
#define BG_COMMAND_REQUEST_REQUEST_H

#include "programs/command/shared/request/values.h"

#include <stdio.h>
#include <string.h>

/* How a command shows an option. A list of them ends with an all-zero one. */
typedef struct option {
    const char *name;  /* "--count" */
    const char *value; /* "COUNT"; NULL for a flag */
    const char *help;
    char letter;
} option;

/* Every command has this one. */
extern const option help_option;

/* What a request can have: the options, and facts that follow from them or from its files. */
typedef enum term {
#define OPTION(id, ...) OPTION_##id,
#include "programs/command/shared/request/options.h"
#undef OPTION
    OPTIONS,
    FACT_ALWAYS = OPTIONS,
    FACT_FILES,
    FACT_SEVERAL_FILES,
    FACT_RANKS,
    FACT_CLASSIC,
    FACT_PATTERN,
    FACT_STANDARD_OUTPUT,
    FACT_PERCENT,
    FACT_CLASS_COUNTS,
    FACT_GROUP_COUNTS,

    FACT_NAMED_RADII,
    FACT_INITIAL_PERCENT,
    FACT_COARSEST,
    FACT_BOX_DOMAIN,
    FACT_MESH,
    FACT_CLOUD,
    FACT_POINTS,
    FACT_POINTS_BOX,
    FACT_GRID,
    TERMS
} term;

typedef const char *text_value;

/* An option that was not given is zero. */
typedef struct request {
    const struct command *command;
    char **operands;
    size_t operand_count;
    bool has[TERMS];
#define OPTION(id, field, type, ...) type field;
#include "programs/command/shared/request/options.h"
#undef OPTION
} request;

struct session;

enum { MAX_OPTION_LISTS = 14 };

typedef struct command {
    const char *name, *summary, *usage, *examples;
    const option *options[MAX_OPTION_LISTS];
    size_t least_operands, most_operands;
    /* One of the two is set. */
    bg_status (*run)(const request *asked, bg_error *error);
    bg_status (*run_in_session)(struct session *run, bg_error *error);
} command;

/* Takes "--name value", "--name=value", "-n value" and "-nvalue", in any order with the operands,
 * which it moves to the front of `words`. After "--" all words are operands. */
bg_status request_parse(const command *chosen, char **words, size_t count, request *out,
                        bg_error *error);

/* An option's name; and the same if the command has it, or else NULL. */
const char *option_name(term id);
const char *offered_name(const command *chosen, term id);

/* Whether -o stands for a file an input, whose name takes the place of {}. Accepts NULL. */
static inline bool is_output_pattern(const char *path) {
    return path && strstr(path, "{}");
}

void print_help(FILE *stream, const char *program_name, const command *chosen);

#endif
