/* Filter 32000, which h5py has built in and libhdf5 lacks. A chunk is one bare LZF stream. */
#include "formats/hdf5/library.h"

#include <errno.h>
#include <limits.h>
#include <lzf.h>

enum { FILTER_LZF = 32000, CHUNK_BYTES_PARAMETER = 2 };

/* Returns the new size, or zero on failure. Old files do not state the size of a chunk. */
static size_t expand(unsigned flags, size_t parameter_count, const unsigned parameters[],
                     size_t size, size_t *capacity, void **chunk) {
    size_t room = parameter_count > CHUNK_BYTES_PARAMETER ? parameters[CHUNK_BYTES_PARAMETER] : 0;
    if (!(flags & H5Z_FLAG_REVERSE) || !size)
        return 0;
    for (room = room ? room : size; room <= UINT_MAX; room *= 2) {
        void *expanded = H5allocate_memory(room, false);
        if (!expanded)
            return 0;
        size_t length = lzf_decompress(*chunk, (unsigned)size, expanded, (unsigned)room);
        if (length) {
            H5free_memory(*chunk);
            *chunk = expanded;
            *capacity = room;
            return length;
        }
        bool needs_room = errno == E2BIG;
        H5free_memory(expanded);
        if (!needs_room)
            break;
    }
    return 0;
}

void hdf5_register_lzf(void) {
    static const H5Z_class2_t filter = {.version = H5Z_CLASS_T_VERS,
                                        .id = FILTER_LZF,
                                        .decoder_present = 1,
                                        .name = "lzf",
                                        .filter = expand};
    H5Zregister(&filter);
}
