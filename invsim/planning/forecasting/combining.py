"""Combine several forecasts into one, by how well each has done.

Each item first blends them by its own record and its group's. A regression across the group then
corrects that blend, which also finds the forecasts that are poor alone but offset the others.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from invsim.core.arrays import Floats, Ints
from invsim.planning.forecasting.learning import Regression, by_group
from invsim.planning.forecasting.methods import Member
from invsim.planning.forecasting.past import GROUPS

_SHARPNESS = 12.0  # A member's weight falls as its mean squared error to this power.
_GROUP_COUNTS_AS = 20.0  # of an item's own observations
_ALL_COUNT_AS = 5.0  # of a group's observations
_BLEND_COUNTS_AS, _LEAST_PULL = 30.0, 0.05  # against the regression
_LARGEST_CORRECTION = 2.0  # standard deviations of the item's demand


class Combined(NamedTuple):
    """`terms` are the members' forecasts and then their blend; `weights` make that blend."""

    mean: Floats
    terms: Floats
    weights: Floats
    disagreement: Floats


class Combination:
    def __init__(self, members: Sequence[Member], items: int, memory: int) -> None:
        self._doubts, self._kept = np.array([member.doubt for member in members]), 1 - 1 / memory
        self._own_losses, self._own_count = np.zeros((items, len(members))), np.zeros(items)
        self._group_losses = np.zeros((GROUPS, len(members)))
        self._regression = Regression(np.append(np.zeros(len(members)), 1.0), memory)

    def forget(self, rows: Ints) -> None:
        self._own_losses[rows], self._own_count[rows] = 0.0, 0.0

    def learn(
        self, rows: Ints, groups: Ints, terms: Floats, actual: Floats, usual: Floats, worth: Floats
    ) -> None:
        """`usual` is the squared error that was expected, which puts all items on one scale."""
        forecasts = terms[:, :-1]
        squares = (forecasts - actual[:, None]) ** 2
        typical = squares.mean(axis=1)
        # Each scale grows a little with the error, so that no one period decides.
        size = (np.maximum(forecasts.mean(axis=1), 0.1) + 0.1 * np.sqrt(typical)) ** 1.5
        self._own_losses[rows] = self._kept * self._own_losses[rows] + squares / size[:, None]
        self._own_count[rows] = self._kept * self._own_count[rows] + worth
        self._group_losses *= self._kept
        for group, members in by_group(groups):
            self._group_losses[group] += (1 / (usual + 0.05 * typical))[members] @ squares[members]
        scale = np.sqrt(usual)
        self._regression.add(groups, terms / scale[:, None], actual / scale, worth)

    def refit(self) -> None:
        regression = self._regression
        pulls = _BLEND_COUNTS_AS / np.maximum(regression.observations, 1) + _LEAST_PULL
        regression.fit(regression.noise() * pulls)

    def combine(self, groups: Ints, forecasts: Floats, demand_sd: Floats) -> Combined:
        if forecasts.shape[1] == 1:
            only = forecasts[:, 0]
            return Combined(only, np.column_stack([only, only]), np.ones_like(forecasts), 0 * only)
        observations = self._regression.observations
        overall = self._group_losses.sum(axis=0) / (observations.sum() + 1)
        shared = _log_ratios(self._group_losses + _ALL_COUNT_AS * overall, 0.0)
        own_share = (self._own_count / (self._own_count + _GROUP_COUNTS_AS))[:, None]
        scores = own_share * _log_ratios(self._own_losses, 0.01) + (1 - own_share) * shared[groups]
        scores += (self._doubts / np.sqrt(observations[:, None] + 1))[groups]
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
