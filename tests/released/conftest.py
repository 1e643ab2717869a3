"""Builds each commit of releases.txt beside this checkout's library, with debug information."""

import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
RELEASES = Path(__file__).with_name("releases.txt").read_text().split()


def build(source, folder, target, *options):
    flags = ["-DCMAKE_BUILD_TYPE=None", "-DCMAKE_C_FLAGS=-g", *options]
    subprocess.run(["cmake", "-S", source, "-B", folder, "-G", "Ninja", *flags], check=True)
    subprocess.run(["cmake", "--build", folder, "--target", target], check=True)
    return folder


@pytest.fixture(scope="session", params=RELEASES)
def released(request):
    """A released tree, with its commands and library in build/."""
    tree = ROOT / "build" / f"released-{request.param}"
    if not (tree / "CMakeLists.txt").exists():
        archive = subprocess.check_output(["git", "archive", request.param], cwd=ROOT)
        tree.mkdir(parents=True, exist_ok=True)
        subprocess.run(["tar", "-x", "-C", tree], input=archive, check=True)
    build(tree, tree / "build", "all")
    return tree


@pytest.fixture(scope="session")
def library_folder():
    """.ci/run uses the same build for its sanitized suites."""
    return build(ROOT, ROOT / "build" / "debug", "libbluegrain.so", "-DBLUEGRAIN_SANITIZE=ON")


@pytest.fixture(scope="session")
def commands(released):
    """The released command, and this checkout's."""
    return released / "build" / "bluegrain", ROOT / "build" / "bluegrain"


@pytest.fixture
def run(tmp_path):
    """Runs a program in a new folder, with more variables, and returns what it prints."""

    def run(*words, **variables):
        environment = os.environ | {name: str(value) for name, value in variables.items()}
        done = subprocess.run(words, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, f"{words}\n{done.stdout}{done.stderr}"
        return done.stdout

    return run
