"""Each method gives what the command gives, or a known answer."""

import numpy as np
import pandas
import pytest

import bluegrain

SQUARE = [(0, 1), (0, 1)]


@pytest.mark.parametrize(
    ("line", "call"),
    [
        ("sample -n 300", lambda p: bluegrain.sample(p, 300, seed=7)),
        (
            "sample -n 300 --method classic",
            lambda p: bluegrain.sample(p, 300, seed=7, method="classic"),
        ),
        (
            "sample -n 300 --importance y",
            lambda p: bluegrain.sample(p, 300, seed=7, importance=p[:, 1]),
        ),
        (
            "sample -n 300 --entropy z",
            lambda p: bluegrain.sample(
                p, 300, seed=7, importance=bluegrain.entropy(p, p[:, 2], 300, seed=7)
            ),
        ),
        (
            "sample --values z --max-error 0.03",
            lambda p: bluegrain.sample(
                p, bluegrain.count_for_error(p, p[:, 2], 0.03, seed=7), seed=7
            ),
        ),
        (
            "sample -n 300 --effort high --order input",
            lambda p: bluegrain.sample(p, 300, seed=7, effort="high", order="input"),
        ),
        ("farthest -n 300", lambda p: bluegrain.farthest(p, 300, seed=7)),
        (
            "farthest --radius 0.2 --start 5",
            lambda p: bluegrain.farthest(p, radius=0.2, keep=5, seed=7),
        ),
        ("farthest -n 300", lambda p: bluegrain.farthest_batch([p[:9], p], [3, 300], seed=7)[1]),
        ("farthest -n 30 --geodesic", lambda p: bluegrain.farthest_surface(p, 30, seed=7).indices),
        (
            "poisson --radius 0.2,0.1",
            lambda p: bluegrain.poisson_cloud(p, radius=[0.2, 0.1], seed=7).sources,
        ),
    ],
)
def test_the_rows_are_the_commands(points, command, line, call):
    np.save("in.npy", points)
    command(f"{line} in.npy --seed 7 --indices rows.npy")
    assert np.array_equal(call(points), np.load("rows.npy"))


def test_the_parts_are_the_commands(points, command):
    np.save("in.npy", points)
    command("sample in.npy --parts 4 --seed 7 -o out.csv")
    assert np.array_equal(bluegrain.split(points, 4, seed=7), pandas.read_csv("out.csv")["part"])
    with pytest.raises(ValueError, match="from 2 to 32"):
        bluegrain.split(points, 1)
    with pytest.raises(ValueError, match="effort must be one of"):
        bluegrain.split(points, 2, effort="most")


def test_weights_and_errors_are_the_commands(points, command):
    np.save("in.npy", points)
    command("sample in.npy -n 200 --importance x --weights --values z --error -o out.csv")
    written = pandas.read_csv("out.csv")
    rows, weights = bluegrain.sample(points, 200, importance=points[:, 0], return_weights=True)
    assert weights == pytest.approx(written["weight"])
    assert bluegrain.local_error(points, points[:, 2], rows, weights) == pytest.approx(
        written["error"]
    )


def test_tracks_are_the_commands(command):
    command("generate pathlines -n 200 --steps 10 -o in.csv")
    command("tracks in.csv --id id --time time -n 20 --indices rows.npy")
    table = pandas.read_csv("in.csv")
    segments = bluegrain.sample_tracks(table[["x", "y", "z"]], table["id"], table["time"], 20)
    assert np.array_equal(np.flatnonzero(segments >= 0), np.sort(np.load("rows.npy")))


def test_disks_follow_an_image_and_lie_on_a_mesh():
    disks = bluegrain.poisson_box(SQUARE, count=200, density=[[0, 0, 0, 1], [0, 0, 0, 1]])
    assert disks.points.shape == (200, 2)
    assert disks.points[:, 0].min() > 0.6
    assert disks.sources is None
    corners = np.eye(3)
    disks = bluegrain.poisson_mesh(corners, [[0, 1, 2]], count=[10, 30])
    assert np.bincount(disks.classes).tolist() == [10, 30]
    assert disks.barycentric @ corners == pytest.approx(disks.points)


def test_marching_measures_along_grids_meshes_and_level_sets():
    found = bluegrain.farthest_grid(
        (5, 1), 2, box=[(0, 8), (0, 0)], costs=np.full((5, 1), 3), keep=0, cells=True
    )
    assert found.distances.tolist() == [np.inf, pytest.approx(24)]
    assert found.field[:, 0] == pytest.approx([0, 6, 12, 6, 0])
    assert bluegrain.farthest_mesh(np.eye(3), [[0, 1, 2]], 3).triangles.shape == (1, 3)
    radii = np.linalg.norm(np.mgrid[-9:10, -9:10, -9:10], axis=0)
    ball = bluegrain.farthest_level_set(radii, 7.5, 30)
    assert np.linalg.norm(ball.points - 9, axis=1) == pytest.approx(7.5, abs=0.05)
    edge = np.zeros((20, 30, 3))
    edge[:, 15:] = 1
    assert bluegrain.gradient_cost(edge, channels=True)[7].argmax() in (14, 15)


def test_fields_are_the_commands(points, command):
    np.save("in.npy", points)
    command("reconstruct in.npy --coords x,y --values z,x --grid 20x30 -o field.npy")
    field = bluegrain.reconstruct(points[:, :2], points[:, [2, 0]], (20, 30))
    assert np.array_equal(field, np.load("field.npy"))
    assert bluegrain.reconstruct(points, points[:, 1], (3, 1, 3)) == pytest.approx(0.5, abs=0.1)
    distances = bluegrain.field_distances([field], [field + 2, field - 5])
    assert distances[0] == pytest.approx([2, 5], rel=1e-4)
    density = bluegrain.density_field(points[:, :2] / 2, (10, 10), SQUARE, 0.02)
    assert density[:5, :5].sum() > 0.95


def test_analysis_sees_the_least_distance(points):
    disks = bluegrain.poisson_box(SQUARE, radius=0.05, periodic=True).points
    rings = bluegrain.spectrum_rings(bluegrain.power_spectrum(disks, SQUARE, 64), SQUARE)
    assert rings.frequencies[rings.mean.argmax()] == pytest.approx(20, abs=3)
    assert bluegrain.spacing(disks, SQUARE, periodic=True).least == pytest.approx(0.05, rel=0.01)
    gaps = np.linalg.norm(points[:, np.newaxis, :2] - disks, axis=2)
    assert np.array_equal(bluegrain.nearest(disks, points[:, :2])[0][:, 0], gaps.argmin(axis=1))
    assert bluegrain.coverage(points[:, :2], disks).radius == pytest.approx(gaps.min(axis=1).max())


def test_a_matrix_gives_the_distances_between_classes():
    matrix = [[0.1, 0.08], [0.08, 0.05]]
    made = bluegrain.poisson_box(SQUARE, r_matrix=matrix)
    one, other = (made.points[made.classes == own] for own in (0, 1))
    assert made.radii.tolist() == matrix
    assert 0.08 <= np.linalg.norm(one[:, None] - other, axis=2).min() < 0.085
