"""No command replaces an input, loses what a user wrote, or writes only some of its files."""

import os
import random
import shutil
from itertools import count
from pathlib import Path

import pytest
from matplotlib.figure import Figure
from support import ROOT, STUDY, files_in, kept_aside

import invsim
from invsim.files.writing import Outputs

FORMATS = ("--format", "latex,markdown,xlsx,pdf,svg,html")
OTHER = "model: lost_sales\nparams: {mean: 9, sd: 1}\n"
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


def test_the_results_that_a_report_reads_are_inputs(cli, write):
    write("fill_rate\n0.9\n", "printed.csv")
    assert cli("run", write(OTHER + "printed: {file: printed.csv}", "fidelity.yaml")).code == 0
    assert refused(cli("report", "--force"), "fidelity.csv", "is an input")


@pytest.mark.parametrize(
    "suffix", ["csv", "png", "run.json", "source.json", "density.csv", "tex", "xlsx"]
)
def test_a_users_file_is_kept_aside_unless_forced(cli, write, suffix):
    theirs, config = write(SALES, f"sales.{suffix}"), write(STUDY + "tables: density", "sales.yaml")
    before, command = files_in("."), ("run", config, "--out", ".", "--format", "tex,xlsx")
    assert (cli(*command, "--dry-run").code, files_in(".")) == (0, before)
    (line,) = [line for line in cli(*command).err.splitlines() if ".invsim/replaced" in line]
    assert str(theirs) in line
    write("more", theirs)
    assert "replaced" not in cli(*command, "--force").err
    assert theirs.read_bytes() not in (SALES.encode(), b"more")
    assert kept_aside() == {str(theirs): [SALES.encode()]}


@pytest.mark.parametrize("suffix", ["csv", "tex", "md"])
def test_each_edit_is_kept_aside_and_never_over_an_earlier_one(cli, write, suffix):
    cli("run", write(STUDY), "--format", "tex,md")
    path = Path(f"results/study.{suffix}")
    ours = path.read_bytes()
    edits = [ours + b"first\n", ours + b"second\n"]
    for edit in edits:
        path.write_bytes(edit)
        assert "results/.invsim/replaced" in cli("run", "study.yaml").err
        assert path.read_bytes() == ours
    assert kept_aside("results") == {path.name: edits}


def test_a_csv_that_is_left_since_it_passes_check_is_still_the_users(cli, write):
    cli("run", write(STUDY))
    path = Path("results/study.csv")
    path.write_bytes(resaved := path.read_bytes().replace(b"\n", b"\r\n"))
    assert "Unchanged" in cli("run", "study.yaml").err
    cli("run", write(STUDY.replace("sd: 1", "sd: 2")))
    assert kept_aside("results") == {"study.csv": [resaved]}


@pytest.mark.parametrize("name", ["study.density.csv", "study.png"])
def test_a_users_file_among_our_results_is_kept_aside(cli, write, name):
    cli("run", write(STUDY))
    write(SALES, f"results/{name}")
    cli("run", write(STUDY + "tables: density"))
    assert kept_aside("results") == {name: [SALES.encode()]}


@pytest.mark.parametrize("other", [OTHER, STUDY.replace("sd: 1", "sd: 2")])
def test_the_results_of_another_config_of_the_same_name_are_kept_aside(cli, write, other):
    cli("run", write(STUDY + "tables: density", "a/study.yaml"), "--format", "latex")
    before = files_in("results")
    assert cli("run", write(other, "b/study.yaml")).code == 0
    assert kept_aside("results") == {name: [content] for name, content in before.items()}
    assert not Path("results/study.density.csv").exists()


