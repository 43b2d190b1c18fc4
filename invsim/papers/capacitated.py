"""Rossi, Chen and Tarim, on capacitated lot sizing."""

import pandas as pd

from invsim.core.text import show
from invsim.papers.claims import Frames, claims, falling, rising, rows, value

_FACTORS = {
    "K": "fixed_cost",
    "v": "unit_cost",
    "p": "shortage_cost",
    "B": "capacity_ratio",
    "Demand": "pattern",
    "cv": "cv",
}


def _summary(instances: pd.DataFrame) -> dict[str, float]:
    """As the authors print them, replayed averages and maxima below zero are zero."""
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


def table1_claims(tables: Frames) -> Frames:
    holds = tables["cases"]["continuous_order"].all()
    return claims(
        {"The continuous order property holds": holds, "Pairs in the table": len(tables["policy"])}
    )


def fig5_claims(tables: Frames) -> Frames:
    first = rows(tables["curves"], period=1)
    unlimited = tables["cases"]["capacity"].isna()
    best = first[first["capacity"].isna()].set_index("level")["g"].idxmin()
    level = rows(tables["policy"][tables["policy"]["capacity"].isna()], period=1)["order_up_to"]
    return claims(
        {
            "With no capacity there is one pair a period": tables["cases"]["max_thresholds"][
                unlimited
            ].item(),
            "With no capacity, S minimises G": best == level.item(),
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


DERIVE = (
    pivot,
    test_bed_claims,
    last_pairs,
    patterns,
    lemma7,
    envelope,
    continuity_claims,
    table1_claims,
    fig5_claims,
    policy_claims,
    fig8_claims,
    fig10_claims,
    fig11_claims,
)
