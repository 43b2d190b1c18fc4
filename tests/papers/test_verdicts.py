"""Every bundled experiment against its paper, going by the stored results."""

import pytest
from support import ROOT

from invsim.catalog import catalog
from invsim.runner.analysis.fidelity import compare
from invsim.runner.analysis.loading import load
from invsim.runner.analysis.stored import stored_tables
from invsim.runner.configs.bundle import bundled_names
from invsim.runner.configs.experiment import Changes

PAPERS = [name for name in bundled_names() if "/" in name and not name.startswith("examples/")]


@pytest.mark.parametrize("name", PAPERS)
def test_no_printed_cell_is_unexplained_and_each_erratum_has_its_test(name):
    (experiment,) = load([ROOT / "configs" / f"{name}.yaml"], catalog(), Changes())
    tables = stored_tables(experiment, ROOT / "results")
    comparisons = compare(experiment.document, experiment.config, tables, whole=True)
    assert experiment.name == name
    assert comparisons
    assert [c.cell for c in comparisons if c.verdict == "unexplained"] == []
    for erratum in (c for c in comparisons if c.verdict == "erratum"):
        path, test = erratum.evidence.split("::")
        assert f"def {test}(" in (ROOT / path).read_text(encoding="utf-8")
    given = {e.verdict for printed in experiment.config.printed for e in printed.explain}
    assert given - {None} <= {c.verdict for c in comparisons}, "an explanation is never needed"
