"""Under a service target the level is estimated, and the stock and the cost share its error."""

import numpy as np
import pytest
from scipy import stats

import invsim

SYSTEM = {"mean": 100, "sd": 10, "holding_cost": 1, "service_level": 0.95, "periods": 20_000}
SEEDS = 200


@pytest.mark.parametrize("model", [invsim.simulation, invsim.supply_chain])
def test_errors_match_the_scatter_about_the_closed_form(model):
    z = stats.norm.ppf(0.95)
    on_hand = 10 * (z * stats.norm.cdf(z) + stats.norm.pdf(z))
    keys = {"stages": 1} if model is invsim.supply_chain else {}
    costs = [model(**SYSTEM, **keys, seed=seed).cost for seed in range(SEEDS)]
    scores = np.array([(float(cost) - on_hand) / cost.se for cost in costs])
    # The root mean square of so many standard normals has an error of 1 / sqrt(2 SEEDS).
    assert abs(np.sqrt(np.mean(scores**2)) - 1) < 4 / np.sqrt(2 * SEEDS)


def test_the_mean_stock_is_as_uncertain_as_a_quantile_less_a_mean():
    # A normal sample's mean is independent of its deviations, so the variances subtract.
    z, periods = stats.norm.ppf(0.95), 1_000_000
    of_quantile = 0.95 * 0.05 / (stats.norm.pdf(z) / 10) ** 2
    run = invsim.simulation(**SYSTEM | {"periods": periods})
    # An error from 64 batches is itself uncertain by 9%.
    assert run.inventory_mean.se == pytest.approx(((of_quantile - 100) / periods) ** 0.5, rel=0.36)
    assert run.availability.se == pytest.approx((0.95 * 0.05 / periods) ** 0.5, rel=0.36)
