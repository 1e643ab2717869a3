#include "formats/las/crs.h"

#include "kernels/core/random.h"

#include <stdio.h>
#include <stdlib.h>

enum { WKT_ID = 2112, KEYS_ID = 34735, KEY_SIZE = 8 };
enum { GEOGRAPHIC_KEY = 2048, PROJECTED_KEY = 3072, VERTICAL_KEY = 4096, USER_DEFINED = 32767 };

static uint32_t code_of_key(const las_vlr *keys, uint64_t wanted) {
    for (size_t place = KEY_SIZE; place + KEY_SIZE <= keys->payload_size; place += KEY_SIZE) {
        const unsigned char *key = keys->payload + place;
        if (las_get(key, 2) == wanted && las_get(key + 2, 2) == 0)
            return (uint32_t)las_get(key + 6, 2);
    }
    return 0;
}

static uint32_t known(uint32_t code) {
    return code < USER_DEFINED ? code : 0;
}

static void read_keys(const las_vlr *keys, table_space *out) {
    uint32_t projected = code_of_key(keys, PROJECTED_KEY);
    out->epsg = known(projected ? projected : code_of_key(keys, GEOGRAPHIC_KEY));
    out->vertical_epsg = known(code_of_key(keys, VERTICAL_KEY));
    snprintf(out->crs, sizeof out->crs, out->epsg ? "EPSG:%u" : "a system of its own", out->epsg);
}

static bool starts_with(const char *text, const char *end, const char *word) {
    return (size_t)(end - text) >= strlen(word) && memcmp(text, word, strlen(word)) == 0;
}

/* The EPSG code of the first element that has one of the two keywords. */
static uint32_t code_of_element(const char *text, const char *end, const char *const keywords[2]) {
    while (text < end && !starts_with(text, end, keywords[0]) &&
           !starts_with(text, end, keywords[1]))
        text++;
    bool is_quoted = false;
    for (int depth = 0; text < end; text++) {
        is_quoted ^= *text == '"';
        depth += is_quoted ? 0 : (*text == '[') - (*text == ']');
        if (!is_quoted && *text == ']' && !depth)
            break;
        if (depth != 1 || !(starts_with(text, end, "AUTHORITY[\"EPSG\"") ||
                            starts_with(text, end, "ID[\"EPSG\"")))
            continue;
        char rest[32];
        snprintf(rest, sizeof rest, "%.*s", (int)MIN(end - text, 31), text);
        return (uint32_t)strtoul(rest + strcspn(rest, "0123456789"), NULL, 10);
    }
    return 0;
}

static void read_wkt(const las_vlr *vlr, table_space *out) {
    static const char *const PROJECTED[] = {"PROJCS[", "PROJCRS["},
                             *const GEOGRAPHIC[] = {"GEOGCS[", "GEOGCRS["},
                             *const VERTICAL[] = {"VERT_CS[", "VERTCRS["};
    const char *text = (const char *)vlr->payload, *end = text + strnlen(text, vlr->payload_size);
    const char *name = memchr(text, '"', (size_t)(end - text));
    const char *name_end = name ? memchr(name + 1, '"', (size_t)(end - name - 1)) : NULL;
    if (!name_end)
        return;
    bool is_projected = memmem(text, (size_t)(end - text), "PROJC", 5) != NULL;
    out->epsg = code_of_element(text, end, is_projected ? PROJECTED : GEOGRAPHIC);
    out->vertical_epsg = code_of_element(text, end, VERTICAL);
    snprintf(out->crs, sizeof out->crs, "%.*s", (int)MIN(name_end - name + 1, 90), name);
}

void las_find_crs(const las_outline *file, table_space *out) {
    bool prefers_wkt = file->header[LAS_AT_ENCODING] & LAS_CRS_IS_WKT;
    for (const las_vlr *vlr = file->vlrs; vlr < file->vlrs + file->vlr_count; vlr++) {
        if (!las_vlr_has_user(vlr, "LASF_Projection"))
            continue;
        for (size_t index = 0; index < vlr->payload_size; index++)
            out->crs_digest = mix64(out->crs_digest + vlr->payload[index] + 1);
        if (las_vlr_is(vlr, "LASF_Projection", WKT_ID) && (prefers_wkt || !out->epsg))
            read_wkt(vlr, out);
        if (las_vlr_is(vlr, "LASF_Projection", KEYS_ID) &&
            (!out->crs[0] || (!prefers_wkt && !out->epsg)))
            read_keys(vlr, out);
    }
}
