#include "programs/command/shared/request/request.h"

enum { HELP_COLUMN = 28 };

const option help_option = {"--help", NULL, "show this text", 'h'};

static const struct meaning {
    size_t offset;
    value_parser *parse;
    const char *command;
    value_rule rule;
} MEANINGS[OPTIONS] = {
#define OPTION(id, field, type, parser, only, ...) \
    {offsetof(request, field), parser, only, {__VA_ARGS__}},
#include "programs/command/shared/request/options.h"
#undef OPTION
};

static term meaning_of(const command *chosen, const option *shown) {
    term id = 0;
    while (id < OPTIONS &&
           (strcmp(MEANINGS[id].rule.name, shown->name) != 0 ||
            (MEANINGS[id].command && strcmp(MEANINGS[id].command, chosen->name) != 0)))
        id++;
    return id;
}

/* Sets `attached` to a value that is part of the same word. */
static bool matches(const option *candidate, const char *word, const char **attached) {
    size_t length = strlen(candidate->name);
    if (strncmp(word, candidate->name, length) == 0 && (!word[length] || word[length] == '=')) {
        *attached = word[length] ? word + length + 1 : NULL;
        return true;
    }
    *attached = word[2] ? word + 2 : NULL;
    return word[1] == candidate->letter;
}

static const option *find_option(const command *chosen, const char *word, const char **attached) {
    for (size_t list = 0; list < MAX_OPTION_LISTS && chosen->options[list]; list++)
        for (const option *candidate = chosen->options[list]; candidate->name; candidate++)
            if (matches(candidate, word, attached))
                return candidate;
    return matches(&help_option, word, attached) ? &help_option : NULL;
}

const char *option_name(term id) {
    return MEANINGS[id].rule.name;
}

const char *offered_name(const command *chosen, term id) {
    const char *attached = NULL;
    const option *shown = find_option(chosen, option_name(id), &attached);
    return shown && meaning_of(chosen, shown) == id ? shown->name : NULL;
}

/* Moves `index` past the option's value. */
static bg_status parse_option(char **words, size_t count, size_t *index, request *out,
                              bg_error *error) {
    const char *word = words[*index], *value = NULL;
    const option *found = find_option(out->command, word, &value);
    term id = found ? meaning_of(out->command, found) : OPTIONS;
    if (id == OPTIONS)
        return USAGE_ERROR(error, "%s has no option %s", out->command->name, word);
    if (found->value && !value && *index + 1 < count)
        value = words[++*index];
    if (found->value && (!value || !*value))
        return USAGE_ERROR(error, "%s needs a value: %s", word, found->value);
    if (out->has[id])
        return USAGE_ERROR(error, "%s is given twice", found->name);
    out->has[id] = true;
    return MEANINGS[id].parse(&MEANINGS[id].rule, value, (char *)out + MEANINGS[id].offset, error);
}

bg_status request_parse(const command *chosen, char **words, size_t count, request *out,
                        bg_error *error) {
    *out = (request){.command = chosen, .operands = words};
    bool options_ended = false;
    for (size_t index = 0; index < count; index++) {
        if (options_ended || words[index][0] != '-' || !words[index][1])
            words[out->operand_count++] = words[index];
        else if (strcmp(words[index], "--") == 0)
            options_ended = true;
        else
            TRY(parse_option(words, count, &index, out, error));
    }
    if (out->help)
        return BG_OK;
    if (out->operand_count < chosen->least_operands)
        return USAGE_ERROR(error, "usage: bluegrain %s %s", chosen->name, chosen->usage);
    if (out->operand_count > chosen->most_operands)
        return USAGE_ERROR(error, "%s does not expect \"%s\"", chosen->name,
                           words[chosen->most_operands]);
    return BG_OK;
}

static void print_option(FILE *stream, const option *shown) {
    int width =
        shown->letter ? fprintf(stream, "  -%c, ", shown->letter) : fprintf(stream, "      ");
    width += fprintf(stream, "%s %s", shown->name, shown->value ? shown->value : "");
    if (width >= HELP_COLUMN) {
        fputc('\n', stream);
        width = 0;
    }
    fprintf(stream, "%*s%s\n", HELP_COLUMN - width, "", shown->help);
}

void print_help(FILE *stream, const char *program_name, const command *chosen) {
    fprintf(stream, "%s %s: %s\n\nUsage: %s %s %s\n\nOptions:\n", program_name, chosen->name,
            chosen->summary, program_name, chosen->name, chosen->usage);
    for (size_t list = 0; list < MAX_OPTION_LISTS && chosen->options[list]; list++)
        for (const option *shown = chosen->options[list]; shown->name; shown++)
            print_option(stream, shown);
    print_option(stream, &help_option);
    fprintf(stream, "\nExamples:\n%s", chosen->examples);
}
