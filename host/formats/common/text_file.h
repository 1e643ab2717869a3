/* Opening a file as text. */
#ifndef BG_FORMATS_COMMON_TEXT_FILE_H
#define BG_FORMATS_COMMON_TEXT_FILE_H

#include "formats/common/document.h"
#include "formats/common/format.h"

/* Decompresses and decodes as the content requires. The text lives as long as `owner`. */
bg_status document_open(const char *path, table *owner, document *out, bg_error *error);

/* The same in the encoding that the user named, with a notice if it has to be guessed. */
bg_status document_open_input(const char *path, const read_options *options, table *owner,
                              document *out, bg_error *error);

#endif
