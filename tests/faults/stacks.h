/* Tells calls apart by their call stacks, so that those of one loop count as one. */
#ifndef BG_TESTS_FAULTS_STACKS_H
#define BG_TESTS_FAULTS_STACKS_H

#include "kernels/core/random.h"

#include <execinfo.h>
#include <stdint.h>

enum { STACK_SLOTS = 1 << 20 };

/* Fills `frames` with the innermost `depth` callers, and gives their hash, below STACK_SLOTS. */
static inline u32 slot_of_stack(void **frames, int depth) {
    u64 hash = 0;
    for (int frame = backtrace(frames, depth); frame-- > 0;)
        hash = random64(hash, (uintptr_t)frames[frame]);
    return (u32)(hash % STACK_SLOTS);
}

#endif
