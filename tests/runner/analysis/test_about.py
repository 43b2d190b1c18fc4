"""The front matter of a paper's about.md."""

import pytest

from invsim.core.errors import InputError
from invsim.runner.analysis.about import read_about


def about(tmp_path, *lines):
    (tmp_path / "about.md").write_text("\n".join(["---", "title: On stock", *lines, "---", ""]))
    return read_about(tmp_path)


def test_results_keep_the_papers_order(tmp_path):
    results = about(
        tmp_path,
        "results:",
        "  Table 5: {what: Service., experiment: doe/table5}",
        "  Lemma 2: {holds: false, error: sign}",
        "  Figure 1: {unchecked: Its data are private.}",
    ).results
    assert list(results) == ["Table 5", "Lemma 2", "Figure 1"]
    assert (results["Table 5"].experiment, results["Lemma 2"].error) == (["doe/table5"], ["sign"])


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ("{what: A bound.}", "Give its experiment"),
        ("{holds: true}", "Give the evidence"),
        ("{holds: false}", "Name the error"),
        ("{holds: true, evidence: test_it, unchecked: No data.}", "not both"),
        ("{experimnt: doe/table5}", "'experiment'"),
        ("{holds: perhaps}", "perhaps"),
    ],
)
def test_a_result_that_says_too_little_or_too_much_is_refused_at_its_line(tmp_path, entry, words):
    with pytest.raises(InputError, match=rf"about\.md\D+5\b.*{words}"):
        about(tmp_path, "results:", "  Table 1: {experiment: doe/table1}", f"  Lemma 2: {entry}")


def test_a_summary_has_at_most_thirty_words(tmp_path):
    assert about(tmp_path, "summary:" + " word" * 30).summary
    with pytest.raises(InputError, match=r"about\.md\D+3\b.*31 words"):
        about(tmp_path, "summary:" + " word" * 31)
