"""Simulation snapshots, openPMD, virtual data sets and many HDF5 files as one input."""

import shutil
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest

BOX = 100.0


def sample(command, line, status=0):
    return command(f"sample --device cpu {line}", status)


def particles(kind, count, first_id=0, **extra):
    generator = np.random.default_rng(kind + first_id)
    return {
        "Coordinates": generator.uniform(0, BOX, (count, 3)),
        "Velocities": generator.normal(size=(count, 3)).astype("f4"),
        "ParticleIDs": np.arange(count, dtype="u8") + 2**60 + 10000 * kind + first_id,
        **extra,
    }


def gas(count, first_id=0):
    ones = np.ones(count, "f4")
    return particles(
        0, count, first_id, Masses=2 * ones, Density=ones, SmoothingLength=ones, Metals=ones
    ) | {"ElementAbundance/Iron": ones / 8}


def stars(count, first_id=0):
    parents = np.arange(count, dtype="u8") + 2**63 + 1
    metals = np.ones((count, 4), "f4")
    return particles(4, count, first_id, Masses=np.full(count, 0.1), Parent=parents, Metals=metals)


def counts_of(groups):
    return np.array([len(groups[k]["Coordinates"]) if k in groups else 0 for k in range(6)], "u4")


def write_gadget(name, *pieces):
    """Returns the paths as they are typed."""
    paths = [f"{name}.{n}.hdf5" for n in range(len(pieces))] if pieces[1:] else [f"{name}.hdf5"]
    for path, groups in zip(paths, pieces, strict=True):
        with h5py.File(path, "w") as file:
            file.create_group("Header").attrs.update(
                NumPart_ThisFile=counts_of(groups),
                NumPart_Total=sum(map(counts_of, pieces)),
                NumPart_Total_HighWord=np.array([0, 1, 0, 0, 0, 0], "u4"),
                NumFilesPerSnapshot=len(pieces),
                MassTable=[0, 0.3, 0, 0, 0, 0],
                BoxSize=BOX,
                Time=1.0,
                Redshift=0.0,
                Omega0=0.3,
                OmegaLambda=0.7,
                HubbleParam=0.7,
            )
            file.create_group("Parameters").attrs["NumFilesPerSnapshot"] = len(pieces)
            file["Tables/Cooling"] = [1, 2, 3]
            for kind, data_sets in groups.items():
                for key, values in data_sets.items():
                    file[f"PartType{kind}/{key}"] = values
                    file[f"PartType{kind}/{key}"].attrs["of"] = kind
    return " ".join(paths)


def data_sets_of(group):
    found = {}
    group.visititems(lambda key, item: found.update({key: item}))
    return {key: item for key, item in found.items() if isinstance(item, h5py.Dataset)}


def assert_rows_of(group, kind, *inputs):
    """The group has just the inputs' data sets, types and attributes, and whole rows of theirs."""
    whole = {key: np.concatenate([each[key] for each in inputs]) for key in inputs[0]}
    rows = np.searchsorted(whole["ParticleIDs"], group["ParticleIDs"][:])
    written = data_sets_of(group)
    assert written.keys() - {"weight"} == whole.keys()
    for key, values in whole.items():
        assert written[key].dtype == values.dtype
        assert dict(written[key].attrs) == {"of": kind}
        np.testing.assert_array_equal(written[key], values[rows])


def load_in_yt(path):
    import yt

    return yt.load(str(Path(path).resolve()))


def test_pieces_become_one_snapshot_that_yt_opens(command):
    paths = write_gadget("snap", {1: particles(1, 60)}, {}, {1: particles(1, 40, 100)})
    assert "masses are not scaled" in sample(command, f"{paths} -n 10 -o out.hdf5").stderr
    with h5py.File("out.hdf5") as file:
        header = file["Header"].attrs
        assert list(header["NumPart_ThisFile"]) == [0, 10, 0, 0, 0, 0]
        assert list(header["NumPart_Total"]) == [0, 10, 0, 0, 0, 0]
        assert not header["NumPart_Total_HighWord"].any()
        assert header["NumFilesPerSnapshot"] == 1
        assert list(file["Tables/Cooling"]) == [1, 2, 3]
        assert_rows_of(file["PartType1"], 1, particles(1, 60), particles(1, 40, 100))
    assert list(load_in_yt("out.hdf5").all_data()["PartType1", "Masses"].d) == [0.3] * 10


