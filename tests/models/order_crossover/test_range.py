"""Over the whole accepted range, a case obeys the identities or is refused with its limit."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from invsim.core.errors import InputError
from invsim.models.order_crossover import MODEL

pytestmark = pytest.mark.filterwarnings("error")


def one_of(*values, between):
    return st.sampled_from(values) | st.floats(*between)


def normalised(weights):
    return {periods: weight / sum(weights.values()) for periods, weight in weights.items()}


WEIGHTS = one_of(1e-300, 1e-12, 1.0, between=(0.01, 1))
PERIODS = st.integers(1, 12) | st.integers(1, 60)
COEFFICIENTS = st.lists(st.floats(-1, 1), max_size=3)
CASES = st.fixed_dictionaries(
    {
        "mean": one_of(0, 5, 1e9, between=(0, 1e9)),
        "sd": one_of(1e-6, 1, 1e12, between=(1e-6, 1e9)),
        "ar": st.sampled_from([0, 0.999999, -0.999999, [1.98, -0.9801]]) | COEFFICIENTS,
        "ma": st.sampled_from([0, 1, -1]) | COEFFICIENTS,
        "lead_time": st.dictionaries(PERIODS, WEIGHTS, min_size=1, max_size=4).map(normalised),
        "gain": one_of("optimal", 1, 1e-6, 2 - 1e-6, between=(1e-6, 2 - 1e-6)),
        "service_level": one_of(5e-324, 1e-6, 0.5, 1 - 1e-16, between=(1e-6, 1 - 1e-6)),
    }
)


@settings(max_examples=120)
@given(CASES)
def test_identities(case):
    try:
        MODEL.parameters.build(case)
    except InputError as error:
        assert "limit" in str(error) or "not invertible" in str(error)
        return
    result, level = MODEL(**case), case["service_level"]
    demand = MODEL.parameters.build(case).arma()
    assert result.order_var >= 0
    assert result.inventory_var >= demand.noise_sd**2 * (1 - 1e-9)
    assert result.availability == pytest.approx(level, abs=1e-6)
    reach = result.inventory_var**0.5 * (1 + 1e-6)  # Cantelli's inequality
    assert -reach * ((1 - level) / level) ** 0.5 <= result.safety_stock
    assert result.safety_stock <= reach * (level / (1 - level)) ** 0.5
    if case["gain"] == "optimal":
        for gain in (0.01, 0.2, 0.6, 1, 1.5):
            other = MODEL(**{**case, "gain": gain, "service_level": None})
            assert result.inventory_var <= other.inventory_var * (1 + 1e-9)
    assert np.isfinite(result.density[["value", "density"]].to_numpy()).all()


def test_the_longest_lead_time():
    lead_time = dict.fromkeys(range(1, 1001), 0.001)
    result = MODEL(mean=5, sd=2, ar=0.5, lead_time=lead_time, gain="optimal", service_level=0.99)
    curve = result.density.query("variable == 'inventory'")
    x, density = curve["value"] - result.safety_stock, curve["density"]
    assert np.trapezoid(density, x) == pytest.approx(1, abs=1e-6)
    assert np.trapezoid(x**2 * density, x) == pytest.approx(result.inventory_var, rel=1e-5)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"gain": 1e-9}, "limits are 0.000001 and 1.999999"),
        ({"ma": 2}, "not invertible"),
        ({"ar": [1.9998, -0.99980001]}, "limit of 1e"),
        ({"mean": 1e9, "sd": 1e-6, "safety_stock": 0}, "modes of inventory"),
        ({"service_level": 1e-9, "gain": 0.5}, "too far into the tail"),
        ({"service_level": 0.9, "safety_stock": 1}, "not both"),
    ],
)
def test_refusals(change, words):
    with pytest.raises(InputError, match=words):
        MODEL.parameters.build({"mean": 5, "sd": 1, "lead_time": {1: 0.5, 30: 0.5}, **change})
