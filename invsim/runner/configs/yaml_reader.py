"""Read YAML as people type it.

PyYAML parses the text, and the values are built here, by YAML 1.2's rules: `1e6` and `-.5` are
numbers, `010` is ten and `no` is a word. Repeated keys, tags and alias bombs are refused.
Where a name may be meant, as in a label, `010` and `2.10` keep their spelling.
"""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from invsim.core import limits
from invsim.core.errors import InputError
from invsim.core.text import show
from invsim.files.csv_text import NUMBER
from invsim.files.decoding import decode, read_bytes
from invsim.runner.configs.document import ConfigDocument, ConfigError

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_NOT_FINITE = re.compile(r"[-+]?\.(nan|inf)", re.IGNORECASE)
_TOO_DEEP = f"the nesting is deeper than the limit of {limits.NESTING} levels."
_COMMA = "Write a decimal point, not a decimal comma, and put a space after each comma in a list."
_NAMING_KEYS = {"baseline", "exclude", "where", "without", "part", "noise_from", "labels"}
_NAMING_KEYS |= {"label", "title", "caption", "xlabel", "ylabel"}
Keys = tuple[Any, ...]  # the keys that lead from the top of a config to a value


class Unquoted(str):
    """A name that YAML would read as a number, or as true or false. It is shown as it was typed,
    and can also be found by its `value`."""

    @property
    def value(self) -> Any:
        return scalar(self)


def _may_be_name(keys: Keys) -> bool:
    """Whether what stands under these keys may be a label, a tag, or a part's or a stage's name."""
    if keys[-2:] in (("stages", "name"), ("stages", "supplier")) or keys == ("parts",):
        return True
    section, *inner = (keys[2:] if keys[:1] == ("parts",) else keys) or (None,)
    if section == "cases":
        return inner[:1] in (["label"], ["tags"])
    has_parameters = section in ("params", "sweep", "optimise", "optimize")
    return not (has_parameters or _NAMING_KEYS.isdisjoint([section, *inner]))


class _Fault(Exception):
    def __init__(self, event: yaml.Event, message: str) -> None:
        super().__init__(message)
        self.line = _line(event)


def read_document(path: Path) -> ConfigDocument:
    return read_text(decode(read_bytes(path, limits.CONFIG_BYTES), path), path)


def read_text(text: str, path: Path) -> ConfigDocument:
    builder = _Builder()
    data = builder.load(text, lambda line: f"{path}, line {line}")
    return ConfigDocument(data, path, builder.lines, builder.unquoted)


def read_value(text: str, where: str, keys: Keys = ()) -> Any:
    """One value, typed on the command line, as if it stood under `keys` in a config."""
    return _Builder().load(text, lambda line: where, keys)


def scalar(text: str) -> Any:
    """The value of unquoted text."""
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    digits = re.sub(r"(?<=\d)_(?=\d)", "", text.replace("−", "-"))
    if NUMBER.fullmatch(digits):
        return int(digits) if digits.lstrip("+-").isdigit() and len(digits) < 30 else float(digits)
    return float(text.replace(".", "")) if _NOT_FINITE.fullmatch(text) else text


def _line(event: yaml.Event) -> int:
    return event.start_mark.line + 1 if event.start_mark else 1


def _joined(first: yaml.Event, second: yaml.Event) -> bool:
    """Whether two whole numbers have only a comma between them, as in 0,5."""
    if not (isinstance(first, yaml.ScalarEvent) and isinstance(second, yaml.ScalarEvent)):
        return False
    assert first.end_mark is not None and second.start_mark is not None
    adjacent = second.start_mark.index - first.end_mark.index == 1
    return adjacent and first.value.lstrip("+-").isdigit() and second.value.isdigit()


