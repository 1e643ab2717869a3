"""The structs of bluegrain.h, under their names there."""

from ctypes import (
    POINTER,
    Structure,
    c_char,
    c_char_p,
    c_double,
    c_int,
    c_size_t,
    c_ssize_t,
    c_uint32,
    c_uint64,
    c_void_p,
    sizeof,
)
from typing import Any

MAX_DIMENSIONS = 8
PAIR_BINS = 64

Corner = c_double * MAX_DIMENSIONS


def _fields(*runs: tuple[Any, str]) -> list[tuple[str, Any]]:
    return [(name, kind) for kind, names in runs for name in names.split()]


class Sized(Structure):
    """A struct that starts with its own size."""

    def __init__(self, **values: object) -> None:
        super().__init__(sizeof(self), **values)


class bg_error(Structure):
    _fields_ = _fields((c_int, "status"), (c_char * 1024, "message"))


class bg_device_info(Sized):
    _fields_ = _fields(
        (c_size_t, "size"),
        (c_char * 256, "name"),
        (c_char * 128, "platform version"),
        (c_char * 256, "problem"),
        (c_int, "kind"),
        (c_uint32, "compute_units"),
        (c_uint64, "memory largest_buffer"),
    )


class bg_context_options(Sized):
    _fields_ = _fields(
        (c_size_t, "size"),
        (c_char_p, "device"),
        (c_void_p, "progress progress_user"),
        (c_uint32, "threads work_group_size"),
        (c_int, "shape"),
        (c_double, "progress_interval"),
        (c_uint64, "memory"),
        (c_uint32, "device_turn"),
        (c_char_p, "kernel_cache"),
        (c_uint32, "time_kernels"),
    )


class bg_stage(Structure):
    _fields_ = _fields((c_char_p, "name"), (c_double, "seconds"))


class bg_kernel_use(Structure):
    _fields_ = _fields((c_char_p, "name"), (c_uint64, "launches work_items"), (c_double, "seconds"))


class bg_report(Structure):
    _fields_ = _fields(
        (c_char_p, "device device_name notice"),
        (POINTER(bg_stage), "stages"),
        (c_size_t, "stage_count"),
        (c_uint64, "skipped launches round_trips bytes_transferred"),
        (c_double, "kernel_size"),
        (c_uint64, "time_steps gaps device_memory pieces bytes_exchanged"),
        (c_double, "serial_seconds"),
        (POINTER(bg_kernel_use), "kernels"),
        (c_size_t, "kernel_count"),
    )


class bg_points(Structure):
    _fields_ = _fields(
        (c_void_p, "data"),
        (c_int, "type"),
        (c_uint64, "count"),
        (c_uint32, "dimensions"),
        (c_ssize_t, "stride axis_stride"),
    )


class bg_grid(Structure):
    _fields_ = _fields(
        (c_uint32, "dimensions"), (c_uint64 * MAX_DIMENSIONS, "shape"), (Corner, "low high")
    )


class bg_box(Structure):
    _fields_ = _fields((c_uint32, "dimensions periodic"), (Corner, "low high"))


class bg_amount(Structure):
    _fields_ = _fields((c_uint64, "count"), (c_double, "fraction"))


class bg_groups(Sized):
    _fields_ = _fields(
        (c_size_t, "size"),
        (c_void_p, "labels"),
        (c_uint32, "group_count each"),
        (POINTER(bg_amount), "amounts"),
    )


class bg_sample_options(Sized):
    _fields_ = _fields(
        (c_size_t, "size"),
        (c_uint64, "count seed"),
        (c_int, "method"),
        (c_void_p, "importance keep"),
        (c_uint64, "keep_count initial"),
        (c_double, "kernel_size"),
        (c_uint64, "batch"),
        (c_int, "effort order"),
        (POINTER(bg_box), "periodic_box"),
    )


class bg_split_options(Sized):
    _fields_ = _fields(
        (c_size_t, "size"),
        (c_uint64, "seed"),
        (c_uint32, "parts"),
        (c_int, "effort"),
        (POINTER(bg_box), "periodic_box"),
    )


class bg_entropy_options(Sized):
    _fields_ = _fields((c_size_t, "size"), (c_uint64, "count seed bins"))


class bg_subset(Structure):
    _fields_ = _fields((c_void_p, "indices weights"), (c_uint64, "count"))


class bg_tracks(Structure):
    _fields_ = _fields((bg_points, "points"), (c_void_p, "ids times"))


class bg_tracks_options(Sized):
    _fields_ = _fields(
        (c_size_t, "size"), (c_uint64, "count seed swaps"), (c_double, "step"), (c_uint64, "total")
    )


class bg_mesh(Structure):
    _fields_ = _fields(
        (bg_points, "vertices"), (c_void_p, "triangles"), (c_uint64, "triangle_count")
    )


class bg_density(Structure):
    _fields_ = _fields((c_void_p, "values"), (c_uint32, "width height channels"))


