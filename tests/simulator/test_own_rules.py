"""A user's policy or forecast: what it sees, where it runs, and how its mistakes are shown."""

import inspect
import os
import pickle
import subprocess
import sys
from enum import IntEnum
from functools import partial
from types import ModuleType
from typing import Annotated

import numba
import numpy as np
import pytest
from extremes import noted
from numpy.random import normal
from pydantic import Field
from support import agrees

import invsim
from invsim import InputError, simulation
from invsim.core.errors import MistakeInRule
from invsim.simulator.compiling.digest import Contents

SHOP = {"demand": "poisson", "mean": 5, "lead_time": 5, "lost_sales": True, "periods": 20_000}
SHOP |= {"holding_cost": 1, "shortage_cost": 4}
SCALE = 1.0


def capped(now, level: float, cap: float = 99) -> float:
    return min(max(level - now.position, 0.0), cap)


def smoothed(now, alpha):
    return now.forecast + alpha * (now.demand - now.forecast)


def in_python(function):
    """A callable object, which is never compiled."""

    class Wrapped:
        __signature__ = inspect.signature(function)

        def __call__(self, *given, **named):
            return function(*given, **named)

    return Wrapped()


BOTH_WAYS = pytest.mark.parametrize("made", [lambda f: f, in_python], ids=["compiled", "Python"])


@BOTH_WAYS
def test_an_own_policy_gives_the_built_in_ones_numbers_and_errors(made):
    own = simulation(**SHOP, policy=made(capped), level=25, cap=5)
    built_in = simulation(**SHOP, order_up_to=25, constraint="capacity", capacity=5)
    assert own.to_dict() == built_in.to_dict()
    assert bool(noted(own, "in Python")) == (made is in_python)


def test_an_own_forecast_gets_a_built_in_parameter_by_name():
    system = {"mean": 50, "sd": 8, "lead_time": {1: 0.5, 3: 0.5}, "gain": 0.6, "periods": 20_000}
    for alpha in ({}, {"alpha": 0.05}):
        own = simulation(**system, forecast=smoothed, **alpha).to_dict()
        assert own == pytest.approx(simulation(**system, forecast="smoothing", **alpha).to_dict())


@BOTH_WAYS
def test_what_a_policy_sees(made):
    def show(now, field: int):
        now.memory[63] += 2
        seen = [now.period, now.demand, now.inventory, now.position, now.forecast, now.level]
        seen += [now.gap, now.memory[63]]
        return seen[field]

    system = {"demand": [4, 9], "mean": 3, "lead_time": 2, "lost_sales": True, "censored": True}
    system |= {"constraint": "capacity", "capacity": 1}
    policy = made(show)
    traces = [simulation(**system, policy=policy, field=field).trace for field in range(8)]
    # Stock opens at 6. The second period has 2 to sell, and 1 is on its way.
    assert [trace["desired_order"][1] for trace in traces] == [2, 2, 0, 1, 3, 6, 5, 4]


def test_outstanding_orders_are_listed_by_age_until_they_arrive():
    def listed(now, age: int):
        return now.period if now.period < 30 else now.outstanding[age]

    system = {"demand": [0] * 30, "lead_time": {1: 0.3, 3: 0.3, 6: 0.4}, "policy": listed}
    for age in range(5):
        trace = simulation(**system, age=age, seed=age).trace.set_index("period")
        placed = 29 - age
        is_open = placed + trace["lead_time"][placed] > 30
        assert trace["order"][30] == placed * is_open


def test_the_position_is_the_inventory_and_what_is_outstanding():
    def by_parts(now):
        return now.level - now.inventory - now[4].sum()

    system = SHOP | {"lead_time": {2: 0.5, 7: 0.5}, "order_up_to": 30}
    assert simulation(**system, policy=by_parts).cost == simulation(**system).cost


def test_a_forecast_may_give_the_lead_times_total_and_the_review_period_is_added():
    def with_total(now, lead_time):
        return 10, 7 * lead_time

    system = {"demand": [5, 5], "forecast": with_total, "lead_time": 3, "safety_factor": 0.5}
    trace = simulation(**system).trace
    assert (trace["order_up_to"][0], trace["inventory"][0]) == (21 + 5, 26 - 5)
    assert simulation(**system, review_period=2).trace["order_up_to"][0] == 21 + 10 + 5


