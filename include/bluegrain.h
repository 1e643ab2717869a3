/* bluegrain: small, evenly spread samples of large scattered data.
 *
 * The library has no global state, never prints and never exits. A context serves one thread at a
 * time; separate contexts are independent. For the same input, options and library version, every
 * device returns the same rows in the same order.
 *
 * Every options struct starts with `size`. Set it to the struct's `sizeof` and leave the fields you
 * do not need at zero, which selects their defaults. Later versions only append fields. */
#ifndef BLUEGRAIN_H
#define BLUEGRAIN_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(_WIN32) && defined(BG_BUILDS_LIBRARY)
#define BG_API __declspec(dllexport)
#elif defined(__GNUC__) && !defined(_WIN32)
#define BG_API __attribute__((visibility("default")))
#else
#define BG_API
#endif

#define BG_VERSION_MAJOR 0
#define BG_VERSION_MINOR 2
#define BG_VERSION_PATCH 0

#define BG_MAX_DIMENSIONS 8

/* The version of the library that is running, as "major.minor.patch". */
BG_API const char *bg_version(void);

/* ---- Errors ---- */

typedef enum bg_status {
    BG_OK = 0,
    BG_ERROR_ARGUMENT = 1, /* the call is wrong, whatever the data */
    BG_ERROR_DATA = 2,     /* the data is invalid, or cannot meet the request */
    BG_ERROR_MEMORY = 3,   /* the host ran out of memory */
    BG_ERROR_DEVICE = 4,   /* an OpenCL device is missing or failed */
    BG_ERROR_CANCELLED = 5 /* the progress callback asked to stop */
} bg_status;

/* Owned by the caller and written only on failure. Every `error` argument may be NULL. */
typedef struct bg_error {
    bg_status status;
    char message[1024];
} bg_error;

/* ---- Devices and contexts ---- */

typedef enum bg_device_kind {
    BG_DEVICE_KIND_GPU = 0,
    BG_DEVICE_KIND_CPU = 1,
    BG_DEVICE_KIND_OTHER = 2
} bg_device_kind;

typedef struct bg_device_info {
    size_t size; /* set by the caller */
    char name[256];
    char platform[128];
    char version[128];
    char problem[256]; /* why the device cannot be used; empty if it can */
    bg_device_kind kind;
    uint32_t compute_units;
    uint64_t memory;         /* bytes */
    uint64_t largest_buffer; /* bytes */
} bg_device_info;

/* Counts the OpenCL devices of all platforms, usable or not. No platform is no error. */
BG_API bg_status bg_device_count(uint32_t *count, bg_error *error);

/* Describes the device that "opencl:<index>" selects. */
BG_API bg_status bg_device_describe(uint32_t index, bg_device_info *info, bg_error *error);

/* How work is laid out on an OpenCL device. Results do not depend on it. */
typedef enum bg_kernel_shape {
    BG_SHAPE_AUTO = 0,
    BG_SHAPE_GPU = 1, /* many short work-items that cooperate in groups */
    BG_SHAPE_CPU = 2  /* few long work-items */
} bg_kernel_shape;

/* Called on the calling thread while a method runs. `fraction` covers the whole call and rises from
 * 0 to 1. Return nonzero to cancel. */
typedef int (*bg_progress)(void *user, const char *stage, double fraction);

typedef struct bg_context_options {
    size_t size;
    /* "auto" or NULL: a GPU, once the context's jobs add up to enough to repay starting it; else
     *                 the C back end, which also takes small jobs and those that fail on a device.
     * "cpu":          the C back end.
     * "opencl":       the best OpenCL device, or an error.
     * "opencl:N":     OpenCL device N, or an error. */
    const char *device;
    bg_progress progress;
    void *progress_user;
    uint32_t threads;         /* host threads; default: one a processor */
    uint32_t work_group_size; /* upper limit, for drivers that misreport theirs */
    bg_kernel_shape shape;
    double progress_interval; /* seconds without a callback after a call's start, and after each */
    /* The bytes that a job may take on the device; default: 7/8 of what it has. The default sampler
     * then works in pieces. Any other job that needs more runs in C, with a notice. */
    uint64_t memory;
    /* Of several equally good devices, "auto" and "opencl" take this one, modulo their number. */
    uint32_t device_turn;
    /* The folder that keeps compiled kernels between runs, or "" for none. Default: the variable
     * BLUEGRAIN_KERNEL_CACHE, else bluegrain in XDG_CACHE_HOME or ~/.cache; on macOS that is
     * ~/Library/Caches, and on Windows LOCALAPPDATA. Paths are UTF-8 there. */
    const char *kernel_cache;
    uint32_t time_kernels; /* nonzero: the report gives each kernel's time on the device */
} bg_context_options;

typedef struct bg_context bg_context;

/* `options` may be NULL. A context keeps its compiled kernels, so reuse it. With "auto", OpenCL is
 * not started until a job needs it. */
BG_API bg_status bg_context_create(const bg_context_options *options, bg_context **context,
                                   bg_error *error);

/* Accepts NULL. */
BG_API void bg_context_destroy(bg_context *context);

typedef struct bg_stage {
    const char *name;
    double seconds;
} bg_stage;

