"""`best`: the winner of a sweep, and whether it can be told from the runner-up."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from invsim.core.columns import Role, Roles, differences_in
from invsim.core.errors import suggest
from invsim.core.estimate import Z95
from invsim.core.notes import Note, noted
from invsim.core.text import is_real
from invsim.runner.analysis.baseline import (
    Differences,
    baseline_cases,
    baseline_of,
    baseline_winners,
    partners_of,
)
from invsim.runner.analysis.tables import Tables, infeasible
from invsim.runner.configs.cases import describe_values
from invsim.runner.configs.config import Best
from invsim.runner.configs.experiment import Experiment
from invsim.runner.configs.matching import Spelt, spelt
from invsim.runner.configs.sweeps import keys_of_all
from invsim.runner.execution.worker import Row

_TIE = 1e-9  # exact values this close, relatively, are equal


def searched_and_fixed(experiment: Experiment, best: Best) -> tuple[list[str], list[str]]:
    """The coordinates that `best` searches, and those that the cases which it compares share."""
    points = experiment.coordinates
    over = best.over or keys_of_all(points)
    marks = keys_of_all([mark for design in experiment.designs for mark in design.marks])
    listed = {key for design in experiment.designs for key in design.listed}
    skipped = {*over, *(listed if set(over) & set(marks) else ())}
    skipped |= {"label"} if set(over) & {*marks, *listed} else set()
    return list(over), [name for name in keys_of_all(points) if name not in skipped]


def pick_best(experiment: Experiment, best: Best, tables: Tables, rows: Sequence[Row]) -> list[str]:
    """Add the table `best`, a winner for each choice of what is not searched. Return notes."""
    points, cases, target = experiment.coordinates, tables.frames["cases"], best.target
    barred = infeasible(experiment, cases)
    tables.derived.add("best")
    owner = target if target in cases else Roles().read([target]).owner(target)
    if barred.all() or (owner in cases and cases[owner].isna().all()):
        tables.frames["best"] = tables.written("cases").iloc[:0]
        lack = "is feasible" if barred.all() else f"has a value for {target}"
        return [Note("no best", f"No case {lack}, so none is the best.")]
    if target not in tables.numeric_outputs():
        message = f"best: {target!r} is not a numeric output that these cases have."
        raise experiment.document.error(
            ("best",), f"{message} {suggest(target, tables.numeric_outputs())}"
        )
    over, fixed = searched_and_fixed(experiment, best)
    scores = cases[target].to_numpy(float) * (1 if best.minimise else -1)
    scores[barred] = np.nan
    groups: dict[Spelt, list[int]] = {}
    for k in np.flatnonzero(~barred).tolist():
        groups.setdefault(spelt(points[k], fixed), []).append(k)

    given = [case for design in experiment.designs for case in design.cases]
    baseline = baseline_of(experiment)
    references = baseline_cases(points, baseline) if baseline else []
    partners = partners_of(points, references)
    differences = Differences(tables, rows, partners)
    winners, notes, own_notes = {}, list[str](), list[list[str]]()
    for members in groups.values():
        if not (scored := [k for k in members if not np.isnan(scores[k])]):
            named = describe_values({name: points[members[0]].get(name) for name in fixed})
            text = f"No case with {named} has a value for {target}, so none of them is the best."
            notes += noted("no best", text)
            continue
        winner, *others = sorted(scored, key=scores.__getitem__)
        rival = next((k for k in others if given[k] != given[winner]), None)
        gap = se = np.nan
        if rival is not None:
            gap, se = scores[rival] - scores[winner], differences.se(target, rival, winner)
        clear = not gap <= max(Z95 * np.nan_to_num(se), _TIE * abs(scores[winner]))
        searched = {n: [points[k].get(n) for k in members] for n in over if n in given[winner]}
        edges = [n for n, values in searched.items() if _on_edge(values, points[winner].get(n))]
        winners[winner] = {
            "margin": gap,
            tables.roles.declare(Role.SE, "margin"): se,
            "clear": clear,
            "on_edge": bool(edges),
        }
        said = {}
        if edges:
            said["best on the edge"] = f"is on the edge of the grid. Widen {edges[0]}."
        if rival is not None and not clear:
            advice = f"they differ by {gap:.2g} ± {se:.2g}. Raise periods" if se > 0 else "they tie"
            runner_up = describe_values({name: points[rival].get(name) for name in over})
            said["best unclear"] = f"cannot be told from the runner-up, {runner_up}: {advice}."
        named = describe_values({name: points[winner].get(name) for name in (*fixed, *over)})
        notes += [Note(kind, f"The best {target}, at {named}, {said[kind]}") for kind in said]
        own_notes.append([Note(kind, f"The best {target} {said[kind]}") for kind in said])
    margins = pd.DataFrame.from_dict(winners, orient="index")
    table = tables.written("cases").loc[list(winners)].join(margins)
    compared = [name for name in tables.numeric_outputs() if Role.DIFF.of(name) in cases.columns]
    # A search for the best difference is about each case's own baseline, so those differences stay.
    if references and not any(target in differences_in(name) for name in compared):
        pairs = baseline_winners(points, references, fixed, scores, winners)
        percentages = differences.columns(tables.in_percent, pairs, Role.DIFF_PCT)
        table = table.assign(**differences.columns(compared, pairs), **percentages)
        for own, winner in zip(own_notes, winners, strict=True):
            if winner in pairs and pairs[winner] != partners.get(winner):
                own += differences.missing_percentages(tables.in_percent, pairs[winner])
    if tables.note in table and table[tables.note].isna().all():
        table = table.drop(columns=tables.note)
    tables.frames["best"] = table.reset_index(drop=True)
    tables.add_notes("best", dict(enumerate(own_notes)))
    return notes


def _on_edge(values: Sequence[Any], chosen: Any) -> bool:
    numbers = set(filter(is_real, values))
    return is_real(chosen) and len(numbers) > 1 and chosen in (min(numbers), max(numbers))
