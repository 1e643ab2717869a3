/* The one table type behind every point format.
 *
 * A table that comes from a reader is lazy: its columns point into the mapped file, or fetch their
 * values on demand. `table_take` copies chosen rows into a plain table, which is what writers get.
 */
#ifndef BG_FORMATS_TABLE_TABLE_H
#define BG_FORMATS_TABLE_TABLE_H

#include "formats/values/value.h"
#include "library/core/pager.h"

#include <stdbool.h>

/* The rows `first` to `first + count - 1`, or `count` rows in any order if `list` is set. */
typedef struct row_set {
    const uint64_t *list;
    uint64_t first, count;
} row_set;

static inline uint64_t row_at(row_set rows, uint64_t position) {
    return rows.list ? rows.list[position] : rows.first + position;
}

/* What a column is, whatever its format calls it. */
typedef enum column_role {
    ROLE_NONE,
    ROLE_COLOUR, /* a vector of red, green, blue and perhaps alpha; or one of them */
    ROLE_NORMAL, /* a vector of three, or one of them */
    ROLE_GHOST,  /* nonzero in rows that only repeat another file's, and are never chosen */
    ROLE_SPECIES /* a uint8 that tells kinds of particles apart, each of which is sampled alone */
} column_role;

typedef struct column_meaning {
    column_role role;
    uint32_t part;        /* which component a scalar is */
    uint32_t stem_length; /* if it was renamed to set its species apart: of its name before that */
    char time_unit[16];   /* of integers that count time, as NumPy writes it: M8[ms] */
    double brightest;     /* a value that the input's colours reach, if only in other rows */
} column_meaning;

/* Where a table's coordinates are. All zero is unknown. */
typedef struct table_space {
    char crs[96];                 /* the coordinate system's name, for people */
    uint32_t epsg, vertical_epsg; /* the codes of its parts, where they have one */
    uint64_t crs_digest;          /* of its whole description */
    bg_box box;                   /* of a simulation */
    double time;                  /* the same */
    bool is_mixture;              /* of inputs that differ in those two */
} table_space;

typedef struct table table;
typedef struct column column;

/* Fills the storage fields of `out`, a plain column whose name, type and components are already
 * set, with memory that `owner` owns. */
typedef bg_status (*column_fetch)(const column *source, row_set rows, table *owner, column *out,
                                  bg_error *error);

/* A plain column has no `fetch`, is in host byte order, and is packed and aligned. */
struct column {
    const char *name;
    value_type type;
    uint32_t components; /* 1 for a scalar, text or list; k for a vector */
    bool is_private; /* only for the writer of the table's `origin_format`; users never see it */
    bool is_list;    /* a varying number of values a row; not set for text */
    bool swapped;    /* not in host byte order */
    column_meaning meaning;

    const unsigned char *data;
    size_t stride, component_stride; /* bytes */
    const uint64_t *offsets;         /* text and lists: row r is bytes offsets[r] to offsets[r+1] */

    /* In a plain column of numbers that came from text: the cells as they were written, as a plain
     * text column. Text writers prefer it, so that "1.50" and "NA" pass through unchanged. */
    const column *spelling;

    column_fetch fetch; /* if set, replaces the storage fields */
    void *fetch_state;

    /* If set, does the work of table_read_range, for a reader that can name a bad cell's line. */
    bg_status (*read_doubles)(const column *source, row_set range, double *out, size_t out_step,
                              bg_error *error);
};

typedef struct table_bytes {
    const char *path;
    const unsigned char *bytes;
    size_t size;
} table_bytes;

typedef struct table_resource table_resource;
typedef struct name_index name_index;

enum { TABLE_MAX_COLUMNS = 1 << 17 };

/* All zero is an empty table. */
struct table {
    const char *path;   /* for messages; NULL if it came from no file */
    const char *format; /* for people: "PLY, binary little-endian" */
    uint64_t rows;
    column *columns;
    size_t column_count;
    bool is_excerpt; /* of a table that has rows, so that its columns count even if it has none */
    bool unnamed;    /* the file names no columns; the reader called them x, y, z, x3, x4, ... */
    bool is_recast;  /* its colours or normals are no longer as `format` has them */
    size_t coordinate_columns; /* leading columns that the format sets apart as the coordinates */
    table_space space;

