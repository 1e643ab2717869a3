"""Builds a manylinux wheel, with the command's libraries and their licences, in build/wheel."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import auditwheel.main
import auditwheel.policy

ROOT = Path(__file__).resolve().parents[3]
OBJECTS, RESULTS = ROOT / "build/wheel-objects", ROOT / "build/wheel"

# manylinux counts on a desktop's libraries too, which a bare system lacks.
EVERYWHERE = re.compile(r"(ld-|lib(c|m|mvec|dl|rt|util|pthread|resolv|gcc_s|stdc\+\+|z)\.so)")


def run(*command: str | Path) -> str:
    return subprocess.run(command, check=True, text=True, stdout=subprocess.PIPE).stdout


def build(work: Path) -> Path:
    settings = [f"-Cbuild-dir={OBJECTS}", "-Ccmake.define.BLUEGRAIN_LOAD_OPENCL=ON"]
    run(sys.executable, "-m", "build", "--wheel", "--outdir", work, *settings, ROOT)
    return next(work.glob("*.whl"))


def trust_only_a_bare_system(work: Path) -> None:
    files = auditwheel.policy._POLICY_JSON_MAP
    for libc, file in files.items():
        policies = json.loads(file.read_text())
        for policy in policies:
            policy["lib_whitelist"] = list(filter(EVERYWHERE.match, policy["lib_whitelist"]))
        files[libc] = work / file.name
        files[libc].write_text(json.dumps(policies))


def repair(plain: Path, work: Path) -> Path:
    """Has auditwheel copy the libraries in, and gives the result unpacked."""
    trust_only_a_bare_system(work)
    sys.argv[1:] = ["repair", "--wheel-dir", str(work / "repaired"), str(plain)]
    if auditwheel.main.main():
        sys.exit("auditwheel failed")
    repaired = next(work.glob("repaired/*.whl"))
    run(sys.executable, "-m", "wheel", "unpack", "--dest", work / "unpacked", repaired)
    return next(work.glob("unpacked/*"))


def add_spare_loader(unpacked: Path) -> Path:
    """For a system that has an OpenCL driver but no loader. Gives the original."""
    loader = Path(run("cc", "-print-file-name=libOpenCL.so.1").strip())
    shutil.copy(loader, unpacked / "bluegrain.libs/libOpenCL-spare.so.1")
    library = unpacked / "bluegrain/libbluegrain.so"
    run("patchelf", "--set-rpath", "$ORIGIN/../bluegrain.libs", library)
    return loader


def add_licences(unpacked: Path, libraries: list[Path]) -> None:
    """Debian's copyright file of each library that goes into the wheel, and LASzip's licence."""
    folder = next(unpacked.glob("*.dist-info")) / "licenses"
    shutil.copytree("/usr/share/common-licenses", folder / "common-licenses")
    for library in map(Path.resolve, libraries):
        if not EVERYWHERE.match(library.name):
            package = run("dpkg-query", "--search", f"*/{library.name}").split(":")[0]
            shutil.copy(f"/usr/share/doc/{package}/copyright", folder / package)
    for licence in OBJECTS.glob("laszip/*/*/src/vendor/LASzip-*/COPYING*"):
        shutil.copy(licence, folder / "laszip")


def main() -> None:
    shutil.rmtree(RESULTS, ignore_errors=True)
    RESULTS.mkdir(parents=True)
    with TemporaryDirectory() as name:
        work = Path(name)
        unpacked = repair(build(work), work)
        linked = map(Path, re.findall(r"=> (/\S+)", run("ldd", OBJECTS / "bluegrain")))
        add_licences(unpacked, [*linked, add_spare_loader(unpacked)])
        # auditwheel's own launcher does not find the command after pip install --user.
        launcher = next(unpacked.glob("*.data/scripts/bluegrain"))
        shutil.copyfile(Path(__file__).with_name("launcher.py"), launcher)
        print(run(sys.executable, "-m", "wheel", "pack", "--dest-dir", RESULTS, unpacked), end="")


if __name__ == "__main__":
    main()
