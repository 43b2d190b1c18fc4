"""Blend plain and adaptive distributions of demand, by what each one's levels would have cost.

An item starts from the plain moments of its own history. The others gain weight exponentially in
the loss that they would have saved, for the item and for its group, so no origin brings a switch.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri, softmax

from invsim.core.arrays import Floats, Ints
from invsim.planning.forecasting.demand_classes import GROUPS, KINDS
from invsim.planning.forecasting.learning import PendingForecasts, by_group
from invsim.planning.forecasting.rolling_origin import OriginForecast
from invsim.planning.ordering.levels import DemandDistributions, quantiles
from invsim.planning.ordering.terms import Terms

_ADAPTIVE, _LONG, _LATEST = range(3)  # These are the columns of a forecast's moments.
_GROUP_COUNTS_AS = 10.0  # Items share their shocks, so a group tells no more than so many would.
_LARGEST_REGRET = 3.0  # One outcome moves an item's own odds by at most exp of this.
_LEAST_SHARE = 0.01  # A smaller empirical share is dropped, or its old peaks would set a fill rate.


class Candidate(NamedTuple):
    """A distribution, and its weight before any record. One with no name takes its method's."""

    name: str
    prior: float
    moments: int = _ADAPTIVE
    variance_factor: float = 1.0
    empirical: bool = False


_RESCALED = [Candidate("", 0.03, variance_factor=0.5), Candidate("", 0.05, variance_factor=2.0)]
_PLAIN = [
    Candidate("plain", 0.5, _LONG),
    Candidate("plain, latest periods", 0.03, _LATEST),
    Candidate("empirical", 0.2, _LONG, empirical=True),
]


def candidates_for(family: str, goal: str) -> list[Candidate]:
    """A model of demand keeps its own variance, and a fill rate has its own correction."""
    if family == "empirical":
        return [Candidate("", 1.0, empirical=True)]
    scaled = family not in ("ar1", "inar") and goal != "fill_rate"
    return [Candidate("", 0.12), *_RESCALED * scaled, *_PLAIN * (family == "auto")]


class Blend(NamedTuple):
    """Each item's demand over its horizon, and the candidate with the most weight."""

    mean: Floats
    variance: Floats
    cycle_share: Floats
    empirical_share: Floats
    leader: Ints


class _IssuedLevels(NamedTuple):
    groups: Ints
    means: Floats
    levels: Floats
    sd: Floats


class Blender:
    def __init__(self, candidates: list[Candidate], terms: Terms, memory: int) -> None:
        self._terms, self._discount = terms, 1 - 1 / (2 * memory)
        _, self._priors, self._moments, self._factors, self._empirical = map(
            np.array, zip(*candidates, strict=True)
        )
        self._pending = PendingForecasts[_IssuedLevels](terms.horizons)
        self._own_losses = np.zeros((len(terms.targets), len(candidates)))
        self._group_losses = np.zeros((GROUPS, len(candidates)))
        self._normals = ndtri(terms.targets)
        # At this rate, a normal's quantile loss in standard deviations acts as a log-likelihood.
        density = np.exp(-(self._normals**2) / 2) / np.sqrt(2 * np.pi)
        self._rates = density / (terms.targets * (1 - terms.targets))

    def step(self, step: OriginForecast) -> Blend:
        self._learn(step)
        losses = self._own_losses + self._group_losses[step.groups]
        weights = softmax(np.log(self._priors) - losses, axis=1)
        means = step.means[:, self._moments]
        variances = np.maximum(
            step.variances[:, self._moments] * self._factors, means * step.has_zeros[:, None]
        )
        # Averaging standard deviations averages the levels. Variances would favour the widest.
        mean, sd = (np.einsum("ik,ik->i", weights, x) for x in (means, np.sqrt(variances)))
        variance = np.maximum(sd**2, mean * step.has_zeros)
        if len(self._priors) > 1:
            levels = self._levels(step, means, variances)
            issued = _IssuedLevels(step.groups, means, levels, np.sqrt(variance + 0.25))
            self._pending.add(step.origin, issued)
        even, plain = self._terms.review_periods / self._terms.horizons, self._moments != _ADAPTIVE
        cycle_share = step.cycle_share + weights @ plain * (even - step.cycle_share)
        empirical = np.maximum(weights @ self._empirical - _LEAST_SHARE, 0) / (1 - _LEAST_SHARE)
        return Blend(mean, variance, cycle_share, empirical, weights.argmax(axis=1))

    def _levels(self, step: OriginForecast, means: Floats, variances: Floats) -> Floats:
        horizons, rows, found = self._terms.horizons, np.arange(len(means)), []
        for mean, variance, empirical in zip(means.T, variances.T, self._empirical, strict=True):
            history = (np.full(len(rows), step.origin * empirical), np.ones(len(rows)))
            laws = DemandDistributions(
                mean / horizons, variance / horizons, step.demand, rows, *history
            )
            found.append(quantiles(laws, horizons, self._terms.targets, self._normals))
        return np.column_stack(found)

    def _learn(self, step: OriginForecast) -> None:
        rows, issued = self._pending.due(step.origin, ~np.isnan(step.actual))
        if issued is None:
            return
        actual, share = step.actual[rows, None], self._terms.targets[rows, None]
        excess = issued.levels - actual
        costs = self._rates[rows, None] * np.maximum((1 - share) * excess, -share * excess)

        def regrets(scale: Floats) -> Floats:
            # A high level's cost is slow to show a wrong mean, so the mean's error counts too.
            losses = costs / scale[:, None] + ((issued.means - actual) / scale[:, None]) ** 2 / 4
            return np.subtract(losses, losses.min(axis=1, keepdims=True))

        # A period tells less where it seldom has demand, and where horizons overlap.
        evidence, overlap = np.sqrt(step.selling[rows]), self._pending.effective_weight[rows, None]
        # An item that has stopped may start again, and only its group's record shows how often.
        selling = (issued.groups > 0) & (issued.groups < len(KINDS))
        own = np.minimum(regrets(issued.sd), _LARGEST_REGRET) * (evidence * selling)[:, None]
        self._own_losses[rows] = self._discount * self._own_losses[rows] + overlap * own
        # Large items count for more, but none so much that it decides for its whole group.
        shared = overlap * regrets(np.hypot(issued.sd, issued.means.std(axis=1)))
        self._group_losses *= self._discount
        for group, members in by_group(issued.groups):
            others = evidence[members].sum() * (1 - selling[members].mean() / len(members))
            average = np.average(shared[members], axis=0, weights=np.sqrt(issued.sd[members]))
            self._group_losses[group] += average * others / (1 + others / _GROUP_COUNTS_AS)
