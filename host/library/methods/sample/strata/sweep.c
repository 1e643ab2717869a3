/* The sweeps. Each has phases, in which one member moves in every group, or in every other one. All
 * that move in a phase see the colours from before it, so with fewer phases neighbours chase each
 * other. */
#include "library/methods/sample/strata/colouring.h"

#define UNROLL_WEIGHTED 1
#define WIDEST_VECTORS
#include "library/jobs/launch.h"

#include "kernels/methods/sample/strata/sweep.cl"

/* A wave has about so many groups, unless that makes too many waves. */
enum { WAVE_GROUPS = 4 * BLOCK_GROUPS, MOST_WAVES = 32 };

/* How many of everyone's groups before this one move in the phase. */
static u32 count_movers(strata_job step, uint64_t group) {
    uint64_t round = (uint64_t)BLOCK_GROUPS * step.waves,
             start = (uint64_t)BLOCK_GROUPS * step.wave;
    uint64_t in_wave =
        group / round * BLOCK_GROUPS + MIN(MAX(group % round, start) - start, BLOCK_GROUPS);
    return (u32)((in_wave + step.stride - 1 - step.offset) / step.stride);
}

/* The ghosts' moves follow the member's own. Those that rest in this phase keep each lane. */
static void tell_ghosts(bg_job *job, const bg_strata *all, strata_job step, bg_buffer *moves) {
    const bg_requests *requests = &all->ghost_requests;
    uint64_t scope = bg_scope_open(job);
    u8 *answers = bg_scratch_new(job, requests->asked_count, step.lanes),
       *fresh = bg_scratch_new(job, all->ghosts, step.lanes);
    move *widened = bg_scratch_new(job, all->ghosts, step.lanes * sizeof *widened);
    const move *own = bg_buffer_map(job, moves, false);
    for (uint64_t index = 0; own && index < requests->asked_count; index++) {
        uint64_t group = step.first_group + requests->asked[index];
        size_t mover = count_movers(step, group) - step.first_mover;
        bool has_moved = count_movers(step, group + 1) > count_movers(step, group);
        for (u32 lane = 0; lane < step.lanes; lane++)
            answers[index * step.lanes + lane] =
                (u8)(has_moved ? own[mover * step.lanes + lane] : lane);
    }
    bg_buffer_unmap(job, moves);
    bg_team_answer(job, requests, answers, step.lanes, fresh);
    size_t size = step.lanes * sizeof *widened;
    for (size_t index = 0; index < all->ghosts * step.lanes && bg_job_ok(job); index++)
        widened[index] = fresh[index];
    bg_buffer_write(job, moves, step.movers * size, all->ghosts * size, widened);
    bg_scope_close(job, scope);
}

static void run_phase(bg_job *job, const bg_strata *all, strata_job step, u32 phase,
                      bg_buffer *moves) {
    double cost = (double)step.colours * step.lanes * (step.neighbours + 4 * step.passes) + 1000;
    step.stream = random64(step.stream, step.sweep * GROUP_STRATA + phase / step.stride);
    step.member = phase / step.stride;
    step.offset = phase % step.stride;
    step.groups = (u32)all->groups;
    step.first_mover = count_movers(step, step.first_group);
    step.movers = count_movers(step, step.first_group + all->groups) - step.first_mover;
    BG_LAUNCH(job, sweep_stratum, step.movers, cost, step, all->near, all->summaries, all->links,
              all->slots, moves);
    if (bg_has_ghosts(job))
        tell_ghosts(job, all, step, moves);
    BG_LAUNCH(job, settle_stratum, step.movers + all->ghosts, 12 * step.lanes, step, moves,
              all->slots);
}

static void sweep_wave(bg_job *job, const bg_strata *all, strata_job step, bg_buffer *moves) {
    u32 cooling = all->sweeps * 3 / 4, phases = GROUP_STRATA * step.stride;
    step.noise = step.sweep < cooling ? step.noise * (cooling - step.sweep) / cooling : 0;
    /* The very first member would have no neighbour to heed. */
    for (u32 phase = step.sweep ? 0 : step.stride; phase < phases; phase++) {
        bg_job_progress(job, (step.sweep + (step.wave + (double)phase / phases) / step.waves) /
                                 all->sweeps);
        run_phase(job, all, step, phase, moves);
    }
}

void bg_sweep_strata(bg_job *job, const bg_strata *all) {
    if (!bg_job_ok(job))
        return;
    strata_job step = all->shape;
    step.waves =
        (u32)MIN(all->buckets.first_groups[all->buckets.count] / WAVE_GROUPS + 1, MOST_WAVES);
    bg_buffer *moves = bg_buffer_new(job, all->groups + all->ghosts, step.lanes * sizeof(move));
    for (step.sweep = 0; step.sweep < all->sweeps; step.sweep++)
        for (step.wave = 0; step.wave < step.waves; step.wave++)
            sweep_wave(job, all, step, moves);
    bg_buffer_free(job, moves);
}
