/* The regions of sample/regions.h. The member that partitions one tells those who read its rows. */
#include "divided/divided.h"

/* A row and its region, for each of a member's records. */
typedef struct memberships {
    uint64_t *rows, count;
    u32 *regions;
} memberships;

/* As the kernel describe_region. */
static void describe_regions(record_layout layout, u64 tag_stream, const bg_piece *part, u32 first,
                             u32 *centres, memberships *found) {
    for (u32 own = 0; own < part->strata; own++) {
        u64 sums[MAX_AXES] = {0};
        u32 region = first + part->first + own, size = part->starts[own + 1] - part->starts[own];
        for (u32 index = 0; index < size; index++) {
            const u32 *record = RECORD(part->records, part->starts[own] + index);
            for (u32 axis = 0; axis < layout.dimensions; axis++)
                sums[axis] += record[axis];
            found->rows[found->count] = random32_counter(tag_stream, record_tag(layout, record));
            found->regions[found->count++] = region;
        }
        u32 *centre = RECORD(centres, region);
        for (u32 word = 0; word < record_words(layout); word++)
            centre[word] = word < layout.dimensions ? (u32)(sums[word] / MAX(size, 1)) : 0;
    }
}

void bg_divide_into_regions(bg_job *job, const bg_source *source, uint32_t count, u32 *centres,
                            u32 *region_of_row) {
    if (!bg_job_ok(job))
        return;
    record_layout layout = job->layout;
    uint64_t scope = bg_scope_open(job), records = 0;
    job->muted++;
    bg_division division = bg_form_units(job, source, 1, NULL, count);
    const bg_piece *pieces = bg_partition_units(job, &division, NULL);
    job->muted--;
    for (const bg_piece *part = pieces; part; part = part->next)
        records += part->count;
    const uint64_t *firsts = bg_division_firsts(job, &division, count);
    memberships found = {bg_scratch_new(job, records, sizeof *found.rows), 0,
                         bg_scratch_new(job, records, sizeof *found.regions)};
    if (!bg_job_ok(job))
        return;
    u32 first = (u32)firsts[bg_team_rank(job)];
    for (const bg_piece *part = pieces; part; part = part->next)
        describe_regions(layout, source->tag_stream, part, first, centres, &found);
    bg_free_units(job, &division);
    bg_team_gather(job, RECORD(centres, first), firsts, bg_record_size(job), centres, true);
    bg_requests requests =
        bg_team_ask(job, bg_team_firsts(job, source->points.count), found.rows, found.count);
    bg_scratch_free(job, found.rows);
    bg_team_store(job, &requests, found.regions, sizeof *found.regions, region_of_row);
    bg_scope_close(job, scope);
}
