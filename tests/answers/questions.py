"""A wide set of command lines, and the files that they read."""

import itertools
import random
import subprocess

import h5py
import numpy as np

# Each list of options is tried alone and in all pairs, after each of the lines that has it.
SELECTION = [
    "--where 'z < 0.7'",
    "--where 'kind != oak' --rest keep",
    "--by kind",
    "--by kind,level --each",
    "--follow id",
    "--keep kept.npy",
    "--normalize",
    "--coords x,y --sphere",
    "--periodic --box 0:1",
    "--plot out.svg",
    "--indices rows.npy",
    "--seed 9",
]
SAMPLING = [
    "--importance mass",
    "--entropy value",
    "--values value --error",
    "--weights",
    "--scale mass",
    "--effort high",
    "--order input",
    "--method classic",
]
COMBINED = {
    "sample a.csv b.csv -n 60 -o out.csv": [*SELECTION, *SAMPLING],
    "sample a.csv b.csv --parts 3 -o out.csv": [*SELECTION, "--effort low"],
    "sample a.csv b.csv -n 7% -o 'each/{}.csv'": [*SELECTION[:6], "--weights"],
    "sample a.csv --values value --max-error 0.1 -o out.csv": [*SELECTION[:6], *SAMPLING[:2]],
    "poisson a.csv b.csv --radius 0.15 -o out.csv": [
        *SELECTION,
        "--prefer value",
        "--radius-from mass",
    ],
    "poisson a.csv -n 60 -o out.csv": [*SELECTION[:6], "--rho 0.6"],
    "farthest a.csv b.csv -n 60 -o out.csv": [
        *SELECTION,
        "--radius 0.25",
        "--start 4",
        "--labels cells.npy",
    ],
}

