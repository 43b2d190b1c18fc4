"""What the runner needs to know about a model."""

import inspect
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from invsim.core.parameters import Parameters
from invsim.core.results import Result

P = TypeVar("P", bound=Parameters)
R = TypeVar("R", bound=Result)


@dataclass(frozen=True)
class Model(Generic[P, R]):
    """A pure function from validated parameters to results, and how to schedule it.

    Attributes:
        parameters: The class that validates a case. Its docstring describes the model.
        result: The class of a case's result.
        solve: Takes the cases of one group, and gives their results in order. A case's result
            must not depend on which others are in the group.
        group: Cases with equal keys share work and are solved together. None stands alone.
        seconds: A rough running time for a case. It only decides how cases are dispatched.
        example: The `params`, `sweep` and `plot` of a config to start from.
        shows: Tables that a run of a few cases prints, writes and plots unasked.
        fewest_rows: For some of the tables, the fewest rows that a case can give, so that a run
            past a limit is refused before it starts. It may raise InputError.
        own_functions: The user's functions that it calls. With any, saved work is reused only if
            the user asks.
    """

    parameters: type[P]
    result: type[R]
    solve: Callable[[Sequence[P]], Iterable[R]]
    group: Callable[[P], Hashable] | None = None
    seconds: Callable[[P], float] | None = None
    example: Mapping[str, Any] = field(default_factory=dict)
    shows: tuple[str, ...] = ()
    fewest_rows: Mapping[str, Callable[[P], int]] = field(default_factory=dict)
    own_functions: tuple[Callable[..., Any], ...] = ()

    @property
    def about(self) -> str:
        """What the model is, in a line and then in full."""
        return inspect.cleandoc(self.parameters.__doc__ or "")

    def __call__(self, **values: Any) -> R:
        (result,) = self.solve([self.parameters.build(values)])
        return result
