"""Play the VN2 inventory game at earlier points of its history, against the organiser's rule.

Sales are lost, the lead time is 3, holding a unit costs 0.2 and a lost sale 1. Six weekly orders
are placed, each knowing the sales so far, and weeks 3 to 8 are costed. As in the game, a week's
recorded sales are its demand. Both players start from where the organiser's rule would be.
INVSIM_DATA names the folder of the data, which is from Nicolas Vandeput's challenge.
"""

import os
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

import invsim

KEY = ["Store", "Product"]
HOLDING, SHORTAGE, ORDERS, WEEKS, LEAD_IN = 0.2, 1.0, 6, 8, 8
STARTS = range(109, 150, 8)  # The games follow each other, and the last ends with the history.
Rule = Callable[[int, np.ndarray], np.ndarray]  # from the week, and stock with two weeks' arrivals


def read(folder: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
    sales, marks = (pd.read_csv(folder / f"vn2_{name}.csv") for name in ("sales", "in_stock"))
    return sales, marks[sales.columns]


def organisers_rule(sales: pd.DataFrame, marks: pd.DataFrame) -> Rule:
    """Four weeks of a seasonal 13-week moving average, with out-of-stock weeks left out."""
    demand = sales.drop(columns=KEY).where(marks.drop(columns=KEY))
    weeks = pd.date_range(demand.columns[0], periods=demand.shape[1] + 4, freq="7D")
    numbers = weeks.isocalendar().week.to_numpy(int)

    def order(week: int, state: np.ndarray) -> np.ndarray:
        factors = demand.iloc[:, :week].mean().groupby(numbers[:week]).mean()
        seasonal = (factors / factors.mean()).reindex(numbers).to_numpy()
        average = (demand.iloc[:, week - 13 : week] / seasonal[week - 13 : week]).mean(axis=1)
        level = average.fillna(0).to_numpy() * seasonal[week : week + 4].sum()
        return np.maximum(level - state.sum(axis=1), 0).round()

    return order


def our_rule(sales: pd.DataFrame, marks: pd.DataFrame) -> Rule:
    def order(week: int, state: np.ndarray) -> np.ndarray:
        stock = sales[KEY].join(pd.DataFrame(state, columns=["stock", "next", "after"]))
        made = invsim.plan(
            sales.iloc[:, : len(KEY) + week],
            item=KEY,
            in_stock=marks.iloc[:, : len(KEY) + week],
            items=stock,
            on_hand="stock",
            on_order=["next", "after"],
            lost_sales=True,
            lead_time=3,
            holding_cost=HOLDING,
            shortage_cost=SHORTAGE,
            replay=False,
        )
        return made.levels["order"].fillna(0).to_numpy()

    return order


def play(
    demand: np.ndarray, rule: Rule, start: int, state: np.ndarray, orders: int, weeks: int
) -> tuple[list[float], np.ndarray]:
    """Each week's cost, and the last state."""
    costs = []
    for week in range(start, start + weeks):
        order = rule(week, state) if week < start + orders else np.zeros(len(state))
        left = state[:, 0] + state[:, 1] - demand[:, week]
        costs.append(np.maximum(HOLDING * left, -SHORTAGE * left).sum())
        state = np.column_stack([np.maximum(left, 0), state[:, 2], order])
    return costs, state


def compare(sales: pd.DataFrame, marks: pd.DataFrame, ours: Rule) -> None:
    demand, theirs, savings = sales.drop(columns=KEY).to_numpy(), organisers_rule(sales, marks), []
    for start in STARTS:
        empty = np.zeros((len(demand), 3))
        _, opening = play(demand, theirs, start - LEAD_IN, empty, LEAD_IN, LEAD_IN)
        our_cost, their_cost = (
            sum(play(demand, rule, start, opening, ORDERS, WEEKS)[0][2:]) for rule in (ours, theirs)
        )
        savings.append(1 - our_cost / their_cost)
        first = sales.columns[len(KEY) + start]
        print(f"from {first}: {our_cost:,.0f} against {their_cost:,.0f}, {savings[-1]:.1%} less")
    print(f"on average {np.mean(savings):.1%} cheaper than the organiser's rule")


if __name__ == "__main__":
    if "INVSIM_DATA" not in os.environ:
        print("The VN2 game needs its data. Set INVSIM_DATA to the folder.")
        sys.exit()
    data = read(Path(os.environ["INVSIM_DATA"]))
    compare(*data, our_rule(*data))
