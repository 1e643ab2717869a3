/* The work on each point, which goes to the device a piece at a time: once to be partitioned, and
 * once to be summarised. Between the two, the draws of weighted strata run through all pieces. */
#include "divided/divided.h"

#include "device/context.h"

/* A device that cannot hold so many points is not worth the launches. */
enum { LEAST_PIECE = 1024 };

typedef struct cutting {
    const bg_division *division;
    bg_summaries own;
    u32 *draws;
    const bg_piece *pieces;
} cutting;

static uint32_t first_stratum(const bg_kd_tree *tree, bg_kd_node node) {
    return node_first(tree->strata, node.level, node.number);
}

static bg_kd_node descendant(bg_kd_node node, uint32_t depth, uint32_t index) {
    return (bg_kd_node){node.level + depth, (node.number << depth) + index};
}

static bool piece_fits(const bg_job *job, const cutting *self, bg_kd_node node, uint32_t count) {
    strata_job shape = self->own.shape;
    shape.strata = (self->division->tree.strata >> node.level) + 1;
    return !job->device || count <= LEAST_PIECE ||
           bg_strata_fit(job, &self->division->tree, node, count, shape, false);
}

/* Splits the unit on the host until its nodes fit, and returns how many levels that took. */
static uint32_t cut_unit(bg_job *job, const cutting *self, bg_kd_node root, const bg_unit *unit,
                         u32 *starts, uint32_t strata) {
    const bg_kd_tree *tree = &self->division->tree;
    uint32_t depth = 0, origin = first_stratum(tree, root);
    for (; bg_job_ok(job) && 2U << depth <= strata; depth++) {
        uint32_t largest = 0;
        for (uint32_t index = 0; index < 1U << depth; index++)
            largest = MAX(largest,
                          starts[first_stratum(tree, descendant(root, depth, index + 1)) - origin] -
                              starts[first_stratum(tree, descendant(root, depth, index)) - origin]);
        bg_job_use_device(job, true);
        if (piece_fits(job, self, descendant(root, depth, 0), largest))
            break;
        bg_job_use_device(job, false);
        uint64_t scope = bg_scope_open(job);
        bg_cloud cloud = {
            bg_buffer_lend(job, unit->records, unit->count, bg_record_size(job), true), unit->count,
            1};
        bg_split_level(job, tree, root, depth, &cloud,
                       bg_buffer_lend(job, starts, strata + 1, sizeof(u32), true));
        bg_scope_close(job, scope);
    }
    bg_job_use_device(job, true);
    return depth;
}

static void partition_piece(bg_job *job, cutting *self, bg_kd_node node, u32 *records,
                            uint32_t count) {
    const bg_kd_tree *tree = &self->division->tree;
    uint32_t first = first_stratum(tree, node),
             strata = first_stratum(tree, descendant(node, 0, 1)) - first;
    bg_piece *made = bg_scratch_zeros(job, 1, sizeof *made + ((size_t)strata + 1) * sizeof(u32));
    if (!made)
        return;
    *made = (bg_piece){self->pieces, first - self->own.shape.first, strata, count, records};
    self->pieces = made;
    made->starts[strata] = count;
    bg_cloud cloud = {bg_buffer_lend(job, records, count, bg_record_size(job), true), count, 1};
    bg_buffer *starts = bg_buffer_lend(job, made->starts, strata + 1, sizeof(u32), true);
    bg_split_subtree(job, tree, node, &cloud, starts);
    if (job->layout.weighted)
        bg_strata_measure_shares(job, &cloud, starts, strata, self->draws + made->first);
    bg_buffer_return(job, starts, made->starts);
    bg_buffer_return(job, cloud.records, records);
    job->context->report.pieces++;
}

static void partition_unit(bg_job *job, cutting *self, uint32_t number) {
    const bg_division *division = self->division;
    const bg_kd_tree *tree = &division->tree;
    const bg_unit *unit = division->units + number;
    bg_kd_node root = {division->level, division->first_unit + number};
    uint32_t origin = first_stratum(tree, root),
             strata = first_stratum(tree, descendant(root, 0, 1)) - origin;
    u32 *starts = bg_scratch_zeros(job, strata + 1, sizeof *starts);
    if (!starts)
        return;
    starts[strata] = unit->count;
    uint32_t depth = cut_unit(job, self, root, unit, starts, strata);
    for (uint32_t index = 0; index < 1U << depth && bg_job_ok(job); index++) {
        uint32_t first = starts[first_stratum(tree, descendant(root, depth, index)) - origin],
                 end = starts[first_stratum(tree, descendant(root, depth, index + 1)) - origin];
        bg_job_progress(job, (number + ldexp(index, -(int)depth)) / division->unit_count);
        job->muted++;
        partition_piece(job, self, descendant(root, depth, index),
                        unit->records + (size_t)first * record_words(job->layout), end - first);
        job->muted--;
    }
    bg_scratch_free(job, starts);
}

