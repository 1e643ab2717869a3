#include "programs/command/shared/session/program.h"

#include "formats/common/output.h"
#include "programs/command/shared/request/combinations.h"
#include "programs/command/shared/session/completions.h"
#include "programs/command/shared/session/manual.h"

#include <errno.h>
#include <signal.h>
#include <string.h>

enum { EXIT_DONE, EXIT_FAILED, EXIT_USAGE };

static void print_overview(const program *self, FILE *stream) {
    fprintf(stream,
            "%s: small, evenly spread samples of large scattered data\n\n"
            "Usage: %s COMMAND [options]\n\nCommands:\n",
            self->name, self->name);
    for (const command *const *next = self->commands; *next; next++)
        fprintf(stream, "  %-13s%s\n", (*next)->name, (*next)->summary);
    fprintf(stream,
            "\nExamples:\n"
            "  %s sample particles.ply -n 1%% -o small.ply\n"
            "  %s sample --help\n"
            "  %s --version\n",
            self->name, self->name, self->name);
}

static const command *find_command(const program *self, const char *name) {
    const command *const *next = self->commands;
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

static bg_status dispatch(const program *self, char **words, size_t count, bg_error *error) {
    for (size_t index = 0; index < count && strcmp(words[index], "--") != 0; index++) {
        if (asks_for(words[index], "--version", "-V")) {
            printf("bluegrain %s\n", bg_version());
            return BG_OK;
        }
    }
    if (asks_for(words[0], "--help", "-h") || strcmp(words[0], "help") == 0) {
        if (count > 1 && find_command(self, words[1]))
            print_help(stdout, self->name, find_command(self, words[1]));
        else
            print_overview(self, stdout);
        return BG_OK;
    }
    if (strcmp(words[0], "--manual") == 0) {
        print_manual(stdout, self->commands);
        return BG_OK;
    }
    if (strcmp(words[0], "--combinations") == 0) {
        print_combinations(stdout);
        return BG_OK;
    }
    if (strcmp(words[0], "--completions") == 0)
        return print_completions(stdout, self->name, self->commands, count > 1 ? words[1] : "",
                                 error);
    const command *chosen = find_command(self, words[0]);
    if (!chosen)
        return USAGE_ERROR(error, "\"%s\" is no command", words[0]);
    request asked;
    TRY(request_parse(chosen, words + 1, count - 1, &asked, error));
    if (asked.help) {
        print_help(stdout, self->name, chosen);
        return BG_OK;
    }
    TRY(request_check(&asked, self->share.team != NULL, error));
    return chosen->run ? chosen->run(&asked, error)
                       : with_session(&asked, self->share, chosen->run_in_session, error);
}

int program_run(const program *self, int count, char **words) {
    if (self->share.is_silent && !freopen("/dev/null", "w", stdout))
        return EXIT_FAILED;
    FILE *complaints = self->share.is_silent ? stdout : stderr;
    if (count < 2) {
        print_overview(self, complaints);
        return EXIT_USAGE;
    }
    handle_signals();
    const command *chosen = find_command(self, words[1]);
    bg_error error = {0};
    bg_status status = dispatch(self, words + 1, (size_t)count - 1, &error);
    if (status == BG_OK && (fflush(stdout) != 0 || ferror(stdout)))
        status = BG_FAIL(&error, BG_ERROR_DATA, "cannot write the output: %s", strerror(errno));
    status = self->settle ? self->settle(status, &error) : status;
    if (status == BG_OK)
        return EXIT_DONE;
    fprintf(complaints, "bluegrain: %s\n", error.message);
    if (status != BG_ERROR_ARGUMENT)
        return EXIT_FAILED;
    fprintf(complaints, "See: %s %s%s--help\n", self->name, chosen ? chosen->name : "",
            chosen ? " " : "");
    return EXIT_USAGE;
}
