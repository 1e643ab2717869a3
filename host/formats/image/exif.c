/* An EXIF segment is a signature and a TIFF file, whose first directory holds the orientation. */
#include "formats/image/exif.h"

#include <stdint.h>
#include <string.h>

enum { SIGNATURE_SIZE = 6, ENTRY_SIZE = 12, ORIENTATION_TAG = 0x112, TYPE_SHORT = 3 };

/* By the tag's value, less one. */
static const orientation orientations[8] = {
    {0},
    {.mirror_x = true},
    {.mirror_x = true, .mirror_y = true},
    {.mirror_y = true},
    {.transpose = true},
    {.mirror_y = true, .transpose = true},
    {.mirror_x = true, .mirror_y = true, .transpose = true},
    {.mirror_x = true, .transpose = true},
};

typedef struct tiff {
    const unsigned char *bytes;
    size_t size;
    bool big_endian;
} tiff;

/* Zero beyond the end. */
static uint32_t integer_at(tiff file, uint64_t offset, size_t size) {
    if (offset + size > file.size)
        return 0;
    uint32_t value = 0;
    for (size_t byte = 0; byte < size; byte++)
        value = value << 8 | file.bytes[offset + (file.big_endian ? byte : size - 1 - byte)];
    return value;
}

static uint32_t orientation_value(tiff file) {
    uint64_t directory = integer_at(file, 4, 4);
    uint64_t entries = integer_at(file, directory, 2);
    for (uint64_t index = 0; index < entries; index++) {
        uint64_t entry = directory + 2 + index * ENTRY_SIZE;
        if (integer_at(file, entry, 2) == ORIENTATION_TAG)
            return integer_at(file, entry + 8,
                              integer_at(file, entry + 2, 2) == TYPE_SHORT ? 2 : 4);
    }
    return 0;
}

bool exif_find_orientation(const unsigned char *segment, size_t size, orientation *out) {
    if (size <= SIGNATURE_SIZE || memcmp(segment, "Exif\0", SIGNATURE_SIZE) != 0)
        return false;
    tiff file = {segment + SIGNATURE_SIZE, size - SIGNATURE_SIZE, segment[SIGNATURE_SIZE] == 'M'};
    uint32_t value = orientation_value(file);
    if (value < 1 || value > 8)
        return false;
    *out = orientations[value - 1];
    return true;
}
