/* The materials of an OBJ file: their names, and from its MTL files their textures and colours. */
#ifndef BG_FORMATS_MESH_MATERIALS_H
#define BG_FORMATS_MESH_MATERIALS_H

#include "formats/common/polygons.h"
#include "formats/values/words.h"

enum { MAX_MATERIALS = 4096 };

/* All zero but for the owner is empty. */
typedef struct material_list {
    table *owner;
    material *all;
    uint32_t count;
    span missing; /* the name of a file that is not there */
} material_list;

/* The number of the material of this name, which is added if it is new. Beyond MAX_MATERIALS, that
 * is it. */
bg_status materials_number(material_list *self, span name, uint32_t *number, bg_error *error);

/* Reads the files that follow `mtllib`. One that is there and cannot be read is a notice. */
bg_status materials_read(material_list *self, span names, const notices *sink, bg_error *error);

#endif