/* The launches of one OpenCL kernel, added up. */
typedef struct bg_kernel_use {
    const char *name;
    uint64_t launches, work_items;
    double seconds; /* by the device's own clock; 0 without `time_kernels` */
} bg_kernel_use;

/* What the last call on a context did. Later versions only append fields. */
typedef struct bg_report {
    const char *device;      /* "cpu" or "opencl:N" */
    const char *device_name; /* for people */
    const char *notice;      /* why the job left a device for the C back end; else NULL */
    const bg_stage *stages;
    size_t stage_count;
    uint64_t skipped;           /* rows that were not usable */
    uint64_t launches;          /* OpenCL kernel launches */
    uint64_t round_trips;       /* times that the host waited for the device */
    uint64_t bytes_transferred; /* between host and device, both ways */
    double kernel_size;         /* that BG_METHOD_CLASSIC used, given or estimated */
    uint64_t time_steps;        /* of bg_sample_tracks */
    uint64_t gaps;              /* the same: how often a track had no row at a step of its life */
    uint64_t device_memory;     /* the most bytes that were in use there */
    uint64_t pieces;            /* into which the default sampler cut its points; 0 if it did not */
    uint64_t bytes_exchanged;   /* that this member of a team sent to the others */
    double serial_seconds;      /* of the call, in which one host thread worked alone */
    const bg_kernel_use *kernels;
    size_t kernel_count;
} bg_report;

/* Owned by the context, and valid until the next call on it. */
BG_API const bg_report *bg_context_report(const bg_context *context);

/* ---- Points ---- */

typedef enum bg_type { BG_F32 = 1, BG_F64 = 2 } bg_type;

/* A view of `count` rows. Coordinate `a` of row `r` is at byte `r * stride + a * axis_stride` from
 * `data`, and need not be aligned. A row is not usable, and is never chosen, if a coordinate is
 * NaN, infinite, or a usual mark for no data: about 3.4e38, 1.8e308 or 9.97e36, of either sign. */
typedef struct bg_points {
    const void *data;
    bg_type type;
    uint64_t count;
    uint32_t dimensions;   /* 1 to BG_MAX_DIMENSIONS */
    ptrdiff_t stride;      /* default: `dimensions` values */
    ptrdiff_t axis_stride; /* default: one value */
} bg_points;

/* 1 to BG_MAX_DIMENSIONS columns of values, with a row for each point. A value that is not finite
 * counts as missing. */
typedef bg_points bg_values;

/* Counts the usable rows. */
BG_API bg_status bg_count_usable(bg_context *context, const bg_points *points, uint64_t *usable,
                                 bg_error *error);

#define BG_MAX_NEAREST 16

/* Finds, exactly, the `count` sites nearest to each query: nearest first, and the lower row first
 * in a tie. `rows` and `distances` get `count` elements a query, and either may be NULL. Where
 * there are too few usable sites, or a query is not usable, they hold -1 and infinity. */
BG_API bg_status bg_nearest(bg_context *context, const bg_points *sites, const bg_points *queries,
                            uint32_t count, int64_t *rows, double *distances, bg_error *error);

/* Nodes at even steps, numbered as in a C array: the last axis varies fastest. `low` and `high` are
 * the first and the last node. If all are zero, the nodes lie at 0, 1, 2 and so on. */
typedef struct bg_grid {
    uint32_t dimensions;
    uint64_t shape[BG_MAX_DIMENSIONS];
    double low[BG_MAX_DIMENSIONS], high[BG_MAX_DIMENSIONS];
} bg_grid;

typedef struct bg_box {
    uint32_t dimensions; /* 1 to 6 */
    uint32_t periodic;   /* nonzero: distances wrap around each axis */
    double low[BG_MAX_DIMENSIONS], high[BG_MAX_DIMENSIONS];
} bg_box;

/* ---- Void-and-cluster sampling ---- */

typedef enum bg_sample_method {
    BG_METHOD_STRATIFIED = 0, /* follows any density */
    BG_METHOD_CLASSIC = 1     /* the published algorithm, with one kernel size */
} bg_sample_method;

/* More effort takes longer and gives a more even sample. Every effort is equally fair. */
typedef enum bg_effort { BG_EFFORT_NORMAL = 0, BG_EFFORT_LOW = 1, BG_EFFORT_HIGH = 2 } bg_effort;

typedef enum bg_order {
    BG_ORDER_PROGRESSIVE = 0, /* every prefix is a good sample too */
    BG_ORDER_INPUT = 1        /* the same rows, the kept ones included, by rising number; faster */
} bg_order;

typedef struct bg_sample_options {
    size_t size;
    uint64_t count; /* samples to choose, the kept ones included: 1 to the number of usable rows */
    uint64_t seed;
    bg_sample_method method;

    /* One for each row, finite and not negative. The samples follow the data's density times this.
     * A row of zero importance is never chosen; one that deserves over one sample gets one. */
    const double *importance;

    /* Distinct usable rows that come first in progressive order. The rest fill the voids. */
    const uint64_t *keep;
    uint64_t keep_count;

    /* For BG_METHOD_CLASSIC alone. */
    uint64_t initial;   /* random samples to start from; default: 1, or 10% with importance */
    double kernel_size; /* h_P, the radius at the data's own spacing; default: estimated */
    uint64_t batch;     /* voids tried at once, up to 4096; it changes only the speed */

    bg_effort effort; /* for BG_METHOD_STRATIFIED alone */
    bg_order order;

    /* For BG_METHOD_STRATIFIED alone: distances wrap around this box, whatever its `periodic` says,
     * and a point outside it counts as its image inside. */
    const bg_box *periodic_box;
} bg_sample_options;