def test_helpers_lists_keywords_and_partials_are_compiled():
    def clip(value, highest):
        return min(max(value, 0.0), highest)

    def weekly(now, *, levels: list[float], cap=3.0):
        return clip(levels[now.period % 2] - now.position, cap)

    run = simulation(demand=[1, 1], policy=partial(weekly, cap=6.0), levels=[20, 4])
    assert (run.trace["order"].tolist(), run.notes) == ([4, 6], ())


def test_a_changed_global_is_not_frozen(monkeypatch):
    def steady(now):
        return SCALE

    for scale in (1.0, 2.0):
        monkeypatch.setitem(globals(), "SCALE", scale)
        assert simulation(demand=[1], policy=steady).trace["order"][0] == scale


def test_a_default_that_a_reload_changes_in_place_is_not_stale():
    def steady(now, size=1.0):
        return size

    for size in (1.0, 2.0):
        steady.__defaults__ = (size,)
        assert simulation(demand=[1], policy=steady).trace["order"][0] == size


def test_a_helpers_module_is_compiled_and_nothing_that_is_defined_again_is_stale():
    helper, notebook = ModuleType("helper"), {"numba": numba, "IntEnum": IntEnum}
    notebook["helper"] = helper
    exec("def rule(now): return helper.f(now) + scaled(1.0) + Size.BOX.value", notebook)
    cells = [
        (vars(helper), "def f(now): return {} * now.demand"),
        (notebook, "@numba.vectorize\ndef scaled(x): return {}0 * x"),
        (notebook, "class Size(IntEnum): BOX = {}00"),
    ]
    for names, cell in cells:
        exec(cell.format(1), names)
    for (names, cell), order in zip([cells[0], *cells], [111, 112, 122, 222], strict=True):
        exec(cell.format(1 if order == 111 else 2), names)
        run = simulation(demand=[1], policy=notebook["rule"])
        assert (run.trace["order"][0], run.notes) == (order, ())


def test_a_function_that_cannot_be_compiled_runs_in_python_and_says_why():
    table = {"level": 25}

    def looked_up(now):
        return table["level"] - now.position

    run = simulation(**SHOP, policy=looked_up)
    assert run.cost == simulation(**SHOP, order_up_to=25).cost
    assert noted(run, "numba cannot compile the policy looked_up")
    assert noted(run, f"line {looked_up.__code__.co_firstlineno + 1} of")


def test_a_policys_own_random_numbers_follow_the_seed():
    def erratic(now):
        return now.gap + normal(0, 2)  # noqa: NPY002

    first, again = (simulation(mean=10, sd=1, policy=erratic, periods=20_000) for _ in range(2))
    assert first.to_dict() == again.to_dict()
    assert agrees(first.order_var, 1 + 2 * 4)


def test_a_target_moves_the_level_that_a_policy_follows():
    def halfway(now):
        return now.forecast + 0.5 * (now.gap - now.forecast)

    system = {"mean": 50, "sd": 8, "service_level": 0.9, "periods": 20_000}
    level = simulation(**system, gain=0.5).order_up_to
    assert simulation(**system, policy=halfway).order_up_to == pytest.approx(level, abs=0.01)
    with pytest.raises(InputError, match=r"must follow that"):
        simulation(**SHOP, policy=capped, level=10, fill_rate=0.99)


def beyond_memory(now):
    return now.memory[64] if now.period == 1500 else now.gap


def beyond_outstanding(now):
    return now.outstanding[4]


def misspelt(now):
    return now.level - now.positon


def divides(now):
    return 1 / now.memory[0]


def not_a_number(now):
    return np.nan if now.period > 7 else 1.0


def forgets(now):
    return None if now.period == 3 else 1.0


def writes(now):
    now.outstanding[0] = 0
    return 0


