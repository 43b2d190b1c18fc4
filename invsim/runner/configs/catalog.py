"""What configs can name. `invsim list` needs this module, so it imports no numerical library."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from invsim.core.model import Model

# A derive function takes the tables so far, as DataFrames by name, and returns those that it adds
# or replaces.
Derive = Callable[[Mapping[str, Any]], Mapping[str, Any]]


@dataclass(frozen=True)
class Catalog:
    """Models and derive functions by name, and a line about each model."""

    models: "Mapping[str, Model[Any, Any]]"
    derive: Mapping[str, Derive]
    summaries: Mapping[str, str]
