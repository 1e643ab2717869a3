/* bluegrain-mpi, whose one command is bluegrain's `sample`. */
#include "programs/command/shared/session/program.h"
#include "programs/command/subcommands/subcommands.h"
#include "programs/mpi/world.h"

int main(int count, char **words) {
    command sample = sample_command;
    sample.summary = "choose the rows that bluegrain would, with the input shared among ranks";
    sample.examples = "  mpirun -n 64 bluegrain-mpi sample snapshot.*.h5 -n 1% -o small.h5\n";
    const program self = {"bluegrain-mpi", (const command *const[]){&sample, NULL},
                          world_start(&count, &words), world_agree};
    int status = program_run(&self, count, words);
    world_end();
    return status;
}
