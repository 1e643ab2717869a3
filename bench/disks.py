"""`bluegrain poisson` beside Open3D, libigl, point-cloud-utils, PyMeshLab and SciPy."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.stats import qmc

from bench.harness import Bench, Trial, peer, timed
from bench.sampling import voxel_filter

# Dart throwing fills a plane with this many samples for each square of the radius.
SAMPLES_PER_SQUARE = 0.645
DEFAULT_RHO = 0.67  # which one class reaches with room to spare


def write_ply(path: Path, vertices: NDArray[np.void], side: int) -> Path:
    """Binary PLY of float32 fields, with the triangles of a square grid of them."""
    corner = np.arange(side * side).reshape(side, side)[:-1, :-1].reshape(-1, 1)
    offsets = np.array([0, 1, side, 1, side + 1, side])
    faces = np.zeros(2 * len(corner), dtype=[("count", "u1"), ("corners", "<i4", 3)])
    faces["count"], faces["corners"] = 3, (corner + offsets).reshape(-1, 3)
    lines = ["ply", "format binary_little_endian 1.0", f"element vertex {len(vertices)}"]
    lines += [f"property float {name}" for name in vertices.dtype.names or ()]
    lines += [
        f"element face {len(faces)}",
        "property list uchar int vertex_indices",
        "end_header\n",
    ]
    path.write_bytes("\n".join(lines).encode() + vertices.tobytes() + faces.tobytes())
    return path


def make_hills(bench: Bench) -> Path:
    """A surface of 70k triangles, with a `radius` that goes from 1 to 30 across it."""
    side = 188
    x, y = (axis.ravel() for axis in np.mgrid[0 : 1 : side * 1j, 0 : 1 : side * 1j])
    vertices = np.zeros(side * side, dtype=[(name, "<f4") for name in ("x", "y", "z", "radius")])
    vertices["x"], vertices["y"], vertices["radius"] = x, y, 30**x
    vertices["z"] = 0.1 * np.sin(9 * x) * np.cos(7 * y)
    return write_ply(bench.folder / "hills.ply", vertices, side)


def mesh_peers(path: Path, count: int) -> dict[str, Trial | None]:
    """Each peer on the mesh in memory. All but Open3D give only about `count` samples."""
    trials: dict[str, Trial | None] = dict.fromkeys(
        ["Open3D", "libigl", "point-cloud-utils", "PyMeshLab"]
    )
    open3d, igl = peer("open3d"), peer("igl")
    utils, meshlab = peer("point_cloud_utils"), peer("pymeshlab")
    if open3d:
        surface = open3d.io.read_triangle_mesh(str(path))
        trials["Open3D"] = timed(lambda: surface.sample_points_poisson_disk(count))
    if utils:
        points, faces = utils.load_mesh_vf(str(path))
        trials["point-cloud-utils"] = timed(
            lambda: utils.sample_mesh_poisson_disk(
                points, faces, count, use_geodesic_distance=False
            )
        )
    if igl:
        vertices, triangles = igl.read_triangle_mesh(str(path))
        radius = np.sqrt(SAMPLES_PER_SQUARE * igl.doublearea(vertices, triangles).sum() / 2 / count)
        trials["libigl"] = timed(lambda: igl.blue_noise(vertices, triangles, radius))
    if meshlab:
        meshes = meshlab.MeshSet()
        meshes.load_new_mesh(str(path))

        def sample() -> None:
            meshes.set_current_mesh(0)
            meshes.generate_sampling_poisson_disk(samplenum=count)

        trials["PyMeshLab"] = timed(sample)
    return {f"{name}, mesh {count:,}": trial for name, trial in trials.items()}


def on_mesh(bench: Bench) -> None:
    """An exact count on a mesh."""
    path, count = bench.mesh or make_hills(bench), bench.scaled(100_000)
    trials = mesh_peers(path, count)
    words = ["poisson", path, "-n", count, "-o", bench.folder / "samples.ply"]
    trials[f"poisson, mesh {count:,}"] = bench.command(*words)
    trials[f"poisson with auto, mesh {count:,}"] = bench.command(*words, device="auto")
    open3d, *others, ours, automatic = bench.compare(trials)
    best = min((other.seconds for other in others if other.seconds), default=None)
    for name, timing in {"poisson": ours, "poisson with auto": automatic}.items():
        bench.target(f"{name}, mesh: time over Open3D's", timing.seconds, open3d.seconds, 1 / 30)
        bench.target(f"{name}, mesh: time over the best other's", timing.seconds, best, 1 / 2)


def in_square(bench: Bench) -> None:
    """Filling the unit square. SciPy gets fewer samples, and is compared by its rate."""
    count, few = bench.scaled(1_000_000), 3000
    made: list[int] = []
    words = ["poisson", "--box", "0:1,0:1", "--radius", (SAMPLES_PER_SQUARE / count) ** 0.5]
    radius = (SAMPLES_PER_SQUARE / few) ** 0.5
    scipy, ours = bench.compare(
        {
            f"SciPy, square about {few:,}": timed(
                lambda: made.append(len(qmc.PoissonDisk(2, radius=radius).fill_space()))
            ),
            f"poisson, square {count:,}": bench.command(*words, "-o", bench.folder / "square.npy"),
        }
    )
    placed = len(np.load(bench.folder / "square.npy"))
    each = ours.seconds and ours.seconds / placed
    theirs = scipy.seconds and scipy.seconds / float(np.mean(made))
    bench.target("poisson, square: time a sample over SciPy's", each, theirs, 1 / 300)


def in_cloud(bench: Bench) -> None:
    """Thinning a cloud to about a hundredth."""
    size = bench.scaled(10_000_000)
    cloud, radius = bench.cloud("uniform3", size), 0.019 / bench.scale ** (1 / 3)
    words = ["poisson", cloud, "--radius", radius, "--indices", bench.folder / "rows.npy"]
    open3d, ours = bench.compare(
        {
            "Open3D voxel filter, beside poisson": voxel_filter(cloud, size // 100),
            f"poisson, uniform3 {size:,}": bench.command(*words),
        }
    )
    bench.target("poisson, cloud: time over Open3D's", ours.seconds, open3d.seconds, 1)


def class_costs(bench: Bench) -> None:
    """What equal classes cost for the same number of samples, and the rho that they reach."""
    total, out = bench.scaled(120_000), ["-o", bench.folder / "samples.npy"]
    mesh = bench.mesh or make_hills(bench)
    domains = {"square": ["--box", "0:1,0:1", "--periodic"], "mesh": [str(mesh)]}
    for name, domain in domains.items():
        trials: dict[str, Trial | None] = {}
        lone_radius = 0.0
        for classes in (1, 2, 3, 4, 8):
            words = ["poisson", *domain, *out, "-n", ",".join([str(total // classes)] * classes)]
            radius = bench.report(*words)["radii"][0]
            lone_radius = lone_radius or radius
            rho = DEFAULT_RHO * radius / (lone_radius * classes**0.5)
            title = f"darts, {name}, {classes} of {total // classes:,}, rho {rho:.3f}"
            trials[title] = bench.command(*words, stage="darts")
        one, *several = bench.compare(trials)
        for classes, timing in zip((2, 3, 4, 8), several, strict=True):
            bench.target(f"darts, {name}: {classes} classes over 1", timing.seconds, one.seconds, 8)


def radius_costs(bench: Bench) -> None:
    """What varying radii cost, for the same number of samples."""
    hills = ["poisson", make_hills(bench), "-o", bench.folder / "samples.npy"]
    hills += ["-n", bench.scaled(200_000)]
    even, varied = bench.compare(
        {
            "darts, one radius on a mesh": bench.command(*hills, stage="darts"),
            "darts, radii 1:30 on a mesh": bench.command(
                *hills, "--radius-from", "radius", stage="darts"
            ),
        }
    )
    bench.target("darts: radii 1:30 over one radius", varied.seconds, even.seconds, 4)


def poisson(bench: Bench) -> None:
    """All of the above."""
    for part in (on_mesh, in_square, in_cloud, class_costs, radius_costs):
        part(bench)
