"""Rostami-Tabar and Disney, on integer demand."""

from itertools import product

import numpy as np
import pandas as pd

from invsim.papers.claims import Frames, claims, every, falling, rising, rows
from invsim.probability.arma import Arma
from invsim.probability.demand.inarma import Inarma


def _by_forecast(cases: pd.DataFrame, column: str) -> pd.DataFrame:
    keys = ["arrival_rate", "lead_time", "ar"]
    return cases.pivot(index=keys, columns="forecast", values=column)


def upper_bound(tables: Frames) -> Frames:
    """Corollary 2: Luong's bound on the bullwhip of the conditional mean, at any lead time."""
    ar = tables["cases"]["ar"].drop_duplicates()
    return {"bound": pd.DataFrame({"ar": ar, "bullwhip": (1 + ar) / (1 - ar)})}


def other_readings(tables: Frames) -> Frames:
    """Three exact readings of section 8's conjecture, for INARMA(1, 1) at a lead time of 1.

    The inventory's variance is then the forecast error's, and the order's is demand's plus twice
    the covariance of that error with the next forecast.
    """
    found = []
    for ar, ma in product(tables["cases"]["ar"].unique(), np.linspace(0, 1, 51).round(2)):
        process = Inarma(1.0, ar, ma)
        rate, linear = process.arrival_rate, process.moments
        for reading, arma in (("ARMA", Arma(1.0, 1.0, (ar,), (ma,))), ("Best linear", linear)):
            error = (arma.noise_sd / arma.sd) ** 2
            found.append((reading, ar, ma, 1 + 2 * (ar + arma.ma[0]) * error, error))
        error = (rate + ar * (1 - ar) + ma * (1 - ma) * rate) / linear.sd**2
        bullwhip = 1 + 2 * (ar * error + ma * rate / linear.sd**2)
        found.append(("Sees the arrivals", ar, ma, bullwhip, error))
    columns = ["reading", "ar", "ma", "bullwhip", "inventory_ratio"]
    return {"readings": pd.DataFrame(found, columns=columns)}


def table1_claims(tables: Frames) -> Frames:
    ratio = _by_forecast(rows(tables["cases"], part="table"), "inventory_ratio")
    behind = ratio[["croston", "sba"]].min(axis=1) - ratio["median"]
    return claims(
        {
            "The conditional mean has the least NSAmp": (ratio["mean"] <= ratio.min(axis=1)).all(),
            "The conditional median comes second": (behind > 0).all(),
        }
    )


def table2_claims(tables: Frames) -> Frames:
    bullwhip = _by_forecast(rows(tables["cases"], part="table"), "bullwhip")
    return claims(
        {"SBA has less bullwhip than Croston": (bullwhip["sba"] < bullwhip["croston"]).all()}
    )


def pmf_claims(tables: Frames) -> Frames:
    """What the text says of Figures 2, 3 and 4."""
    pmf = tables["pmf"].assign(moment=lambda table: table["value"] * table["probability"])
    pmf = pmf.assign(zero=pmf["probability"].where(pmf["value"] == 0, 0))
    laws = pmf.groupby(["arrival_rate", "ar"], as_index=False)[["zero", "moment"]].sum()
    both = ("arrival_rate", "ar")
    formula = laws["arrival_rate"] / (1 - laws["ar"])
    return claims(
        {
            "Zeros are likelier as lambda and phi fall": all(
                every(laws, k, "zero", falling) for k in both
            ),
            "Mean demand rises with lambda and phi": all(
                every(laws, k, "moment", rising) for k in both
            ),
            "The mean over lambda / (1 - phi), at its least": (laws["moment"] / formula).min(),
        }
    )


def fig3_claims(tables: Frames) -> Frames:
    """Section 3.1, on the sample path with the least mean demand."""
    trace = tables["trace"]
    mean = trace["arrival_rate"] / (1 - trace["ar"])
    zeros = (trace.loc[mean == mean.min(), "demand"] == 0).mean()
    claim = "Section 3.1: with small lambda and phi, demand is intermittent"
    return claims({claim: zeros > 0.5}, "intermittence")


def fig6_claims(tables: Frames) -> Frames:
    ratio = _by_forecast(tables["cases"], "inventory_ratio")
    excess = (ratio["median"] - ratio["mean"]).groupby("arrival_rate").max()
    start = ratio.xs(0, level="ar").reset_index()
    spread = ratio["mean"].groupby(["lead_time", "ar"]).std().max()
    return claims(
        {
            "The mean's NSAmp is a lower bound for the median's": (
                ratio["median"] >= ratio["mean"]
            ).all(),
            "The two come closer as lambda grows": falling(excess),
            "Lambda has no effect on the mean's NSAmp": spread < 1e-12,
            "NSAmp is L at phi = 0": np.allclose(start[["mean", "median"]], start[["lead_time"]]),
        }
    )


def fig7_claims(tables: Frames) -> Frames:
    bullwhip = _by_forecast(tables["cases"], "bullwhip").reset_index()
    correlated = bullwhip[bullwhip["ar"] > 0]
    bound = (1 + correlated["ar"]) / (1 - correlated["ar"])
    gap = correlated["median"] - correlated["mean"]
    one_rate = rows(bullwhip, arrival_rate=1)
    peaks = one_rate.loc[one_rate.groupby("lead_time")["mean"].idxmax()]
    lead_time = peaks["lead_time"]
    low = (1 / (lead_time + 2)) ** (1 / (lead_time + 1))
    high = (lead_time / (2 * lead_time + 2)) ** (1 / (lead_time + 1))
    return claims(
        {
            "The mean's least bullwhip, for phi > 0": correlated["mean"].min(),
            "The mean's bullwhip rises with L": every(one_rate, "ar", "mean", rising),
            "The mean's bullwhip over Luong's bound, at most": (correlated["mean"] / bound).max(),
            "The median's bullwhip over that bound, at most": (correlated["median"] / bound).max(),
            "The median's is both above and below the mean's": gap.min() < 0 < gap.max(),
            "The median's least bullwhip": round(bullwhip["median"].min(), 10),
            "The phi of the largest bullwhip lies within eq. 42": peaks["ar"]
            .between(low, high)
            .all(),
        }
    )


def fig8_claims(tables: Frames) -> Frames:
    trace = tables["trace"]
    independent, correlated = rows(trace, ar=0), trace[trace["ar"] > 0]

    def whole(forecast: str) -> bool:
        orders = rows(correlated, forecast=forecast)["order"]
        return np.allclose(orders, orders.round())

    return claims(
        {
            "Under i.i.d. demand, orders equal demand": np.allclose(
                independent["order"], independent["demand"]
            ),
            "Under correlation, the mean gives fractional orders": not whole("mean"),
            "Under correlation, the median gives whole orders": whole("median"),
        }
    )


def fig9_claims(tables: Frames) -> Frames:
    stock, capacity = (rows(tables["cases"], part=part) for part in ("stock", "capacity"))
    rate, premium = "arrival_rate", "overtime_multiplier"
    return claims(
        {
            "The best capacity rises with lambda": every(capacity, premium, "capacity", rising),
            "The best capacity rises with m": every(capacity, rate, "capacity", rising),
            "Capacity costs rise with lambda": every(capacity, premium, "capacity_cost", rising),
            "Capacity costs rise with m": every(capacity, rate, "capacity_cost", rising),
            "Inventory costs rise with L": every(stock, rate, "inventory_cost", rising),
            "Inventory costs rise with lambda, at whole lambda": every(
                stock[stock[rate] % 1 == 0], "lead_time", "inventory_cost", rising
            ),
        }
    )
