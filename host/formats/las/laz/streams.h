/* LASzip reads and writes memory only through C++ streams. These give C such streams. */
#ifndef BG_FORMATS_LAS_LAZ_STREAMS_H
#define BG_FORMATS_LAS_LAZ_STREAMS_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct laz_stream laz_stream;

/* A file in two pieces. */
typedef struct laz_input {
    const unsigned char *head, *body;
    size_t head_size, body_size;
} laz_input;

/* What has been written, in memory that `resize` gives as table_resize does. */
typedef struct laz_output {
    void *(*resize)(void *owner, void *block, size_t kept, size_t size);
    void *owner;
    char *bytes;
    size_t size;
    bool lacks_memory;
} laz_output;

/* `codec` is a laszip_POINTER. Close the stream after it, whether or not these succeed. */
bool laz_stream_read(void *codec, laz_input input, laz_stream **out);
bool laz_stream_write(void *codec, laz_output output, laz_stream **out);

/* Gives the variable length record that says how the points will be compressed. The codec owns it.
 */
bool laz_describe(void *codec, unsigned char **bytes, unsigned *size);

/* How far the reader has come. */
size_t laz_stream_place(const laz_stream *self);

/* It has no bytes if memory has run out. */
laz_output laz_stream_written(const laz_stream *self);

void laz_stream_close(laz_stream *self);

#ifdef __cplusplus
}
#endif

#endif
