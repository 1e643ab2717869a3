import subprocess

import numpy as np
import pytest


@pytest.fixture
def points():
    return np.random.default_rng(1).random((5000, 3))


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Runs the command in an empty folder, which is the test's too."""
    monkeypatch.chdir(tmp_path)
    return lambda line: subprocess.run(["bluegrain", *line.split()], check=True)
