/* JPEG input, through libjpeg. */
#include "formats/image/decode.h"
#include "formats/image/exif.h"

#include <jerror.h>
#include <jpeglib.h>
#include <setjmp.h>

/* A scan of a few bytes can cost a pass over the whole image. Encoders write about ten. */
enum { MAX_SCANS = 500, EXIF_MARKER = JPEG_APP0 + 1 };

typedef struct jpeg_reader {
    const decoding *job;
    struct jpeg_decompress_struct jpeg;
    struct jpeg_error_mgr errors;
    struct jpeg_progress_mgr progress;
    jmp_buf failure;
} jpeg_reader;

static _Noreturn void give_up(jpeg_reader *self, const char *cause) {
    bg_status status =
        self->errors.msg_code == JERR_OUT_OF_MEMORY ? BG_ERROR_MEMORY : BG_ERROR_DATA;
    bg_set_error(self->job->error, status, "cannot read the JPEG image %s: %s", self->job->path,
                 cause);
    longjmp(self->failure, (int)status);
}

static void fail(j_common_ptr jpeg) {
    char cause[JMSG_LENGTH_MAX];
    jpeg->err->format_message(jpeg, cause);
    give_up(jpeg->client_data,
            jpeg->err->msg_code == JWRN_JPEG_EOF ? "the file is cut short" : cause);
}

/* libjpeg only warns of missing or corrupt data, and makes up the pixels. The two warnings that
 * pass are about header fields that it does not use. */
static void fail_on_warning(j_common_ptr jpeg, int level) {
    int code = jpeg->err->msg_code;
    if (level < 0 && code != JWRN_JFIF_MAJOR && code != JWRN_NOT_SEQUENTIAL)
        fail(jpeg);
}

static void limit_scans(j_common_ptr jpeg) {
    jpeg_reader *self = jpeg->client_data;
    if (self->jpeg.input_scan_number > MAX_SCANS)
        give_up(self, "it has too many scans");
}

static orientation read_header(jpeg_reader *self) {
    jpeg_create_decompress(&self->jpeg);
    self->jpeg.progress = &self->progress;
    jpeg_mem_src(&self->jpeg, self->job->file.bytes, self->job->file.size);
    jpeg_save_markers(&self->jpeg, EXIF_MARKER, 0xffff);
    jpeg_read_header(&self->jpeg, TRUE);
    if (self->jpeg.out_color_space == JCS_UNKNOWN)
        give_up(self, "it is not grey, RGB or CMYK");

    orientation turn = {0};
    for (jpeg_saved_marker_ptr marker = self->jpeg.marker_list; marker; marker = marker->next)
        if (exif_find_orientation(marker->data, marker->data_length, &turn))
            break;
    return turn;
}

static float *upright_pixel(const jpeg_reader *self, orientation turn, size_t x, size_t y) {
    const image *out = self->job->out;
    if (turn.mirror_x)
        x = self->jpeg.output_width - 1 - x;
    if (turn.mirror_y)
        y = self->jpeg.output_height - 1 - y;
    return out->values + (turn.transpose ? x * out->width + y : y * out->width + x) * out->channels;
}

/* Files with Adobe's marker store the light that an ink lets through; others store the ink. */
static float light_through(const jpeg_reader *self, JSAMPLE sample) {
    return (float)(self->jpeg.saw_Adobe_marker ? sample : 255 - sample) / 255;
}

static void convert_pixel(const jpeg_reader *self, const JSAMPLE *samples, float *out) {
    for (uint32_t channel = 0; channel < self->job->out->channels; channel++)
        out[channel] = self->jpeg.out_color_space == JCS_CMYK
                           ? light_through(self, samples[channel]) * light_through(self, samples[3])
                           : (float)samples[channel] / 255;
}

static void read_rows(jpeg_reader *self, orientation turn) {
    j_decompress_ptr jpeg = &self->jpeg;
    jpeg_start_decompress(jpeg);
    JDIMENSION components = (JDIMENSION)jpeg->output_components;
    JSAMPARRAY rows = jpeg->mem->alloc_sarray((j_common_ptr)jpeg, JPOOL_IMAGE,
                                              jpeg->output_width * components, 1);
    for (size_t y = 0; y < jpeg->output_height; y++) {
        jpeg_read_scanlines(jpeg, rows, 1);
        for (size_t x = 0; x < jpeg->output_width; x++)
            convert_pixel(self, rows[0] + x * components, upright_pixel(self, turn, x, y));
    }
    jpeg_finish_decompress(jpeg);
}

static bg_status read_image(jpeg_reader *self) {
    orientation turn = read_header(self);
    uint32_t width = self->jpeg.image_width, height = self->jpeg.image_height;
    bg_status status = decoding_allocate(self->job, turn.transpose ? height : width,
                                         turn.transpose ? width : height,
                                         self->jpeg.out_color_space == JCS_GRAYSCALE ? 1 : 3);
    if (status == BG_OK)
        read_rows(self, turn);
    return status;
}

static bg_status catch_failure(jpeg_reader *self) {
    switch (setjmp(self->failure)) {
    case BG_OK:
        return read_image(self);
    case BG_ERROR_MEMORY:
        return BG_ERROR_MEMORY;
    default:
        return BG_ERROR_DATA;
    }
}

bg_status decode_jpeg(const decoding *job) {
    jpeg_reader self = {.job = job, .progress.progress_monitor = limit_scans};
    self.jpeg.client_data = &self;
    self.jpeg.err = jpeg_std_error(&self.errors);
    self.errors.error_exit = fail;
    self.errors.emit_message = fail_on_warning;
    bg_status status = catch_failure(&self);
    jpeg_destroy_decompress(&self.jpeg);
    return status;
}
