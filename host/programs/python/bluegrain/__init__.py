"""Small, evenly spread samples of large scattered data.

rows = bluegrain.sample(points, 10_000, seed=7)
rows = bluegrain.farthest(points, 1024)
"""

from bluegrain import _library
from bluegrain._analysis import (
    Coverage,
    Rings,
    Spacing,
    coverage,
    power_spectrum,
    spacing,
    spectrum_rings,
)
from bluegrain._classify import Models, Ranking, classify, open_models, train_models
from bluegrain._devices import Device, DeviceInfo, Report, devices, last_report
from bluegrain._farthest import (
    Farthest,
    farthest,
    farthest_batch,
    farthest_cloud,
    farthest_grid,
    farthest_level_set,
    farthest_mesh,
    farthest_surface,
    gradient_cost,
)
from bluegrain._fields import density_field, field_distances, nearest, reconstruct, reconstruct_at
from bluegrain._library import DeviceError
from bluegrain._poisson import Disks, poisson_box, poisson_cloud, poisson_mesh
from bluegrain._sampling import count_for_error, entropy, local_error, sample, sample_batch, split
from bluegrain._tracks import sample_tracks

__version__: str = _library.library.bg_version().decode()

__all__ = [
    "Coverage",
    "Device",
    "DeviceError",
    "DeviceInfo",
    "Disks",
    "Farthest",
    "Models",
    "Ranking",
    "Report",
    "Rings",
    "Spacing",
    "classify",
    "count_for_error",
    "coverage",
    "density_field",
    "devices",
    "entropy",
    "farthest",
    "farthest_batch",
    "farthest_cloud",
    "farthest_grid",
    "farthest_level_set",
    "farthest_mesh",
    "farthest_surface",
    "field_distances",
    "gradient_cost",
    "last_report",
    "local_error",
    "nearest",
    "open_models",
    "poisson_box",
    "poisson_cloud",
    "poisson_mesh",
    "power_spectrum",
    "reconstruct",
    "reconstruct_at",
    "sample",
    "sample_batch",
    "sample_tracks",
    "spacing",
    "spectrum_rings",
    "split",
    "train_models",
]