def test_the_library_keeps_the_same_rule_and_says_so(write, tmp_path, caplog):
    write(SALES, "sales.csv")
    config = {"name": "sales", "model": "twice", "sweep": {"x": [1, 2]}}
    models = {"twice": lambda x: {"y": 2 * x}, "thrice": lambda x: {"y": 3 * x}}
    for changes in ({}, {"sweep": {"x": [3]}}, {"model": "thrice"}):
        invsim.run(config | changes, models=models, out=tmp_path)
    assert kept_aside(tmp_path)["sales.csv"] == [SALES.encode(), b"x,y\n3,6\n"]
    write(SALES, "summary.csv")
    invsim.lead_times(LEAD_TIMES[1], ordered="ordered", received="received", out=tmp_path)
    write(SALES, "plan.csv")
    invsim.plan(PLAN[1], lead_time=2, service_level=0.9, method="smoothing", out=tmp_path)
    assert caplog.text.count(".invsim/replaced") == 4


def test_a_failed_run_keeps_a_users_partial_file_and_leaves_the_results(cli, write):
    own = {"models": {"m": lambda x: {"y": 1 / x}}}
    cli("run", write("model: m\nsweep: {x: [1, 2]}"), **own)
    before = files_in("results")
    write(SALES, "results/study.partial.csv")
    assert ".invsim/replaced" in cli("run", write("model: m\nsweep: {x: [1, 0]}"), **own).err
    assert files_in("results").items() > before.items()
    assert "partial" not in cli("run", write("model: m\nsweep: {x: [1]}"), **own).err
    assert files_in("results").keys() == before.keys()
    assert kept_aside("results") == {"study.partial.csv": [SALES.encode()]}


def test_plain_reruns_keep_nothing_aside_and_say_nothing_of_it(cli):
    commands = [("run", "ejor/table2", "--out", ".", *FORMATS), LEAD_TIMES]
    commands += [("report", "--results", ".", "--format", "html,latex")]
    commands += [(*PLAN, 0.9, "--format", "html,xlsx")]
    for command in commands * 2:
        done = cli(*command)
        notes = [line for line in done.err.splitlines() if "Note" in line]
        # The report names the paper's other tables, which have not been run.
        assert (done.code, [note for note in notes if "Left out" not in note]) == (0, [])
    assert not Path(".invsim/replaced").exists()
    # Only the record differs from run to run, by its times.
    shutil.rmtree(".invsim")
    assert [cli(*command).code for command in commands] == [0] * 4
    assert list(kept_aside()) == ["table2.run.json"]


@pytest.mark.parametrize("lost", [[], [".invsim/written.json", "study.run.json"], ["study.csv"]])
def test_a_rerun_renews_the_formats_that_are_there(cli, write, lost):
    cli("run", write(STUDY), "--format", "latex,markdown,svg")
    before = files_in("results")
    for name in (*lost, "study.svg"):
        Path("results", name).unlink(missing_ok=True)
    assert cli("run", write(OTHER)).code == 0
    after = files_in("results")
    assert after.keys() == before.keys() - {"study.svg"}
    assert not after.items() & before.items()


def test_a_paper_that_has_the_studys_name_is_not_taken_for_a_format(cli, write):
    paper = write("My paper", "study.tex")
    for _ in range(2):
        assert cli("run", write(STUDY), "--out", ".", "--force").code == 0
    shutil.rmtree(".invsim")
    assert "not from this run: study.tex" in cli("run", "study.yaml", "--out", ".").err
    assert paper.read_text() == "My paper"


@pytest.mark.parametrize("content", [b"", b"[1]", b'{"study.csv": 3}', b"\xff"])
def test_a_damaged_list_of_checksums_only_means_that_more_is_kept(cli, write, content):
    cli("run", write(STUDY))
    before = files_in("results")
    Path("results/.invsim/written.json").write_bytes(content)
    assert cli("run", write(OTHER)).code == 0
    assert kept_aside("results") == {name: [content] for name, content in before.items()}


@pytest.mark.parametrize("force", [(), ("--force",)])
def test_a_link_is_never_written_through(cli, write, force):
    cli("run", write(STUDY))
    Path("results/study.csv").rename("mine.csv")
    before = Path("mine.csv").read_bytes()
    Path("results/study.csv").symlink_to("../mine.csv")
    Path("results/study.md").symlink_to("../absent.md")
    assert cli("run", write(OTHER), "--format", "md", *force).code == 0
    assert (Path("mine.csv").read_bytes(), Path("absent.md").exists()) == (before, False)
    links = [path.name for path in sorted(Path("results").rglob("*")) if path.is_symlink()]
    assert links == ([] if force else ["study.csv", "study.md"])


