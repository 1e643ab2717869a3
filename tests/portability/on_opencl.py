"""The library finds the system's OpenCL at run time, and gives the same rows there."""

import numpy as np

import bluegrain

points = np.random.default_rng(1).random((20_000, 3))
rows = bluegrain.sample(points, 500, device="opencl")
print("on", bluegrain.last_report().device_name)
assert np.array_equal(rows, bluegrain.sample(points, 500, device="cpu"))
