"""What the bundled papers' about.md files name, and the opening that they give the report."""

import ast
import re
from functools import cache

import pytest
from support import ROOT

from invsim.runner.analysis.about import read_about
from invsim.runner.configs.bundle import bundled_names
from invsim.runner.configs.discovery import configs

FOLDERS = sorted(path.parent for path in (ROOT / "configs").glob("*/about.md"))
each_paper = pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)


@cache
def functions_in(path):
    tree = ast.parse((ROOT / path).read_text("utf-8"))
    return {node.name for node in tree.body if isinstance(node, ast.FunctionDef)}


@each_paper
def test_all_evidence_names_a_test_that_exists(folder):
    about = read_about(folder)
    printed = [each for _, config in configs([folder]) for each in config.printed]
    explanations = [explanation for each in printed for explanation in each.explain]
    cited = [*about.errors.values(), *about.results.values(), *explanations]
    proofs = {each.evidence for each in cited if each.evidence}
    assert proofs
    for proof in proofs:
        path, _, test = proof.partition("::")
        assert test.startswith("test_") and test.partition("[")[0] in functions_in(path), proof


@each_paper
def test_results_name_experiments_and_errors_that_exist(folder):
    about, experiments = read_about(folder), set(bundled_names())
    assert about.short and about.summary and (about.results or about.benchmark)
    for title, result in about.results.items():
        assert set(result.experiment) <= experiments, title
        assert set(result.error) <= about.errors.keys(), title


def test_the_stored_report_opens_with_under_300_words_of_prose():
    opening = (ROOT / "results/README.md").read_text("utf-8").partition("<a id=")[0]
    assert "|" not in opening
    assert len(re.findall(r"\S*\w\S*", opening)) < 300