def test_a_table_keeps_aside_another_experiments_cases(cli, write):
    assert [cli("run", write(STUDY, f"{name}.yaml")).code for name in ("a.density", "a")] == [0, 0]
    theirs = Path("results/a.density.csv").read_bytes()
    cli("run", write(STUDY + "tables: density", "a.yaml"))
    assert kept_aside("results") == {"a.density.csv": [theirs]}


@pytest.mark.parametrize(
    ("command", "name"),
    [
        (LEAD_TIMES, "crossover.yaml"),
        (LEAD_TIMES, "lead_times.csv"),
        ((*PLAN, 0.9), "item-1-0001.yaml"),
        ((*PLAN, 0.9), "plan.csv"),
    ],
)
def test_planning_keeps_an_edited_file_aside(cli, command, name):
    cli(*command)
    Path(name).write_bytes(edited := Path(name).read_bytes().replace(b"\n", b",mine\n"))
    done = cli(*command)
    assert (done.code, done.err.count(".invsim/replaced")) == (0, 1)
    assert kept_aside() == {name: [edited]}


def test_an_items_config_does_not_outlive_its_plan(cli):
    cli(*PLAN, 0.9)
    without = (*PLAN[:-3], "--service-level")
    for target, exists in ((0.9, True), (0.99, False)):
        assert cli(*without, target).code == 0
        assert Path("item-1-0001.yaml").exists() == exists


def test_leftovers_are_removed_if_they_are_ours_and_else_named(cli, write):
    cli("run", write(STUDY + "tables: density\nbest: {minimise: order_up_to, over: mean}"))
    write("my edit", "results/study.best.csv")
    shutil.copy("results/study.csv", "results/study.backup.csv")
    done = cli("run", write(STUDY), "--force")
    left = ["backup.csv", "best.csv", "csv", "png", "run.json", "source.json"]
    assert sorted(files_in("results")) == [f"study.{suffix}" for suffix in left]
    assert "not from this run: results/study.backup.csv, results/study.best.csv" in done.err


@pytest.mark.parametrize("seed", range(3))
def test_no_mix_of_commands_edits_and_deletions_loses_what_a_user_wrote(
    cli, write, monkeypatch, seed
):
    rng, out = random.Random(seed), Path("out")
    # Drawing would take nearly all the time. These pictures are sometimes new, and sometimes not.
    monkeypatch.setattr(
        Figure, "savefig", lambda _, file, **__: file.write(rng.choice([b"a", b"b"]))
    )
    write("fill_rate\n0.9\n", "printed.csv")
    write("demand\n" + "4\n6\n5\n" * 4, "sales.csv")
    names = ["study.csv", "study.best.csv", "study.md", "study.run.json", "README.md", "plan.csv"]
    names += ["report/study.md", "report.tex", "item-1-demand.yaml", "crossover.yaml"]

    def run():
        config = f"model: lost_sales\nparams: {{mean: 9}}\nsweep: {{sd: [{rng.randint(1, 2)}]}}\n"
        config += "printed: {file: ../printed.csv}\n"
        config += rng.choice(["", "best: {maximise: fill_rate, over: sd}"])
        path, formats = rng.choice("ab") + "/study.yaml", rng.choice(["csv", "md", "tex"])
        return [("run", write(config, path), "--format", formats, "--out")]

    def report():
        return [*run(), ("report", "--format", rng.choice(["md", "latex"]), "--results")]

    def plan():
        words = ["--lead-time=1", "--method=smoothing", *rng.choice([[], ["--config-for=demand"]])]
        return [("plan", "sales.csv", *words, "--service-level", rng.choice([0.6, 0.99]), "--out")]

    def lead_times():
        return [(*LEAD_TIMES, "--period", rng.choice(["day", "week"]), "--out")]

    mine = {}  # What the user wrote, and where they last saw it.
    for step, commands in enumerate(rng.sample([run, report, plan, lead_times] * 4, 16)):
        ours = [path for path in out.rglob("*.*") if ".invsim" not in path.parts]
        for path in rng.sample(sorted({*ours, *(out / name for name in names)}), 5):
            old = path.read_bytes() if path.exists() else b""
            mine.pop(old, None)  # A user may change or delete their own work.
            path.parent.mkdir(parents=True, exist_ok=True)
            if rng.random() < 0.3:
                path.unlink(missing_ok=True)
            else:
                path.write_bytes(rng.choice([old, b""]) + f"{path} {step}\n".encode())
                mine[path.read_bytes()] = path
        if rng.random() < 0.15:
            (out / ".invsim/written.json").unlink(missing_ok=True)
        for words in commands():
            done = cli(*words, out)
            assert done.code == 0, done.err
        kept = [content for copies in kept_aside(out).values() for content in copies]
        for content, path in mine.items():
            assert content in kept or path.read_bytes() == content, (step, words, path)


