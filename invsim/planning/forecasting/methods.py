"""The ways to forecast a lead time's demand, among which the planner chooses."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from invsim.core.arrays import Bools, Floats, Ints
from invsim.planning.forecasting.seasons import own_indices, pooled_index
from invsim.probability.arma import ar1_responses

KINDS = ("no demand yet", "very rare", "rare", "occasional", "intermittent", "regular")
_SHARES = (0.1, 0.25, 0.5, 1 / 1.32)  # of periods with demand; the last is Syntetos and Boylan's
_CROSTON_ALPHA = 0.1
_ALPHAS = {0.1: 0.0, 0.04: 0.1, 0.2: 0.1, 0.0: 0.1, 0.4: 0.3, 0.7: 0.5}  # with the doubt of each
_SEASONALITY = {"none": 0.0, "pooled": 0.2, "own": 0.3}


@dataclass(frozen=True, eq=False)
class Past:
    """Some items' demand up to a forecast's origin."""

    demand: Floats
    season: int | None

    @property
    def memory(self) -> int:
        """The periods that count as recent."""
        return max(24, self.season or 0)

    @cached_property
    def records(self) -> Ints:
        return (~np.isnan(self.demand)).sum(axis=1)

    @cached_property
    def mean(self) -> Floats:
        return np.nansum(self.demand, axis=1) / np.maximum(self.records, 1)

    @cached_property
    def variance(self) -> Floats:
        squares = np.nansum((self.demand - self.mean[:, None]) ** 2, axis=1)
        return squares / np.maximum(self.records - 1, 1)

    @cached_property
    def has_zeros(self) -> Bools:
        return (self.demand == 0).any(axis=1)

    @cached_property
    def kinds(self) -> Ints:
        """Each item's place in KINDS, by how often it has had demand of late."""
        recent = self.demand[:, -2 * self.memory :]
        share = (recent > 0).sum(axis=1) / np.maximum((~np.isnan(recent)).sum(axis=1), 1)
        return np.where(self.mean > 0, 1 + np.digitize(share, _SHARES), 0)

    @cached_property
    def _pooled(self) -> Floats:
        return pooled_index(self.demand, self.season or 1)

    @cached_property
    def _own(self) -> Floats:
        return own_indices(self.demand, self._pooled)

    def index(self, seasonality: str, rows: Ints) -> Floats:
        """A row of seasonal indices for each item, with period t's in column t modulo the season.

        They are all 1 until a whole cycle has been seen, since less cannot show a season.
        """
        count = self.demand.shape[1]
        if seasonality == "none" or self.season is None or count < self.season:
            return np.ones((len(rows), 1))
        by_phase = (
            self._own[rows] if seasonality == "own" else np.tile(self._pooled, (len(rows), 1))
        )
        return np.roll(by_phase, count, axis=1)

    def correlation(self, rows: Ints) -> Floats:
        """At lag 1, which is Yule and Walker's estimate of an AR(1) or INAR(1) coefficient."""
        centred = np.nan_to_num(self.demand[rows] - self.mean[rows, None])
        squares = np.maximum((centred**2).sum(axis=1), 1e-300)
        return (centred[:, 1:] * centred[:, :-1]).sum(axis=1) / squares


@dataclass(frozen=True)
class Method:
    """`doubt` is how much evidence it takes to prefer this to the plainest method."""

    family: str
    alpha: float = 0.0
    seasonality: str = "none"
    doubt: float = 0.3

    def __str__(self) -> str:
        if self.family != "smoothing":
            return self.family
        level = f"smoothing {self.alpha:g}" if self.alpha else "mean"
        return level if self.seasonality == "none" else f"{level}, {self.seasonality} season"

    @property
    def fits_variance(self) -> bool:
        """Whether the variance comes from past errors, and so may be scaled to cost less."""
        return self.family in ("smoothing", "croston", "sba")

    def forecast(self, past: Past, rows: Ints, leads: Ints) -> tuple[Floats, Floats]:
        """The mean and variance of demand over each of these items' next `leads` periods."""
        from invsim.planning.forecasting.croston import croston_paths
        from invsim.planning.forecasting.filters import lead_time_moments, smoothed_rates

        if self.family == "empirical":
            return leads * past.mean[rows], leads * past.variance[rows]
        if not self.fits_variance:
            return self._autoregression(past, rows, leads)
        demand, index = past.demand[rows], past.index(self.seasonality, rows)
        if self.family == "smoothing":
            rates = smoothed_rates(demand, index, self.alpha)
        else:
            rates = croston_paths(demand, self.alpha, self.alpha)
            rates *= 1 - self.alpha / 2 if self.family == "sba" else 1
        return lead_time_moments(demand, rates, index, leads, min(self.alpha / 2, 1 / past.memory))

    def coefficient(self, past: Past, rows: Ints) -> Floats:
        return np.clip(past.correlation(rows), 0 if self.family == "inar" else -0.95, 0.95)

    def _autoregression(self, past: Past, rows: Ints, lead_times: Ints) -> tuple[Floats, Floats]:
        """The mean and variance of lead-time demand, given the last demand."""
        coefficients = self.coefficient(past, rows)
        totals, variances = np.zeros(len(rows)), np.zeros(len(rows))
        for lead_time in np.unique(lead_times):
            alike = lead_times == lead_time
            ar, items = coefficients[alike, None], rows[alike]
            mean, last = past.mean[items, None], past.demand[items, -1:]
            # Column k holds the demand that is expected k periods from now.
            expected = mean + np.nan_to_num(last - mean) * ar ** np.arange(lead_time + 1)
            if self.family == "inar":  # Both the thinning and the new arrivals are random.
                shock_variances = (1 - ar) * (ar * expected[:, :-1] + mean)
            else:
                shock_variances = (1 - ar**2) * past.variance[items, None]
            # The first shock moves every demand of the lead time, and the last moves only one.
            responses = ar1_responses(coefficients[alike], lead_time)[:, ::-1]
            totals[alike] = expected[:, 1:].sum(axis=1)
            variances[alike] = (shock_variances * responses**2).sum(axis=1)
        return np.maximum(totals, 0.0), np.maximum(variances, 0.0)


def methods(family: str, season: int | None) -> list[Method]:
    """Those of one family, or of all for "auto", the plainest first."""
    seasonalities = _SEASONALITY if season else {"none": 0.0}
    every = [
        *(
            Method("smoothing", a, s, d + e)
            for s, e in seasonalities.items()
            for a, d in _ALPHAS.items()
        ),
        *(Method(name, _CROSTON_ALPHA) for name in ("sba", "croston")),
        *(Method(name) for name in ("empirical", "ar1", "inar")),
    ]
    return [method for method in every if family in ("auto", method.family)]
