"""The keys of a config, and their types."""

# pydantic copies a mutable default for each instance.
# ruff: noqa: RUF012

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    ValidationError,
    model_validator,
)

from invsim.core.errors import nearest
from invsim.core.text import ALL_DIGITS, abridge, show
from invsim.core.validation import explain
from invsim.runner.configs.document import ConfigDocument
from invsim.runner.configs.labels import Label
from invsim.runner.configs.pivot_keys import Pivot
from invsim.runner.configs.plot_keys import FigureKeys, Panel, PanelLayout
from invsim.runner.configs.sections import ConfigSection, Names, Selection, Values, many


def _keys_as_text(labels: Any) -> Any:
    """YAML reads the key `true` as a value, but a label is looked up by how a value is shown."""
    return (
        {show(k, ALL_DIGITS): v for k, v in labels.items()} if isinstance(labels, dict) else labels
    )


Verdict = Literal["replayed", "rounding", "erratum", "fitted", "consistent", "unexplained"]


class Explanation(ConfigSection):
    """Why some printed cells are as they are, and how far that reason reaches."""

    where: Values = Field(default={}, description="The cells, by their keys and by output.")
    verdict: Verdict | None = Field(
        default=None,
        description="replayed is for cells within the tolerance, fitted for any, and the others "
        "for cells outside it. unexplained admits a miss, which then passes check --strict.",
    )
    reason: str = Field(description="Shown as a footnote.")
    evidence: str = Field(default="", description="The test or script that proves it.")
    within: float | None = Field(
        default=None, ge=0, description="The largest difference from the print, or from expect."
    )
    within_pct: float | None = Field(
        default=None, ge=0, description="The same, as a percentage of that value."
    )
    expect: bool | float | str | None = Field(
        default=None, description="The value that ours should be, to the digits given."
    )
    without: Values = Field(
        default={},
        description="For replayed: the row, or the output, that has the value without the step.",
    )
    error: str | None = Field(
        default=None, description="For erratum: the error's id in about.md, which counts it once."
    )

    @model_validator(mode="after")
    def _fits_its_verdict(self) -> Self:
        if self.within is not None and self.within_pct is not None:
            raise ValueError("Give within or within_pct, not both")
        if (self.verdict == "replayed") != bool(self.without):
            raise ValueError("The verdict replayed needs without, and no other takes it")
        if self.verdict in (None, "replayed") and self.states_its_reach:
            raise ValueError("A bound or expect needs a verdict, other than replayed")
        if self.verdict == "rounding" and not self.states_its_reach:
            raise ValueError("The verdict rounding needs within, within_pct or expect")
        return self

    @property
    def states_its_reach(self) -> bool:
        return (self.within, self.within_pct, self.expect) != (None, None, None)


class Printed(Selection):
    """Values from a paper, to compare with."""

    file: str = Field(description="A CSV beside the config: key columns, then printed values.")
    keys: Names = Field(default=[], description="The columns that identify a row.")
    kind: Literal["cell", "claim"] | None = Field(
        default=None, description="How they are counted. By default, the table claims has claims."
    )
    derive: Names = Field(
        default=[], description="Functions whose tables serve only this comparison."
    )
    decimals: int = Field(
        default=0, ge=0, le=12, description="Read a bare 1 as having this many decimals."
    )
    periods: float | None = Field(
        default=None, gt=0, description="The paper's run length, if it simulated."
    )
    se: float | None = Field(
        default=None, gt=0, description="The standard error that the paper states for these values."
    )
    noise_from: str | None = Field(
        default=None,
        description="A simulated part that gives the paper's sampling error for exact rows.",
    )
    explain: Annotated[list[Explanation], many(Explanation)] = []

    @model_validator(mode="after")
    def _has_one_source_of_error(self) -> Self:
        if self.se and self.periods:
            raise ValueError("Give se or periods, not both")
        return self

    @property
    def needs(self) -> list[str]:
        return self.keys


class Objective(ConfigSection):
    minimise: Any = None
    maximise: Any = None

    @model_validator(mode="after")
    def _one_target(self) -> Self:
        if (self.minimise is None) == (self.maximise is None):
            raise ValueError("Give one of minimise and maximise")
        return self

    @property
    def target(self) -> Any:
        return self.maximise if self.minimise is None else self.minimise


