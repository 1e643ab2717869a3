#include "programs/command/shared/session/program.h"
#include "programs/command/subcommands/subcommands.h"

int main(int count, char **words) {
    static const command *const COMMANDS[] = {
        &sample_command,      &tracks_command,   &poisson_command,
        &farthest_command,    &stipple_command,  &mosaic_command,
        &reconstruct_command, &classify_command, &analyze_command,
        &info_command,        &generate_command, &devices_command,
        &selftest_command,    &bench_command,    NULL};
    return program_run(&(program){.name = "bluegrain", .commands = COMMANDS}, count, words);
}
