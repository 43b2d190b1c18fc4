"""A user's rule's exact cost, in optimal_ordering and in lot_sizing."""

# ruff: noqa: NPY002 (A rule that draws from numpy's global generator must be refused.)

import random
from collections import Counter
from itertools import product

import numpy as np
import pytest

import invsim
from invsim import InputError

SHOP = {"demand": "poisson", "mean": 5, "lead_time": 3, "holding_cost": 1, "shortage_cost": 9}
LOST = SHOP | {"lost_sales": True}


def cautious(now, top: float = 19, low: float = 8):
    return min(max(top - now.position, 0), 7 if now.inventory + now.outstanding[-1] < low else 6)


def test_the_known_cost():
    def rule(now):
        return min(max(19 - now.position, 0), 7 if now.inventory + now.outstanding[-1] < 8 else 5)

    exact = invsim.optimal_ordering(**LOST, policy=rule)
    assert round(exact.cost, 6) == 6.213635
    assert exact.gap_pct == pytest.approx(
        100 * (exact.cost / invsim.optimal_ordering(**LOST).cost - 1)
    )
    assert exact.policy["probability"].sum() == pytest.approx(1)
    assert list(exact.policy)[:3] == ["inventory", "outstanding_1", "outstanding_2"]


def by_parts(now, order_up_to, order_cap):
    return min(order_up_to - now.inventory - now.outstanding.sum(), order_cap)


@pytest.mark.parametrize(("lost_sales", "lead_time"), list(product((True, False), (1, 2, 4))))
def test_a_standard_policy_as_a_function_has_the_same_measures(lost_sales, lead_time):
    values = SHOP | {"lost_sales": lost_sales, "lead_time": lead_time, "fixed_cost": 2}
    values |= {"order_up_to": "standard", "order_cap": 7, "moq": 3}
    known = invsim.optimal_ordering(**values, policy="capped").to_dict()
    found = invsim.optimal_ordering(**values, policy=by_parts).to_dict()
    for name in known.keys() - {"method", "states", "cost_error", "reorder_point"}:
        assert found[name] == pytest.approx(known[name], rel=1e-5), name


def test_a_rule_of_the_position_alone_takes_any_lead_time_and_a_long_backlog():
    values = SHOP | {"mean": 5.9, "lead_time": 200, "order_up_to": 1300, "capacity": 6}
    found = invsim.optimal_ordering(**values, policy=lambda now: now.gap)
    assert found.cost == pytest.approx(invsim.optimal_ordering(**values, policy="order_up_to").cost)


@pytest.mark.parametrize("seed", range(8))
def test_it_agrees_with_its_simulation_and_never_beats_the_optimum(seed):
    rng = random.Random(seed)
    values = SHOP | {"lead_time": rng.randint(2, 4), "lost_sales": rng.random() < 0.5, "mean": 4}
    values |= {"policy": cautious, "top": rng.randint(10, 25), "low": rng.randint(0, 12)}
    values |= rng.choice([{}, {"fixed_cost": 5}, {"moq": 4}, {"capacity": 6}])
    exact, run = invsim.optimal_ordering(**values), invsim.simulation(**values, periods=200_000)
    assert exact.cost >= exact.optimal_cost - exact.cost_error
    for name in (
        "cost",
        "fill_rate",
        "availability",
        "bullwhip",
        "inventory_var",
        "inventory_mean",
    ):
        assert abs(getattr(run, name) - getattr(exact, name)) < 4 * getattr(run, name).se, name


@pytest.mark.parametrize("policy", ["optimal", "myopic", "vector", "constant"])
def test_any_results_rule_has_its_cost(policy):
    first = invsim.optimal_ordering(**LOST | {"lead_time": 4}, policy=policy)
    again = invsim.optimal_ordering(**LOST | {"lead_time": 4}, policy=first.rule)
    assert (again.cost, again.gap_pct) == pytest.approx((first.cost, first.gap_pct), rel=1e-4)
    assert invsim.optimal_ordering(**LOST | {"lead_time": 4}, policy=again.rule).cost == again.cost


def test_a_network_is_called_once_for_each_state():
    class Network:
        weights, calls = np.array([-1.0, -0.9, -1.0]), Counter()

        def __call__(self, now):
            self.calls[now.inventory, *now.outstanding] += 1
            return np.maximum(
                np.array([self.weights @ [now.inventory, *now.outstanding] + 18]), 0
            ).round()

    exact = invsim.optimal_ordering(**LOST, policy=(network := Network()))
    assert exact.gap_pct > 0
    # A few are asked again, to see that the answer stays the same.
    assert max(network.calls.values()) == 2
    assert network.calls.total() < 1.2 * len(network.calls)


def test_a_config_sweeps_and_tunes_it_beside_a_standard_policy():
    config = {
        "model": "optimal_ordering",
        "params": LOST,
        "parts": {
            "mine": {
                "params": {"policy": "cautious"},
                "sweep": {"low": [0, 99]},
                "optimise": {
                    "minimise": "cost",
                    "over": {"top": {"from": 15, "to": 22, "step": 1}},
                },
            },
            "theirs": {"params": {"policy": "capped"}, "sweep": {"order_cap": [6, 7]}},
        },
    }
    costs = invsim.run(config, policies={"cautious": cautious}, jobs=2)["cost"].tolist()
    assert costs[:2] == pytest.approx(costs[2:], rel=1e-5)


OWN_GENERATOR = np.random.default_rng(0)


def late_memory(now):
    return max(19 - now.position, 0) if now.inventory < 18 else now.memory[0]


def swallowing(now):
    try:
        return now.demand
    except Exception:
        return 1


