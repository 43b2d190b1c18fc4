"""What in a config decides its results, and how that differs from an earlier run's."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from invsim.core.text import ALL_DIGITS, count, shorten, show
from invsim.runner.analysis.named_columns import wanted_in_percent
from invsim.runner.analysis.tables import Tables
from invsim.runner.configs.experiment import Experiment
from invsim.runner.configs.portable import portable
from invsim.runner.execution.fingerprints import digest

# These keys change no number. Every other one, and so any new one, is taken to decide the results.
_ONLY_SHOWN = {"name", "title", "caption", "labels", "pivot", "plot", "layout", "figure"}
_ONLY_SHOWN |= {"printed", "tables", "run"}
_IN_ORDER = ("sweep", "parts")  # The order of their keys is the order of the rows.
_LONGEST_LIST, _LONGEST_VALUE = 100, 60


class ChangedKey(NamedTuple):
    """A key, such as params.holding_cost, and how its value changed."""

    key: str
    how: str

    def __str__(self) -> str:
        return f"{self.key}: {self.how}"


def listed(changes: Sequence[ChangedKey], most: int = 8) -> str:
    more = f"; and {len(changes) - most:,} more" if len(changes) > most else ""
    return "; ".join(map(str, changes[:most])) + more


def deciding(config: Mapping[str, Any], changed: Any, only: Any) -> dict[str, Any]:
    """The keys of a config that decide its results, with `--set` and `--where`, as in JSON."""

    def section(keys: Mapping[str, Any]) -> dict[str, Any]:
        return {key: value for key, value in keys.items() if key not in (*_ONLY_SHOWN, "changed")}

    compared = [name for printed in config.get("printed", ()) for name in printed.get("derive", ())]
    parts = {name: section(part) for name, part in config.get("parts", {}).items()}
    settings = {"parts": parts, "printed.derive": compared, "--set": changed, "--where": only}
    settings = json.loads(json.dumps(portable(section(config) | settings), skipkeys=True))
    return {key: _brief(value) for key, value in settings.items() if value not in (None, [], {})}


def settings_of(experiment: Experiment) -> dict[str, Any]:
    config, applied = experiment.config.model_dump(exclude_unset=True), experiment.applied
    return deciding(config, applied.set, applied.where)


def _brief(value: Any) -> Any:
    """The value with a checksum for each long list, such as a history of demand."""
    if isinstance(value, dict):
        return {key: _brief(item) for key, item in value.items()}
    if isinstance(value, list) and len(value) > _LONGEST_LIST:
        return f"{count(len(value), 'value')} with the checksum {digest(show(value, 17))[:12]}"
    return list(map(_brief, value)) if isinstance(value, list) else value


def asked_for(experiment: Experiment, tables: Tables) -> dict[str, list[str]]:
    """What is worked out only because the config shows it: a model's tables, and percentages."""
    named = [f"{d.name}/{t}" if d.name else t for d in experiment.designs for t in d.tables]
    outputs = tables.numeric_outputs() if experiment.config.baseline else []
    return {"tables": sorted(named), "percentages": sorted(wanted_in_percent(experiment, outputs))}


def changed_keys(old: Any, new: Any, key: str = "") -> Iterator[ChangedKey]:
    """The innermost keys whose values differ. The items of a list are counted from 1."""
    if all(isinstance(side, dict | None) for side in (old, new)) and (old or new):
        old, new = old or {}, new or {}
        for name in {**old, **new}:
            yield from changed_keys(old.get(name), new.get(name), f"{key}.{name}" if key else name)
        if key.endswith(_IN_ORDER) and old.keys() == new.keys() and list(old) != list(new):
            yield ChangedKey(key, "in another order")
    elif _are_lists_of_mappings(old, new) and len(old) == len(new):
        for number, pair in enumerate(zip(old, new, strict=True), start=1):
            yield from changed_keys(*pair, f"{key}[{number}]")
    elif show([old], 17) != show([new], 17):
        yield ChangedKey(key, _from_to(old, new))


def _are_lists_of_mappings(*sides: Any) -> bool:
    return all(isinstance(s, list) and all(isinstance(item, dict) for item in s) for s in sides)


def _from_to(old: Any, new: Any) -> str:
    texts = [
        "unset" if side is None else shorten(show(side, ALL_DIGITS), _LONGEST_VALUE)
        for side in (old, new)
    ]
    if texts[0] != texts[1]:
        return " to ".join(texts)
    if isinstance(old, list) and isinstance(new, list) and len(old) != len(new):
        return f"{count(len(old), 'item')} to {len(new):,}"
    return f"a later part of {texts[0]}"
