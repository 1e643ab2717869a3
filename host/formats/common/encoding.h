/* Turning the encodings that text files come in into UTF-8. */
#ifndef BG_FORMATS_COMMON_ENCODING_H
#define BG_FORMATS_COMMON_ENCODING_H

#include "formats/common/document.h"
#include "formats/common/source.h"

/* Sets the text and encoding of `out`, whose name is set. A byte-order mark decides; or else
 * `out->encoding`, a name for iconv, if it is set. Otherwise bytes that are neither UTF-8 nor
 * UTF-16 are taken as Windows-1252. Zero bytes are an error. */
bg_status decode_text(source file, table *owner, document *out, bg_error *error);

#endif
