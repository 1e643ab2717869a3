"""Whole jobs, from the usual writer of their input to the usual reader of their output."""

from pathlib import Path

import laspy
import numpy as np
import open3d
import pandas as pd
import polars
import pyarrow.parquet
import pyproj
import pytest
import rasterio
from PIL import Image
from scipy.spatial import KDTree

import bluegrain


def write_tile(name, number):
    rng = np.random.default_rng(number)
    header = laspy.LasHeader(version="1.4", point_format=6)
    header.offsets, header.scales = [500_000 + 50 * number, 4e6, 0], [0.01 / (1 + number)] * 3
    header.file_source_id = number + 1
    header.add_crs(pyproj.CRS(32610))
    tile = laspy.LasData(header)
    tile.x, tile.y, tile.z = (header.offsets + rng.random((6000, 3)) * [50, 50, 0.2]).T
    tile.classification = rng.choice([2, 6], 6000, p=[0.9, 0.1])
    tile.write(name)
    return tile


def test_tiles_have_only_their_ground_thinned_and_no_seam(command):
    tiles = [write_tile(f"t{number}.laz", number) for number in range(2)]
    command("poisson t0.laz t1.laz --where classification==2 --rest keep --radius 2 -o thin/{}.laz")
    outs = [laspy.read(f"thin/t{number}.laz") for number in range(2)]
    ground = np.concatenate([out.xyz[out.classification == 2] for out in outs])
    assert KDTree(ground).query(ground, 2)[0][:, 1].min() >= 2
    for tile, out in zip(tiles, outs, strict=True):
        assert out.header.file_source_id == tile.header.file_source_id
        assert out.header.parse_crs().to_epsg() == 32610
        assert (
            out.points.array[out.classification == 6] == tile.points.array[tile.classification == 6]
        ).all()


@pytest.mark.parametrize("source", ["las", "degrees"])
def test_gdal_finds_the_values_where_they_belong(command, source):
    if source == "las":
        tile = write_tile("in.las", 0)
        tile.z = (tile.x - 500_000) + 3 * (tile.y - 4e6)
        tile.write("in.las")
        command(
            "reconstruct in.las --coords x,y --values z,x --grid 51x26 "
            "--box 500000:500050,4000000:4000050 -o f.tif"
        )
        code, place, value = 32610, (500_010, 4_000_040), 130
    else:
        lon, lat = np.mgrid[245:256, 20:31].reshape(2, -1)
        pd.DataFrame({"lon": lon, "lat": lat, "depth": lon + 100 * lat})[lon < 253].to_csv("in.csv")
        command(
            "reconstruct in.csv --values depth --grid 11 "
            "--box 245:255,20:30 --max-distance 0.5 -o f.tif"
        )
        code, place, value = 4326, (-113, 28), 3047
    with rasterio.open("f.tif") as field:
        assert field.crs.to_epsg() == code
        assert field.xy(*field.index(*place)) == pytest.approx(place, abs=1e-6)
        assert field.read(1)[field.index(*place)] == pytest.approx(value, abs=1.5)
        assert field.read(1, masked=True).mask.sum() == (33 if source == "degrees" else 0)


OBJ = """mtllib my square.mtl
v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0 1\nvt 1 1\nvt 1 0\nvt 0 0\nvn -0.6 0 0.8\nvn 0.6 0 0.8
usemtl other\nusemtl paint\nf 1/4/1 2/3/2 3/-3/2 4/1/1
"""
PLY = """ply\nformat ascii 1.0\ncomment TextureFile C:\\art\\my paint.png \nelement vertex 4
property float x\nproperty float y\nproperty float z\n{}element face 1
property list uchar int vertex_indices\n{}end_header\n{}\n4 0 1 2 3{}
"""
SQUARES = {
    "in.obj": OBJ,
    "corners.ply": PLY.format(
        "",
        "property list uchar float texcoord\n",
        "0 0 0\n1 0 0\n1 1 0\n0 1 0",
        " 8 0 0 1 0 1 1 0 1",
    ),
    "vertices.ply": PLY.format(
        "property float s\nproperty float t\n", "", "0 0 0 0 0\n1 0 0 1 0\n1 1 0 1 1\n0 1 0 0 1", ""
    ),
}