/* Chooses `options->count` distinct rows that are evenly spaced and follow the data's density. With
 * the default method and no kept rows, a row has the same chance as in sampling at random: count
 * over the usable rows, or in proportion to its importance.
 *
 * `indices` receives them in `options->order`. `weights` may be NULL; otherwise it receives the
 * number of rows that each sample stands for. These undo the importance, and sum to the number of
 * usable rows that have a positive importance or are kept. Both hold `options->count` elements, and
 * are undefined after a failure. */
BG_API bg_status bg_sample(bg_context *context, const bg_points *points,
                           const bg_sample_options *options, uint64_t *indices, double *weights,
                           bg_error *error);

/* Rows that need not fit in memory. */
typedef struct bg_stream {
    size_t size;
    uint64_t count;
    uint32_t dimensions;
    bg_type type;

    /* Writes the coordinates of `count` rows from `first` on, packed; and their importance, unless
     * that is NULL. A nonzero return fails the call with BG_ERROR_DATA. It is called on the calling
     * thread, for all rows in rising order; and so once more if the job is repeated in C. */
    int (*read)(void *user, uint64_t first, uint64_t count, void *points, double *importance);
    void *user;
    uint32_t has_importance;

    uint64_t memory;         /* the most of the host's bytes to take; default: what is available */
    const char *temp_folder; /* default: TMPDIR, else /tmp or TEMP; /var/tmp if that is in memory */
} bg_stream;

/* Gives the rows and weights that bg_sample gives for the same points. If they do not fit in
 * `memory`, they go to temporary files, which have no names and so cannot be left behind. Too
 * little memory for the samples, or too little disk, fails before any row is read.
 *
 * It has only the default method, and `options->importance` must be NULL. In a team, each member
 * may call this or bg_sample. bg_source_open does this and more. */
BG_API bg_status bg_sample_stream(bg_context *context, const bg_stream *stream,
                                  const bg_sample_options *options, uint64_t *indices,
                                  double *weights, bg_error *error);

/* A number of samples: `fraction` of the usable rows, to the nearest and at least 1; or if that is
 * zero, `count`. */
typedef struct bg_amount {
    uint64_t count;
    double fraction;
} bg_amount;

BG_API uint64_t bg_amount_count(bg_amount wanted, uint64_t usable);

/* Rows that are sampled apart from each other, such as classes or kinds of particles. */
typedef struct bg_groups {
    size_t size;
    const int32_t *labels; /* each row's group, below `group_count`; a negative one leaves it out */
    uint32_t group_count;
    uint32_t each; /* nonzero: the count is each group's, and a smaller one gives all its rows */
    /* In place of the count and `each`: one for each group, which gives at most all its rows. */
    const bg_amount *amounts;
} bg_groups;

/* Numbers labels of text as groups, from 0 in rising order. A label has a cell in each of
 * `columns`, and `cells` has them label by label. `groups` receives a number for each label.
 *
 * Cells that are NULL, empty, or a usual word for no value, such as NA or NaN, are equal and come
 * last. If a column's other cells are all decimal numbers they compare as those, exactly, so that 2
 * and 2.0 are equal; and otherwise byte by byte. */
BG_API bg_status bg_number_labels(const char *const *cells, uint64_t count, uint32_t columns,
                                  int32_t *groups, uint32_t *group_count, bg_error *error);

/* Samples each group evenly on its own. The groups share `options->count` in proportion to their
 * usable rows, or to their importance, with at least one each where the count allows. In
 * progressive order, every prefix has them in about that proportion. The weights estimate sums over
 * each group without bias.
 *
 * `count` receives the number of samples. `indices` and `weights` need room for `options->count`;
 * with `each` or `amounts`, for what the groups get in all, which is at most all rows. */
BG_API bg_status bg_sample_groups(bg_context *context, const bg_points *points,
                                  const bg_groups *groups, const bg_sample_options *options,
                                  uint64_t *indices, double *weights, uint64_t *count,
                                  bg_error *error);

#define BG_MAX_PARTS 32

typedef struct bg_split_options {
    size_t size;
    uint64_t seed;
    uint32_t parts; /* 2 to BG_MAX_PARTS, and at most the number of usable rows */
    bg_effort effort;
    const bg_box *periodic_box; /* as for bg_sample */
} bg_split_options;

/* Divides the usable rows into parts whose sizes differ by at most one, each an even sample of the
 * whole. A row is equally likely to be in each. `parts` receives every row's part, from 0, or -1
 * for a row that is not usable. */
BG_API bg_status bg_split(bg_context *context, const bg_points *points,
                          const bg_split_options *options, int32_t *parts, bg_error *error);

/* The same within each group, so that every part has its share of each: within one row, as are the
 * parts' whole sizes. A row in no group gets -1. `each` means nothing here. */
