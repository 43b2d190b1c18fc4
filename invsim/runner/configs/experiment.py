"""An experiment: a config whose every case is known to be valid."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from invsim.core.errors import Place
from invsim.core.results import outputs
from invsim.core.text import abridge
from invsim.runner.configs.cases import Design
from invsim.runner.configs.catalog import Derive
from invsim.runner.configs.config import Config
from invsim.runner.configs.document import ConfigDocument
from invsim.runner.configs.plot_keys import Panel
from invsim.runner.configs.portable import portable
from invsim.runner.configs.sections import Selection
from invsim.runner.optimising.goal import Goal
from invsim.runner.optimising.model import Optimised

FEW_CASES = 6  # up to this many, a model's main tables are shown unasked


@dataclass(frozen=True)
class Changes:
    """`--set` and `--where`, and tables to make that the config may not ask for."""

    set: Mapping[str, Any] = field(default_factory=dict)
    where: Mapping[str, Any] = field(default_factory=dict)
    tables: tuple[str, ...] = ()


@dataclass(frozen=True)
class Experiment:
    """A config whose every case is valid.

    `applied` holds the changes that concern it, and `keys` every name that one could have.
    `files` has, for each {file, column} that was read, the file and the checksum of its numbers.
    """

    name: str
    document: ConfigDocument
    config: Config
    designs: list[Design]
    derive: Mapping[str, Derive]
    applied: Changes
    keys: list[str]
    files: Mapping[str, tuple[Path, str]]

    @property
    def title(self) -> str:
        title = self.config.title or self.name
        return f"{title} (changed)" if self.applied.set else title

    @property
    def caption(self) -> str | None:
        """The config's words describe the config's cases, so a changed run says how it differs."""

        def listed(values: Mapping[str, Any]) -> str:
            shown = {
                k: "null" if v is None else abridge(portable(v)).strip("'")
                for k, v in values.items()
            }
            return ", ".join(f"{key}={text}" for key, text in shown.items())

        changed, only, caption = self.applied.set, self.applied.where, self.config.caption
        sentences = [
            changed and f"Changed from the config: {listed(changed)}.",
            only and f"Only the cases with {listed(only)}.",
            caption and (f"Before the change: {caption}" if changed else caption),
        ]
        return " ".join(str(sentence) for sentence in sentences if sentence) or None

    @property
    def inputs(self) -> list[Path]:
        """The config's file, and the files that it names.

        A user's own model may take the name of a file to read as a parameter.
        """
        printed = [self.document.folder / printed.file for printed in self.config.printed]
        cases = [case for d in self.designs if d.model.own_functions for case in d.cases]
        values = (value for case in cases for value in case.values())
        given = {os.fspath(value) for value in values if isinstance(value, str | os.PathLike)}
        files = map(Path, filter(os.path.isfile, given))
        read = [path for path, _ in self.files.values()]
        return [*filter(None, [self.document.path]), *printed, *read, *files]

    @cached_property
    def coordinates(self) -> list[dict[str, Any]]:
        """Each case's part, label, tags and varied parameters, even those that it ignores."""
        found = []
        for design in self.designs:
            part = {"part": design.name} if design.name else {}
            for index, (case, marks) in enumerate(zip(design.cases, design.marks, strict=True)):
                given = {**case, **design.blanked.get(index, {})}
                found.append({**part, **marks, **{key: given.get(key) for key in design.varied}})
        return found

    @property
    def size(self) -> int:
        return sum(len(design.cases) for design in self.designs)

    @property
    def outputs(self) -> dict[str, Mapping[str, Any]]:
        """The outputs that the parts' models declare."""
        return {k: about for d in self.designs for k, about in outputs(d.model.result).items()}

    @property
    def bounds(self) -> set[str]:
        """The outputs that estimate numerical error."""
        return {name for name, about in self.outputs.items() if about["bound"]}

    @property
    def goals(self) -> list[Goal]:
        return [d.model.goal for d in self.designs if isinstance(d.model, Optimised)]

    @property
    def has_own_code(self) -> bool:
        """Whether a user's model, policy or forecast may solve its cases."""
        return any(design.model.own_functions for design in self.designs)

    @property
    def own_functions(self) -> list[str]:
        """The names of a user's models, rules and derive functions that it may call."""
        solving = [function for design in self.designs for function in design.model.own_functions]
        modules = ((f, str(getattr(f, "__module__", ""))) for f in self.derive.values())
        own = [*solving, *(f for f, module in modules if not module.startswith("invsim."))]
        return list(dict.fromkeys(getattr(f, "__name__", type(f).__name__) for f in own))

    @property
    def altered(self) -> bool:
        """Whether `--set` or `--where` applies, so that it may lack what the config names."""
        return bool(self.applied.set or self.applied.where)

    @property
    def open_ended(self) -> bool:
        """Whether the config may name columns and tables that the models here do not declare."""
        config = self.config
        return (
            bool(config.derive or any(printed.derive for printed in config.printed))
            or len(self.designs) < len(config.parts)
            or not all(outputs(design.model.result) for design in self.designs)
        )

    @property
    def shown_unasked(self) -> list[str]:
        """The model's main tables, if the config leaves it to the runner what to show."""
        config = self.config
        if config.plot or config.pivot or len(self.designs) > 1 or self.size > FEW_CASES:
            return []
        return list(self.designs[0].model.shows)


def selections(config: Config) -> Iterator[tuple[Place, Selection]]:
    """Everything in a config that reads a table."""

    def layers(place: Place, panel: Panel) -> Iterator[tuple[Place, Selection]]:
        yield place, panel
        for index, other in enumerate(panel.also):
            yield from layers((*place, "also", index), other)

    for index, panel in enumerate(config.plot):
        yield from layers(("plot", index), panel)
    yield from ((("pivot", index), pivot) for index, pivot in enumerate(config.pivot))
    yield from ((("printed", index), printed) for index, printed in enumerate(config.printed))
