"""These tests make files with the formats' usual writers, and open the results in their readers."""

import shlex
import subprocess

import pytest


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Runs the command in an empty folder, which is the test's too, and checks its exit status."""
    monkeypatch.chdir(tmp_path)

    def run(line, status=0, program="bluegrain"):
        done = subprocess.run(shlex.split(f"{program} {line}"), capture_output=True, text=True)
        assert done.returncode == status, done.stderr
        return done

    return run
