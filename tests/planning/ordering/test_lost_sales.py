"""The rule for lost sales, given the true law of demand, against the exact model."""

import numpy as np
import pytest
from scipy import sparse, stats

import invsim
from invsim.planning.ordering.outlook import Expected, Outlook
from invsim.planning.ordering.rules import rule_for
from invsim.planning.ordering.terms import Terms


def law_of(demand, mean):
    return stats.poisson(mean) if demand == "poisson" else stats.nbinom(1, 1 / (1 + mean))


def rule_on(law, shortage_cost, lead_time, moq=0.0):
    numbers = (law.mean(), law.var(), law.mean(), 0, 1.0, 1)
    outlook = Outlook(0, Expected(*(np.array([[x]]) for x in numbers)), np.zeros((1, 1)))
    target = np.array([shortage_cost / (1 + shortage_cost)])
    given = {"lost_sales": True, "minimum_orders": np.array([float(moq)])}
    return rule_for(
        outlook, Terms(np.array([lead_time]), np.ones(1, int), "costs", target, **given)
    )


def exact_cost(order, law, shortage_cost, lead_time):
    """Of a Markov chain whose state is the stock left and the orders due, the next first."""
    masses, states = law.pmf(np.arange(500)), [(0,) * lead_time]
    places, moves, costs, mean = {states[0]: 0}, [], [], law.mean()
    for place, (left, *due) in enumerate(states):
        arrival, *later = (*due, round(order(left, due)))
        stock = left + arrival
        chances = np.append(1 - masses[:stock].sum(), masses[:stock][::-1])
        held = chances @ np.arange(stock + 1)
        costs.append(held + shortage_cost * (mean - stock + held))
        for remaining, chance in enumerate(chances):
            if (state := (remaining, *later)) not in places:
                places[state] = len(states)
                states.append(state)
            moves.append((chance, places[state], place))
    chances, *ends = zip(*moves, strict=True)
    step, shares = (
        sparse.csr_array((chances, tuple(ends)), (len(states),) * 2),
        np.eye(1, len(states))[0],
    )
    while np.abs((moved := step @ shares) - shares).sum() > 1e-9:
        shares = (shares + moved) / 2
    return shares @ costs


def cost_of_rule(law, shortage_cost, lead_time, moq=0.0):
    rule = rule_on(law, shortage_cost, lead_time, moq)
    return exact_cost(
        lambda left, due: rule.order(0, left, np.array([*due, 0, 0.0])),
        law,
        shortage_cost,
        lead_time,
    )


def cost_of_level(level, *system):
    return exact_cost(lambda left, due: max(level - left - sum(due), 0), *system)


def exact(demand, mean, shortage_cost, lead_time, **policy):
    return invsim.optimal_ordering(
        demand=demand,
        mean=mean,
        lost_sales=True,
        holding_cost=1,
        shortage_cost=shortage_cost,
        lead_time=lead_time,
        **policy,
    ).cost


CASES = [
    ("poisson", 5, 4, 2),
    ("poisson", 5, 9, 3),
    ("poisson", 5, 39, 2),
    ("geometric", 5, 4, 3),
    ("geometric", 5, 19, 2),
    ("poisson", 0.3, 19, 3),
    ("poisson", 0.3, 4, 4),
]


@pytest.mark.parametrize("case", CASES)
def test_the_cost_is_near_the_optimum_and_no_more_than_the_myopic_policys(case):
    cost, best = cost_of_rule(law_of(*case[:2]), *case[2:]), exact(*case)
    assert best * (1 - 1e-4) <= cost <= best * 1.02
    assert cost <= exact(*case, policy="myopic") * (1 + 1e-4)


@pytest.mark.parametrize("case", CASES)
def test_the_level_costs_nearly_as_little_as_the_best_level(case):
    system = (law_of(*case[:2]), *case[2:])
    level = int(rule_on(*system).opening_stock(0, 0))
    costs = [cost_of_level(max(level + change, 0), *system) for change in range(-3, 4)]
    assert min(costs) < min(costs[0], costs[-1])  # The cost is convex, so the best is among these.
    assert costs[3] <= 1.03 * min(costs)


@pytest.mark.parametrize(("shortage_cost", "moq"), [(4, 15), (9, 30), (4, 60)])
def test_a_minimum_order_is_placed_about_when_it_is_cheapest(shortage_cost, moq):
    system = (stats.poisson(5), shortage_cost, 2)
    by_reorder_point = [
        exact_cost(lambda left, due, point=point: moq * (left + sum(due) <= point), *system)
        for point in range(-1, 15)
    ]
    assert cost_of_rule(*system, moq) <= 1.02 * min(by_reorder_point)
