"""Bullwhip and the inventory ratio (NSAmp), exactly. Each function returns that pair."""

from invsim.probability.arma import ar1_responses
from invsim.probability.demand.inar import Inar


def conditional_mean(ar: float, lead_time: int) -> tuple[float, float]:
    """Both ratios under the conditional mean: eqs. 41 and 36, as sums that keep their digits."""
    responses = ar1_responses(ar, lead_time)
    weight = ar * responses[-1]  # This is the weight of d_t in the forecast (eq. 13).
    bullwhip = 1 + 2 * (1 - ar) * weight * (1 + weight)
    return float(bullwhip), float((1 - ar) * (1 + ar) * (responses**2).sum())


def conditional_median(process: Inar, lead_time: int) -> tuple[float, float]:
    """Both ratios under the conditional median, which Section 6.2 simulates.

    The forecast f is a function of demand, a Markov chain. So the order, d_t + f(d_t) - f(d_{t-1})
    by eq. 38, has a law on pairs of states. The forecast's error is the conditional mean's plus
    the gap between the two forecasts, and those are uncorrelated.
    """
    law, steps = process.stationary, range(1, lead_time + 1)
    forecast = process.medians(lead_time).ahead.sum(axis=0)
    orders = (law.values - process.mean + forecast)[None, :] - forecast[:, None]
    order_var = law.probabilities @ (process.transition * orders**2).sum(axis=1)
    gap = forecast - sum(process.mean_after(k) for k in steps)
    gap_var = law.probabilities @ (gap - law.probabilities @ gap) ** 2
    _, ratio_of_mean = conditional_mean(process.ar, lead_time)
    return float(order_var / process.mean), float(ratio_of_mean + gap_var / process.mean)
