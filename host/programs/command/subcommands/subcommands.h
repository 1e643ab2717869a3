/* The command's subcommands. */
#ifndef BG_COMMAND_SUBCOMMANDS_H
#define BG_COMMAND_SUBCOMMANDS_H

#include "programs/command/shared/request/request.h"

extern const command sample_command, tracks_command, poisson_command, farthest_command,
    stipple_command, mosaic_command, reconstruct_command, classify_command, analyze_command,
    info_command, generate_command, devices_command, selftest_command, bench_command;

#endif