SINGLE = """
sample cloud.ply -n 1% -o out.ply
sample cloud.ply -n 100% --order input -o out.npy
sample cloud.ply -n 2k --importance cluster --weights -o out.pcd
sample cloud.ply -n 500 --by cluster --weights -o out.vtk
sample cloud.ply -n 3 --by cluster --weights -o out.vtu
sample cloud.ply -n 5 --by value --each -o out.h5
sample cloud.ply -n 900 --method classic --initial 10% --kernel-size 0.02 -o out.tsv
sample cloud.ply -n 900 --entropy value,z --bins 9 --weights -o out.csv
sample cloud.ply --parts 32 --by cluster -o out.ply
sample cloud.ply -n 300 --plot out.png --view x,z --colour-by cluster --slice y
sample land.las -n 5% -o out.laz
sample land.las land.las -n 200 --where 'z > 0' --rest keep --weights -o out.las
sample land.las cloud.ply -n 200 --normalize -o out.csv
sample large.npy -n 3000 --weights -o out.npy
sample large.npy -n 3000 --host-memory 64M --importance z --weights -o out.npy
sample large.npy -n 50% --host-memory 64M -o out.npy
sample types.hdf5 --group PartType0 -n 40 --periodic -o out.hdf5
sample types.hdf5 --group PartType0,PartType1 -n 90 --scale Masses -o out.hdf5
sample types.hdf5 --group PartType0,PartType1 -n 20 --each --weights -o out.csv
sample types.hdf5 --group PartType0,PartType1 --parts 4 -o out.csv
sample flow.csv --where 'time == 0' --follow id -n 9 --weights -o out.csv
sample a.csv --coords x,day --normalize -n 30 -o out.csv
sample a.csv --coords x,day -n 30 -o out.csv
sample a.csv --where 'day >= 2024-03-01 and level in (1, 3)' -n 29% -o out.csv
sample a.csv --by day -n 200 --weights -o out.csv
sample a.csv --by gaps --each -n 2 -o out.csv
sample a.csv --by decimal --each -n 2 -o out.csv
sample a.csv -n 5
sample a.csv -o out.csv
sample a.csv -n 0 -o out.csv
sample a.csv -n 9000 -o out.csv
sample a.csv -n 5 -n 6 -o out.csv
sample a.csv -n 5 -o out.stl
sample a.csv -n 5 --indices out.csv
sample a.csv -n 5 --weights --indices rows.npy
sample a.csv -n 5 --each -o out.csv
sample a.csv -n 5 --rest keep -o out.csv
sample a.csv -n 5 --rest some --where 'x > 0' -o out.csv
sample a.csv -n 5 --bins 8 -o out.csv
sample a.csv -n 5 --box 0:1 -o out.csv
sample a.csv -n 5 --periodic -o out.csv
sample a.csv -n 5 --initial 2 -o out.csv
sample a.csv -n 5 --view x,y -o out.csv
sample a.csv -n 5 --importance x,y -o out.csv
sample a.csv -n 5 --importance kind -o out.csv
sample a.csv -n 5 --importance value -o out.csv
sample a.csv -n 5 --scale x -o out.csv
sample a.csv -n 5 --by nothing -o out.csv
sample a.csv -n 5 --where 'x > 5' -o out.csv
sample a.csv -n 5 --where 'x >' -o out.csv
sample a.csv -n 5 --where 'x > 0.5' --keep kept.npy -o out.csv
sample a.csv -n 2 --keep kept.npy -o out.csv
sample a.csv -n 5 --follow level -o out.csv
sample a.csv a.csv -n 5 -o 'each/{}.csv'
sample missing.csv -n 5 -o out.csv
sample a.csv -n 5 --device none -o out.csv
poisson --box 0:1,0:1 --radius 0.05 -o out.csv
poisson --box 0:1,0:2,0:1 --periodic -n 100,300 -o out.csv
poisson --box 0:1,0:1 --r-matrix '0.1,0.05;0.05,0.08' -o out.csv
poisson --box 0:1,0:1 --radius 0.1 --by kind -o out.csv
poisson --box 0:1,0:1 --radius 0.1 -n 5 -o out.csv
poisson --box 0:1,0:1 -n 5% -o out.csv
poisson --box 0:1,0:1 -n 5 -o 'each/{}.csv'
poisson --density picture.png -n 200 -o out.csv
poisson a.csv --box 0:1 --radius 0.1 -o out.csv
poisson a.csv --radius 0.2,0.1 -o out.csv
poisson a.csv -n 20,5% -o out.csv
poisson a.csv -n 20,30 --by kind -o out.csv
poisson a.csv --by kind --radius 0.1,0.2,0.3 -o out.csv
poisson a.csv --by kind --radius oak=0.1,ash=0.2,fir=0.3 --prefer value -o out.csv
poisson a.csv --by kind --radius 0.1,0.2 -o out.csv
poisson a.csv --by decimal --radius 0.1,0.2,0.3 -o out.csv
poisson a.csv --by level --r-matrix '.2,.1,.1;.1,.2,.1;.1,.1,.3' -o out.csv
poisson land.las --radius 0.05 -o out.las
poisson types.hdf5 --group PartType0,PartType1 --periodic --radius 0.2 -o out.csv
poisson solid.obj -n 50,100 -o out.ply
poisson solid.obj --vertices --radius 0.5 -o out.csv
poisson solid.obj -n 50 --indices rows.npy
poisson solid.obj -n 50 --where 'x > 0' -o out.csv
farthest cloud.ply -n 1% -o out.ply
farthest land.las -n 50 --geodesic -o out.csv
farthest land.las -n 50 --geodesic --by z -o out.csv
farthest a.csv -n 50 --cost mass -o out.csv
farthest a.csv -n 5 --preview out.png
farthest a.csv -o out.csv
farthest types.hdf5 --group PartType0,PartType1 -n 30 -o out.csv
farthest solid.obj -n 4 --mesh-out out.ply
farthest solid.obj -n 50% -o out.csv
farthest solid.obj -n 2 --by x -o out.csv
farthest picture.png -n 30 --cost gradient --sigma 2 --preview out.png -o out.csv
farthest picture.png -n 30 --cells out.png --labels cells.npy
farthest picture.png -n 30 --coords x,y -o out.csv
farthest picture.png -n 30 --sigma 2 -o out.csv
farthest volume.npy --level 0.4 -n 30 --box 0:1,0:1,0:1 -o out.csv
farthest volume.npy --level 0.4 -n 3% -o out.csv
tracks flow.csv --id id --time time -n 5 -o out.csv
tracks flow.csv --id id --time time -n 5 --swaps 2 --whole --plot out.svg -o out.csv
tracks flow.csv --id id --time time --total 10% --where 'x < 0.8' -o out.csv
tracks flow.csv --id id --time time --total 5 -n 5 -o out.csv
tracks flow.csv flow.csv --id id --where 'time == 0' -n 5 -o out.csv
tracks a.csv --id kind,level --time day --step 30d -n 2 -o out.csv
tracks flow.csv --id id -n 5 -o out.csv
stipple picture.png -n 100 -o out.csv
stipple picture.png -n 100 --colour -o out.svg
stipple picture.png -o out.svg
mosaic --size 12x10 --ratio 1,1,2 --periodic -o out.csv
mosaic --size 12 -o out.csv
reconstruct a.csv --coords x,y --values value,mass --grid 9x7 -o out.npy
reconstruct a.csv --coords x,y --values value --grid 9 --sphere --max-distance 9000 -o out.npy
reconstruct a.csv --values value --at b.csv --where 'level == 1' -o out.csv
reconstruct a.csv --values value --at b.csv --grid 5 -o out.csv
reconstruct a.csv --coords x,y --values value --grid 9 --sphere --normalize -o out.npy
reconstruct a.csv --coords x,y --values value --grid 9 -o 'each/{}.npy'
classify --train a.csv --label kind --coords x,y --save saved
classify --train a.csv --label level --coords x,y --values mass --grid 9 --save saved
classify --train a.csv --label gaps --coords x,y,z --bandwidth 0.1 --box 0:1,0:1,0:1 --save saved
classify --train a.csv --label kind --values mass --bandwidth 0.1 --save saved
classify --train a.csv --label kind --save saved -o out.csv
classify a.csv b.csv --models densities -o out.csv
classify a.csv b.csv --models densities --values mass -o out.csv
classify a.csv --models densities --grid 5
classify a.csv
analyze a.csv
analyze a.csv --of a.csv --values value --class kind --plot out.svg
analyze a.csv --box 0:1,0:1,0:1 --periodic --size 16
analyze a.csv --periodic
analyze a.csv --values value
info a.csv
info land.las cloud.ply
info a.csv --sphere --normalize
info types.hdf5
"""


