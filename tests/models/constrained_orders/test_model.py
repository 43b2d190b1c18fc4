import numpy as np
import pytest
from scipy import stats
from support import agrees

from invsim.core import limits
from invsim.core.errors import InputError
from invsim.models.constrained_orders import MODEL

SYSTEMS = [
    {"constraint": "forbidden_returns", "mean": 3, "sd": 4, "lead_time": 2},
    {"constraint": "moq", "moq": 17, "mean": 6, "sd": 2.5, "lead_time": 3},
    {"constraint": "capacity", "capacity": 46, "mean": 40, "sd": 9, "ar": 0.6, "lead_time": 4},
    {"constraint": "moq", "moq": 5, "mean": 2, "noise_sd": 3, "ar": -0.7},
    {"constraint": "capacity", "capacity": 3, "demand": "gamma", "shape": 0.4, "scale": 4},
    {"constraint": "moq", "moq": 9, "demand": "gamma", "mean": 4, "sd": 3, "lead_time": 2},
    {"mean": 30, "sd": 5, "ar": [0.5, -0.3], "ma": 0.4, "lead_time": 3},
]


@pytest.mark.parametrize("system", SYSTEMS)
def test_exact_agrees_with_the_inventory_loop(system):
    exact = MODEL(**system, service_level=0.93)
    run = MODEL(**system, service_level=0.93, method="simulation")
    for name in ("order_var", "bullwhip", "inventory_var", "order_up_to", "inventory_mean"):
        assert agrees(getattr(run, name), getattr(exact, name)), name
    assert agrees(run.constrained_share, exact.constrained_share)
    at_level = MODEL(**system, order_up_to=exact.order_up_to, method="simulation")
    assert agrees(at_level.availability, 0.93)
    assert exact.availability == pytest.approx(0.93, abs=1e-6)


@pytest.mark.parametrize("system", SYSTEMS[:4])
def test_densities_hold_all_the_probability(system):
    result = MODEL(**system, order_up_to=50)
    for variable, curve in result.density.groupby("variable"):
        atom = result.atom["probability"].item() if variable == "order" else 0
        assert np.trapezoid(curve["density"], curve["value"]) + atom == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("method", ["exact", "convolution", "tgc", "ltd"])
def test_without_a_constraint_every_method_gives_the_newsvendor_level(method):
    result = MODEL(mean=10, sd=2, lead_time=4, service_level=0.95, method=method)
    assert result.order_up_to == pytest.approx(40 + 4 * stats.norm.ppf(0.95))
    assert result.availability == pytest.approx(0.95)


def test_an_approximation_with_no_exact_solver_is_judged_by_simulation():
    system = {"constraint": "capacity", "capacity": 3, "mean": 2, "sd": 1, "ar": 0.5}
    exact = MODEL(**system, method="tgc", service_level=0.9)
    simulated = MODEL(**system, ma=1e-9, method="tgc", service_level=0.9)
    assert exact.availability_se is None
    assert agrees(simulated.availability, exact.availability)


def test_a_series_that_is_cut_short_says_so():
    result = MODEL(constraint="moq", moq=1000, mean=3, sd=1, method="tgc", terms=100)
    assert result.leftover == pytest.approx(1)
    assert "left over" in result.notes[0]


def test_a_series_that_the_limit_cuts_short_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "SERIES_TERMS", 100)
    with pytest.raises(InputError, match="limit on terms"):
        MODEL(constraint="moq", moq=1000, mean=3, sd=1, method="tgc")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"constraint": "capacity", "capacity": 2, "method": "tgc"}, "no steady state"),
        ({"constraint": "forbidden_returns", "mean": 0, "method": "td"}, "no steady state"),
        ({"ar": [0.7, 0.6]}, "no steady state"),
        ({"moq": 3, "constraint": "none"}, "only with constraint: moq"),
        ({"constraint": "moq"}, "moq is missing"),
        ({"constraint": "moq", "moq": 1, "ma": 0.5}, "method: simulation"),
        ({"order_up_to": 3, "service_level": 0.9}, "not both"),
        ({"lead_time": 0}, "includes the review period"),
        ({"sd": True}, "sd: true is not allowed"),
    ],
)
def test_refusals(changes, words):
    with pytest.raises(InputError, match=words):
        MODEL(**{"mean": 2, "sd": 1, **changes})
