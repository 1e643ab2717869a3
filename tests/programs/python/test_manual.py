"""The manual's examples run as they are written, and its links lead somewhere."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
PAGES = [
    "README.md",
    *sorted(page.relative_to(ROOT).as_posix() for page in ROOT.glob("docs/**/*.md")),
]
ABOUT_THE_BUILD = {"docs/install.md", "docs/development.md", "docs/benchmarks.md"}

# A block is left out if one of its lines builds, installs, benchmarks, or needs MPI.
LEFT_OUT = re.compile(r"^(\./run|pip|apt|cmake|mpirun|bluegrain (bench|selftest))\b", re.M)


def examples(page):
    blocks = re.findall(r"^```(sh|python)\n(.*?)^```", (ROOT / page).read_text(), re.M | re.S)
    return [(kind, text) for kind, text in blocks if not LEFT_OUT.search(text)]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if page not in ABOUT_THE_BUILD and examples(page)]
)
def test_the_examples_run(page, tmp_path):
    """Each page starts in an empty folder, and its blocks run in their order."""
    for kind, text in examples(page):
        program = ["bash", "-euo", "pipefail"] if kind == "sh" else [sys.executable]
        subprocess.run([*program, "-c", text], cwd=tmp_path, check=True, timeout=300)


@pytest.mark.parametrize("page", PAGES)
def test_no_example_is_indented_and_so_never_run(page):
    assert not re.search(r"\n\n {4}(bluegrain|python) ", (ROOT / page).read_text())


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES)
def test_the_links_lead_somewhere(page):
    source = ROOT / page
    for path, anchor in re.findall(r"\]\(([^):#]*)#?([^):]*)\)", source.read_text()):
        target = source.parent / path if path else source
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), anchor
