/* The sweeps. Each has a phase for each stratum of a group, in which that one moves in all groups.
 */
#include "sample/colouring.h"

#define UNROLL_WEIGHTED 1
#define WIDEST_VECTORS
#include "device/launch.h"

#include "strata_sweep.cl"

static void tell_ghosts(bg_job *job, const bg_strata *all, bg_buffer *moves) {
    size_t size = all->shape.lanes;
    uint64_t scope = bg_scope_open(job);
    void *fresh = bg_scratch_new(job, all->ghosts, size);
    bg_team_fetch(job, &all->ghost_requests, bg_buffer_map(job, moves, false), size, fresh);
    bg_buffer_unmap(job, moves);
    bg_buffer_write(job, moves, all->groups * size, all->ghosts * size, fresh);
    bg_scope_close(job, scope);
}

void bg_sweep_strata(bg_job *job, const bg_strata *all) {
    strata_job step = all->shape;
    step.groups = (u32)all->groups;
    uint64_t known = all->groups + all->ghosts;
    double cost = (double)step.colours * step.lanes * (step.neighbours + 4 * step.passes) + 1000;
    bg_buffer *moves = bg_buffer_new(job, known, all->shape.lanes);
    for (u32 sweep = 0; sweep < all->sweeps; sweep++) {
        bg_job_progress(job, (double)sweep / all->sweeps);
        u32 cooling = all->sweeps * 3 / 4;
        step.noise = sweep < cooling ? all->shape.noise * (cooling - sweep) / cooling : 0;
        for (step.member = sweep == 0; step.member < GROUP_STRATA; step.member++) {
            step.moved_members = sweep ? GROUP_STRATA : step.member;
            step.stream = random64(all->shape.stream, sweep * GROUP_STRATA + step.member);
            BG_LAUNCH(job, sweep_stratum, all->groups, cost, step, all->near, all->summaries,
                      all->links, all->slots, moves);
            if (bg_team_size(job) > 1)
                tell_ghosts(job, all, moves);
            BG_LAUNCH(job, settle_stratum, known, 12 * step.lanes, step, moves, all->slots);
        }
    }
    bg_buffer_free(job, moves);
}
