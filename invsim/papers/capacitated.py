"""Rossi, Chen and Tarim, on capacitated lot sizing."""

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from invsim.core.arrays import Floats
from invsim.core.text import show
from invsim.papers.claims import Frames, claims, every, falling, rising, rows, value

_FACTORS = {
    "K": "fixed_cost",
    "v": "unit_cost",
    "p": "shortage_cost",
    "B": "capacity_ratio",
    "Demand": "pattern",
    "cv": "cv",
}
_ROUNDING_ERROR = 1e-7  # Definition 3 is an equality wherever the cost is linear.


def _summary(instances: pd.DataFrame) -> dict[str, float]:
    """The gaps and thresholds of some instances.

    As the authors print them, simulated averages and maxima below zero are zero.
    """
    summary = {}
    for method, prefix in (("published", ""), ("exact", "true_")):
        found = instances[instances["method"] == method]
        if len(found):
            summary[f"{prefix}avg_gap_pct"] = max(found["gap_pct"].mean(), 0.0)
            summary[f"{prefix}max_gap_pct"] = max(found["gap_pct"].max(), 0.0)
            summary[f"{prefix}max_thresholds"] = found["max_thresholds"].max()
            summary["instances"] = len(found)
    return summary


def pivot(tables: Frames) -> Frames:
    """Tables 5 to 10: the gaps and thresholds at each level of each factor."""
    cases = tables["cases"]
    entries = [
        {
            "factor": factor,
            "level": f"{level:.1f}D" if factor == "B" else show(level),
            **_summary(found),
        }
        for factor, column in _FACTORS.items()
        if column in cases.columns
        for level, found in cases.groupby(column)
    ]
    overall = {"factor": "Overall", "level": "", **_summary(cases)}
    return {"pivot": pd.DataFrame([*entries, overall])}


def test_bed_claims(tables: Frames) -> Frames:
    """Section 7.2, about the true values."""
    true = rows(tables["cases"], method="exact")
    return claims(
        {
            "The modified (s, S) policy's average gap (%)": true["gap_pct"].mean(),
            "Its gap never exceeds 2%": true["gap_pct"].max(),
            "No period has more than 6 thresholds": true["max_thresholds"].max(),
            "Every instance has the continuous order property": true["continuous_order"].all(),
        }
    )


def last_pairs(tables: Frames) -> Frames:
    """Table 4: the modified (s, S) policy."""
    policy = tables["policy"]
    return {"modified": policy.groupby(["capacity", "period"]).tail(1).drop(columns="pair")}


def patterns(tables: Frames) -> Frames:
    """Figure 8: each pattern's mean demand by period."""
    means = tables["cases"][["pattern", "means"]].explode("means").astype({"means": float})
    return {"means": means.assign(period=means.groupby("pattern").cumcount() + 1)}


def lemma7(tables: Frames) -> Frames:
    """Figures 3 and 7: V(x) = C(x) - (G(x) - v x), which is below zero where an order is placed."""
    curves = tables["curves"]
    return {"curves": curves.assign(v=-curves["saving"])}


def envelope(tables: Frames) -> Frames:
    """Figure 10: the quasiconvex envelope of G, the larger of its least values to each side."""
    by_period = tables["curves"].groupby("period")["g"]
    sides = [by_period.cummin(), tables["curves"][::-1].groupby("period")["g"].cummin()]
    return {"curves": tables["curves"].assign(envelope=pd.concat(sides, axis=1).max(axis=1))}


def _minima(curve: pd.DataFrame) -> pd.DataFrame:
    g = curve["g"]
    return curve[(g < g.shift(1)) & (g < g.shift(-1))]


def continuity_claims(tables: Frames) -> Frames:
    """Figures 3 and 7, and Table 1."""
    holds = tables["cases"]["continuous_order"].all()
    return claims({"The continuous order property holds": holds})


def appendix_d_claims(tables: Frames) -> Frames:
    holds = tables["cases"]["continuous_order"].all()
    return claims({"The appendix's random problems include counterexamples": not holds})


def table1_claims(tables: Frames) -> Frames:
    holds = tables["cases"]["continuous_order"].all()
    return claims(
        {"The continuous order property holds": holds, "Pairs in the table": len(tables["policy"])}
    )


