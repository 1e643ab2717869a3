/* From a caller's points on a device to records there. */
#include "kernels/core/crew_sums.h"
#include "kernels/core/random.h"
#include "kernels/core/record.h"
#include "kernels/spatial/raw_points.h"

typedef struct resident_job {
    raw_points raw;
    u64 tag_stream;
    u32 chunk;        /* the rows that a work-group surveys */
    u32 marks_usable; /* a key for each row is to be 0 if it is usable, and otherwise 1 */
} resident_job;

/* A chunk's survey is its usable rows, and then for each axis the complement of the lowest key and
 * the highest. */
INLINE u32 survey_values(record_layout layout) {
    return 1 + 2 * layout.dimensions;
}

#if GPU_SHAPE
typedef struct survey_room {
    u64 values[USUAL_GROUP], found[1 + 2 * MAX_AXES];
    u32 usable;
} survey_room;

INLINE void survey_chunk(u32 chunk, record_layout layout, resident_job job,
                         SHARED survey_room *room, GLOBAL const u32 *words, GLOBAL u64 *surveys) {
    u64 extremes[2 * MAX_AXES] = {0};
    u32 usable = 0, first = chunk * job.chunk;
    if (CREW_LEADS)
        room->usable = 0;
    EACH_IN_CREW (row, first, first + MIN(job.chunk, job.raw.count - first)) {
        binary64 point[MAX_AXES];
        if (!read_raw_row(layout, job.raw, words, row, point))
            continue;
        usable++;
        EACH_AXIS (axis) {
            extremes[2 * axis] = max(extremes[2 * axis], ~key_of_64(point[axis]));
            extremes[2 * axis + 1] = max(extremes[2 * axis + 1], key_of_64(point[axis]));
        }
    }
    CREW_WAIT();
    atomic_add(&room->usable, usable);
    for (u32 index = 0; index < 2 * layout.dimensions; index++) {
        u64 most = crew_max(room->values, extremes[index]);
        if (CREW_LEADS)
            room->found[1 + index] = most;
        CREW_WAIT();
    }
    EACH_IN_CREW (index, 0, survey_values(layout))
        surveys[chunk * survey_values(layout) + index] = index ? room->found[index] : room->usable;
}

/* As doubles, of which a row has BG_MAX_DIMENSIONS. */
INLINE void gather_row(u32 item, record_layout layout, raw_points raw, GLOBAL const u32 *words,
                       GLOBAL const u64 *rows, GLOBAL binary64 *points) {
    binary64 point[8] = {0};
    read_raw_row(layout, raw, words, (u32)rows[item], point);
    for (u32 axis = 0; axis < 8; axis++)
        points[8 * item + axis] = point[axis];
}

/* For floats. */
INLINE void pack_row(u32 item, record_layout layout, raw_points raw, GLOBAL const u32 *words,
                     GLOBAL const u64 *rows, GLOBAL u32 *packed) {
    EACH_AXIS (axis)
        packed[(size_t)item * layout.dimensions + axis] =
            words[raw.first + rows[item] * raw.stride + axis * raw.axis_stride];
}

/* A word has a bit for each of 32 rows. */
INLINE void mark_unusable(u32 item, record_layout layout, raw_points raw, GLOBAL const u32 *words,
                          GLOBAL u32 *marks) {
    binary64 point[MAX_AXES];
    u32 bits = 0;
    for (u32 bit = 0; bit < 32 && bit < raw.count - 32 * item; bit++)
        bits |= (u32)!read_raw_row(layout, raw, words, 32 * item + bit, point) << bit;
    marks[item] = bits;
}

INLINE void quantise_row(u32 row, record_layout layout, resident_job job, GLOBAL const u32 *words,
                         GLOBAL const frame_axis *frame, GLOBAL u32 *records, GLOBAL u32 *keys) {
    binary64 point[MAX_AXES];
    u32 record[MAX_RECORD_WORDS] = {0};
    bool is_usable = read_raw_row(layout, job.raw, words, row, point);
    EACH_AXIS (axis)
        record[axis] = is_usable ? map_to_integer(frame + axis, point[axis]) : 0;
    record[layout.dimensions] = random32(job.tag_stream, row);
    store_record(layout, record, RECORD(records, row));
    if (job.marks_usable)
        keys[row] = !is_usable;
}

INLINE void gather_record(u32 item, record_layout layout, u32 job, GLOBAL const u32 *records,
                          GLOBAL const u32 *places, GLOBAL u32 *gathered) {
    copy_record(layout, RECORD(gathered, item), RECORD(records, places[item]));
}
#endif
GROUP_KERNEL(survey_chunk, resident_job, survey_room, USUAL_GROUP, 2)
GPU_KERNEL(gather_row, raw_points, 3)
GPU_KERNEL(pack_row, raw_points, 3)
GPU_KERNEL(mark_unusable, raw_points, 2)
GPU_KERNEL(quantise_row, resident_job, 4)
GPU_KERNEL(gather_record, u32, 3)
