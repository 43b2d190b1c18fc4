"""The lot-sizing recursion as the paper writes it, with no grid to size and no sliding window."""

from functools import cache


def plain_programme(pmfs, fixed, unit, holding, shortage, capacity=None, discount=1, policy=None):
    """Gives a function of (period from 0, level) to (cost, order)."""
    most = sum(max(pmf) for pmf in pmfs)

    @cache
    def after_ordering(t, y):
        return sum(
            chance
            * (
                holding * max(y - d, 0)
                + shortage * max(d - y, 0)
                + discount * best(t + 1, y - d)[0]
            )
            for d, chance in pmfs[t].items()
        )

    @cache
    def best(t, x):
        if t == len(pmfs):
            return 0.0, 0
        largest = max(most - x, 0) if capacity is None else capacity
        orders = range(largest + 1)
        if policy is not None:
            wanted = next((level - x for s, level in policy[t] if x <= s), 0)
            orders = [wanted if capacity is None else min(wanted, capacity)]
        costs = {q: (fixed + unit * q if q else 0) + after_ordering(t, x + q) for q in orders}
        least = min(costs.values())
        return least, next(q for q, cost in costs.items() if cost <= least + 1e-7)

    return best
