"""No command replaces an input, or a file that is not its own, or only some of its files."""

import os
import shutil
from pathlib import Path

import pytest
from support import ROOT, STUDY, files_in

import invsim

FORMATS = ("--format", "latex,markdown,xlsx,pdf,svg")
TYPED = "mean,lead_time,order_up_to\n1,1,9.99\n"
SALES = "month,units\nJan,4\n"
LEAD_TIMES = ("lead-times", ROOT / "configs/examples/shipments.csv", "--out", ".")
LEAD_TIMES += ("--ordered", "ordered", "--received", "received")
PLAN = ("plan", ROOT / "configs/examples/history.csv", "--method", "smoothing", "--out", ".")
PLAN += ("--lead-time", 2, "--config-for", "0001", "--service-level")


def refused(done, *words):
    return done.code == 2 and all(word in done.err for word in words)


@pytest.mark.parametrize("force", [(), ("--force",)])
def test_printed_values_are_never_replaced(cli, write, force):
    write(TYPED, "table1.csv")
    write(STUDY, "first.yaml")
    write(STUDY + "printed: {file: table1.csv}", "table1.yaml")
    before = files_in(".")
    assert refused(cli("run", "first.yaml", "table1.yaml", "--out", ".", *force), "is an input")
    assert files_in(".") == before


def test_an_input_is_known_under_another_name_and_from_another_config(cli, write):
    write(TYPED, "out/study.csv")
    Path("typed.csv").symlink_to("out/study.csv")
    other = write(STUDY + "printed: {file: typed.csv}", "other.yaml")
    assert refused(cli("run", write(STUDY), other, "--out", "out", "--force"), "is an input")


def test_a_file_that_a_users_model_is_given_is_an_input(cli, write):
    write("units\n4\n", "study.csv")
    own = {"models": {"total": lambda file: {"units": len(Path(file).read_text())}}}
    config = write("model: total\nparams: {file: study.csv}")
    assert refused(cli("run", config, "--out", ".", **own), "is an input")


@pytest.mark.parametrize("suffix", ["csv", "png", "run.json", "density.csv", "tex", "md", "xlsx"])
def test_a_users_file_is_replaced_only_by_force(cli, write, suffix):
    theirs, config = write(SALES, f"sales.{suffix}"), write(STUDY + "tables: density", "sales.yaml")
    before, command = files_in("."), ("run", config, "--out", ".", "--format", "tex,md,xlsx")
    assert refused(cli(*command), str(theirs), "--force")
    assert refused(cli(*command, "--dry-run"), str(theirs))
    assert files_in(".") == before
    assert cli(*command, "--force").code == 0
    assert theirs.read_bytes() != SALES.encode()


@pytest.mark.parametrize("suffix", ["csv", "tex", "md", "xlsx", "pdf", "svg"])
def test_a_users_file_that_joins_our_results_is_kept_too(cli, write, suffix):
    assert cli("run", write(STUDY), "--out", ".").code == 0
    theirs = write("# study\n\nMy paper.\n", f"study.{suffix}")
    assert refused(cli("run", "study.yaml", "--out", ".", "--format", suffix), str(theirs))


def test_the_library_keeps_the_same_rule_for_a_users_model(write, tmp_path):
    write(SALES, "sales.csv")
    config = {"name": "sales", "model": "twice", "sweep": {"x": [1, 2]}}
    options = {"models": {"twice": lambda x: {"y": 2 * x}}, "out": tmp_path}
    with pytest.raises(invsim.InputError, match="force=True"):
        invsim.run(config, **options)
    assert (tmp_path / "sales.csv").read_text() == SALES
    invsim.run(config, **options, force=True)
    (tmp_path / "sales.run.json").unlink()
    invsim.run({**config, "sweep": {"x": [3]}}, **options)
    assert (tmp_path / "sales.csv").read_text() == "x,y\n3,6\n"


@pytest.mark.parametrize("deleted", [["run.json"], ["csv"], ["run.json", "csv"]])
def test_our_own_results_rerun_with_no_flag(cli, write, deleted):
    assert cli("run", write(STUDY + "tables: density"), *FORMATS).code == 0
    for suffix in deleted:
        Path(f"results/study.{suffix}").unlink()
    other = "model: lost_sales\nparams: {mean: 9, sd: 1}\ntables: density"
    assert cli("run", write(other), *FORMATS).code == 0


def test_an_experiment_and_a_report_leave_each_others_files(cli, write):
    assert [cli(*words).code for words in (["run", "ejor/table2"], ["report"])] == [0, 0]
    assert refused(cli("run", write(STUDY, "fidelity.yaml")), "fidelity.csv")
    assert cli("run", "fidelity.yaml", "--force").code == 0
    assert refused(cli("report"), "fidelity.csv")
    assert cli("report", "--force").code == 0


