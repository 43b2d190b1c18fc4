import pickle
import statistics
from math import hypot

import numpy as np
import pandas as pd
import pytest

import invsim
from invsim import Estimate

X, Y = 5 + invsim.stream(1, "test").multivariate_normal([0, 2], [[1, 0.8], [0.8, 1]], 64).T
A, B = Estimate(X.mean(), X), Estimate(Y.mean(), Y)


@pytest.mark.parametrize(
    "function",
    [
        lambda a, b: a - b,
        lambda a, b: sum([a, b, 3]),
        lambda a, b: 1 - 2 * a + b / 4,
        lambda a, b: -a + abs(-b),
        lambda a, b: a * b,
        lambda a, b: a / b,
        lambda a, b: 1 / a + b**2,
        lambda a, b: a**b + 2**a,
        lambda a, b: np.float64(2) * a - np.int64(3) * b,
        lambda a, b: np.sqrt(a) + np.log(b) - np.exp(-a),
    ],
)
def test_arithmetic_follows_the_delta_method(function):
    a, b, h = float(A), float(B), 1e-6
    rises = [function(a + h, b) - function(a - h, b), function(a, b + h) - function(a, b - h)]
    gradient = np.array(rises) / (2 * h)
    found = function(A, B)
    assert float(found) == function(a, b)
    assert found.se == pytest.approx(np.sqrt(gradient @ np.cov(X, Y) @ gradient / 64), rel=1e-6)
    assert found.batches.mean() == pytest.approx(float(found))


def test_a_difference_has_the_error_that_a_table_gives_it():
    params = {"demand": "poisson", "mean": 5, "holding_cost": 1, "periods": 10_000}
    low, high = (invsim.simulation(**params, order_up_to=level).cost for level in (7, 8))
    config = {"model": "simulation", "params": params, "sweep": {"order_up_to": [7, 8]}}
    row = invsim.run({**config, "baseline": {"order_up_to": 7}}).iloc[1]
    assert (high - low, (high - low).se) == pytest.approx((row["cost_diff"], row["cost_diff_se"]))
    assert (high - low).se < high.se / 3


def test_batches_that_do_not_align_count_as_independent():
    short = Estimate(Y[:10].mean(), Y[:10])
    both = pickle.loads(pickle.dumps(A - 2 * short))
    assert both.se == pytest.approx(hypot(A.se, 2 * short.se))
    assert (both + 2 * short).se == pytest.approx(A.se)
    assert (both - A).se == pytest.approx(2 * short.se)


def test_an_estimate_still_serves_as_a_float():
    gap, plain = B - A, float(B) - float(A)
    assert (np.arange(3) * gap).tolist() == [0, plain, 2 * plain]
    assert (pd.Series([1.0]) - gap).tolist() == [1 - plain]
    assert (np.ones(2, dtype=np.float32) * gap).tolist() == pytest.approx([plain] * 2)
    assert (np.int64(1) < gap, np.int64(9) // gap) == (plain > 1, 9 // plain)
    assert (np.max(gap), np.isfinite(gap), gap * 1j) == (plain, True, plain * 1j)
    assert statistics.mean([gap, gap]) == plain
    assert (f"{gap}", round(gap, 2), hash(gap)) == (f"{plain}", round(plain, 2), hash(plain))
    assert (A - A) ** 0.5 == 0  # It has no derivative there.
    with pytest.raises(ZeroDivisionError):
        B / (A - A)
    with pytest.raises(TypeError):
        A + "1"
