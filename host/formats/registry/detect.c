#include "formats/registry/detect.h"

#include "formats/common/gzip.h"
#include "formats/common/source.h"
#include "formats/hdf5/hdf5.h"
#include "formats/text/text.h"

#include <limits.h>
#include <string.h>

#define ZLIB_CONST
#include <zlib.h>

enum { HEAD_SIZE = 4096, FIRST_USER_BLOCK = 512 };

static const struct {
    const char *endings, *signature, *name, *remedy;
} FOREIGN[] = {
    {".parquet .pq", "PAR1", "Parquet",
     "convert it in Python: pandas.read_parquet(IN).to_csv(OUT, index=False)"},
    {".e57", "ASTM-E57", "E57", "convert it: pdal translate IN.e57 OUT.laz"},
    {".npz", NULL, "an archive of arrays",
     "take its .npy files out: python3 -m zipfile -e IN.npz ."},
    {".glb .gltf", "glTF", "glTF",
     "convert it in Python: trimesh.load(IN, force=\"mesh\").export(\"OUT.ply\")"},
    {".xlsx .xls .ods", NULL, "a spreadsheet", "save its table as CSV"},
    {".zip", "PK\3\4", "a zip archive", "unpack it first"},
};

static bool starts_with(span head, const char *text) {
    return text && head.begin && span_length(head) >= strlen(text) &&
           memcmp(head.begin, text, strlen(text)) == 0;
}

static const file_format *find_by_ending(const char *path) {
    for (const file_format *format = known_formats; is_format(format); format++)
        if (format->read_endings && has_ending(path, format->read_endings))
            return format;
    return NULL;
}

/* A signature of letters alone must be a whole word, since a table's first name may start so. */
static bool has_signature(span head, const char *signature) {
    if (signature && *signature == '<' && starts_with(head, "<?xml"))
        return memmem(head.begin, span_length(head), signature, strlen(signature)) != NULL;
    if (!starts_with(head, signature))
        return false;
    bool is_short = strlen(signature) < 4;
    return !is_short || (span_length(head) > 3 && (head.begin[3] == '\n' || head.begin[3] == '\r'));
}

static bool has_hdf5_after_user_block(source file) {
    for (size_t place = FIRST_USER_BLOCK; place + 4 < file.size; place *= 2)
        if (memcmp(file.bytes + place, "\x89HDF", 4) == 0)
            return true;
    return false;
}

/* Text has no zero bytes, but for UTF-16, where they come at every other place. */
static bool is_binary(span head) {
    size_t zeros[2] = {0}, controls = 0;
    for (size_t index = 0; index < span_length(head); index++) {
        unsigned char byte = (unsigned char)head.begin[index];
        zeros[index % 2] += byte == 0;
        controls += byte > 0 && byte < '\t';
    }
    bool is_marked = starts_with(head, "\xFF\xFE") || starts_with(head, "\xFE\xFF");
    return !is_marked && ((zeros[0] && zeros[1]) || controls > span_length(head) / 100);
}

static bg_status refuse_foreign(const char *path, span head, bg_error *error) {
    for (size_t index = 0; index < sizeof FOREIGN / sizeof *FOREIGN; index++)
        if (has_ending(path, FOREIGN[index].endings) || starts_with(head, FOREIGN[index].signature))
            return BG_FAIL(error, BG_ERROR_ARGUMENT, "cannot read %s, which is %s; %s", path,
                           FOREIGN[index].name, FOREIGN[index].remedy);
    return BG_OK;
}

/* The first bytes that a gzip file holds, or as many as can be had. */
static span peek_gzip(source file, char room[HEAD_SIZE]) {
    z_stream state = {.next_in = file.bytes,
                      .avail_in = file.size < INT_MAX ? (uInt)file.size : INT_MAX,
                      .next_out = (Bytef *)room,
                      .avail_out = HEAD_SIZE};
    if (inflateInit2(&state, MAX_WBITS + 16) == Z_OK) {
        inflate(&state, Z_SYNC_FLUSH);
        inflateEnd(&state);
    }
    return (span){room, (char *)state.next_out};
}

/* `named` is the text format that the extension names, or NULL. */
static bg_status find_by_content(const char *path, source file, const file_format *named,
                                 const file_format **out, bg_error *error) {
    char expanded[HEAD_SIZE];
    span head = {(const char *)file.bytes,
                 (const char *)file.bytes + (file.size < HEAD_SIZE ? file.size : HEAD_SIZE)};
    if (is_gzip(file))
        head = peek_gzip(file, expanded);
    for (*out = known_formats; is_format(*out); ++*out) {
        bool is_signed = !named && !is_gzip(file) && has_signature(head, (*out)->signature);
        if (is_signed || ((*out)->recognises && (*out)->recognises(head)))
            return BG_OK;
    }
    *out = named ? named : find_by_ending(has_hdf5_after_user_block(file) ? ".h5" : ".csv");
    if (named || (*out)->read == hdf5_read)
        return BG_OK;
    TRY(refuse_foreign(path, head, error));
    if (is_binary(head))
        return BG_FAIL(
            error, BG_ERROR_ARGUMENT,
            "cannot read %s: it is binary, and none of %s. For rows of K raw float32, convert it "
            "in Python: numpy.save(OUT, numpy.fromfile(IN, \"f4\").reshape(-1, K))",
            path, list_endings(false).text);
    return BG_OK;
}

bg_status detect_format(const char *path, table *owner, const file_format **out, bg_error *error) {
    const file_format *named = *out = find_by_ending(path);
    if (named && named->read != text_read)
        return BG_OK;
    TRY(refuse_foreign(path, (span){0}, error));
    source file;
    TRY(source_open(path, owner, &file, error));
    TRY(find_by_content(path, file, named, out, error));
    if ((*out)->read == hdf5_read && !owner->mapped)
        return BG_FAIL(error, BG_ERROR_DATA, "cannot read HDF5 from a pipe; save it as a file");
    owner->opened = (table_bytes){path, file.bytes, file.size};
    return BG_OK;
}
