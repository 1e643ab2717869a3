#include "cli/manual.h"
#include "cli/session.h"
#include "io/output.h"

#include <errno.h>
#include <signal.h>
#include <string.h>

enum { EXIT_DONE, EXIT_FAILED, EXIT_USAGE };

static const command *const commands[] = {&sample_command,
                                          &tracks_command,
                                          &poisson_command,
                                          &farthest_command,
                                          &stipple_command,
                                          &mosaic_command,
                                          &reconstruct_command,
                                          &classify_command,
                                          &analyze_command,
                                          &info_command,
                                          &generate_command,
                                          &devices_command,
                                          NULL};

static void print_overview(FILE *stream) {
    fputs("bluegrain: small, evenly spread samples of large scattered data\n\n"
          "Usage: bluegrain COMMAND [options]\n\nCommands:\n",
          stream);
    for (const command *const *next = commands; *next; next++)
        fprintf(stream, "  %-13s%s\n", (*next)->name, (*next)->summary);
    fputs("\nExamples:\n"
          "  bluegrain sample particles.ply -n 1% -o small.ply\n"
          "  bluegrain sample --help\n"
          "  bluegrain --version\n",
          stream);
}

static const command *find_command(const char *name) {
    const command *const *next = commands;
    while (*next && strcmp((*next)->name, name) != 0)
        next++;
    return *next;
}

static void end_by_signal(int number) {
    output_remove_temporaries(); /* NOLINT(bugprone-signal-handler): it is async-signal-safe */
    signal(number, SIG_DFL);
    raise(number);
}

/* A signal that the parent has set to be ignored, as nohup does, stays ignored. */
static void handle_signals(void) {
    static const int ENDING[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE};
    for (size_t index = 0; index < sizeof ENDING / sizeof *ENDING; index++)
        if (signal(ENDING[index], end_by_signal) == SIG_IGN)
            signal(ENDING[index], SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

static bool asks_for(const char *word, const char *name, const char *other_name) {
    return strcmp(word, name) == 0 || strcmp(word, other_name) == 0;
}

static bg_status dispatch(char **words, size_t count, bg_error *error) {
    for (size_t index = 0; index < count && strcmp(words[index], "--") != 0; index++) {
        if (asks_for(words[index], "--version", "-V")) {
            printf("bluegrain %s\n", bg_version());
            return BG_OK;
        }
    }
    if (asks_for(words[0], "--help", "-h") || strcmp(words[0], "help") == 0) {
        if (count > 1 && find_command(words[1]))
            print_help(stdout, find_command(words[1]));
        else
            print_overview(stdout);
        return BG_OK;
    }
    if (strcmp(words[0], "--manual") == 0) {
        print_manual(stdout, commands);
        return BG_OK;
    }
    const command *chosen = find_command(words[0]);
    if (!chosen)
        return USAGE_ERROR(error, "\"%s\" is no command", words[0]);
    arguments parsed;
    TRY(arguments_parse(chosen, words + 1, count - 1, &parsed, error));
    if (!argument(&parsed, "--help"))
        return chosen->run ? chosen->run(&parsed, error)
                           : with_session(&parsed, chosen->run_in_session, error);
    print_help(stdout, chosen);
    return BG_OK;
}

int main(int count, char **words) {
    if (count < 2) {
        print_overview(stderr);
        return EXIT_USAGE;
    }
    handle_signals();
    const command *chosen = find_command(words[1]);
    bg_error error = {0};
    bg_status status = dispatch(words + 1, (size_t)count - 1, &error);
    if (status == BG_OK && (fflush(stdout) != 0 || ferror(stdout)))
        status = BG_FAIL(&error, BG_ERROR_DATA, "cannot write the output: %s", strerror(errno));
    if (status == BG_OK)
        return EXIT_DONE;
    fprintf(stderr, "bluegrain: %s\n", error.message);
    if (status != BG_ERROR_ARGUMENT)
        return EXIT_FAILED;
    fprintf(stderr, "See: bluegrain %s%s--help\n", chosen ? chosen->name : "", chosen ? " " : "");
    return EXIT_USAGE;
}
