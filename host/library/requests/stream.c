/* bg_sample on a source that a bg_stream fills. */
#include "library/core/options.h"
#include "library/jobs/run.h"
#include "library/requests/source.h"

static int read_block(void *user, const bg_block *block) {
    const bg_stream *stream = user;
    return stream->read(stream->user, block->first, block->count, block->points, block->values);
}

/* Another member of a team may call bg_sample, and so the source is opened alone. */
static bg_status open_alone(bg_context *context, const bg_stream *stream,
                            const bg_sample_options *options, bg_source **source, bg_error *error) {
    bg_stream own;
    bg_sample_options share;
    if (!BG_COPY_OPTIONS(bg_stream, temp_folder, &own, stream, error) ||
        !BG_COPY_OPTIONS(bg_sample_options, batch, &share, options, error))
        return BG_ERROR_ARGUMENT;
    if (share.method != BG_METHOD_STRATIFIED || share.importance)
        return BG_FAIL(error, BG_ERROR_ARGUMENT,
                       "a stream takes the default method, and its importance from `read`");
    const bg_team team = context->team;
    bg_sample_options planned = {sizeof planned,
                                 share.count / MAX(team.member_count, 1) + (share.count > 0),
                                 .keep_count = share.keep_count, .effort = share.effort};
    bg_source_options opening = {sizeof opening,
                                 {NULL, own.type, own.count, own.dimensions, 0, 0},
                                 own.read ? read_block : NULL,
                                 &own,
                                 own.has_importance != 0,
                                 .request = &(bg_request){sizeof(bg_request), .sample = &planned},
                                 .memory = own.memory,
                                 .temp_folder = own.temp_folder};
    context->team = (bg_team){0};
    bg_status status = bg_source_open(context, &opening, source, error);
    context->team = team;
    return status;
}

static bg_status sample(bg_context *context, const bg_source *source,
                        const bg_sample_options *options, uint64_t *indices, double *weights,
                        bg_error *error) {
    bg_sample_options own;
    BG_COPY_OPTIONS(bg_sample_options, batch, &own, options, NULL);
    own.size = sizeof own;
    own.importance = source->values;
    bg_source_enter(context, source);
    bg_status status = bg_sample(context, &source->points, &own, indices, weights, error);
    bg_source_leave(context);
    return status;
}

bg_status bg_sample_stream(bg_context *context, const bg_stream *stream,
                           const bg_sample_options *options, uint64_t *indices, double *weights,
                           bg_error *error) {
    static const double READING = 0.12;
    if (!context)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "context is NULL");
    bg_source *source = NULL;
    bg_error flaw = {0};
    bg_context_begin(context);
    bg_context_allot(context, (bg_span){0, 1}, 0, READING);
    open_alone(context, stream, options, &source, &flaw);
    bg_context_allot(context, (bg_span){0, 1}, READING, 1);
    bg_status status = source ? sample(context, source, options, indices, weights, error)
                              : bg_job_run_together(context, &flaw, 0, NULL, NULL, error);
    bg_context_end(context);
    bg_source_close(source);
    return status;
}