BG_API bg_status bg_split_groups(bg_context *context, const bg_points *points,
                                 const bg_groups *groups, const bg_split_options *options,
                                 int32_t *parts, bg_error *error);

typedef enum bg_reduction { BG_REDUCE_SUM = 0, BG_REDUCE_MAX = 1 } bg_reduction;

typedef struct bg_message {
    void *data;
    uint64_t size; /* in bytes; an empty message is neither sent nor received */
} bg_message;

/* Processes or threads that sample together, over MPI or anything like it. All members call each of
 * the two functions at the same time, and those must not fail. */
typedef struct bg_team {
    size_t size;
    uint32_t rank, member_count;
    void *user;
    /* Replaces each value by the sum, modulo 2^64, or the maximum of all members' values. */
    void (*reduce)(void *user, uint64_t *values, size_t count, bg_reduction how);
    /* Sends outgoing[m] to each member m, and receives incoming[m] from it. */
    void (*exchange)(void *user, const bg_message *outgoing, const bg_message *incoming);
} bg_team;

/* Makes the context a member of `team`, which is copied, or of none if that is NULL.
 *
 * All members then call bg_sample, bg_split, their forms for groups, bg_entropy, bg_local_error,
 * bg_count_for_error, bg_source_open and bg_choose together, and get what one caller would for all
 * their points, one member's after another. Each passes its own points with their labels,
 * importance or values, and otherwise the same arguments, in which rows count through all members'
 * points. The method must be the default. Members but the first may pass NULL for bg_sample's
 * `indices`, and are then not sent them. If one member fails, all do alike. Other functions ignore
 * the team. */
BG_API bg_status bg_context_set_team(bg_context *context, const bg_team *team, bg_error *error);

typedef struct bg_entropy_options {
    size_t size;
    uint64_t count; /* the samples to come, whose spacing sets what is near; default: 1% */
    uint64_t seed;
    uint64_t bins; /* over each column's range: 2 to 256; default 32 */
} bg_entropy_options;

/* Writes each row's importance 2^H / bins, where H is the entropy of the values near it, the
 * largest over the columns. Rows that are not usable get 0. `options` may be NULL. */
BG_API bg_status bg_entropy(bg_context *context, const bg_points *points, const bg_values *values,
                            const bg_entropy_options *options, double *importance, bg_error *error);

/* Distinct usable rows, however they were chosen. */
typedef struct bg_subset {
    const uint64_t *indices;
    const double *weights; /* positive; NULL for equal ones */
    uint64_t count;
} bg_subset;

/* Writes each sample's local error, from 0 to 1: the Wasserstein distance between the distribution
 * of a value among the nearby data and among the nearby weighted samples, over the value's range.
 * With several columns it is the largest. */
BG_API bg_status bg_local_error(bg_context *context, const bg_points *points,
                                const bg_values *values, const bg_subset *sample, double *errors,
                                bg_error *error);

/* Finds a small count at which bg_sample, with these options, has a mean local error of at most
 * `max_error`. `options->count` is ignored. */
BG_API bg_status bg_count_for_error(bg_context *context, const bg_points *points,
                                    const bg_values *values, const bg_sample_options *options,
                                    double max_error, uint64_t *count, bg_error *error);

/* ---- Trajectories ---- */

/* Each row is one track's position at one time. Rows may come in any order. */
typedef struct bg_tracks {
    bg_points points;
    const uint64_t *ids; /* equal for the rows of one track */
    const double *times; /* rows whose time is not finite are skipped */
} bg_tracks;

typedef struct bg_tracks_options {
    size_t size;
    uint64_t count; /* tracks to show at each time step */
    uint64_t seed;
    uint64_t swaps; /* cluster-to-void exchanges allowed at each step; default: none */
    double step;    /* bins the times, from the earliest; default: each distinct time is a step */
    /* In place of `count` and `swaps`: so many tracks in all, or all if there are fewer, each shown
     * from start to end. Every track has the same chance, and they are spread evenly over their
     * mean positions and times. */
    uint64_t total;
} bg_tracks_options;

/* Shows `options->count` evenly spread tracks at each step, or all if there are fewer. A track
 * exists from its first step to its last, and stays shown for that long unless it is swapped out.
 *
 * `segments` receives, for each row, -1 if it is not shown. Otherwise it is the number of the
 * stretch during which its track is shown without a break; these count from 0 in order of their
 * start. */
BG_API bg_status bg_sample_tracks(bg_context *context, const bg_tracks *tracks,
                                  const bg_tracks_options *options, int64_t *segments,
                                  bg_error *error);

/* ---- Poisson-disk sampling ---- */

#define BG_MAX_CLASSES 32

/* Triangles that have a vertex that is not usable are left out. */
typedef struct bg_mesh {
    bg_points vertices;        /* in 2 or 3 dimensions */
    const uint32_t *triangles; /* three vertex rows each */
    uint64_t triangle_count;
} bg_mesh;

/* An image that covers a box; its first row lies at the low end of the second axis. */
typedef struct bg_density {
    const float *values; /* 0 to 1, row by row, with the channels side by side */
    uint32_t width, height;
    uint32_t channels; /* 1, or one for each class */
} bg_density;