def test_a_scaled_mass_table_keeps_the_total(command):
    path = write_gadget("snap", {1: particles(1, 100)})
    done = sample(command, f"{path} -n 7 --weights --scale Masses -o out.hdf5")
    assert "not scaled" not in done.stderr
    with h5py.File("out.hdf5") as file:
        assert "Masses" not in file["PartType1"]
        assert 7 * file["Header"].attrs["MassTable"][1] == pytest.approx(30, rel=1e-14)


MIXED = ({0: gas(50)}, {}, {0: gas(30, 100), 1: particles(1, 60)}, {4: stars(40)})


def test_each_type_keeps_its_own_data_sets(command):
    paths = write_gadget("snap", *MIXED)
    groups = "PartType4,PartType0,PartType1,PartType5"
    line = f"sample --device cpu {paths} --group {groups} -n 45 --weights -o out.hdf5"
    command(line)
    with h5py.File("out.hdf5") as file:
        assert_rows_of(file["PartType0"], 0, gas(50), gas(30, 100))
        assert_rows_of(file["PartType1"], 1, particles(1, 60))
        assert_rows_of(file["PartType4"], 4, stars(40))
        counts = [len(file.get(f"PartType{kind}/weight", [])) for kind in range(6)]
        assert list(file["Header"].attrs["NumPart_Total"]) == counts
        assert list(file["Header"].attrs["MassTable"]) == [0, 0.3, 0, 0, 0, 0]
        assert sum(counts) == 45


def test_ranks_take_one_type_or_several(command):
    paths = write_gadget("snap", *MIXED)
    ranks = "mpirun --allow-run-as-root --oversubscribe -n 3 bluegrain-mpi"
    command(f"sample {paths} --group PartType4 -n 9 -o one.hdf5")
    command(f"sample {paths} --group PartType4 -n 9 -o ranks.hdf5", program=ranks)
    with h5py.File("one.hdf5") as one, h5py.File("ranks.hdf5") as shared:
        assert list(shared["PartType4/ParticleIDs"]) == list(one["PartType4/ParticleIDs"])
        assert shared["Header"].attrs["NumPart_Total"][4] == 9
    line = f"sample {paths} --group PartType0,PartType4 -n 9"
    command(f"{line} -o one.hdf5")
    command(f"{line} -o ranks.hdf5", program=ranks)
    with h5py.File("one.hdf5") as one, h5py.File("ranks.hdf5") as shared:
        for ids in "PartType0/ParticleIDs", "PartType4/ParticleIDs":
            assert list(shared[ids]) == list(one[ids]) != []


def test_several_types_are_scaled_in_their_own_ways(command):
    paths = write_gadget("snap", *MIXED)
    sample(command, f"{paths} --group PartType0,PartType1 -n 30 --weights --scale Masses -o o.hdf5")
    with h5py.File("o.hdf5") as file:
        assert file["PartType0/Masses"].dtype == "f4"
        np.testing.assert_allclose(file["PartType0/Masses"], 2 * file["PartType0/weight"][:], 1e-6)
    masses = load_in_yt("o.hdf5").all_data()["all", "particle_mass"].to("code_mass")
    assert masses.d.sum() > 100


def test_types_are_told_apart_in_a_table(command):
    paths = write_gadget("snap", *MIXED)
    sample(command, f"{paths} --group PartType1,PartType4 -n 100% -o out.csv")
    table = np.genfromtxt("out.csv", delimiter=",", names=True)
    assert list(table["Masses"][table["particle_type"] == 1]) == [0.3] * 60
    assert list(table["Masses"][table["particle_type"] == 4]) == [0.1] * 40


