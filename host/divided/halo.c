/* The work on each stratum: neighbours and sweeps. Both run on the device if all of the member's
 * strata fit it, and otherwise on the host, since a sweep would read every piece 32 times. */
#include "divided/divided.h"

#include "core/sort.h"
#include "spatial/tree.h"

/* A kept row's record, its partition and its search tree take less room than this. */
enum { RECORDS_PER_KEPT = 8 };

/* The search tree over everyone's centres. A member has all its boxes, but only some leaves. */
typedef struct partial_tree {
    site_tree shape;
    const uint64_t *leaf_firsts;
    u32 *boxes, *leaves, *places, *wanted;
    uint64_t held;
} partial_tree;

static size_t corner_size(const bg_job *job) {
    return job->layout.dimensions * sizeof(u32);
}

static void *grown(bg_job *job, void *items, uint64_t count, uint64_t more, size_t size) {
    void *larger = more ? bg_scratch_new(job, count + more, size) : NULL;
    if (!larger)
        return items;
    memcpy(larger, items, count * size);
    bg_scratch_free(job, items);
    return larger;
}

static partial_tree build_tree(bg_job *job, const bg_division *division, const bg_summaries *own) {
    record_layout layout = job->layout;
    partial_tree tree = {.shape = bg_tree_shape(division->tree.strata)};
    u32 depth = tree.shape.depth, all = 1U << depth,
        first = division->first_unit << (depth - division->level);
    tree.held = division->unit_count << (depth - division->level);
    tree.leaf_firsts = bg_division_firsts(job, division, all);
    tree.boxes = bg_scratch_zeros(job, 2 * (u64)all, 2 * corner_size(job));
    tree.leaves = bg_scratch_new(job, tree.held, LEAF_SITES * corner_size(job));
    tree.places = bg_scratch_new(job, all, sizeof(u32));
    tree.wanted = bg_scratch_zeros(job, all, sizeof(u32));
    if (!bg_job_ok(job))
        return tree;
    memset(tree.places, 0xFF, all * sizeof(u32));
    for (u32 leaf = first; leaf < first + tree.held; leaf++) {
        tree.places[leaf] = leaf - first;
        write_leaf(layout, own->centres,
                   node_first(tree.shape.sites, depth, leaf) - own->shape.first,
                   node_first(tree.shape.sites, depth, leaf + 1) - own->shape.first,
                   NODE_BOX(tree.boxes, all + leaf), LEAF_COORDINATES(tree.leaves, leaf - first));
    }
    bg_team_gather(job, NODE_BOX(tree.boxes, all + first), tree.leaf_firsts, 2 * corner_size(job),
                   NODE_BOX(tree.boxes, all), true);
    for (u32 node = all; --node > 0;)
        unite_boxes(layout, NODE_BOX(tree.boxes, 2 * node), NODE_BOX(tree.boxes, 2 * node + 1),
                    NODE_BOX(tree.boxes, node));
    return tree;
}

/* Searches for the strata that have no scale yet, and marks the leaves that were lacking. */
static void search(bg_job *job, const partial_tree *tree, const bg_summaries *own) {
    uint64_t count = own->shape.strata, all = (u64)1 << tree->shape.depth,
             scope = bg_scope_open(job);
    size_t leaf = LEAF_SITES * corner_size(job), list = own->shape.neighbours * sizeof(u32);
    bg_job_use_device(
        job,
        bg_job_fits(job,
                    count * (bg_record_size(job) + list + sizeof(float)) +
                        all * (4 * corner_size(job) + 2 * sizeof(u32)) + tree->held * leaf + 64,
                    MAX(MAX(count * list, tree->held * leaf), all * 4 * corner_size(job))));
    bg_strata part = {
        own->shape, .centres = bg_buffer_lend(job, own->centres, count, bg_record_size(job), true),
        .neighbours =
            bg_buffer_lend(job, own->neighbours, count * own->shape.neighbours, sizeof(u32), true),
        .scales = bg_buffer_lend(job, own->scales, count, sizeof(float), true)};
    bg_tree lent = {tree->shape,
                    bg_buffer_lend(job, tree->boxes, 2 * all, 2 * corner_size(job), true),
                    bg_buffer_lend(job, tree->leaves, tree->held, leaf, true)};
    bg_buffer *wanted = bg_buffer_lend(job, tree->wanted, all, sizeof(u32), true);
    bg_strata_link_part(job, &part, &lent,
                        bg_buffer_lend(job, tree->places, all, sizeof(u32), true), wanted);
    bg_buffer_return(job, wanted, tree->wanted);
    bg_buffer_return(job, part.scales, own->scales);
    bg_buffer_return(job, part.neighbours, own->neighbours);
    bg_scope_close(job, scope);
    bg_job_use_device(job, true);
}

/* False once no member lacks a leaf. */
static bool fetch_leaves(bg_job *job, partial_tree *tree) {
    record_layout layout = job->layout;
    uint64_t all = (u64)1 << tree->shape.depth, count = 0,
             *list = bg_scratch_new(job, all, sizeof *list);
    for (uint64_t leaf = 0; list && leaf < all; leaf++) {
        if (!tree->wanted[leaf])
            continue;
        tree->wanted[leaf] = 0;
        tree->places[leaf] = (u32)(tree->held + count);
        list[count++] = leaf;
    }
    uint64_t most = count;
    if (bg_team_reduce(job, &most, 1, BG_REDUCE_MAX) && most) {
        tree->leaves = grown(job, tree->leaves, tree->held, count, LEAF_SITES * corner_size(job));
        uint64_t scope = bg_scope_open(job);
        bg_requests requests = bg_team_ask(job, tree->leaf_firsts, list, count);
        if (bg_job_ok(job))
            bg_team_fetch(job, &requests, tree->leaves, LEAF_SITES * corner_size(job),
                          LEAF_COORDINATES(tree->leaves, tree->held));
        tree->held += count;
        bg_scope_close(job, scope);
    }
    bg_scratch_free(job, list);
    return bg_job_ok(job) && most;
}

