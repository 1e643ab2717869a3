#include "formats/ply/ply.h"

#include "formats/ply/element.h"
#include "formats/ply/faces.h"
#include "formats/values/value.h"

#include <inttypes.h>
#include <strings.h>

static bg_status check_properties(const char *path, const ply_element *element, bg_error *error) {
    if (!element->property_count)
        return BG_FAIL(error, BG_ERROR_DATA, "%s: the %s element has no properties", path,
                       element->name);
    table seen = {.path = path};
    bg_status status = BG_OK;
    for (size_t index = 0; index < element->property_count && status == BG_OK; index++) {
        const char *name = element->properties[index].name;
        if (table_find(&seen, name))
            status =
                BG_FAIL(error, BG_ERROR_DATA, "%s: the %s element has two properties named \"%s\"",
                        path, element->name, name);
        else
            status = table_add_column(&seen, &(column){.name = name}, error);
    }
    table_free(&seen);
    return status;
}

static bg_status find_vertices(const char *path, const ply_header *header, const ply_element **out,
                               bg_error *error) {
    *out = NULL;
    for (size_t index = 0; index < header->element_count; index++) {
        if (strcasecmp(header->elements[index].name, "vertex") != 0)
            continue;
        if (*out)
            return BG_FAIL(error, BG_ERROR_DATA, "%s has two vertex elements", path);
        *out = &header->elements[index];
    }
    if (!*out)
        return BG_FAIL(error, BG_ERROR_DATA, "%s has no vertex element", path);
    return check_properties(path, *out, error);
}

static bool holds_faces(const ply_element *element) {
    return element->count && strcasecmp(element->name, "face") == 0;
}

static void report_unread(const ply_body *body, const ply_header *header,
                          const ply_element *vertices, bool with_faces) {
    for (size_t index = 0; index < header->element_count; index++) {
        const ply_element *element = &header->elements[index];
        if (element != vertices && element->count && !(with_faces && holds_faces(element)))
            notify(body->notices, "%s: only the vertices%s are used, not the %" PRIu64 " %s rows",
                   body->path, with_faces ? " and faces" : "", element->count, element->name);
    }
    const unsigned char *next = body->next;
    while (next < body->end && *next && strchr(" \t\r\n", *next))
        next++;
    if (next < body->end)
        notify(body->notices,
               "%s: the last %td bytes are not read, because the header's counts "
               "do not cover them",
               body->path, body->end - body->next);
}

static bg_status read_element(ply_body *body, const ply_header *header, const ply_element *element,
                              table *out, bg_error *error) {
    return (header->encoding == PLY_ASCII ? ply_read_ascii : ply_read_binary)(body, element, out,
                                                                              error);
}

static bg_status read_faces(ply_body *body, const ply_header *header, const ply_element *element,
                            uint64_t vertex_count, polygons *faces, bg_error *error) {
    table rows = {0};
    bg_status status = read_element(body, header, element, &rows, error);
    if (status == BG_OK)
        status = ply_collect_faces(body->path, &rows, vertex_count, faces, error);
    table_free(&rows);
    return status;
}

static bg_status read_elements(ply_body *body, const ply_header *header, table *out,
                               polygons *faces, bg_error *error) {
    const ply_element *vertices;
    bg_status status = find_vertices(body->path, header, &vertices, error);
    for (size_t index = 0; index < header->element_count && status == BG_OK; index++) {
        const ply_element *element = &header->elements[index];
        status = faces && holds_faces(element)
                     ? read_faces(body, header, element, vertices->count, faces, error)
                     : read_element(body, header, element, element == vertices ? out : NULL, error);
    }
    if (status == BG_OK)
        report_unread(body, header, vertices, faces != NULL);
    return status;
}

/* `faces` may be NULL. */
bg_status ply_parse(const char *path, const read_options *options, table *out, polygons *faces,
                    bg_error *error) {
    static const char *const descriptions[] = {"PLY, ASCII", "PLY, binary little-endian",
                                               "PLY, binary big-endian"};
    source file;
    bg_status status = source_open(path, out, &file, error);
    if (status != BG_OK)
        return status;
    ply_header *header = table_allocate(out, 1, sizeof *header);
    if (!header)
        return BG_OUT_OF_MEMORY(error);
    status = ply_parse_header(path, file, out, header, error);
    if (status != BG_OK)
        return status;
    out->format = descriptions[header->encoding];
    out->origin_format = PLY_ORIGIN;
    out->origin = header;
    ply_body body = {.path = path,
                     .notices = &options->notices,
                     .next = file.bytes + header->size,
                     .end = file.bytes + file.size,
                     .swapped = (header->encoding == PLY_BIG_ENDIAN) != HOST_IS_BIG_ENDIAN,
                     .line_end = header->line_end,
                     .line = header->line_count};
    if (faces)
        TRY(ply_collect_textures(path, header, out, faces, error));
    return read_elements(&body, header, out, faces, error);
}

bg_status ply_read(const char *path, const read_options *options, table *out, bg_error *error) {
    return ply_parse(path, options, out, NULL, error);
}