def test_pieces_of_different_types_need_a_group(command):
    paths = write_gadget("zoom", {}, {0: gas(20)}, {4: stars(20)})
    assert "/PartType0, /PartType4" in sample(command, f"{paths} -n 5 -o o.hdf5", 1).stderr
    assert "no group" in sample(command, f"{paths} --group PartType3 -n 5 -o o.hdf5", 1).stderr
    sample(command, f"{paths} --group PartType4 -n 5 -o o.hdf5")
    with h5py.File("o.hdf5") as file:
        assert "PartType0" not in file
        assert list(file["Header"].attrs["NumPart_Total"]) == [0, 0, 0, 0, 5, 0]
        assert_rows_of(file["PartType4"], 4, stars(20))


def test_missing_particles_do_not_pass_unseen(command):
    paths = write_gadget("snap", {4: stars(20)}, {4: stars(20, 100)})
    assert "has 2 pieces" in sample(command, "snap.0.hdf5 -n 5 -o o.hdf5").stderr
    with h5py.File("snap.1.hdf5", "a") as file:
        del file["PartType4"]
    assert "header counts 20" in sample(command, f"{paths} -n 5 -o o.hdf5", 1).stderr


def test_arepo_stays_arepo(command):
    path = write_gadget("snap", {0: gas(50)})
    with h5py.File(path, "a") as file:
        file.create_group("Config").attrs["VORONOI"] = ""
        file["Header"].attrs.update(
            UnitLength_in_cm=3e21, UnitMass_in_g=2e43, UnitVelocity_in_cm_per_s=1e5
        )
    sample(command, f"{path} -n 10 -o out.hdf5")
    loaded = load_in_yt("out.hdf5")
    assert type(loaded).__name__ == "ArepoHDF5Dataset"
    assert loaded.particle_type_counts["PartType0"] == 10


def write_swift():
    path = write_gadget("swift", {0: gas(50), 1: particles(1, 80, Masses=np.full(80, 0.3))})
    with h5py.File(path, "a") as file:
        header = file["Header"].attrs
        for key in ("Time", "Redshift", "NumFilesPerSnapshot", "Omega0", "OmegaLambda"):
            header[key] = [header[key]]
        header.update(BoxSize=[BOX] * 3, Dimension=[3], Code=np.bytes_("SWIFT"))
        header.update({"CanHaveTypes": [1, 1, 0, 0, 0, 0], "Virtual": [1], "Scale-factor": [1.0]})
        del header["HubbleParam"]
        units = file.create_group("Units").attrs
        letters = {"mass": "M", "length": "L", "time": "t", "current": "I", "temperature": "T"}
        for name, letter in letters.items():
            units[f"Unit {name} in cgs (U_{letter})"] = [1.0]
            for data_set in data_sets_of(file["PartType1"]).values():
                is_length = letter == "L" and "Coordinates" in data_set.name
                data_set.attrs[f"U_{letter} exponent"] = [float(is_length)]
                data_set.attrs["a-scale exponent"] = [float("Coordinates" in data_set.name)]
        file["PartType1"].attrs["NumberOfParticles"] = [80]
        file["Cells/Centres"] = [[25, 50, 50], [75, 50, 50]]
        file["Cells/Counts/PartType1"] = [40, 40]
        file["GasParticles"] = h5py.SoftLink("/PartType0")
        file["DMParticles"] = h5py.SoftLink("/PartType1")
    return path


def test_swiftsimio_loads_and_masks_a_sample(command):
    import swiftsimio

    sample(command, f"{write_swift()} --group DMParticles -n 20 --weights -o out.hdf5")
    with h5py.File("out.hdf5") as file:
        assert list(file["DMParticles"].attrs["NumberOfParticles"]) == [20]
        assert "GasParticles" not in list(file)
        assert list(file["Header"].attrs["Virtual"]) == [0]
        positions = file["PartType1/Coordinates"][:]
    loaded = swiftsimio.load("out.hdf5").dark_matter
    np.testing.assert_array_equal(loaded.coordinates.d, positions)
    assert loaded.weight.d.sum() == pytest.approx(80)
    mask = swiftsimio.mask("out.hdf5")
    mask.constrain_spatial([[0 * side, side / 2] for side in mask.metadata.boxsize])
    masked = swiftsimio.load("out.hdf5", mask=mask)
    np.testing.assert_array_equal(masked.dark_matter.coordinates.d, positions)


