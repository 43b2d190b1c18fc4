"""Seasonal indices, pooled across items and shrunk by how well the data determine them."""

import numpy as np

from invsim.core.arrays import Floats, quotient

_LEAST_INDEX = 0.05


def _by_phase(values: Floats, season: int) -> Floats:
    """Reshape the last axis to (cycles, phases). Phase 0 is the period after the last."""
    padding = [(0, 0)] * (values.ndim - 1) + [(-values.shape[-1] % season, 0)]
    return np.pad(values, padding).reshape(*values.shape[:-1], -1, season)


def _demand_and_trend(demand: Floats, season: int) -> tuple[Floats, Floats]:
    """Return demand and its mean over the surrounding cycle, both 0 where that has gaps."""
    count = demand.shape[1]
    starts = np.clip(np.arange(count) - season // 2, 0, count - season)
    known = ~np.isnan(demand)
    actual = np.where(known, demand, 0.0)
    totals, seen = (np.pad(np.cumsum(x, axis=1), ((0, 0), (1, 0))) for x in (actual, known))
    periods = seen[:, starts + season] - seen[:, starts]
    trend = quotient(totals[:, starts + season] - totals[:, starts], periods, 0.0)
    usable = known & (periods >= 0.8 * season)
    return actual * usable, trend * usable


def _james_stein(estimate: Floats, noise: Floats, towards: Floats) -> Floats:
    """Shrink an index along its last axis, keeping the share of a difference that is not noise."""
    spread = ((estimate - towards) ** 2).mean(axis=-1, keepdims=True)
    keep = np.clip(1 - quotient(noise.mean(axis=-1, keepdims=True), spread, 1.0), 0, 1)
    index = np.maximum(towards + keep * (estimate - towards), _LEAST_INDEX)
    return index / index.mean(axis=-1, keepdims=True)


def _estimate(actual: Floats, trend: Floats) -> tuple[Floats, Floats]:
    """Return the ratio of sums over the second-last axis, and its sampling variance."""
    expected = trend.sum(axis=-2)
    index = quotient(actual.sum(axis=-2), expected, 1.0)
    residuals = ((actual - trend * index[..., None, :]) ** 2).sum(axis=-2)
    # This is 0 for a phase that was seen only once, since one observation cannot show its noise.
    spare = expected**2 - (trend**2).sum(axis=-2)
    spare = np.where(spare > 1e-9 * expected**2, spare, 0.0)
    unknown = (index - 1) ** 2
    return index, np.where(spare > 0, quotient(residuals, spare, 0.0), unknown)


def pooled_index(demand: Floats, season: int) -> Floats:
    """Return one index for all the items, by phase. An item weighs as the root of its mean."""
    actual, trend = _demand_and_trend(demand, season)
    weights = quotient(np.ones((len(demand), 1)), np.sqrt(trend.max(axis=1, keepdims=True)), 0.0)
    stacked = (_by_phase(x * weights, season).reshape(-1, season) for x in (actual, trend))
    return _james_stein(*_estimate(*stacked), np.ones(season))


def own_indices(demand: Floats, pooled: Floats) -> Floats:
    """Return an index for each item, as far from the pooled one as its own cycles agree on."""
    season = len(pooled)
    index, noise = _estimate(*(_by_phase(x, season) for x in _demand_and_trend(demand, season)))
    once = noise == (index - 1) ** 2
    return _james_stein(index, np.where(once, (index - pooled) ** 2, noise), pooled)


def likely_season(demand: Floats) -> int | None:
    """Return the usual cycle whose index varies most, if any does, for undated periods."""
    seasons = [season for season in (4, 7, 12, 52) if 2 * season <= demand.shape[1]]
    strengths = {season: float(pooled_index(demand, season).std()) for season in seasons}
    strongest = max(strengths.values(), default=0.0)
    # A cycle also fits its multiples, so the shortest that is nearly as strong wins.
    return next((s for s in seasons if strongest > 0.01 and strengths[s] > 0.9 * strongest), None)
