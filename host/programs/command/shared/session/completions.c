/* The shells' completions, made from the tables that --help prints. */
#include "programs/command/shared/session/completions.h"

#include <ctype.h>
#include <string.h>

typedef enum offer { OFFER_NOTHING, OFFER_FILES, OFFER_FOLDERS, OFFER_CHOICES } offer;

/* `shape` is an option's value or a command's usage, as the help shows it. */
static offer offer_for(const char *shape) {
    static const char *const FILES[] = {"FILE", "IMAGE", "DATA", "TABLE", "SAMPLES", "COST"};
    if (islower((unsigned char)shape[0]) && strchr(shape, '|'))
        return OFFER_CHOICES;
    for (size_t index = 0; index < sizeof FILES / sizeof *FILES; index++)
        if (strstr(shape, FILES[index]))
            return OFFER_FILES;
    return strcmp(shape, "DIR") == 0 ? OFFER_FOLDERS : OFFER_NOTHING;
}

static offer offer_for_operands(const command *shown) {
    return shown->most_operands ? offer_for(shown->usage) : OFFER_NOTHING;
}

static void print_choices(FILE *stream, const char *shape) {
    for (; isalpha((unsigned char)*shape) || *shape == '|'; shape++)
        fputc(*shape == '|' ? ' ' : *shape, stream);
}

static void each_option(FILE *stream, const command *shown, void (*print)(FILE *, const option *)) {
    for (size_t list = 0; list < MAX_OPTION_LISTS && shown->options[list]; list++)
        for (const option *next = shown->options[list]; next->name; next++)
            print(stream, next);
    print(stream, &help_option);
}

/* ---- bash ---- */

static void print_bash_offer(FILE *stream, offer kind, const char *shape) {
    if (kind == OFFER_CHOICES) {
        fputs("offer=(-W '", stream);
        print_choices(stream, shape);
        fputs("')", stream);
    } else if (kind != OFFER_NOTHING)
        fputs(kind == OFFER_FILES ? "offer=(-f)" : "offer=(-d)", stream);
    fputs(" ;;\n", stream);
}

static void print_bash_value(FILE *stream, const option *shown) {
    if (!shown->value)
        return;
    fprintf(stream, "        %s", shown->name);
    if (shown->letter)
        fprintf(stream, " | -%c", shown->letter);
    fputs(") ", stream);
    print_bash_offer(stream, offer_for(shown->value), shown->value);
}

static void print_bash_name(FILE *stream, const option *shown) {
    fprintf(stream, " %s", shown->name);
}

static void print_bash_command(FILE *stream, const command *shown) {
    fprintf(stream, "    %s)\n        case $before in\n", shown->name);
    each_option(stream, shown, print_bash_value);
    fputs("        option) offer=(-W '", stream);
    each_option(stream, shown, print_bash_name);
    fputs("') ;;\n        *) ", stream);
    print_bash_offer(stream, offer_for_operands(shown), shown->usage);
    fputs("        esac ;;\n", stream);
}

/* Bash cuts --name=value into three words. */
static void print_bash(FILE *stream, const char *program_name, const command *const *commands) {
    fprintf(stream,
            "_%s() {\n"
            "    local word=$2 before=$3 chosen=${COMP_WORDS[1]} offer=()\n"
            "    [[ $before == = ]] && before=${COMP_WORDS[COMP_CWORD - 2]}\n"
            "    [[ $word == -* ]] && before=option\n"
            "    ((COMP_CWORD == 1)) && chosen=help\n"
            "    case $chosen in\n"
            "    help) offer=(-W '--help --version",
            program_name);
    for (const command *const *next = commands; *next; next++)
        fprintf(stream, " %s", (*next)->name);
    fputs("') ;;\n", stream);
    for (const command *const *next = commands; *next; next++)
        print_bash_command(stream, *next);
    fprintf(stream,
            "    esac\n"
            "    [[ ${offer[0]-} == -[fd] ]] && compopt -o filenames 2>/dev/null\n"
            "    mapfile -t COMPREPLY < <(compgen \"${offer[@]}\" -- \"$word\")\n"
            "}\n"
            "complete -F _%s %s\n",
            program_name, program_name);
}

/* ---- zsh ---- */

/* For a specification of _arguments, within single quotes. */
static void print_zsh_text(FILE *stream, const char *text) {
    for (; *text; text++) {
        if (strchr("[]:\\", *text))
            fputc('\\', stream);
        if (*text == '\'')
            fputs("'\\'", stream);
        fputc(*text, stream);
    }
}

static void print_zsh_offer(FILE *stream, offer kind, const char *shape) {
    if (kind == OFFER_CHOICES) {
        fputc('(', stream);
        print_choices(stream, shape);
        fputc(')', stream);
    } else if (kind == OFFER_NOTHING)
        fputc(' ', stream);
    else
        fputs(kind == OFFER_FILES ? "_files" : "_files -/", stream);
}

static void print_zsh_spelling(FILE *stream, const option *shown, const char *name,
                               const char *joint) {
    fprintf(stream, " \\\n        '%s%s[", name, shown->value ? joint : "");
    print_zsh_text(stream, shown->help);
    fputc(']', stream);
    if (shown->value) {
        fputc(':', stream);
        print_zsh_text(stream, shown->value);
        fputc(':', stream);
        print_zsh_offer(stream, offer_for(shown->value), shown->value);
    }
    fputc('\'', stream);
}

static void print_zsh_option(FILE *stream, const option *shown) {
    print_zsh_spelling(stream, shown, shown->name, "=");
    if (shown->letter)
        print_zsh_spelling(stream, shown, (char[]){'-', shown->letter, 0}, "+");
}

static void print_zsh(FILE *stream, const char *program_name, const command *const *commands) {
    fprintf(stream, "#compdef %s\nif ((CURRENT == 2)); then\n    local commands=(\n", program_name);
    for (const command *const *next = commands; *next; next++) {
        fprintf(stream, "        '%s:", (*next)->name);
        print_zsh_text(stream, (*next)->summary);
        fputs("'\n", stream);
    }
    fputs("    )\n    _describe command commands\n    return\nfi\n"
          "shift words\n((CURRENT--))\ncase $words[1] in\n",
          stream);
    for (const command *const *next = commands; *next; next++) {
        fprintf(stream, "%s)\n    _arguments -S", (*next)->name);
        each_option(stream, *next, print_zsh_option);
        fputs(" \\\n        '*:operand:", stream);
        print_zsh_offer(stream, offer_for_operands(*next), (*next)->usage);
        fputs("' ;;\n", stream);
    }
    fputs("esac\n", stream);
}

bg_status print_completions(FILE *stream, const char *program_name, const command *const *commands,
                            const char *shell, bg_error *error) {
    if (strcmp(shell, "bash") == 0)
        print_bash(stream, program_name, commands);
    else if (strcmp(shell, "zsh") == 0)
        print_zsh(stream, program_name, commands);
    else
        return USAGE_ERROR(error, "--completions needs a shell: bash or zsh");
    return BG_OK;
}
