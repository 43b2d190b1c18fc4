"""Wang and Disney (2015), on random lead times and order crossover."""

import numpy as np
import pandas as pd

from invsim.papers.claims import Frames, claims, every, falling, rising, rows, turns, value
from invsim.papers.iesm_statements import statements  # noqa: F401 (configs name it here)
from invsim.probability.discrete import Discrete


def policies(tables: Frames) -> Frames:
    """Tables II to IV: the order-up-to policy beside the best proportional one."""
    out, pout = (rows(tables["cases"], gain_given=g).set_index("label") for g in (1, "optimal"))
    columns = {
        "out_inventory_var": out["inventory_var"],
        "out_order_var": out["order_var"],
        "pout_gain": pout["gain"],
        "pout_inventory_var": pout["inventory_var"],
        "pout_order_var": pout["order_var"],
        "inventory_reduction_pct": 100 * (1 - pout["inventory_var"] / out["inventory_var"]),
        "order_reduction_pct": 100 * (1 - pout["order_var"] / out["order_var"]),
    }
    # A case may describe its lead time in a tag, which Tables II and III show.
    return {"policies": out.filter(["probabilities"]).assign(**columns).reset_index()}


def _modes(density: pd.DataFrame) -> int:
    """How many peaks one case's density of inventory has. A trough lies between any two."""
    return (turns(rows(density, variable="inventory")["density"]) + 1) // 2


def properties(tables: Frames) -> Frames:
    """Table V, in words, for each lead time. The cases have two mean demands and both policies."""
    found = []
    for label, cases in tables["cases"].groupby("label", sort=False):
        mean = cases["mean"].min()
        out, best = (rows(cases, mean=mean, gain_given=g).iloc[0] for g in (1, "optimal"))
        peaks = _modes(rows(tables["density"], label=label, mean=mean, gain_given=1))
        by_mean = rows(cases, gain_given=1)["inventory_var"]
        words = {
            "shape": "multi-modal" if peaks > 1 else "bell-shaped",
            "mean_demand": "independent" if np.allclose(by_mean, by_mean.mean()) else "dependent",
            "best_policy": "order-up-to" if best["gain"] == 1 else "proportional",
            "smoothing": "lower" if best["order_var"] < out["order_var"] else "no lower",
        }
        found.append({"label": label, **words})
    return {"properties": pd.DataFrame(found)}


def modes_claims(tables: Frames) -> Frames:
    """Section III-C, on cases that all have a random lead time and a mean demand above 0."""
    fewest = min(_modes(density) for _, density in tables["density"].groupby("label"))
    claim = "Inventory is multi-modal whenever the lead time is random and mean demand is not 0"
    return claims({f"{claim} (Section III-C)": fewest > 1})


def outstanding(tables: Frames) -> Frames:
    """Table I: whether each earlier order that could be outstanding is so, the oldest first.

    A case is one period's order. Its lead time L is known, so P(L > age), the chance in eq. 15 that
    it is outstanding, is 0 or 1.
    """
    orders = tables["cases"].set_index("period")["lead_time"]
    longest = orders.max()
    chances = {period: Discrete.of(periods).beyond(longest) for period, periods in orders.items()}
    ages = range(longest - 1, 0, -1)
    status = {
        period: "(" + ",".join(f"{chances[period - age][age]:g}" for age in ages) + ")"
        for period in orders.index[longest - 1 :]
    }
    table = pd.DataFrame({"lead_time": orders, "status": pd.Series(status)})
    return {"outstanding": table.rename_axis("period").reset_index()}


def controller(tables: Frames) -> Frames:
    """The paper's lambda, which is 1 - gain."""
    cases = tables["cases"]
    return {"cases": cases.assign(controller=1 - cases["gain"])}


def fig2_claims(tables: Frames) -> Frames:
    periods, variance = {}, {}
    for label, law in tables["lead_time"].groupby("label"):
        periods[label] = law["periods"].max() - law["periods"].min()
        mean = law["periods"] @ law["probability"]
        variance[label] = (law["periods"] - mean) ** 2 @ law["probability"]
    variances = pd.Series(variance)
    still = {label for label, spread in periods.items() if spread < 2}
    return claims(
        {
            "The number of distributions": len(periods),
            "Orders cannot cross in cases i and ii alone": still == {"i", "ii"},
            "Variability rises from case iii to vi": rising(variances[["iii", "iv", "v", "vi"]]),
            "Variability rises from case vii to x": rising(variances[["vii", "viii", "ix", "x"]]),
        }
    )


