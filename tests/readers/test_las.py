"""LAS and LAZ, against laspy."""

import json
from pathlib import Path

import laspy
import lazrs
import numpy as np
import pyproj
import pytest


def make(path, point_format, count=3000, crs=None, seed=0, extra=True):
    """Every bit of the records is random, but for the coordinates."""
    header = laspy.LasHeader(point_format=point_format)
    if extra:
        header.add_extra_dim(laspy.ExtraBytesParams("depth", "i2"))
    if crs:
        header.add_crs(pyproj.CRS(crs))
    header.vlrs.append(laspy.VLR("survey", 7, "notes", b"kept"))
    scan = laspy.LasData(header, laspy.ScaleAwarePointRecord.zeros(count, header=header))
    random = np.random.default_rng(seed)
    raw = scan.points.array.view(np.uint8)
    raw[:] = random.integers(0, 256, raw.shape)
    scan.X, scan.Y, scan.Z = random.integers(0, 100_000, (3, count))
    for name in {"gps_time", "x_t", "y_t", "z_t", "return_point_wave_location"}:
        if name in scan.point_format.dimension_names:
            scan[name] = random.random(count)
    if point_format >= 9:
        scan.scanner_channel[:] = 0  # lazrs and LASzip code waveforms differently across channels
    if point_format >= 6:
        scan.evlrs = laspy.vlrs.vlrlist.VLRList([laspy.VLR("survey", 8, "more", b"also kept")])
    scan.write(path)
    return scan


@pytest.mark.parametrize("point_format", range(11))
@pytest.mark.parametrize(("given", "made"), [("laz", "laz"), ("las", "laz"), ("laz", "las")])
def test_records_and_metadata_survive(command, point_format, given, made):
    scan = make(f"in.{given}", point_format, crs="EPSG:32633")
    command(f"sample in.{given} -n 500 --indices rows.npy -o out.{made}")
    out = laspy.read(f"out.{made}")
    assert out.points.array.tobytes() == scan.points.array[np.load("rows.npy")].tobytes()
    assert out.header.are_points_compressed == (made == "laz")
    assert out.header.parse_crs().to_epsg() == 32633
    assert out.vlrs.get_by_id("survey")[0].record_data == b"kept"
    assert [each.record_data for each in out.evlrs or []] == [b"also kept"] * (point_format >= 6)
    assert np.allclose(out.header.mins, out.xyz.min(0))


@pytest.mark.parametrize("point_format", [1, 7])
@pytest.mark.parametrize("count", [2, 60_000])
def test_chunks_give_the_rows_of_the_plain_file(command, point_format, count):
    scan = make("in.laz", point_format, 160_000)
    scan.write("in.las")
    command(f"sample in.las -n {count} --weights -o plain.las")
    command(f"sample in.laz -n {count} --weights -o one.laz")
    mpi = "mpirun --allow-run-as-root --oversubscribe -n 3 bluegrain-mpi"
    command(f"sample in.laz -n {count} --weights -o ranks.laz", program=mpi)
    expected = laspy.read("plain.las").points.array.tobytes()
    assert laspy.read("one.laz").points.array.tobytes() == expected
    assert laspy.read("ranks.laz").points.array.tobytes() == expected


@pytest.mark.parametrize("point_format", [3, 7])
@pytest.mark.parametrize("options", ["-n 3", "-n 40000", "-n 900 --host-memory 200M"])
def test_chunks_may_vary_as_in_copc(command, point_format, options):
    scan = make("in.laz", point_format, 300_000, extra=False)
    scan.evlrs = None
    scan.write("in.las")
    scan.write("in.laz")
    start = laspy.open("in.laz").header.offset_to_point_data
    even, varying = (lazrs.LazVlr.new_for_compression(point_format, 0, it) for it in (False, True))
    head = Path("in.laz").read_bytes()[:start]
    assert even.record_data() in head
    with open("in.laz", "wb") as file:
        file.write(head.replace(even.record_data(), varying.record_data()))
        coder = lazrs.LasZipCompressor(file, varying)
        chunks = np.split(scan.points.array, [1, 3, 700, 120_000, 249_999, 260_000])
        coder.compress_chunks([chunk.tobytes() for chunk in chunks])
        coder.done()
    assert laspy.read("in.laz").points.array.tobytes() == scan.points.array.tobytes()
    command(f"sample in.las {options} -o plain.las")
    command(f"sample in.laz {options} -o out.las")
    assert laspy.read("out.las").points == laspy.read("plain.las").points


