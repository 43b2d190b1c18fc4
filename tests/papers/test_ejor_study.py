"""A level that follows a forecast, under each constraint: its numbers and findings."""

import numpy as np
import pytest
from scipy import stats
from support import stored

from invsim.models import constrained_orders

ORDERS = {
    "forbidden_returns": lambda desired: np.maximum(desired, 0),
    "moq": lambda desired: np.where(desired >= 2, desired, 0),
    "capacity": lambda desired: np.minimum(desired, 2.5),
}
VARIANCES = ("order_var", "inventory_var")


@pytest.fixture(scope="module")
def study():
    cases = stored("studies/forecast_and_constraint")
    return cases.set_index(["forecast", "constraint", "ar"]).sort_index()


def near(row, name, truth, se=0.0):
    return abs(row[name] - truth) < 4 * np.hypot(row[f"{name}_se"], se)


def plain_variances(forecast, constraint, ar):
    """Both variances in each of 50 independent sets of 100 systems, after a warm-up."""
    rng, kept = np.random.default_rng(0), []
    deviation, smoothed, inventory, order = np.zeros((4, 50, 100))
    for _ in range(400):
        deviation = ar * deviation + (1 - ar**2) ** 0.5 * rng.standard_normal(deviation.shape)
        inventory = inventory + order - (1 + deviation)
        smoothed = smoothed + 0.2 * (deviation - smoothed)
        level = {"constant": 0, "mmse": ar * deviation, "smoothing": smoothed}[forecast]
        order = ORDERS[constraint](level - inventory)
        kept.append((order, inventory))
    return dict(zip(VARIANCES, np.var(kept[100:], axis=(0, 3)), strict=True))


def test_without_a_constraint_by_closed_forms(study):
    for ar, row in study.loc["mmse", "none"].iterrows():
        assert near(row, "order_var", 1 + 2 * ar * (1 - ar**2))
        assert near(row, "inventory_var", 1 - ar**2)


@pytest.mark.parametrize("ar", [-0.6, 0.6])
@pytest.mark.parametrize(
    "system",
    [
        {"constraint": "forbidden_returns"},
        {"constraint": "moq", "moq": 2},
        {"constraint": "capacity", "capacity": 2.5},
    ],
)
def test_a_constant_level_by_the_exact_method(study, system, ar):
    exact = constrained_orders.MODEL(**system, mean=1, sd=1, ar=ar)
    for name in VARIANCES:
        assert near(study.loc["constant", system["constraint"], ar], name, getattr(exact, name))


@pytest.mark.parametrize("constraint", ORDERS)
@pytest.mark.parametrize(("forecast", "ar"), [("mmse", -0.6), ("mmse", 0.6), ("smoothing", 0.6)])
def test_a_forecast_by_a_plain_loop(study, forecast, ar, constraint):
    for name, sample in plain_variances(forecast, constraint, ar).items():
        assert near(study.loc[forecast, constraint, ar], name, sample.mean(), stats.sem(sample))


def test_the_conditional_mean_can_lose_to_a_constant_level(study):
    row, name = study.loc["mmse", "moq", 0.2], "inventory_var_diff_pct"
    assert (round(row[name], 1), round(row[f"{name}_se"], 1)) == (1.5, 0.1)
    moving, constant = (
        plain_variances(forecast, "moq", 0.2)["inventory_var"] for forecast in ("mmse", "constant")
    )
    excess = 100 * (moving / constant - 1)
    assert excess.mean() > 4 * stats.sem(excess)
    assert near(row, name, excess.mean(), stats.sem(excess))


def test_the_other_findings(study):
    def signs(rows, name):
        """The sign of each change from a constant level, or 0 within four standard errors."""
        change = rows[f"{name}_diff"]
        return np.sign(change) * (abs(change) > 4 * rows[f"{name}_diff_se"])

    mmse, smoothing = study.loc["mmse"], study.loc["smoothing"]
    for name in VARIANCES:
        assert (signs(mmse.query("ar < 0"), name) == -1).all()
    assert (signs(mmse.query("ar > 0"), "order_var") == 1).all()
    cuts = -mmse.xs(0.6, level="ar")["inventory_var_diff_pct"].round()
    assert cuts.to_dict() == {"none": 36, "capacity": 26, "forbidden_returns": 14, "moq": 7}
    assert (signs(smoothing, "order_var") == 1).all()
    lowers = (signs(smoothing.drop("none"), "inventory_var") == -1).groupby("ar").all()
    assert lowers.index[lowers].tolist() == [0.6]
    correlated = mmse.query("ar >= 0.4")
    assert (correlated["bullwhip"] > 1 + 4 * correlated["bullwhip_se"]).all()
