"""Notes are grouped by their kind, wherever and however their cases were solved."""

import warnings

import pytest

import invsim
from invsim.core.function_model import OpenResult, as_model
from invsim.core.notes import Note, kind_of
from invsim.runner.execution.worker import Task, solve_task

SWEEP = {"model": "own", "sweep": {"x": [1, 2, 3]}}


def noted(x: int, y: float = 0.0):
    notes = (Note("slow", f"It took {'very ' * x}long."), Note(f"stage {x}", f"Stage {x} is idle."))
    return OpenResult(values={"cost": (y - 0.5) ** 2}, notes=notes)


LIKEWISE = "(Likewise in every case: see the CSV.)"
GROUPED = [
    f"At x = 1: It took very long. {LIKEWISE}",
    *(f"Stage {x} is idle. (In the case x = {x}.)" for x in (1, 2, 3)),
]


@pytest.mark.parametrize("jobs", [1, 2])
def test_the_kind_decides_and_not_the_wording(jobs):
    notes = invsim.run(SWEEP, models={"own": noted}, jobs=jobs).attrs["notes"]
    assert notes == GROUPED
    assert kind_of(notes[0]) == "slow"


def test_the_kind_survives_a_search():
    config = SWEEP | {"optimise": {"minimise": "cost", "over": {"y": {"from": 0, "to": 1}}}}
    assert invsim.run(config, models={"own": noted}, jobs=1).attrs["notes"] == GROUPED


def test_the_kind_survives_resuming(tmp_path):
    """Saved work is kept until every experiment of a run has succeeded."""
    configs = [SWEEP, {"name": "later", "model": "broken"}]
    models = {"own": noted, "broken": lambda: 1 / 0}
    with pytest.raises(invsim.CaseError):
        invsim.run(configs, models=models, jobs=1, out=tmp_path)
    frame = invsim.run(SWEEP, models=models, jobs=1, out=tmp_path, resume=True)
    resumed, *notes = frame.attrs["notes"]
    assert "3 of 3 cases were already done" in resumed
    assert notes == GROUPED


def test_the_warning_of_a_case_that_fails_does_not_pass_to_the_next():
    def warns(x: int):
        if x == 0:
            warnings.warn("about to divide by 0", stacklevel=1)
        return {"y": 1 / x}

    task = Task(0, as_model(warns), (), {x: [{"x": x}] for x in (0, 1)})
    assert not solve_task(task)[1][1][0].notes


def test_warnings_from_one_line_are_one_kind_and_the_first_case_keeps_all_of_its_own():
    def warns(x: int):
        for name in ("stock", "backlog"):
            warnings.warn(f"{name} is {x}.", stacklevel=1)
        return {"y": x}

    assert invsim.run(SWEEP, models={"own": warns}, jobs=1).attrs["notes"] == [
        f"At x = 1: Warning: stock is 1. Warning: backlog is 1. {LIKEWISE}"
    ]


@pytest.mark.parametrize("view", [{"plot": {"x": "x", "y": "cost"}}, {"pivot": {"rows": "x"}}])
@pytest.mark.parametrize("notes", [True, False])
def test_a_picture_can_leave_out_the_notes(tmp_path, view, notes):
    config = SWEEP | view | {"name": "t", "figure": {"notes": notes}}
    invsim.run(config, models={"own": noted}, jobs=1, out=tmp_path, formats="svg")
    assert ("idle" in (tmp_path / "t.svg").read_text()) == notes
    assert "idle" in (tmp_path / "t.csv").read_text()
