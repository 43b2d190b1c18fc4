"""The columns that a config names. A difference in percent is worked out only for these."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from invsim.core.columns import Role
from invsim.core.errors import InputError, Place
from invsim.runner.analysis.printed import read_printed
from invsim.runner.configs.experiment import Experiment, selections


def named_columns(experiment: Experiment, known: Sequence[str] = ()) -> Iterator[tuple[Place, str]]:
    """Each column of `cases` or `best` that the config names, with the place that names it.

    A file of printed values may spell a `known` column in words.
    """
    config = experiment.config
    if config.best:
        yield ("best",), config.best.target
    yield from ((("precision", name), name) for name in config.precision)
    for place, selection in selections(config):
        if selection.table in ("cases", "best"):
            yield from ((place, name) for name in (*selection.needs, *selection.where))
    for index, printed in enumerate(config.printed):
        if printed.table in ("cases", "best"):
            with suppress(InputError):  # The comparison with the print reports a bad file.
                header, _ = read_printed(experiment.document.folder / printed.file, known)
                yield from ((("printed", index, "file"), name) for name in header)


def wanted_in_percent(experiment: Experiment, outputs: Sequence[str]) -> list[str]:
    """Those of the outputs for which the config names `x_diff_pct`, or its standard error."""
    percentages = [Role.DIFF_PCT.of(output) for output in outputs]
    named = {name for _, name in named_columns(experiment, percentages)}
    return [
        output
        for output, percentage in zip(outputs, percentages, strict=True)
        if percentage in named or Role.SE.of(percentage) in named
    ]