typedef struct bg_poisson_options {
    size_t size;
    uint64_t seed;
    uint32_t class_count; /* 1 to BG_MAX_CLASSES; default 1 */
    /* Nonzero: all pairs of classes keep the distance of the two densest. No class then has less
     * room than another, which keeps their shares true where a density changes their order. */
    uint32_t equal_between_classes;

    /* Set one of these, with an element for each class. One radius without `rho` fills the domain;
     * other radii get counts from `rho`. Counts are met exactly, with radii from `rho` that shrink
     * if they must. */
    const double *radii;
    const uint64_t *counts;
    double rho; /* a radius over that of the densest packing of as many samples; default 0.67 */

    /* To vary the radii. Two samples keep the mean of the distances at their places. */
    const double *radius_scales; /* a positive factor for each vertex of a mesh or row of a cloud */
    const bg_density *density; /* in a 2-D box: radii are divided by its root; 0 gets no samples */

    /* For a cloud. */
    const bg_box *periodic_box; /* as for bg_sample */
    /* With either of these, the rows are tried one by one on the host. There is then one class, or
     * those of bg_poisson_groups, and neither `rho` nor `radius_scales`. */
    const uint64_t *keep; /* distinct usable rows that come first, however close they are */
    uint64_t keep_count;
    const double *preferences; /* one for each row: the higher wins a conflict, and NaN is lowest */

    /* In place of `radii` and `counts`: class_count^2 least distances, symmetric, with the radii on
     * the diagonal. The other entries may be zero, or larger than the radii. */
    const double *r_matrix;
} bg_poisson_options;

/* The samples, in an order whose prefixes have the classes in proportion. Later versions only
 * append fields. */
typedef struct bg_poisson_result {
    uint64_t count;
    uint32_t dimensions, class_count;
    double *points; /* count * dimensions */
    uint8_t *classes;
    uint64_t *sources;   /* each sample's triangle or row; NULL in a box */
    double *barycentric; /* count * 3 on a mesh; else NULL */
    double *radii; /* the r-matrix that holds, class_count^2 distances, before local factors */
    /* The least share of its count from `rho` that a class reached. It is below 1 only in a cloud
     * or with the default `rho`; otherwise running out of room is an error. */
    double fill;
} bg_poisson_result;

/* No two samples are closer, in a straight line, than their classes' entry of the r-matrix. On
 * success the caller frees `*result` with bg_poisson_free. */
BG_API bg_status bg_poisson_box(bg_context *context, const bg_box *box,
                                const bg_poisson_options *options, bg_poisson_result **result,
                                bg_error *error);
BG_API bg_status bg_poisson_mesh(bg_context *context, const bg_mesh *mesh,
                                 const bg_poisson_options *options, bg_poisson_result **result,
                                 bg_error *error);
BG_API bg_status bg_poisson_cloud(bg_context *context, const bg_points *points,
                                  const bg_poisson_options *options, bg_poisson_result **result,
                                  bg_error *error);

/* With one radius or one count, each group is sampled on its own, and the count is shared as in
 * bg_sample_groups. The result then has one class, with the least of the groups' radii.
 *
 * With a radius for each of several groups, those are the classes: a row can only be a sample of
 * its own, and rows are added, one by one on the host, until none is left that keeps the r-matrix.
 */
BG_API bg_status bg_poisson_groups(bg_context *context, const bg_points *points,
                                   const bg_groups *groups, const bg_poisson_options *options,
                                   bg_poisson_result **result, bg_error *error);

/* Accepts NULL. */
BG_API void bg_poisson_free(bg_poisson_result *result);

/* ---- Farthest-point sampling ---- */

/* An element is a row of a cloud, a vertex of a mesh, or a node of a grid. */
typedef struct bg_farthest_options {
    size_t size;
    /* Set either or both: sampling stops at `count` samples, the kept ones included, or once no
     * element is farther than `radius` from a sample. */
    uint64_t count;
    double radius;
    uint64_t seed; /* draws the first sample, and breaks ties */

    /* Distinct elements that come first, in this order. */
    const uint64_t *keep;
    uint64_t keep_count;

    /* For fast marching: one for each element, finite and not negative. A path's length is weighted
     * by it, so a higher cost draws more samples. It counts as at least 1e-6 of the highest. */
    const double *costs;
    double cell_size; /* of bg_farthest_surface's band; default: about the points' spacing */

    uint32_t with_cells;     /* nonzero: fill `labels` and `field` */
    uint32_t with_triangles; /* nonzero: fill `triangles`, for a mesh or a level set */

    const bg_box *periodic_box; /* for straight lines in a cloud; as for bg_sample */
} bg_farthest_options;

/* Later versions only append fields. */
typedef struct bg_farthest_result {
    uint64_t count;
    uint64_t *indices; /* distinct elements, in the order of choosing */
    double *distances; /* to the nearest earlier sample; infinite where none can be reached */
    double radius;     /* the largest distance that is left */

    /* For each element: its nearest sample's place in `indices`, and the distance to it. An element
     * that is not usable, or that no sample reaches, has -1 and infinity. */
    uint64_t element_count;
    int64_t *labels;
    double *field;

    /* The dual of the Voronoi cells: three places in `indices` wherever three cells meet. Edges
     * are turned so that no triangle is flat. */
    uint64_t triangle_count;
    uint32_t *triangles;

    double *points; /* on a level set, count * 3 coordinates; else NULL */
} bg_farthest_result;