def test_a_table_does_not_replace_another_experiments_cases(cli, write):
    assert [cli("run", write(STUDY, f"{name}.yaml")).code for name in ("a.density", "a")] == [0, 0]
    assert refused(cli("run", write(STUDY + "tables: density", "a.yaml")), "a.density.csv")


@pytest.mark.parametrize("name", ["summary.csv", "lead_times.csv", "skipped.csv", "crossover.yaml"])
def test_lead_times_keeps_a_users_file(cli, write, name):
    write("lead_time,probability\n2,1\n", name)
    before = files_in(".")
    assert refused(cli(*LEAD_TIMES), name)
    assert files_in(".") == before
    assert cli(*LEAD_TIMES, "--force").code == 0


@pytest.mark.parametrize("checksum", [True, False], ids=["now", "as release 0.1.0 wrote it"])
@pytest.mark.parametrize(
    ("first", "second", "name"),
    [
        (LEAD_TIMES, (*LEAD_TIMES, "--period", "day"), "crossover.yaml"),
        ((*PLAN, 0.9), (*PLAN, 0.99), "item-1-0001.yaml"),
    ],
    ids=["lead-times", "plan"],
)
def test_a_config_is_rewritten_until_it_is_edited(cli, first, second, name, checksum):
    assert cli(*first).code == 0
    lines = Path(name).read_text().splitlines(keepends=True)
    written = "".join(lines if checksum else lines[:-1])
    Path(name).write_text(written.replace("mean: ", "mean: 1"))
    before = files_in(".")
    assert refused(cli(*second), name, "--force")
    assert files_in(".") == before
    Path(name).write_text(written, newline="\r\n")
    assert cli(*second).code == 0
    assert Path(name).read_text() != written


@pytest.mark.parametrize("name", ["plan.csv", "replay.csv", "plan.png"])
def test_plan_keeps_a_users_file(cli, write, name):
    write(SALES, name)
    assert refused(cli(*PLAN, 0.9), name)
    assert cli(*PLAN, 0.9, "--force").code == 0


def test_an_items_config_does_not_outlive_its_plan(cli):
    cli(*PLAN, 0.9)
    without = (*PLAN[:-3], "--service-level")
    assert "Left alone, and not from this run: item-1-0001.yaml" in cli(*without, 0.9).err
    assert cli(*without, 0.99).code == 0
    assert not Path("item-1-0001.yaml").exists()


def test_leftovers_are_removed_if_they_are_ours_and_else_named(cli, write):
    cli("run", write(STUDY + "tables: density"), *FORMATS)
    with Path("results/study.tex").open("a") as table:
        table.write("% my edit")
    shutil.copy("results/study.csv", "results/study.backup.csv")
    done = cli("run", write(STUDY))
    left = ["backup.csv", "csv", "png", "run.json", "tex"]
    assert sorted(os.listdir("results")) == [f"study.{suffix}" for suffix in left]  # noqa: PTH208
    assert "not from this run: results/study.backup.csv, results/study.tex" in done.err


def test_with_no_record_a_dropped_table_is_still_removed(cli, write):
    cli("run", write(STUDY + "tables: density"), "--format", "latex")
    Path("results/study.run.json").unlink()
    assert "not from this run: results/study.tex" in cli("run", write(STUDY)).err
    assert not Path("results/study.density.csv").exists()


@pytest.mark.parametrize("locked", ["study.csv", "study.png", "study.md", "study.run.json"])
def test_outputs_are_replaced_all_together_or_not_at_all(cli, write, monkeypatch, locked):
    cli("run", write(STUDY + "tables: density"))
    before, replace = files_in("results"), os.replace

    def as_on_windows(source, target):
        if Path(target).name == locked:
            raise PermissionError(13, "Access is denied")
        replace(source, target)

    monkeypatch.setattr("os.replace", as_on_windows)
    done = cli("run", write(STUDY.replace("sd: 1", "sd: 2")), "--format", "markdown")
    assert (done.code, locked in done.err, "are unchanged" in done.err) == (1, True, True)
    assert files_in("results") == before


def test_a_mixture_that_cannot_be_undone_is_admitted(cli, write, monkeypatch):
    cli("run", write(STUDY))
    old, replace, moves = Path("results/study.csv").read_bytes(), os.replace, []

    def fail(*paths):
        raise OSError(5, "Input/output error")

    def once(source, target):
        (fail if moves else replace)(source, target)
        moves.append(target)

    monkeypatch.setattr("os.replace", once)
    monkeypatch.setattr("shutil.copy2", fail)
    done = cli("run", write(STUDY.replace("sd: 1", "sd: 2")))
    assert ("study.csv could not be put back" in done.err, "unchanged" in done.err) == (True, False)
    assert Path("results/.study.csv.invsim-old").read_bytes() == old
