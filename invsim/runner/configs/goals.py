"""Read a config's `optimise` block, and check it against the model and the cases."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

from invsim.core.errors import InputError, Place, suggest
from invsim.core.limits import LARGEST, SEARCH_STEPS, SEARCHED_PARAMETERS
from invsim.core.model import Model
from invsim.core.results import outputs
from invsim.core.schema import expected, kinds, properties
from invsim.core.text import abridge, is_real, show
from invsim.runner.configs.cases import Design
from invsim.runner.configs.config import Config, Optimise
from invsim.runner.configs.document import ConfigDocument, ConfigError
from invsim.runner.configs.matching import as_list
from invsim.runner.configs.sweeps import SET, PartSettings, Range
from invsim.runner.configs.yaml_reader import scalar
from invsim.runner.optimising.case_search import CaseSearch
from invsim.runner.optimising.goal import Axis, Constraint, Goal
from invsim.runner.optimising.model import Optimised, optimised

_BOUND = re.compile(r"\s*(>=|<=|≥|≤)\s*(.+?)\s*")


def with_goal(config: Config, settings: PartSettings) -> Model[Any, Any]:
    """The model, optimised if the part or else the config asks for that.

    A searched parameter is fixed wherever something nearer to the case gives it: `--set`, a case,
    or a part under the config's block. A part's own block searches what the config's params give.
    """
    model, part = settings.model, settings.section
    section, place = (part, settings.place) if part.optimise else (config, ())
    if section.optimise is None:
        return model
    block = _Block(settings.document, (*place, "optimise"), section.optimise, model)
    goal = block.goal()
    for name in goal.searched:
        for key in ("params", "sweep"):
            if getattr(section, key).get(name) is not None:
                message = f"{name} is both in {key} and searched. Keep one."
                raise block.error(("over", name), message)
        if section is not config and name not in part.sweep and settings.places.get(name) != SET:
            settings.params.pop(name, None)
        if settings.params.get(name) is None and name not in settings.axes:
            settings.places[name] = (*block.place, "over", name)
    return optimised(model, goal)


def check_searchable(design: Design, settings: PartSettings) -> None:
    """Refuse the ranges of a search if the model accepts no point of any case."""
    model = design.model
    if isinstance(model, Optimised) and design.cases:
        cases = (CaseSearch(model.inner, model.goal, design.completed(c)) for c in design.cases)
        first = next(cases)
        if first.refusal and all(case.refusal for case in cases):
            raise settings.error(first.refusal.key, f"optimise: {first.refusal}")


def _number(value: Any) -> float | None:
    value = scalar(value.strip()) if isinstance(value, str) else as_list(value)
    return value if is_real(value) and abs(value) < 1e300 else None


@dataclass(frozen=True)
class _Block:
    document: ConfigDocument
    place: Place
    given: Optimise
    model: Model[Any, Any]

    def error(self, place: Place, message: str) -> ConfigError:
        return self.document.error((*self.place, *place), f"optimise: {message}")

    def goal(self) -> Goal:
        given = self.given
        if not 1 <= len(given.over) <= SEARCHED_PARAMETERS:
            raise self.error(
                ("over",),
                f"over has {len(given.over)} parameters. Give from 1 to the limit of "
                f"{SEARCHED_PARAMETERS}, and sweep any others.",
            )
        axes = tuple(self._axis(name, limits) for name, limits in given.over.items())
        constraints = [c for pair in given.subject_to.items() for c in self._constraints(*pair)]
        weighted, maximise = not isinstance(given.target, str), given.minimise is None
        return Goal(axes, self._weights(), weighted, maximise, tuple(constraints))

    def _axis(self, name: str, limits: Any) -> Axis:
        place, fields = ("over", name), properties(self.model.parameters)
        if (field := self.model.parameters.field_named(name)) is None:
            nearest = suggest(name.rpartition(".")[2], fields)
            raise self.error(place, f"{name!r} is not a parameter. {nearest}")
        if name == "seed":
            raise self.error(place, "the best seed is only the luckiest. Sweep seed instead.")
        taken = kinds(fields[field])
        if not taken & {"number", "integer", None}:
            message = f"{name} takes {expected(fields[field])}, and only numbers can be searched."
            raise self.error(place, f"{message} Sweep it, and pick the winner with best.")
        if not isinstance(limits, Mapping):
            raise self.error(
                place,
                f"{name}: {abridge(limits)} is not allowed. Give a range, such as "
                "{from: 10, to: 40}, with a step if it is not continuous.",
            )
        limits = {key: as_list(value) for key, value in limits.items() if value is not None}
        low, high = _number(limits.get("from")), _number(limits.get("to"))
        if low is not None and high is not None and not -LARGEST <= low <= high <= LARGEST:
            cause = "from is above to. Swap them." if low > high else f"the limit is ±{LARGEST:g}."
            raise self.error(place, f"{name}: {cause}")
        try:
            values = Range(limits)
        except (InputError, OverflowError) as error:
            raise self.error(place, f"{name}: {error}") from None
        assert low is not None and high is not None
        whole = "integer" in taken and not taken & {"number", None}
        if whole and not isinstance(values[0], int):
            raise self.error(place, f"{name} is a whole number. Give a whole from and step.")
        if not whole and "step" not in limits and low < high:
            return Axis(name, float(low), float(high))
        if len(values) > SEARCH_STEPS:
            message = f"{name} has over {SEARCH_STEPS:g} steps. Give a larger step, or none."
            raise self.error(place, message)
        return Axis(name, values[0], values[-1], values)

    def _check_measure(self, place: Place, name: str) -> None:
        """Refuse a name that is neither an output nor a parameter.

        A user's function declares no outputs, so its names are checked when it has run.
        """
        declared = outputs(self.model.result)
        is_output = name in declared or self.model.result.has_part_output(name)
        if declared and not is_output and not self.model.parameters.field_named(name):
            known = [*declared, *self.given.over]
            raise self.error(place, f"{name!r} is not an output. {suggest(name, known)}")

    def _weights(self) -> dict[str, float]:
        key, target = "maximise" if self.given.minimise is None else "minimise", self.given.target
        if not isinstance(target, str | Mapping) or not target:
            raise self.error(
                (key,),
                f"{key}: {abridge(target)} is not allowed. Give an output, or weights such as "
                "{bullwhip: 1, inventory_ratio: 2}.",
            )
        weights = {}
        for name, given in ({target: 1} if isinstance(target, str) else target).items():
            self._check_measure((key, name), str(name))
            if (weight := _number(given)) is None:
                message = f"the weight of {name} is {abridge(given)}. Give a number, such as 0.5."
                raise self.error((key, name), message)
            weights[str(name)] = float(weight)
        if not any(weights.values()):
            raise self.error((key,), "every weight is 0, so no point is better than another.")
        return weights

    def _constraints(self, name: str, bounds: Any) -> Iterator[Constraint]:
        place, bounds = ("subject_to", name), as_list(bounds)
        self._check_measure(place, name)
        found = []
        for text in bounds if isinstance(bounds, list) and bounds else [bounds]:
            match = _BOUND.fullmatch(text) if isinstance(text, str) else None
            if match is None or (bound := _number(match[2])) is None:
                fault = (
                    "the bound is missing" if text is None else f"{abridge(text)} is not allowed"
                )
                raise self.error(
                    place,
                    f"{name}: {fault}. Give >= or <= and a number with a "
                    'decimal point, in quotes: ">= 0.98", or [">= 0.9", "<= 0.95"] for a band.',
                )
            found.append(Constraint(name, float(bound), at_least=match[1] in (">=", "≥")))
        for lower, upper in product(found, found):
            if lower.at_least and not upper.at_least and lower.bound > upper.bound:
                message = f"{name} cannot be at least {show(lower.bound)} and at most"
                raise self.error(place, f"{message} {show(upper.bound)}.")
        yield from found