def write_constant(group, name, value, count, unit=1.0):
    group.create_group(name).attrs.update(value=value, shape=[np.uint64(count)], unitSI=unit)


def write_openpmd(*names):
    within = np.random.default_rng(1).uniform(size=(40, 2)).astype("f4")
    with h5py.File("pmd.h5", "w") as file:
        file.attrs.update(openPMD="1.1.0", meshesPath="meshes/", iterationEncoding="fileBased")
        file["data/0/meshes/E/x"] = file["data/0/meshes/E/y"] = np.zeros((4, 4))
        for name in names:
            species = file.create_group(f"data/0/particles/{name}")
            for axis, values in zip("xz", within.T, strict=True):
                species[f"position/{axis}"] = values
                species[f"position/{axis}"].attrs["unitSI"] = 0.5
            species["position"].attrs["timeOffset"] = 0.25
            species["positionOffset/x"] = np.arange(40, dtype="i4")
            species["positionOffset/x"].attrs["unitSI"] = 2.0
            write_constant(species, "positionOffset/z", 3, 40, 4.0)
            write_constant(species, "charge", -1.0, 40)
            write_constant(species, "weighting", 5.0, 40)
            species["id"] = np.arange(40)
            species["particlePatches/numParticles"] = [40]
    return within.astype("f8")


@pytest.mark.parametrize("group", ["", "data/0/particles/e", "data/0/particles/e/position"])
def test_openpmd_positions_have_their_offsets_and_units(command, group):
    within = write_openpmd("e")
    sample(command, f"pmd.h5 {group and '--group ' + group} -n 10 -o out.csv")
    table = np.genfromtxt("out.csv", delimiter=",", names=True)
    rows = table["id"].astype(int)
    assert table.dtype.names[:2] == ("x", "z")
    np.testing.assert_array_equal(table["x"], 0.5 * within[rows, 0] + 2 * rows)
    np.testing.assert_array_equal(table["z"], 0.5 * within[rows, 1] + 12)
    assert list(table["charge"]) == [-1] * 10


def test_openpmd_species_keep_their_records(command):
    within = write_openpmd("e", "ions")
    groups = "data/0/particles/e,data/0/particles/ions"
    sample(command, f"pmd.h5 --group {groups} -n 30 --weights --scale weighting -o out.h5")
    with h5py.File("out.h5") as file:
        assert "meshesPath" not in file.attrs
        for species in (file[path] for path in groups.split(",")):
            records = {"position", "positionOffset", "charge", "weighting", "id", "weight"}
            assert set(species) == records
            rows = species["id"][:]
            np.testing.assert_array_equal(species["position/z"], within[rows, 1])
            assert species["position"].attrs["timeOffset"] == 0.25
            assert dict(species["positionOffset/z"].attrs) == {
                "value": 3,
                "shape": len(rows),
                "unitSI": 4,
            }
            weighting = species["weighting"]
            values = weighting.attrs["value"] if "value" in weighting.attrs else weighting[:]
            np.testing.assert_allclose(5 * species["weight"][:], values)


def write_points(path, first, count=2):
    with h5py.File(path, "w") as file:
        file["gas/pos"] = np.arange(first, first + count)[:, None] * [1.0, 1.0]


def write_virtual(path, sources):
    layout = h5py.VirtualLayout((2 * len(sources), 2), "f8")
    for index, source in enumerate(sources):
        layout[2 * index : 2 * index + 2] = h5py.VirtualSource(source, "gas/pos", (2, 2))
    with h5py.File(path, "w") as file:
        file.create_virtual_dataset("pos", layout)
        file["velocity"] = np.zeros(layout.shape)


def first_column(path):
    return sorted(np.loadtxt(path, delimiter=",", skiprows=1)[:, 0])