/* Renumbers the neighbours, and returns the strata of the halo. */
static uint64_t *list_halo(bg_job *job, bg_summaries *own) {
    uint64_t entries = (u64)own->shape.strata * own->shape.neighbours, count = 0;
    for (uint64_t entry = 0; entry < entries; entry++)
        count += own->neighbours[entry] - own->shape.first >= own->shape.strata;
    uint64_t *halo = bg_scratch_new(job, count, sizeof *halo);
    bg_keyed *foreign = bg_scratch_new(job, count, 2 * sizeof *foreign);
    if (!foreign)
        return NULL;
    for (uint64_t entry = 0, listed = 0; entry < entries; entry++) {
        if (own->neighbours[entry] - own->shape.first >= own->shape.strata)
            foreign[listed++] = (bg_keyed){own->neighbours[entry], entry};
        own->neighbours[entry] -= own->shape.first;
    }
    bg_sort_keyed(foreign, foreign + count, count);
    for (uint64_t index = 0; index < count; index++) {
        if (!index || foreign[index].key != foreign[index - 1].key)
            halo[own->halo_count++] = foreign[index].key;
        own->neighbours[foreign[index].item] = own->shape.strata + own->halo_count - 1;
    }
    bg_scratch_free(job, foreign);
    return halo;
}

/* A search that lacked no leaf went exactly as in the whole tree. */
void bg_link_summaries(bg_job *job, const bg_division *division, bg_summaries *own) {
    record_layout layout = job->layout;
    uint64_t count = own->shape.strata;
    own->neighbours = bg_scratch_zeros(job, count * own->shape.neighbours, sizeof(u32));
    own->scales = bg_scratch_zeros(job, count, sizeof(float));
    uint64_t scope = bg_scope_open(job);
    partial_tree tree = build_tree(job, division, own);
    do
        search(job, &tree, own);
    while (fetch_leaves(job, &tree));
    bg_scope_close(job, scope);
    if (!bg_job_ok(job))
        return;

    uint64_t *halo = list_halo(job, own);
    own->halo = bg_team_ask(job, bg_division_firsts(job, division, division->tree.strata), halo,
                            own->halo_count);
    bg_scratch_free(job, halo);
    own->halves = grown(job, own->halves, count, own->halo_count, 2 * bg_record_size(job));
    own->samples = grown(job, own->samples, count, own->halo_count, bg_record_size(job));
    if (bg_job_ok(job))
        bg_team_fetch(job, &own->halo, own->halves, 2 * bg_record_size(job),
                      HALF(own->halves, count, 0));
}

static void refresh_halo(bg_job *job, const bg_strata *all, void *argument) {
    const bg_summaries *own = argument;
    size_t size = bg_record_size(job);
    uint64_t scope = bg_scope_open(job);
    void *fresh = bg_scratch_new(job, own->halo_count, size);
    bg_team_fetch(job, &own->halo, bg_buffer_map(job, all->samples, false), size, fresh);
    bg_buffer_unmap(job, all->samples);
    bg_buffer_write(job, all->samples, own->shape.strata * size, own->halo_count * size, fresh);
    bg_scope_close(job, scope);
}

void bg_sweep_summaries(bg_job *job, const bg_source *source, const uint64_t *kept,
                        uint32_t kept_count, bg_summaries *own) {
    uint64_t count = own->shape.strata, known = count + own->halo_count,
             slots = count * own->shape.candidates, scope = bg_scope_open(job);
    size_t size = bg_record_size(job);
    bg_job_use_device(
        job, bg_job_fits(
                 job,
                 bg_strata_bytes(job, own->shape, true) +
                     (slots + 3 * (u64)own->halo_count + RECORDS_PER_KEPT * (u64)kept_count) * size,
                 slots * size));
    bg_strata all = {own->shape,
                     .centres = bg_buffer_lend(job, own->centres, count, size, true),
                     .halves = bg_buffer_lend(job, own->halves, known, 2 * size, true),
                     .candidates = bg_buffer_lend(job, own->candidates, slots, size, true),
                     .offsets = bg_buffer_lend(job, own->offsets, slots * job->layout.dimensions,
                                               sizeof(float), true),
                     .samples = bg_buffer_lend(job, own->samples, known, size, true),
                     .neighbours = bg_buffer_lend(job, own->neighbours,
                                                  count * own->shape.neighbours, sizeof(u32), true),
                     .scales = bg_buffer_lend(job, own->scales, count, sizeof(float), true)};
    bg_strata_measure_demand(job, &all);
    if (kept_count) {
        bg_cloud fixed = bg_cloud_load_rows(job, source, kept, kept_count);
        bg_strata_avoid(job, &all, &fixed, source->seed);
    }
    bg_strata_sweep(job, &all, all.candidates, bg_team_size(job) > 1 ? refresh_halo : NULL, own);
    bg_buffer_return(job, all.samples, own->samples);
    bg_scope_close(job, scope);
    bg_job_use_device(job, true);
}