def fig3_claims(tables: Frames) -> Frames:
    curve = tables["cases"].sort_values("controller").set_index("controller")
    inventory = curve["inventory_var"]
    best = np.interp(0, np.gradient(inventory), inventory.index)
    beyond, plain = inventory.loc[best:], value(curve, "inventory_var", gain=1)
    return claims(
        {
            "Inventory variance is least at this λ": best,
            "It exceeds that of OUT beyond this λ": np.interp(plain, beyond, beyond.index),
            "Bullwhip falls as λ rises": falling(curve["bullwhip"]),
        }
    )


def fig4_claims(tables: Frames) -> Frames:
    cases = tables["cases"]
    wide = cases.assign(policy=np.where(cases["gain_given"] == 1, "out", "pout"))

    def by(column: str, across: str, **where: object) -> pd.DataFrame:
        index = [key for key in ("policy", "ar", "law", "longest") if key != across]
        return rows(wide, **where).pivot(index=index, columns=across, values=column)

    inventory, orders = by("inventory_var", "ar"), by("order_var", "ar")
    laws = by("order_var", "law", ar=0.6).query("longest > 2")
    both = by("order_var", "policy")
    saved = (1 - both["pout"] / both["out"]).rename("saved")
    positive = saved.loc[0.6].reset_index()
    mean_cut = saved.groupby("ar").mean()
    odd_even = rows(wide, ar=-0.9, law="two_point", policy="out")
    steps = np.diff(odd_even["inventory_var"])
    return claims(
        {
            "Inventory variance rises with the longest lead time": every(
                wide, ["policy", "ar", "law"], "inventory_var", rising
            ),
            "Positive correlation raises inventory variance": all(inventory[0.6] > inventory[-0.9]),
            "Negative correlation gives it an odd-even effect": turns(steps) == len(steps) - 2,
            "At φ = 0.6 the less variable lead time gives more order variance": all(
                laws["uniform"] > laws["two_point"]
            ),
            "Positive correlation raises order variance": all(orders[0.6] > orders[-0.9]),
            "Order variance fluctuates at φ = -0.9 (turns)": turns(odd_even["order_var"]),
            "At φ = 0.6 the cut in order variance grows with lead-time variability": every(
                positive, "law", "saved", rising
            ),
            "The mean cut at φ = 0.6 over that at φ = -0.9": mean_cut[0.6] / mean_cut[-0.9],
        }
    )


def demand_names(tables: Frames) -> Frames:
    """Figure 5's legend."""

    def name(ar: float | list[float]) -> str:
        if isinstance(ar, list | tuple):
            return f"AR(2), φ = {ar[0]:g}, {ar[1]:g}"
        return f"AR(1), φ = {ar:g}" if ar else "i.i.d."

    cases = tables["cases"]
    return {"cases": cases.assign(demand=cases["ar"].map(name))}


def fig5_claims(tables: Frames) -> Frames:
    best = tables["cases"].pivot(index="longest", columns="demand", values="controller")
    negative, second = best["AR(1), φ = -0.9"], best["AR(2), φ = 0.6, -0.9"]
    steps, negative_steps = np.diff(second.loc[2:]), np.diff(negative.loc[2:])
    return claims(
        {
            "OUT is optimal at L+ = 1 and 2 (largest |λ*|)": best.loc[:2].abs().max().max(),
            "λ* rises with L+ under i.i.d. demand": rising(best["i.i.d."]),
            "λ* rises with L+ at φ = 0.6": rising(best["AR(1), φ = 0.6"]),
            "λ* oscillates at φ = -0.9 (turns)": turns(negative),
            "Under AR(2) demand its rise oscillates (turns in the steps)": turns(steps),
            "That oscillation has a lower frequency": turns(steps) < turns(negative_steps),
            "Both have a rising trend (least slope)": min(
                np.polyfit(best.index, curve, 1)[0] for curve in (negative, second)
            ),
            "λ* is negative at φ = 0.9 and L+ = 3": best.at[3, "AR(1), φ = 0.9"],
        }
    )