static void turn_shares_into_draws(bg_job *job, const cutting *self) {
    u32 total = 0;
    for (uint32_t stratum = 0; bg_job_ok(job) && stratum < self->own.shape.strata; stratum++)
        total += self->draws[stratum];
    const uint64_t *before = bg_team_firsts(job, total);
    if (before)
        bg_strata_draw(self->own.shape, (u32)before[bg_team_rank(job)], self->draws);
}

static void summarise_piece(bg_job *job, const cutting *self, const bg_piece *part) {
    const bg_summaries *own = &self->own;
    size_t size = bg_record_size(job), words = record_words(job->layout),
           each = own->shape.candidates, slots = part->strata * each;
    u32 *centres = own->centres + part->first * words,
        *halves = own->halves + 2 * words * part->first,
        *samples = own->samples + part->first * words;
    float *offsets = own->offsets + part->first * each * job->layout.dimensions;
    uint64_t scope = bg_scope_open(job);
    bg_cloud cloud = {bg_buffer_lend(job, part->records, part->count, size, true), part->count, 1};
    bg_buffer *starts =
        bg_buffer_lend(job, (u32 *)part->starts, part->strata + 1, sizeof(u32), true);
    bg_strata all = {own->shape,
                     .centres = bg_buffer_lend(job, centres, part->strata, size, false),
                     .halves = bg_buffer_lend(job, halves, part->strata, 2 * size, false),
                     .candidates = bg_buffer_new(job, slots, sizeof(u32)),
                     .offsets = bg_buffer_lend(job, offsets, slots * job->layout.dimensions,
                                               sizeof(float), false),
                     .samples = bg_buffer_lend(job, samples, part->strata, size, false)};
    all.shape.strata = part->strata;
    bg_strata_summarise(job, &all, &cloud, starts,
                        job->layout.weighted ? bg_buffer_lend(job, self->draws + part->first,
                                                              part->strata, sizeof(u32), true)
                                             : starts);
    bg_buffer_return(job, all.centres, centres);
    bg_buffer_return(job, all.halves, halves);
    bg_buffer_return(job, all.offsets, offsets);
    bg_buffer_return(job, all.samples, samples);
    const u32 *chosen = bg_buffer_map(job, all.candidates, false);
    for (size_t slot = 0; chosen && slot < slots; slot++)
        memcpy(own->candidates + (part->first * each + slot) * words,
               part->records + chosen[slot] * words, size);
    bg_scope_close(job, scope);
}

static cutting start_cutting(const bg_division *division) {
    const bg_kd_tree *tree = &division->tree;
    strata_job shape = bg_strata_shape(tree, division->source->seed);
    shape.first = node_first(tree->strata, division->level, division->first_unit);
    shape.strata =
        node_first(tree->strata, division->level, division->first_unit + division->unit_count) -
        shape.first;
    shape.gathered = 1;
    return (cutting){division, {.shape = shape}, NULL, NULL};
}

const bg_piece *bg_partition_units(bg_job *job, const bg_division *division, u32 *shares) {
    cutting self = start_cutting(division);
    self.draws = shares;
    for (uint32_t unit = 0; unit < division->unit_count && bg_job_ok(job); unit++)
        partition_unit(job, &self, unit);
    return self.pieces;
}

bg_summaries bg_summarise_units(bg_job *job, const bg_division *division) {
    cutting self = start_cutting(division);
    bg_summaries *own = &self.own;
    uint64_t count = own->shape.strata, slots = count * own->shape.candidates;
    self.draws = bg_scratch_new(job, job->layout.weighted * count, sizeof(u32));
    bg_job_stage(job, "partition", 0.52);
    self.pieces = bg_partition_units(job, division, self.draws);

    bg_job_stage(job, "summarise", 0.6);
    if (job->layout.weighted)
        turn_shares_into_draws(job, &self);
    own->centres = bg_scratch_new(job, count, bg_record_size(job));
    own->halves = bg_scratch_new(job, count, 2 * bg_record_size(job));
    own->samples = bg_scratch_new(job, count, bg_record_size(job));
    own->candidates = bg_scratch_new(job, slots, bg_record_size(job));
    own->offsets = bg_scratch_new(job, slots, job->layout.dimensions * sizeof(float));
    for (const bg_piece *part = self.pieces; part && bg_job_ok(job); part = part->next)
        summarise_piece(job, &self, part);
    bg_free_units(job, division);
    return self.own;
}