@pytest.mark.parametrize(
    ("policy", "words"),
    [
        (beyond_memory, "period 1500: IndexError.*memory_size"),
        (beyond_outstanding, "period 1: IndexError.*outstanding has length 4"),
        (misspelt, "Did you mean 'position'"),
        (divides, "divide by zero"),
        (not_a_number, "period 8: it returned nan"),
        (forgets, "period 3: it returned None"),
        (writes, "read-only"),
    ],
)
def test_a_mistake_points_at_its_line(policy, words):
    with pytest.raises(InputError, match=words) as error:
        simulation(**SHOP, policy=policy)
    lines, first = inspect.getsourcelines(policy)
    assert f"{__file__}, line {first + 1}: the policy {policy.__name__}" in str(error.value)
    assert lines[1].strip() in str(error.value)


def test_memory_size_gives_more():
    assert simulation(**SHOP, policy=beyond_memory, memory_size=65).periods == 20_000


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"policy": capped}, "level is missing: the policy capped needs it"),
        ({"policy": capped, "levl": 3}, "Did you mean 'level'"),
        ({"policy": capped, "level": "high"}, "Expected a number"),
        ({"policy": capped, "level": 3, "gain": 0.5}, "gain would be ignored"),
        ({"policy": "unheard_of"}, "order_up_to"),
        ({"policy": lambda: 0}, "must take `now`"),
        ({"policy": lambda now, label: 0}, "cannot be called 'label'"),
        ({"memory_size": 5}, "of your own"),
    ],
)
def test_refusals(values, words):
    with pytest.raises(InputError, match=words):
        simulation(**SHOP, **values)


def own_ranges(
    now, alpha: Annotated[float, Field(le=1.5)] = 0, gain: float = 0, order_cap: int = 0
):
    return alpha + gain + order_cap


@pytest.mark.parametrize("values", [{"alpha": 1.1}, {"gain": 2}, {"gain": -1}, {"order_cap": -3}])
def test_a_functions_own_annotation_checks_an_argument_with_a_built_in_name(values):
    run = simulation(**SHOP | {"periods": 1000}, policy=in_python(own_ranges), **values)
    assert run.trace["desired_order"][0] == sum(values.values())


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"alpha": 1.6}, "alpha: 1.6 is not allowed"),
        ({"order_cap": 2.5}, "order_cap: 2.5 is not allowed. Expected a whole number"),
        ({"alpha": 1.1, "forecast": "croston"}, "alpha: 1.1 is not allowed"),
        ({"order_cap": -3, "policy": "capped", "forecast": own_ranges}, "order_cap: -3 is not"),
    ],
)
def test_each_rule_of_a_case_checks_an_argument_that_it_takes(values, words):
    with pytest.raises(InputError, match=words):
        simulation(**SHOP | {"policy": own_ranges} | values)


def test_a_failure_is_a_mistake_unless_the_systems_own_numbers_have_grown():
    def failing(now, grows: bool):
        now.memory[:2] = 1 + float(now.memory[0]) * 1e9 * grows, np.inf
        return int(now.memory[0]) * 0 / (50 - now.period)

    shop = {"demand": "poisson", "mean": 5, "policy": in_python(failing), "periods": 1000}
    assert np.isnan(simulation(**shop, grows=True).inventory_var or np.nan)
    with pytest.raises(MistakeInRule, match="period 50: ZeroDivisionError"):
        simulation(**shop, grows=False)


def test_a_constant_slice_has_the_same_digest_in_every_process():
    first, second = slice(1, None), slice(1, None)
    assert Contents(first).digest == Contents(second).digest != Contents(slice(2, None)).digest


@pytest.mark.skipif(sys.version_info < (3, 14), reason="Annotations are deferred from 3.14.")
def test_an_annotation_may_name_what_only_a_type_checker_imports():
    names = {}
    exec("def rule(now: Now, size: Size) -> Order: return size", names)
    exec("def model(size: Size) -> Outputs: return {'y': size}", names)
    assert simulation(demand=[1], policy=names["rule"], size=2).trace["order"][0] == 2
    config = {"model": "own", "sweep": {"size": [2, 3]}}
    assert invsim.run(config, models={"own": names["model"]}, jobs=2)["y"].tolist() == [2, 3]


