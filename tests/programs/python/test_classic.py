"""The classic method's defaults, on shapes of one and two dimensions."""

import numpy as np
import pytest

import bluegrain


def shape(kind, rng):
    if kind == "square":
        return rng.random((20_000, 2))
    if kind == "sphere":
        directions = rng.normal(size=(20_000, 3))
        return directions / np.linalg.norm(directions, axis=1, keepdims=True)
    along = 12 * rng.random(20_000)
    return np.column_stack([np.cos(along), np.sin(along), along / 4])


def samples_of(kind):
    for seed in range(10):
        cloud = shape(kind, np.random.default_rng(seed))
        yield cloud[bluegrain.sample(cloud, 1000, method="classic", seed=seed)]


@pytest.mark.parametrize("kind", ["square", "sphere", "curve"])
def test_samples_do_not_come_in_pairs(kind):
    gaps = [bluegrain.nearest(each, each, 2)[1][:, 1] for each in samples_of(kind)]
    assert np.mean([each < np.median(each) / 2 for each in gaps]) < 0.005


def test_the_first_tenth_is_even():
    waves = np.array([(i, j) for i in range(-5, 6) for j in range(6) if 0 < i * i + j * j <= 25])
    sums = [np.exp(2j * np.pi * each[:100] @ waves.T).sum(axis=0) for each in samples_of("square")]
    assert (np.abs(sums) ** 2).mean() / 100 < 0.3