/* Each sample is the element farthest from all before it. On success the caller frees `*result`
 * with bg_farthest_free.
 *
 * In a cloud the distance is a straight line. */
BG_API bg_status bg_farthest_cloud(bg_context *context, const bg_points *points,
                                   const bg_farthest_options *options, bg_farthest_result **result,
                                   bg_error *error);

/* The same for each group on its own, with the count shared as in bg_sample_groups. `distances` are
 * within a group, and `radius` is the largest that any sampled group leaves. There are no cells. */
BG_API bg_status bg_farthest_groups(bg_context *context, const bg_points *points,
                                    const bg_groups *groups, const bg_farthest_options *options,
                                    bg_farthest_result **result, bg_error *error);

/* In the next four it is the length of the shortest path, found by fast marching on the host:
 * through a grid of 1 to 3 dimensions; over a mesh, whose coincident vertices are joined, and whose
 * vertices without a triangle are not usable; or over the surface that points in 2 or 3 dimensions
 * lie on. */
BG_API bg_status bg_farthest_grid(bg_context *context, const bg_grid *grid,
                                  const bg_farthest_options *options, bg_farthest_result **result,
                                  bg_error *error);
BG_API bg_status bg_farthest_mesh(bg_context *context, const bg_mesh *mesh,
                                  const bg_farthest_options *options, bg_farthest_result **result,
                                  bg_error *error);
BG_API bg_status bg_farthest_surface(bg_context *context, const bg_points *points,
                                     const bg_farthest_options *options,
                                     bg_farthest_result **result, bg_error *error);

/* Over the surface on which one column of values, with a row for each node of a 3-D grid, equals
 * `level`. A node stands for the cell whose lowest corner it is, and is usable if the surface
 * passes through that cell. */
BG_API bg_status bg_farthest_level_set(bg_context *context, const bg_grid *grid,
                                       const bg_values *values, double level,
                                       const bg_farthest_options *options,
                                       bg_farthest_result **result, bg_error *error);

/* Accepts NULL. */
BG_API void bg_farthest_free(bg_farthest_result *result);

/* Clouds of any sizes, all in the same number of dimensions. */
typedef struct bg_batch {
    const bg_points *clouds;
    uint64_t cloud_count;
    const uint64_t *counts; /* the samples of each; NULL for the options' count */
    const uint64_t *starts; /* the first row of each; NULL to draw them */
} bg_batch;

/* Gives what bg_farthest_cloud gives for each cloud, one cloud after another. Of the options, only
 * `count` and `seed` may be set. `distances` may be NULL. */
BG_API bg_status bg_farthest_batch(bg_context *context, const bg_batch *batch,
                                   const bg_farthest_options *options, uint64_t *indices,
                                   double *distances, bg_error *error);

/* Writes a cost for each node of a grid that is higher where the values, such as an image's
 * channels, change faster. Their gradient is taken with the derivative of a Gaussian whose standard
 * deviation is `sigma` nodes; zero means 2. The values must be finite. */
BG_API bg_status bg_gradient_cost(bg_context *context, const bg_grid *grid, const bg_values *values,
                                  double sigma, double *costs, bg_error *error);

/* ---- Any method on rows of any size ---- */

/* What is to be chosen from a source. Exactly one of the first four is set. */
typedef struct bg_request {
    size_t size;
    const bg_sample_options *sample;
    const bg_split_options *split;
    const bg_poisson_options *poisson;
    const bg_farthest_options *farthest;
    /* The periodic box of those is in the units that the source was given. One of a single axis
     * stands for all axes. */

    double fraction;         /* of the usable rows, in place of the options' count or counts */
    const bg_groups *groups; /* may be NULL; with its `amounts`, a count serves only to plan */

    /* For `sample`. The values have a row for each of the source's. */
    const bg_values *entropy; /* the importance is multiplied by what bg_entropy gives for these */
    uint64_t bins;
    const bg_values *values; /* the local error is measured in these */
    double max_error;        /* in place of a count, as for bg_count_for_error */
    uint32_t with_weights;
} bg_request;

/* Consecutive rows, for a source's reader to fill in. What is not wanted is NULL. */
typedef struct bg_block {
    uint64_t first, count;
    void *points;   /* packed; a row that is to take no part gets NaN */
    double *values; /* column after column, `value_step` elements apart */
    uint64_t value_step;
    int32_t *labels;
} bg_block;

typedef struct bg_source_options {
    size_t size;
    /* The rows' shape; and their `data`, if that is at hand. It is then used where it lies, unless
     * it must be converted, or the rows stream and `read` can give them. */
    bg_points points;
    /* Called on the calling thread, for all rows in rising order. A nonzero return fails the call
     * with BG_ERROR_DATA. */
    int (*read)(void *user, const bg_block *block);
    void *user;
    uint32_t value_count; /* further columns that it gives, such as an importance */
    uint32_t has_labels;

    /* Nonzero: the two coordinates are longitude and latitude in degrees, and become three in
     * metres. Or: each axis is scaled so that its range, or that of `ranges`, is 0 to 1. */
    uint32_t sphere, normalize;
    const bg_box *ranges;

    /* What will be asked, so that a request that has no meaning or no room fails before any row is
     * read. Its arrays need not be there yet. May be NULL. */
    const bg_request *request;
    uint64_t memory;         /* the most of the host's bytes to take; default: what is available */
    const char *temp_folder; /* as a bg_stream's */
} bg_source_options;

