"""Disney, Ponte and Wang (2021), on lost sales."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline
from scipy.special import ndtri

from invsim.models.lost_sales import MODEL
from invsim.papers.claims import Frames, claims, every, falling, rising, rows, value
from invsim.papers.lost_sales_statements import statements  # noqa: F401 (configs name it here)
from invsim.probability.normal_pairs import pdf

Test = Callable[[ArrayLike], bool]
_COSTS = ["holding_cost", "shortage_cost", "unit_cost", "overtime_cost"]


def ratios(tables: Frames) -> Frames:
    """The coefficient of variation, and Figure 6's critical fractile."""
    cases = tables["cases"]
    cases = cases.assign(cv=cases["sd"] / cases["mean"])
    if "shortage_cost" in cases:
        shortage = cases["shortage_cost"]
        cases = cases.assign(fractile=shortage / (cases["holding_cost"] + shortage))
    return {"cases": cases}


def eq76(tables: Frames) -> Frames:
    """The paper's safety factor for a manufacturer, and whether it is the optimum."""
    cases = tables["cases"]
    h, p, u, w = (cases[name] for name in _COSTS)
    factor = cases["sd"] / cases["mean"] * ndtri(((p - w) / (h + p - w)).where(p > w))
    return {"cases": cases.assign(eq76=factor, eq76_holds=u * (p - w) > h * (w - u))}


def _reaches(curve: pd.DataFrame, x: str, y: str, target: float) -> float:
    """The x at which a rising y reaches a target."""
    return float(np.interp(target, curve[y], curve[x]))


def _slopes(curve: pd.DataFrame, x: str, y: str) -> ArrayLike:
    return np.diff(curve[y]) / np.diff(curve[x])


def fig2_claims(tables: Frames) -> Frames:
    margin, by_cv, by_ratio = (rows(tables["cases"], part=p) for p in ("margin", "cv", "ratio"))
    linear = _reaches(margin, "relative_margin", "bullwhip", 0.95)
    at_one = np.interp(1, margin["relative_margin"], margin["bullwhip"])
    unprotected = rows(by_cv, safety_factor=0)["bullwhip"]
    example = MODEL(mean=100, sd=30, safety_factor=0.2, forecast_ratio=0.9)
    conditions = {}
    for ratio in (0.85, 0.7):  # eq. 38, solved for delta
        conditions[f"BW > 0.95 at eta/mu {ratio}: delta's multiple of gamma"] = linear / ratio
        needed = _reaches(rows(by_ratio, forecast_ratio=ratio), "safety_factor", "bullwhip", 0.95)
        constant = needed - linear / ratio * by_ratio["cv"].iloc[0]
        conditions[f"BW > 0.95 at eta/mu {ratio}: delta's constant term"] = constant
    return claims(
        {
            "BW > 0.95 needs lambda above": linear,
            "Lambda 1 cuts BW by (%)": 100 * (1 - at_one),
            **conditions,
            "Footnote 9: the effective safety factor": example.effective_factor,
            "Footnote 9: its reduction (%)": 100
            * (1 - example.effective_factor / example.safety_factor),
            "BW equals IVR": np.allclose(margin["bullwhip"], margin["inventory_ratio"]),
            "BW rises with lambda": rising(margin["bullwhip"]),
            "BW at very low lambda": margin["bullwhip"].iloc[0],
            "BW at very high lambda": margin["bullwhip"].iloc[-1],
            "Gamma has no effect at delta 0": unprotected.nunique() == 1,
            "BW falls as gamma rises": every(by_cv, "safety_factor", "bullwhip", falling),
            "BW falls as eta/mu falls": every(by_ratio, "safety_factor", "bullwhip", falling),
        }
    )


def _growth(cases: pd.DataFrame, column: str) -> pd.Series:
    """For each safety factor, the change from the first alpha to the last."""
    curves = cases.groupby("safety_factor")[column]
    return curves.last() - curves.first()


