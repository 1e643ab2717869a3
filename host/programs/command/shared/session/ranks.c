#include "programs/command/shared/session/ranks.h"

#include "formats/table/parcel.h"

bg_status ranks_meet(const session *run, bg_error *error) {
    return run->share.agree ? run->share.agree(BG_OK, error) : BG_OK;
}

bg_status ranks_reduce(const session *run, uint64_t *values, size_t count, bg_reduction how,
                       bg_error *error) {
    TRY(ranks_meet(run, error));
    if (run->share.team)
        run->share.team->reduce(run->share.team->user, values, count, how);
    return BG_OK;
}

static bg_status learn_values(session *run, uint64_t own, uint64_t **all, bg_error *error) {
    *all = session_allocate(run, rank_count(run), sizeof **all, error);
    if (!*all)
        return BG_ERROR_MEMORY;
    for (uint32_t rank = 0; rank < rank_count(run); rank++)
        (*all)[rank] = rank == own_rank(run) ? own : 0;
    return ranks_reduce(run, *all, rank_count(run), BG_REDUCE_SUM, error);
}

bg_status ranks_before(session *run, uint64_t own, uint64_t *before, bg_error *error) {
    uint64_t *all = NULL;
    TRY(learn_values(run, own, &all, error));
    *before = 0;
    for (uint32_t rank = 0; rank < own_rank(run); rank++)
        *before += all[rank];
    return BG_OK;
}

bg_status ranks_gather(session *run, bg_message *bytes, audience whom, bg_error *error) {
    size_t count = rank_count(run);
    uint64_t *sizes = NULL, total = 0;
    if (count == 1)
        return BG_OK;
    TRY(learn_values(run, bytes->size, &sizes, error));
    for (uint32_t rank = 0; rank < count; rank++) {
        sizes[rank] = whom == FOR_ALL || !own_rank(run) ? sizes[rank] : 0;
        total += sizes[rank];
    }
    char *all = session_allocate(run, total, 1, error), *next = all;
    bg_message *messages = session_allocate(run, 2 * count, sizeof *messages, error);
    if (!all || !messages)
        return BG_ERROR_MEMORY;
    for (uint32_t rank = 0; rank < count; next += sizes[rank++]) {
        messages[rank] = whom == FOR_ALL || !rank ? *bytes : (bg_message){NULL, 0};
        messages[count + rank] = (bg_message){next, sizes[rank]};
        run->report.bytes_exchanged += rank == own_rank(run) ? 0 : messages[rank].size;
    }
    TRY(ranks_meet(run, error));
    run->share.team->exchange(run->share.team->user, messages, messages + count);
    *bytes = (bg_message){all, total};
    return BG_OK;
}

static uint64_t pack_tables(const table_list *list, unsigned char *bytes) {
    uint64_t size = 0;
    for (size_t index = 0; index < list->count; index++)
        size +=
            parcel_write(list->tables + index, list->numbers[index], bytes ? bytes + size : NULL);
    return size;
}

bg_status ranks_gather_tables(session *run, table_list *list, audience whom, bg_error *error) {
    if (rank_count(run) == 1)
        return BG_OK;
    bg_message packed = {.size = pack_tables(list, NULL)};
    size_t most = run->asked->operand_count + rank_count(run);
    table_list all = {session_allocate(run, most, sizeof(table), error),
                      session_allocate(run, most, sizeof(size_t), error), 0};
    packed.data = session_allocate(run, packed.size, 1, error);
    if (!packed.data || !all.tables || !all.numbers)
        return BG_ERROR_MEMORY;
    pack_tables(list, packed.data);
    TRY(ranks_gather(run, &packed, whom, error));
    for (const unsigned char *bytes = packed.data, *end = bytes + packed.size; bytes < end;
         all.count++) {
        table *next = all.tables + all.count;
        *next = (table){0};
        TRY(table_adopt(&run->memory, next, table_release, error));
        TRY(parcel_read(&bytes, all.numbers + all.count, next, error));
        next->path = run->asked->operands[all.numbers[all.count]];
    }
    *list = all;
    return BG_OK;
}
