/* PNG input, through libpng. */
#include "formats/image/decode.h"

#include <png.h>
#include <stdlib.h>
#include <string.h>

typedef struct png_reader {
    const decoding *job;
    png_structp png;
    png_infop info;
    size_t position;
    uint8_t *samples; /* all rows, packed, since interlacing visits each several times */
} png_reader;

static void fail(png_structp png, png_const_charp cause) {
    const decoding *job = ((const png_reader *)png_get_error_ptr(png))->job;
    bg_set_error(job->error, BG_ERROR_DATA, "cannot read the PNG image %s: %s", job->path, cause);
    png_longjmp(png, 1);
}

static void ignore_warning(png_structp png, png_const_charp message) {
    (void)png;
    (void)message;
}

static void read_bytes(png_structp png, png_bytep out, size_t size) {
    png_reader *self = png_get_io_ptr(png);
    if (size > self->job->file.size - self->position)
        png_error(png, "the file is cut short");
    memcpy(out, self->job->file.bytes + self->position, size);
    self->position += size;
}

/* Damage that libpng would pass over becomes an error. Metadata is skipped unparsed, so that a
 * faulty colour profile, which is common, does not count as damage. */
static void read_header(png_reader *self) {
    png_set_read_fn(self->png, self, read_bytes);
    png_set_crc_action(self->png, PNG_CRC_ERROR_QUIT, PNG_CRC_ERROR_QUIT);
    png_set_benign_errors(self->png, 0);
    png_set_keep_unknown_chunks(self->png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_set_chunk_malloc_max(self->png, PNG_UINT_31_MAX);
    png_set_user_limits(self->png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_read_info(self->png, self->info);
}

static bool has_palette(const png_reader *self) {
    return png_get_color_type(self->png, self->info) == PNG_COLOR_TYPE_PALETTE;
}

/* Palette indices stay indices, because libpng would turn those out of range into black. */
static bg_status read_samples(png_reader *self) {
    if (has_palette(self))
        png_set_packing(self->png);
    else
        png_set_expand(self->png);
    int passes = png_set_interlace_handling(self->png);
    png_read_update_info(self->png, self->info);

    size_t row_size = png_get_rowbytes(self->png, self->info), height = self->job->out->height;
    self->samples = calloc(height, row_size);
    if (!self->samples)
        return BG_OUT_OF_MEMORY(self->job->error);
    for (int pass = 0; pass < passes; pass++)
        for (size_t row = 0; row < height; row++)
            png_read_row(self->png, self->samples + row * row_size, NULL);
    png_read_end(self->png, self->info);
    return BG_OK;
}

/* The alpha plane comes into being with the first pixel that is not opaque. */
static bool store_alpha(const decoding *job, size_t pixel, float alpha) {
    image *out = job->out;
    if (!out->alpha) {
        if (alpha == 1)
            return true;
        out->alpha = table_allocate(job->owner, (uint64_t)out->width * out->height, sizeof(float));
        if (!out->alpha)
            return false;
        for (size_t earlier = 0; earlier < pixel; earlier++)
            out->alpha[earlier] = 1;
    }
    out->alpha[pixel] = alpha;
    return true;
}

static bg_status convert_indices(const png_reader *self) {
    png_colorp colours = NULL;
    png_bytep alphas = NULL;
    int colour_count = 0, alpha_count = 0;
    png_get_PLTE(self->png, self->info, &colours, &colour_count);
    png_get_tRNS(self->png, self->info, &alphas, &alpha_count, NULL);

    const image *out = self->job->out;
    for (size_t pixel = 0; pixel < (size_t)out->width * out->height; pixel++) {
        int index = self->samples[pixel];
        if (index >= colour_count)
            png_error(self->png, "a pixel's colour is not in the palette");
        out->values[3 * pixel] = (float)colours[index].red / 255;
        out->values[3 * pixel + 1] = (float)colours[index].green / 255;
        out->values[3 * pixel + 2] = (float)colours[index].blue / 255;
        if (!store_alpha(self->job, pixel, index < alpha_count ? (float)alphas[index] / 255 : 1))
            return BG_OUT_OF_MEMORY(self->job->error);
    }
    return BG_OK;
}

static float sample_at(const uint8_t *samples, size_t index, bool wide) {
    if (!wide)
        return (float)samples[index] / 255;
    return (float)(samples[2 * index] << 8 | samples[2 * index + 1]) / 65535;
}

static bg_status convert_samples(const png_reader *self) {
    const image *out = self->job->out;
    bool wide = png_get_bit_depth(self->png, self->info) == 16;
    bool has_alpha = png_get_channels(self->png, self->info) > out->channels;
    size_t next = 0;
    for (size_t pixel = 0; pixel < (size_t)out->width * out->height; pixel++) {
        for (size_t channel = 0; channel < out->channels; channel++)
            out->values[pixel * out->channels + channel] = sample_at(self->samples, next++, wide);
        if (has_alpha && !store_alpha(self->job, pixel, sample_at(self->samples, next++, wide)))
            return BG_OUT_OF_MEMORY(self->job->error);
    }
    return BG_OK;
}

static bg_status read_image(png_reader *self) {
    if (setjmp(png_jmpbuf(self->png)))
        return BG_ERROR_DATA;
    read_header(self);
    bool coloured = png_get_color_type(self->png, self->info) & PNG_COLOR_MASK_COLOR;
    bg_status status =
        decoding_allocate(self->job, png_get_image_width(self->png, self->info),
                          png_get_image_height(self->png, self->info), coloured ? 3 : 1);
    if (status == BG_OK)
        status = read_samples(self);
    if (status != BG_OK)
        return status;
    return has_palette(self) ? convert_indices(self) : convert_samples(self);
}

bg_status decode_png(const decoding *job) {
    png_reader self = {.job = job};
    self.png = png_create_read_struct(PNG_LIBPNG_VER_STRING, &self, fail, ignore_warning);
    self.info = png_create_info_struct(self.png);
    bg_status status;
    if (self.info)
        status = read_image(&self);
    else
        status = BG_OUT_OF_MEMORY(job->error);
    png_destroy_read_struct(&self.png, &self.info, NULL);
    free(self.samples);
    return status;
}