@pytest.mark.parametrize("name", SQUARES)
def test_samples_have_the_colour_of_the_texture(command, name):
    down, across = np.mgrid[0:256, 0:256].astype(np.uint8)
    Image.fromarray(np.dstack([across, 255 - down, 0 * down])).save("my paint.png")
    Path("my square.mtl").write_text("newmtl other\nKd 0 0 1\nnewmtl paint\nmap_Kd my paint.png\n")
    Path(name).write_text(SQUARES[name])
    command(f"poisson {name} -n 200 -o out.ply")
    cloud = open3d.io.read_point_cloud("out.ply")
    assert np.allclose(cloud.colors, cloud.points, atol=0.01)
    command(f"poisson {name} -n 200 -o out.csv")
    out, corners = pd.read_csv("out.csv"), np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
    assert np.allclose(out[["u", "v"]], out[["x", "y"]], atol=1e-6)
    assert np.allclose(
        sum(corners[out[f"v{k}"]] * out[[f"b{k}"]].values for k in range(3)), out[["x", "y"]]
    )
    if name == "in.obj":
        assert np.allclose(out.vertex_nx / out.vertex_nz, (1.2 * out.x - 0.6) / 0.8, atol=1e-6)
    Path("my paint.png").unlink()
    assert "which is not there" in command(f"poisson {name} -n 5 -o out.csv").stderr


def test_polars_and_parquet_give_the_rows_of_pandas(tmp_path):
    frame = pd.DataFrame(np.random.default_rng(0).random((2000, 2)), columns=["x", "y"])
    frame["kind"] = np.array(["a", "b", None], object)[frame.index % 3]
    frame["day"] = pd.to_datetime("2024-01-01") + pd.to_timedelta(frame.index, "h")
    frame.loc[5, "x"] = None
    frame.to_parquet(tmp_path / "t.parquet")
    options = {"coords": ["x", "y", "day"], "by": "kind", "normalize": True}
    for read in polars.read_parquet, pyarrow.parquet.read_table:
        assert (
            bluegrain.sample(read(tmp_path / "t.parquet"), 0.1, **options)
            == bluegrain.sample(frame, 0.1, **options)
        ).all()


def test_a_plot_takes_the_shape_and_the_colours_of_what_it_shows(command):
    cloud = np.random.default_rng(0).random((20_000, 3)) * [4, 1, 4]
    pd.DataFrame(cloud, columns=list("xyz")).assign(
        side=np.where(cloud[:, 2] < 2, "low", "top")
    ).to_csv("in.csv")

    def colours(options):
        command(f"sample in.csv -n 2000 --plot p.png --colour-by side {options}")
        pixels = np.asarray(Image.open("p.png").convert("RGB"))
        counts = [
            (pixels == colour).all(axis=2).sum() for colour in ((0xD5, 0x5E, 0), (0, 0x72, 0xB2))
        ]
        return [count > 600 for count in counts], pixels.shape[1] / pixels.shape[0]

    shown, wide = colours("--view x,y")
    assert shown == [True, True]
    assert colours("--view x,z")[1] > 1.3 * wide
    assert colours("--slice z=0:1")[0] == [True, False]


def test_each_class_follows_its_own_image(command):
    ramp = np.tile(np.linspace(0, 255, 64).astype(np.uint8), (64, 1))
    Image.fromarray(ramp).save("right.png")
    Image.fromarray(255 - ramp).save("left.png")
    command("poisson --box 0:1,0:1 -n 500,500 --density right.png,left.png -o out.csv")
    assert pd.read_csv("out.csv").groupby("class").x.mean().tolist() == pytest.approx(
        [2 / 3, 1 / 3], abs=0.04
    )


def test_a_geotiff_has_a_system_only_for_east_and_north(command):
    write_tile("in.las", 0)
    line = "reconstruct in.las --values intensity --grid 8 -o out.tif --coords"
    assert "pass --coords x,y" in command(f"{line} y,x", 2).stderr
    for axes in "x,y", "x,z":
        command(f"{line} {axes}")
        with rasterio.open("out.tif") as raster:
            assert bool(raster.crs and raster.crs.to_epsg()) == (axes == "x,y")


def test_a_track_is_whole_where_its_colour_changes(command):
    rows = "".join(f"1,{step},{step},{step},{'ab'[step % 2]}\n" for step in range(9))
    Path("in.csv").write_text(f"id,t,x,y,state\n{rows}")

    def ink(option):
        command(f"tracks in.csv --id id --time t --total 1 --plot p.png {option}")
        pixels = np.asarray(Image.open("p.png").convert("RGB")).astype(int)
        return (np.ptp(pixels, axis=2) > 60).any(axis=1).sum()

    assert ink("--colour-by state") == pytest.approx(ink("--colour-by t"), rel=0.1)


@pytest.mark.parametrize("kind", ["pandas", "polars", "arrow"])
def test_large_labels_stay_apart_beside_a_missing_one(kind):
    labels = [2**60, 2**60 + 1, 2**60 + 2, None]
    table = polars.DataFrame({"x": np.arange(40.0), "id": labels * 10})
    if kind == "pandas":
        table = pd.DataFrame({"x": np.arange(40.0), "id": pd.array(labels * 10, "Int64")})
    table = table.to_arrow() if kind == "arrow" else table
    rows = bluegrain.sample(table, 1, coords=["x"], by="id", each=True)
    assert sorted(rows % 4) == [0, 1, 2, 3]
