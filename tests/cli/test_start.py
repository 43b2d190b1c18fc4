"""A command imports only what it needs. experiments/benchmark_start.py has the times."""

import subprocess
import sys

import pytest
from support import ROOT

from invsim.catalog import MODELS

THREE = "model: simulation\nparams: {mean: 9, sd: 2, periods: 1000}\nsweep: {gain: [0.5, 0.7, 1]}\n"


def imported(folder, *statements):
    """The modules that a new process holds once it has run some statements."""
    lines = [
        "import atexit, pathlib, sys, invsim",
        "atexit.register(lambda: pathlib.Path('modules').write_text(' '.join(sys.modules)))",
        *statements,
    ]
    done = subprocess.run([sys.executable, "-c", "\n".join(lines)], cwd=folder, capture_output=True)
    assert done.returncode == 0, done.stderr
    return set((folder / "modules").read_text().split())


def models_in(modules):
    return {name for name in MODELS if f"invsim.models.{name}" in modules}


@pytest.mark.parametrize("command", ["list", "--help"])
def test_listing_imports_no_numerical_library(tmp_path, command):
    modules = imported(tmp_path, f"invsim.main([{command!r}])")
    assert not modules & {"numpy", "scipy", "pandas", "numba", "matplotlib", "pydantic"}


def test_a_run_and_a_rerun_import_only_their_model(tmp_path):
    (tmp_path / "three.yaml").write_text(THREE)
    for _ in range(2):
        modules = imported(tmp_path, "invsim.main(['run', 'three.yaml'])")
        assert models_in(modules) == {"simulation"}
        assert not modules & {"invsim.papers", "invsim.planning.plan", "xlsxwriter"}
        assert not modules & {"scipy.stats", "scipy.optimize"}


def test_a_papers_table_imports_only_its_paper(tmp_path):
    modules = imported(tmp_path, "invsim.run('ejor/table2')")
    assert "invsim.papers.ejor" in modules and "lot_sizing" not in models_in(modules)
    assert not modules & {"invsim.papers.iesm", "invsim.papers.capacitated", "scipy.stats"}


def test_a_models_function_imports_no_other_model_planner_or_runner(tmp_path):
    modules = imported(tmp_path, "invsim.simulation")
    assert models_in(modules) == {"simulation"}
    assert not modules & {"invsim.runner", "invsim.planning", "pandas", "matplotlib", "scipy.stats"}


def test_a_plan_imports_no_model_or_runner(tmp_path):
    history = str(ROOT / "configs/examples/history.csv")
    modules = imported(tmp_path, f"invsim.plan({history!r}, lead_time=2, service_level=0.9)")
    assert not modules & {"invsim.runner", "invsim.models", "matplotlib", "scipy.stats"}
