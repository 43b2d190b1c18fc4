"""Finding one's way in report.html, as Chromium shows it."""

import pytest
from browser import chromium

import invsim

CONFIG = """
name: {name}/table1
title: "Table 1: availability"
model: lost_sales
params: {{mean: 100, safety_factor: 0}}
cases: [{{label: i}}, {{label: ii}}]
sweep: {{sd: {{from: 1, to: 24}}}}
labels: {{label: Case, sd: σ}}
pivot: {{rows: [label, output], columns: sd, values: [availability, fill_rate]}}
printed:
  file: {name}.csv
  explain: [{{where: {{label: ii}}, verdict: erratum, expect: 0.5, reason: It is a half.}}]
"""


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("browser")) as started:
        yield started


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    """Doe prints two values, of which the one in the last column is wrong, and Roe prints one."""
    folder = tmp_path_factory.mktemp("report")
    for name, more in (("doe", "ii,24,0.70\n"), ("roe", "")):
        (folder / f"{name}.csv").write_text("label,sd,availability\ni,1,0.50\n" + more)
        (folder / f"{name}.yaml").write_text(CONFIG.format(name=name), "utf-8")
    invsim.run(folder, out=folder / "results", jobs=1)
    invsim.report(results=folder / "results", formats=["html"])
    return folder / "results/report.html"


def is_in_sight(browser, element):
    """Whether the element is what a reader sees at its own middle."""
    return browser.value(
        f"""(element => {{
            const {{x, y, width, height}} = element.getBoundingClientRect();
            return element.contains(document.elementFromPoint(x + width / 2, y + height / 2));
        }})({element})"""
    )


@pytest.mark.parametrize("width", [1280, 390])
def test_an_error_leads_to_its_cell_and_the_rows_names_stay_in_sight(browser, report, width):
    browser.open(report, width)
    link, cell = "[id='errors:doe'] a[href^='#cell']", "document.querySelector('td:target')"
    assert browser.texts(link) == ["Table 1", "Availability, case ii, σ = 24"]
    browser.click(link)
    assert "0.70 erratum" in browser.texts("td:target")[0]
    assert browser.value(f"{cell}.closest('.scroll').scrollLeft") > 0
    for element in (cell, f"{cell}.parentNode.cells[0]", f"{cell}.parentNode.cells[1]"):
        assert is_in_sight(browser, element), element


def test_every_section_has_a_link_back(browser, report):
    browser.open(report)
    assert len(browser.texts("section > .back a")) == len(browser.texts("section"))
    browser.click("[id='item:roe/table1'] > .back a")
    assert is_in_sight(browser, "document.getElementById('results:roe').firstElementChild")
    browser.click("[id='results:roe'] > .back a")
    assert is_in_sight(browser, "document.querySelector('h1')")


def test_the_total_stays_last_when_the_papers_are_sorted(browser, report):
    browser.open(report)
    table = "[id='paper:printed-values']"
    for order in (["roe", "doe", "All"], ["doe", "roe", "All"]):
        browser.click(f"{table} th:nth-child(2) button")
        assert browser.texts(f"{table} tbody td:first-child") == order
