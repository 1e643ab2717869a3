/* Chooses an image's decoder by the file's first bytes. */
#include "formats/image/decode.h"

#include <string.h>

static bool starts_with(source file, const char *signature) {
    size_t length = strlen(signature);
    return file.size >= length && memcmp(file.bytes, signature, length) == 0;
}

static bg_status decode(const decoding *job) {
    if (starts_with(job->file, "\x89PNG"))
        return decode_png(job);
    if (starts_with(job->file, "\xff\xd8"))
        return decode_jpeg(job);
    return BG_FAIL(job->error, BG_ERROR_DATA,
                   "%s is neither a PNG nor a JPEG image; convert it to one of these", job->path);
}

bg_status image_read(const char *path, table *owner, image *out, bg_error *error) {
    decoding job = {.path = path, .owner = owner, .out = out, .error = error};
    bg_status status = source_open(path, owner, &job.file, error);
    if (status == BG_OK)
        status = decode(&job);
    if (status != BG_OK)
        *out = (image){0};
    return status;
}