def questions():
    lines = SINGLE.strip().splitlines()
    for line, options in COMBINED.items():
        for count in 0, 1, 2:
            lines += [" ".join([line, *some]) for some in itertools.combinations(options, count)]
    return lines


def _write_table(path, rows, draw):
    lines = ["id,x,y,z,kind,level,mass,value,day,gaps,decimal"]
    for row in range(rows):
        x, y, z = (round(draw.random(), 5) for _ in range(3))
        cells = [
            row if path.stem == "a" else rows - row,
            "NA" if row == 17 else x,
            y,
            z * (row > 9),
            "ash" if row < 10 else ["oak", "oak", "ash", "fir"][int(4 * draw.random())],
            1 + int(3 * draw.random() ** 2),
            round(0.5 + draw.random() ** 3, 4),
            round(x - y * y + draw.random() / 10, 4),
            f"2024-{1 + row % 12:02}-{1 + row % 5:02}",
            ["a", "b", "", "NA", "NaN"][row % 5],
            ["2", "2.0", "10.0", "3.5"][row % 4],
        ]
        lines.append(",".join(map(str, cells)))
    path.write_text("\n".join(lines) + "\n")


def _write_snapshot(path, draw):
    with h5py.File(path, "w") as file:
        counts = np.array([300, 700, 0, 0, 0, 0], np.uint32)
        file.create_group("Header").attrs.update(
            BoxSize=1.0,
            NumPart_ThisFile=counts,
            NumPart_Total=counts,
            MassTable=np.zeros(6),
            NumFilesPerSnapshot=1,
            Time=0.5,
        )
        for kind, count in enumerate(counts[:2].tolist()):
            group = file.create_group(f"PartType{kind}")
            group["Coordinates"] = [[draw.random() for _ in range(3)] for _ in range(count)]
            group["Masses"] = np.full(count, 1.0 + kind)
            group["ParticleIDs"] = np.arange(count) + 1000 * kind


def write_inputs(command, folder):
    draw = random.Random(1)
    _write_table(folder / "a.csv", 900, draw)
    _write_table(folder / "b.csv", 400, draw)
    _write_snapshot(folder / "types.hdf5", draw)
    np.save(folder / "kept.npy", np.array([5, 2, 8]))
    np.save(folder / "volume.npy", (np.square(np.indices((9, 9, 9)) - 4).sum(axis=0) / 32))
    corners = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\n"
    (folder / "solid.obj").write_text(f"{corners}f 1 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4\n")
    for line in [
        "generate clusters -n 40k -o cloud.ply",
        "generate terrain -n 4k -o land.las",
        "generate uniform -n 1.5M --no-attributes -o large.npy",
        "generate pathlines -n 60 --steps 5 -o flow.csv",
        "mosaic --size 24x16 -o picture.png",
        "classify --train a.csv --label kind --coords x,y --save densities",
    ]:
        subprocess.run([command, *line.split(), "-q"], cwd=folder, check=True)
