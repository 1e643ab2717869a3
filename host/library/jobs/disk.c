#include "library/jobs/disk.h"

#include "library/system/memory.h"
#include "library/system/temp_file.h"

#include <errno.h>

/* The system maps up to so many bytes around a page that is read. */
enum { NEIGHBOURHOOD = 2 << 20 };

static void fail(bg_job *job, const char *action) {
    bg_job_fail(job, BG_ERROR_DATA, "cannot %s a temporary file in %s: %s", action,
                job->disk->folder, strerror(errno));
}

static void open_rows(bg_job *job, bg_row_file *self) {
    size_t size = job->disk->rows * self->row_bytes;
    if (!size || !bg_job_ok(job))
        return;
    self->file = bg_temp_open(job->disk->folder);
    self->values = self->file < 0 ? NULL : bg_temp_map(self->file, size);
    if (!self->values)
        fail(job, self->file < 0 ? "make" : "write");
}

void bg_disk_open(bg_job *job, bg_disk *self) {
    job->disk = self;
    self->points.file = self->importance.file = -1;
    self->points.values = self->importance.values = NULL;
    self->records = bg_temp_open(self->folder);
    if (self->records < 0)
        fail(job, "make");
    open_rows(job, &self->points);
    open_rows(job, &self->importance);
}

static void close_rows(const bg_row_file *self, uint64_t rows) {
    if (self->values)
        bg_temp_unmap(self->values, rows * self->row_bytes);
    if (self->file >= 0)
        bg_temp_close(self->file);
}

void bg_disk_close(bg_job *job) {
    if (!job->disk)
        return;
    close_rows(&job->disk->points, job->disk->rows);
    close_rows(&job->disk->importance, job->disk->rows);
    if (job->disk->records >= 0)
        bg_temp_close(job->disk->records);
    job->disk = NULL;
}

void bg_disk_write(bg_job *job, int file, uint64_t offset, const void *bytes, size_t size) {
    if (bg_job_ok(job) && !bg_temp_write(file, offset, bytes, size))
        fail(job, "write");
}

void bg_disk_read(bg_job *job, int file, uint64_t offset, void *bytes, size_t size) {
    if (bg_job_ok(job) && !bg_temp_read(file, offset, bytes, size))
        fail(job, "read");
}

void bg_row_file_read(const bg_row_file *self, uint64_t row, void *out) {
    if (!bg_temp_read(self->file, row * self->row_bytes, out, self->row_bytes))
        memcpy(out, self->values + row * self->row_bytes, self->row_bytes);
}

static void shed(const bg_row_file *self, uint64_t first, uint64_t end, uint64_t rows) {
    uint64_t from = first * self->row_bytes / NEIGHBOURHOOD * NEIGHBOURHOOD;
    from -= MIN(from, NEIGHBOURHOOD);
    uint64_t to = MIN(end * self->row_bytes + NEIGHBOURHOOD, rows * self->row_bytes);
    if (self->values && from < to)
        bg_shed_pages(self->values + from, to - from);
}

void bg_disk_shed(const bg_disk *disk, uint64_t first, uint64_t end) {
    if (!disk)
        return;
    shed(&disk->points, first, end, disk->rows);
    shed(&disk->importance, first, end, disk->rows);
}
