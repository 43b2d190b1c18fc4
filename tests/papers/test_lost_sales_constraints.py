"""The study of lost sales with a capacity and with forbidden returns, and its findings."""

import numpy as np
import pytest
from scipy import stats
from support import stored

from invsim.models import constrained_orders, lost_sales

NEITHER, LOST, CONSTRAINED, BOTH = "Neither", "Lost sales alone", "Constraint alone", "Both"
STEP = 2
STOCK, DEMAND = np.arange(-600, 560, STEP), np.arange(-80, 281, STEP)


@pytest.fixture(scope="module")
def study():
    rows = stored("studies/lost_sales_constraints")
    return rows.set_index(["part", "safety_factor", "label"]).sort_index()


def is_near(row, name, truth):
    """Within four standard errors, or the CSV's last digit where a result has no error."""
    return abs(row[name] - truth) <= 4 * row[f"{name}_se"] + 1e-9


def markov_chain(part, delta, label):
    """Bullwhip and the fill rate, from the steady state of the stock that demand meets."""
    chance = stats.norm.pdf(DEMAND, 100, 30)
    chance /= chance.sum()
    left = np.subtract.outer(STOCK, DEMAND)
    if label in (LOST, BOTH):
        left = left.clip(0)
    order = (1 + delta) * (100 if part == "capacity" else DEMAND) - left
    if label in (CONSTRAINED, BOTH):
        order = order.clip(max=110) if part == "capacity" else order.clip(min=0)
    size = len(STOCK)
    following = np.rint((left + order - STOCK[0]) / STEP).astype(int).clip(0, size - 1)
    moves = np.array([np.bincount(row, chance, size) for row in following])
    steady = np.linalg.solve((np.eye(size) - moves + 1).T, np.ones(size))

    def mean(values):
        return steady @ values @ chance

    sold = np.minimum.outer(STOCK, DEMAND).clip(0)
    return mean((order - mean(order)) ** 2) / 900, mean(sold) / (chance @ DEMAND.clip(0))


@pytest.mark.parametrize("part", ["capacity", "returns"])
@pytest.mark.parametrize("delta", [0, 0.2, 1])
def test_all_four_systems_agree_with_a_markov_chain(study, part, delta):
    for label in (NEITHER, LOST, CONSTRAINED, BOTH):
        row = study.loc[part, delta, label]
        bullwhip, fill_rate = markov_chain(part, delta, label)
        assert is_near(row, "fill_rate", fill_rate), label
        if (part, label) == ("capacity", NEITHER):  # Orders are demands, so there is no error.
            assert row["bullwhip"] == pytest.approx(bullwhip)
        else:
            assert is_near(row, "bullwhip", bullwhip), label


def test_each_alone_agrees_with_its_exact_model(study):
    for (part, delta), row in study.xs(LOST, level="label").iterrows():
        exact = lost_sales.MODEL(mean=100, sd=30, safety_factor=delta, alpha=int(part == "returns"))
        assert is_near(row, "bullwhip", exact.bullwhip)
        assert is_near(row, "fill_rate", exact.fill_rate)
    exact = constrained_orders.MODEL(mean=100, sd=30, capacity=110, order_up_to=120)
    row = study.loc["capacity", 0.2, CONSTRAINED]
    assert is_near(row, "bullwhip", exact.bullwhip)
    assert is_near(row, "availability", exact.availability)


def by_system(study, part, name):
    return study.loc[part, name].unstack("label")[[NEITHER, LOST, CONSTRAINED, BOTH]]


def test_the_findings_on_a_capacity(study):
    bullwhip, fill_rate = (by_system(study, "capacity", name) for name in ("bullwhip", "fill_rate"))
    assert (100 * fill_rate.loc[0.2]).round().tolist() == [95, 95, 78, 94]
    assert bullwhip.loc[0.2].round(2).tolist() == [1, 0.62, 0.34, 0.44]
    assert (bullwhip[BOTH] > bullwhip[CONSTRAINED]).loc[0.1:].all()
    assert np.allclose(bullwhip.loc[:0.1, BOTH], bullwhip.loc[:0.1, LOST])


def test_the_findings_on_forbidden_returns(study):
    bullwhip, fill_rate = (by_system(study, "returns", name) for name in ("bullwhip", "fill_rate"))
    assert np.allclose(fill_rate[LOST], fill_rate[NEITHER], rtol=0, atol=1e-5)
    assert np.allclose(fill_rate[BOTH], fill_rate[CONSTRAINED], rtol=0, atol=1e-5)
    assert bullwhip.loc[0.2].round(1).tolist() == [6.3, 4.3, 5.0, 3.5]
    product = bullwhip[LOST] * bullwhip[CONSTRAINED] / bullwhip[NEITHER]
    assert np.allclose(bullwhip[BOTH], product, rtol=0.06)