@pytest.mark.parametrize(
    ("policy", "message"),
    [
        (lambda now: now.period % 9, "reads now.period"),
        (swallowing, "reads now.demand"),
        (lambda now: now[1], "reads now.demand"),
        (lambda now: now._asdict()["demand"], "reads now.period"),
        (late_memory, r"test_own_rules.py, line \d+: the policy late_memory reads now.memory"),
        (lambda now: max(19 - now.position, 0) * (np.random.random() < 2), "draws random numbers"),
        (lambda now: max(19 - now.position, 0) + random.randint(0, 1), "draws random numbers"),
        (lambda now: max(18 + OWN_GENERATOR.integers(2) - now.position, 0), "two answers"),
        (lambda now: (19 - now.position) / 2, "orders 9.5 at .* round it"),
        (lambda now: 19 - 2 * now.position, "no returns"),
        (lambda now: 6, "no steady state"),
        (lambda now: 9 * abs(now.position) + 50_000, "no steady state"),
    ],
)
@pytest.mark.parametrize("lost_sales", [True, False])
def test_a_rule_with_no_exact_cost_is_sent_to_the_simulator(policy, message, lost_sales):
    with pytest.raises(InputError, match=message) as refusal:
        invsim.optimal_ordering(**SHOP, lost_sales=lost_sales, policy=policy)
    assert "the model simulation" in str(refusal.value)


def test_a_backlog_that_is_never_cleared_is_refused():
    with pytest.raises(InputError, match="no steady state"):
        invsim.optimal_ordering(**SHOP, policy=lambda now: min(max(20 - now.position, 0), 5))


def test_a_mistake_names_its_line_and_its_state():
    def faulty(now):
        return max(30 - now.position, 0) // (now.outstanding[0] != 17)

    with pytest.raises(
        InputError, match=r"faulty failed at an inventory of .* \[17, .*outstanding"
    ):
        invsim.optimal_ordering(**LOST | {"lead_time": 5}, policy=faulty)
    with pytest.raises(InputError, match="states, and the limit is"):
        invsim.optimal_ordering(**LOST | {"lead_time": 12}, policy=faulty)


def test_a_cost_that_depends_on_the_start_is_empty():
    values = SHOP | {"demand": None, "mean": None, "pmf": {0: 0.7, 4: 0.3}, "lead_time": 2}
    lots = invsim.optimal_ordering(**values, policy=lambda now: 4 * (now.position < 6))
    assert (lots.cost, lots.gap_pct, lots.bullwhip) == (None, None, pytest.approx(1))
    assert "depends on the start" in lots.notes[0]
    level = invsim.optimal_ordering(**values, policy=lambda now: 8 - now.position)
    assert level.cost == pytest.approx(8 - 2 * 1.2)


def test_its_error_bounds_a_rule_that_settles_slowly():
    values = SHOP | {"mean": 4.9, "capacity": 5, "order_up_to": 60}
    known = invsim.optimal_ordering(**values, policy="order_up_to")
    found = invsim.optimal_ordering(**values, policy=lambda now: now.gap)
    assert abs(found.cost - known.cost) <= found.cost_error + known.cost_error


def test_two_orders_may_come_as_an_array():
    values = SHOP | {"expedited_lead_time": 1, "expedited_cost": 2}
    found = invsim.optimal_ordering(**values, policy=lambda now: np.array([0, 8 - now.position]))
    newsvendor = invsim.optimal_ordering(**SHOP | {"lead_time": 1})
    assert (found.cost, found.expedited_share) == pytest.approx((newsvendor.cost + 2 * 5, 1))


PLAN = {"means": [20, 40, 60, 40], "fixed_cost": 100, "holding_cost": 1, "shortage_cost": 10}


def by_period(now, lows: list[float], tops: list[float]):
    return tops[now.period - 1] - now.inventory if now.position <= lows[now.period - 1] else 0


@pytest.mark.parametrize("values", [{}, {"capacity": 45, "discount": 0.9, "initial_inventory": -7}])
def test_in_lot_sizing_a_function_costs_what_its_pairs_do(values):
    pairs = [[10, 60], [30, 50], [50, 110], [20, 45]]
    lows, tops = np.transpose(pairs).tolist()
    known = invsim.lot_sizing(**PLAN, **values, policy=pairs)
    found = invsim.lot_sizing(**PLAN, **values, policy=by_period, lows=lows, tops=tops)
    assert found.policy_cost == pytest.approx(known.policy_cost, rel=1e-10)
    assert found.policy_gap_pct == pytest.approx(known.policy_gap_pct)
    again = invsim.lot_sizing(**PLAN, **values, policy=known.rule)
    assert (again.policy_cost, again.policy_gap_pct) == pytest.approx((known.optimal_cost, 0))


def test_in_lot_sizing_a_rule_is_compiled_where_there_are_many_levels():
    plan = PLAN | {"means": [3000, 5000] * 6, "demand": "normal", "cv": 0.2}
    found = invsim.lot_sizing(
        **plan, policy=lambda now: max(round(1.2 * now.forecast) - now.position, 0)
    )
    known = invsim.lot_sizing(**plan, policy=[[3599, 3600], [5999, 6000]] * 6)
    assert (found.policy_cost, found.notes) == (pytest.approx(known.policy_cost), ())
    with pytest.raises(InputError, match=r"reads now.demand.*the model simulation"):
        invsim.lot_sizing(**PLAN, policy=lambda now: now.demand)


def test_in_lot_sizing_a_rule_is_told_the_means_as_given():
    plan = PLAN | {"means": [5, 10], "demand": "gamma", "cv": 0.3}
    found = invsim.lot_sizing(**plan, policy=lambda now, lead_time: max(lead_time * now.gap, 0))
    known = invsim.lot_sizing(**plan, policy=[[4, 5], [9, 10]])
    assert found.policy_cost == pytest.approx(known.policy_cost)
