"""Wang, Disney and Ponte (2022), on order constraints."""

import numpy as np
import pandas as pd

from invsim.core.estimate import Z95
from invsim.papers.claims import Frames, claims, every, falling, rising, rows, turns, value


def degrees(tables: Frames) -> Frames:
    """Table 2's last column: the periods since the last order that was in A."""
    trace = tables["trace"]
    free = trace["period"].where(trace["order"] == trace["desired_order"])
    since = trace["period"] - free.ffill().shift().fillna(0)
    return {"trace": trace.assign(degree=since.astype(int))}


def table4(tables: Frames) -> Frames:
    """The order variances, with the simulation as the two ends of its 95% interval."""
    entries = []
    for case in tables["cases"].to_dict("records"):
        se = case.get("order_var_se", np.nan)
        ends = {" 95% low": -Z95 * se, " 95% high": Z95 * se} if se > 0 else {"": 0.0}
        entries += [
            (case["label"] + end, case["order_var"] + shift, se, case["periods"])
            for end, shift in ends.items()
        ]
    columns = ["entry", "order_var", "order_var_se", "periods"]
    return {"variances": pd.DataFrame(entries, columns=columns)}


def total_variance(tables: Frames) -> Frames:
    """Figure 9's sum of the order and inventory variances."""
    cases = tables["cases"]
    return {"cases": cases.assign(total_var=cases["order_var"] + cases["inventory_var"])}


def table5_claims(tables: Frames) -> Frames:
    service = tables["cases"].pivot(index=["lead_time", "mean", "ar"], columns="method")
    benefit = service["availability", "tgc"] - service["availability", "ltd"]
    return claims({"TGC's largest gain in service over LTD (points)": 100 * benefit.max()})


def _order_moments(tables: Frames, constraint: str) -> tuple[float, float]:
    """The mode of the orders' density, and the skewness of density and atom together."""
    curve = rows(tables["density"], constraint=constraint, variable="order")
    atom = rows(tables["atom"], constraint=constraint)
    x, density = curve["value"].to_numpy(), curve["density"].to_numpy()

    centre = value(tables["cases"], "mean", constraint=constraint)  # orders average demand's mean

    def moment(power: int) -> float:
        held = (atom["value"].item() - centre) ** power * atom["probability"].item()
        return float(np.trapezoid((x - centre) ** power * density, x)) + held

    return float(x[density.argmax()]), moment(3) / moment(2) ** 1.5


def fig3_claims(tables: Frames) -> Frames:
    mode, skewness = _order_moments(tables, "forbidden_returns")
    mirror_mode, mirror_skewness = _order_moments(tables, "capacity")
    mirrored = abs(mode + mirror_mode - 10) < 1e-6 and abs(skewness + mirror_skewness) < 1e-6
    return claims(
        {
            "FR: the mode of the orders is below mean demand": mode,
            "FR: the orders have negative skewness": skewness,
            "CC orders are FR's reflected about mean demand": mirrored,
        }
    )


def fig4_claims(tables: Frames) -> Frames:
    means = rows(tables["components"], constraint="forbidden_returns")["mean"]
    return claims(
        {
            "FR: the first component's mean is mean demand": means.iloc[0],
            "FR: every later component's mean is below it": means.iloc[1:].max(),
        }
    )


def fig5_claims(tables: Frames) -> Frames:
    shapes = tables["statistics"].set_index("constraint")
    returns, moq, capacity = (shapes.loc[name] for name in ("forbidden_returns", "moq", "capacity"))
    milder = moq["mean"] < returns["mean"] and moq["mode"] < returns["mode"]
    mirrored = np.allclose(returns[["mean", "mode"]] + capacity[["mean", "mode"]], 10)
    return claims(
        {
            "FR raises the inventory's mean": returns["mean"],
            "FR raises the inventory's mode": returns["mode"],
            "FR widens the inventory's sd": returns["sd"],
            "FR inventory is positively skewed": returns["skewness"],
            "FR inventory is leptokurtic": returns["kurtosis"],
            "MOQ moves the mean and mode less than FR does": bool(milder),
            "CC inventory mirrors FR's": mirrored,
        }
    )


def _errors(cases: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Each method's distance from the true order variance."""
    variances = cases.pivot(index=keys, columns="method", values="order_var")
    return variances.sub(variances["exact"], axis=0).abs()


def fig7_claims(tables: Frames) -> Frames:
    cases = tables["cases"]
    returns = rows(cases, method="exact", constraint="forbidden_returns")
    moq = rows(cases, method="exact", constraint="moq")
    errors = _errors(cases, ["constraint", "ar", "mean"])
    return claims(
        {
            "FR: order variance rises with mean demand": every(returns, "ar", "order_var", rising),
            "FR: it is concave": every(returns, "ar", "order_var", lambda v: falling(np.diff(v))),
            "FR: it tends to the demand variance": rows(returns, mean=4)["order_var"].min(),
            "MOQ: it rises and then falls": every(
                moq, "ar", "order_var", lambda v: turns(v) == 1 and v.iloc[1] > v.iloc[0]
            ),
            "TGC's mean error over TD's": errors["tgc"].mean() / errors["td"].mean(),
            "MOQ: TGC's mean error over SRK's": errors.loc["moq", "tgc"].mean()
            / errors.loc["moq", "srk"].mean(),
        }
    )


def fig8_claims(tables: Frames) -> Frames:
    errors = _errors(tables["cases"], ["shape"])
    first, last = errors.iloc[0], errors.iloc[-1]
    return claims(
        {
            "At small shape, TGC's error over TD's": first["tgc"] / first["td"],
            "At small shape, TGC's error over SRK's": first["tgc"] / first["srk"],
            "TGC improves as the shape grows": falling(errors["tgc"]),
            "At large shape, TD is nearer than TGC": last["td"] < last["tgc"],
            "SRK diverges as the shape grows": rising(errors["srk"]),
        }
    )


def fig9_claims(tables: Frames) -> Frames:
    cases = tables["cases"]
    returns = rows(cases, constraint="forbidden_returns")
    lowest_sum = returns.groupby("ar")["total_var"].min()
    extrema = [turns(rows(cases, constraint="moq", ar=ar)["total_var"]) for ar in (-0.5, 0)]
    tight, loose = (value(returns, "inventory_var", ar=0, mean=mean) for mean in (0.5, 4))
    return claims(
        {
            "FR lowers the sum below 2 at ar -0.5": lowest_sum[-0.5],
            "FR lowers the sum below 2 at ar 0": lowest_sum[0],
            "The benefit shrinks as ar rises": rising(lowest_sum),
            "A tighter constraint raises inventory variance": tight > loose,
            "MOQ: the sum has several local extrema at ar -0.5 and 0": min(extrema),
        }
    )


DERIVE = (
    degrees,
    table4,
    total_variance,
    table5_claims,
    fig3_claims,
    fig4_claims,
    fig5_claims,
    fig7_claims,
    fig8_claims,
    fig9_claims,
)
