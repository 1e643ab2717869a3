#include "library/methods/farthest/marching/peaks.h"

#include "kernels/core/random.h"

static u64 survey_run(bg_peaks *self, u32 run) {
    const bg_arrival *nodes = self->arrivals + (size_t)run * BG_RUN_NODES;
    float time = 0;
    for (u32 index = 0; index < BG_RUN_NODES; index++)
        time = MAX(time, nodes[index].time);
    u32 tag = 0, ties = 0;
    for (u32 index = 0; index < BG_RUN_NODES; index++)
        ties |= (u32)(nodes[index].time == time) << index;
    for (; ties; ties &= ties - 1)
        tag = MAX(tag, random32(self->tag_stream, run * BG_RUN_NODES + (u32)__builtin_ctz(ties)));
    self->tops[run] = random32_counter(self->tag_stream, tag);
    return (u64)float_bits(time) << 32 | tag;
}

static void sink(bg_peaks *self, size_t place, bg_peak peak) {
    bg_peak *heap = self->heap;
    for (size_t child = 2 * place + 1; child < self->runs; place = child, child = 2 * child + 1) {
        child += child + 1 < self->runs && heap[child + 1].priority > heap[child].priority;
        if (heap[child].priority <= peak.priority)
            break;
        heap[place] = heap[child];
        self->places[heap[place].run] = (u32)place;
    }
    heap[place] = peak;
    self->places[peak.run] = (u32)place;
}

void bg_peaks_open(bg_job *job, const bg_arrival *arrivals, u32 runs, uint64_t seed,
                   bg_peaks *peaks) {
    *peaks = (bg_peaks){.arrivals = arrivals,
                        .tag_stream = random_stream(seed, RANDOM_TAG),
                        .runs = runs,
                        .heap = bg_scratch_new(job, runs, sizeof(bg_peak)),
                        .places = bg_scratch_new(job, runs, sizeof(u32)),
                        .tops = bg_scratch_new(job, runs, sizeof(u32)),
                        .stale = bg_scratch_new(job, runs, sizeof(u32))};
    for (u32 run = runs; bg_job_ok(job) && run-- > 0;)
        sink(peaks, run, (bg_peak){survey_run(peaks, run), run});
}

u32 bg_peaks_top(bg_peaks *peaks) {
    while (peaks->stale_count) {
        u32 run = peaks->stale[--peaks->stale_count];
        sink(peaks, peaks->places[run], (bg_peak){survey_run(peaks, run), run});
    }
    return peaks->tops[peaks->heap[0].run];
}
