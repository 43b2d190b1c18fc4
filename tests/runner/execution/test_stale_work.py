"""A run with a user's code reuses saved work only when it is asked to."""

import subprocess
from pathlib import Path

import pytest
from support import STUDY

import invsim

CONFIG = {"name": "study", "model": "m", "sweep": {"x": [1, 2, 3]}}


@pytest.fixture
def shop(cli):
    """A model that reads its price through another program, and fails for the x in `broken`."""

    def cost(x: int):
        cost.calls.append(x)
        if x in cost.broken:
            raise RuntimeError("not yet")
        return {"cost": x * int(subprocess.check_output(["cat", "price"]))}

    def run(price, broken=(), **options):
        Path("price").write_text(str(price))
        cost.calls, cost.broken = [], broken
        try:
            frame = invsim.run(CONFIG, models={"m": cost}, out="results", jobs=1, **options)
        except invsim.CaseError as error:
            frame = error.frame
        return frame["cost"].tolist() if len(frame) else [], cost.calls

    return run


def test_a_rerun_starts_afresh_and_says_that_it_could_have_resumed(shop, caplog):
    assert shop(10, broken=[1]) == ([20, 30], [1, 2, 3])
    assert shop(99) == ([99, 198, 297], [1, 2, 3])
    assert "2 of 3 cases" in caplog.text and "--resume" in caplog.text
    caplog.clear()
    shop(99)
    assert caplog.text == ""


def test_a_run_resumes_when_asked(shop, caplog):
    shop(10, broken=[1])
    assert shop(10, resume=True) == ([10, 20, 30], [1])
    assert "Resumed: 2 of 3" in caplog.text


def test_work_from_before_a_fresh_start_is_never_resumed(shop):
    shop(10, broken=[1])
    assert shop(99, broken=[1, 2]) == ([297], [1, 2, 3])
    assert shop(99, resume=True) == ([99, 198, 297], [1, 2])


def test_a_fresh_start_also_drops_the_work_of_experiments_that_it_never_reached(tmp_path):
    def run(price, stopped=(), **options):
        def cost(x: int):
            if x in stopped:
                raise KeyboardInterrupt
            return {"cost": x * price}

        configs = [{"name": "first", "model": "m", "sweep": {"x": [0]}}, CONFIG]
        return invsim.run(configs, models={"m": cost}, out=tmp_path, jobs=1, **options)

    for price, stopped in ((10, [3]), (99, [0])):
        with pytest.raises(KeyboardInterrupt):
            run(price, stopped)
    assert run(99, resume=True)["cost"].tolist() == [0, 99, 198, 297]


def test_the_work_of_another_function_is_not_resumed(tmp_path):
    def cheap(x: int):
        return {"cost": 1 / (x - 1)}

    def dear(x: int):
        return {"cost": 9 * x}

    with pytest.raises(invsim.CaseError):
        invsim.run(CONFIG, models={"m": cheap}, out=tmp_path, jobs=1)
    frame = invsim.run(CONFIG, models={"m": dear}, out=tmp_path, jobs=1, resume=True)
    assert frame["cost"].tolist() == [9, 18, 27]


def test_a_function_that_is_a_parameter_is_not_taken_for_another(tmp_path):
    def cost(x, rule):
        return {"cost": rule(1 / x)}

    def costs(price):
        config = {"model": "m", "params": {"rule": lambda y: price * y}, "sweep": {"x": [1, 0]}}
        with pytest.raises(invsim.CaseError) as error:
            invsim.run(config, models={"m": cost}, out=tmp_path, jobs=1, resume=True)
        return error.value.frame["cost"].tolist()

    assert (costs(10), costs(99)) == ([10], [99])


def test_a_failed_run_says_how_to_keep_its_other_cases(cli, write):
    own = {"models": {"m": lambda x: {"y": 1 / x}}}
    config = write("model: m\nsweep: {x: [0, 1]}")
    assert "--resume" in cli("run", config, **own).err
    assert "could have" in cli("run", config, **own).err
    assert "Resumed: 1 of 2" in cli("run", config, "--resume", **own).err


def test_a_built_in_model_resumes_unasked(cli, write):
    configs = write(STUDY), write("model: m", "later.yaml")
    own = {"models": {"m": lambda: 1 / 0}}
    assert cli("run", *configs, **own).code == 1
    assert "Resumed: 6 of 6" in cli("run", configs[0], **own).err


def test_there_is_nothing_to_resume_without_a_folder():
    with pytest.raises(invsim.InputError, match="only with out"):
        invsim.run("ejor/table5", resume=True)
