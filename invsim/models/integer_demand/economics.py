"""Section 7: the best safety stock and capacity under i.i.d. Poisson demand."""

import numpy as np

from invsim.probability.discrete import first_where, poisson
from invsim.probability.functions import weighted_density


def newsvendor(mean: float, over: float, under: float) -> tuple[int, float]:
    """The least level that minimises the cost of units left over and units short, and that cost.

    The demand is Poisson. This is eqs. 45-46 in terms of the level, which is whole even where the
    mean is not, and eqs. 48-50.
    """
    law = poisson(mean)

    def enough(level: int) -> bool:
        at = np.array(float(level))
        return bool(over * law.cdf(at) >= under * law.survival(at))

    level = first_where(enough)
    at = np.array(float(level))
    edge = float(weighted_density(level + 1.0, mean))  # This is the mean times P(demand = level).
    left = edge + (level - mean) * float(law.cdf(at)) if level else 0.0
    short = edge - (level - mean) * float(law.survival(at))
    return level, over * left + under * short


def best_stock(rate: float, lead_time: int, holding: float, shortage: float) -> dict[str, float]:
    level, cost = newsvendor(rate * lead_time, holding, shortage)
    return {"order_up_to": level, "safety_stock": level - rate * lead_time, "inventory_cost": cost}


def best_capacity(rate: float, unit_cost: float, multiplier: float) -> dict[str, float]:
    """The capacity of least cost, and that cost, when orders equal demand.

    Eq. 47 is u for each unit ordered, plus u for each unit of capacity left idle, plus u (m - 1)
    for each unit of overtime.
    """
    capacity, cost = newsvendor(rate, unit_cost, unit_cost * (multiplier - 1))
    return {"capacity": capacity, "capacity_cost": unit_cost * rate + cost}
