/* The sweeps. Each has phases, in which one member moves in every group, or in every other one. All
 * that move in a phase see the colours from before it, so with fewer phases neighbours chase each
 * other. */
#include "sample/colouring.h"

#define UNROLL_WEIGHTED 1
#define WIDEST_VECTORS
#include "device/launch.h"

#include "strata_sweep.cl"

/* The ghosts' moves follow the member's own. Those that rest in this phase keep each lane. */
static void tell_ghosts(bg_job *job, const bg_strata *all, strata_job step, bg_buffer *moves) {
    const bg_requests *requests = &all->ghost_requests;
    uint64_t scope = bg_scope_open(job);
    u8 *answers = bg_scratch_new(job, requests->asked_count, step.lanes),
       *fresh = bg_scratch_new(job, all->ghosts, step.lanes);
    const u8 *own = bg_buffer_map(job, moves, false);
    for (uint64_t index = 0; own && index < requests->asked_count; index++) {
        uint64_t group = requests->asked[index];
        for (u32 lane = 0; lane < step.lanes; lane++)
            answers[index * step.lanes + lane] = group % step.stride == step.offset
                                                     ? own[group / step.stride * step.lanes + lane]
                                                     : (u8)lane;
    }
    bg_buffer_unmap(job, moves);
    bg_team_answer(job, requests, answers, step.lanes, fresh);
    bg_buffer_write(job, moves, (size_t)step.movers * step.lanes, all->ghosts * step.lanes, fresh);
    bg_scope_close(job, scope);
}

static void run_phase(bg_job *job, const bg_strata *all, strata_job step, u32 phase,
                      bg_buffer *moves) {
    double cost = (double)step.colours * step.lanes * (step.neighbours + 4 * step.passes) + 1000;
    step.stream = random64(step.stream, step.sweep * GROUP_STRATA + phase / step.stride);
    step.member = phase / step.stride;
    step.offset = (step.first_group + phase) % step.stride;
    step.groups = (u32)all->groups;
    step.movers = (step.groups + step.stride - 1 - step.offset) / step.stride;
    BG_LAUNCH(job, sweep_stratum, step.movers, cost, step, all->near, all->summaries, all->links,
              all->slots, moves);
    if (bg_team_size(job) > 1)
        tell_ghosts(job, all, step, moves);
    BG_LAUNCH(job, settle_stratum, step.movers + all->ghosts, 12 * step.lanes, step, moves,
              all->slots);
}

void bg_sweep_strata(bg_job *job, const bg_strata *all) {
    strata_job step = all->shape;
    bg_buffer *moves = bg_buffer_new(job, all->groups + all->ghosts, step.lanes);
    u32 cooling = all->sweeps * 3 / 4, phases = GROUP_STRATA * step.stride;
    for (step.sweep = 0; step.sweep < all->sweeps; step.sweep++) {
        step.noise = step.sweep < cooling ? all->shape.noise * (cooling - step.sweep) / cooling : 0;
        /* The very first member would have no neighbour to heed. */
        for (u32 phase = step.sweep ? 0 : step.stride; phase < phases; phase++) {
            bg_job_progress(job, (step.sweep + (double)phase / phases) / all->sweeps);
            run_phase(job, all, step, phase, moves);
        }
    }
    bg_buffer_free(job, moves);
}
