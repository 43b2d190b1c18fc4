"""The keys of the lines that guide the eye over a plot: reference lines and contours."""

from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainValidator,
    StrictFloat,
    model_validator,
)

from invsim.core.limits import GUIDE_LINES, LARGEST
from invsim.core.text import is_real
from invsim.runner.configs.labels import Label
from invsim.runner.configs.sections import ConfigSection, Names, many

_Place = Annotated[StrictFloat, Field(ge=-LARGEST, le=LARGEST)]
_Places = Annotated[list[_Place], many(float)]


class ReferenceLine(ConfigSection):
    """Vertical lines at `x`, and horizontal ones at `y`."""

    x: _Places = Field(default=[], description="Where vertical lines stand.")
    y: _Places = Field(default=[], description="Where horizontal lines lie.")
    label: Label | None = Field(default=None, description="Written beside the line.")
    output: Names = Field(default=[], description="Only on the panels of these columns.")

    @model_validator(mode="after")
    def _has_a_place(self) -> Self:
        if not (self.x or self.y):
            raise ValueError("Give x for a vertical line, or y for a horizontal one")
        return self


def _as_mappings(value: Any) -> list[Any]:
    items = value if isinstance(value, list | tuple) else [value]
    if not all(is_real(item) or isinstance(item, dict) for item in items):
        raise ValueError("Expected a number, {x: 3} or {y: 1, label: Target}, or a list of those")
    return [{"y": item} if is_real(item) else item for item in items]


def _few(lines: list[ReferenceLine]) -> list[ReferenceLine]:
    if sum(len(line.x) + len(line.y) for line in lines) > GUIDE_LINES:
        raise ValueError(f"The limit is {GUIDE_LINES} lines")
    return lines


ReferenceLines = Annotated[
    list[ReferenceLine],
    BeforeValidator(
        _as_mappings, json_schema_input_type=float | ReferenceLine | list[float | ReferenceLine]
    ),
    AfterValidator(_few),
]


def _contours(value: Any) -> int | list[float]:
    """True, false or a count as it is, and otherwise the levels in order."""
    if isinstance(value, bool) or (isinstance(value, int) and 1 <= value <= GUIDE_LINES):
        return value
    levels = value if isinstance(value, list | tuple) else [value]
    too_many = len(levels) > GUIDE_LINES or (isinstance(value, int) and value != 0)
    if too_many or not all(is_real(level) and abs(level) <= LARGEST for level in levels):
        raise ValueError(f"Expected true, a count from 1 to {GUIDE_LINES}, or a list of levels")
    return sorted(set(map(float, levels)))


Contours = Annotated[
    int | list[float], PlainValidator(_contours, json_schema_input_type=bool | float | list[float])
]
