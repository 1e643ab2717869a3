/* Each rank copies its chosen rows out of its files, and the first joins and orders them. */
#include "programs/mpi/share.h"

#include "formats/common/records.h"
#include "formats/table/join.h"
#include "library/core/sort.h"
#include "programs/mpi/parcel.h"
#include "programs/mpi/world.h"

#include <stdlib.h>

/* Tells each rank its rows, in rising order, which is also that of the joined table. */
static bg_status ask(session *run, const input_share *self, subset *chosen, bg_message *messages,
                     bg_error *error) {
    bg_keyed *order = session_allocate(run, chosen->count, 2 * sizeof *order, error);
    uint64_t *rising = session_allocate(run, chosen->count, sizeof *rising, error);
    uint64_t *places = session_allocate(run, chosen->count, sizeof *places, error);
    if (!order || !rising || !places)
        return BG_ERROR_MEMORY;
    for (uint64_t index = 0; index < chosen->count; index++)
        order[index] = (bg_keyed){chosen->rows[index], index};
    bg_sort_keyed(order, order + chosen->count, chosen->count);
    for (uint64_t place = 0, rank = 0; place < chosen->count; place++) {
        while (order[place].key >= self->firsts[rank + 1])
            rank++;
        messages[rank].data = messages[rank].size ? messages[rank].data : rising + place;
        messages[rank].size += sizeof *rising;
        rising[place] = order[place].key - self->firsts[rank];
        places[order[place].item] = place;
    }
    chosen->places = places;
    return world_send(run, messages, error);
}

/* A file with no chosen row is sent too, since its columns count. */
static bg_status write_parcels(FILE *stream, const input_share *self, bg_message asked,
                               bg_error *error) {
    uint64_t *rows = asked.data, left = asked.size / sizeof *rows, start = 0;
    for (size_t index = 0; index < self->input.file_count; index++) {
        const table *slice = self->input.files + index;
        uint64_t count = 0;
        for (; count < left && rows[count] < start + slice->rows; count++)
            rows[count] -= start;
        table taken = {0};
        TRY(table_take_scattered(slice, (row_set){rows, 0, count}, &taken, error));
        parcel_write(stream, self->numbers[index], &taken);
        table_free(&taken);
        rows += count;
        left -= count;
        start += slice->rows;
    }
    return BG_OK;
}

static bg_status answer(session *run, const input_share *self, bg_message *messages,
                        bg_error *error) {
    char *bytes = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&bytes, &size);
    if (!stream)
        return BG_OUT_OF_MEMORY(error);
    bg_status status = write_parcels(stream, self, messages[0], error);
    bool is_whole = !ferror(stream);
    if ((fclose(stream) != 0 || !is_whole) && status == BG_OK)
        status = BG_OUT_OF_MEMORY(error);
    memset(messages, 0, world_team()->member_count * sizeof *messages);
    messages[0] = (bg_message){bytes, size};
    if (status == BG_OK)
        status = world_send(run, messages, error);
    free(bytes);
    return status;
}

static bg_status join_parcels(session *run, const input_share *self, const bg_message *messages,
                              table **joined, bg_error *error) {
    uint32_t ranks = world_team()->member_count;
    table *parts =
              session_allocate(run, run->words->operand_count + ranks + 1, sizeof *parts, error),
          *next = parts;
    if (!parts)
        return BG_ERROR_MEMORY;
    for (const bg_message *from = messages; from < messages + ranks; from++) {
        for (const unsigned char *bytes = from->data, *end = bytes + from->size; bytes < end;
             next++) {
            uint64_t file = 0;
            *next = (table){0};
            TRY(table_adopt(&run->memory, next, table_release, error));
            TRY(parcel_read(&bytes, &file, next, error));
            next->path = run->words->operands[file];
            next->format = self->input.files->format;
            /* Only the start of an origin travels, and only where it has a size. */
            if (!file || (next->origin && !next->origin_size))
                next->origin = records_origin(self->input.files, next->origin_format);
        }
    }
    notices sink = console_notices(&run->console);
    *next = (table){0};
    *joined = next;
    TRY(table_adopt(&run->memory, next, table_release, error));
    return table_join(parts, (size_t)(next - parts), &sink, next, error);
}

bg_status share_write(session *run, const input_share *self, const subset *chosen,
                      bg_error *error) {
    dataset gathered = self->input;
    subset placed = *chosen;
    bg_points plotted[2];
    if (argument(run->words, "--plot")) {
        TRY(share_plotted(run, self, chosen, plotted, error));
        placed.plotted = plotted;
    }
    if (argument(run->words, "--output")) {
        bg_message *messages = world_messages(run, error);
        if (!messages)
            return BG_ERROR_MEMORY;
        TRY(ask(run, self, &placed, messages, error));
        TRY(answer(run, self, messages, error));
        if (world_team()->rank == 0)
            TRY(join_parcels(run, self, messages, &gathered.table, error));
    }
    TRY(world_reduce(&run->report.bytes_exchanged, 1, BG_REDUCE_SUM, error));
    return world_team()->rank ? BG_OK : subset_write(run, &gathered, &placed, error);
}
