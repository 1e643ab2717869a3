/* Bringing each unit's records to the member that works on it. */
#include "divided/divided.h"

#include "core/sort.h"
#include "divided/selection.h"
#include "spatial/tree.h"

/* Members that are no power of two each get at least this many levels of units, for balance. */
enum { BALANCING_LEVELS = 3 };

static uint32_t first_unit_of(const bg_job *job, const bg_division *division, uint32_t member) {
    return (uint32_t)(((uint64_t)member << division->level) / bg_team_size(job));
}

const uint64_t *bg_division_firsts(bg_job *job, const bg_division *division, uint32_t total) {
    uint64_t *firsts = bg_scratch_new(job, bg_team_size(job) + 1, sizeof *firsts);
    for (uint32_t member = 0; firsts && member <= bg_team_size(job); member++)
        firsts[member] = node_first(total, division->level, first_unit_of(job, division, member));
    return firsts;
}

/* Every member's `starts` of this one's units, member by member. */
static const uint64_t *learn_starts(bg_job *job, const bg_division *division,
                                    const uint64_t *starts) {
    uint32_t size = bg_team_size(job);
    size_t each = division->unit_count + 1;
    uint64_t *theirs = bg_scratch_new(job, size, each * sizeof *theirs);
    bg_message *messages = bg_team_messages(job);
    for (uint32_t member = 0; messages && member < size; member++) {
        uint32_t first = first_unit_of(job, division, member),
                 end = first_unit_of(job, division, member + 1);
        messages[member] =
            (bg_message){(void *)(starts + first), (end - first + 1) * sizeof *starts};
        messages[size + member] = (bg_message){theirs + member * each, each * sizeof *theirs};
    }
    bg_team_exchange(job, messages);
    return theirs;
}

/* Makes room for a unit, and says where each member's records go in it. */
static void expect_unit(bg_job *job, const bg_division *division, uint32_t index,
                        const uint64_t *starts, uint32_t words, bg_message *incoming) {
    bg_unit *unit = division->units + index;
    for (uint32_t member = 0; member < bg_team_size(job); member++) {
        const uint64_t *theirs = starts + (size_t)member * (division->unit_count + 1) + index;
        incoming[member].size = (theirs[1] - theirs[0]) * words * sizeof(u32);
        unit->count += (uint32_t)(theirs[1] - theirs[0]);
    }
    unit->records = bg_scratch_new(job, unit->count, words * sizeof(u32));
    char *next = (char *)unit->records;
    for (uint32_t member = 0; next && member < bg_team_size(job); next += incoming[member++].size)
        incoming[member].data = next;
}

/* In each round, every member receives one unit. */
static void exchange_records(bg_job *job, const bg_division *division, bg_load loaded,
                             const uint64_t *starts) {
    uint32_t size = bg_team_size(job), rounds = ((1U << division->level) + size - 1) / size;
    const uint64_t *theirs = learn_starts(job, division, starts);
    bg_message *messages = bg_team_messages(job);
    for (uint32_t round = 0; round < rounds && bg_job_ok(job); round++) {
        memset(messages, 0, 2 * sizeof *messages * size);
        for (uint32_t member = 0; member < size; member++) {
            uint32_t unit = first_unit_of(job, division, member) + round;
            if (unit < first_unit_of(job, division, member + 1))
                messages[member] =
                    (bg_message){loaded.records + starts[unit] * loaded.words,
                                 (starts[unit + 1] - starts[unit]) * loaded.words * sizeof(u32)};
        }
        if (round < division->unit_count)
            expect_unit(job, division, round, theirs, loaded.words, messages + size);
        bg_team_exchange(job, messages);
    }
    bg_scratch_free(job, loaded.records);
}

/* Gives the points new tags by their place among the unit's rows, and drops the high words. */
static void renumber(bg_job *job, u64 tag_stream, const u32 *wide, bg_unit *unit) {
    u32 words = record_words(job->layout), tag = job->layout.dimensions;
    uint64_t *rows = bg_scratch_new(job, unit->count, sizeof *rows);
    bg_keyed *order = bg_scratch_new(job, unit->count, 2 * sizeof *order);
    if (!order)
        return;
    for (size_t index = 0; index < unit->count; index++) {
        const u32 *record = wide + index * (words + 1);
        order[index] =
            (bg_keyed){(u64)record[words] << 32 | random32_counter(tag_stream, record[tag]), index};
        memmove(unit->records + index * words, record, words * sizeof(u32));
    }
    bg_sort_keyed(order, order + unit->count, unit->count);
    for (u32 number = 0; number < unit->count; number++) {
        rows[number] = order[number].key;
        unit->records[order[number].item * words + tag] = random32(tag_stream, number);
    }
    unit->rows = rows;
    bg_scratch_free(job, order);
}

static void fill_units(bg_job *job, bg_division *division, bg_load loaded) {
    division->first_unit = first_unit_of(job, division, bg_team_rank(job));
    division->unit_count =
        first_unit_of(job, division, bg_team_rank(job) + 1) - division->first_unit;
    division->units = bg_scratch_zeros(job, division->unit_count, sizeof *division->units);
    bg_job_stage(job, "partition", 0.2);
    const uint64_t *starts = bg_split_together(job, &division->tree, division->level, loaded);
    if (!bg_job_ok(job))
        return;
    if (bg_team_size(job) > 1) {
        bg_job_stage(job, "exchange", 0.25);
        exchange_records(job, division, loaded, starts);
    }
    for (uint32_t unit = 0; unit < division->unit_count && bg_job_ok(job); unit++) {
        bg_unit *own = division->units + unit;
        const u32 *wide = own->records;
        if (bg_team_size(job) == 1) {
            wide = loaded.records + starts[unit] * loaded.words;
            *own = (bg_unit){loaded.records + starts[unit] * record_words(job->layout),
                             (uint32_t)(starts[unit + 1] - starts[unit]), NULL};
        }
        if (division->source->is_wide)
            renumber(job, division->source->tag_stream, wide, own);
    }
}

/* A unit holds whole leaves of the search tree. */
static uint32_t choose_level(const bg_job *job, const bg_source *source, uint32_t strata) {
    uint32_t size = bg_team_size(job), levels = ceiling_log2(strata);
    uint32_t level = source->is_wide
                         ? levels - MIN(levels, source->unit_levels)
                         : ceiling_log2(size) + (size & (size - 1) ? BALANCING_LEVELS : 0);
    return MIN(level, bg_tree_shape(strata).depth);
}

bg_division bg_form_units(bg_job *job, const bg_source *source, double share, const double *chances,
                          uint32_t strata) {
    bg_load own = bg_load_on_host(job, source, share, chances, source->is_wide);
    uint64_t sums[] = {own.count, own.mass}, complement = ~own.least_mass;
    bg_team_reduce(job, sums, 2, BG_REDUCE_SUM);
    bg_team_reduce(job, &complement, 1, BG_REDUCE_MAX);
    bg_load all = {.count = sums[0], .mass = sums[1], .least_mass = ~(u32)complement};
    bg_check_thinning(job, all.count, strata);
    bg_division division = {source,
                            bg_kd_tree_over(all.count, bg_lightest(all), strata, source->seed),
                            .level = choose_level(job, source, strata)};
    fill_units(job, &division, own);
    return division;
}

/* A member that is alone has all its units in one block. */
void bg_free_units(bg_job *job, const bg_division *division) {
    uint32_t blocks = bg_team_size(job) > 1 ? division->unit_count : 1;
    for (uint32_t unit = 0; unit < blocks && bg_job_ok(job); unit++)
        bg_scratch_free(job, division->units[unit].records);
}
