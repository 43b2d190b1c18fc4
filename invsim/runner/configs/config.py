"""The keys of a config, and their types."""

# pydantic copies a mutable default for each instance.
# ruff: noqa: RUF012

from typing import Annotated, Any, Literal, Self, get_args

from pydantic import (
    BeforeValidator,
    Field,
    ValidationError,
    model_validator,
)

from invsim.core.errors import suggest
from invsim.core.text import abridge, show
from invsim.runner.configs.document import Document, Place
from invsim.runner.configs.labels import Label
from invsim.runner.configs.sections import AMERICAN, Names, Section, Selection, Values, many
from invsim.runner.configs.shown import FigureStyle, Layout, Panel, Pivot

__all__ = [
    "Best",
    "Config",
    "Explanation",
    "Names",
    "Objective",
    "Optimise",
    "Panel",
    "Part",
    "Pivot",
    "Printed",
    "Section",
    "Selection",
    "as_written",
    "parse_config",
]


def _keys_as_text(labels: Any) -> Any:
    """YAML reads the key `true` as a value, but a label is looked up by how a value is shown."""
    return {show(k, 6): v for k, v in labels.items()} if isinstance(labels, dict) else labels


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
    explain: Annotated[list[Explanation], many(Explanation)] = []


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
    exclude: Annotated[list[Values], many(Values)] = Field(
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
    pivot: Annotated[list[Pivot], many(Pivot)] = []
    plot: Annotated[list[Panel], many(Panel)] = []
    layout: Layout = Layout()
    figure: FigureStyle = FigureStyle()
    printed: Annotated[list[Printed], many(Printed)] = []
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