def test_the_simulator_runs_with_numbas_compiler_off():
    script = """
import invsim

shop = {"demand": [3, 6, 1], "order_up_to": 5, "lead_time": 2}
for policy in ("order_up_to", lambda now: now.gap):
    run = invsim.supply_chain(stages=2, **shop, policy=policy)
    print(run.trace["inventory"].tolist())
print(round(invsim.simulation(mean=9, sd=1, forecast="mmse", ar=0.5, periods=2000).fill_rate))
"""
    options = {"env": os.environ | {"NUMBA_DISABLE_JIT": "1"}, "text": True}
    lines = subprocess.check_output([sys.executable, "-c", script], **options).splitlines()
    assert lines == ["[2.0, -4.0, -2.0, 2.0, -4.0, -2.0]"] * 2 + ["1"]


def test_a_result_pickles_with_its_trace():
    run = simulation(**SHOP, policy=capped, level=25)
    assert pickle.loads(pickle.dumps(run)).trace.equals(run.trace)


def test_a_sweep_on_workers_has_paired_errors_and_blanks_what_a_rule_lacks():
    cases = [{"label": "plain", "order_up_to": 25}, {"label": "own", "policy": "mine", "level": 25}]
    config = {"model": "simulation", "params": SHOP, "cases": cases, "sweep": {"cap": [5, 99]}}
    frame = invsim.run(config | {"baseline": "plain"}, policies={"mine": capped}, jobs=2)
    assert frame["cap"].isna().tolist() == [True, True, False, False]
    assert frame["cost_diff"][3] == frame["cost_diff_se"][3] == 0
    assert 0 < frame["cost_diff_se"][2] < frame["cost_se"][2]


def test_a_mapping_may_hold_the_functions_themselves():
    sweep = {"policy": [partial(capped, level=20), partial(capped, level=25), "order_up_to"]}
    frame = invsim.run({"model": "simulation", "params": SHOP, "sweep": sweep})
    assert frame["policy"].tolist() == ["capped", "capped_2", "order_up_to"]
    assert frame["cost"][1] == frame["cost"][2] != frame["cost"][0]


def test_a_run_resumes_only_when_asked(tmp_path):
    def failing(extra):
        return in_python(lambda now, size: size + extra if size else 1 / 0)

    config = {"model": "simulation", "params": {"demand": [1], "policy": "p"}}
    config["sweep"] = {"size": [1, 0]}
    for extra in (1, 2):
        with pytest.raises(invsim.CaseError, match="ZeroDivisionError") as error:
            invsim.run(config, policies={"p": failing(extra)}, out=tmp_path, table="trace")
        assert len(error.value.frame) == 1
    config["sweep"] = {"size": [1, 3]}
    frame = invsim.run(config, policies={"p": failing(2)}, out=tmp_path, table="trace", resume=True)
    assert frame["order"].tolist() == [3, 5]
    assert "Resumed: 1 of 2" in frame.attrs["notes"][0]


def test_a_built_in_combination_compiles_once_on_a_machine(tmp_path):
    script = """
import invsim
from invsim.simulator.compiling import linking

invsim.inventory_loop([1, 2], 3)
(loop,) = linking._linked.values()
print(sum(loop.stats.cache_hits.values()), sum(loop.stats.cache_misses.values()))
"""
    options = {"env": os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}, "text": True}
    counts = [subprocess.check_output([sys.executable, "-c", script], **options) for _ in range(2)]
    assert [text.split() for text in counts] == [["0", "1"], ["1", "0"]]


def test_optimise_finds_the_best_capped_policy():
    """Xin (2021) is quoted at 4.80 for this case, which a Markov chain gives at (26, 5)."""
    over = {"level": {"from": 15, "to": 35, "step": 1}, "cap": {"from": 2, "to": 12, "step": 1}}
    config = {"model": "simulation", "params": SHOP | {"policy": capped, "periods": 400_000}}
    (row,) = invsim.run(config | {"optimise": {"minimise": "cost", "over": over}}).itertuples()
    assert (row.level, row.cap, row.evaluations < 100) == (26, 5, True)
    assert abs(row.cost - 4.7978) < 4 * row.cost_se


def test_optimise_does_not_pass_over_a_mistake():
    def indexed(now, age: int):
        return now.gap - 0 * now.outstanding[age]

    config = {"model": "simulation", "params": SHOP | {"policy": indexed}}
    config["optimise"] = {"minimise": "cost", "over": {"age": {"from": 0, "to": 4}}}
    with pytest.raises(invsim.CaseError, match=r"At age=4: .*line \d+: the policy indexed"):
        invsim.run(config)
