"""What a user would conclude from a field, and from a ranking."""

import subprocess

import numpy as np
import pandas as pd
import pytest

import bluegrain


def wave(places):
    return np.sin(4 * places[..., 0]) + np.cos(3 * places[..., 1]) * places[..., -1]


def test_a_slope_stays_a_slope_in_a_window_and_on_a_coarse_grid():
    sites = 10.0 * np.mgrid[0:6, 0:6].reshape(2, -1).T
    window = bluegrain.reconstruct(sites, sites[:, 0], 4, box=[(21, 24), (21, 24)])
    assert window == pytest.approx(np.tile([21, 22, 23, 24], (4, 1)).T, abs=0.2)
    coarse = bluegrain.reconstruct(sites, sites[:, 0], 11)
    slope = np.tile(5.0 * np.arange(11), (11, 1)).T
    assert coarse[1:-1] == pytest.approx(slope[1:-1], abs=0.2)
    assert coarse[:, ::2] == pytest.approx(slope[:, ::2], abs=0.2)
    tiny = bluegrain.reconstruct(sites, sites[:, 0], 50, box=[(23, 23 + 1e-7)] * 2)
    assert tiny == pytest.approx(23, abs=0.1)


@pytest.mark.parametrize("nodes", [20, 300])
def test_tiles_agree_on_their_edge(points, nodes):
    sites = points[:300, :2]
    left, right = (
        bluegrain.reconstruct(sites, wave(sites), nodes, box=[side, (0.3, 0.6)])
        for side in [(0.2, 0.5), (0.5, 0.8)]
    )
    assert abs(left[-1] - right[0]).max() < 0.01 * np.ptp(left[-1])


def test_a_slice_is_as_good_as_the_volume(points):
    sites, box = points[:1000], [(0, 1)] * 3
    truth = wave(np.moveaxis(np.mgrid[0:1:61j, 0:1:61j, 0.5:0.5:1j], 0, -1))[..., 0]
    volume = bluegrain.reconstruct(sites, wave(sites), 61, box=box)[..., 30]
    plane = bluegrain.reconstruct(sites, wave(sites), (61, 61, 1), box=[*box[:2], (0.5, 0.5)])[
        ..., 0
    ]
    assert (plane - truth).std() < 1.2 * (volume - truth).std()


def test_places_get_what_nodes_would_whatever_a_stray_site_does(points, command):
    sites = np.vstack([points[:500, :2], [1e6, 1e6]])
    places = np.vstack([sites[:5], 0.2 + 0.6 * points[500:600, :2], [np.nan, 0]])
    found = bluegrain.reconstruct_at(sites, wave(sites), places)
    assert (found[:5] == wave(sites[:5])).all()
    assert found[:-1] == pytest.approx(wave(places[:-1]), abs=0.03)
    assert np.isnan(found[-1])
    pd.DataFrame(sites, columns=["x", "y"]).assign(v=wave(sites)).to_csv("in.csv", index=False)
    pd.DataFrame(places, columns=["x", "y"]).assign(name="a").to_csv("at.csv", index=False)
    command("reconstruct in.csv --values v --at at.csv -o out.csv")
    out = pd.read_csv("out.csv")
    assert list(out) == ["x", "y", "name", "v"]
    assert np.allclose(out.v, found, equal_nan=True)


def test_the_globe_has_no_seam_and_no_poles(points):
    def height(lon, lat):
        return np.cos(np.radians(lat)) * np.sin(np.radians(lon)) + np.sin(np.radians(lat))

    sites = np.column_stack(
        [360 * points[:1500, 0], np.degrees(np.arcsin(2 * points[:1500, 1] - 1))]
    )
    options = {"box": [(-180, 180), (-90, 90)], "sphere": True}
    field = bluegrain.reconstruct(sites, height(*sites.T), (73, 37), **options)
    assert field == pytest.approx(height(*np.mgrid[-180:181:5, -90:91:5]), abs=0.03)
    assert field[0] == pytest.approx(field[-1], abs=1e-9)
    near = bluegrain.reconstruct([[179, 0]], [1], (73, 37), max_distance=300e3, **options)
    assert np.argwhere(np.isfinite(near)).tolist() == [[0, 18], [72, 18]]