def test_virtual_data_sets_are_followed_downwards_only(command):
    Path("run/below").mkdir(parents=True)
    for first, path in enumerate(["run/a.h5", "run/below/b.h5", "outside.h5"]):
        write_points(path, 2 * first + 1)
    write_virtual("run/all.h5", ["a.h5", "below/b.h5"])
    sample(command, "run/all.h5 -n 100% -o out.csv")
    assert first_column("out.csv") == [1, 2, 3, 4]
    Path("run/link.h5").symlink_to("../outside.h5")
    for source in ["../outside.h5", "link.h5", str(Path("outside.h5").resolve())]:
        write_virtual("run/all.h5", ["a.h5", source])
        assert "not in its folder" in sample(command, "run/all.h5 -n 1 -o o.csv", 1).stderr
    write_virtual("run/all.h5", ["a.h5", "outside.h5"])
    assert "outside.h5 is missing" in sample(command, "run/all.h5 -n 1 -o o.csv", 1).stderr


def test_more_files_than_descriptors(command):
    paths = [f"{index}.h5" for index in range(150)]
    for index, path in enumerate(paths):
        write_points(path, 2 * index + 1)
    write_virtual("all.h5", paths)
    for inputs in (" ".join(paths), "all.h5"):
        line = f"ulimit -n 64 && bluegrain sample --device cpu {inputs} -n 100% -o out.csv"
        subprocess.run(["sh", "-c", line], check=True)
        assert first_column("out.csv") == list(range(1, 301))


def test_a_newer_format_is_named_as_the_cause(command):
    """Whether it is too new depends on the two libraries."""
    with h5py.File("flags.h5", "w", libver="latest") as file:
        file["pos"] = np.eye(3)
        file["flag"] = np.ones(3, bool)
    notices = sample(command, "flags.h5 -n 2 -o out.csv").stderr
    assert "flag" in Path("out.csv").read_text() or "newer than this libhdf5, version" in notices
    with h5py.File("packed.h5", "w", libver="latest") as file:
        file.create_dataset("pos", data=np.eye(3), compression="gzip")
        file["velocity"] = np.eye(3)
    done = subprocess.run(["bluegrain", "info", "packed.h5"], capture_output=True, text=True)
    assert "pos" in done.stdout or "newer than this libhdf5, version" in done.stderr


def write_series():
    """The stars, which --group names first, come into being at the second time."""
    for step, groups in enumerate([{0: gas(50)}, {0: gas(50), 4: stars(40)}, {0: gas(50)}]):
        with h5py.File(write_gadget(f"t{step}", groups), "r+") as file:
            file["Header"].attrs["Time"] = step
            file["PartType0/Density"].attrs["a"] = step
    return "t0.hdf5 t1.hdf5 t2.hdf5"


@pytest.mark.parametrize("group", ["PartType0", "PartType4,PartType0"])
@pytest.mark.parametrize("option", ["", "--follow ParticleIDs"])
def test_each_snapshot_of_a_series_keeps_its_own_metadata(command, group, option):
    line = f"{write_series()} --group {group} {option} -n 30 -o 'few/{{}}.hdf5'"
    assert "no pieces" not in sample(command, line).stderr
    for step in range(3):
        with h5py.File(f"few/t{step}.hdf5") as file:
            assert file["Header"].attrs["Time"] == file["PartType0/Density"].attrs["a"] == step
            assert file["Header"].attrs["NumPart_Total"][0] == len(file["PartType0/Density"])


def test_different_times_are_not_silently_one_snapshot(command):
    line = f"{write_series()} --group PartType0 -n 30 -o out.hdf5"
    assert "no pieces of one snapshot" in sample(command, line).stderr


def test_a_name_is_scaled_in_every_shape_that_it_has(command):
    path = write_gadget("snap", {0: gas(50), 4: stars(40)})
    sample(command, f"{path} --group PartType0,PartType4 -n 18 --scale Metals -o out.hdf5")
    with h5py.File("out.hdf5") as file:
        assert file["PartType0/Metals"][:].sum() == pytest.approx(50)
        assert file["PartType4/Metals"][:].sum(axis=0) == pytest.approx([40] * 4)


