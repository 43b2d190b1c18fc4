"""Run each case for as long as it must be: to meet `precision`, and to stay paired with the cases
that `baseline` or `best` compare it with.

Every round is decided from finished rows alone, so the lengths do not depend on the workers, and a
run that resumes takes the same steps.
"""

from collections.abc import Sequence

from invsim.core import notices
from invsim.core.text import count
from invsim.runner.analysis.baseline import baseline_cases, baseline_of, partners_of
from invsim.runner.analysis.best import searched_and_fixed
from invsim.runner.analysis.precision import OutOfReach, Targets, next_length
from invsim.runner.configs.experiment import Experiment
from invsim.runner.configs.matching import Spelt, spelt
from invsim.runner.execution.dispatch import Execution, Resources


def _compared(experiment: Experiment) -> list[list[int]]:
    """The sets of cases that are compared with each other, by their positions in the experiment."""
    points, sets = experiment.coordinates, dict[int | Spelt, list[int]]()
    if baseline := baseline_of(experiment):
        for case, partner in partners_of(points, baseline_cases(points, baseline)).items():
            sets.setdefault(partner, []).append(case)
    if best := experiment.config.best:
        _, fixed = searched_and_fixed(experiment, best)
        for case, point in enumerate(points):
            sets.setdefault(spelt(point, fixed), []).append(case)
    return list(sets.values())


def run_to_length(experiment: Experiment, execution: Execution, resources: Resources) -> None:
    """Run the cases, and then again those that must be longer, until none must."""
    say = notices.Progress()
    execution.run(resources)
    while longer := _longer_runs(experiment, execution):
        cases, most = count(len(longer), "case"), max(longer.values())
        say(f"{experiment.name}: running {cases} again, for up to {most:,} periods.")
        execution.lengthen(longer)
        execution.run(resources)
    for design, rows in zip(experiment.designs, execution.rows, strict=True):
        for index, length in design.lengths.items():
            if length.periods and rows[index].error is None:  # A user's model may not report it.
                rows[index].values.setdefault("periods", length.periods)


def _longer_runs(experiment: Experiment, execution: Execution) -> dict[tuple[int, int], int]:
    """The cases that must be run again, by part and position, each with its new length."""
    rows, designs = execution.rows, experiment.designs
    if not any(design.lengths for design in designs):
        return {}
    places = [(part, index) for part, each in enumerate(rows) for index in range(len(each))]
    targets = Targets(experiment, rows) if experiment.config.precision else None
    present, wanted, paired = dict[int, int](), dict[int, int](), set[int]()
    for case, (part, index) in enumerate(places):
        row, length = rows[part][index], designs[part].lengths.get(index)
        if length is None or row.error or not (targets or row.batches):
            continue
        present[case] = periods = length.periods or int(row.values["periods"])
        try:
            if targets:
                periods = next_length(row, length, targets.of_case(case, periods))
        except OutOfReach as refusal:
            execution.fail(part, index, str(refusal))
            continue
        wanted[case] = periods
        if row.batches:  # A case with no estimates has nothing to pair.
            paired.add(case)
    if len(set(wanted.values())) > 1:
        _share(wanted, [paired.intersection(each) for each in _compared(experiment)])
    return {places[case]: periods for case, periods in wanted.items() if periods > present[case]}


def _share(lengths: dict[int, int], sets: Sequence[set[int]]) -> None:
    """Give each set of cases the longest of its lengths."""
    # A case can lie in two sets, so a length may have to pass from one to the next.
    while uneven := [each for each in sets if len({lengths[case] for case in each}) > 1]:
        for each in uneven:
            lengths |= dict.fromkeys(each, max(lengths[case] for case in each))
