"""What a family of demand processes declares, and the registry of them.

A family is a dataclass under `@family`. Its fields are its parameters. One that the models do not
have yet is declared by its annotation, which gives its range and description. A process that a
parameter makes out of a family's, as `seasonal_factors` does, is a function under `@variant`.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple, TypeVar, dataclass_transform

import numpy as np

from invsim.core import limits
from invsim.core.arrays import Floats
from invsim.core.errors import InputError
from invsim.probability.arma import Arma, largest_root
from invsim.probability.discrete import Discrete

Draw = Callable[[np.random.Generator, int], Floats]


class Medians(NamedTuple):
    """`ahead[k - 1, j]` is the median demand k periods after a demand of `lowest` + j."""

    ahead: Floats
    lowest: int
    stationary: float

    @classmethod
    def independent(cls, median: float, periods: int) -> "Medians":
        return cls(np.full((periods, 1), float(median)), 0, median)


class Filter(NamedTuple):
    """A conditional mean that is not linear in the demands. The simulator compiles `update`.

    Attributes:
        update: Takes a memory that starts as zeros, a demand and `terms`. It returns the means of
            the two weighted sums of coming demands that the filter was made for.
    """

    update: Callable[[Floats, float, Floats], tuple[float, float]]
    terms: Floats
    memory_size: int


class Demand(ABC):
    """A demand process. Whatever needs something that a family does not declare is refused.

    Attributes:
        name: What `demand` calls it.
        whole_units: Whether every demand is a whole number.
        is_normal: Whether demands are jointly normal, so that a median is a mean.
        smallest: The bound on a demand other than 0.
        is_opaque: Whether only its draws are known, so that its `moments` are a rough guide. It
            then gives a whole `path` at once, in place of `start`.
        has_filter: Whether its conditional mean is a `filter`, since no ARMA process gives it.
    """

    name: ClassVar[str]
    whole_units: Any = False
    is_normal: Any = False
    smallest: Any = 0.0
    is_opaque: ClassVar[bool] = False
    has_filter: ClassVar[bool] = False

    @property
    @abstractmethod
    def moments(self) -> Arma:
        """An ARMA process with the same mean, sd and autocovariance."""

    @property
    def seasons(self) -> Sequence[Arma]:
        """The `moments` of each period of its cycle. Most demand has a cycle of one period."""
        return [self.moments]

    @property
    def is_certain(self) -> bool:
        """Whether each period's demand is known beforehand."""
        return not any(season.sd for season in self.seasons)

    @property
    def scale(self) -> float:
        """The size of a change in demand that matters: its sd, unless it never varies."""
        return self.moments.sd or abs(self.moments.mean) or 1.0

    def start(self) -> Draw:
        """Begin a path, and return the function that draws its next demands.

        Each period takes the same number of uniforms, and demand rises with them, so that cases
        can share them. Independent demand need only give its `quantiles`.
        """
        quantiles = self.quantiles()
        assert quantiles is not None
        return lambda rng, count: quantiles(rng.random(count))

    def path(self, rng: np.random.Generator, periods: int) -> Floats:
        return self.start()(rng, periods)

    def quantiles(self) -> Callable[[Floats], Floats] | None:
        """The inverse cdf, if demands are independent. It may write over its uniforms."""
        return None

    def check(self) -> None:  # noqa: B027
        """Raise InputError if the parameters describe no process, or one that is past a limit."""

    def check_positive(self, mean: float) -> None:
        if mean < limits.SMALLEST:
            raise InputError(f"mean: {self.name} demand needs a mean above 0.", "mean")

    @property
    def memory(self) -> float:
        """Roughly the periods over which demands are correlated."""
        return len(self.moments.transition) / (1 - largest_root(self.moments.ar))

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader must know beside the service of any run that draws from it."""
        return ()

    def conditional_mean(self) -> Arma:
        """The ARMA process whose forecasts are this one's conditional means."""
        raise self.unknown("mmse", "conditional mean")

    def filter(self, weights: Floats) -> Filter:
        """Each of the two rows of `weights` is for the demands 1, 2, ... periods ahead."""
        raise NotImplementedError

    def medians(self, periods: int) -> Medians:
        """The conditional medians of the next periods' demands."""
        raise self.unknown("median", "conditional median")

    def check_medians(self, periods: int) -> None:
        """Raise InputError unless `medians` can give these in good time."""
        self.medians(periods)

    def law(self) -> Discrete | None:
        """One period's probabilities, if demands are independent and in whole units."""
        return None

    def unknown(self, forecast: str, needed: str) -> InputError:
        return InputError(
            f"forecast: {forecast} needs the {needed} of {self.name} demand, which is not known. "
            "Choose another, such as smoothing.",
            "forecast",
        )


class WholeDemand(Demand):
    """Independent demands in whole units, whose `law` is a table of probabilities."""

    whole_units, smallest = True, 1.0

    @abstractmethod
    def law(self) -> Discrete: ...

    @property
    def moments(self) -> Arma:
        law = self.law()
        return Arma(law.mean, law.variance**0.5)

    def quantiles(self) -> Callable[[Floats], Floats]:
        law = self.law()
        return lambda uniforms: law.draw(uniforms).astype(float)

    def conditional_mean(self) -> Arma:
        return self.moments

    def medians(self, periods: int) -> Medians:
        return Medians.independent(self.law().median, periods)


D = TypeVar("D", bound=Demand)
FAMILIES: dict[str, type[Demand]] = {}


@dataclass_transform(frozen_default=True)
def family(name: str) -> Callable[[type[D]], type[D]]:
    """A decorator that makes a class a dataclass, and a choice for `demand` under this name."""

    def register(process: type[D]) -> type[D]:
        process.name = name
        FAMILIES[name] = dataclass(frozen=True)(process)
        return process

    return register


Variant = Callable[..., Demand]
VARIANTS: dict[Variant, tuple[str, ...]] = {}


def variant(*families: str) -> Callable[[Variant], Variant]:
    """A decorator for a function that turns a process of these families into another.

    Its further arguments are parameters, and it returns the process itself where they ask for no
    change. Variants apply in the order of their files' names.
    """

    def register(function: Variant) -> Variant:
        VARIANTS[function] = families
        return function

    return register
