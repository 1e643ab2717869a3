/* Opening a file as text. */
#ifndef BG_FORMATS_COMMON_TEXT_FILE_H
#define BG_FORMATS_COMMON_TEXT_FILE_H

#include "formats/common/document.h"

/* Decompresses and decodes as the content requires. The text lives as long as `owner`. */
bg_status document_open(const char *path, table *owner, document *out, bg_error *error);

#endif
