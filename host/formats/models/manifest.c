#include "formats/models/manifest.h"

#include "formats/common/document.h"
#include "formats/common/text_file.h"
#include "formats/values/json.h"

#include <cJSON.h>

static const char FORMAT[] = "bluegrain models";
enum { MAX_MANIFEST_BYTES = 1 << 22 };

void manifest_write(FILE *stream, const model_set *models) {
    json out = {.stream = stream};
    json_open(&out, NULL, '{');
    json_text(&out, "format", FORMAT);
    json_integer(&out, "version", MODELS_VERSION);
    json_text(&out, "values", models->values);
    json_number(&out, "bandwidth", models->bandwidth);
    json_open(&out, "axes", '[');
    for (uint32_t axis = 0; axis < models->grid.dimensions; axis++) {
        json_open(&out, NULL, '{');
        json_text(&out, "column", models->coordinates[axis]);
        json_integer(&out, "nodes", models->grid.shape[axis]);
        json_number(&out, "low", models->grid.low[axis]);
        json_number(&out, "high", models->grid.high[axis]);
        json_close(&out, '}');
    }
    json_close(&out, ']');
    json_open(&out, "classes", '[');
    for (const model_class *next = models->classes; next < models->classes + models->count;
         next++) {
        json_open(&out, NULL, '{');
        json_text(&out, "name", next->name);
        json_integer(&out, "rows", next->rows);
        json_text(&out, "file", next->file);
        json_close(&out, '}');
    }
    json_close(&out, ']');
    json_close(&out, '}');
}

static const char *text_at(const cJSON *object, const char *key) {
    return cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(object, key));
}

/* NaN if there is none. */
static double number_at(const cJSON *object, const char *key) {
    const cJSON *item = cJSON_GetObjectItemCaseSensitive(object, key);
    return cJSON_IsNumber(item) ? item->valuedouble : NAN;
}

/* Zero if there is none. */
static uint64_t count_at(const cJSON *object, const char *key) {
    double number = number_at(object, key);
    return number >= 1 && number < 0x1p53 && number == floor(number) ? (uint64_t)number : 0;
}

static const cJSON *first_of(const cJSON *object, const char *key) {
    const cJSON *list = cJSON_GetObjectItemCaseSensitive(object, key);
    return cJSON_IsArray(list) ? list->child : NULL;
}

static bool read_axes(const cJSON *root, model_set *out) {
    bg_grid *grid = &out->grid;
    for (const cJSON *axis = first_of(root, "axes"); axis; axis = axis->next, grid->dimensions++) {
        if (grid->dimensions == BG_MAX_DIMENSIONS || !text_at(axis, "column"))
            return false;
        out->coordinates[grid->dimensions] = text_at(axis, "column");
        grid->shape[grid->dimensions] = count_at(axis, "nodes");
        grid->low[grid->dimensions] = number_at(axis, "low");
        grid->high[grid->dimensions] = number_at(axis, "high");
    }
    return bg_grid_check(grid, BG_MAX_FIELD_DIMENSIONS, &(bg_lattice){0}, NULL) == BG_OK;
}

/* A file's name cannot lead out of the folder. */
static bool read_classes(const cJSON *root, model_set *out) {
    for (const cJSON *item = first_of(root, "classes"); item; item = item->next) {
        model_class next = {text_at(item, "name"), text_at(item, "file"), count_at(item, "rows")};
        if (out->count == MAX_MODEL_CLASSES || !next.name || !next.file || strchr(next.file, '/'))
            return false;
        out->classes[out->count++] = next;
    }
    return out->count > 0;
}

static void release_document(void *root) {
    cJSON_Delete(root);
}

static bg_status parse(const char *path, table *owner, cJSON **root, bg_error *error) {
    document text;
    TRY(document_open(path, owner, &text, error));
    if (text.end - text.begin > MAX_MANIFEST_BYTES)
        return BG_FAIL(error, BG_ERROR_DATA, "%s is above the limit of %d bytes", path,
                       MAX_MANIFEST_BYTES);
    if (text.encoding_is_guessed)
        return BG_FAIL(error, BG_ERROR_DATA, "%s is not valid UTF-8; save it as that", path);
    const char *place = text.begin;
    *root = cJSON_ParseWithLengthOpts(text.begin, (size_t)(text.end - text.begin), &place, false);
    if (!*root)
        return DOCUMENT_FAIL(&text, place, error, "this is not valid JSON");
    return table_adopt(owner, *root, release_document, error);
}

bg_status manifest_read(const char *path, table *owner, model_set *out, bg_error *error) {
    cJSON *root = NULL;
    TRY(parse(path, owner, &root, error));
    if (!text_at(root, "format") || strcmp(text_at(root, "format"), FORMAT) != 0 ||
        !count_at(root, "version"))
        return BG_FAIL(error, BG_ERROR_DATA, "%s is not a manifest of bluegrain's models", path);
    if (count_at(root, "version") > MODELS_VERSION)
        return BG_FAIL(error, BG_ERROR_DATA,
                       "%s has format version %.0f, and this bluegrain reads up to %d; upgrade it",
                       path, number_at(root, "version"), MODELS_VERSION);
    *out = (model_set){.values = text_at(root, "values"),
                       .bandwidth = number_at(root, "bandwidth"),
                       .classes = table_allocate(owner, MAX_MODEL_CLASSES, sizeof *out->classes)};
    if (!out->classes)
        return BG_OUT_OF_MEMORY(error);
    const char *flaw = !read_axes(root, out)      ? "axes"
                       : !read_classes(root, out) ? "classes"
                       : !out->values && !(out->bandwidth >= 1e-9 && out->bandwidth <= 1e9)
                           ? "bandwidth"
                           : NULL;
    return flaw ? BG_FAIL(error, BG_ERROR_DATA, "%s: \"%s\" is missing or not valid", path, flaw)
                : BG_OK;
}