def fig3_claims(tables: Frames) -> Frames:
    cases = tables["cases"].drop_duplicates(["safety_factor", "alpha"])
    quoted = [(0, 0.1), (0, 0.2), (1, 0.1), (1, 0.2), (2, 0), (2, 0.2)]
    orders, stock = _growth(cases, "bullwhip"), _growth(cases, "inventory_ratio")
    return claims(
        {
            **{
                f"BW at delta {delta} and alpha {alpha}": value(
                    cases, "bullwhip", safety_factor=delta, alpha=alpha
                )
                for delta, alpha in quoted
            },
            "BW rises with alpha": every(cases, "safety_factor", "bullwhip", rising),
            "IVR rises with alpha": every(cases, "safety_factor", "inventory_ratio", rising),
            "Both are more sensitive to alpha as delta grows": rising(orders) and rising(stock),
            "IVR is less sensitive than BW up to delta 2": (stock < orders).loc[:2].all(),
        }
    )


def fig4_claims(tables: Frames) -> Frames:
    margin, by_cv, by_ratio = (rows(tables["cases"], part=p) for p in ("margin", "cv", "ratio"))
    steady, variable = rows(margin, sd=30), rows(margin, sd=45)
    stocked = steady[steady["safety_factor"] >= -1]

    def needed(ratio: float) -> float:
        return _reaches(rows(by_ratio, forecast_ratio=ratio), "safety_factor", "fill_rate", 0.95)

    def change(column: str) -> pd.Series:
        """The change in a column from gamma 0.3 to 0.45, at the same lambda."""
        margins = variable["relative_margin"]
        return variable[column] - np.interp(margins, steady["relative_margin"], steady[column])

    def all_hold(cases: pd.DataFrame, by: str, holds: Test) -> bool:
        return every(cases, by, "cover", holds) and every(cases, by, "fill_rate", holds)

    return claims(
        {
            "A 95% fill rate at eta/mu 1 needs delta": needed(1),
            "A 95% fill rate at eta/mu 0.7 needs delta": needed(0.7),
            "Delta 0.7 at eta/mu 0.7 is effectively": value(
                by_ratio, "effective_factor", forecast_ratio=0.7, safety_factor=0.7
            ),
            "Fill rate at very low lambda": steady["fill_rate"].iloc[0],
            "Cover at very low lambda": steady["cover"].iloc[0],
            "Fill rate at very high lambda": steady["fill_rate"].iloc[-1],
            "Cover is convex in lambda": rising(_slopes(steady, "relative_margin", "cover")),
            "Fill rate is concave once positive": falling(np.diff(stocked["fill_rate"])),
            "Higher gamma lowers the fill rate": (change("fill_rate") <= 0).all(),
            "Higher gamma raises cover": (change("cover") > 0).all(),
            "Cover and fill rate rise with delta": all_hold(by_cv, "cv", rising),
            "Both fall as eta/mu falls": all_hold(by_ratio, "safety_factor", falling),
        }
    )


def fig5_claims(tables: Frames) -> Frames:
    cases = tables["cases"]
    return claims(
        {
            "Cover rises with alpha": every(cases, "safety_factor", "cover", rising),
            "Fill rate falls with alpha": every(cases, "safety_factor", "fill_rate", falling),
            "Cover is more sensitive to alpha as delta falls": falling(_growth(cases, "cover")),
            "Fill rate is more sensitive to alpha as delta falls": rising(
                _growth(cases, "fill_rate")
            ),
        }
    )


def fig5_sizes(tables: Frames) -> Frames:
    """Add to the statements Section 4.2.3's "barely" and "considerable", parted at one point."""
    cases, stated = tables["cases"], tables["statements"]

    def points_lost(alpha: float) -> pd.Series:
        """For each safety factor, the fall in the fill rate from alpha 0, in percentage points."""
        return -100 * _growth(cases[cases["alpha"] <= alpha], "fill_rate")

    sizes = {
        "At δ ≥ 1, α below 0.5 cuts the fill rate by under a point (Section 4.2.3)": (
            points_lost(0.5).loc[1:].max() < 1
        ),
        "At δ ≤ 0.5, a small rise in α cuts the fill rate considerably (Section 4.2.3)": (
            points_lost(0.2).loc[:0.5].max() >= 1
        ),
    }
    return claims({**stated.set_index("claim")["value"], **sizes}, "statements")


