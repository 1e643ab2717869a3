/* Farthest points of many small clouds, for a GPU. A work-group holds a cloud in its registers.
 *
 * Of a cloud that is too large for them, each work-item holds its points of highest priority. The
 * samples come from those for as long as they are higher than all the rest; then the rest catch up
 * with them, and the work-items choose again. */
#include "kernels/core/crew_sums.h"
#include "kernels/core/random.h"
#include "kernels/spatial/raw_spot.h"

/* The words of points that a work-item holds; and one launch's samples, and their words. */
enum { HELD_WORDS = 80, RUN_SAMPLES = 1024, RUN_WORDS = 3072 };

typedef struct batch_job {
    u64 tag_stream;
    u32 points, parts; /* `places` has a channel of all the points for each part of each axis */
    u32 first, end;    /* the samples of each cloud that this launch takes */
} batch_job;

typedef struct batch_cloud {
    raw_points raw;
    float_frame frame;
    u32 first_point, first_sample, samples, first_row;
} batch_cloud;

#if GPU_SHAPE
/* Maps the points, and takes the first sample. `taken` gets each sample's priority. */
INLINE void start_small_cloud(u32 group, record_layout layout, batch_job job, SHARED u32 *room,
                              GLOBAL const batch_cloud *clouds, GLOBAL const u32 *words,
                              GLOBAL float *places, GLOBAL i32 *keys, GLOBAL u64 *taken) {
    GLOBAL const batch_cloud *cloud = clouds + group;
    raw_points raw = cloud->raw;
    u32 first_row = cloud->first_row, first_point = cloud->first_point;
    spot first, own;
    map_row(layout, job.parts, raw, words, &cloud->frame, first_row, &first);
    EACH_IN_CREW (row, 0, raw.count) {
        bool is_usable = map_row(layout, job.parts, raw, words, &cloud->frame, row, &own);
        i32 distance = spot_distance(layout, job.parts > 1, &own, &first);
        keys[first_point + row] = is_usable && row != first_row ? distance : NO_KEY;
        write_spot(layout, job.parts, &own, places + first_point + row, job.points);
        if (row == first_row)
            taken[cloud->first_sample] = priority_of(INFINITE_KEY, random32(job.tag_stream, row));
    }
}

enum { MOST_HELD = MIN(HELD_WORDS / (MAX_AXES + 2), 16) };

#define EACH_HELD(slot)                              \
    UNROLL                                           \
    for (u32 slot = 0; (slot) < MOST_HELD; (slot)++) \
        if ((slot) < count_held(layout, parts))

#define EACH_PART(part)                      \
    UNROLL                                   \
    for (u32 part = 0; (part) < 2; (part)++) \
        if ((part) < parts)

typedef struct held_points {
    u64 priorities[MOST_HELD];
    spot places[MOST_HELD];
} held_points;

typedef struct batch_room {
    u64 values[MAX_GROUP_SIZE];
    float samples[RUN_WORDS];    /* this launch's, */
    u64 priorities[RUN_SAMPLES]; /* and theirs */
} batch_room;

/* One cloud's part of the buffers. */
typedef struct small_cloud {
    u32 count;
    GLOBAL const float *places;
    GLOBAL i32 *keys;
} small_cloud;

INLINE u32 count_held(record_layout layout, u32 parts) {
    return MIN(HELD_WORDS / (parts * layout.dimensions + 2), (u32)MOST_HELD);
}

INLINE u64 priority_of_row(batch_job job, small_cloud cloud, u32 row) {
    return row < cloud.count ? priority_of(cloud.keys[row], random32(job.tag_stream, row)) : 0;
}

/* Returns the highest priority of the work-item's points that it does not hold. */
INLINE u64 hold_highest(record_layout layout, u32 parts, batch_job job, small_cloud cloud,
                        held_points *held) {
    u64 highest_left = 0;
    EACH_HELD (slot)
        held->priorities[slot] = priority_of_row(job, cloud, slot * CREW_SIZE + CREW_PLACE);
    EACH_IN_CREW (row, count_held(layout, parts) * CREW_SIZE, cloud.count) {
        u64 lowest = priority_of_row(job, cloud, row);
        EACH_HELD (slot) {
            u64 own = held->priorities[slot];
            held->priorities[slot] = max(own, lowest);
            lowest = min(own, lowest);
        }
        highest_left = max(highest_left, lowest);
    }
    EACH_HELD (slot) {
        u64 own = held->priorities[slot];
        u32 row = key_of(own) == NO_KEY ? 0 : random32_counter(job.tag_stream, (u32)own);
        held->places[slot] = read_spot(layout, parts, cloud.places + row, job.points);
    }
    return highest_left;
}