def test_a_kill_at_any_moment_loses_nothing(tmp_path, monkeypatch):
    """The folder is copied before each change to it, which is what a kill would leave."""

    def write(folder, content):
        Outputs(folder, "test").write({folder / name: content for name in ("a", "b", "sub/c")})

    out, moments, copying = tmp_path / "out", count(), []
    write(out, b"old")
    (out / "b").write_bytes(b"mine")

    def watched(call):
        def copy_first(*args, **options):
            if not copying:
                copying.append(True)
                shutil.copytree(out, tmp_path / f"killed {next(moments)}")
                copying.clear()
            return call(*args, **options)

        return copy_first

    with monkeypatch.context() as patch:
        for name in ("replace", "link", "unlink", "fsync", "mkdir"):
            patch.setattr(os, name, watched(getattr(os, name)))
        write(out, b"new")
    assert next(moments) > 12
    for folder in tmp_path.glob("killed *"):
        write(folder, b"newer")
        assert b"mine" in kept_aside(folder)["b"]
        assert files_in(folder) == {"a": b"newer", "b": b"newer"}


def test_a_second_ctrl_c_while_files_are_put_back_loses_nothing(tmp_path, monkeypatch):
    (tmp_path / "a").write_bytes(b"mine")
    replace, moves = os.replace, count()

    def once(source, target):
        if next(moves):
            raise KeyboardInterrupt
        replace(source, target)

    monkeypatch.setattr("os.replace", once)
    with pytest.raises(KeyboardInterrupt):
        Outputs(tmp_path, "test").write({tmp_path / name: b"new" for name in "ab"})
    assert kept_aside(tmp_path) == {"a": [b"mine"]}


def test_a_disk_too_full_for_the_copy_leaves_a_users_file_in_place(cli, write, monkeypatch):
    def full(source, target, **options):
        Path(target).write_bytes(b"")
        raise OSError(28, "No space left on device")

    write(SALES, "results/study.csv")
    monkeypatch.setattr("os.link", full)
    monkeypatch.setattr("shutil.copy2", full)
    assert cli("run", write(STUDY)).code == 1
    assert (files_in("results"), kept_aside("results")) == ({"study.csv": SALES.encode()}, {})


@pytest.mark.parametrize("locked", ["study.csv", "study.png", "study.md", "study.run.json"])
def test_outputs_are_replaced_all_together_or_not_at_all(cli, write, monkeypatch, locked):
    cli("run", write(STUDY + "tables: density"))
    write(SALES, "results/study.png")
    before, replace = files_in("results"), os.replace

    def as_on_windows(source, target):
        if Path(target).name == locked:
            raise PermissionError(13, "Access is denied")
        replace(source, target)

    monkeypatch.setattr("os.replace", as_on_windows)
    done = cli("run", write(STUDY.replace("sd: 1", "sd: 2")), "--format", "markdown")
    assert (done.code, locked in done.err, "are unchanged" in done.err) == (1, True, True)
    assert (files_in("results"), kept_aside("results")) == (before, {})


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
