/* The man page, made from the tables that --help prints. */
#include "programs/command/shared/session/manual.h"

static void print_escaped(FILE *stream, const char *text) {
    fputs("\\&", stream);
    for (; *text; text++) {
        if (*text == '-' || *text == '\\')
            fputs(*text == '-' ? "\\-" : "\\e", stream);
        else
            fputc(*text, stream);
    }
}

static void print_option(FILE *stream, const option *shown) {
    fputs(".TP\n\\fB", stream);
    if (shown->letter)
        fprintf(stream, "\\-%c, ", shown->letter);
    print_escaped(stream, shown->name);
    fputs("\\fR \\fI", stream);
    print_escaped(stream, shown->value ? shown->value : "");
    fputs("\\fR\n", stream);
    print_escaped(stream, shown->help);
    fputc('\n', stream);
}

static void print_command(FILE *stream, const command *shown) {
    fprintf(stream, ".SS %s: %s\n.B bluegrain %s\n", shown->name, shown->summary, shown->name);
    print_escaped(stream, shown->usage);
    fputc('\n', stream);
    for (size_t list = 0; list < MAX_OPTION_LISTS && shown->options[list]; list++)
        for (const option *next = shown->options[list]; next->name; next++)
            print_option(stream, next);
    fputs(".PP\n.nf\n", stream);
    print_escaped(stream, shown->examples);
    fputs(".fi\n", stream);
}

void print_manual(FILE *stream, const command *const *commands) {
    fprintf(stream, ".TH BLUEGRAIN 1 \"\" \"bluegrain %s\" \"User Commands\"\n.ad l\n.nh\n",
            bg_version());
    fputs(".SH NAME\nbluegrain \\- small, evenly spread samples of large scattered data\n"
          ".SH SYNOPSIS\n.B bluegrain\n.I COMMAND\n[options]\n"
          ".SH DESCRIPTION\nChooses or places evenly spaced samples in point clouds, on meshes and "
          "in "
          "images. The work runs on an OpenCL device or in C, with the same result.\n.PP\n"
          "A file's extension names its format. Outputs replace earlier files only once they are "
          "complete. Messages go to standard error.\n"
          ".SH COMMANDS\n",
          stream);
    for (; *commands; commands++)
        print_command(stream, *commands);
    fputs(".SH EXIT STATUS\n0 on success, 1 after a failure, and 2 for wrong usage.\n", stream);
}
