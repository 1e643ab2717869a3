#include "library/methods/sample/strata/images.h"

typedef struct neighbour {
    float distance2;
    u32 group, image;
} neighbour;

typedef struct image_search {
    const bg_job *job;
    const bg_strata *all;
    const bg_tree *tree;
    const u32 *own, *sites;
    u32 images;
} image_search;

/* The nearest so far, in order. The group itself is the first. */
typedef struct neighbours {
    neighbour list[NEAR_GROUPS];
    u32 count, room;
} neighbours;

static bool would_take(const neighbours *near, float distance2) {
    return near->count < near->room || distance2 < near->list[near->room - 1].distance2;
}

static void take(neighbours *near, neighbour next) {
    u32 place = MIN(near->count, near->room - 1);
    near->count = place + 1;
    for (; next.distance2 < near->list[place - 1].distance2; place--)
        near->list[place] = near->list[place - 1];
    near->list[place] = next;
}

/* The groups' images are as far from a site as the groups are from its opposite image. */
static void search_image(const image_search *self, const u32 *site, u32 image, neighbours *near) {
    record_layout layout = self->job->layout;
    const bg_tree *tree = self->tree;
    const u32 *boxes = tree->boxes->host;
    u32 query[MAX_RECORD_WORDS] = {0};
    EACH_AXIS (axis)
        query[axis] = site[axis] - (u32)bg_image_shift(self->job, image, axis);
    if (!would_take(near, box_distance2(layout, NODE_BOX(boxes, 1), query)))
        return;
    nearest_sites found;
    find_nearest(layout, tree->shape, boxes, tree->leaves->host, query, NO_SITE, &found);
    for (u32 rank = 0; rank < MIN(tree->shape.sites, (u32)NEAREST_SITES); rank++) {
        neighbour next = {nearest_distance2(&found, rank),
                          record_tag(layout, RECORD(self->sites, nearest_site(&found, rank))),
                          image};
        if ((image || next.group != near->list->group) && would_take(near, next.distance2))
            take(near, next);
    }
}

static void search_groups(void *shared, uint64_t first, uint64_t end) {
    const image_search *self = shared;
    const bg_strata *all = self->all;
    record_layout layout = self->job->layout;
    for (uint64_t group = first; group < end; group++) {
        neighbours near = {
            {{0, all->shape.first_group + (u32)group, 0}}, 1, all->shape.near_groups};
        for (u32 image = 0; image < self->images; image++)
            search_image(self, RECORD(self->own, group), image, &near);
        for (u32 rank = 0; rank < near.room; rank++) {
            ((u32 *)all->near->host)[group * near.room + rank] = near.list[rank].group;
            all->near_images[group * near.room + rank] = (uint16_t)near.list[rank].image;
        }
    }
}

void bg_find_near_images(bg_job *job, bg_strata *all, const bg_tree *tree, const bg_buffer *own,
                         const bg_buffer *sites) {
    if (!bg_job_ok(job))
        return;
    image_search self = {job, all, tree, own->host, sites->host, 1};
    for (uint32_t axis = 0; axis < job->layout.dimensions; axis++)
        self.images *= 3;
    bg_job_share(job, all->groups, 2 * BG_COST_PER_SEARCH, search_groups, &self);
}

static void shift(u32 *coordinates, u32 count, int32_t offset) {
    for (u32 index = 0; index < count; index++)
        coordinates[index] += (u32)offset;
}

void bg_move_ghosts(const bg_job *job, const bg_strata *all) {
    record_layout layout = job->layout;
    u32 lanes = all->shape.lanes;
    for (uint64_t ghost = 0; ghost < all->ghosts && bg_job_ok(job); ghost++) {
        uint64_t group = all->groups + ghost;
        EACH_AXIS (axis) {
            int32_t offset = bg_image_shift(job, all->ghost_images[ghost], axis);
            shift(SUMMARY((u32 *)all->summaries->host, group) + axis * GROUP_STRATA, GROUP_STRATA,
                  offset);
            for (u32 member = 0; member < GROUP_STRATA; member++)
                shift(SLOTS((u32 *)all->slots->host, group * GROUP_STRATA + member, lanes) +
                          axis * lanes,
                      lanes, offset);
        }
    }
}
