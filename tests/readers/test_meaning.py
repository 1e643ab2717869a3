"""Colours and normals mean the same in every format, to that format's usual reader."""

import itertools
from pathlib import Path

import laspy
import numpy as np
import open3d
import pandas as pd
import pytest
import vtk
from vtk.util.numpy_support import numpy_to_vtk, vtk_to_numpy

RANKS = "mpirun --allow-run-as-root --oversubscribe -n 3 bluegrain-mpi"
RANDOM = np.random.default_rng(0)
PLACES = RANDOM.integers(0, 1000, (40, 3)) / 4
COLOURS = RANDOM.integers(0, 256, (40, 3)).astype(np.uint8)
NORMALS = np.eye(3, dtype=np.float32)[RANDOM.integers(0, 3, 40)]


def write_las(path, colours):
    scan = laspy.create(point_format=2)
    scan.xyz = PLACES
    scan.red, scan.green, scan.blue = colours.T
    scan.write(path)


def write(path):
    if path.endswith(".las"):
        write_las(path, COLOURS.astype(np.uint16) * 257)
    elif path.endswith(".vtp"):
        cloud, points, writer = vtk.vtkPolyData(), vtk.vtkPoints(), vtk.vtkXMLPolyDataWriter()
        points.SetData(numpy_to_vtk(PLACES))
        cloud.SetPoints(points)
        paint, facing = numpy_to_vtk(COLOURS), numpy_to_vtk(NORMALS)
        paint.SetName("paint")
        facing.SetName("facing")
        cloud.GetPointData().SetScalars(paint)
        cloud.GetPointData().SetNormals(facing)
        writer.SetInputData(cloud)
        writer.SetFileName(path)
        writer.Write()
    else:
        cloud = open3d.geometry.PointCloud(open3d.utility.Vector3dVector(PLACES))
        cloud.colors = open3d.utility.Vector3dVector(COLOURS / 255)
        cloud.normals = open3d.utility.Vector3dVector(NORMALS)
        open3d.io.write_point_cloud(path, cloud)


def read(path):
    """Colours from 0 to 255, and normals if the format's reader knows of such."""
    if path.endswith(".las"):
        scan = laspy.read(path)
        return np.column_stack([scan.red, scan.green, scan.blue]) / 257, None
    if path.endswith(".vtu"):
        reader = vtk.vtkXMLUnstructuredGridReader()
        reader.SetFileName(path)
        reader.Update()
        arrays = reader.GetOutput().GetPointData()
        normals = arrays.GetNormals()
        return vtk_to_numpy(arrays.GetScalars()), vtk_to_numpy(normals) if normals else []
    cloud = open3d.io.read_point_cloud(path)
    return np.asarray(cloud.colors) * 255, np.asarray(cloud.normals)


@pytest.mark.parametrize("given", ["las", "ply", "pcd", "vtp"])
@pytest.mark.parametrize("made", ["las", "ply", "pcd", "vtu"])
def test_between_any_two_formats(command, given, made):
    write(f"in.{given}")
    said = command(f"sample in.{given} -n 100% --order input -o out.{made}").stderr
    colours, normals = read(f"out.{made}")
    assert np.allclose(colours, COLOURS) and "rounded to 8" not in said
    if "las" not in (given, made):
        assert np.array_equal(normals, NORMALS)


@pytest.mark.parametrize(("first", "second"), [*itertools.permutations(["las", "pcd", "vtp"], 2)])
def test_inputs_of_different_formats_share_their_columns(command, first, second):
    write(f"a.{first}")
    write(f"b.{second}")
    command(f"sample a.{first} b.{second} -n 100% --order input -o out.ply")
    colours, normals = read("out.ply")
    assert np.allclose(colours, [*COLOURS, *COLOURS])
    if "las" not in (first, second):
        assert np.array_equal(normals, [*NORMALS, *NORMALS])


def test_dropped_bits_are_told_and_kept(command):
    fine = RANDOM.integers(0, 65536, (40, 3))
    write_las("in.las", fine)
    assert "rounded to 8 bits" in command("sample in.las -n 40 --order input -o out.ply").stderr
    assert np.abs(read("out.ply")[0] - fine / 257).max() <= 0.5
    command("sample out.ply -n 40 --order input -o out.csv")
    assert np.array_equal(pd.read_csv("out.csv").green_exact, fine[:, 1])


def test_bytes_in_wide_fields_are_not_made_black(command):
    write_las("in.las", COLOURS)
    command("sample in.las -n 40 --order input -o out.ply")
    assert np.allclose(read("out.ply")[0], COLOURS)


def test_magnitudes_named_like_colours_stay_as_they_are(command):
    stars = pd.DataFrame(RANDOM.uniform(10, 20, (9, 6)), columns=list("xyzrgb"))
    stars.to_csv("stars.csv", index=False)
    command("sample stars.csv -n 9 --order input -o out.ply")
    command("sample out.ply -n 9 --order input -o back.csv")
    pd.testing.assert_frame_equal(pd.read_csv("back.csv"), stars)


def test_a_dark_sample_of_a_bright_file_stays_dark(command):
    write_las("in.las", np.repeat([[200] * 3, [60000] * 3], 20, axis=0))
    command("sample in.las --where 'red < 256' -n 5 -o out.ply")
    assert np.allclose(read("out.ply")[0], 1)


@pytest.mark.parametrize("program", ["bluegrain", RANKS])
@pytest.mark.parametrize("made", ["las", "ply"])
def test_each_input_has_its_own_depth(command, made, program):
    write_las("a.las", COLOURS)
    write("b.las")
    line = f"sample a.las b.las -n 100% --order input -o out.{made}"
    assert "16 bits" in command(line, program=program).stderr
    assert np.allclose(read(f"out.{made}")[0], [*COLOURS, *COLOURS])


def test_joined_colours_are_written_as_their_format_has_them(command):
    write("a.ply")
    names = "".join(f"property float {name}\n" for name in ("x", "y", "z", "red", "green", "blue"))
    head = f"ply\nformat ascii 1.0\nelement vertex 1\n{names}end_header\n"
    Path("b.ply").write_text(f"{head}0 0 0 0 0.2 1\n")
    command("sample a.ply b.ply -n 100% --order input -o out.ply")
    assert np.allclose(read("out.ply")[0], [*COLOURS, [0, 51, 255]])


def test_an_input_without_colours_is_black(command):
    write("a.ply")
    np.save("b.npy", PLACES)
    command("sample a.ply b.npy -n 100% --order input -o out.ply")
    assert np.allclose(read("out.ply")[0], [*COLOURS, *0 * COLOURS])


def test_inputs_that_are_written_apart_keep_their_own_colours(command):
    write("a.ply")
    write("b.las")
    said = command("sample a.ply b.las --where 'red < 99' -n 100% -o 'few/{}.csv'").stderr
    assert "16 bits" not in said and "missing values" not in said
    assert sorted(pd.read_csv("few/a.csv").red) == sorted(red for red in COLOURS[:, 0] if red < 99)


def test_an_alpha_below_zero_is_clear(command):
    Path("in.csv").write_text("x,y,z,red,green,blue,alpha\n0,0,0,0.2,0.4,1.0,-0.5\n")
    command("sample in.csv -n 1 -o out.ply")
    command("sample out.ply -n 1 -o out.csv")
    assert pd.read_csv("out.csv").loc[0, ["blue", "alpha"]].tolist() == [255, 0]
