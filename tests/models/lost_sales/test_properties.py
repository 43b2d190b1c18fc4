"""What must hold over the whole accepted range."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from invsim.core.errors import InputError
from invsim.models.lost_sales import MODEL, LostSalesParameters


def powers(low, high):
    return st.floats(low, high).map(lambda exponent: 10.0**exponent)


SIZES = powers(-8.9, 12) | st.floats(1, 100)
FACTORS = st.floats(-3, 3) | st.floats(-1e12, 1e12) | powers(-16, 0).map(lambda x: x - 1)
SYSTEMS = st.fixed_dictionaries(
    {"mean": SIZES, "sd": SIZES, "alpha": st.just(0.0) | st.floats(0, 1) | powers(-20, 0)},
    optional={"forecast_ratio": SIZES | st.floats(0.5, 1)},
)
COST = st.floats(0.1, 10) | powers(-3, 3) | st.floats(0, 1e12)
COSTS = st.fixed_dictionaries(
    dict.fromkeys(("holding_cost", "shortage_cost", "unit_cost", "overtime_cost"), COST)
)


def accepted(**values):
    """The result, or None if the case is refused before it is solved."""
    try:
        case = LostSalesParameters.build(values)
    except InputError:
        return None
    (result,) = MODEL.solve([case])
    return result


@settings(max_examples=200)
@given(SYSTEMS, FACTORS)
def test_the_measures_obey_their_identities(system, factor):
    result = MODEL(**system, safety_factor=factor)
    assert 0 <= result.fill_rate <= 1
    assert 0 <= result.availability <= 1
    assert min(result.bullwhip, result.inventory_ratio, result.cover) >= 0
    assert result.cover >= result.effective_factor * (1 - 1e-12)
    if not system["alpha"]:
        assert result.bullwhip == pytest.approx(result.inventory_ratio, rel=1e-12, abs=0)
        assert result.bullwhip <= 1
    if system["mean"] > 40 * system["sd"] and factor > -1:  # sales + inventory = level
        level = (1 + factor) * system.get("forecast_ratio", 1)
        assert result.fill_rate + result.cover == pytest.approx(level, rel=1e-10, abs=0)
    assert np.isfinite(result.tables["density"]()["density"]).all()


@settings(max_examples=100)
@given(SYSTEMS, FACTORS)
def test_slight_smoothing_is_a_constant_forecast(system, factor):
    constant, slight = (MODEL(**{**system, "alpha": a}, safety_factor=factor) for a in (0, 1e-150))
    for name in ("fill_rate", "availability", "cover", "bullwhip"):
        assert getattr(slight, name) == pytest.approx(getattr(constant, name), rel=1e-9, abs=1e-40)


@settings(max_examples=100)
@given(SYSTEMS, COSTS, FACTORS)
def test_no_safety_factor_beats_the_optimum(system, costs, factor):
    other = accepted(**system, **costs, safety_factor=factor)
    best = accepted(**system, **costs, safety_factor="optimal")
    for result in filter(None, (other, best)):
        assert min(result.cost, result.capacity) >= 0
    if best and factor >= -1:
        assert best.cost <= other.cost * (1 + 1e-9) + 1e-300
