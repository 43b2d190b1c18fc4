"""`baseline`, each case's difference from a reference, and `best`, the winner of a sweep."""

from collections.abc import Iterable, Mapping, Sequence
from math import hypot
from typing import Any

import numpy as np
import pandas as pd

from invsim.core.arrays import Floats
from invsim.core.errors import suggest
from invsim.core.estimate import Z95, standard_error
from invsim.core.text import show
from invsim.runner.analysis.frames import Tables, infeasible
from invsim.runner.configs.config import Best
from invsim.runner.configs.experiment import Experiment
from invsim.runner.configs.sweeps import canonical
from invsim.runner.execution.worker import Row

_TIE = 1e-9  # exact values this close, relatively, are equal
_Key = tuple[str, ...]


def _coordinates(experiment: Experiment) -> list[dict[str, Any]]:
    """Where each case lies in the design, parameters that it ignores included."""
    found = []
    for design in experiment.designs:
        part = {"part": design.name} if design.name else {}
        for index, case in enumerate(design.cases):
            given = {**case, **design.blanked.get(index, {})}
            found.append(
                {**part, **design.marks[index], **{k: given.get(k) for k in design.varied}}
            )
    return found


def _key(point: Mapping[str, Any], names: Sequence[str]) -> _Key:
    return tuple(canonical(point.get(name)) for name in names)


def _names(points: Sequence[Mapping[str, Any]]) -> list[str]:
    return list(dict.fromkeys(name for point in points for name in point))


def _baseline(experiment: Experiment) -> dict[str, Any]:
    given = experiment.config.baseline
    return {"label": given} if isinstance(given, str) else dict(given or {})


def check_questions(experiment: Experiment) -> None:
    """Refuse, before the run, a baseline that is no case and a `best` over what does not vary."""
    best, baseline, document = experiment.config.best, _baseline(experiment), experiment.document
    if (best is None and not baseline) or experiment.applied.where:
        return
    points = _coordinates(experiment)
    names = _names(points)
    for place, keys in (
        (("baseline",), list(baseline)),
        (("best", "over"), best.over if best else []),
    ):
        for key in keys:
            if key not in names:
                message = f"{place[0]}: {key!r} does not vary between cases. {suggest(key, names)}"
                raise document.error(place, message)
    if baseline and not experiment.applied.set and not _references(points, baseline):
        raise document.error(("baseline",), f"baseline: no case has {show(baseline)}.")


def _references(points: Sequence[Mapping[str, Any]], baseline: Mapping[str, Any]) -> list[int]:
    wanted = _key(baseline, list(baseline))
    return [k for k, point in enumerate(points) if _key(point, list(baseline)) == wanted]


def _matched_on(points: Sequence[Mapping[str, Any]], references: Sequence[int]) -> list[str]:
    """What varies among the baseline's cases, and so what a case must share with its own."""
    names = [n for n in _names(points) if len({_key(points[k], [n]) for k in references}) > 1]
    unlabelled = [name for name in names if name != "label"]
    distinct = len({_key(points[k], unlabelled) for k in references}) == len(references)
    return unlabelled if distinct else names


def _partners(points: Sequence[Mapping[str, Any]], references: Sequence[int]) -> dict[int, int]:
    """The baseline of each case that has one."""
    names = _matched_on(points, references)
    by_key = {_key(points[k], names): k for k in reversed(references)}
    partners = [by_key.get(_key(point, names)) for point in points]
    return {k: partner for k, partner in enumerate(partners) if partner is not None}


def _batches(rows: Sequence[Row], name: str, case: int, partners: Mapping[int, int]) -> Any:
    """An output's values by batch, if it has them. `partners` gives them to an `x_diff` too."""
    found = (rows[case].batches or {}).get(name)
    if found is None and name.endswith("_diff") and case in partners:
        output = name.removesuffix("_diff")
        return _subtract(*(_batches(rows, output, k, {}) for k in (case, partners[case])))
    return found


def _subtract(first: Any, second: Any) -> Any:
    aligned = first is not None and second is not None and len(first) == len(second)
    return np.subtract(first, second) if aligned else None


def _difference_se(
    cases: pd.DataFrame,
    rows: Sequence[Row],
    name: str,
    pair: tuple[int, int],
    partners: Mapping[int, int],
) -> float:
    """Paired where both cases have aligned batches; NaN where both are exact."""
    paired = _subtract(*(_batches(rows, name, k, partners) for k in pair))
    if paired is not None:
        return standard_error(paired)
    errors = [cases.at[k, f"{name}_se"] for k in pair] if f"{name}_se" in cases.columns else []
    known = [error for error in errors if pd.notna(error)]
    return np.nan if not known else 0.0 if pair[0] == pair[1] else hypot(*known)


def _differences(
    cases: pd.DataFrame, rows: Sequence[Row], names: Sequence[str], pairs: Mapping[int, int]
) -> dict[str, pd.Series]:
    """The columns `x_diff` and `x_diff_se`, for each case in `pairs` against its partner."""
    added = {}
    for name in names:
        values = cases[name].to_numpy(float)
        gaps = {k: values[k] - values[b] for k, b in pairs.items()}
        added[f"{name}_diff"] = pd.Series(gaps, dtype=float)
        if f"{name}_se" in cases.columns:
            errors = {k: _difference_se(cases, rows, name, (k, b), {}) for k, b in pairs.items()}
            added[f"{name}_diff_se"] = pd.Series(errors, dtype=float)
    return added