class Best(Objective):
    """The winner of a sweep."""

    minimise: str | None = Field(default=None, description="The output to make least.")
    maximise: str | None = Field(default=None, description="The output to make greatest.")
    over: Names = Field(default=[], description="What to search over. By default, all that varies.")


class Optimise(Objective):
    """A search for each case's best parameters."""

    minimise: Any = Field(default=None, description="The output to make least, or weights.")
    maximise: Any = Field(default=None, description="The output to make greatest, or weights.")
    over: Values = Field(description="Each parameter's {from, to}, with a step unless continuous.")
    subject_to: Values = Field(
        default={}, description='Bounds on outputs, such as ">= 0.98". A list gives a band.'
    )


class FileReference(ConfigSection):
    """A list of numbers, from a column of a CSV file or a workbook."""

    file: Path = Field(description="A path from the config's folder.")
    column: str | None = Field(
        default=None, description="Its heading or, in a file with none, its number."
    )
    sheet: str | None = None
    header_row: int | None = Field(default=None, ge=0, description="0 if there are no headings.")
    last_row: int | None = Field(default=None, ge=1, description="The row of the last number.")
    separator: str | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None


class Changed(ConfigSection):
    """What --set and --where would give. A run's page keeps them here."""

    set: Values = Field(default={}, description="Parameters or axes to replace, as by --set.")
    where: Values = Field(default={}, description="Only these cases, as by --where.")


class ConfigPart(ConfigSection):
    """A model and its cases."""

    model: str | None = Field(default=None, description="The model's name.")
    params: Values = Field(default={}, description="Parameters that every case shares.")
    sweep: Values = Field(
        default={}, description="Every combination of these: a list, or {from, to, step}."
    )
    cases: list[Values] = Field(
        default=[], description="Irregular cases, each with a label and tags."
    )
    exclude: Annotated[list[Values], many(Values)] = Field(
        default=[], description="Combinations to drop."
    )
    tables: Names = Field(
        default=[], description="The model's tables to write, besides those shown."
    )
    optimise: Optimise | None = None


class Config(ConfigPart):
    """An experiment."""

    name: str | None = Field(
        default=None, description="The path of the outputs. Default: the file's stem."
    )
    title: str | None = None
    caption: str | None = Field(default=None, description="Shown under the table and the picture.")
    seed: int | None = Field(
        default=None, ge=0, lt=2**63, description="The seed of simulated cases."
    )
    parts: dict[str, ConfigPart] = Field(
        default={}, description="Named parts, which share model and params."
    )
    derive: Names = Field(default=[], description="Functions that add columns or tables.")
    baseline: str | Values | None = Field(
        default=None, description="A label, or parameter values: the case to take differences from."
    )
    best: Best | None = None
    precision: dict[str, Annotated[float, Field(gt=0, lt=1)]] = Field(
        default={},
        description="Runs grow until each output's 95% half-width is within this share of it.",
        json_schema_extra={"form": "{output: share}, such as {cost: 0.005} for 0.5%"},
    )
    labels: Annotated[dict[str, Label], BeforeValidator(_keys_as_text)] = Field(
        default={}, description="What to show for a column's name or a word."
    )
    pivot: Annotated[list[Pivot], many(Pivot)] = []
    plot: Annotated[list[Panel], many(Panel)] = []
    layout: PanelLayout = PanelLayout()
    figure: FigureKeys = FigureKeys()
    printed: Annotated[list[Printed], many(Printed)] = []
    changed: Changed = Changed()
    run: Names = Field(
        default=[], description="Other configs to run, in a config that holds only this."
    )


def parse_config(document: ConfigDocument) -> Config:
    if not isinstance(document.data, dict):
        found = "nothing" if document.data is None else abridge(document.data)
        raise document.error(
            (),
            f"expected keys such as 'model: NAME' (with a space after the colon), but found "
            f"{found}. 'invsim new MODEL' writes a config to start from.",
        )
    try:
        return Config.model_validate(document.data)
    except ValidationError as error:
        place, message = explain(error, Config, document.data)
    if len(place) == 1 and not nearest(place[0], Config.model_fields):
        message += " A model's parameters go under params."
    raise document.error(place, message)