def table3_claims(tables: Frames) -> Frames:
    cases = tables["cases"]
    known, partial, smoothed, backlog = (
        rows(cases, part=part) for part in ("known", "partial", "smoothing", "backlog")
    )
    constant, dynamic = pd.concat([known, partial]), pd.concat([known, smoothed])
    frontier = CubicSpline(known["cover"], known["fill_rate"])
    dynamic["gap"] = frontier(dynamic["cover"]) - dynamic["fill_rate"]
    exact = known.set_index("safety_factor").loc[backlog["safety_factor"]]

    def as_under_backlog(column: str, values: pd.Series) -> bool:
        return (abs(backlog[column] - values.to_numpy()) <= 4 * backlog[f"{column}_se"]).all()

    def at_each_delta(systems: pd.DataFrame, holds: Test, *columns: str) -> bool:
        return all(every(systems, "safety_factor", column, holds) for column in columns)

    return claims(
        {
            "With a known mean, bullwhip rises with δ/γ, towards 1": (
                rising(known["bullwhip"]) and 0.999 < known["bullwhip"].iloc[-1] <= 1
            ),
            "With a known mean, the fill rate and inventory cover are as under backlog": (
                as_under_backlog("fill_rate", exact["fill_rate"])
                and as_under_backlog("cost", exact["cover"] * exact["mean"])
            ),
            "With any constant forecast, the inventory variance ratio equals bullwhip": (
                np.allclose(constant["bullwhip"], constant["inventory_ratio"])
            ),
            "Bullwhip, the fill rate and inventory cover fall as η/μ falls": (
                at_each_delta(constant, falling, "bullwhip", "fill_rate", "cover")
            ),
            "Partly observed demand stays on the efficient frontier": (
                np.allclose(frontier(partial["cover"]), partial["fill_rate"])
            ),
            "Bullwhip, the inventory variance ratio and inventory cover rise with α": (
                at_each_delta(dynamic, rising, "bullwhip", "inventory_ratio", "cover")
            ),
            "Under smoothing, the inventory variance ratio differs from bullwhip": (
                not np.isclose(smoothed["bullwhip"], smoothed["inventory_ratio"]).any()
            ),
            "The fill rate falls as α rises": at_each_delta(dynamic, falling, "fill_rate"),
            "A higher α moves the system further from the efficient frontier": (
                at_each_delta(dynamic, rising, "gap")
            ),
        }
    )


def _printed_cost(case: pd.Series) -> float:
    """Eq. 77, or eq. 71 for a retailer."""

    def newsvendor(under: float, over: float) -> float:
        return case["sd"] * (under + over) * pdf(ndtri(under / (under + over)))

    h, p, u, w = case[_COSTS]
    if pd.isna(u):
        return newsvendor(p, h)
    return case["mean"] * u + newsvendor(p - w, h) + newsvendor(w - u, u)


def fig6_claims(tables: Frames) -> Frames:
    cases = tables["cases"]
    retail, plant = rows(cases, part="retail"), rows(cases, part="manufacturing")
    dear, cheap = retail[retail["fractile"] > 0.5], retail[retail["fractile"] < 0.5]
    busy, idle, costly = (
        rows(cases, label=label).iloc[0] for label in ("overtime", "no overtime", "p below w")
    )

    def bends(side: pd.DataFrame, holds: Test) -> bool:
        return all(
            holds(_slopes(curve, "fractile", "safety_factor")) for _, curve in side.groupby("cv")
        )

    return claims(
        {
            "The least optimal delta with p > h": dear["safety_factor"].min(),
            "The largest optimal delta with p < h": cheap["safety_factor"].max(),
            "Delta rises with the fractile": every(retail, "cv", "safety_factor", rising),
            "It is convex for p > h and concave for p < h": bends(dear, rising)
            and bends(cheap, falling),
            "It rises with gamma for p > h": every(dear, "fractile", "safety_factor", rising),
            "It falls with gamma for p < h": every(cheap, "fractile", "safety_factor", falling),
            "Eq. 71 is the least retail cost": np.allclose(
                retail["cost"], retail.apply(_printed_cost, axis=1), rtol=1e-8
            ),
            "Delta rises with p/h": every(plant, "overtime_cost", "safety_factor", rising),
            "Delta falls with w/h": every(plant, "shortage_cost", "safety_factor", falling),
            "Capacity is below mean demand when u < w < 2u": busy["capacity"] < busy["mean"],
            "Least cost over eq. 77 at h 1 p 9 u 4 w 6": busy["cost"] / _printed_cost(busy),
            "Least cost over eq. 77 at h 1 p 9 u 1 w 8": idle["cost"] / _printed_cost(idle),
            "With p < w no safety factor is optimal": costly["safety_factor"] <= -1,
        }
    )