@pytest.mark.parametrize("point_format", [3, 6])
def test_a_cut_or_damaged_file_is_an_error(command, point_format):
    make("in.laz", point_format, 60_000)
    whole = Path("in.laz").read_bytes()
    start = laspy.open("in.laz").header.offset_to_point_data
    for size in start + 4, start + 5000, len(whole) // 2, len(whole) - 100:
        Path("cut.laz").write_bytes(whole[:size])
        assert "cut short" in command("sample cut.laz -n 9 -o out.laz", 1).stderr
    for place in start + 2000, start + 90_000:
        Path("bad.laz").write_bytes(whole[:place] + bytes(range(200)) + whole[place + 200 :])
        assert "damaged" in command("sample bad.laz -n 9 -o out.laz", 1).stderr
    assert not Path("out.laz").exists()


@pytest.mark.parametrize(("formats", "both"), [((1, 6), 6), ((3, 1), 3), ((1, 2), 3), ((3, 6), 7)])
def test_different_point_formats_get_one_that_holds_both(command, formats, both):
    scans = [make(f"{at}.las", kind, 50, seed=at, extra=False) for at, kind in enumerate(formats)]
    command("sample 0.las 1.las -n 100% --order input -o out.las")
    out = laspy.read("out.las")
    assert out.point_format.id == both
    assert not list(out.point_format.extra_dimension_names)
    for scan, rows in zip(scans, (out[:50], out[50:]), strict=True):
        for name in scan.point_format.dimension_names:
            if name == "scan_angle_rank" and both >= 6:
                assert np.array_equal(np.round(rows.scan_angle * 0.006), scan.scan_angle_rank)
            else:
                assert np.array_equal(rows[name], scan[name]), name


def test_coordinate_systems_are_not_mixed(command):
    make("keys33.las", 1, 50, "EPSG:32633")
    make("wkt33.las", 6, 50, "EPSG:32633")
    make("wkt34.las", 6, 50, "EPSG:32634")
    make("none.las", 1, 50)
    assert "EPSG:32634" in command("sample none.las keys33.las wkt34.las -n 9 -o o.ply", 1).stderr
    assert "cannot tell" in command("sample keys33.las none.las -n 9 -o o.las").stderr
    assert "coordinate system" not in command("sample keys33.las wkt33.las -n 9 -o o.las").stderr
    assert "coordinate system, EPSG:32633, is" in command("sample keys33.las -n 9 -o o.ply").stderr


def test_version_1_5_keeps_its_range_of_times(command):
    scan = laspy.convert(make("old.las", 6), file_version="1.5")
    scan.write("in.las")
    command("sample in.las -n 20 -o out.laz")
    out = laspy.read("out.laz")
    assert (out.header.min_gps_time, out.header.max_gps_time) == (
        min(out.gps_time),
        max(out.gps_time),
    )
    assert json.loads(command("info out.laz --json").stdout)["format"].startswith("LAZ 1.5")


@pytest.mark.parametrize("kind", ["f4", "f8"])
def test_a_scaled_column_keeps_its_field(command, kind):
    scan = make("in.las", 6, extra=False)
    scan.add_extra_dim(laspy.ExtraBytesParams("mass", kind))
    scan.mass[:] = 0.5
    scan.write("in.las")
    command("sample in.las -n 70 --scale mass -o out.laz")
    out = laspy.read("out.laz")
    assert list(out.point_format.extra_dimension_names) == ["mass"]
    assert out.mass.sum() == pytest.approx(1500)
