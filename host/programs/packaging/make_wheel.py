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
BUILD = ROOT / "build"

# manylinux counts on a desktop's libraries too, which a bare system lacks.
EVERYWHERE = re.compile(r"(ld-|lib(c|m|mvec|dl|rt|util|pthread|resolv|gcc_s|stdc\+\+|z)\.so)")


def run(*command: str | Path) -> str:
    return subprocess.run(command, check=True, text=True, stdout=subprocess.PIPE).stdout


def build(work: Path) -> Path:
    settings = [
        f"-Cbuild-dir={BUILD / 'wheel-objects'}",
        "-Ccmake.define.BLUEGRAIN_LOAD_OPENCL=ON",
    ]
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


def add_licences(unpacked: Path) -> None:
    """Debian's copyright file of each library that goes into the wheel, and LASzip's licence."""
    folder = next(unpacked.glob("*.dist-info")) / "licenses"
    shutil.copytree("/usr/share/common-licenses", folder / "common-licenses")
    command = next(unpacked.glob("*.data/scripts/bluegrain"))
    for path in re.findall(r"=> (/\S+)", run("ldd", command)):
        library = Path(path).resolve()
        if not EVERYWHERE.match(library.name):
            package = run("dpkg-query", "--search", f"*/{library.name}").split(":")[0]
            shutil.copy(f"/usr/share/doc/{package}/copyright", folder / package)
    for licence in BUILD.glob("wheel-objects/laszip/*/*/src/vendor/LASzip-*/COPYING*"):
        shutil.copy(licence, folder / "laszip")


def main() -> int:
    shutil.rmtree(BUILD / "wheel", ignore_errors=True)
    with TemporaryDirectory() as name:
        work = Path(name)
        plain = build(work)
        run(sys.executable, "-m", "wheel", "unpack", "--dest", work / "unpacked", plain)
        unpacked = next((work / "unpacked").iterdir())
        add_licences(unpacked)
        run(sys.executable, "-m", "wheel", "pack", "--dest-dir", work, unpacked)
        trust_only_a_bare_system(work)
        sys.argv[1:] = ["repair", "--wheel-dir", str(BUILD / "wheel"), str(plain)]
        return auditwheel.main.main() or 0


if __name__ == "__main__":
    sys.exit(main())
