"""What the YAML writer writes, the reader of configs reads back."""

import pytest
import yaml

from invsim.files.yaml_text import Commented, Inline, Quoted, yaml_text
from invsim.runner.configs.yaml_reader import read_value

AWKWARD = [
    *("", " a", "a ", "null", "True", "007", "1e6", "-.5", "~", "a, b", "a: b", "a #b", "*a"),
    *('"a"', "a\\n", "a\nb: c", "a\tb", "a\x7f\x85\u2028b", "Größe 📦", "x " * 200),
    *("nULL", "−5", "1_0", "a?", "a, b/c (d)", "no"),
]


@pytest.mark.parametrize("text", AWKWARD)
def test_text_stays_text(text):
    config = {"title": text, "name": Quoted(text), "list": [text], "plot": Inline(x=text)}
    assert read_value(yaml_text(config), "here") == config


def test_the_layout_and_the_comments():
    config = {
        "title": Commented(Quoted("Bolts"), above="One.\nTwo."),
        "params": {
            "mean": Commented(1 / 3, above="Three."),
            "lead_time": Commented({1: 0.25, 2: 0.75}, beside="weeks"),
        },
        "plot": Inline(x="mean", y=["cost", None, True]),
        "sweep": {},
    }
    assert yaml_text(config, digits=3).splitlines() == [
        "# One.",
        "# Two.",
        'title: "Bolts"',
        "params:",
        "  # Three.",
        "  mean: 0.333",
        "  lead_time:  # weeks",
        "    1: 0.25",
        "    2: 0.75",
        "plot: {x: mean, y: [cost, null, true]}",
        "sweep: {}",
    ]
    assert yaml.safe_load(yaml_text(config))["params"]["mean"] == 1 / 3
