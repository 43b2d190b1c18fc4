"""Rostami-Tabar and Disney's formulas as printed, against sums over demand's Markov chain."""

from math import comb, exp, factorial, prod

import numpy as np
import pytest
from numpy.linalg import matrix_power
from scipy import special, stats

from invsim import integer_demand

UNITS = np.arange(80)


class Chain:
    """Eq. 1 as a matrix of transitions, and the stationary law that its powers reach."""

    def __init__(self, rate, ar):
        arrivals = stats.poisson.pmf(UNITS, rate)
        staying = stats.binom.pmf(UNITS, UNITS[:, None], ar)
        self.moves = np.array([np.convolve(row, arrivals)[: len(UNITS)] for row in staying])
        self.law = matrix_power(self.moves, 256)[0]
        self.deviation = UNITS - self.law @ UNITS

    def ahead(self, steps):
        """The expected deviation of demand so many periods after each state."""
        return matrix_power(self.moves, steps) @ self.deviation

    def autocovariance(self, lag):
        return self.law @ (self.deviation * self.ahead(lag))


@pytest.fixture(params=[(1, 0.3, 1), (2.5, 0.7, 4)], ids=str)
def case(request):
    rate, ar, lead_time = request.param
    return rate, ar, lead_time, Chain(rate, ar)


def test_lemma_1(case):
    rate, ar, _, chain = case
    assert chain.law @ UNITS == pytest.approx(rate / (1 - ar))
    for lag in range(4):
        assert chain.autocovariance(lag) == pytest.approx(ar**lag * rate / (1 - ar))


def confluent_u(x, b, z):
    """U(-x, b, z), which is a polynomial when x is whole."""
    terms = (comb(x, s) * prod(range(b + s, b + x)) * (-z) ** s for s in range(x + 1))
    return (-1) ** x * sum(terms)


def test_lemma_3(case):
    rate, ar, steps, chain = case
    kept, true = ar**steps, matrix_power(chain.moves, steps)
    for last, x in np.ndindex(6, 10):
        front = kept**x / factorial(x) * (kept - 1) ** -x * (1 - kept) ** last
        u = confluent_u(x, last - x + 1, rate / kept * (kept - 1) ** 2 / (ar - 1))
        assert front * exp(-rate * (kept - 1) / (ar - 1)) * u == pytest.approx(true[last, x])


def test_lemmas_4_to_6_and_proposition_1(case):
    rate, ar, n, chain = case
    variance, weight, steps = rate / (1 - ar), ar * (1 - ar**n) / (1 - ar), range(1, n + 1)
    forecast = sum(chain.ahead(k) for k in steps)

    demand_var = sum(chain.autocovariance(abs(j - k)) for j in steps for k in steps)
    assert demand_var == pytest.approx(
        rate * ((ar**2 - 1) * n - 2 * ar * (ar**n - 1)) / (ar - 1) ** 3
    )
    forecast_var = chain.law @ forecast**2
    assert forecast_var == pytest.approx(variance * weight**2)
    covariance = sum(
        (chain.law * forecast) @ matrix_power(chain.moves, k) @ chain.deviation for k in steps
    )
    assert covariance == pytest.approx(variance * weight**2)
    eq35 = variance * (n + 2 * ar * (ar**n + n * (1 - ar) - 1) / (ar - 1) ** 2 - weight**2)
    assert demand_var + forecast_var - 2 * covariance == pytest.approx(eq35)


def test_proposition_2(case):
    rate, ar, n, chain = case
    forecast = sum(chain.ahead(k) for k in range(1, n + 1))
    order = (chain.deviation + forecast) - forecast[:, None]  # eq. 38, by last and present demand
    eq37 = rate / (1 - ar) * (1 + 2 * ar * (1 - ar**n) * (1 + ar * (1 - ar**n) / (1 - ar)))
    assert chain.law @ (chain.moves * order**2).sum(axis=1) == pytest.approx(eq37)


@pytest.mark.parametrize("ar", [0.001, 0.2, 0.6, 0.999])
def test_corollaries_1_and_2(ar):
    for lead_time in (1, 2, 10, 100):
        bullwhip = integer_demand(arrival_rate=1, ar=ar, lead_time=lead_time).bullwhip
        assert 1 < bullwhip <= (1 + ar) / (1 - ar) + 1e-12


def test_the_closed_forms_of_section_7():
    """Eqs. 45 and 49, at a whole mean lead-time demand, which eq. 43 needs."""
    mean, holding, backlog, unit, premium = 6, 1, 9, 4, 1.5
    chances = stats.poisson.pmf(UNITS, mean)

    def upper_gamma(a):
        return special.gammaincc(a, mean) * special.gamma(a)

    for level in (4, 6, 9):
        stock, short = level - mean, chances @ np.maximum(UNITS - level, 0)
        inner = mean ** (level + 1) + stock * exp(mean) * upper_gamma(level + 1)
        eq45 = (backlog + holding) * exp(-mean) * inner / factorial(level) - backlog * stock
        assert eq45 == pytest.approx(holding * (stock + short) + backlog * short)

        inner = mean**level - exp(mean) * upper_gamma(level + 1)
        eq49 = unit * (
            exp(-mean) * mean * premium * inner / factorial(level)
            + premium * upper_gamma(level + 1) / factorial(level - 1)
            + level
            + premium * (mean - level)
        )
        assert eq49 == pytest.approx(unit * level + unit * premium * short)
