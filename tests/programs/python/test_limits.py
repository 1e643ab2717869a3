"""The command refuses what is past a limit, or promised and not there, within 1 GiB."""

import gzip
import os
import resource
import struct
import subprocess
import zlib

import pytest

MANY = 2_000_000_000


def npy(shape):
    header = f"{{'descr': '<f8', 'fortran_order': False, 'shape': {shape}}}\n".encode()
    return b"\x93NUMPY\1\0" + struct.pack("<H", len(header)) + header + bytes(64)


def ply(encoding, elements):
    return f"ply\nformat {encoding} 1.0\n{elements}end_header\n1 2 3\n4 5 6\n".encode()


def pcd(encoding, data):
    text = f"FIELDS x y\nSIZE 4 4\nTYPE F F\nWIDTH 500000000\nHEIGHT 1\nDATA {encoding}\n"
    return text.encode() + data


def las():
    header = bytearray(227)
    header[:4], header[24:26] = b"LASF", (1, 2)
    struct.pack_into("<HIIBHI", header, 94, 227, 227, 0, 0, 20, MANY)
    struct.pack_into("<3d", header, 131, 1, 1, 1)
    return bytes(header) + bytes(20)


def vtu(attributes, data):
    return (
        f'<VTKFile type="UnstructuredGrid" {attributes}><UnstructuredGrid>'
        '<Piece NumberOfPoints="300000000"><Points>'
        '<DataArray type="Float32" NumberOfComponents="3" '
        f"{data}</DataArray></Points></Piece></UnstructuredGrid></VTKFile>"
    ).encode()


def png(side):
    chunks = [b"IHDR" + struct.pack(">IIBBBBB", side, side, 16, 6, 0, 0, 0)]
    chunks += [b"IDAT" + zlib.compress(bytes(100)), b"IEND"]
    body = (struct.pack(">I", len(c) - 4) + c + struct.pack(">I", zlib.crc32(c)) for c in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(body)


VERTICES = "property float x\nproperty float y\nproperty float z\n"
FACES = f"element vertex 1\n{VERTICES}element face {MANY}\nproperty list uchar int vertex_indices\n"
VTK = "# vtk DataFile Version 3.0\nt\n{}\nDATASET POLYDATA\nPOINTS 2000000000 float\n1 2 3\n"

FILES = {
    "rows.npy": lambda: npy((MANY, 3)),
    "columns.npy": lambda: npy((1, MANY)),
    "text.ply": lambda: ply("ascii", f"element vertex {MANY}\n{VERTICES}"),
    "binary.ply": lambda: ply("binary_little_endian", f"element vertex {MANY}\n{VERTICES}"),
    "faces.ply": lambda: ply("ascii", FACES),
    "text.pcd": lambda: pcd("ascii", b"1 2\n"),
    "binary.pcd": lambda: pcd("binary", bytes(16)),
    "packed.pcd": lambda: pcd(
        "binary_compressed", struct.pack("<II", 9, 4 * 10**9) + b"\7" + bytes(8)
    ),
    "rows.las": las,
    "text.vtk": lambda: VTK.format("ASCII").encode(),
    "binary.vtk": lambda: VTK.format("BINARY").encode(),
    "text.vtu": lambda: vtu("", 'format="ascii">1 2 3'),
    "packed.vtu": lambda: vtu(
        'compressor="vtkZLibDataCompressor"', 'format="binary">AQAAAACkk9YApJPWCAAAAA==eJwDAAAAAAE='
    ),
    "rows.off": lambda: f"OFF\n{MANY} {MANY} 0\n0 0 0\n".encode(),
    "faces.stl": lambda: bytes(80) + struct.pack("<I", MANY) + bytes(50),
    "columns.csv": lambda: b"1," * 5_000_000 + b"1\n",
    "line.csv": lambda: b"x,y\n1,2\n3," + b"4" * 100_000_000,
    "line.obj": lambda: b"v " + b"1" * 100_000_000,
    "bomb.csv.gz": lambda: gzip.compress(b"1,2\n" * 2**22) * 5000,
    "wide.png": lambda: png(100_000),
    "empty.png": lambda: png(11_000),
}


def limit_memory():
    """ASan's own maps are far larger than the limit."""
    if "BLUEGRAIN_TEST_SANITIZED" not in os.environ:
        resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))


def refusal(folder, line):
    done = subprocess.run(
        ["bluegrain", *line.split(), "--device", "cpu", "-o", "out.npy"],
        cwd=folder,
        preexec_fn=limit_memory,
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert done.returncode in (1, 2), done.stderr
    assert "out of memory" not in done.stderr
    assert not (folder / "out.npy").exists()
    return done.stderr


@pytest.mark.parametrize("name", FILES)
def test_a_file_that_asks_too_much(tmp_path, name):
    (tmp_path / name).write_bytes(FILES[name]())
    assert name in refusal(tmp_path, f"farthest {name} -n 1")
    (tmp_path / name).unlink()


@pytest.mark.parametrize(
    ("line", "limit"),
    [
        ("sample in.csv -n 1 --coords a,b,c,d,e,f,g,h,i", "8"),
        ("reconstruct in.csv --coords a,b,c --values i --grid 2000", "nodes"),
        ("reconstruct in.csv --coords a,b,c,d,e,f,g --values i --grid 2", "6"),
        ("poisson --box 0:1 --radius " + ",".join(["0.1"] * 33), "32"),
        ("poisson --box 0:1,0:1,0:1 --radius 1e-6", "samples"),
        ("mosaic --size 20000x20000", "cells"),
    ],
)
def test_a_request_past_a_limit(tmp_path, line, limit):
    (tmp_path / "in.csv").write_text("a,b,c,d,e,f,g,h,i\n1,1,1,1,1,1,1,1,1\n2,2,2,2,2,2,2,2,2\n")
    assert limit in refusal(tmp_path, line)
