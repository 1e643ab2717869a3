import subprocess
import sys

import numpy as np
import pytest


@pytest.fixture
def points():
    return np.random.default_rng(1).random((5000, 3))


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Runs the command in an empty folder, which is the test's too."""
    if sys.platform == "win32":
        pytest.skip("there is no command for Windows")
    monkeypatch.chdir(tmp_path)
    return lambda line: subprocess.run(["bluegrain", *line.split()], check=True)
