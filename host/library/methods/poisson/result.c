#include "library/methods/poisson/result.h"

#include "library/core/sort.h"
#include "library/jobs/launch.h"
#include "library/methods/poisson/radii.h"
#include "library/spatial/radix_sort.h"
#include "library/system/memory.h"

#include "kernels/methods/poisson/order.cl"

#include <stdlib.h>

enum { WRITE_BLOCK = 1 << 15, SORTED_PRIORITY_BITS = 22 };

void bg_poisson_free(bg_poisson_result *result) {
    if (result) {
        bg_free(result->points);
        bg_free(result->classes);
        bg_free(result->sources);
        bg_free(result->barycentric);
        bg_free(result->radii);
    }
    free(result);
}

static bg_poisson_result *allocate_result(u32 kind, uint32_t dimensions, uint64_t count,
                                          uint32_t classes) {
    bg_poisson_result *result = calloc(1, sizeof *result);
    if (!result)
        return NULL;
    bool has_sources = kind == MESH_DOMAIN || kind == CLOUD_DOMAIN;
    *result = (bg_poisson_result){
        .count = count,
        .fill = 1,
        .dimensions = dimensions,
        .class_count = classes,
        .points = bg_allocate(count, dimensions * sizeof(double)),
        .classes = bg_allocate(count, 1),
        .sources = has_sources ? bg_allocate(count, sizeof(uint64_t)) : NULL,
        .barycentric = kind == MESH_DOMAIN ? bg_allocate(count, 3 * sizeof(double)) : NULL,
        .radii = bg_allocate(classes, classes * sizeof(double))};
    if (result->points && result->classes && result->radii && (result->sources || !has_sources) &&
        (result->barycentric || kind != MESH_DOMAIN))
        return result;
    bg_poisson_free(result);
    return NULL;
}

bg_poisson_result *bg_poisson_of_rows(const bg_points *points, const uint64_t *rows, uint64_t count,
                                      uint32_t classes) {
    bg_poisson_result *result = allocate_result(CLOUD_DOMAIN, points->dimensions, count, classes);
    for (uint64_t index = 0; result && index < count; index++) {
        result->sources[index] = rows[index];
        result->classes[index] = 0;
        bg_point_read(points, rows[index], result->points + index * points->dimensions);
    }
    return result;
}

/* The host maps the samples only for the steps that it takes itself. */
typedef struct collection {
    const bg_board *board;
    u32 count;
    bg_buffer *sorted; /* the nodes in order, if the device has sorted them */
    const i64 *nodes;
    const node_origin *origins;
    bg_keyed *order; /* the same on the host, with as much room again */
    bg_poisson_result *result;
} collection;

static bool map_samples(bg_job *job, collection *self) {
    if (!self->order) {
        self->nodes = bg_buffer_map(job, self->board->samples.nodes, false);
        self->origins = bg_buffer_map(job, self->board->samples.origins, false);
        self->order = bg_scratch_new(job, self->count, 2 * sizeof *self->order);
        const u32 *sorted = self->sorted ? bg_buffer_map(job, self->sorted, false) : NULL;
        for (u32 place = 0; sorted && place < self->count; place++)
            self->order[place].item = sorted[place];
    }
    return bg_job_ok(job);
}

static u32 identity_of(const collection *self, uint64_t node) {
    record_layout layout = {self->board->domain->dimensions, 0};
    return LINKS(NODE(self->nodes, node))->identity;
}

/* By round and priority. The radix sort takes the leading bits, and insertion the few ties. */
static void order_on_host(bg_job *job, collection *self) {
    if (!map_samples(job, self))
        return;
    bg_keyed *order = self->order;
    u32 nodes = self->board->last.samples;
    uint64_t count = 0;
    for (u32 node = 0; node < nodes; node++)
        if (identity_of(self, node) != REMOVED)
            order[count++] =
                (bg_keyed){(u64)self->origins[node].round << SORTED_PRIORITY_BITS |
                               self->origins[node].priority >> (64 - SORTED_PRIORITY_BITS),
                           node};
    bg_sort_keyed(order, order + count, count);
    for (uint64_t index = 1; index < count; index++) {
        bg_keyed next = order[index];
        uint64_t place = index;
        for (; place && order[place - 1].key == next.key &&
               self->origins[order[place - 1].item].priority > self->origins[next.item].priority;
             place--)
            order[place] = order[place - 1];
        order[place] = next;
    }
}

static void order_on_device(bg_job *job, collection *self) {
    const bg_board *board = self->board;
    bg_buffer *origins = board->samples.origins;
    order_job work = {self->count, bit_length(board->shape.round)};
    u32 nodes = board->last.samples;
    self->sorted = bg_buffer_new(job, self->count, sizeof(u32));
    uint64_t scope = bg_scope_open(job);
    bg_sorting all = {bg_buffer_new(job, nodes, sizeof(u32)),
                      bg_buffer_new(job, nodes, sizeof(u32)), nodes, 1};
    BG_LAUNCH(job, key_arrival, nodes, 10, work, origins, all.keys, all.items);
    bg_radix_sort(job, &all, 32);
    BG_LAUNCH(job, break_ties, self->count, 10, work, all.keys, all.items, origins, self->sorted);
    bg_scope_close(job, scope);
}

