#include "programs/mpi/world.h"

#include "library/core/parallel.h"

#include <mpi.h>
#include <string.h>
#include <unistd.h>

/* MPI counts in ints. */
enum { CHUNK_BYTES = 1 << 30 };

static bg_team team;
static bool has_failed;

/* Some MPIs compare unsigned values as signed ones, so the maximum is taken as that on purpose. */
static void reduce(void *user, uint64_t *values, size_t count, bg_reduction how) {
    (void)user;
    const uint64_t flip = how == BG_REDUCE_MAX ? UINT64_C(1) << 63 : 0;
    const size_t most = CHUNK_BYTES / sizeof *values;
    for (size_t index = 0; index < count; index++)
        values[index] ^= flip;
    for (size_t done = 0; done < count; done += most)
        MPI_Allreduce(MPI_IN_PLACE, values + done, (int)(count - done < most ? count - done : most),
                      flip ? MPI_INT64_T : MPI_UINT64_T, flip ? MPI_MAX : MPI_SUM, MPI_COMM_WORLD);
    for (size_t index = 0; index < count; index++)
        values[index] ^= flip;
}

static int chunk_of(bg_message message, uint64_t done) {
    return done >= message.size                ? 0
           : message.size - done < CHUNK_BYTES ? (int)(message.size - done)
                                               : CHUNK_BYTES;
}

/* In step k, each rank sends to the one k above it, and receives from the one k below. */
static void exchange(void *user, const bg_message *outgoing, const bg_message *incoming) {
    (void)user;
    for (uint32_t step = 0; step < team.member_count; step++) {
        uint32_t to = (team.rank + step) % team.member_count,
                 from = (team.rank + team.member_count - step) % team.member_count;
        for (uint64_t done = 0; done < outgoing[to].size || done < incoming[from].size;
             done += CHUNK_BYTES) {
            int out = chunk_of(outgoing[to], done), in = chunk_of(incoming[from], done);
            MPI_Sendrecv(out ? (char *)outgoing[to].data + done : NULL, out, MPI_BYTE,
                         out ? (int)to : MPI_PROC_NULL, 0,
                         in ? (char *)incoming[from].data + done : NULL, in, MPI_BYTE,
                         in ? (int)from : MPI_PROC_NULL, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        }
    }
}

session_share world_start(int *count, char ***words) {
    int provided = 0, rank = 0, size = 1, local_rank = 0, local_size = 1;
    MPI_Comm machine;
    MPI_Init_thread(count, words, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, rank, MPI_INFO_NULL, &machine);
    MPI_Comm_rank(machine, &local_rank);
    MPI_Comm_size(machine, &local_size);
    MPI_Comm_free(&machine);
    team = (bg_team){sizeof team, (uint32_t)rank, (uint32_t)size, NULL, reduce, exchange};
    long fair = sysconf(_SC_NPROCESSORS_ONLN) / local_size, allowed = bg_processor_count();
    return (session_share){.threads = (uint32_t)(fair < 1         ? 1
                                                 : fair < allowed ? fair
                                                                  : allowed),
                           .device_turn = (uint32_t)local_rank,
                           .neighbours = (uint32_t)local_size - 1,
                           .is_silent = rank > 0,
                           .team = &team,
                           .agree = world_agree};
}

void world_end(void) {
    MPI_Finalize();
}

bg_status world_agree(bg_status status, bg_error *error) {
    if (has_failed)
        return status;
    uint64_t first = status == BG_OK ? 0 : team.member_count - team.rank;
    reduce(NULL, &first, 1, BG_REDUCE_MAX);
    if (!first)
        return BG_OK;
    error->status = status;
    MPI_Bcast(error, sizeof *error, MPI_BYTE, (int)(team.member_count - first), MPI_COMM_WORLD);
    has_failed = true;
    return error->status;
}
