"""A second supplier and a minimum order: known values, plain value iteration and simulation."""

import random
from itertools import product

import pytest
from plain_suppliers import least_cost

import invsim
from invsim import InputError

BED = {"pmf": dict.fromkeys(range(5), 0.2), "holding_cost": 5, "shortage_cost": 495}
BED |= {"lead_time": 4, "expedited_lead_time": 1, "expedited_cost": 10}
NUMBERS = ("expedite_up_to", "order_up_to", "order_cap", "reorder_point")
STANDARD = ("single_index", "dual_index", "capped_dual_index", "base_surge")


@pytest.mark.parametrize(
    ("lead_time", "costs"),
    [
        (3, (16.76980, 19.73333, 23.07143)),
        (4, (16.87672, 20.34105, 24.33561)),
        (5, (16.89305, 20.61223, 25.03978)),
    ],
)
def test_the_optimum_on_the_usual_bed(lead_time, costs):
    for premium, cost in zip((5, 10, 20), costs, strict=True):
        best = invsim.optimal_ordering(**BED | {"lead_time": lead_time, "expedited_cost": premium})
        assert round(best.cost, 5) == cost


@pytest.mark.parametrize(
    ("policy", "cost", "numbers"),
    [
        ("dual_index", 21.13530, (4, 9, None)),
        ("capped_dual_index", 20.46566, (4, 10, 2)),
        ("single_index", 25.0, (8, 10, None)),
        ("base_surge", 21.90305, (4, None, 1)),
    ],
)
def test_the_best_of_each_standard_policy(policy, cost, numbers):
    best = invsim.optimal_ordering(**BED, policy=policy)
    assert (round(best.cost, 5), best.expedite_up_to, best.order_up_to, best.order_cap) == (
        cost,
        *numbers,
    )
    assert best.gap_pct == pytest.approx(100 * (cost / 20.34105 - 1), abs=1e-4)


def random_problem(seed, two_suppliers):
    rng = random.Random(seed)
    shares = [rng.random() + 0.1 for _ in range(rng.randint(3, 4))]
    problem = {"pmf": {k: share / sum(shares) for k, share in enumerate(shares)}}
    problem |= {"holding_cost": 1, "shortage_cost": rng.choice([2, 9, 30])}
    problem |= {"lead_time": rng.randint(1 + two_suppliers, 3), "lost_sales": rng.random() < 0.4}
    if not two_suppliers:
        return (
            problem
            | {"moq": rng.randint(2, 5)}
            | rng.choice([{}, {"fixed_cost": 4}, {"capacity": 6}])
        )
    fast = 1 if problem["lost_sales"] else rng.randint(1, problem["lead_time"] - 1)
    problem |= {"expedited_lead_time": fast, "expedited_cost": rng.choice([0, 0.4, 1, 3, 70])}
    return problem | rng.choice([{}, {}, {"fixed_cost": 2}, {"capacity": 1}, {"moq": 3}])


@pytest.mark.parametrize(("seed", "two_suppliers"), list(product(range(20), (False, True))))
def test_the_optimum_equals_plain_value_iteration(seed, two_suppliers):
    problem = random_problem(seed, two_suppliers)
    best = invsim.optimal_ordering(**problem)
    assert best.cost == pytest.approx(least_cost(problem, -14, 22, 10), rel=2e-6)
    assert invsim.optimal_ordering(**problem, policy=best.rule).cost == pytest.approx(
        best.cost, rel=2e-6
    )


def assert_simulation_agrees(exact, **values):
    run = invsim.simulation(**values, periods=200_000)
    names = ["cost", "fill_rate", "inventory_mean", "order_var"]
    for name in names + ["expedited_share"] * ("expedited_cost" in values):
        found = getattr(run, name)
        assert abs(found - getattr(exact, name)) <= 4 * getattr(found, "se", 0) + 1e-6, name


def numbers_of(result):
    return {name: getattr(result, name) for name in NUMBERS if getattr(result, name) is not None}


@pytest.mark.parametrize("seed", range(8))
def test_each_policy_for_two_suppliers_agrees_with_its_simulation(seed):
    problem = random_problem(100 + seed, two_suppliers=True)
    best = invsim.optimal_ordering(**problem)
    assert_simulation_agrees(best, **problem, policy=best.rule)
    exact = invsim.optimal_ordering(**problem, policy=STANDARD[seed % 4])
    assert exact.cost >= best.cost - best.cost_error
    assert_simulation_agrees(exact, **problem, policy=STANDARD[seed % 4], **numbers_of(exact))


