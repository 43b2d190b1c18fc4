"""Every method over the accepted range, and the cases that must carry a note."""

import pytest
from extremes import noted, powers, solved
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from invsim.core.errors import InputError
from invsim.models.constrained_orders import MODEL


@pytest.mark.parametrize(
    "method", ["exact", "convolution", "tgc", "td", "ltd", "srk", "simulation"]
)
@settings(max_examples=12)
@given(
    mean=powers(-6, 9),
    cv=powers(-6, 1),
    room=powers(-2, 1),
    demand=st.sampled_from(["normal", "gamma"]),
    constraint=st.sampled_from(["forbidden_returns", "moq", "capacity"]),
    lead_time=st.sampled_from([1, 3, 1000]),
    target=st.sampled_from([0.9, 0.01, 1e-9, 1 - 1e-9]),
)
def test_identities(method, mean, cv, room, demand, constraint, lead_time, target):
    sd = mean * cv
    system = {"demand": demand, "mean": mean, "sd": sd, "lead_time": lead_time}
    rule = {"constraint": constraint, "moq": room * mean, "capacity": mean + room * sd}
    sizes = {"periods": 5000, "points": 1024, "terms": 200}
    _, result = solved(MODEL, **system, **rule, **sizes, method=method, service_level=target)
    for name in ("availability", "constrained_share", "leftover"):
        assert 0 <= (getattr(result, name) or 0) <= 1
    assert (result.order_var or 0) >= 0
    if method == "exact":  # the remainder is independent of the demands that follow it
        assert result.inventory_ratio >= lead_time * (1 - 1e-9)
        assert constraint == "moq" or result.bullwhip <= 1 + 1e-9
        assert result.availability == pytest.approx(target, abs=1e-6 + result.availability_error)


def test_a_coarse_convolution_says_so():
    system = {"mean": 1, "sd": 6, "constraint": "forbidden_returns", "method": "convolution"}
    assert noted(MODEL(**system, points=256), "Raise points")
    assert not noted(MODEL(**system), "Raise points")


def test_a_quantile_beyond_the_run_is_refused():
    with pytest.raises(InputError, match="service_level"):
        MODEL(mean=10, sd=1, method="simulation", service_level=1 - 1e-9)


# Orders come every third period, so the shortfall is a third each of one, two and three demands.
PEAKS = {"mean": 1e6, "sd": 1, "constraint": "moq", "moq": 2.5e6, "service_level": 0.9}


def test_a_simulated_level_resolves_narrow_peaks():
    result = MODEL(**PEAKS, method="simulation", periods=30_000)
    assert abs(result.order_up_to - stats.norm.ppf(0.7, 3e6, 3**0.5)) < 4 * result.order_up_to_se
    assert result.order_up_to_se < 0.05


def test_the_mode_is_found_among_narrow_peaks():
    result = MODEL(**PEAKS)
    row = result.statistics.iloc[0]
    assert row["mode"] == pytest.approx(result.order_up_to - 1e6, abs=1e-3)
    assert row["density_at_mode"] == pytest.approx(stats.norm.pdf(0) / 3)


def test_a_level_lost_in_rounding_says_so():
    assert noted(MODEL(mean=1e9, sd=1e-9, service_level=0.9), "Rounding")
