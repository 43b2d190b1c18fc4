"""Markov-modulated demand: Poisson, with a mean that a hidden chain of states chooses."""

from collections.abc import Sequence
from functools import cached_property
from math import exp, inf
from typing import Annotated

import numpy as np
from pydantic import Field
from scipy.linalg import solve_discrete_are

from invsim.core import limits
from invsim.core.arrays import Floats
from invsim.core.errors import InputError
from invsim.core.fields import NonNegative, Probability
from invsim.core.text import apart
from invsim.probability.arma import Arma
from invsim.probability.demand.family import Demand, Draw, Filter, family
from invsim.probability.discrete import Discrete, poisson

# The conditional mean takes a step for each pair of states, in every period.
STATES = limits.topic("Any simulation")(30, "`state_means`", "Merge like states")
_TINY = 1e-300  # With this chance, a demand that no state could give still leaves a belief.


def _update(belief: Floats, demand: float, terms: Floats) -> tuple[float, float]:
    """The forward filter. `belief` has the next period's chance of each state, and room to work.

    The rows of `terms` are each state's mean, its logarithm, its long-run share, the two sums of
    demands to be expected after it, and then the transitions.
    """
    states, best, total = terms.shape[1], -inf, 0.0
    for i in range(states):
        belief[states + i] = max(demand, 0.0) * terms[1, i] - terms[0, i]
        best, total = max(best, belief[states + i]), total + belief[i]
    is_first, total = total == 0.0, 0.0
    for i in range(states):
        prior = terms[2, i] if is_first else belief[i]
        belief[states + i] = (prior + _TINY) * exp(belief[states + i] - best)
        total, belief[i] = total + belief[states + i], 0.0
    served = covered = 0.0
    for i in range(states):
        chance = belief[states + i] / total
        served, covered = served + chance * terms[3, i], covered + chance * terms[4, i]
        for j in range(states):
            belief[j] += chance * terms[5 + i, j]
    return served, covered


@family("markov")
class MarkovDemand(Demand):
    state_means: Annotated[
        Sequence[NonNegative],
        Field(min_length=1, max_length=STATES, description="The Poisson mean in each state."),
    ]
    transitions: Annotated[
        Sequence[Sequence[Probability]],
        Field(description="A row for each state, with the chance of each state a period later."),
    ]

    whole_units, smallest, has_filter = True, 1.0, True

    def check(self) -> None:
        count = len(self.state_means)
        if len(self.transitions) != count or any(len(row) != count for row in self.transitions):
            message = f"transitions: give {count} rows of {count} chances, as state_means has."
            raise InputError(message, "transitions")
        for number, row in enumerate(self.transitions, 1):
            if abs(sum(row) - 1) > 1e-6:
                message = f"transitions: row {number} must sum to 1, but sums to {sum(row):.7g}."
                raise InputError(message, "transitions")
        if self._decay > limits.SLOWEST_DECAY:
            raise InputError(
                "transitions: the chain never forgets its first state, or only very slowly. Its "
                f"second root is {apart(self._decay, limits.SLOWEST_DECAY, 1)}, and the limit is "
                f"{limits.SLOWEST_DECAY}. Let every state lead to the others. For states that "
                "take turns, use seasonal_factors.",
                "transitions",
            )
        if self._shares @ self._means < limits.SMALLEST:
            raise InputError("state_means: the long-run mean demand is 0.", "state_means")
        poisson(max(self.state_means)).check_size("state_means")

    @cached_property
    def _means(self) -> Floats:
        return np.array(self.state_means, float)

    @cached_property
    def _matrix(self) -> Floats:
        given = np.array(self.transitions, float)
        return np.asarray(given / given.sum(axis=1, keepdims=True))

    @cached_property
    def _decay(self) -> float:
        return float(np.sort(np.abs(np.linalg.eigvals(self._matrix)))[:-1].max(initial=0.0))

    @cached_property
    def _shares(self) -> Floats:
        """The long-run share of the periods in each state."""
        ones = np.ones(len(self._means))
        return np.maximum(np.linalg.solve(np.diag(ones) - self._matrix.T + 1, ones), 0.0)

    @property
    def memory(self) -> float:
        return 1 / (1 - self._decay)

    @cached_property
    def moments(self) -> Arma:
        """The best linear forecast, a steady Kalman filter of the state, has the ARMA's terms."""
        shares, mean = self._shares, float(self._shares @ self._means)
        step, seen = (self._matrix - shares).T, (self._means - mean)[None] / mean**0.5
        jumps = np.diag(shares) - self._matrix.T * shares @ self._matrix
        error = solve_discrete_are(step.T, seen.T, (jumps + jumps.T) / 2, np.ones((1, 1)))
        gain = step @ error @ seen.T / (1 + seen @ error @ seen.T)
        ar, ma = (np.poly(matrix).real[1:-1] for matrix in (step, step - gain @ seen))
        sd = float(mean + shares @ (self._means - mean) ** 2) ** 0.5
        return Arma(mean, sd, tuple((-ar).tolist()), tuple(ma.tolist()))

    def filter(self, weights: Floats) -> Filter:
        ahead = [self._matrix @ self._means]
        while len(ahead) < weights.shape[1]:
            ahead.append(self._matrix @ ahead[-1])
        logarithms = np.log(np.maximum(self._means, _TINY))
        terms = np.vstack([self._means, logarithms, self._shares, weights @ ahead, self._matrix])
        return Filter(_update, terms, 2 * len(self._means))

    def start(self) -> Draw:
        """A path starts from the long-run shares."""
        from invsim.probability.paths import chain_walker

        walk = chain_walker(self._matrix, Discrete.of_masses(0, self._shares))
        laws = [poisson(mean).tabulate() if mean else Discrete.of(0) for mean in self.state_means]

        def draw(rng: np.random.Generator, count: int) -> Floats:
            states, values = walk(rng, count, 2).T.copy()
            for state, law in enumerate(laws):
                periods = np.flatnonzero(states == state)
                values[periods] = law.draw(values[periods])
            return np.asarray(values)

        return draw
