"""Combine several forecasts into one, by how well each has done.

Each item first blends them by its own record and its group's. A regression across the group then
corrects that blend, which also finds the forecasts that are poor alone but offset the others.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from invsim.core.arrays import Floats, Ints
from invsim.planning.forecasting.demand_classes import GROUPS
from invsim.planning.forecasting.learning import Outcomes, Regression, by_group
from invsim.planning.forecasting.methods import Member

_SHARPNESS = 12.0  # A member's weight falls as its mean squared error to this power.
_GROUP_COUNTS_AS = 20.0  # A group's record weighs as much as so many of an item's observations.
_ALL_COUNT_AS = 5.0  # The record of all items weighs as much as so many of a group's.
_BLEND_COUNTS_AS, _LEAST_SHRINKAGE = 30.0, 0.05  # These shrink the regression to the blend.
_LARGEST_CORRECTION = 2.0  # The blend moves by at most so many standard deviations of demand.


class Combined(NamedTuple):
    """The combined forecast. Its `terms` are the members and their blend by `weights`."""

    mean: Floats
    terms: Floats
    weights: Floats
    disagreement: Floats


class Combination:
    def __init__(self, members: Sequence[Member], items: int, memory: int) -> None:
        self._prior_penalties = np.array([member.prior_penalty for member in members])
        self._discount = 1 - 1 / memory
        self._own_losses, self._own_count = np.zeros((items, len(members))), np.zeros(items)
        self._group_losses = np.zeros((GROUPS, len(members)))
        self._regression = Regression(np.append(np.zeros(len(members)), 1.0), memory)

    def learn(self, terms: Floats, outcomes: Outcomes) -> None:
        """Score forecasts against demand."""
        rows, groups, actual, expected_square, effective_weight = outcomes
        forecasts = terms[:, :-1]
        squares = (forecasts - actual[:, None]) ** 2
        typical = squares.mean(axis=1)
        # Each scale grows a little with the error, so that no one period decides.
        size = (np.maximum(forecasts.mean(axis=1), 0.1) + 0.1 * np.sqrt(typical)) ** 1.5
        self._own_losses[rows] = self._discount * self._own_losses[rows] + squares / size[:, None]
        self._own_count[rows] = self._discount * self._own_count[rows] + effective_weight
        self._group_losses *= self._discount
        precision = 1 / (expected_square + 0.05 * typical)
        for group, members in by_group(groups):
            self._group_losses[group] += precision[members] @ squares[members]
        scale = np.sqrt(expected_square)
        self._regression.add(groups, terms / scale[:, None], actual / scale, effective_weight)

    def refit(self) -> None:
        regression = self._regression
        shrinkage = _BLEND_COUNTS_AS / np.maximum(regression.observations, 1) + _LEAST_SHRINKAGE
        regression.fit(regression.noise() * shrinkage)

    def combine(self, groups: Ints, forecasts: Floats, demand_sd: Floats) -> Combined:
        if forecasts.shape[1] == 1:
            only = forecasts[:, 0]
            return Combined(only, np.column_stack([only, only]), np.ones_like(forecasts), 0 * only)
        observations = self._regression.observations
        overall = self._group_losses.sum(axis=0) / (observations.sum() + 1)
        shared = _log_ratios(self._group_losses + _ALL_COUNT_AS * overall, 0.0)
        own_share = (self._own_count / (self._own_count + _GROUP_COUNTS_AS))[:, None]
        scores = own_share * _log_ratios(self._own_losses, 0.01) + (1 - own_share) * shared[groups]
        scores += (self._prior_penalties / np.sqrt(observations[:, None] + 1))[groups]
        weights = np.exp(-_SHARPNESS * (scores - scores.min(axis=1, keepdims=True)))
        weights /= weights.sum(axis=1, keepdims=True)
        blend = np.einsum("ik,ik->i", weights, forecasts)
        terms = np.column_stack([forecasts, blend])
        correction = np.einsum("ik,ik->i", self._regression.weights[groups], terms) - blend
        reach = _LARGEST_CORRECTION * demand_sd
        disagreement = np.einsum("ik,ik->i", weights, (forecasts - blend[:, None]) ** 2)
        return Combined(blend + np.clip(correction, -reach, reach), terms, weights, disagreement)


def _log_ratios(losses: Floats, least: float) -> Floats:
    return np.log((losses + 1e-9) / (losses.mean(axis=1, keepdims=True) + 1e-9) + least)
