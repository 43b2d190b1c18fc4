import numpy as np
import pytest
from scipy import signal, stats

import invsim
from invsim.core import limits, notices
from invsim.core.estimate import Z95

NEWSVENDOR = {"mean": 100, "sd": 10, "safety_stock": 10, "holding_cost": 1, "shortage_cost": 4}
SHOP = {"demand": "poisson", "mean": 5, "lost_sales": True, "holding_cost": 1, "shortage_cost": 9}
TUNED = {
    "model": "simulation",
    "params": SHOP,
    "sweep": {"lead_time": [2, 4]},
    "optimise": {"minimise": "cost", "over": {"order_up_to": {"from": 11, "to": 25, "step": 1}}},
    "precision": {"cost": 0.003},
}


def newsvendor(**keys):
    return {"model": "simulation", "params": NEWSVENDOR, **keys}


def share(frame, name):
    return Z95 * frame[f"{name}_se"] / frame[name].abs()


def noisy(mean: float, periods: int, seed: int = 0):
    return {"x": invsim.estimate_mean(invsim.stream(seed, "x").normal(mean, 1, periods))}


def test_intervals_cover_the_truth_and_runs_are_not_much_longer_than_they_need_be():
    # Each period's cost is independent, so its mean and variance are integrals.
    def cost(demand):
        return max(110 - demand, 0) + 4 * max(demand - 110, 0)

    law = stats.norm(100, 10)
    truth = law.expect(cost, lb=0, ub=200)
    variance = law.expect(lambda demand: (cost(demand) - truth) ** 2, lb=0, ub=200)
    needed, seeds = variance * (Z95 / (0.005 * truth)) ** 2, 400
    runs = invsim.run(newsvendor(sweep={"seed": [*range(seeds)]}, precision={"cost": 0.005}))
    covered = np.mean(abs(runs.cost - truth) <= Z95 * runs.cost_se)
    assert abs(covered - 0.95) < 3 * (0.95 * 0.05 / seeds) ** 0.5
    assert (share(runs, "cost") <= 0.005).all()
    assert needed < runs.periods.median() < 2 * needed
    assert (runs.periods <= 3 * needed).mean() > 0.99


def test_a_row_is_a_plain_run_of_its_periods_and_the_hardest_output_decides():
    precision = {"cost": 0.02, "inventory_var": 0.003}
    row = invsim.run(newsvendor(seed=4, precision=precision)).iloc[0]
    # A normal sample's variance has a relative error of the root of 2 / periods.
    needed = 2 * (Z95 / 0.003) ** 2
    assert needed / 2 < row.periods < 3 * needed
    assert row.cost == invsim.simulation(**NEWSVENDOR, seed=4, periods=row.periods).cost


def test_periods_that_are_given_are_the_least():
    config = newsvendor(sweep={"periods": [1000, 500_000]}, precision={"cost": 0.01})
    runs = invsim.run(config)
    assert runs.periods_given.tolist() == [1000, 500_000]
    assert 1000 < runs.periods[0] < runs.periods[1] == 500_000


@pytest.mark.parametrize("name", ["cost_diff", "cost_diff_pct"])
def test_compared_cases_share_a_length_and_a_difference_can_be_named(name):
    config = newsvendor(sweep={"lead_time": [1, 3], "gain": [1, 0.8]}, baseline={"gain": 1})
    runs = invsim.run(config | {"precision": {name: 0.02}})
    assert runs.groupby("lead_time").periods.nunique().tolist() == [1, 1]
    assert runs.periods.nunique() == 2
    assert (share(runs[runs.gain != 1], name) <= 0.02).all()


def test_a_difference_that_a_short_run_never_meets_is_not_taken_for_zero():
    # The capacity binds in one period in 30,000.
    cases = [{"label": "free"}, {"label": "capped", "capacity": 140}]
    runs = invsim.run(newsvendor(cases=cases, baseline="free", precision={"order_var_diff": 0.9}))
    assert runs.order_var_diff[1] < 0


