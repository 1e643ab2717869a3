#include "formats/geotiff/geotiff.h"

#include "library/system/memory.h"

#include <geo_normalize.h>
#include <geotiffio.h>
#include <stdlib.h>
#include <xtiffio.h>

enum { LAST_CODE = 32766, TAG_GDAL_NODATA = 42113 };
static const double MOST_CLASSIC_BYTES = 3.9e9;

/* ModelTypeProjected, ModelTypeGeographic, or zero. */
static int model_of(uint32_t epsg) {
    if (!epsg || epsg > LAST_CODE)
        return 0;
    short datum = 0;
    if (GTIFGetPCSInfo((int)epsg, NULL, &datum, NULL, NULL))
        return ModelTypeProjected;
    return GTIFGetGCSInfo((int)epsg, NULL, &datum, NULL, NULL) ? ModelTypeGeographic : 0;
}

bg_status geotiff_check_code(uint32_t epsg, bg_error *error) {
    if (!model_of(epsg))
        return BG_FAIL(error, BG_ERROR_DATA,
                       "EPSG:%u is no projected or geographic system that a GeoTIFF can name; "
                       "--epsg gives another",
                       epsg);
    return BG_OK;
}

static tmsize_t read_bytes(thandle_t stream, void *bytes, tmsize_t size) {
    return (tmsize_t)fread(bytes, 1, (size_t)size, stream);
}

static tmsize_t write_bytes(thandle_t stream, void *bytes, tmsize_t size) {
    return (tmsize_t)fwrite(bytes, 1, (size_t)size, stream);
}

static toff_t seek(thandle_t stream, toff_t offset, int whence) {
    return fseeko(stream, (off_t)offset, whence) == 0 ? (toff_t)ftello(stream) : (toff_t)-1;
}

static int leave_open(thandle_t stream) {
    (void)stream;
    return 0;
}

static toff_t size_of(thandle_t stream) {
    off_t place = ftello(stream);
    toff_t size = seek(stream, 0, SEEK_END);
    return seek(stream, (toff_t)place, SEEK_SET) == (toff_t)place ? size : 0;
}

static bool describe_pixels(TIFF *file, const bg_grid *grid, uint32_t bands) {
    static const TIFFFieldInfo NO_DATA = {
        TAG_GDAL_NODATA,          TIFF_VARIABLE, TIFF_VARIABLE, TIFF_ASCII, FIELD_CUSTOM, 1, 0,
        (char *)"GDALNoDataValue"};
    const uint16_t unspecified[BG_MAX_DIMENSIONS] = {EXTRASAMPLE_UNSPECIFIED};
    return TIFFSetField(file, TIFFTAG_IMAGEWIDTH, (uint32_t)grid->shape[0]) &&
           TIFFSetField(file, TIFFTAG_IMAGELENGTH, (uint32_t)grid->shape[1]) &&
           TIFFSetField(file, TIFFTAG_SAMPLESPERPIXEL, bands) &&
           TIFFSetField(file, TIFFTAG_BITSPERSAMPLE, 64) &&
           TIFFSetField(file, TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_IEEEFP) &&
           TIFFSetField(file, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG) &&
           TIFFSetField(file, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK) &&
           (bands == 1 || TIFFSetField(file, TIFFTAG_EXTRASAMPLES, bands - 1, unspecified)) &&
           TIFFSetField(file, TIFFTAG_ROWSPERSTRIP, TIFFDefaultStripSize(file, 0)) &&
           TIFFMergeFieldInfo(file, &NO_DATA, 1) == 0 && TIFFSetField(file, TAG_GDAL_NODATA, "nan");
}

/* A map that lies wholly beyond 180 degrees east is put where maps are, west of Greenwich. */
static bool describe_place(TIFF *file, const bg_grid *grid, uint32_t epsg) {
    int model = model_of(epsg);
    double steps[3] = {0},
           west = grid->low[0] - (model == ModelTypeGeographic && grid->low[0] >= 180 ? 360 : 0);
    for (int axis = 0; axis < 2; axis++)
        steps[axis] = (grid->high[axis] - grid->low[axis]) / (double)(grid->shape[axis] - 1);
    const double corner[] = {0, 0, 0, west - steps[0] / 2, grid->high[1] + steps[1] / 2, 0};
    if (!TIFFSetField(file, TIFFTAG_GEOPIXELSCALE, 3, steps) ||
        !TIFFSetField(file, TIFFTAG_GEOTIEPOINTS, 6, corner))
        return false;
    if (!model)
        return true;
    GTIF *keys = GTIFNew(file);
    bool is_written =
        keys && GTIFKeySet(keys, GTModelTypeGeoKey, TYPE_SHORT, 1, model) &&
        GTIFKeySet(keys, GTRasterTypeGeoKey, TYPE_SHORT, 1, RasterPixelIsArea) &&
        GTIFKeySet(keys, model == ModelTypeProjected ? ProjectedCSTypeGeoKey : GeographicTypeGeoKey,
                   TYPE_SHORT, 1, (int)epsg) &&
        GTIFWriteKeys(keys);
    if (keys)
        GTIFFree(keys);
    return is_written;
}

static bool write_rows(TIFF *file, const bg_grid *grid, const double *values, uint32_t bands,
                       double *row) {
    uint64_t width = grid->shape[0], height = grid->shape[1];
    for (uint32_t line = 0; line < height; line++) {
        for (uint64_t x = 0; x < width; x++)
            memcpy(row + x * bands, values + (x * height + height - 1 - line) * bands,
                   bands * sizeof *row);
        if (TIFFWriteScanline(file, row, line, 0) < 0)
            return false;
    }
    return TIFFWriteDirectory(file);
}

bg_status geotiff_write(FILE *stream, const bg_grid *grid, const double *values, uint32_t bands,
                        uint32_t epsg, bg_error *error) {
    if (ftello(stream) < 0)
        return BG_FAIL(error, BG_ERROR_DATA, "a GeoTIFF cannot be written to a pipe");
    double *row = bg_allocate(grid->shape[0], bands * sizeof *row);
    if (!row)
        return BG_OUT_OF_MEMORY(error);
    bool is_big =
        (double)(grid->shape[0] * grid->shape[1] * bands * sizeof *row) > MOST_CLASSIC_BYTES;
    TIFFSetErrorHandler(NULL);
    TIFFSetWarningHandler(NULL);
    TIFF *file = XTIFFClientOpen("", is_big ? "w8" : "w", stream, read_bytes, write_bytes, seek,
                                 leave_open, size_of, NULL, NULL);
    bool is_written = file && describe_pixels(file, grid, bands) &&
                      describe_place(file, grid, epsg) &&
                      write_rows(file, grid, values, bands, row);
    if (file)
        XTIFFClose(file);
    bg_free(row);
    return is_written || ferror(stream)
               ? BG_OK
               : BG_FAIL(error, BG_ERROR_DATA, "libtiff cannot write the field");
}
