"""Every bundled experiment against its paper, going by the stored results."""

from functools import partial

import pytest
from support import ROOT

from invsim.catalog import catalog
from invsim.core.text import show
from invsim.runner.analysis.about import read_about
from invsim.runner.analysis.fidelity import compare
from invsim.runner.analysis.loading import load
from invsim.runner.analysis.stored import stored_tables
from invsim.runner.analysis.verdicts import Print
from invsim.runner.configs.bundle import bundled_names
from invsim.runner.configs.experiment import Changes

OUR_OWN = ("examples/", "studies/")
PAPERS = [name for name in bundled_names() if "/" in name and not name.startswith(OUR_OWN)]


@pytest.mark.parametrize("name", PAPERS)
def test_every_miss_is_explained_or_admitted_and_each_erratum_has_its_test(name):
    (experiment,) = load([ROOT / "configs" / f"{name}.yaml"], catalog(), Changes())
    tables = stored_tables(experiment, ROOT / "results")
    comparisons = compare(experiment.document, experiment.config, tables, whole=True)
    assert experiment.name == name
    assert comparisons
    for miss in (c for c in comparisons if c.verdict == "unexplained"):
        assert miss.cause and miss.cause.verdict == "unexplained", miss.cell
    for erratum in (c for c in comparisons if c.verdict == "erratum"):
        path, test = erratum.evidence.split("::")
        assert f"def {test}(" in (ROOT / path).read_text(encoding="utf-8")
    errors = read_about(experiment.document.folder).errors
    assert {c.error for c in comparisons if c.verdict == "erratum"} <= errors.keys()


def past_its_reach(comparison):
    """A value just beyond both the tolerance and what the explanation allows."""
    cause, printed = comparison.cause, Print(comparison.printed)
    if printed.number is None or isinstance(cause.expect, bool):
        return "neither"
    expected = printed if cause.expect is None else Print(show(cause.expect, 15))
    stated = cause.within or (cause.within_pct or 0) / 100 * abs(expected.number)
    digits = expected.tolerance or 0
    if not stated and cause.expect is not None:
        stated = digits + (comparison.tolerance or 0) - (printed.tolerance or 0)
    reach = max(stated, comparison.tolerance or 0) if cause.expect is None else stated
    side = 1 if float(comparison.computed) > printed.number else -1
    return expected.number + side * (1.01 * reach + 1e-9)


@pytest.mark.parametrize("name", PAPERS)
def test_a_value_past_an_explanations_reach_is_unexplained(name):
    (experiment,) = load([ROOT / "configs" / f"{name}.yaml"], catalog(), Changes())
    tables = stored_tables(experiment, ROOT / "results")
    judged = partial(compare, experiment.document, experiment.config, tables, whole=True)
    before = judged()
    explanations = [e for printed in experiment.config.printed for e in printed.explain]
    for explanation in (e for e in explanations if e.verdict not in (None, "unexplained")):
        assert explanation.verdict == "replayed" or explanation.states_its_reach
        cells = {k: c for k, c in enumerate(before) if c.cause is explanation}
        if explanation.verdict == "replayed" and not cells:
            continue  # It excuses nothing, and has the value without the step checked too.
        assert cells, f"never needed: {explanation.reason}"
        saved = {table: frame.copy() for table, frame in tables.frames.items()}
        for cell in cells.values():
            frame = tables.frames[cell.table]
            frame[cell.column] = frame[cell.column].astype(object)
            frame.at[cell.row, cell.column] = past_its_reach(cell)
        after = judged()
        assert {after[k].verdict for k in cells} == {"unexplained"}, explanation.reason
        tables.frames.update(saved)


@pytest.mark.parametrize("paper", sorted({name.rpartition("/")[0] for name in PAPERS}))
def test_a_paper_has_a_finding_and_each_of_its_errors_has_a_test(paper):
    about = read_about(ROOT / "configs" / paper)
    assert about.title and about.claims and about.stands and about.finding
    for error in (error for error in about.errors.values() if error.certain):
        path, test = error.evidence.split("::")
        assert f"def {test}(" in (ROOT / path).read_text(encoding="utf-8")