@pytest.mark.parametrize("seed", range(6))
def test_no_numbers_beat_those_that_are_found(seed):
    problem = random_problem(200 + seed, two_suppliers=True)
    mean = sum(k * share for k, share in problem["pmf"].items())
    policy, rng = STANDARD[seed % 4], random.Random(seed)
    best = invsim.optimal_ordering(**problem, policy=policy)
    for _ in range(60):
        numbers = {name: value + rng.randint(-3, 3) for name, value in numbers_of(best).items()}
        is_steady = policy != "base_surge" or numbers["order_cap"] < mean
        if is_steady and min(numbers.get(name, 0) for name in NUMBERS[1:]) >= 0:
            other = invsim.optimal_ordering(**problem, policy=policy, **numbers)
            assert other.cost >= best.cost * (1 - 1e-5), numbers


@pytest.mark.parametrize("seed", range(8))
def test_a_minimum_order_binds_each_standard_policy_as_in_a_simulation(seed):
    problem = random_problem(300 + seed, two_suppliers=False)
    costs = {}
    for policy in ("order_up_to", "capped", "s_S", "myopic"):
        exact = invsim.optimal_ordering(**problem, policy=policy)
        costs[policy] = exact.cost
        assert exact.cost >= exact.optimal_cost * (1 - 1e-6)
        assert not exact.orders["order"].between(1, problem["moq"] - 1).any()
        if policy != "myopic" and exact.order_var:
            assert_simulation_agrees(exact, **problem, policy=policy, **numbers_of(exact))
    others = (
        invsim.optimal_ordering(**problem, policy="order_up_to", order_up_to=s) for s in range(18)
    )
    assert costs["order_up_to"] == pytest.approx(min(other.cost for other in others))
    assert max(costs["capped"], costs["s_S"]) <= costs["order_up_to"] * (1 + 1e-6)


COSTS = {"holding_cost": 1, "shortage_cost": 9}


@pytest.mark.parametrize(
    ("values", "name", "tried"),
    [
        (
            {"mean": 4, "shortage_cost": 2, "moq": 10, "policy": "capped"},
            "order_cap",
            range(10, 20),
        ),
        ({"mean": 5.02, "policy": "base_surge"}, "order_cap", range(5)),
        ({"mean": 5, "policy": "dual_index", "order_up_to": 5}, "expedite_up_to", range(12)),
    ],
)
def test_a_search_reaches_the_odd_corners(values, name, tried):
    second = (
        {} if "moq" in values else {"lead_time": 3, "expedited_lead_time": 1, "expedited_cost": 1}
    )
    problem = COSTS | second | values
    costs = [invsim.optimal_ordering(**problem, **{name: number}).cost for number in tried]
    assert invsim.optimal_ordering(**problem).cost == pytest.approx(min(costs))


def test_one_suppliers_policy_shows_what_the_second_is_worth():
    alone = invsim.optimal_ordering(**BED, policy="order_up_to")
    without = {name: value for name, value in BED.items() if "expedited" not in name}
    assert alone.cost == invsim.optimal_ordering(**without).cost
    assert (round(alone.optimal_cost, 5), alone.expedited_share) == (20.34105, 0)


def test_the_picture_shows_both_orders():
    best = invsim.optimal_ordering(**BED)
    fast = best.orders.query("supplier == 'expedited' and order > 0")
    assert (fast["position"] + fast["order"] == 4).all()
    assert best.orders.groupby("supplier")["probability"].sum().tolist() == pytest.approx([1, 1])
    legend = invsim.plot(best).get_legend()
    assert [text.get_text() for text in legend.get_texts()] == ["regular", "expedited"]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"expedited_lead_time": 4}, "must be below the regular lead_time, 4"),
        ({"expedited_lead_time": 0}, "includes the review period"),
        ({"expedited_cost": None}, "expedited_cost is missing"),
        ({"expedited_lead_time": None}, "only with expedited_lead_time"),
        (
            {"expedited_lead_time": None, "expedited_cost": None, "policy": "dual_index"},
            "is missing",
        ),
        ({"expedited_lead_time": 2, "lost_sales": True}, "needs it to be 1"),
        ({"policy": "base_surge", "order_cap": 2}, "not below the mean demand of 2"),
        ({"expedite_up_to": 3}, "applies only with policy: single_index"),
        ({"lead_time": 15}, "The limits are 10,000,000"),
        ({"lead_time": 1000, "policy": "dual_index"}, "The limits are 10,000,000"),
        ({"moq": 5, "capacity": 4}, "above the capacity"),
    ],
)
def test_a_refusal_comes_before_any_work(values, message):
    from invsim.models.optimal_ordering import MODEL

    with pytest.raises(InputError, match=message):
        MODEL.parameters.build(BED | values)
