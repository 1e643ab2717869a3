/* The temporary files of a job whose rows do not fit in memory. */
#ifndef BG_JOBS_DISK_H
#define BG_JOBS_DISK_H

#include "library/jobs/job.h"

/* A value for each row. It is mapped, so that it reads as memory does. */
typedef struct bg_row_file {
    int file;
    char *values;
    size_t row_bytes;
} bg_row_file;

typedef struct bg_disk {
    const char *folder;
    uint64_t rows;
    uint64_t working_bytes; /* of memory, for the rows that are being worked on */
    bg_row_file points, importance;
    int records; /* routed to buckets */
} bg_disk;

/* Makes the files, and sets `job->disk`. The folder, rows, working bytes and both `row_bytes` are
 * set already; a file of none is not made. */
void bg_disk_open(bg_job *job, bg_disk *self);
void bg_disk_close(bg_job *job);

void bg_disk_write(bg_job *job, int file, uint64_t offset, const void *bytes, size_t size);
void bg_disk_read(bg_job *job, int file, uint64_t offset, void *bytes, size_t size);

/* One row, for reading here and there without mapping the pages around it. */
void bg_row_file_read(const bg_row_file *self, uint64_t row, void *out);

/* Lets go of the mapped pages of these rows, and of some around them. `disk` may be NULL. */
void bg_disk_shed(const bg_disk *disk, uint64_t first, uint64_t end);

enum { BG_SHED_ROWS = 1 << 16 };

/* For a loop through all rows, at each of them. */
static inline void bg_disk_pass(const bg_disk *disk, uint64_t row) {
    if (disk && ((row + 1) % BG_SHED_ROWS == 0 || row + 1 == disk->rows))
        bg_disk_shed(disk, row - row % BG_SHED_ROWS, row + 1);
}

#endif
