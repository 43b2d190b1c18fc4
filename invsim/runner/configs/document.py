"""A config's data, with the place in its file of every value."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from invsim.core.errors import InputError, Place

AMERICAN = {"optimise": "optimize", "minimise": "minimize", "maximise": "maximize"}
AMERICAN |= {"colour_scale": "color_scale", "colour_limits": "color_limits"}


class ConfigError(InputError):
    """An InputError whose message already says where."""


@dataclass(frozen=True)
class ConfigDocument:
    """A config's values as they were read, before any is checked.

    `lines` maps the id of each list and mapping in `data` to the lines of its items. `unquoted`
    has the names, such as 0420, that would have been spelt another way as numbers.
    """

    data: Any
    path: Path | None = None
    lines: Mapping[int, Mapping[Any, int]] = field(default_factory=dict)
    unquoted: Collection[str] = ()

    @property
    def folder(self) -> Path:
        """What relative paths in the config start from."""
        return self.path.parent if self.path else Path()

    def error(self, place: Place, message: str) -> ConfigError:
        """An error at the value at `place`, or at the nearest thing that encloses it."""
        node, line, written = self.data, None, []
        for step in place:
            keys = node if isinstance(node, dict) else {}
            if step not in keys and AMERICAN.get(str(step), step) in keys:
                step = AMERICAN[str(step)]
            written.append(str(step))
            if step in (lines := self.lines.get(id(node), {})):
                node, line = node[step], lines[step]
            elif self.path is None:
                node = keys.get(step)
        if self.path is None:
            return ConfigError(f"config{', at ' + '.'.join(written) if place else ''}: {message}")
        return ConfigError(f"{self.path}{f', line {line}' if line else ''}: {message}")
