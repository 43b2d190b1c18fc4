"""The keys of a config, and their types."""

from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator

from invsim.core.errors import suggest
from invsim.core.text import abridge, show
from invsim.runner.configs.document import Document, Place
from invsim.runner.configs.labels import Label


def _listed(value: Any) -> Any:
    return list(value) if isinstance(value, list | tuple) else [value]


def _many(item: Any) -> Any:
    """A list, which may be written as its only item."""
    return BeforeValidator(_listed, json_schema_input_type=item | list[item])


def _keys_as_text(labels: Any) -> Any:
    """YAML reads the key `true` as a value, but a label is looked up by how a value is shown."""
    return {show(k, 6): v for k, v in labels.items()} if isinstance(labels, dict) else labels


Names = Annotated[list[str], _many(str)]
Values = dict[str, Any]
Limits = tuple[float | None, float | None]
AMERICAN = {"optimise": "optimize", "minimise": "minimize", "maximise": "maximize"}


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _as_meant(cls, values: Any) -> Any:
        """A key with nothing after it is unset, and either spelling of a key is read."""
        if not isinstance(values, dict):
            return values
        british = {AMERICAN[key]: key for key in AMERICAN if key in cls.model_fields}
        for american, key in british.items():
            if american in values and key in values:
                raise ValueError(f"Give {key} or {american}, not both")
        values = {british.get(key, key): value for key, value in values.items()}
        return {k: v for k, v in values.items() if v is not None or k not in cls.model_fields}


class Selection(Section):
    """Some rows of one table."""

    table: str = Field(
        default="cases", description="cases, one of the model's tables, or a derived one."
    )
    part: str | None = Field(default=None, description="Only this part's rows.")
    where: Values = Field(
        default={}, description="Only rows with these values. A list allows several."
    )


class Panel(Selection):
    """A plot of one table, split into panels if asked."""

    x: str = Field(description="The column along the horizontal axis.")
    y: Names = Field(min_length=1, description="One column, or several.")
    series: Names = Field(default=[], description="Columns whose values each get a line.")
    panels: Names = Field(
        default=[], description="Columns whose values each get a panel; or output."
    )
    kind: Literal["line", "step", "points", "stem", "bar"] = "line"
    size: str | None = Field(default=None, description="The column that sets the area of points.")
    annotate: str | None = Field(default=None, description="The column written beside each point.")
    label: Label | None = Field(
        default=None, description="The legend's entry, if there is one line."
    )
    title: Label | None = None
    xlabel: Label | None = None
    ylabel: Label | None = None
    xlim: Limits | None = None
    ylim: Limits | None = None
    xscale: Literal["linear", "log"] = "linear"
    yscale: Literal["linear", "log"] = "linear"
    also: "list[Panel]" = Field(default=[], description="More plots, drawn on the same panels.")

    @model_validator(mode="after")
    def _drawable_limits(self) -> "Panel":
        for axis, limits, scale in (("x", self.xlim, self.xscale), ("y", self.ylim, self.yscale)):
            ends = [end for end in limits or () if end is not None]
            if len(set(ends)) < len(ends):
                raise ValueError(f"Give {axis}lim two different ends")
            if scale == "log" and min(ends, default=1) <= 0:
                raise ValueError(f"On a log scale, give {axis}lim ends above 0, or null")
        return self


class Layout(Section):
    """The grid of a picture's panels."""

    columns: int | None = Field(default=None, ge=1, le=8)
    fill: Literal["rows", "columns"] = "rows"


class Pivot(Selection):
    """A table for people to read."""

    title: str | None = None
    rows: Names = Field(default=[], description="Columns whose values head the rows; or output.")
    columns: Names = Field(
        default=[], description="Columns whose values head the columns; or output."
    )
    values: Names = Field(default=[], description="The columns shown. By default, every output.")
    digits: int | None = Field(default=None, ge=0, le=12, description="Decimal places.")


