"""The keys of a pivot."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import Field, ValidationError, WrapValidator

from invsim.core.errors import Place, suggest
from invsim.runner.configs.document import ConfigDocument
from invsim.runner.configs.sections import Names, Selection, many

MOST_DECIMALS = 12
Decimals = Annotated[int, Field(ge=0, le=MOST_DECIMALS)]
Extreme = Literal["min", "max"]
Statistic = Literal["mean", "min", "max"]


def _for_all_or_each(expected: str, example: str) -> WrapValidator:
    """One message for a key that takes a value, or a mapping from outputs to such values."""

    def check(value: Any, validate: Any) -> Any:
        try:
            return validate(value)
        except ValidationError:
            raise ValueError(f"Expected {expected}, or that by output, as in {example}") from None

    return WrapValidator(check)


class Pivot(Selection):
    """A table for people to read."""

    title: str | None = None
    rows: Names = Field(default=[], description="Columns whose values head the rows; or output.")
    columns: Names = Field(
        default=[], description="Columns whose values head the columns; or output."
    )
    values: Names = Field(default=[], description="The columns shown. By default, every output.")
    digits: Annotated[
        Decimals | dict[str, Decimals] | None,
        _for_all_or_each(f"a whole number from 0 to {MOST_DECIMALS}", "{cost: 2}"),
    ] = Field(default=None, description="Decimal places, for all outputs or for each.")
    errors: Literal["se", "interval", "none"] = Field(
        default="se", description="What follows ±: a standard error, or a 95% half-width."
    )
    bold: Annotated[
        Extreme | dict[str, Extreme] | None, _for_all_or_each("min or max", "{cost: min}")
    ] = Field(default=None, description="Which value of each row is bold, or of which outputs.")
    bold_over: Names = Field(
        default=[], description="The axes along which cells compete for bold. By default, columns."
    )
    bold_if: str | None = Field(
        default=None, description="A column that is true in the rows whose values are bold."
    )
    aggregate: Annotated[list[Statistic], many(Statistic)] = Field(
        default=[], description="Statistics over the axes that rows and columns leave out."
    )

    @property
    def own_axes(self) -> list[str]:
        """The names that `rows` and `columns` can have though they are no columns of the table."""
        return ["output", "aggregate"] if self.aggregate else ["output"]

    @property
    def axes(self) -> list[str]:
        """The table's columns that head the pivot's rows and columns."""
        return [name for name in (*self.rows, *self.columns) if name not in self.own_axes]

    @property
    def needs(self) -> list[str]:
        values = self.values or [name for _, name in self._outputs_named]
        return [*self.axes, *values, *filter(None, [self.bold_if])]

    @property
    def _outputs_named(self) -> list[tuple[str, str]]:
        """The outputs that `digits` and `bold` name, each after its key."""
        keys = {"digits": self.digits, "bold": self.bold}
        return [(key, name) for key, by in keys.items() if isinstance(by, Mapping) for name in by]

    def check(self, document: ConfigDocument, place: Place) -> None:
        """Refuse keys that do not fit together."""
        for key, name in self._outputs_named:
            if self.values and name not in self.values:
                message = f"{key}: {name!r} is not among the values. {suggest(name, self.values)}"
                raise document.error((*place, key, name), message)
        if self.bold_if and (self.bold or self.aggregate):
            message = "bold_if marks single rows, so it cannot go with bold or aggregate."
            raise document.error((*place, "bold_if"), message)
        if self.bold_over and not self.bold:
            raise document.error((*place, "bold_over"), "bold_over needs bold: min or max.")
        for name in self.bold_over:
            if name not in self.axes:
                message = (
                    f"bold_over: {name!r} is not in rows or columns. {suggest(name, self.axes)}"
                )
                raise document.error((*place, "bold_over"), message)
        if self.bold and not (self.bold_over or set(self.columns) & set(self.axes)):
            raise document.error(
                (*place, "bold"),
                "bold: a row has only one cell of each output, so there is nothing to compare. "
                "Put the rivals in columns, or name their axis in bold_over.",
            )
