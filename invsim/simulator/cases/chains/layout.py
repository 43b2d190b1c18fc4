"""Read `stages`: the stages' names, who supplies whom, and what each gives for itself."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import isnan
from typing import Any

from invsim.core.errors import InnerKey, InputError, suggest
from invsim.core.text import abridge, show
from invsim.simulator.network import Tree

OUTSIDE = "outside"
_MOST_NAMED = 12  # stages in a message


def split_key(key: str) -> tuple[str, str]:
    """The stage and the parameter in a key such as warehouse.lead_time or stages.2.lead_time."""
    stage, _, parameter = key.rpartition(".")
    return re.sub(r"^stages(\.(.+)|\[(.+)\])$", r"\2\3", stage), parameter


def _find(names: Sequence[str], wanted: str) -> int | None:
    """A stage's place in the list: found by name, by name in any capitals, or else by number."""
    folded = [name.casefold() for name in names]
    if wanted in names:
        return names.index(wanted)
    if folded.count(wanted := wanted.strip().casefold()) == 1:
        return folded.index(wanted)
    is_number = re.fullmatch(r"[0-9]{1,9}", wanted) and 1 <= int(wanted) <= len(names)
    return int(wanted) - 1 if is_number else None


def _choices(wanted: str, names: Sequence[str]) -> str:
    """A sentence that says how to name a stage, for a name that none has."""
    by_number = f"Give a name, or a number from 1 to {len(names)}, counted from the customers."
    if wanted.isdigit():
        return by_number
    return suggest(wanted, names, by_number if len(names) > _MOST_NAMED else None)


def _inner(stage: int, name: str, key: object) -> InnerKey:
    return InnerKey(f"{key} of stage {name}", "stages", stage, str(key))


@dataclass(frozen=True)
class ChainLayout:
    """A chain's stages as listed. `own` has what each gives, but for its name and supplier."""

    names: list[str]
    tree: Tree
    own: list[dict[str, Any]]

    @classmethod
    def of(cls, stages: int | Sequence[Any]) -> "ChainLayout":
        entries = [None] * stages if isinstance(stages, int) else stages
        own = [{"name": entry} if isinstance(entry, str) else _keys(entry) for entry in entries]
        names = _names([given.pop("name", None) for given in own])
        named = [given.pop("supplier", None) for given in own]
        suppliers = [_supplier(k, given, names) for k, given in enumerate(named)]
        _check_tree(suppliers, names, named)
        return cls(names, Tree(tuple(suppliers)), own)

    @property
    def labels(self) -> list[str] | list[int]:
        """The names for a table. Stages that all go by their numbers can be plotted by them."""
        numbers = list(range(1, len(self.names) + 1))
        return numbers if self.names == list(map(str, numbers)) else self.names

    def key_of(self, stage: int, parameter: str) -> InnerKey:
        return _inner(stage, self.names[stage], parameter)

    def addressed_by(self, key: str) -> int:
        wanted = split_key(key)[0]
        if (stage := _find(self.names, wanted)) is None:
            message = f"{key}: there is no stage {wanted!r}. {_choices(wanted, self.names)}"
            raise InputError(message, key)
        return stage


def _keys(entry: Mapping[Any, Any] | None) -> dict[str, Any]:
    """A blank cell in a DataFrame's row is NaN, and gives nothing."""
    given = (entry or {}).items()
    return {show(k): v for k, v in given if not (isinstance(v, float) and isnan(v))}


def _names(given: Sequence[Any]) -> list[str]:
    names: dict[str, int] = {}
    for stage, value in enumerate(given):
        name = str(stage + 1) if value is None else show(value).strip()
        key = _inner(stage, str(stage + 1), "name")
        if not name or isinstance(value, Mapping | list | tuple):
            message = f"name: {abridge(value)} is not allowed. Give a word, such as warehouse."
            raise InputError(f"At stage {stage + 1}: {message}", key)
        if name.casefold() == OUTSIDE:
            message = (
                "name: outside stands for the supplier beyond the last stage. Rename this one."
            )
            raise InputError(f"At stage {stage + 1}: {message}", key)
        if names.setdefault(name, stage) != stage:
            message = f"Stages {names[name] + 1} and {stage + 1} are both called {name!r}."
            raise InputError(f"{message} Rename one.", key)
    return list(names)


def _supplier(stage: int, given: Any, names: Sequence[str]) -> int | None:
    if given is None:
        return stage + 1 if stage + 1 < len(names) else None
    if (wanted := show(given)).strip().casefold() == OUTSIDE:
        return None
    supplier = _find(names, wanted)
    if supplier is None:
        many = isinstance(given, Mapping | list | tuple)
        advice = "A stage has only one supplier." if many else _choices(wanted, [*names])
        raise InputError(
            f"At stage {names[stage]}: the supplier {abridge(given)} is unknown. {advice}",
            _inner(stage, names[stage], "supplier"),
        )
    return supplier


def _check_tree(
    suppliers: Sequence[int | None], names: Sequence[str], named: Sequence[Any]
) -> None:
    reaches_outside: set[int | None] = {None}
    for start in range(len(suppliers)):
        path: dict[int, None] = {}
        stage: int | None = start
        while stage is not None and stage not in reaches_outside:
            if stage in path:
                raise _cycle([*path][[*path].index(stage) :], names, named)
            path[stage], stage = None, suppliers[stage]
        reaches_outside.update(path)
    first, *others = (stage for stage, supplier in enumerate(suppliers) if supplier is None)
    if others:
        raise InputError(
            f"Stages {names[first]} and {names[others[0]]} both buy from outside, so these are two "
            "separate chains. Give one of them a supplier, or run them as two cases.",
            _inner(first, names[first], "supplier"),
        )


def _cycle(stages: Sequence[int], names: Sequence[str], named: Sequence[Any]) -> InputError:
    """The likely fault is a stage that names no supplier, but is not listed last."""
    steps = [names[stage] for stage in (*stages, stages[0])]
    steps = steps if len(steps) <= _MOST_NAMED else [*steps[:3], "...", *steps[-2:]]
    unnamed = [stage for stage in stages if named[stage] is None]
    culprit, advice = stages[-1], f"Give the stage furthest upstream supplier: {OUTSIDE}."
    if len(unnamed) == 1 and named[-1] is not None:
        culprit = unnamed[0]
        advice = (
            f"{names[culprit]} names no supplier, so it gets the next in the list. If it is "
            f"furthest upstream, list it last, or give it supplier: {OUTSIDE}."
        )
    return InputError(
        f"The suppliers form a cycle, so no stock can enter it: {' is supplied by '.join(steps)}. "
        + advice,
        _inner(culprit, names[culprit], "supplier"),
    )