class Explanation(Section):
    """Why some printed cells are as they are, and how far that reason reaches."""

    where: Values = Field(default={}, description="The cells, by their keys and by output.")
    verdict: Literal["replayed", "rounding", "erratum", "fitted", "consistent"] | None = Field(
        default=None,
        description="replayed is for cells within the tolerance, fitted for any, and the others "
        "for cells outside it.",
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
            raise ValueError("Only rounding, erratum, fitted and consistent take a bound or expect")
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
    noise_from: str | None = Field(
        default=None,
        description="A simulated part that gives the paper's sampling error for exact rows.",
    )
    explain: Annotated[list[Explanation], _many(Explanation)] = []


class Objective(Section):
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


class Part(Section):
    """A model and its cases."""

    model: str | None = Field(default=None, description="The model's name.")
    params: Values = Field(default={}, description="Parameters that every case shares.")
    sweep: Values = Field(
        default={}, description="Every combination of these: a list, or {from, to, step}."
    )
    cases: list[Values] = Field(
        default=[], description="Irregular cases, each with a label and tags."
    )
    exclude: Annotated[list[Values], _many(Values)] = Field(
        default=[], description="Combinations to drop."
    )
    tables: Names = Field(
        default=[], description="The model's tables to write, besides those shown."
    )
    optimise: Optimise | None = None


class Config(Part):
    """An experiment."""

    name: str | None = Field(
        default=None, description="The path of the outputs. Default: the file's stem."
    )
    title: str | None = None
    caption: str | None = Field(default=None, description="Shown under the table and the picture.")
    seed: int | None = Field(
        default=None, ge=0, lt=2**63, description="The seed of simulated cases."
    )
    parts: dict[str, Part] = Field(
        default={}, description="Named parts, which share model and params."
    )
    derive: Names = Field(default=[], description="Functions that add columns or tables.")
    baseline: str | Values | None = Field(
        default=None, description="A label, or parameter values: the case to take differences from."
    )
    best: Best | None = None
    labels: Annotated[dict[str, Label], BeforeValidator(_keys_as_text)] = Field(
        default={}, description="What to show for a column's name or a word."
    )
    pivot: Annotated[list[Pivot], _many(Pivot)] = []
    plot: Annotated[list[Panel], _many(Panel)] = []
    layout: Layout = Layout()
    printed: Annotated[list[Printed], _many(Printed)] = []
    run: Names = Field(
        default=[], description="Other configs to run, in a config that holds only this."
    )


def as_written(document: Document, place: Place) -> Place:
    """A place with its keys spelt as the config spells them, so that its line can be found."""
    node, written = document.data, []
    for step in place:
        keys = node if isinstance(node, dict) else {}
        if step not in keys and AMERICAN.get(str(step)) in keys:
            step = AMERICAN[str(step)]
        node = keys.get(step)
        written.append(step)
    return tuple(written)


def parse_config(document: Document) -> Config:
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
        problems = error.errors()
        problem = next((p for p in problems if p["type"] == "extra_forbidden"), problems[0])
    place = problem["loc"]
    place = place[:1] if place[:1] == ("baseline",) else place  # the rest names a union's member
    key = next((str(step) for step in reversed(place) if isinstance(step, str)), "config")
    if problem["type"] == "extra_forbidden":
        message = f"{key!r} is not a key here. {suggest(key, _keys_at(place[:-1]))}"
        if len(place) == 1 and "Did you" not in message:
            message += " A model's parameters go under params."
    elif problem["type"] == "missing":
        section = "optimise" if place[-2:-1] == ("optimise",) else place[0]
        message = f"{key} is missing from {section}. Add it."
    else:
        cause = problem["msg"].replace("Input should be", "Expected").removeprefix("Value error, ")
        if problem["type"] in ("dict_type", "model_type"):
            cause = "Expected a mapping of 'key: value' pairs, with a space after each colon"
        message = f"{key}: {abridge(problem['input'])} is not allowed. {cause}"
        message += "" if cause.endswith("?") else "."
    raise document.error(as_written(document, place), message)


def _keys_at(place: tuple[str | int, ...]) -> list[str]:
    section: type[Section] = Config
    for step in place:
        if isinstance(step, str) and step in section.model_fields:
            annotation = section.model_fields[step].annotation
            section = [a for a in get_args(annotation) or (annotation,) if a is not type(None)][-1]
    return list(section.model_fields)