def test_a_window_beyond_the_sites_changes_no_other_value(points):
    sites, places = points[:300, :2], points[300:400, :2]
    small, large = (
        bluegrain.reconstruct(sites, wave(sites), nodes, box=[(low, 1 - low)] * 2)
        for nodes, low in [(13, -0.1), (51, -2)]
    )
    assert small == pytest.approx(large[19:32, 19:32], abs=1e-6)
    alone, beside = (
        bluegrain.reconstruct_at(sites, wave(sites), np.vstack([places, last]))[:-1]
        for last in (places[0], [-9999, -9999])
    )
    assert alone == pytest.approx(beside, abs=0.005)


def test_few_sites_give_a_smooth_globe_in_any_window():
    sites, values = [[170, 0], [-170, 10], [175, 40], [-160, -35]], [28, 26, 15, 17]
    whole, part = (
        bluegrain.reconstruct(sites, values, shape, box=box, sphere=True)
        for shape, box in [((361, 181), [(-180, 180), (-90, 90)]), (3, [(89, 91), (44, 46)])]
    )
    assert part == pytest.approx(whole[269:272, 134:137], abs=1e-6)
    assert max(abs(np.diff(whole[60:300], axis=axis)).max() for axis in (0, 1)) < 0.3
    assert whole[350, 90] == pytest.approx(28)


def test_a_stray_training_row_is_told(tmp_path, points):
    known = pd.DataFrame(np.vstack([points, [-9999, 0, 0]]), columns=list("xyz")).assign(kind="a")
    line = "bluegrain classify --train known.csv --label kind --coords x,y --save models"
    for rows, is_told in (known[:-1], False), (known, True):
        rows.to_csv(tmp_path / "known.csv")
        done = subprocess.run(line.split(), cwd=tmp_path, capture_output=True, check=True)
        assert (b"most of x" in done.stderr) == is_told


@pytest.mark.parametrize(
    ("features", "counts", "rows"),
    [(2, (1000, 1000), 10), (2, (1000, 1000), 30), (2, (2000, 60), 30), (6, (500, 500), 30)],
)
def test_a_wide_class_is_told_from_a_narrow_one(command, features, counts, rows):
    rng, spreads = np.random.default_rng(0), {"narrow": 1, "wide": 1.5}
    names = ["x", "y", "z", "x3", "x4", "x5"][:features]
    known = [
        pd.DataFrame(rng.normal(0, spread, (count, features)), columns=names).assign(kind=kind)
        for (kind, spread), count in zip(spreads.items(), counts, strict=True)
    ]
    pd.concat(known).to_csv("known.csv")
    command("classify --train known.csv --label kind --save models")
    for kind, spread in spreads.items():
        for number in range(150):
            np.save(f"{number}.npy", rng.normal(0, spread, (rows, features)))
        command(f"classify {' '.join(f'{n}.npy' for n in range(150))} --models models -o ranks.csv")
        right = (pd.read_csv("ranks.csv").query("rank == 1")["class"] == kind).mean()
        assert right >= (0.8 if rows == 10 else 0.93)


def test_a_periodic_mosaic_has_no_seam(command):
    command("mosaic --size 64x64 --ratio 1,1,1,1,1,1 --periodic -o cells.csv")
    cells = pd.read_csv("cells.csv")["class"].to_numpy().reshape(64, 64)
    inside = (cells[1:] == cells[:-1]).mean()
    assert (cells[0] == cells[-1]).mean() < inside + 0.05
    assert (cells[:, 0] == cells[:, -1]).mean() < inside + 0.05