def fig5_claims(tables: Frames) -> Frames:
    named = (tables[name] for name in ("cases", "curves", "policy"))
    case, curves, policy = (table[table["capacity"].isna()] for table in named)
    best = rows(curves, period=1).set_index("level")["g"].idxmin()
    return claims(
        {
            "With no capacity there is one pair a period": value(case, "max_thresholds"),
            "With no capacity, S minimises G": best == value(policy, "order_up_to", period=1),
        }
    )


def policy_claims(tables: Frames) -> Frames:
    """Appendix A, on Figures 6 and 9."""
    curve, pairs = rows(tables["curves"], period=1), rows(tables["policy"], period=1)
    best, last = curve.set_index("level")["g"].idxmin(), pairs.iloc[-1]
    size = last["order_up_to"] - last["reorder_point"]
    return claims(
        {
            "Local minima of G up to its global one": (_minima(curve)["level"] <= best).sum(),
            "The last S is G's global minimiser": last["order_up_to"] == best,
            "The order at the last s is the whole capacity": size
            == value(tables["cases"], "capacity"),
        }
    )


def fig8_claims(tables: Frames) -> Frames:
    means = tables["means"]
    return claims(
        {
            "Patterns in the test bed": means["pattern"].nunique(),
            "Periods in each": means["period"].max(),
        }
    )


def fig10_claims(tables: Frames) -> Frames:
    first, second = (row for _, row in _minima(rows(tables["curves"], period=7)).iterrows())
    return claims(
        {
            "The first local minimum is on the envelope": first["g"] == first["envelope"],
            "The second is not": second["g"] > second["envelope"],
            "The first dominates the second": first["g"] < second["g"],
        }
    )


def fig11_claims(tables: Frames) -> Frames:
    pairs = rows(tables["policy"], period=1)
    g = rows(tables["curves"], period=1).set_index("level")["g"]
    return claims(
        {
            "The continuous order property holds": tables["cases"]["continuous_order"].all(),
            "The order-up-to levels rise with the thresholds": rising(pairs["order_up_to"]),
            "G falls from each S to the next (Lemma 11)": falling(g[pairs["order_up_to"]]),
        }
    )


def _is_kb_convex(g: Floats, fixed_cost: float, capacity: int) -> bool:
    """Definitions 2 to 4, at every level that has B levels of `g` on each side."""
    windows = sliding_window_view(g, 2 * capacity + 1)
    here, steps = windows[:, [capacity]], np.arange(1, capacity + 1)
    ahead = (fixed_cost + windows[:, capacity + 1 :] - here) / steps
    behind = (here - windows[:, capacity - 1 :: -1]) / steps
    steepest = np.maximum(behind.max(axis=1), behind[:, -1] + fixed_cost / capacity)
    # Both definitions compare a level x with every y <= x.
    return bool((ahead.min(axis=1) >= np.maximum.accumulate(steepest) - _ROUNDING_ERROR).all())


def _fixed_cost_and_capacity(tables: Frames) -> tuple[float, int]:
    return value(tables["cases"], "fixed_cost"), int(value(tables["cases"], "capacity"))


def theorem1_claims(tables: Frames) -> Frames:
    """Figures 1 and 2, in every period."""
    fixed_cost, capacity = _fixed_cost_and_capacity(tables)
    return claims(
        {
            f"{symbol} is (K, B)-convex (Theorem 1)": every(
                tables["curves"],
                "period",
                column,
                lambda curve: _is_kb_convex(curve.to_numpy(float), fixed_cost, capacity),
            )
            for symbol, column in (("G", "g"), ("C", "cost"))
        }
    )


def tangent(tables: Frames) -> Frames:
    """Figure 1: K + G over the B levels after x, and the tangent at x that it stays above.

    The paper's text gives no x. This one is where G rises fastest before its global minimum.
    """
    fixed_cost, capacity = _fixed_cost_and_capacity(tables)
    g = rows(tables["curves"], period=1).set_index("level")["g"]
    slopes = g.diff()
    x = int(slopes.loc[: g.idxmin()].idxmax())
    reach = g.loc[x : x + capacity]
    lines = {"raised": reach + fixed_cost, "tangent": g[x] + slopes[x] * (reach.index - x)}
    return {"tangent": pd.DataFrame(lines).reset_index()}


