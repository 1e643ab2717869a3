/* The command's allocations fail in turn, each in a process of its own. Those from one call stack
 * count as one. The command must say so and keep the earlier output, or give the right result. */
#include "programs/command/shell.h"

#include "faults/snapshots.h"
#include "faults/stacks.h"
#include "programs/command/shared/session/program.h"
#include "programs/command/subcommands/subcommands.h"

#include <errno.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>
#include <wordexp.h>

enum { FRAMES = 6 };

/* Shared with the processes that run the command. */
static struct {
    atomic_bool is_armed;
    void *doomed[FRAMES];
    bool was_seen[STACK_SLOTS];
} * watch;

static bool is_the_command;

static bool is_refused(void) {
    if (!is_the_command || !watch->is_armed)
        return false;
    void *frames[FRAMES] = {0};
    u32 stack = slot_of_stack(frames, FRAMES);
    if (watch->was_seen[stack] || !atomic_exchange(&watch->is_armed, false))
        return false;
    watch->was_seen[stack] = true;
    memcpy(watch->doomed, frames, sizeof frames);
    errno = ENOMEM;
    return true;
}

#define WRAP(type, name, refusal, parameters, arguments)           \
    __typeof__(name) __real_##name;                                \
    __typeof__(type) __wrap_##name parameters {                    \
        return is_refused() ? (refusal) : __real_##name arguments; \
    }

WRAP(void *, malloc, NULL, (size_t size), (size))
WRAP(void *, calloc, NULL, (size_t count, size_t size), (count, size))
WRAP(void *, realloc, NULL, (void *block, size_t size), (block, size))
WRAP(char *, strdup, NULL, (const char *text), (text))
WRAP(int, posix_memalign, ENOMEM, (void **block, size_t alignment, size_t size),
     (block, alignment, size))

/* LASzip's own allocations are spared, because it does not check them all. This is malloc_las. */
void *__wrap__Z10malloc_lasm(size_t size) {
    return __real_malloc(size);
}

static _Noreturn void be_the_command(const char *line) {
    static const command *const COMMANDS[] = {
        &sample_command,   &tracks_command,      &poisson_command,
        &farthest_command, &reconstruct_command, &info_command,
        &stipple_command,  &classify_command,    NULL};
    wordexp_t words;
    if (chdir(scratch_path("")) || wordexp(line, &words, 0) || !freopen(".out", "w", stdout) ||
        !freopen(".err", "w", stderr))
        abort();
    is_the_command = true;
    int status = program_run(&(program){.name = "bluegrain", .commands = COMMANDS},
                             (int)words.we_wordc, words.we_wordv);
    fflush(NULL);
    _exit(status);
}

static int run_command(const char *line) {
    int status = 0;
    fflush(NULL);
    pid_t child = fork();
    if (!child)
        be_the_command(line);
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    return status;
}

static const char INPUTS[] =
    "bluegrain generate terrain -n 600 -q -o a.laz && bluegrain generate terrain -n 500 -q -o b.laz"
    " --seed 2 && for kind in ply vtu h5 npy; do bluegrain sample a.laz -n 300 -q -o a.$kind; done"
    " && awk 'BEGIN { print \"lon,lat,id,day,kind,v\"; for (i = 0; i < 400; i++)"
    " printf \"%f,%f,%d,2020-01-%02d,%s,%f\\n\", rand(), rand(), i / 4, 1 + i % 4,"
    " i % 3 ? \"oak\" : \"=elm\", rand() }' >a.csv"
    " && for step in 0 1; do awk 'BEGIN { print \"ITEM: TIMESTEP\\n0\\nITEM: NUMBER OF "
    "ATOMS\\n99\";"
    " print \"ITEM: BOX BOUNDS pp pp pp\\n0 1\\n0 1\\n0 1\\nITEM: ATOMS id type x y z\";"
    " for (i = 0; i < 99; i++) print i, 1, rand(), rand(), rand() }' >$step.lammpstrj; done"
    " && printf '3\\nwater\\nO 0 0 0\\nH 1 0 0\\nH 0 1 0\\n' >water.xyz"
    " && bluegrain sample a.csv --coords lon,lat -n 20 -q --indices keep.npy --plot skin.png"
    " && printf 'newmtl m\\nmap_Kd skin.png\\n' >m.mtl"
    " && printf 'mtllib m.mtl\\nusemtl m\\nv 0 0 0\\nv 1 0 0\\nv 1 1 0\\nv 0 1 0\\nvt 0 0\\nvt 1 "
    "1\\n"
    "vn 0 0 1\\nf 1/1/1 2/2/1 3/1/1 4/2/1\\n' >m.obj"
    " && printf '<VTKFile type=\"PUnstructuredGrid\"><PUnstructuredGrid><Piece Source=\"a.vtu\"/>"
    "<Piece Source=\"a.vtu\"/></PUnstructuredGrid></VTKFile>' >a.pvtu";

