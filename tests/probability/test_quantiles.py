import numpy as np
import pytest
from scipy import stats

from invsim.probability.discrete import poisson
from invsim.probability.quantiles import invert, quantile_table

ENDS = np.array([0, 1, 2, 2**20, 2**52 - 1, 2**52, 2**53 - 2, 2**53 - 1]) / 2**53
UNIFORMS = np.concatenate([ENDS, np.random.default_rng(3).random(20_000)])


@pytest.mark.parametrize("law", [stats.norm(), *map(stats.gamma, (0.1, 2, 500))])
def test_the_table_gives_scipys_quantiles(law):
    values = UNIFORMS.copy()
    invert(quantile_table(law.ppf, law.isf), 0.0, 1.0, values)
    exact = np.where(UNIFORMS < 0.5, law.ppf(UNIFORMS + 2**-54), law.isf(1 - UNIFORMS - 2**-54))
    assert np.abs(values - exact).max() < 2e-9 * law.std()


@pytest.mark.parametrize("mean", [0.001, 4.5, 3e5])
def test_discrete_draws_are_the_inverse_cdf(mean):
    uniforms = UNIFORMS[len(ENDS) :]
    assert (poisson(mean).tabulate().draw(uniforms) == stats.poisson.ppf(uniforms, mean)).all()