def add_differences(
    experiment: Experiment, tables: Tables, rows: Sequence[Row], bounds: set[str]
) -> list[str]:
    """Add `x_diff` and `x_diff_se`. A case is compared with the baseline that shares whatever else
    varies among the baselines. Returns notes."""
    points, cases = _coordinates(experiment), tables.frames["cases"]
    references = _references(points, _baseline(experiment))
    if not references:
        return ["This run lacks the baseline, so there are no differences from it."]
    pairs = _partners(points, references)
    names = [name for name in tables.numeric_outputs() if name not in bounds]
    tables.frames["cases"] = cases.assign(**_differences(cases, rows, names, pairs))
    lacking = len(points) - len(pairs)
    return [f"{lacking:,} cases have no baseline that matches them."] if lacking else []


def _baseline_winners(
    points: Sequence[Mapping[str, Any]],
    references: Sequence[int],
    fixed: Sequence[str],
    scores: Floats,
    winners: Iterable[int],
) -> dict[int, int]:
    """For each winner, the best of the baseline's cases that share what was not searched.

    If the baseline names a searched value, that is the best of the cases which have that value.
    """
    names = [name for name in _matched_on(points, references) if name in fixed]
    groups: dict[_Key, list[int]] = {}
    for k in references:
        groups.setdefault(_key(points[k], names), []).append(k)
    best = {}
    for key, members in groups.items():
        scored = [k for k in members if not np.isnan(scores[k])]
        if scored or len(members) == 1:
            best[key] = min(scored or members, key=scores.__getitem__)
    keys = {winner: _key(points[winner], names) for winner in winners}
    return {winner: best[key] for winner, key in keys.items() if key in best}


def pick_best(experiment: Experiment, best: Best, tables: Tables, rows: Sequence[Row]) -> list[str]:
    """Add the table `best`: a winner for each combination of what is not searched. Returns
    notes."""
    points, cases, target = _coordinates(experiment), tables.frames["cases"], best.target
    barred = infeasible(experiment, cases)
    if barred.all():
        tables.frames["best"] = tables.written("cases").iloc[:0]
        tables.derived.add("best")
        return ["No case is feasible, so none is the best."]
    if target not in tables.numeric_outputs():
        message = f"best: {target!r} is not a numeric output that these cases have."
        raise experiment.document.error(
            ("best",), f"{message} {suggest(target, tables.numeric_outputs())}"
        )
    over = best.over or _names(points)
    marks = _names([mark for design in experiment.designs for mark in design.marks])
    listed = {key for design in experiment.designs for key in design.listed}
    skipped = {*over, *(listed if set(over) & set(marks) else ())}
    skipped |= {"label"} if set(over) & {*marks, *listed} else set()
    fixed = [name for name in _names(points) if name not in skipped]
    scores = cases[target].to_numpy(float) * (1 if best.minimise else -1)
    scores[barred] = np.nan
    groups: dict[_Key, list[int]] = {}
    for k in np.flatnonzero(~np.isnan(scores)).tolist():
        groups.setdefault(_key(points[k], fixed), []).append(k)

    given = [case for design in experiment.designs for case in design.cases]
    baseline = _baseline(experiment)
    references = _references(points, baseline) if baseline else []
    partners = _partners(points, references)
    winners, notes = {}, []
    for members in groups.values():
        winner, *others = sorted(members, key=scores.__getitem__)
        rival = next((k for k in others if given[k] != given[winner]), None)
        gap = se = np.nan
        if rival is not None:
            gap, se = (
                scores[rival] - scores[winner],
                _difference_se(cases, rows, target, (rival, winner), partners),
            )
        clear = not gap <= max(Z95 * np.nan_to_num(se), _TIE * abs(scores[winner]))
        edges = [n for n in over if n in given[winner] and _on_edge(points, members, winner, n)]
        winners[winner] = {"margin": gap, "margin_se": se, "clear": clear, "on_edge": bool(edges)}
        named = _describe(points[winner], [*fixed, *over])
        if edges:
            notes.append(
                f"The best {target}, at {named}, is on the edge of the grid. Widen {edges[0]}."
            )
        if rival is not None and not clear:
            advice = f"they differ by {gap:.2g} ± {se:.2g}. Raise periods" if se > 0 else "they tie"
            runner_up = _describe(points[rival], over)
            notes.append(
                f"The best {target}, at {named}, cannot be told from the runner-up, {runner_up}: "
                f"{advice}."
            )
    table = (
        tables.written("cases")
        .loc[list(winners)]
        .join(pd.DataFrame.from_dict(winners, orient="index"))
    )
    compared = [name for name in tables.numeric_outputs() if f"{name}_diff" in cases.columns]
    # A search for the best difference is about each case's own baseline, so those differences stay.
    if references and target not in [f"{name}_diff" for name in compared]:
        pairs = _baseline_winners(points, references, fixed, scores, winners)
        table = table.assign(**_differences(cases, rows, compared, pairs))
    tables.frames["best"] = table.reset_index(drop=True)
    tables.derived.add("best")
    return notes


def _on_edge(
    points: Sequence[Mapping[str, Any]], members: list[int], winner: int, name: str
) -> bool:
    def is_number(value: object) -> bool:
        return isinstance(value, int | float) and not isinstance(value, bool)

    values = [points[k].get(name) for k in members]
    numbers: list[Any] = [value for value in values if is_number(value)]
    value = points[winner].get(name)
    return is_number(value) and len(set(numbers)) > 1 and value in (min(numbers), max(numbers))


def _describe(point: Mapping[str, Any], names: Sequence[str]) -> str:
    return ", ".join(f"{n}={show(point[n])[:40]}" for n in names if point.get(n) is not None)
