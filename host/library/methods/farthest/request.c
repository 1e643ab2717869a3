#include "library/methods/farthest/request.h"

#include "kernels/core/random.h"
#include "library/core/options.h"
#include "library/jobs/run.h"
#include "library/system/memory.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum { START_ATTEMPTS = 256 };

void bg_farthest_free(bg_farthest_result *result) {
    if (result) {
        bg_free(result->indices);
        bg_free(result->distances);
        bg_free(result->labels);
        bg_free(result->field);
        bg_free(result->triangles);
        bg_free(result->points);
    }
    bg_free(result);
}

bg_status bg_farthest_open(bg_farthest_request *request, const bg_farthest_options *options,
                           unsigned takes, bg_farthest_result **result, bg_error *error) {
    if (!result)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "result is NULL");
    *result = request->result = NULL;
    bg_farthest_options *own = &request->options;
    if (!BG_COPY_OPTIONS(bg_farthest_options, with_triangles, own, options, error))
        return BG_ERROR_ARGUMENT;
    const char *problem =
        !(own->radius >= 0 && own->cell_size >= 0) || isinf(own->radius) || isinf(own->cell_size)
            ? "the radius and the cell size must be finite and not negative"
        : !own->count && own->radius == 0 ? "give a count or a radius"
        : own->keep_count && !own->keep   ? "keep is NULL"
        : own->costs && !(takes & BG_TAKES_COSTS)
            ? "costs are for fast marching, not for straight lines"
        : own->periodic_box && takes & BG_TAKES_COSTS
            ? "a periodic box is for straight lines in a cloud, not for fast marching"
        : own->cell_size > 0 && !(takes & BG_TAKES_CELL_SIZE)
            ? "a cell size is for the surface of a cloud"
        : own->with_triangles && !(takes & BG_TAKES_TRIANGLES)
            ? "triangles come only from a mesh or a level set"
            : NULL;
    return problem ? BG_FAIL(error, BG_ERROR_ARGUMENT, "%s", problem) : BG_OK;
}

bg_status bg_farthest_run(bg_context *context, double work, bg_method method,
                          bg_farthest_request *request, bg_farthest_result **result,
                          bg_error *error) {
    bg_status status = bg_job_run(context, work, method, request, error);
    if (status == BG_OK)
        *result = request->result;
    else
        bg_farthest_free(request->result);
    return status;
}

void *bg_farthest_allocate(bg_job *job, uint64_t count, size_t element_size) {
    void *memory = bg_job_ok(job) ? bg_allocate(count, element_size) : NULL;
    if (!memory)
        bg_job_fail(job, BG_ERROR_MEMORY, "out of memory");
    return memory;
}

uint64_t bg_farthest_prepare(bg_job *job, bg_farthest_request *request, uint64_t elements,
                             uint64_t available, const char *noun) {
    const bg_farthest_options *options = &request->options;
    uint64_t room = options->count ? options->count : MAX(available, options->keep_count);
    if (!available)
        bg_job_fail(job, BG_ERROR_DATA, "there are no %s", noun);
    if (options->count > available && options->radius > 0)
        room = MAX(available, MIN(options->keep_count, options->count));
    else if (options->count > available)
        bg_job_fail(job, BG_ERROR_DATA, "cannot choose %" PRIu64 " samples from %" PRIu64 " %s",
                    room, available, noun);
    if (options->keep_count > room)
        bg_job_fail(job, BG_ERROR_DATA, "cannot keep %" PRIu64 " of only %" PRIu64 " samples",
                    options->keep_count, room);
    bg_farthest_free(request->result);
    bg_farthest_result *result = request->result = bg_farthest_allocate(job, 1, sizeof *result);
    if (!result)
        return 0;
    *result = (bg_farthest_result){.element_count = elements};
    result->indices = bg_farthest_allocate(job, room, sizeof *result->indices);
    result->distances = bg_farthest_allocate(job, room, sizeof *result->distances);
    if (options->with_cells) {
        result->labels = bg_farthest_allocate(job, elements, sizeof *result->labels);
        result->field = bg_farthest_allocate(job, elements, sizeof *result->field);
    }
    return bg_job_ok(job) ? room : 0;
}

uint64_t bg_farthest_draw(uint64_t seed, uint64_t count, bool (*is_usable)(const void *, uint64_t),
                          const void *things) {
    u64 stream = random_stream(seed, RANDOM_START), drawn = random64(stream, 0) % count;
    for (u64 attempt = 1; !is_usable(things, drawn); attempt++)
        drawn = (attempt < START_ATTEMPTS ? random64(stream, attempt) : drawn + 1) % count;
    return drawn;
}
