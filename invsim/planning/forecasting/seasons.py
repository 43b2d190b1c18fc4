"""Seasonal indices, pooled across items and shrunk by how well the data determine them."""

import numpy as np

from invsim.core.arrays import Floats

_LEAST_INDEX = 0.05


def _by_phase(values: Floats, season: int) -> Floats:
    """Reshape the last axis to (cycles, phases). Phase 0 is the period after the last."""
    padding = [(0, 0)] * (values.ndim - 1) + [(-values.shape[-1] % season, 0)]
    return np.pad(values, padding).reshape(*values.shape[:-1], -1, season)


def _ratio(top: Floats, bottom: Floats, otherwise: float) -> Floats:
    return np.divide(top, bottom, out=np.full(top.shape, otherwise), where=bottom > 0)


def _against_trend(demand: Floats, season: int) -> tuple[Floats, Floats]:
    """Demand and its mean over the surrounding cycle, both 0 where that cycle has gaps."""
    count = demand.shape[1]
    starts = np.clip(np.arange(count) - season // 2, 0, count - season)
    known = ~np.isnan(demand)
    actual = np.where(known, demand, 0.0)
    totals, seen = (np.pad(np.cumsum(x, axis=1), ((0, 0), (1, 0))) for x in (actual, known))
    periods = seen[:, starts + season] - seen[:, starts]
    trend = _ratio(totals[:, starts + season] - totals[:, starts], periods, 0.0)
    usable = known & (periods >= 0.8 * season)
    return actual * usable, trend * usable


def _shrunk(estimate: Floats, noise: Floats, towards: Floats) -> Floats:
    """James and Stein's rule along the last axis: keep the share of a difference that is not
    noise."""
    spread = ((estimate - towards) ** 2).mean(axis=-1, keepdims=True)
    keep = np.clip(1 - _ratio(noise.mean(axis=-1, keepdims=True), spread, 1.0), 0, 1)
    index = np.maximum(towards + keep * (estimate - towards), _LEAST_INDEX)
    return index / index.mean(axis=-1, keepdims=True)


def _estimate(actual: Floats, trend: Floats) -> tuple[Floats, Floats]:
    """The ratio of sums over the second-last axis, and its sampling variance."""
    expected = trend.sum(axis=-2)
    index = _ratio(actual.sum(axis=-2), expected, 1.0)
    residuals = ((actual - trend * index[..., None, :]) ** 2).sum(axis=-2)
    # This is 0 for a phase that was seen only once, since one observation cannot show its noise.
    spare = expected**2 - (trend**2).sum(axis=-2)
    spare = np.where(spare > 1e-9 * expected**2, spare, 0.0)
    unknown = (index - 1) ** 2
    return index, np.where(spare > 0, _ratio(residuals, spare, 0.0), unknown)


def pooled_index(demand: Floats, season: int) -> Floats:
    """One index for all the items, by phase. An item weighs as the root of its mean."""
    actual, trend = _against_trend(demand, season)
    weights = _ratio(np.ones((len(demand), 1)), np.sqrt(trend.max(axis=1, keepdims=True)), 0.0)
    stacked = (_by_phase(x * weights, season).reshape(-1, season) for x in (actual, trend))
    return _shrunk(*_estimate(*stacked), np.ones(season))


def own_indices(demand: Floats, pooled: Floats) -> Floats:
    """An index for each item, as far from the pooled one as its own cycles agree on."""
    season = len(pooled)
    index, noise = _estimate(*(_by_phase(x, season) for x in _against_trend(demand, season)))
    once = noise == (index - 1) ** 2
    return _shrunk(index, np.where(once, (index - pooled) ** 2, noise), pooled)


def likely_season(demand: Floats) -> int | None:
    """For periods with no calendar: the usual cycle whose index varies most, if any does."""
    seasons = [season for season in (4, 7, 12, 52) if 2 * season <= demand.shape[1]]
    strengths = {season: float(pooled_index(demand, season).std()) for season in seasons}
    strongest = max(strengths.values(), default=0.0)
    # A cycle also fits its multiples, so the shortest that is nearly as strong wins.
    return next((s for s in seasons if strongest > 0.01 and strengths[s] > 0.9 * strongest), None)
