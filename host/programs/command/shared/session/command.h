/* What a command is, and the words that it was called with.
 *
 * Throughout the command line's code, BG_ERROR_ARGUMENT means wrong usage, and exit status 2. */
#ifndef BG_COMMAND_SESSION_COMMAND_H
#define BG_COMMAND_SESSION_COMMAND_H

#include "library/core/error.h"

#include <stdbool.h>
#include <stdio.h>

#define USAGE_ERROR(error, ...) BG_FAIL(error, BG_ERROR_ARGUMENT, __VA_ARGS__)

/* A list of options ends with an all-zero one. */
typedef struct option {
    const char *name;  /* "--count" */
    const char *value; /* "COUNT"; NULL for a flag */
    const char *help;
    char letter;
} option;

/* Every command has this one. */
extern const option help_option;

enum { MAX_OPTION_LISTS = 14, MAX_GIVEN_OPTIONS = 64 };

typedef struct arguments {
    const struct command *command;
    char **operands;
    size_t operand_count;
    struct {
        const option *option;
        const char *value;
    } given[MAX_GIVEN_OPTIONS];
    size_t given_count;
} arguments;

struct session;

typedef struct command {
    const char *name, *summary, *usage, *examples;
    const option *options[MAX_OPTION_LISTS];
    size_t least_operands, most_operands;
    /* One of the two is set. */
    bg_status (*run)(const arguments *words, bg_error *error);
    bg_status (*run_in_session)(struct session *run, bg_error *error);
} command;

/* Takes "--name value", "--name=value", "-n value" and "-nvalue", in any order with the operands,
 * which it moves to the front of `words`. After "--" all words are operands. */
bg_status arguments_parse(const command *chosen, char **words, size_t count, arguments *out,
                          bg_error *error);

/* The value of an option by its long name: NULL if it was not given, and "" for a flag. */
const char *argument(const arguments *words, const char *name);

/* Fails if option `name` was given together with `other`; or without it. */
bg_status arguments_exclude(const arguments *words, const char *name, const char *other,
                            bg_error *error);
bg_status arguments_require(const arguments *words, const char *name, const char *other,
                            bg_error *error);

/* Fails if one of `names`, which end with NULL, was given. The message is the name and `reason`. */
bg_status arguments_refuse(const arguments *words, const char *const *names, const char *reason,
                           bg_error *error);

void print_help(FILE *stream, const char *program_name, const command *chosen);

#endif
