/* Passes through points that are not held in memory. */
#ifndef BG_COMMAND_INPUT_STREAMING_H
#define BG_COMMAND_INPUT_STREAMING_H

#include "programs/command/shared/input/point_reader.h"
#include "programs/command/shared/session/session.h"

/* The shares of the progress bar that go to the passes before and after the method. */
#define STREAMING_SURVEY_SHARE 0.08
#define STREAMING_FETCH_SHARE 0.08

bg_status streaming_survey(session *run, const point_reader *reader, bg_survey *bounds,
                           hidden_rows *hidden, bg_error *error);

/* What a bg_stream reads from. */
typedef struct stream_source {
    const point_reader *reader;
    field importance; /* its column is NULL if there is none, or only other ranks have it */
    double *block;
    uint64_t block_rows;
    bg_error error; /* why reading has failed */
} stream_source;

/* `self` has its reader and importance, and must outlive the stream. */
bg_status streaming_open(session *run, stream_source *self, bg_stream *out, bg_error *error);

#endif