    /* What a writer of the same format needs to keep the file's metadata. `origin_format` names the
     * module that owns the layout of `origin`. */
    const char *origin_format;
    const void *origin;
    size_t origin_size; /* if not zero: tables whose origins agree in these bytes have private
                           columns that mix */

    /* The file's mapping, if it has one; a joined table has the sum of its parts' sizes alone. */
    void *mapped;
    size_t mapped_size;
    table_bytes opened; /* a file that was opened ahead of its reader, to tell its format */

    /* If set, hears of the rows that table_pass is told. */
    void (*pass)(void *state, row_set done);
    void *pass_state;

    bool has_lost_text; /* table_print has failed */
    table_resource *resources;
    name_index *index;
};

/* A table of `rows` rows and no columns, which borrows all that describes `model`. */
table table_like(const table *model, uint64_t rows);

/* The same with as many rows, for lazy columns that read those of `model`. */
table table_view(const table *model);

/* Releases all that the table owns and leaves it empty. */
void table_free(table *self);

/* table_free, for table_adopt. */
void table_release(void *self);

/* Lets go of the pages of the file that have been read, so that attributes that lie between the
 * coordinates do not stay in memory. They come back when needed. Call it after about this many. */
enum { TABLE_STRETCH_BYTES = 16 << 20 };
void table_release_pages(const table *self);

/* Columns are read fastest in blocks of this many rows, all that are wanted of a block in turn. */
enum { TABLE_BLOCK_ROWS = 1 << 19 };

/* Says that a pass through the table is done with these consecutive rows, so that what was read or
 * decoded for them can go. */
void table_pass(const table *self, row_set done);

/* Uninitialised memory that lives as long as the table; NULL if there is none. */
void *table_allocate(table *self, uint64_t count, size_t element_size);

/* Replaces such a block, or NULL, by one of `size` bytes that starts with its first `kept`. */
void *table_resize(table *self, void *block, size_t kept, size_t size);

/* From now on the large blocks of all tables are this pager's, which must outlive them; NULL ends
 * that. `failure` then says why a block could not be had. */
void table_spill(bg_pager *pager, bg_error *failure);

/* A formatted string that lives as long as the table; NULL if there is no memory. */
char *table_print(table *self, const char *format, ...) BG_PRINTF(2, 3);

/* Has `release(resource)` called when the table is freed; at once if this fails. */
bg_status table_adopt(table *self, void *resource, void (*release)(void *), bg_error *error);

/* Appends a copy of `description` and of its name. Zero components and strides mean one, packed.
 * Pointers to the table's columns do not survive this. */
bg_status table_add_column(table *self, const column *description, bg_error *error);

/* Appends a plain scalar column of `self->rows` values for the caller to fill; NULL on failure. */
void *table_add_values(table *self, const char *name, value_type type, bg_error *error);

/* The column with exactly this name, or NULL. */
const column *table_find(const table *self, const char *name);

/* Each call gives another column of this name in any letter case, and at last NULL. `cursor` starts
 * at zero. */
const column *table_find_alike(const table *self, const char *name, size_t *cursor);

/* `wanted`, or if that is taken or empty, it or `if_empty` with a number; NULL without memory. */
const char *table_unused_name(table *self, const char *wanted, const char *if_empty);

/* The index behind these. Whoever moves or renames columns in place calls the second. */
void table_index_last_name(table *self);
void table_forget_names(table *self);

/* Makes `out` a plain table of the given rows. It borrows `origin`, so free it before `self`. */
bg_status table_take(const table *self, row_set rows, table *out, bg_error *error);

/* Converts one component of a numeric column to doubles, written `out_step` elements apart. Missing
 * values become NaN. For text, the error quotes the first cell that is no number and says where. */
bg_status table_read_doubles(const table *self, const column *source, uint32_t component,
                             double *out, size_t out_step, bg_error *error);

/* The same for consecutive rows, the first of which goes to `out[0]`. */
bg_status table_read_range(const table *self, const column *source, uint32_t component,
                           row_set range, double *out, size_t out_step, bg_error *error);

/* The first column that has this role, or NULL. */
const column *table_find_role(const table *self, column_role role);

#endif
