"""Threads, forks, signals and memory. The time limits only guard against hangs."""

import multiprocessing
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import bluegrain


def run_script(text):
    done = subprocess.run(
        [sys.executable, "-c", f"import bluegrain, numpy\n{text}"],
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def sample_and_report(points):
    return bluegrain.sample(points, 100, device="opencl"), bluegrain.last_report().device


def test_a_forked_worker_uses_the_c_back_end(points):
    rows, device = sample_and_report(points)
    assert device in [each.device for each in bluegrain.devices()]
    with multiprocessing.get_context("fork").Pool(1) as pool:
        theirs, device = pool.apply_async(sample_and_report, [points]).get(timeout=120)
    assert device == "cpu"
    assert np.array_equal(theirs, rows)


def test_opencl_starts_when_it_is_needed_and_only_once(points):
    script = "bluegrain.sample(numpy.eye(3), 2); print(open('/proc/self/maps').read())"
    assert "libpocl" not in run_script(script)
    sample_and_report(points)
    sample_and_report(points)
    assert "start" not in bluegrain.last_report().stages


@pytest.mark.parametrize("device", ["cpu", "opencl"])
def test_threads_do_not_disturb_each_other(points, device):
    with ThreadPoolExecutor(3) as pool:
        results = pool.map(
            lambda seed: bluegrain.sample(points, 500, seed=seed, device=device), range(12)
        )
    for seed, rows in enumerate(results):
        assert np.array_equal(rows, bluegrain.sample(points, 500, seed=seed))


def test_ctrl_c_from_another_thread_ends_a_call(points):
    """The other thread can only send the signal if the call has let go of the GIL."""
    many = np.random.default_rng(1).random((4_000_000, 3))
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts without it
    timer = threading.Timer(0.1, signal.raise_signal, [signal.SIGINT])
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        bluegrain.sample(many, 2_000_000, device="cpu")
    assert "order" not in bluegrain.last_report().stages
    assert len(bluegrain.sample(points, 10, device="cpu")) == 10


def test_a_lack_of_memory_is_a_memory_error():
    script = """
import resource
points = numpy.zeros(100_000_000, numpy.float32)
used = int(open('/proc/self/statm').read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 2**29, used + 2**29))
try:
    bluegrain.sample(points, 100_000, device='cpu')
except MemoryError as cause:
    print(cause)
"""
    assert "could not get another" in run_script(script)
