#include "library/methods/sample/regions.h"

#include "library/buckets/buckets.h"
#include "library/jobs/launch.h"
#include "library/jobs/team.h"
#include "library/spatial/row_store.h"

#include "kernels/methods/sample/regions.cl"

enum { COST_PER_ROW = 50 };

typedef struct description {
    const bg_framed *source;
    const bg_buckets *all;
    record_layout layout;
    u32 *centres; /* everyone's, each tagged with its number */
    bg_row_store *of_row;

    const bg_piece *piece;
    const u32 *records;
    uint64_t *rows; /* those of the piece's records, */
    u32 *regions;   /* and their regions */
    const u32 *places;
} description;

static void describe_bucket(const description *self, bucket own, u32 first_region) {
    record_layout layout = self->layout;
    const u32 *records = RECORD(self->records, self->piece->shape.first_record + own.first);
    for (u32 first = 0, region = first_region; first < own.count;
         first += self->all->width, region++) {
        u32 end = MIN(first + self->all->width, own.count), *centre = RECORD(self->centres, region);
        store_mean(layout, RECORD(records, first), end - first, centre, 1);
        centre[layout.dimensions] = region;
        for (u32 index = first; index < end; index++) {
            self->rows[own.first + index] =
                bg_record_row(self->source, layout, RECORD(records, index));
            self->regions[own.first + index] = region;
        }
    }
}

static void describe_buckets(void *shared, uint64_t first, uint64_t end) {
    const description *self = shared;
    for (uint64_t place = first; place < end; place++)
        describe_bucket(self, self->piece->list[place],
                        (u32)self->all->first_strata[self->piece->first_bucket + place]);
}

/* The member that cuts a region tells those who read its rows. */
static void describe_piece(bg_job *job, bg_piece *piece, void *user) {
    description self = *(const description *)user;
    uint64_t count = piece->record_count;
    bg_cut_strata(job, piece);
    self.piece = piece;
    self.records = bg_buffer_map(job, piece->records, false);
    self.rows = bg_scratch_new(job, count, sizeof *self.rows);
    self.regions = bg_scratch_new(job, count, sizeof *self.regions);
    bg_job_share(job, piece->shape.buckets, COST_PER_ROW * (double)piece->shape.largest,
                 describe_buckets, &self);
    bg_buffer_unmap(job, piece->records);
    bg_row_store_put(job, self.of_row, self.rows, self.regions, count);
}

static void renumber_rows(void *shared, uint64_t first, uint64_t end) {
    const description *self = shared;
    u32 *of_row = self->of_row->words;
    for (uint64_t row = first; row < end; row++) {
        of_row[row] = bg_framed_is_usable(self->source, row) ? self->places[of_row[row]] : 0;
        bg_pager_pass(self->source->pager, row);
    }
}

/* The regions take the numbers of their places in the tree. */
static void renumber(bg_job *job, description *self, const bg_regions *regions) {
    record_layout layout = job->layout;
    u32 *places = bg_scratch_new(job, regions->count, sizeof *places);
    const u32 *centres = bg_buffer_map(job, regions->centres, false);
    for (u32 place = 0; centres && place < regions->count; place++)
        places[record_tag(layout, RECORD(centres, place))] = place;
    bg_buffer_unmap(job, regions->centres);
    self->places = places;
    bg_job_share(job, self->source->points.count, 5, renumber_rows, self);
    bg_scratch_free(job, places);
}

bg_regions bg_regions_build(bg_job *job, const bg_framed *source, uint64_t wanted,
                            uint64_t bytes_each, uint64_t more_bytes) {
    record_layout layout = job->layout;
    uint64_t usable = source->survey.usable;
    uint32_t width = (uint32_t)MAX(MIN(usable / MAX(wanted, 1), BG_MAX_STRATUM_POINTS), 1);
    job->program = bg_program_stratified;
    job->muted++;
    bg_check_row_count(job, source->all_rows);
    bg_feed feed = bg_feed_rows(job, source, 1, NULL);
    bg_buckets all = bg_route(job, &feed, usable / width, source->seed);
    bg_fill_strata(job, &all, width);
    const uint64_t *firsts = bg_member_firsts(job, &all, all.first_strata);
    bg_regions regions = {.count = firsts ? (uint32_t)firsts[bg_team_size(job)] : 0};
    regions.of_row = bg_scratch_by_row(job, source->points.count, sizeof(u32));
    bg_row_store of_row = bg_row_store_open(job, regions.of_row, source->points.count);
    description self = {source, &all, layout,
                        bg_scratch_zeros(job, regions.count, bg_record_size(job)),
                        .of_row = &of_row};
    bg_each_piece(job, &all, 0, false, describe_piece, &self);
    bg_row_store_close(job, &of_row);
    job->muted--;
    if (!firsts || !bg_job_ok(job))
        return regions;
    bg_team_gather(job, RECORD(self.centres, firsts[bg_team_rank(job)]), firsts,
                   bg_record_size(job), self.centres, true);

    uint64_t tree_bytes = bg_tree_bytes(job, regions.count),
             more = regions.count * bytes_each + more_bytes;
    bg_job_use_device(job, bg_job_fits(job, tree_bytes + more, MAX(tree_bytes, more)));
    bg_cloud sites = {bg_buffer_from(job, self.centres, regions.count, bg_record_size(job)),
                      regions.count};
    regions.tree = bg_tree_build(job, &sites, source->seed);
    regions.centres = sites.records;
    renumber(job, &self, &regions);
    return regions;
}

const uint32_t *bg_list_nearest(bg_job *job, const bg_tree *tree, bg_cloud queries,
                                uint32_t count) {
    bg_buffer *listed = bg_buffer_new(job, queries.count, MAX(count, 1) * sizeof(u32));
    BG_LAUNCH(job, list_nearest_sites, queries.count, BG_COST_PER_SEARCH,
              ((listing_job){tree->shape, count, 0}), queries.records, tree->boxes, tree->leaves,
              listed);
    return bg_buffer_map(job, listed, false);
}