/* Rows in the space that distances are measured in. If they and the request do not fit in memory
 * they stream: the arrays then lie in temporary files, and are best gone through in order. The
 * library owns this, and later versions only append fields. */
typedef struct bg_source {
    bg_points points;
    double *values;  /* column after column */
    int32_t *labels; /* the caller may renumber them */
    uint32_t is_streamed;
    uint64_t own_usable;

    /* These are over all members of a team. */
    uint64_t first_row, all_rows, usable;
    bg_box bounds, ranges;  /* of the usable points; and what `normalize` went by */
    uint32_t mixed_axes[2]; /* the longest, and one that seems to be in another unit; else equal */
} bg_source;

/* On success the caller closes `*source`, after freeing what was chosen from it. It serves any
 * context with the same team, but one at a time. */
BG_API bg_status bg_source_open(bg_context *context, const bg_source_options *options,
                                bg_source **source, bg_error *error);

/* For a long pass through a source's arrays or its parts, now and then: lets go of the pages that
 * have come in from its files. */
BG_API void bg_source_shed(const bg_source *source);

/* Accepts NULL. */
BG_API void bg_source_close(bg_source *source);

/* What was chosen, whatever the method. Arrays that the request does not give are NULL. The library
 * owns this, and later versions only append fields. */
typedef struct bg_picks {
    uint64_t count;
    const uint64_t *rows;
    const double *weights, *errors, *distances;
    const uint8_t *classes;
    const int32_t *parts; /* of `split`, which gives nothing else: for each of the source's rows */
    uint64_t passed_over; /* groups of `sample` that got none of a count that they shared */

    /* All that those methods give. */
    const bg_poisson_result *poisson;
    const bg_farthest_result *farthest;
} bg_picks;

/* Gives what the method's own function gives for the source's points. Every member of a team gets
 * all picks. On success the caller frees `*picks` with bg_picks_free, which accepts NULL. */
BG_API bg_status bg_choose(bg_context *context, const bg_source *source, const bg_request *request,
                           bg_picks **picks, bg_error *error);
BG_API void bg_picks_free(bg_picks *picks);

/* ---- Fields from scattered values ---- */

typedef struct bg_reconstruct_options {
    size_t size;
    double max_distance; /* nodes farther than this from every site become NaN; default: none */
    uint32_t normalize;  /* nonzero: distances count each side of the grid as 1 */
    /* The raster that is summed over. By default it is as fine as the sites need, and covers what
     * reaches the nodes. 1 is the grid as given; more is at least about so many times as fine. */
    uint64_t refine;
    /* Nonzero: the two axes are longitude and latitude in degrees, and `max_distance` is a chord in
     * metres. It goes with neither `normalize` nor a `refine` of 1. */
    uint32_t sphere;
} bg_reconstruct_options;

/* Discrete Sibson interpolation, on a grid of 1 to 6 dimensions: each node of a raster spreads its
 * nearest site's value to those that are nearer than that site, and each takes the mean of what it
 * receives. The grid's nodes are read off that raster.
 *
 * `field` receives, node by node, a value for each column. Coincident sites are averaged. A site is
 * skipped in the columns in which its value is missing, and the report's `skipped` counts those
 * that are skipped in any. `options` may be NULL. */
BG_API bg_status bg_reconstruct(bg_context *context, const bg_points *sites,
                                const bg_values *values, const bg_grid *grid,
                                const bg_reconstruct_options *options, double *field,
                                bg_error *error);

/* The same at any places, of which those that are not usable get NaN. With `normalize`, each side
 * of the sites' bounds counts as 1. `refine` cannot be 1. */
BG_API bg_status bg_reconstruct_at(bg_context *context, const bg_points *sites,
                                   const bg_values *values, const bg_points *places,
                                   const bg_reconstruct_options *options, double *field,
                                   bg_error *error);

/* Writes each node's share of the points, which sum to 1. The density at each point, estimated from
 * its neighbours, is interpolated, and fades away from the points. `bandwidth` is the finest detail
 * and the length of that fading, as a share of each side of the grid. */
BG_API bg_status bg_density_field(bg_context *context, const bg_points *points, const bg_grid *grid,
                                  double bandwidth, double *field, bg_error *error);

/* `count` fields of `length` finite values, one after another. */
typedef struct bg_fields {
    const double *values;
    uint64_t count, length;
} bg_fields;

/* Writes, object by object, the root mean square of its difference from each model. This is a
 * matrix product in floats: it is good to about four digits, and the rest vary by device. */
BG_API bg_status bg_field_distances(bg_context *context, const bg_fields *objects,
                                    const bg_fields *models, double *distances, bg_error *error);

/* ---- Classification ---- */

typedef struct bg_train_options {
    size_t size;
    /* One column, whose values are modelled. By default a model is the density of its rows. */
    const bg_values *values;
    /* The grid's nodes along each axis; default: 9 to 64, for about 65,536 in all. */
    uint64_t shape[BG_MAX_DIMENSIONS];
    const bg_box *box; /* the grid's ends; default: 15% beyond the usable rows, labelled or not */
    double bandwidth;  /* of densities, as for bg_density_field; default: by Scott's rule */
    const char *const *names; /* of the classes, for messages; default: their numbers */
} bg_train_options;

