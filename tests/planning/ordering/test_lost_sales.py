"""The rule for lost sales, given the true law of demand, against the exact model."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy import sparse, stats

import invsim
from invsim.planning.ordering import levels, projecting_policy, projection
from invsim.planning.ordering.lead_time_demand import DemandPerPeriod, LeadTimeDemand
from invsim.planning.ordering.rules import rule_for
from invsim.planning.ordering.terms import Terms
from invsim.probability.discrete import Discrete


def law_of(demand, mean):
    return stats.poisson(mean) if demand == "poisson" else stats.nbinom(1, 1 / (1 + mean))


def rule_on(law, shortage_cost, lead_time, moq=0.0, random=None):
    numbers = (law.mean(), law.var(), law.mean(), 0, 0.0, 1.0, 1)
    outlook = LeadTimeDemand(
        0, DemandPerPeriod(*(np.array([[x]]) for x in numbers)), np.zeros((1, 1))
    )
    target = np.array([shortage_cost / (1 + shortage_cost)])
    given = {"lost_sales": True, "minimum_orders": np.array([float(moq)]), "packs": np.zeros(1)}
    return rule_for(
        outlook,
        Terms(np.array([lead_time]), np.ones(1, int), "costs", target, random=random, **given),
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


def simulated(order, lead_times, periods=6000):
    """Each period's stock left and lost sales, with Poisson demand of 5 and crossing orders."""
    rng, stock, found = np.random.default_rng(3), 0, []
    due, waits = np.zeros(periods + lead_times.last), lead_times.draw(rng.random(periods))
    for t, demand in enumerate(rng.poisson(5, periods)):
        found.append((max(stock + due[t] - demand, 0), max(demand - stock - due[t], 0)))
        stock = found[-1][0]
        due[t + waits[t]] += order(stock, due[t + 1 :].sum())
    return np.array(found[200:]).T


@pytest.mark.parametrize("shares", [{2: 0.6, 3: 0.3, 6: 0.1}, {3: 0.5, 8: 0.5}])
def test_with_a_random_lead_time_the_cost_is_near_that_of_the_best_level(shares):
    lead_times = Discrete.of(shares)
    rule = rule_on(stats.poisson(5), 9, round(lead_times.mean + 1e-9), random=lead_times)

    def costs(order):
        return (np.array([1, 9]) @ simulated(order, lead_times)).reshape(20, -1).mean(axis=1)

    ours = costs(cache(lambda left, due: rule.order(0, left, np.array([due]))))
    by_level = [costs(lambda left, due, s=s: max(s - left - due, 0)) for s in range(15, 48)]
    excess = ours - min(by_level, key=np.mean)
    assert excess.mean() <= 3 * stats.sem(excess)


def test_the_backtest_and_todays_order_share_one_compiled_projection():
    """A second signature, or a copy inside the loop, would add seconds to a first plan."""
    sales = pd.DataFrame({"item": ["a"], **{str(t): [t % 5] for t in range(1, 31)}, "stock": [2]})
    invsim.plan(sales, lead_time=2, service_level=0.9, lost_sales=True, on_hand="stock")
    for function in (projection.projected_order, levels.stratified_sample):
        assert len(function.signatures) == 1
        assert function not in vars(projecting_policy).values()
