/* The header of an NPY file, as numpy.lib.format defines it. */
#ifndef BG_FORMATS_NPY_HEADER_H
#define BG_FORMATS_NPY_HEADER_H

#include "formats/common/source.h"

#include <stdio.h>

#define NPY_MAGIC "\x93NUMPY"

/* The `origin_format` of a table whose `origin` is an npy_header. */
#define NPY_ORIGIN "npy"

enum { NPY_MAGIC_SIZE = 6, NPY_MAX_COLUMNS = 1 << 14, NPY_CHARACTER_SIZE = 4 };

/* The type of a plain array's elements, or one field of a structured type. */
typedef struct npy_field {
    const char *name;
    const char *code; /* the type string without its byte order: "f4", "U12", "M8[ns]" */
    value_type type;  /* of the column that it becomes */
    size_t size;      /* of one component, in the file */
    size_t offset;
    uint32_t components;
    bool swapped;
} npy_field;

typedef struct npy_header {
    npy_field *fields;
    size_t field_count, item_size;
    bool structured, fortran_order;
    uint32_t rank;
    uint64_t shape[BG_MAX_DIMENSIONS]; /* the first axes */
    size_t data_offset;
} npy_header;

/* What `out` points to lives as long as `owner`. The data after the header is not looked at. */
bg_status npy_parse_header(const char *path, source file, table *owner, npy_header *out,
                           bg_error *error);

/* Writes all that comes before the values. */
void npy_write_header(FILE *stream, const char *dictionary, size_t length);

/* Writes the name that column `index` of a plain array gets: x, y, z, x3, x4, ... */
enum { NPY_AXIS_NAME_SIZE = 24 };
void npy_axis_name(size_t index, char name[NPY_AXIS_NAME_SIZE]);

/* The header that `self` was read from, or NULL if it came from another format. */
const npy_header *npy_origin(const table *self);

#endif