/* The words of a command, and the output that is compared. HDF5 files hold the time. */
static const char *const LINES[][2] = {
    {"sample a.laz b.laz -n 50 --where 'z > 0' --rest keep -o 'out/{}.laz'", "out/a.laz"},
    {"sample a.laz a.ply -n 50 --weights -o out/s.vtp", "out/s.vtp"},
    {"sample a.pvtu -n 50 -o out/s.las", "out/s.las"},
    {"sample a.h5 -n 50 -o out/s.h5 --indices out/rows.npy", "out/rows.npy"},
    {"sample snap.0.hdf5 snap.1.hdf5 --group PartType0,PartType1 --periodic -n 20 --scale Masses"
     " -o out/s.hdf5 --indices out/rows.npy",
     "out/rows.npy"},
    {"sample pmd.h5 --group data/0/particles/e,data/0/particles/i -n 20 --scale weighting"
     " -o out/s.h5 --indices out/rows.npy",
     "out/rows.npy"},
    {"sample pmd.h5 --group data/0/particles/e -n 20 -o out/s.csv", "out/s.csv"},
    {"classify a.csv --models models -o out/s.csv", "out/s.csv"},
    {"sample a.csv --coords lon,lat -n 30 --by kind --scale v --escape-formulas -o out/s.csv",
     "out/s.csv"},
    {"sample a.csv --coords lon,day --normalize -n 30 --plot out/p.png --colour-by kind",
     "out/p.png"},
    {"sample a.npy -n 30 --plot out/p.png --slice z", "out/p.png"},
    {"sample 0.lammpstrj 1.lammpstrj -n 9 --periodic --follow id -o 'out/{}.vtu'", "out/1.vtu"},
    {"sample water.xyz -n 2 -o out/s.xyz", "out/s.xyz"},
    {"sample many.npy -n 9000 --host-memory 64M --temp out --weights -o out/s.ply", "out/s.ply"},
    {"tracks a.csv --coords lon,lat --id id --time day --total 9 -o out/s.csv --plot out/p.png",
     "out/s.csv"},
    {"poisson a.csv --coords lon,lat --radius 0.1,0.2 --by kind --prefer v -o out/s.csv",
     "out/s.csv"},
    {"poisson m.obj -n 20 -o out/s.ply", "out/s.ply"},
    {"farthest a.csv --sphere -n 30 --keep keep.npy -o out/s.csv", "out/s.csv"},
    {"farthest skin.png -n 5 --cells out/p.png", "out/p.png"},
    {"reconstruct a.laz --coords x,y --values z --grid 9 -o out/z.tif --plot out/p.png",
     "out/z.tif"},
    {"reconstruct a.csv --sphere --values v --at a.csv -o out/s.csv", "out/s.csv"},
};

static bool holds(const char *name, const char *expected, size_t expected_size) {
    size_t size = 0;
    const char *actual = file_contents(scratch_path(name), &size);
    return size == expected_size && memcmp(actual, expected, size) == 0;
}

START_TEST(a_refused_allocation_loses_nothing) {
    const char *output = LINES[_i][1];
    char line[512];
    snprintf(line, sizeof line, "bluegrain %s --device cpu", LINES[_i][0]);
    watch->is_armed = false;
    watch->doomed[0] = NULL;
    succeeds(INPUTS);
    write_snapshots();
    if (strstr(line, "--models"))
        succeeds("bluegrain classify --train a.csv --label kind --coords lon,lat --save models");
    if (strstr(line, "many.npy"))
        succeeds("bluegrain generate clusters -n 2M --no-attributes -q -o many.npy");
    succeeds("mkdir out");
    ck_assert_msg(run_command(line) == 0, "%s: %s", line, text_of(".err"));
    size_t size = 0;
    const char *expected = file_contents(scratch_path(output), &size);
    const char *files = succeeds("ls -A out").out;

    for (;;) {
        scratch_text(output, "earlier");
        watch->is_armed = true;
        int status = run_command(line);
        if (watch->is_armed)
            break;
        const char *message = text_of(".err");
        bool is_right = holds(output, expected, size);
        bool is_explained = WIFEXITED(status) && strstr(message, "memory") &&
                            (is_right || holds(output, BYTES("earlier")));
        if (status ? !is_explained : !is_right) {
            backtrace_symbols_fd(watch->doomed, FRAMES, STDERR_FILENO);
            ck_abort_msg("%s: status %d: %.2000s", line, status, message);
        }
    }
    ck_assert_ptr_nonnull(watch->doomed[0]);
    ck_assert_str_eq(succeeds("ls -A out").out, files);
}
END_TEST

void add_tests(TCase *tests) {
    watch = mmap(NULL, sizeof *watch, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    /* Its first call loads a library, which is better done once. */
    backtrace((void *[1]){0}, 1);
    tcase_add_loop_test(tests, a_refused_allocation_loses_nothing, 0, LENGTH(LINES));
}