/* A field for each class. A caller that has stored them may fill this in itself. */
typedef struct bg_models {
    size_t size;
    bg_grid grid;
    double bandwidth; /* of densities; zero for models of values */
    uint32_t class_count;
    const uint64_t *rows; /* that had each class's label */
    const double *fields; /* class by class */

    /* Training sets these on an axis along which most rows lie in a range too narrow for the grid
     * to resolve, as when stray rows stretch it. They are that range, and otherwise both zero. */
    double crowded_low[BG_MAX_DIMENSIONS], crowded_high[BG_MAX_DIMENSIONS];
} bg_models;

/* Builds a model of each group of rows in 1 to 6 dimensions. Each group needs a usable row, and
 * `each` is not read. `options` may be NULL. On success the caller frees `*models` with
 * bg_models_free. */
BG_API bg_status bg_train_models(bg_context *context, const bg_points *points,
                                 const bg_groups *classes, const bg_train_options *options,
                                 bg_models **models, bg_error *error);

/* For those that bg_train_models made. Accepts NULL. */
BG_API void bg_models_free(bg_models *models);

/* An object is a set of rows, of which at least one is usable. */
typedef struct bg_objects {
    size_t size;
    uint64_t count;
    const bg_points *points;  /* of each object */
    const bg_values *values;  /* one column for each, if the models are of values; else NULL */
    const char *const *names; /* for messages; default: their numbers */
} bg_objects;

/* Reasons to doubt an object's ranking. */
enum {
    BG_DOUBT_BEYOND_GRID = 1,    /* shifted left by an axis along which a row leaves the grid */
    BG_DOUBT_NO_OVERLAP = 1 << 8 /* no class has a density to speak of where the rows are */
};

/* Ranks the classes for each object: nearest first, and the lower class first in a tie. `classes`
 * and `distances` get `class_count` elements an object, and `doubts`, which may be NULL, one.
 *
 * With densities a distance is from 0 to 1, and lower the likelier the rows are. With values it is
 * that of bg_field_distances between the object's field and the class's, and as precise. */
BG_API bg_status bg_classify(bg_context *context, const bg_models *models,
                             const bg_objects *objects, uint32_t *classes, double *distances,
                             uint32_t *doubts, bg_error *error);

/* ---- Analysis ---- */

#define BG_MAX_SPECTRUM_SIDE 4096

/* The periodogram |sum of exp(-2 pi i f . x)|^2 / N of the N points that lie in the box, on their
 * first two axes; white noise has 1. `power` receives side * side values, in which [i][j] is at i -
 * side / 2 cycles along the box's first side and j - side / 2 along its second. So N is at the
 * centre. `side` is even. This is a matrix product in floats, whose last digits vary by device.
 * Here and below, a box may have up to 8 dimensions, and sides of no length. */
BG_API bg_status bg_power_spectrum(bg_context *context, const bg_points *points, const bg_box *box,
                                   uint32_t side, double *power, bg_error *error);

typedef struct bg_ring {
    double frequency;  /* in cycles a unit of length */
    double mean;       /* of the power */
    double anisotropy; /* its variance over its squared mean, in decibels */
} bg_ring;

/* Sums a spectrum up in rings around its centre. `rings` has room for side / 2. */
BG_API bg_status bg_spectrum_rings(const double *power, const bg_box *box, uint32_t side,
                                   bg_ring *rings, uint32_t *count, bg_error *error);

#define BG_PAIR_BINS 64

typedef struct bg_spacing {
    size_t size;  /* set by the caller */
    double reach; /* of the bins; if the caller leaves it zero, it becomes 4 times `mean_nearest` */
    uint64_t count;
    double least, mean_nearest; /* the distance to the nearest other point */
    double rho;                 /* `least` over that of the densest packing of as many in the box */
    double pairs[BG_PAIR_BINS]; /* by distance, in even bins; estimated above 50,000 points */
    double correlation[BG_PAIR_BINS]; /* the same over what random points in an endless box have */
} bg_spacing;

/* Measures the usable points that lie within the bounds. With fewer than two, the figures
 * are NaN. */
BG_API bg_status bg_measure_spacing(bg_context *context, const bg_points *points,
                                    const bg_box *bounds, bg_spacing *spacing, bg_error *error);

typedef struct bg_coverage {
    size_t size;   /* set by the caller */
    double radius; /* the largest distance from a row of the data to its nearest sample */
    /* The error in the data's mass under smooth bumps that hold about 30 samples, over that of
     * random sampling. NaN with under 90 samples, or with as many as rows. */
    double density_error;
    /* The samples' share of the 1% and the 10% of the data that are farthest from its median, over
     * the data's own. A fair sample has 1. NaN if the data has no such rows. */
    double outer_hundredth, outer_tenth;
} bg_coverage;

BG_API bg_status bg_measure_coverage(bg_context *context, const bg_points *data,
                                     const bg_points *samples, bg_coverage *coverage,
                                     bg_error *error);

#ifdef __cplusplus
}
#endif

#endif
