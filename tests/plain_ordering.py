"""Long-run ordering by the textbook: every state is listed, and nothing is done for speed.

A state is the closing inventory and the outstanding orders, the oldest first.
"""

from itertools import product

import numpy as np
from scipy import sparse


class PlainOrdering:
    """Positions run from `lowest` to `highest`, which the caller makes wide enough."""

    def __init__(self, pmf, lead_time, lost_sales, holding_cost, shortage_cost, highest, **more):
        self.pmf, self.lost_sales, self.highest = pmf, lost_sales, highest
        self.holding, self.shortage = holding_cost, shortage_cost
        self.fixed, self.capacity = more.get("fixed_cost", 0), more.get("capacity")
        self.lowest = 0 if lost_sales else more.get("lowest", -40)
        self.start = (0, *[0] * (lead_time - 1))

    def allowed(self, state):
        room = self.highest - sum(state)
        return range(1 + (room if self.capacity is None else min(room, self.capacity)))

    def period(self, state, order):
        """Each demand's probability, cost and next state, and the stock that it meets."""
        arrives, *outstanding = (*state[1:], order)
        stock = state[0] + arrives
        for demand, chance in self.pmf.items():
            cost = self.holding * max(stock - demand, 0) + self.shortage * max(demand - stock, 0)
            after = (max(stock - demand, self.lowest), *outstanding)
            yield chance, cost + self.fixed * (order > 0), after, stock, demand

    def _tabulate(self, orders_of):
        states, numbers = [self.start], {self.start: 0}
        firsts, costs, rows, columns, chances = [], [], [], [], []
        for state in states:
            firsts.append(len(costs))
            for order in orders_of(state):
                costs.append(0.0)
                for chance, cost, after, *_ in self.period(state, order):
                    if after not in numbers:
                        numbers[after] = len(states)
                        states.append(after)
                    costs[-1] += chance * cost
                    rows.append(len(costs) - 1)
                    columns.append(numbers[after])
                    chances.append(chance)
        moves = sparse.csr_matrix((chances, (rows, columns)), shape=(len(costs), len(states)))
        return states, np.array(firsts), np.array(costs), moves

    def optimal_cost(self):
        states, firsts, costs, moves = self._tabulate(self.allowed)
        values = np.zeros(len(states))
        for _ in range(100_000):
            change = np.minimum.reduceat(costs + moves @ values, firsts) - values
            if np.ptp(change) < 1e-9:
                return change.mean()
            values += 0.7 * (change - change[0])
        raise AssertionError("value iteration did not settle")

    def measures(self, order_of):
        """Of the policy that gives each state's order."""
        states, _, costs, moves = self._tabulate(lambda state: [order_of(state)])
        shares, backwards = np.eye(1, len(states))[0], moves.T.tocsr()
        while np.abs(change := backwards @ shares - shares).sum() > 1e-13:
            shares += 0.7 * change
        rows = [
            (share * chance, demand, order_of(state), after[0], min(demand, max(stock, 0)), stock)
            for state, share in zip(states, shares, strict=True)
            for chance, _, after, stock, demand in self.period(state, order_of(state))
        ]
        weights, demand, order, inventory, sold, stock = np.array(rows).T
        variance = {
            name: weights @ (values - weights @ values) ** 2
            for name, values in (("demand", demand), ("order", order), ("inventory", inventory))
        }
        return {
            "cost": shares @ costs,
            "fill_rate": (weights @ sold) / (weights @ demand),
            "availability": weights @ (stock >= demand),
            "bullwhip": variance["order"] / variance["demand"],
            "inventory_ratio": variance["inventory"] / variance["demand"],
            "inventory_mean": weights @ inventory,
        }

    def quantile(self, periods):
        """Of some periods' demand, at the critical ratio."""
        chances = {}
        for path in product(self.pmf.items(), repeat=periods):
            total = sum(demand for demand, _ in path)
            chances[total] = chances.get(total, 0) + np.prod([chance for _, chance in path])
        totals = sorted(chances)
        ratio = self.shortage / (self.shortage + self.holding)
        return totals[np.argmax(np.cumsum([chances[total] for total in totals]) >= ratio - 1e-12)]

    def myopic_order(self, state):
        def cost_on_arrival(order):
            reached = [(1.0, state)]
            for placed in (order, *[0] * (len(state) - 1)):
                steps = [(p * c, *rest) for p, s in reached for c, *rest in self.period(s, placed)]
                reached = [(chance, after) for chance, _, after, *_ in steps]
            return sum(chance * cost for chance, cost, *_ in steps)

        return min(self.allowed(state), key=lambda order: round(cost_on_arrival(order), 10))


def random_problem(seed, lost_sales=None):
    """Small enough to list, and with demands of 0 and 1 so that every start is forgotten."""
    rng = np.random.default_rng(seed)
    chances = rng.dirichlet(np.full(rng.integers(3, 5), 3.0))
    lost = bool(rng.random() < 0.7) if lost_sales is None else lost_sales
    mean = chances @ np.arange(len(chances))
    return {
        "pmf": dict(enumerate(chances.tolist())),
        "lead_time": int(rng.integers(1, 5 if lost else 3)),
        "lost_sales": lost,
        "holding_cost": 1,
        "shortage_cost": float(rng.uniform(1, 30)),
        "fixed_cost": float(rng.choice([0, rng.uniform(1, 8)])),
        "capacity": [None, int(mean + 1.5) - lost * int(rng.integers(2))][rng.integers(2)],
    }