class _Builder:
    def __init__(self) -> None:
        self.lines: dict[int, dict[Any, int]] = {}
        self.unquoted: set[str] = set()
        self._containers: list[Any] = []  # These stay alive, so that no id in `lines` is reused.
        self._anchors: dict[str, tuple[Any, int, int]] = {}
        self._count = self._deepest = 0
        self._events: Iterator[Any] = iter(())

    def load(self, text: str, where: Any, keys: Keys = ()) -> Any:
        text = re.sub("[\u00a0\u202f]", " ", text).replace("\u200b", "")
        text = re.sub(r"(?m)^[ \t]+$", "", text)
        self._events = yaml.parse(text, Loader=_LOADER)
        found = None
        try:
            for event in self._events:
                if isinstance(event, yaml.DocumentStartEvent):
                    value = self._value(next(self._events), 0, keys)
                    if found is not None and value is not None:
                        raise _Fault(event, "a second document starts here. Keep one to a file.")
                    found = value if found is None else found
        except _Fault as fault:
            raise ConfigError(f"{where(fault.line)}: {fault}") from None
        except yaml.YAMLError as error:
            line, cause = _diagnose(error, text)
            raise ConfigError(f"{where(line)}: {cause}") from None
        except UnicodeError:
            raise InputError(f"{where(1)}: is not valid text.") from None
        return found

    def _value(self, event: Any, depth: int, keys: Keys) -> Any:
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise _Fault(event, f"*{event.anchor} has no finished &{event.anchor} before it.")
            value, size, height = self._anchors[event.anchor]
            self._grow(event, size, depth + height)
            return value
        if event.tag is not None:
            raise _Fault(event, f"the tag {event.tag} is not allowed. Write a plain value.")
        before, deepest = self._count, self._deepest
        self._deepest = 0
        self._grow(event, 1, depth)
        if isinstance(event, yaml.ScalarEvent):
            value = event.value if event.style else scalar(event.value)
            if value is not None and show(value) != event.value and _may_be_name(keys):
                self.unquoted.add(value := Unquoted(event.value))
        elif isinstance(event, yaml.SequenceStartEvent):
            value = self._sequence(event, depth + 1, keys)
        else:
            value = self._mapping(depth + 1, keys)
        if event.anchor:
            self._anchors[event.anchor] = value, self._count - before, self._deepest - depth
        self._deepest = max(self._deepest, deepest)
        return value

    def _grow(self, event: yaml.Event, size: int, depth: int) -> None:
        self._count += size
        self._deepest = max(self._deepest, depth)
        if depth > limits.NESTING:
            raise _Fault(event, _TOO_DEEP)
        if self._count > limits.CONFIG_VALUES:
            raise _Fault(
                event, f"the config holds more than the limit of {limits.CONFIG_VALUES:,} values."
            )

    def _keep(self, container: Any, lines: dict[Any, int]) -> Any:
        self._containers.append(container)
        self.lines[id(container)] = lines
        return container

    def _sequence(self, start: yaml.Event, depth: int, keys: Keys) -> list[Any]:
        items: list[Any] = []
        lines, joins, last, suspect = {}, [], start, None
        while not isinstance(event := next(self._events), yaml.SequenceEndEvent):
            lines[len(items)] = _line(event)
            if items and _line(last) == _line(event):
                joins.append(_joined(last, event))
                if joins[-1] and suspect is None:
                    suspect = _Fault(event, f"{items[-1]},{event.value} is ambiguous. {_COMMA}")
            items.append(self._value(event, depth, keys))
            last = event
        # [0,5, 1,5] is two decimals or four whole numbers; [1,2,3] is clear.
        in_pairs = len(joins) > 2 and joins == [k % 2 == 0 for k in range(len(joins))]
        mixed = not all(joins) and all(isinstance(item, int | Unquoted) for item in items)
        if suspect is not None and (in_pairs or mixed):
            raise suspect
        return self._keep(items, lines)

    def _mapping(self, depth: int, keys: Keys) -> dict[Any, Any]:
        items: dict[Any, Any] = {}
        lines: dict[Any, int] = {}
        own: dict[Any, int] = {}
        last, last_key = None, None
        while not isinstance(event := next(self._events), yaml.MappingEndEvent):
            key = self._value(event, depth, keys)
            if isinstance(key, list | dict):
                raise _Fault(event, "a key must be a word or a number, not a list or a mapping.")
            inner = keys if key == "<<" else (*keys, key)
            value = self._value(value_event := next(self._events), depth, inner)
            if value is None and last is not None and _joined(last, event):
                number = f"{items[last_key]},{event.value}"
                raise _Fault(event, f"{last_key}: {number} is not a number. {_COMMA}")
            if key in own:
                raise _Fault(event, f"the key {key!r} is repeated from line {own[key]}. Keep one.")
            if key == "<<":
                for other in value if isinstance(value, list) else [value]:
                    if not isinstance(other, dict):
                        raise _Fault(event, "<< merges mappings, and this is not one.")
                    lines = {**self.lines[id(other)], **lines}
                    items.update({k: v for k, v in other.items() if k not in items})
                continue
            items[key], last, last_key = value, value_event, key
            own[key] = lines[key] = _line(event)
        return self._keep(items, lines)


def _diagnose(error: yaml.YAMLError, text: str) -> tuple[int, str]:
    """The line of a syntax error, and its likely cause."""
    mark, lines = getattr(error, "problem_mark", None), text.split("\n")
    if mark is None:
        control = re.search(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", text)
        line = text.count("\n", 0, control.start()) + 1 if control else 1
        return line, "there is a control character here. Remove it."
    line = min(mark.line, len(lines) - 1)
    if "\t" in lines[line]:
        return line + 1, "there is a tab here, which YAML does not allow. Indent with spaces."
    # The parser looks ahead, so it can meet a limit of its own before ours is checked.
    brackets = Counter(text[: mark.index])
    if brackets["["] + brackets["{"] - brackets["]"] - brackets["}"] > limits.NESTING:
        return line + 1, _TOO_DEEP
    cause = f"broken YAML: {getattr(error, 'problem', error)}"
    opening = getattr(error, "context_mark", None)
    if opening is not None and opening.line != mark.line:
        cause += f", {getattr(error, 'context', '')} that starts on line {opening.line + 1}"
    advice = "Check the brackets, quotes and indentation, and quote text that holds a colon."
    return line + 1, f"{cause}. {advice}"
