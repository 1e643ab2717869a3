/* Every method's results on fixed inputs. Each compiler, system and processor must give these.
 *
 * A change that means to alter a method's results takes its new row from the failure's message. */
#include "support/contexts.h"

#include "programs/workloads/digest.h"
#include "support/more_jobs.h"

static const struct {
    const char *name;
    uint64_t hash;
} HASHES[] = {
    {"sample", 0x37a94ec9c78e5675},
    {"sample, importance", 0xfd372ece59b0bf5c},
    {"sample, team", 0xfd372ece59b0bf5c},
    {"sample, classic", 0xab913a1bd8b0eb57},
    {"sample, groups", 0xb49b70331e1d64a2},
    {"sample, periodic", 0x4340bc500ec7e52e},
    {"sample, stream", 0x396020ed740d7953},
    {"parts", 0x9fbcc98f363ccc69},
    {"entropy", 0x9f714d3d2a30b5db},
    {"local error", 0xafc513bea0d81c35},
    {"local error, team", 0xafc513bea0d81c35},
    {"tracks", 0x87108bee82030d28},
    {"poisson, box", 0xfc9539d7dd89666c},
    {"poisson, mesh", 0xd3f03d9d62f6bac6},
    {"poisson, cloud", 0x2c748cc2aec63417},
    {"farthest", 0x72baf6c4200f9a9c},
    {"farthest, floats", 0xcc4e98626e6fe758},
    {"farthest, batch", 0xa79cc5fa2607b22e},
    {"batch, floats", 0x50c8e53131dd6098},
    {"spacing by groups", 0xaff9b4e23f87de16},
    {"reconstruct", 0xa72dd335b45661ef},
    {"spectrum", 0x4e3ac64dac180f1e},
    {"count for an error", 0x7fbdd66960b06a97},
    {"sample, disk", 0x3915aff93c3bd6c4},
    {"source", 0x7c5a849f270628f7},
    {"models", 0x54337449ae95411e},
    {"tracks, total", 0x099610c3be918869},
    {"poisson, densities", 0xc3cfeadb9fc0dcf9},
    {"poisson, r-matrix", 0xafd4338e53cfad30},
    {"reconstruct, window", 0xb4091c06f08556c8},
    {"reconstruct, globe", 0xcb4c8f59d34b5c28},
    {"reconstruct, places", 0x4f52f77ae4a8b8ac},
    {"classify", 0x7440a2e0c210f117},
    {"analyse", 0x26876c90d3884224},
    {"sample, every way", 0xf3dfd17314cb636b},
    {"poisson, preferences", 0xc7b92fee6b3c1f33},
    {"marching, grid", 0x21822770c27ac065},
    {"marching, level set", 0x415291f2cd038fd9},
    {"marching, mesh", 0xc16b5e27725b612e},
    {"marching, surface", 0x946383e0fc3cc29b},
};

START_TEST(results_have_their_hash) {
    static workbench bench;
    const workload *job = job_at(_i);
    ASSERT_SUCCEEDS(workload_run(job, context_for(IN_C), WORKLOAD_POINTS, &bench, &error));
    uint64_t hash = digest_words(bench.digest, bench.rounded, WORKLOAD_POINTS), expected = 0;
    for (int row = 0; row < LENGTH(HASHES); row++)
        if (strcmp(HASHES[row].name, job->name) == 0)
            expected = HASHES[row].hash;
    ck_assert_msg(hash == expected, "the row would be {\"%s\", 0x%08x%08x},", job->name,
                  (unsigned)(hash >> 32), (unsigned)hash);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, results_have_their_hash, 0, job_count());
}
