/* The formats that there are. */
#ifndef BG_FORMATS_REGISTRY_KNOWN_H
#define BG_FORMATS_REGISTRY_KNOWN_H

#include "formats/common/polygons.h"
#include "formats/table/meaning.h"
#include "formats/values/words.h"

typedef struct file_format {
    const char *read_endings, *written_endings; /* as has_ending takes them */
    const char *signature;                      /* that its files start with; may be NULL */
    bool (*recognises)(span head);              /* for text that has none; may be NULL */

    table_reader read; /* NULL for the vertices of `parse` */
    table_writer write;
    mesh_parser *parse; /* NULL if it has no faces */
    bool hides_faces;   /* unless they are asked for */

    const char *origin_format; /* of the tables whose private columns it writes */
    convention convention;
    bool holds_crs;
} file_format;

/* They end with one that has neither reader nor writer. */
extern const file_format known_formats[];

static inline bool is_format(const file_format *format) {
    return format->read_endings || format->written_endings;
}

/* ".las, .laz" and so on. */
typedef struct ending_list {
    char text[400];
} ending_list;

ending_list list_endings(bool written);

#endif
