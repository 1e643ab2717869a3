/* Part of every program. A kernel, since Oclgrind takes what clEnqueueFillBuffer wrote for unset.
 */
#include "kernels/core/prelude.h"

typedef struct fill_job {
    u32 first, value;
} fill_job;

INLINE void fill_word(u32 item, record_layout layout, fill_job job, GLOBAL u32 *words) {
    (void)layout;
    words[(size_t)job.first + item] = job.value;
}
ITEM_KERNEL(fill_word, fill_job, 1)
