"""What a user would conclude from samples by groups, in periodic boxes, and by preference."""

import numpy as np
import pytest

import bluegrain


def gaps(a, b=None, side=None):
    offsets = np.abs(a[:, None] - (a if b is None else b))
    if side is not None:
        offsets = np.minimum(offsets % side, side - offsets % side)
    lengths = np.sqrt((offsets**2).sum(axis=2))
    if b is None:
        np.fill_diagonal(lengths, np.inf)
    return lengths


@pytest.mark.parametrize("dimensions", [1, 2, 3])
def test_a_periodic_sample_is_as_even_at_the_faces_as_inside(dimensions):
    cloud = np.random.default_rng(0).random((40_000, dimensions))
    count, found = 1000, {}
    for box in None, (0, 1):
        near = [
            gaps(cloud[bluegrain.sample(cloud, count, periodic=box, seed=seed)], side=1)
            for seed in range(6)
        ]
        depths = [
            (0.5 - abs(cloud[bluegrain.sample(cloud, count, periodic=box, seed=seed)] - 0.5)).min(
                axis=1
            )
            for seed in range(6)
        ]
        nearest, depth = np.concatenate([each.min(axis=1) for each in near]), np.concatenate(depths)
        at_face = depth < 0.4 * count ** (-1 / dimensions)
        found[box] = np.log(nearest[at_face]).mean() - np.log(nearest[~at_face]).mean()
    assert abs(found[0, 1]) < (0.15 if dimensions == 1 else 0.025)
    assert found[None] < -0.08


def test_points_outside_the_box_count_as_their_images():
    cloud = np.random.default_rng(0).integers(0, 4096, (5000, 2)) / 4096
    moved = cloud + np.random.default_rng(1).integers(-3, 4, cloud.shape)
    assert (
        bluegrain.sample(moved, 300, periodic=(0, 1))
        == bluegrain.sample(cloud, 300, periodic=(0, 1))
    ).all()
    rows = bluegrain.poisson_cloud(moved, radius=0.05, periodic=(0, 1)).sources
    assert gaps(cloud[rows], side=1).min() >= 0.05
    assert gaps(cloud, cloud[rows], side=1).min(axis=1).max() <= 0.0500001


@pytest.mark.parametrize("options", [{"periodic": (0, 1)}, {"by": np.arange(120) ** 2 % 7}])
def test_every_row_carries_its_weight(options):
    cloud, carried, seeds = np.random.default_rng(0).random((120, 2)), np.zeros(120), 1500
    for seed in range(seeds):
        rows, weights = bluegrain.sample(cloud, 24, seed=seed, return_weights=True, **options)
        carried[rows] += weights / seeds
    assert abs(carried - 1).max() < 4.5 * np.sqrt(4 / seeds)


@pytest.mark.parametrize("method", ["sample", "farthest", "poisson_cloud"])
def test_groups_share_the_count_or_each_get_it(method, points):
    labels = np.array(["oak"] * 4000 + ["fir"] * 990 + ["yew"] * 10)

    def counts(**options):
        rows = getattr(bluegrain, method)(points, count=100, by=labels, **options)
        rows = getattr(rows, "sources", rows)
        assert len(set(rows)) == len(rows)
        return [(labels[rows] == name).sum() for name in ("oak", "fir", "yew")]

    assert counts() in ([80, 19, 1], [79, 20, 1])
    assert counts(each=True) == [100, 100, 10]


def test_every_part_has_its_share_of_every_group(points):
    labels = np.random.default_rng(0).zipf(1.5, len(points))
    parts = bluegrain.split(points, 5, by=labels)
    for chosen in [parts] + [parts[labels == label] for label in np.unique(labels)]:
        assert np.ptp(np.bincount(chosen, minlength=5)) <= 1


@pytest.mark.parametrize("side", [None, 1])
def test_the_preferred_row_wins_and_kept_rows_come_first(points, side):
    cloud, value = points[:2000, :2], points[:2000, 2]
    rows = bluegrain.poisson_cloud(
        cloud, radius=0.06, prefer=value, keep=[7, 3], periodic=side and (0, side)
    ).sources
    expected = [7, 3]
    for row in np.argsort(-value):
        if gaps(cloud[[row]], cloud[expected], side).min() >= 0.06:
            expected.append(row)
    assert rows.tolist() == expected


def test_a_count_is_met_around_kept_rows(points):
    disks = bluegrain.poisson_cloud(points, count=200, keep=[5])
    assert len(disks.sources) == 200
    assert disks.sources[0] == 5
    assert gaps(disks.points).min() >= disks.radii[0, 0] > 0.12


def test_labelled_points_keep_the_matrix_and_a_rare_class_is_not_crowded_out():
    cloud = np.random.default_rng(0).random((40_000, 2))
    labels = np.where(np.arange(len(cloud)) % 50, "grass", "tree")
    disks = bluegrain.poisson_cloud(cloud, radius={"tree": 0.1, "grass": 0.025}, by=labels)
    assert (np.array(["grass", "tree"])[disks.classes] == labels[disks.sources]).all()
    assert (gaps(disks.points) >= disks.radii[disks.classes][:, disks.classes]).all()
    alone = bluegrain.poisson_cloud(cloud[labels == "tree"], radius=0.1)
    assert disks.classes.sum() > 0.6 * len(alone.sources)


def test_a_total_of_tracks_is_whole_and_fair():
    rng = np.random.default_rng(0)
    ids = np.repeat(np.arange(60), rng.integers(1, 12, 60))
    places, times = rng.random((len(ids), 2)), np.arange(len(ids)) // 3
    chosen = np.zeros(60)
    for seed in range(600):
        segments = bluegrain.sample_tracks(places, ids, times, total=15, seed=seed)
        tracks = np.unique(ids[segments >= 0])
        assert len(tracks) == segments.max() + 1 == 15
        assert (segments[np.isin(ids, tracks)] >= 0).all()
        chosen[tracks] += 1 / 600
    assert abs(chosen - 0.25).max() < 0.08


@pytest.mark.parametrize("radius", [1, 3, 0.25])
def test_rows_that_are_exactly_a_radius_apart_all_stay(radius):
    lattice = radius * np.mgrid[0:20, -5:5].reshape(2, -1).T
    assert len(bluegrain.poisson_cloud(lattice, radius=radius).sources) == 200
    assert len(bluegrain.poisson_cloud(lattice, radius=radius * (1 + 2**-9)).sources) <= 100
