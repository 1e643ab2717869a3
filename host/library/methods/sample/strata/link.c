/* Each stratum's neighbours, among which may be ghosts. */
#include "library/methods/sample/strata/colouring.h"

#include "library/spatial/tree.h"

#define UNROLL_WEIGHTED 1
#define WIDEST_VECTORS
#include "library/core/sort.h"
#include "library/jobs/launch.h"
#include "library/methods/sample/strata/images.h"

#include "kernels/methods/sample/strata/link.cl"

enum { COST_PER_GROUP = 16000 };

static uint64_t count_all_groups(const bg_strata *all) {
    return all->buckets.first_groups[all->buckets.count];
}

/* A member is taken to have no more ghosts than groups. */
bool bg_strata_fit(const bg_job *job, const bg_strata *all, uint32_t times) {
    uint64_t known = bg_has_ghosts(job) ? 2 * all->groups : all->groups;
    uint64_t slots = known * GROUP_STRATA * bg_stratum_size(job, all);
    uint64_t links = (NEAR_GROUPS + GROUP_STRATA * link_words(all->shape.neighbours)) * sizeof(u32);
    uint64_t rest = known * (all->shape.lanes * sizeof(move) + bg_summary_size(job)) +
                    all->groups * (links + bg_record_size(job)) +
                    bg_tree_bytes(job, count_all_groups(all));
    return bg_job_fits(job, times * (slots + rest),
                       MAX(slots, bg_tree_bytes(job, count_all_groups(all))));
}

static void locate_groups(bg_job *job, const bg_strata *all, bg_buffer *sites) {
    bg_window summaries =
        bg_window_open(job, all->summaries, 0, all->groups, bg_summary_size(job), true);
    BG_LAUNCH(job, locate_group, all->groups, 50, all->shape.first_group, summaries.buffer, sites);
    if (summaries.values)
        bg_buffer_free(job, summaries.buffer);
}

/* Every member has a site for each of everyone's groups, and so the same tree. */
static bg_cloud share_sites(bg_job *job, const bg_strata *all, bg_buffer *own) {
    uint64_t count = count_all_groups(all);
    bg_cloud sites = {bg_buffer_records(job, count), (uint32_t)count};
    if (bg_team_size(job) == 1) {
        locate_groups(job, all, sites.records);
        return sites;
    }
    const u32 *given = bg_buffer_map(job, own, false);
    bg_team_gather(job, given, all->group_firsts, bg_record_size(job),
                   bg_buffer_map(job, sites.records, true), true);
    bg_buffer_unmap(job, sites.records);
    bg_buffer_unmap(job, own);
    return sites;
}

/* In a periodic box, even one group has images on either side along each axis. */
static u32 count_near_groups(const bg_job *job, const bg_strata *all) {
    uint64_t count = count_all_groups(all);
    for (uint32_t axis = 0; job->periods[0] && axis < job->layout.dimensions; axis++)
        count *= 3;
    return (u32)MIN(count, NEAR_GROUPS);
}

static void find_near(bg_job *job, bg_strata *all) {
    all->near = bg_buffer_new(job, all->groups, all->shape.near_groups * sizeof(u32));
    if (job->periods[0])
        all->near_images =
            bg_scratch_new(job, all->groups, all->shape.near_groups * sizeof(uint16_t));
    uint64_t scope = bg_scope_open(job);
    bg_buffer *own = bg_buffer_records(job, all->groups);
    locate_groups(job, all, own);
    bg_cloud sites = share_sites(job, all, own);
    bg_tree tree = bg_tree_build(job, &sites, all->buckets.seed);
    if (job->periods[0])
        bg_find_near_images(job, all, &tree, own, sites.records);
    else
        BG_LAUNCH(job, find_near_groups, all->groups, BG_COST_PER_SEARCH,
                  ((near_job){tree.shape, all->shape.first_group, 0}), own, sites.records,
                  tree.boxes, tree.leaves, all->near);
    bg_scope_close(job, scope);
}

/* Numbers the near groups that are the member's from its first, and lists the others by their
 * number and image. `foreign` may be NULL, to count those. */
static uint64_t list_foreign(const bg_strata *all, u32 *near, bg_keyed *foreign) {
    uint64_t count = 0;
    for (uint64_t entry = 0; entry < all->groups * all->shape.near_groups; entry++) {
        u32 own = near[entry] - all->shape.first_group,
            image = all->near_images ? all->near_images[entry] : 0;
        bool is_foreign = own >= all->groups || image;
        if (foreign && is_foreign)
            foreign[count] = (bg_keyed){(u64)near[entry] << 16 | image, entry};
        else if (foreign)
            near[entry] = own;
        count += is_foreign;
    }
    return count;
}

