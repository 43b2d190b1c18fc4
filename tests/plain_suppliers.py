"""Plain value iteration for a minimum order and a second supplier, as a check on the solvers."""

from itertools import product

import numpy as np
from scipy import sparse


def least_cost(problem, lowest, highest, largest):
    """Try every pair of orders in every state: the next period's stock, and what comes later.

    Stock is cut at both ends, which costs nothing if they are far enough out.
    """
    lead_time, fast = problem["lead_time"], problem.get("expedited_lead_time")
    lowest = 0 if problem.get("lost_sales") else lowest
    capacity = min(problem.get("capacity", largest), largest)
    regular = [0, *range(problem.get("moq", 1), capacity + 1)]
    shape = (highest - lowest + 1, *[largest + 1] * (lead_time - 2 if lead_time > 1 else 0))
    stock, *later = np.indices(shape).reshape(len(shape), -1)
    stock, count, choices = stock + lowest, len(stock), []
    for order, expedited in product(regular, range(largest + 1 if fast else 1)):
        due = [stock, *later, 0 * stock][: max(lead_time, 2)]
        due[lead_time - 1] = due[lead_time - 1] + order
        due[(fast or 1) - 1] = due[(fast or 1) - 1] + expedited
        cost = problem.get("fixed_cost", 0) * ((order > 0) + (expedited > 0))
        cost += problem.get("expedited_cost", 0) * expedited + np.zeros(count)
        moves = sparse.csr_matrix((count, count))
        for demand, chance in problem["pmf"].items():
            left = due[0] - demand
            cost += chance * np.maximum(
                problem["holding_cost"] * left, -problem["shortage_cost"] * left
            )
            left = np.maximum(left, 0) if problem.get("lost_sales") else left
            after = [np.clip(left + due[1], lowest, highest) - lowest, *due[2:]]
            cost += 1e3 * chance * (left + due[1] < lowest)
            places = np.ravel_multi_index(after, shape, mode="clip")
            moves += sparse.csr_matrix(
                (np.full(count, chance), (range(count), places)), moves.shape
            )
        choices.append((cost, moves))
    costs, moves = np.concatenate([c for c, _ in choices]), sparse.vstack([m for _, m in choices])
    values = np.zeros(count)
    while True:
        change = (costs + moves @ values).reshape(-1, count).min(axis=0) - values
        if np.ptp(change) < 1e-8:
            return change.mean()
        values += 0.7 * (change - change[0])