def test_exact_cases_beside_simulated_ones_are_left_alone():
    params = {"mean": 10, "sd": 3, "moq": 15}
    config = {"model": "constrained_orders", "params": params, "precision": {"order_var": 0.002}}
    exact, run = invsim.run(config | {"sweep": {"method": ["exact", "simulation"]}}).itertuples()
    assert np.isnan(exact.order_var_se)
    assert abs(run.order_var - exact.order_var) / 4 < run.order_var_se
    assert Z95 * run.order_var_se <= 0.002 * run.order_var


def test_a_run_is_never_too_short_to_trust_however_loose_the_target():
    # One period in 30,000 is out of stock, and those make a quarter of the cost.
    params = NEWSVENDOR | {"safety_stock": 40, "shortage_cost": 200_000}
    truth = 40 + 200_001 * 10 * (stats.norm.pdf(4) - 4 * stats.norm.sf(4))
    row = invsim.run({"model": "simulation", "params": params, "precision": {"cost": 0.2}}).iloc[0]
    assert row.periods > 10 * 30_000
    assert abs(row.cost - truth) < 4 * row.cost_se


def test_a_system_with_no_steady_state_is_empty_and_not_refused():
    params = {"demand": "gamma", "mean": 10, "sd": 3, "forecast": "smoothing"}
    params |= {"lost_sales": True, "censored": True}
    runs = invsim.run({"model": "simulation", "params": params, "precision": {"fill_rate": 0.01}})
    assert runs.fill_rate.isna().all()
    assert "no steady state" in runs.note[0]


def test_optimise_searches_once_and_its_row_meets_the_target(monkeypatch):
    from invsim.runner.optimising import case_search

    searches, search = [], case_search.search
    monkeypatch.setattr(case_search, "search", lambda *a: searches.append(a) or search(*a))
    runs = invsim.run(TUNED, jobs=1)
    # Zipkin, "Old and new methods for lost-sales inventory systems", gives 5.55 and 6.86.
    assert runs.order_up_to.tolist() == [13, 23]
    assert (abs(runs.cost - [5.55, 6.86]) < 0.005 + 4 * runs.cost_se).all()
    assert (share(runs, "cost") <= 0.003).all()
    assert len(searches) == 2


def test_the_result_does_not_depend_on_the_workers():
    assert invsim.run(TUNED, jobs=2).equals(invsim.run(TUNED, jobs=1))


def test_a_search_of_your_own_model_grows_with_its_row():
    lengths = []

    def bowl(level: float, periods: int = 200, seed: int = 0):
        lengths.append(periods)
        demand = invsim.stream(seed, "demand").normal(5, 1, periods)
        return {"cost": invsim.estimate_mean((demand - level) ** 2)}

    optimise = {"minimise": "cost", "over": {"level": {"from": 0, "to": 9}}}
    config = {"model": "bowl", "optimise": optimise, "precision": {"cost": 0.01}}
    row = invsim.run(config, models={"bowl": bowl}, jobs=1).iloc[0]
    assert lengths.count(row.periods) > 1
    assert abs(row.level - 5) < 4 / row.periods**0.5


def test_your_own_model_needs_no_length_and_gets_the_column_periods():
    config = {"model": "noisy", "sweep": {"mean": [1, 100]}, "precision": {"x": 0.005}}
    runs = invsim.run(config, models={"noisy": noisy})
    assert 0.5 < runs.periods[0] / (Z95 / 0.005) ** 2 < 3
    assert runs.periods[1] == 10_000
    assert runs.x[0] == noisy(1, runs.periods[0])["x"]


def test_batches_that_follow_each_other_do_not_pass_for_precise():
    def sluggish(periods: int = 640, seed: int = 0):
        shocks = invsim.stream(seed, "shocks").normal(0, 1, periods + 2000)
        return {"x": invsim.estimate_mean(1000 + signal.lfilter([1], [1, -0.99], shocks)[2000:])}

    config = {"model": "sluggish", "sweep": {"seed": [*range(50)]}, "precision": {"x": 0.05}}
    runs = invsim.run(config, models={"sluggish": sluggish})
    # The true error is 100 over the root of the periods. At 640 the batches give a quarter of it.
    assert (runs.x_se * runs.periods**0.5).median() > 70


