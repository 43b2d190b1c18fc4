"""A config's data, with the place in its file of every value."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from invsim.core.errors import InputError

Place = tuple[str | int, ...]  # keys and list positions, from the top of the config


class ConfigError(InputError):
    """An InputError whose message already says where."""


@dataclass(frozen=True)
class Document:
    """`lines` maps the id of each list and mapping in `data` to the lines of its items."""

    data: Any
    path: Path | None = None
    lines: Mapping[int, Mapping[Any, int]] = field(default_factory=dict)

    @property
    def folder(self) -> Path:
        """What relative paths in the config start from."""
        return self.path.parent if self.path else Path()

    def line(self, place: Place) -> int | None:
        """The line of the value at `place`, or of the nearest thing that encloses it."""
        node, line = self.data, None
        for step in place:
            lines = self.lines.get(id(node), {})
            if step in lines:
                node, line = node[step], lines[step]
        return line

    def error(self, place: Sequence[str | int], message: str) -> ConfigError:
        if self.path is None:
            where = ".".join(map(str, place))
            return ConfigError(f"config{', at ' + where if where else ''}: {message}")
        line = self.line(tuple(place))
        return ConfigError(f"{self.path}{f', line {line}' if line else ''}: {message}")