class bg_poisson_options(Sized):
    _fields_ = _fields(
        (c_size_t, "size"),
        (c_uint64, "seed"),
        (c_uint32, "class_count equal_between_classes"),
        (c_void_p, "radii counts"),
        (c_double, "rho"),
        (c_void_p, "radius_scales"),
        (POINTER(bg_density), "density"),
        (POINTER(bg_box), "periodic_box"),
        (c_void_p, "keep"),
        (c_uint64, "keep_count"),
        (c_void_p, "preferences"),
        (c_void_p, "r_matrix"),
    )


class bg_poisson_result(Structure):
    _fields_ = _fields(
        (c_uint64, "count"),
        (c_uint32, "dimensions class_count"),
        (c_void_p, "points classes sources barycentric radii"),
        (c_double, "fill"),
    )


class bg_farthest_options(Sized):
    _fields_ = _fields(
        (c_size_t, "size"),
        (c_uint64, "count"),
        (c_double, "radius"),
        (c_uint64, "seed"),
        (c_void_p, "keep"),
        (c_uint64, "keep_count"),
        (c_void_p, "costs"),
        (c_double, "cell_size"),
        (c_uint32, "with_cells with_triangles"),
        (POINTER(bg_box), "periodic_box"),
    )


class bg_farthest_result(Structure):
    _fields_ = _fields(
        (c_uint64, "count"),
        (c_void_p, "indices distances"),
        (c_double, "radius"),
        (c_uint64, "element_count"),
        (c_void_p, "labels field"),
        (c_uint64, "triangle_count"),
        (c_void_p, "triangles points"),
    )


class bg_batch(Structure):
    _fields_ = _fields(
        (POINTER(bg_points), "clouds"), (c_uint64, "cloud_count"), (c_void_p, "counts starts")
    )


class bg_request(Sized):
    _fields_ = _fields(
        (c_size_t, "size"),
        (POINTER(bg_sample_options), "sample"),
        (POINTER(bg_split_options), "split"),
        (POINTER(bg_poisson_options), "poisson"),
        (POINTER(bg_farthest_options), "farthest"),
        (c_double, "fraction"),
        (POINTER(bg_groups), "groups"),
        (c_void_p, "entropy"),
        (c_uint64, "bins"),
        (c_void_p, "values"),
        (c_double, "max_error"),
        (c_uint32, "with_weights"),
    )


class bg_block(Structure):
    _fields_ = _fields(
        (c_uint64, "first count"),
        (c_void_p, "points values"),
        (c_uint64, "value_step"),
        (c_void_p, "labels"),
    )


class bg_source_options(Sized):
    _fields_ = _fields(
        (c_size_t, "size"),
        (bg_points, "points"),
        (c_void_p, "read user"),
        (c_uint32, "value_count has_labels sphere normalize"),
        (c_void_p, "ranges"),
        (POINTER(bg_request), "request"),
        (c_uint64, "memory"),
        (c_char_p, "temp_folder"),
    )


class bg_source(Structure):
    _fields_ = _fields(
        (bg_points, "points"),
        (c_void_p, "values labels"),
        (c_uint32, "is_streamed"),
        (c_uint64, "own_usable first_row all_rows usable"),
        (bg_box, "bounds ranges"),
        (c_uint32 * 2, "mixed_axes"),
    )


class bg_picks(Structure):
    _fields_ = _fields(
        (c_uint64, "count"),
        (c_void_p, "rows weights errors distances classes parts"),
        (c_uint64, "passed_over"),
        (POINTER(bg_poisson_result), "poisson"),
        (POINTER(bg_farthest_result), "farthest"),
    )


class bg_reconstruct_options(Sized):
    _fields_ = _fields(
        (c_size_t, "size"),
        (c_double, "max_distance"),
        (c_uint32, "normalize"),
        (c_uint64, "refine"),
        (c_uint32, "sphere"),
    )


class bg_fields(Structure):
    _fields_ = _fields((c_void_p, "values"), (c_uint64, "count length"))


class bg_train_options(Sized):
    _fields_ = _fields(
        (c_size_t, "size"),
        (POINTER(bg_points), "values"),
        (c_uint64 * MAX_DIMENSIONS, "shape"),
        (POINTER(bg_box), "box"),
        (c_double, "bandwidth"),
        (POINTER(c_char_p), "names"),
    )


class bg_models(Sized):
    _fields_ = _fields(
        (c_size_t, "size"),
        (bg_grid, "grid"),
        (c_double, "bandwidth"),
        (c_uint32, "class_count"),
        (c_void_p, "rows fields"),
        (Corner, "crowded_low crowded_high"),
    )


class bg_objects(Sized):
    _fields_ = _fields(
        (c_size_t, "size"),
        (c_uint64, "count"),
        (POINTER(bg_points), "points values"),
        (POINTER(c_char_p), "names"),
    )


class bg_spacing(Sized):
    _fields_ = _fields(
        (c_size_t, "size"),
        (c_double, "reach"),
        (c_uint64, "count"),
        (c_double, "least mean_nearest rho"),
        (c_double * PAIR_BINS, "pairs correlation"),
    )


class bg_coverage(Sized):
    _fields_ = _fields(
        (c_size_t, "size"), (c_double, "radius density_error outer_hundredth outer_tenth")
    )