/* Spreads each class evenly through the order, so that a prefix has them in proportion. */
static void interleave_classes(bg_job *job, collection *self) {
    if (!map_samples(job, self))
        return;
    uint64_t ranks[MAX_CLASSES] = {0};
    for (bg_keyed *next = self->order; next < self->order + self->count; next++) {
        u32 class_index = identity_of(self, next->item) % MAX_CLASSES;
        next->key = ((2 * ranks[class_index]++ + 1) << 31) / self->board->counts[class_index];
    }
    bg_sort_keyed(self->order, self->order + self->count, self->count);
}

static void place_on_mesh(const bg_mesh *mesh, const node_origin *origin, double *weights,
                          double *point) {
    double corners[3][BG_MAX_DIMENSIONS];
    weights[1] = origin->u * 0x1p-31;
    weights[2] = origin->v * 0x1p-31;
    weights[0] = 1 - weights[1] - weights[2];
    for (size_t corner = 0; corner < 3; corner++)
        bg_point_read(&mesh->vertices, mesh->triangles[3 * (size_t)origin->source + corner],
                      corners[corner]);
    for (uint32_t axis = 0; axis < mesh->vertices.dimensions; axis++)
        point[axis] = corners[0][axis] + (weights[1] * (corners[1][axis] - corners[0][axis]) +
                                          weights[2] * (corners[2][axis] - corners[0][axis]));
}

static void write_samples(void *shared, uint64_t first, uint64_t end) {
    const collection *self = shared;
    const bg_domain *domain = self->board->domain;
    bg_poisson_result *result = self->result;
    record_layout layout = {domain->dimensions, 0};
    for (uint64_t index = first; index < end; index++) {
        uint64_t node = self->order[index].item;
        double *point = result->points + index * layout.dimensions;
        result->classes[index] = identity_of(self, node) % MAX_CLASSES;
        if (result->sources)
            result->sources[index] = self->origins[node].source;
        if (result->barycentric)
            place_on_mesh(&domain->call->mesh, self->origins + node,
                          result->barycentric + 3 * index, point);
        else if (result->sources)
            bg_point_read(&domain->call->mesh.vertices, result->sources[index], point);
        else
            EACH_AXIS (axis)
                point[axis] =
                    fmin(domain->low[axis] + (double)NODE(self->nodes, node)[axis] / domain->steps,
                         domain->high[axis]);
    }
}

/* For one class on a mesh, where the host would have to look up three vertices a sample. */
static void write_on_device(bg_job *job, const collection *self) {
    const bg_domain *domain = self->board->domain;
    bg_poisson_result *result = self->result;
    size_t count = self->count;
    bg_buffer *sources = bg_buffer_lend(job, result->sources, count, sizeof(u64), false);
    bg_buffer *weights = bg_buffer_lend(job, result->barycentric, count, 3 * sizeof(u64), false);
    bg_buffer *points =
        bg_buffer_lend(job, result->points, count, domain->dimensions * sizeof(u64), false);
    BG_LAUNCH(job, write_on_mesh, 3 * count, 100, domain->resident.raw, self->sorted,
              self->board->samples.origins, domain->corners, domain->resident.words, sources,
              weights, points);
    memset(result->classes, 0, count);
    bg_buffer_return(job, sources, result->sources);
    bg_buffer_return(job, weights, result->barycentric);
    bg_buffer_return(job, points, result->points);
}

static void write_matrix(const bg_board *board, const double *radii, bg_poisson_result *result) {
    uint32_t classes = result->class_count;
    bg_radii_to_matrix(board->domain, radii, classes, result->radii);
    for (uint32_t entry = 0; entry < classes * classes; entry++)
        result->radii[entry] *= (double)board->shape.shrink / FULL_SCALE;
}

/* The most that order_on_device and write_on_device take on a device, for each sample. */
enum { ORDERING_WORDS = 6, RESULT_WORDS = 14 };

static bool has_room(const bg_job *job, uint64_t samples, uint32_t words) {
    uint64_t bytes = (samples + MAX_CREW) * words * sizeof(u32);
    return job->gpu_shape && bg_job_fits(job, bytes, bytes / 2);
}

bg_poisson_result *bg_collect_samples(const bg_board *board, const double *radii) {
    bg_job *job = board->job;
    const bg_domain *domain = board->domain;
    collection self = {.board = board};
    if (!bg_job_ok(job))
        return NULL;
    for (u32 index = 0; index < board->shape.classes; index++)
        self.count += (u32)board->counts[index];
    bg_buffer_free(job, board->pending.nodes); /* to make room */
    bg_buffer_free(job, board->pending.origins);
    if (has_room(job, board->last.samples, ORDERING_WORDS))
        order_on_device(job, &self);
    else
        order_on_host(job, &self);
    if (board->shape.classes > 1)
        interleave_classes(job, &self);
    self.result =
        allocate_result(domain->call->kind, domain->dimensions, self.count, board->shape.classes);
    if (!self.result) {
        bg_job_fail(job, BG_ERROR_MEMORY, "out of memory");
        return NULL;
    }
    if (!self.order && domain->resident.words && has_room(job, self.count, RESULT_WORDS))
        write_on_device(job, &self);
    else if (map_samples(job, &self))
        bg_parallel_for(job->threads, self.count, WRITE_BLOCK, write_samples, &self);
    write_matrix(board, radii, self.result);
    return self.result;
}
