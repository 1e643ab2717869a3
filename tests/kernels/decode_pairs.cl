/* A kernel for tests alone. */
#include "kernels/methods/sample/classic/triangle.h"

INLINE void decode_pairs(u32 item, record_layout layout, u32 unused, GLOBAL const u64 *indices,
                         GLOBAL index_pair *pairs) {
    (void)layout, (void)unused;
    pairs[item] = decode_pair(indices[item]);
}
ITEM_KERNEL(decode_pairs, u32, 2)