/* Renumbers the near groups, and returns the ghosts' numbers among everyone's. */
static const uint64_t *list_ghosts(bg_job *job, bg_strata *all) {
    uint64_t entries = all->groups * all->shape.near_groups;
    u32 *near = bg_scratch_new(job, entries, sizeof *near);
    if (!bg_buffer_read(job, all->near, 0, entries * sizeof *near, near))
        return NULL;
    uint64_t count = list_foreign(all, near, NULL);
    bg_keyed *foreign = bg_scratch_new(job, count, 2 * sizeof *foreign);
    uint64_t *ghosts = bg_scratch_new(job, count, sizeof *ghosts);
    all->ghost_images = bg_scratch_new(job, count, sizeof *all->ghost_images);
    if (!bg_job_ok(job))
        return NULL;
    list_foreign(all, near, foreign);
    bg_sort_keyed(foreign, foreign + count, count);
    for (const bg_keyed *next = foreign; next < foreign + count; next++) {
        if (next == foreign || next->key != next[-1].key) {
            all->ghost_images[all->ghosts] = (uint16_t)next->key;
            ghosts[all->ghosts++] = next->key >> 16;
        }
        near[next->item] = (u32)(all->groups + all->ghosts - 1);
    }
    bg_buffer_write(job, all->near, 0, entries * sizeof *near, near);
    bg_scratch_free(job, foreign);
    bg_scratch_free(job, near);
    return ghosts;
}

/* Appends the ghosts' items to a buffer on the host. */
static void add_ghosts(bg_job *job, const bg_strata *all, bg_buffer **buffer, size_t size) {
    bool was_on_device = job->opencl != NULL;
    bg_job_use_device(job, false);
    bg_buffer *larger = bg_buffer_new(job, all->groups + all->ghosts, size);
    bg_job_use_device(job, was_on_device);
    if (!larger)
        return;
    for (uint64_t group = 0; group < all->groups; group++) {
        memcpy((char *)larger->host + group * size, (char *)(*buffer)->host + group * size, size);
        bg_pager_pass(job->pager, group * GROUP_STRATA * all->shape.lanes);
    }
    bg_buffer_free(job, *buffer);
    *buffer = larger;
    bg_team_fetch(job, &all->ghost_requests, larger->host, size,
                  (char *)larger->host + all->groups * size);
}

/* A small crew's share of a sweep is too long for a device that limits loops. */
static void leave_device(bg_job *job, bg_strata *all) {
    size_t size = all->shape.near_groups * sizeof(u32);
    const void *near = bg_buffer_map(job, all->near, false);
    bg_buffer *on_device = all->near;
    bg_job_use_device(job, false);
    all->near = bg_buffer_from(job, near, all->groups, size);
    bg_buffer_free(job, on_device);
}

static bg_buffer *bring_along(bg_job *job, const bg_strata *all, bg_buffer *buffer, size_t size) {
    return bg_window_open(job, buffer, 0, all->groups + all->ghosts, size, true).buffer;
}

void bg_link_strata(bg_job *job, bg_strata *all) {
    if (!bg_job_ok(job))
        return;
    size_t group_size = GROUP_STRATA * bg_stratum_size(job, all);
    bool on_device = job->opencl && (all->slots->device || bg_strata_fit(job, all, 1));
    bool may_return = on_device && !bg_job_limits_loops(job);
    bg_job_use_device(job, on_device && !job->periods[0]);
    all->shape.near_groups = count_near_groups(job, all);
    find_near(job, all);
    if (bg_job_limits_loops(job) && job->group_limit < MAX_CREW)
        leave_device(job, all);
    if (bg_has_ghosts(job)) {
        const uint64_t *ghosts = list_ghosts(job, all);
        all->ghost_requests = bg_team_ask(job, all->group_firsts, ghosts, all->ghosts);
        add_ghosts(job, all, &all->summaries, bg_summary_size(job));
        add_ghosts(job, all, &all->slots, group_size);
    }
    if (job->periods[0]) {
        bg_move_ghosts(job, all);
        bg_job_use_device(job, may_return);
        all->near = bg_window_open(job, all->near, 0, all->groups,
                                   all->shape.near_groups * sizeof(u32), true)
                        .buffer;
    }
    all->summaries = bring_along(job, all, all->summaries, bg_summary_size(job));
    all->slots = bring_along(job, all, all->slots, group_size);
    all->links = bg_buffer_new(job, all->groups * GROUP_STRATA,
                               link_words(all->shape.neighbours) * sizeof(u32));
    BG_LAUNCH(job, link_group, all->groups, COST_PER_GROUP, all->shape, all->near, all->summaries,
              all->links);
}
