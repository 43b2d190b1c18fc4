from pathlib import Path

import invsim
from invsim.core.columns import Role, Roles


def test_a_stored_header_gives_each_columns_role_and_owner():
    roles = Roles().read(["gain_given", "cost", "cost_diff_se", "_se"])
    assert (roles.role("gain_given"), roles.shown_as("gain_given")) == (Role.GIVEN, "gain")
    assert (roles.role("cost_diff_se"), roles.source("cost_diff_se")) == (Role.SE, "cost_diff")
    assert roles.owner("cost_diff_se") == "cost"
    assert roles.role("cost") is roles.role("_se") is None


def test_a_parameter_has_no_role_whatever_it_is_called(tmp_path):
    config = {"model": "own", "sweep": {"credit_given": [1, 2]}, "baseline": {"credit_given": 1}}
    models = {"own": lambda credit_given: {"cost": 2.0 * credit_given}}
    invsim.run(config, models=models, out=tmp_path, formats=["markdown"])
    text = Path(tmp_path, "experiment.md").read_text(encoding="utf-8")
    assert "| Credit given | Cost | Difference |" in text
