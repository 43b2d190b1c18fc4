"""The approximation for long lead times, where the patterns can still be listed."""

import pytest
from crossover_patterns import Enumeration

from invsim.models.order_crossover import MODEL
from invsim.models.order_crossover.moments import MatchedMoments
from invsim.models.order_crossover.patterns import Patterns
from invsim.models.order_crossover.system import CrossoverSystem
from invsim.probability.arma import Arma
from invsim.probability.discrete import Discrete


@pytest.mark.parametrize("lead_time", [{1: 0.5, 12: 0.5}, {2: 0.7, 5: 0.25, 11: 0.05}])
@pytest.mark.parametrize("mean", [0, 6])
@pytest.mark.parametrize(("ar", "gain"), [(0, 0.5), (0.9, 1), (-0.9, 0.8), (0.3, 1.9)])
def test_the_stated_errors_cover_the_true_ones(lead_time, mean, ar, gain):
    demand = Arma(mean, 2.0, (ar,))
    true = Enumeration(lead_time, gain, mean, demand.noise_sd, [ar])
    matched = MatchedMoments(Patterns.of(CrossoverSystem(demand, Discrete.of(lead_time)), gain))
    mixture = matched.mixture
    variance = mixture.weights @ (mixture.means**2 + mixture.sds**2)
    assert variance == pytest.approx(true.inventory_var, rel=1e-7)
    for level in (1e-6, 0.3, 0.958, 0.999):
        stock = mixture.quantile(level)
        error = matched.quantile_error(level, stock)
        assert abs(true.availability(stock) - level) <= matched.probability_error(stock)
        assert true.availability(stock - error) <= level <= true.availability(stock + error)


def test_a_large_error_gets_a_note_and_a_small_one_does_not():
    system = {"sd": 1, "lead_time": {1: 0.5, 30: 0.5}, "service_level": 0.95}
    plain, swinging = MODEL(**system, mean=5, gain=0.7), MODEL(**system, mean=5, gain=1.98)
    assert plain.method == swinging.method == "moments"
    assert not plain.notes
    assert "availability is approximate" in swinging.notes[0]