INLINE spot kept_sample(record_layout layout, u32 parts, SHARED const batch_room *room, u32 index) {
    spot sample = {{{0}}};
    EACH_PART (part)
        EACH_AXIS (axis)
            sample.parts[part][axis] =
                room->samples[(index * parts + part) * layout.dimensions + axis];
    return sample;
}

INLINE u64 highest_held(record_layout layout, u32 parts, const held_points *held) {
    u64 highest = 0;
    EACH_HELD (slot)
        highest = max(highest, held->priorities[slot]);
    return highest;
}

/* Whoever holds the point of that priority gives it up, as the launch's sample `index`. */
INLINE void give_up(record_layout layout, u32 parts, SHARED batch_room *room, u64 top, u32 index,
                    held_points *held) {
    spot sample = held->places[0];
    room->priorities[index] = top;
    EACH_HELD (slot) {
        bool is_top = held->priorities[slot] == top;
        held->priorities[slot] = is_top ? 0 : held->priorities[slot];
        EACH_PART (part)
            EACH_AXIS (axis)
                sample.parts[part][axis] =
                    is_top ? held->places[slot].parts[part][axis] : sample.parts[part][axis];
    }
    EACH_PART (part)
        EACH_AXIS (axis)
            room->samples[(index * parts + part) * layout.dimensions + axis] =
                sample.parts[part][axis];
}

INLINE void lower_held(record_layout layout, u32 parts, spot sample, held_points *held) {
    EACH_HELD (slot) {
        u64 own = held->priorities[slot];
        i32 distance = spot_distance(layout, parts > 1, held->places + slot, &sample);
        held->priorities[slot] = priority_of(min(key_of(own), distance), (u32)own);
    }
}

INLINE void catch_up(record_layout layout, u32 parts, batch_job job, SHARED const batch_room *room,
                     small_cloud cloud, u32 first, u32 end) {
    EACH_IN_CREW (index, first, end)
        cloud.keys[random32_counter(job.tag_stream, (u32)room->priorities[index])] = NO_KEY;
    CREW_WAIT();
    EACH_IN_CREW (row, 0, cloud.count) {
        spot own = read_spot(layout, parts, cloud.places + row, job.points);
        i32 key = cloud.keys[row];
        for (u32 index = first; index < end; index++) {
            spot sample = kept_sample(layout, parts, room, index);
            key = min(key, spot_distance(layout, parts > 1, &own, &sample));
        }
        cloud.keys[row] = key;
    }
}

INLINE void take_run(record_layout layout, u32 parts, batch_job job, SHARED batch_room *room,
                     GLOBAL const batch_cloud *listed, GLOBAL const float *places, GLOBAL i32 *keys,
                     GLOBAL u64 *taken) {
    small_cloud cloud = {listed->raw.count, places + listed->first_point,
                         keys + listed->first_point};
    u32 left = MAX(listed->samples, job.first) - job.first, run = MIN(left, job.end - job.first);
    taken += listed->first_sample + job.first;
    for (u32 done = 0; done < run;) {
        held_points held;
        u64 bound = crew_max(room->values, hold_highest(layout, parts, job, cloud, &held));
        CREW_WAIT();
        u32 caught_up = done;
        for (bool goes_on = true; goes_on;) {
            u64 own = highest_held(layout, parts, &held), top = crew_max(room->values, own);
            bool is_sample = top > bound;
            if (is_sample && own == top)
                give_up(layout, parts, room, top, done, &held);
            CREW_WAIT();
            if (is_sample)
                lower_held(layout, parts, kept_sample(layout, parts, room, done++), &held);
            goes_on = is_sample && done < run;
        }
        if (done < left)
            catch_up(layout, parts, job, room, cloud, caught_up, done);
    }
    EACH_IN_CREW (index, 0, run)
        taken[index] = room->priorities[index];
}

/* The number of parts is a constant in these two, so that the points can stay in registers. */
INLINE void sample_small_cloud(u32 group, record_layout layout, batch_job job,
                               SHARED batch_room *room, GLOBAL const batch_cloud *clouds,
                               GLOBAL const float *places, GLOBAL i32 *keys, GLOBAL u64 *taken) {
    take_run(layout, 1, job, room, clouds + group, places, keys, taken);
}

INLINE void sample_split_cloud(u32 group, record_layout layout, batch_job job,
                               SHARED batch_room *room, GLOBAL const batch_cloud *clouds,
                               GLOBAL const float *places, GLOBAL i32 *keys, GLOBAL u64 *taken) {
    take_run(layout, 2, job, room, clouds + group, places, keys, taken);
}
#endif
GROUP_KERNEL(start_small_cloud, batch_job, u32, MAX_GROUP_SIZE, 5)
GROUP_KERNEL(sample_small_cloud, batch_job, batch_room, MAX_GROUP_SIZE, 4)
GROUP_KERNEL(sample_split_cloud, batch_job, batch_room, MAX_GROUP_SIZE, 4)