def segments(tables: Frames) -> Frames:
    """Figure 2: the two sides of Definition 3 as slopes, for the order from s_m up to S_m."""
    fixed_cost, capacity = _fixed_cost_and_capacity(tables)
    cost = rows(tables["curves"], period=1).set_index("level")["cost"]
    x, target = rows(tables["policy"], period=1).iloc[-1][["reorder_point", "order_up_to"]]
    ends = [
        ("Z", x - capacity, cost[x - capacity]),
        ("Z", x, cost[x] + fixed_cost),
        ("X", x, cost[x]),
        ("X", target, cost[target] + fixed_cost),
    ]
    return {"segments": pd.DataFrame(ends, columns=["segment", "level", "cost"])}


def _marks(curve: pd.DataFrame, levels: dict[str, int]) -> Frames:
    marked = curve.set_index("level").loc[list(levels.values()), ["g", "order"]].reset_index()
    return {"marks": marked.assign(mark=list(levels))}


def policy_marks(tables: Frames) -> Frames:
    """Figures 6 and 9: each s and S of period 1, and G's global minimiser S* if it is no S."""
    curve, pairs = rows(tables["curves"], period=1), rows(tables["policy"], period=1)
    levels = {
        f"{symbol}{pair['pair']}": pair[column]
        for _, pair in pairs.iterrows()
        for symbol, column in (("s", "reorder_point"), ("S", "order_up_to"))
    }
    best = int(curve.set_index("level")["g"].idxmin())
    return _marks(curve, levels if best in levels.values() else {**levels, "S*": best})


def fig10_marks(tables: Frames) -> Frames:
    """The two local minima, and b1 of Definition 10: the last level no cheaper than the first."""
    curve = rows(tables["curves"], period=7)
    first, second = (row for _, row in _minima(curve).iterrows())
    b1 = curve.loc[curve["g"] >= first["g"], "level"].max()
    return _marks(curve, {"Ŝ": first["level"], "S": second["level"], "b1": b1})


def lemma7_claims(tables: Frames) -> Frames:
    """Figure 3."""
    saves = rows(tables["curves"], period=1)["saving"] > 0
    statement = "The levels where an order saves money are an interval (Lemma 7)"
    return claims({statement: falling(saves)}, "lemma7")


def band_claims(tables: Frames) -> Frames:
    """Corollary 2, in every period of each pattern of Figure 8."""
    periods = tables["policy"].groupby(["pattern", "period"])
    holds = (periods["reorder_point"].last() < periods["order_up_to"].first()).all()
    return claims({"The first S lies above the last s (Corollary 2)": holds}, "band")


def one_interval_loss(curves: pd.DataFrame, fixed_cost: float, capacity: int) -> float:
    """What the best policy with the continuous order property loses from its worst opening stock.

    It is in percent of the optimal cost. Only period 1 may break the property, so that the policy
    can be optimal afterwards, and has only to choose the level from which it waits.
    """
    first = rows(curves, period=1)
    within_reach = first["g"][::-1].rolling(capacity, min_periods=1).min().shift(1)
    saving = (100 * (first["g"] - fixed_cost - within_reach) / first["cost"]).dropna().sort_index()
    by_ordering = (-saving).clip(lower=0).cummax().shift(1, fill_value=0.0)
    by_waiting = saving.clip(lower=0)[::-1].cummax()[::-1]
    return float(np.maximum(by_ordering, by_waiting).min())


def counterexamples(tables: Frames) -> Frames:
    """Each case's loss, and its orders in period 1 around the levels that break the property."""
    losses, near = [], []
    for _, case in tables["cases"].iterrows():
        first = rows(tables["curves"], period=1, **case[["class", "role"]].to_dict())
        losses.append(one_interval_loss(first, case["fixed_cost"], int(case["capacity"])))
        level, orders = first["level"], first["order"] > 0
        shown = level.between(level[~orders].min() - 4, level[orders].max() + 3)
        near.append(first.loc[shown, ["class", "role", "level", "order", "g", "cost"]])
    return {"cases": tables["cases"].assign(loss_pct=losses), "curves": pd.concat(near)}
