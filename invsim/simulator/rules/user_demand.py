"""Demand from a user's function, which draws a whole run's demands in one call."""

from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import Any, NamedTuple

import numpy as np

from invsim.core import limits
from invsim.core.arrays import Floats
from invsim.core.errors import MistakeInRule
from invsim.core.fields import USUAL_PERIODS
from invsim.core.text import abridge
from invsim.probability.arma import Arma
from invsim.probability.demand.family import Demand
from invsim.probability.streams import stream
from invsim.simulator.rules.rule import BoundRule
from invsim.simulator.rules.user_rules import by_place, failure_message, raised_at

_SAMPLED, _MOST_PATHS = USUAL_PERIODS, 200
_REMEMBERED = 1000


class _Sample(NamedTuple):
    mean: float
    sd: float
    is_whole: bool


# The cases of a sweep share a function's sample, as long as they give it the same values.
_samples: dict[tuple[Any, ...], tuple[_Sample, BoundRule]] = {}


def forget_samples() -> None:
    """What a function reads may have changed since the last call of the library."""
    _samples.clear()


def _identity(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return value.shape, value.tobytes()
    return repr(value) if isinstance(value, int | float | str | None) else id(value)


@dataclass(frozen=True)
class OwnDemand(Demand):
    """`mean` and `sd` are what the user states. Those not stated are estimated from a sample.

    The sample is made of paths of about the run's `length`, since demand may change with time.
    """

    function: BoundRule
    length: int
    mean: float | None = None
    sd: float | None = None

    name, smallest, is_opaque = "your own", -inf, True

    @cached_property
    def _sample(self) -> _Sample:
        """It has a stream of its own, so no rule learns anything of the demands that it meets."""
        length = min(self.length, _SAMPLED)
        key = id(self.function.rule.function), length, *map(_identity, self.function.values(0.0))
        if key not in _samples:
            if len(_samples) >= _REMEMBERED:
                forget_samples()
            rng, paths = stream(0, "sample of demand"), min(_SAMPLED // length, _MOST_PATHS)
            drawn = np.concatenate([self.path(rng, length) for _ in range(paths)])
            sd = float(drawn.std()) if np.ptp(drawn) else 0.0
            # Keeping the function and its values keeps their identities from being reused.
            _samples[key] = _Sample(float(drawn.mean()), sd, not (drawn % 1).any()), self.function
        return _samples[key][0]

    @property
    def whole_units(self) -> bool:
        return self._sample.is_whole

    @cached_property
    def moments(self) -> Arma:
        mean = self._sample.mean if self.mean is None else self.mean
        return Arma(mean, self._sample.sd if self.sd is None else self.sd)

    def check(self) -> None:
        self.function.check()

    def path(self, rng: np.random.Generator, periods: int) -> Floats:
        """The functions of numpy.random and random follow the seed too, as scipy's laws need."""
        from invsim.simulator.compiling import generators

        rule, states = self.function.rule, generators.seeded(int(rng.integers(2**32)))
        try:
            with generators.lent_to_python(generators.for_python(states)):
                answer = by_place(rule, rule.function)(rng, periods, *self.function.values(0.0))
        except Exception as error:
            line, cause = raised_at(rule, error)
            message = failure_message(rule, line, f"failed: {cause}")
            raise MistakeInRule(message, "demand") from error
        try:
            demands = np.asarray(answer if np.ndim(answer) else list(answer), float)
        except (TypeError, ValueError):
            fault = f"returned {abridge(answer)}"
        else:
            wrong = np.flatnonzero(~(np.abs(demands) <= limits.LARGEST))
            if demands.shape != (periods,):
                fault = f"returned {' by '.join(f'{size:,}' for size in demands.shape)} numbers"
            elif len(wrong):
                fault = f"returned {demands[wrong[0]]:g} for period {wrong[0] + 1:,}"
            else:
                return demands
        wanted = f"as many numbers as periods, here {periods:,}, of size up to {limits.LARGEST:g}"
        message = failure_message(rule, None, f"{fault}. It must return {wanted}.")
        raise MistakeInRule(message, "demand")
