"""Names and cells stay text, as Python's own parsers see the command's output."""

import csv
import json
import subprocess
from xml.etree import ElementTree

import pytest

TEXTS = ['"><script>&amp;]]>', "a,b;'c'\t\\\"", "two\nlines", "# %s%n é", "=1+2"]


@pytest.mark.parametrize("text", TEXTS)
def test_text_stays_text(tmp_path, text):
    def run(*words):
        line = ["bluegrain", *words, "--coords", "x,y", "--json"]
        return json.loads(
            subprocess.run(line, cwd=tmp_path, capture_output=True, check=True).stdout
        )

    rows = [
        [text, "x", "y", "class"],
        *([str(n), str(n), str(n * n), text + "ab"[n % 2]] for n in range(4)),
    ]
    name = f"{text}.csv"
    with open(tmp_path / name, "w", newline="") as file:
        csv.writer(file, quoting=csv.QUOTE_ALL).writerows(rows)

    run("sample", name, "-n", "4", "-o", "out.csv", "--plot", "out.svg")
    with open(tmp_path / "out.csv", newline="") as file:
        assert sorted(csv.reader(file)) == sorted(rows)
    run("sample", name, "-n", "4", "-o", "out.vtu")
    assert text in [each.get("Name") for each in ElementTree.parse(tmp_path / "out.vtu").iter()]
    assert run("analyze", name, "--plot", "sheet.svg")["sets"][1]["name"] == f"class {text}a"
    for picture in ("out.svg", "sheet.svg"):
        assert not any(
            "script" in each.tag for each in ElementTree.parse(tmp_path / picture).iter()
        )
    run("classify", "--train", name, "--label", "class", "--save", "models")
    saved = json.loads((tmp_path / "models/manifest.json").read_text())
    assert saved["classes"][0]["name"] == f"{text}a"
    assert set(run("classify", name, "--models", "models")["objects"][0]["distances"]) == {
        f"{text}a",
        f"{text}b",
    }