def test_a_stopped_run_resumes_to_the_same_rows_and_repeats_no_finished_run(tmp_path):
    calls = []

    def fragile(mean: float, periods: int, seed: int = 0):
        if len(calls) == stop_at:
            raise KeyboardInterrupt
        calls.append((mean, periods))
        return noisy(mean, periods, seed)

    config = {"model": "fragile", "sweep": {"mean": [0.5, 1, 2]}, "precision": {"x": 0.005}}
    options = {"models": {"fragile": fragile}, "jobs": 1}
    stop_at = None
    whole, all_calls = invsim.run(config, **options), sorted(calls)
    calls.clear()
    stop_at = 5
    with pytest.raises(KeyboardInterrupt):
        invsim.run(config, out=tmp_path, **options)
    stop_at = None
    assert invsim.run(config, out=tmp_path, resume=True, **options).equals(whole)
    assert sorted(calls) == all_calls


def test_a_share_of_nothing_fails_that_case_alone_and_soon(cli, write):
    config = """
        model: simulation
        params: {mean: 100, sd: 10}
        sweep: {safety_stock: [0, 10]}
        precision: {inventory_mean: 0.005}
    """
    done = cli("run", write(config))
    assert done.code == 1
    assert "The case safety_stock=0 failed" in done.err
    assert "cannot be told from 0" in done.err
    assert "safety_stock=10 failed" not in done.err
    assert "study.partial.csv" in done.err


def test_a_target_past_the_limit_says_what_it_would_take():
    config = {"model": "noisy", "params": {"mean": 1}, "precision": {"x": 1e-5}}
    with pytest.raises(invsim.CaseError, match=f"limit is {limits.OWN_MODEL_PERIODS:,}") as stop:
        invsim.run(config, models={"noisy": noisy})
    said = int(str(stop.value).split("about ")[1].split()[0].replace(",", ""))
    assert 0.5 < said / (Z95 / 1e-5) ** 2 < 2
    share_in_reach = float(str(stop.value).split("Ask for ")[1].split()[0])
    assert (Z95 / share_in_reach) ** 2 < limits.OWN_MODEL_PERIODS


def test_long_runs_say_how_far_they_are(monkeypatch, caplog):
    monkeypatch.setattr(notices, "QUIET_SECONDS", -1)
    monkeypatch.setattr(notices, "SECONDS_BETWEEN", -1)
    invsim.run(newsvendor(precision={"cost": 0.005}), jobs=1)
    assert "running 1 case again" in caplog.text
    assert "periods is 50% done" in caplog.text


@pytest.mark.parametrize(
    ("precision", "cause"),
    [
        ("0.005", "such as {cost: 0.005}"),
        ("[cost]", "such as {cost: 0.005}"),
        ("{cost: 5}", "cost: 5 is not allowed"),
        ("{cost: 0}", "cost: 0 is not allowed"),
        ("{cost: 0.5%}", "as a fraction"),
        ("{cost: true}", "is not allowed"),
        ("{cots: 0.005}", "Did you mean 'cost'"),
        ("{cost_diff: 0.005}", "baseline"),
        ("{cost_se: 0.005}", "not an output"),
        ("{method: 0.005}", "has no standard error"),
        ("{order_up_to: 0.005}", "no case has a value"),
    ],
)
def test_a_bad_precision_is_refused_at_its_line(cli, write, precision, cause):
    params = "params: {mean: 5, sd: 1, holding_cost: 1}"
    done = cli("run", write(f"model: simulation\n{params}\nprecision: {precision}\n"))
    assert (done.code, "study.yaml, line 3" in done.err) == (2, True)
    assert cause in done.err


@pytest.mark.parametrize(
    "case",
    [
        {"model": "lost_sales", "params": {"mean": 100, "sd": 30}},
        {"model": "simulation", "params": {"demand": [1, 2, 3], "order_up_to": 3}},
    ],
)
def test_precision_needs_a_random_run(case):
    with pytest.raises(invsim.InputError, match="nothing to lengthen"):
        invsim.run(case | {"precision": {"fill_rate": 0.01}})


def test_your_own_model_must_give_an_error_for_the_output():
    def plain(periods: int = 100):
        return {"x": 1.0}

    with pytest.raises(invsim.InputError, match="must return an Estimate"):
        invsim.run({"model": "plain", "precision": {"x": 0.01}}, models={"plain": plain})
