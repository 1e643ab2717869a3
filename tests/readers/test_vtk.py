"""Files that VTK writes are read rightly, and VTK opens the results."""

from pathlib import Path

import numpy as np
import pytest
from vtkmodules import vtkIOLegacy, vtkIOParallelXML, vtkIOXML
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkPolyData
from vtkmodules.vtkFiltersCore import vtkAppendFilter, vtkStripper, vtkTriangleFilter
from vtkmodules.vtkFiltersParallel import vtkExtractPolyDataPiece
from vtkmodules.vtkFiltersSources import vtkPlaneSource

CPU = "--device cpu"
LEGACY = [("vtk", version, kind) for version in (42, 51) for kind in ("ASCII", "Binary")]
XML = [("xml", mode, "ZLib") for mode in ("Ascii", "Binary", "Appended")] + [("xml", "Raw", "None")]


def save(data, form):
    family, first, second = form
    is_poly = data.IsA("vtkPolyData")
    if family == "vtk":
        name = "in.vtk"
        writer = (
            vtkIOLegacy.vtkPolyDataWriter() if is_poly else vtkIOLegacy.vtkUnstructuredGridWriter()
        )
        writer.SetFileVersion(first)
        getattr(writer, f"SetFileTypeTo{second}")()
    else:
        name, writer = "in.vtp" if is_poly else "in.vtu", vtkIOXML.vtkXMLDataSetWriter()
        getattr(writer, f"SetDataModeTo{first.replace('Raw', 'Appended')}")()
        getattr(writer, f"SetCompressorTypeTo{second}")()
        writer.SetEncodeAppendedData(first != "Raw")
    writer.SetFileName(name)
    writer.SetInputData(data)
    assert writer.Write()
    return name


def load(name):
    is_legacy = name.endswith(".vtk")
    reader = (
        vtkIOLegacy.vtkDataSetReader() if is_legacy else vtkIOXML.vtkXMLGenericDataObjectReader()
    )
    reader.SetFileName(name)
    reader.Update()
    return reader.GetOutput()


def points_of(name):
    return vtk_to_numpy(load(name).GetPoints().GetData())


def named(name, values):
    array = numpy_to_vtk(values, deep=True)
    array.SetName(name)
    return array


def through(step, data):
    step.SetInputData(data)
    step.Update()
    return step.GetOutput()


def cloud(count):
    data, points = vtkPolyData(), vtkPoints()
    points.SetData(named("Points", np.arange(3.0 * count).reshape(-1, 3)))
    data.SetPoints(points)
    return data


def square(cells):
    """The square from -0.5 to 0.5, in quads."""
    plane = vtkPlaneSource()
    plane.SetResolution(cells, cells)
    plane.Update()
    return plane.GetOutput()


def assert_covers_square(points):
    counts = np.histogram2d(points[:, 0], points[:, 1], 2, [[-0.5, 0.5]] * 2)[0]
    assert counts.sum() == 400
    assert np.abs(counts - 100).max() <= 15


@pytest.mark.parametrize("form", LEGACY + XML)
@pytest.mark.parametrize("cells", ["quads", "strips", "grid"])
def test_surfaces_are_sampled(command, form, cells):
    data = square(3)
    if cells == "strips":
        data = through(vtkStripper(), through(vtkTriangleFilter(), data))
    if cells == "grid":
        data = through(vtkAppendFilter(), data)
    name = save(data, form)
    command(f"poisson {name} --surface -n 400 -o out.vtp {CPU}")
    assert_covers_square(points_of("out.vtp"))
    assert "--surface" in command(f"sample {name} -n 2 -o out.vtp {CPU}").stderr


@pytest.mark.parametrize("form", LEGACY + XML)
def test_ghost_points_are_skipped(command, form):
    data = cloud(6)
    data.GetPointData().AddArray(named("vtkGhostType", np.uint8([0, 1, 0, 2, 4, 3])))
    command(f"sample {save(data, form)} -n 100% -o out.vtu {CPU}")
    assert sorted(points_of("out.vtu")[:, 0]) == [0, 6, 12]


@pytest.mark.parametrize("name", ["in.pvtp", "in.pvtu"])
def test_parallel_files_count_no_face_twice(command, name):
    pieces, grid = vtkExtractPolyDataPiece(), vtkAppendFilter()
    pieces.SetInputData(square(4))
    grid.SetInputConnection(pieces.GetOutputPort())
    if name == "in.pvtp":
        writer, source = vtkIOParallelXML.vtkXMLPPolyDataWriter(), pieces
    else:
        writer, source = vtkIOParallelXML.vtkXMLPUnstructuredGridWriter(), grid
    Path("run").mkdir()
    writer.SetInputConnection(source.GetOutputPort())
    writer.SetFileName(f"run/{name}")
    writer.SetNumberOfPieces(3)
    writer.SetEndPiece(2)
    writer.SetGhostLevel(1)
    writer.SetUseSubdirectory(True)
    assert writer.Write()
    ghosts = np.count_nonzero(vtk_to_numpy(load(f"run/{name}").GetCellGhostArray()))
    done = command(f"poisson run/{name} --surface -n 400 -o out.vtp {CPU}")
    assert f"{ghosts} ghost cells" in done.stderr
    assert_covers_square(points_of("out.vtp"))


def test_thousands_of_pieces_give_each_notice_once(command):
    for rank in range(3000):
        Path(f"{rank}.vtp").write_text(
            '<VTKFile type="PolyData"><PolyData><FieldData><DataArray Name="time"/></FieldData>'
            '<Piece NumberOfPoints="1"><Points><DataArray type="Float64" NumberOfComponents="3">'
            f"{rank} 0 0</DataArray></Points></Piece></PolyData></VTKFile>"
        )
    pieces = "".join(f'<Piece Source="{rank}.vtp"/>' for rank in range(3000))
    Path("in.pvtp").write_text(
        f'<VTKFile type="PPolyData"><PPolyData>{pieces}</PPolyData></VTKFile>'
    )
    assert command(f"sample in.pvtp -n 100% -o out.vtu {CPU}").stderr.count('"time"') == 1
    assert sorted(points_of("out.vtu")[:, 0]) == list(range(3000))


@pytest.mark.parametrize("form", [LEGACY[0], LEGACY[3], XML[2]])
@pytest.mark.parametrize("output", ["out.vtk", "out.vtu", "out.vtp"])
def test_normals_and_colours_stay_active(command, form, output):
    data = cloud(1)
    arrays = data.GetPointData()
    arrays.AddArray(named("mass", np.float64([7])))
    arrays.SetNormals(named("up and out", np.float32([[0, 0, 1]])))
    arrays.SetScalars(named("wall paint", np.uint8([[10, 20, 30, 40]])))
    command(f"sample {save(data, form)} -n 1 -o {output} {CPU}")
    arrays = load(output).GetPointData()
    assert arrays.GetNormals().GetName() == "up and out"
    assert arrays.GetNormals().GetTuple(0) == (0, 0, 1)
    assert arrays.GetScalars().GetName() == "wall paint"
    assert vtk_to_numpy(arrays.GetScalars()).dtype == np.uint8
    assert arrays.GetScalars().GetTuple(0) == (10, 20, 30, 40)
    assert arrays.GetArray("mass").GetTuple(0) == (7,)