def test_uneven_weights_take_the_masses_out_of_the_table(command):
    path = write_gadget("snap", {1: particles(1, 400)})
    where = "--where 'Coordinates.x < 50' --rest keep"
    sample(command, f"{path} {where} -n 10 --scale Masses -o out.hdf5")
    data = load_in_yt("out.hdf5").all_data()
    is_thinned = data["PartType1", "Coordinates"].d[:, 0] < 50
    masses = data["PartType1", "Masses"].d
    assert masses[~is_thinned] == pytest.approx(0.3)
    assert masses.sum() == pytest.approx(120)


def test_types_without_a_sample_are_told(command):
    line = f"{write_gadget('snap', *MIXED)} --group PartType0,PartType1,PartType4 -o out.hdf5"
    assert "more groups than samples, so 1 get" in sample(command, f"{line} -n 2").stderr
    assert "more groups" not in sample(command, f"{line} -n 3").stderr


def test_openpmd_records_in_other_units_do_not_mix(command):
    write_openpmd("e")
    shutil.copy("pmd.h5", "other.h5")
    sample(command, "pmd.h5 other.h5 -n 9 -o out.h5")
    with h5py.File("other.h5", "r+") as file:
        file["data/0/particles/e/position/x"].attrs["unitSI"] = 500.0
    assert "units of 500" in sample(command, "pmd.h5 other.h5 -n 9 -o out.h5", 1).stderr


def test_a_data_set_that_only_a_later_piece_has_is_kept(command):
    late = stars(20, 100) | {"Density": np.full(20, 5, "f4")}
    paths = write_gadget("snap", {0: gas(30), 4: stars(20)}, {0: gas(30, 100), 4: late})
    sample(command, f"{paths} --group PartType0,PartType4 -n 100% --order input -o out.hdf5")
    with h5py.File("out.hdf5") as file:
        np.testing.assert_array_equal(file["PartType4/Density"], [np.nan] * 20 + [5] * 20)
        assert "Parent" not in file["PartType0"]


def test_each_snapshot_of_a_series_keeps_its_own_data_sets(command):
    halos = {"Halo": np.arange(30) + 2**60 + 1}
    series = [gas(30) | {"Old": np.ones(30)}, gas(30) | halos]
    for step, own in enumerate(series):
        write_gadget(f"t{step}", {0: own, 1: particles(1, 30)})
    write_gadget("t2", {})
    sample(command, "t0.hdf5 t1.hdf5 t2.hdf5 --group PartType0,PartType1 -n 40 -o 'few/{}.hdf5'")
    for step, own in enumerate(series):
        with h5py.File(f"few/t{step}.hdf5") as file:
            assert_rows_of(file["PartType0"], 0, own)
            assert_rows_of(file["PartType1"], 1, particles(1, 30))
    with h5py.File("few/t2.hdf5") as file:
        assert set(file) == {"Header", "Parameters", "Tables"}


def test_an_empty_file_keeps_its_own_data_sets(command):
    for name, count in ("a", 9), ("b", 0):
        write_points(f"{name}.h5", 0, count)
        with h5py.File(f"{name}.h5", "r+") as file:
            file[f"gas/{name}"] = np.ones(count)
    sample(command, "a.h5 b.h5 -n 3 --scale a -o 'few/{}.h5'")
    with h5py.File("few/b.h5") as file:
        assert set(file["gas"]) == {"pos", "b"}


@pytest.mark.parametrize(
    ("labels", "units", "said"),
    [("ab", np.bytes_("m"), "chose"), ("ba", "m", "other labels"), ("ab", "mm", "units of mm")],
)
def test_labels_and_units_must_agree(command, labels, units, said):
    for name, own, unit in ("a.h5", "ab", "m"), ("b.h5", labels, units):
        write_points(name, 0)
        with h5py.File(name, "r+") as file:
            kind = h5py.enum_dtype({label: number for number, label in enumerate(own)})
            file["gas/kind"] = np.zeros(2, kind)
            file["gas/pos"].attrs["units"] = unit
    assert said in sample(command, "a.h5 b.h5 -n 2 -o out.h5", int(said != "chose")).stderr
