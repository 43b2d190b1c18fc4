"""Wang, Disney and Ponte (2022), on order constraints."""

from typing import Any

import numpy as np
import pandas as pd

from invsim.core.columns import Role
from invsim.core.estimate import Z95
from invsim.core.results import outputs
from invsim.models.constrained_orders import MODEL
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


def table4_claims(tables: Frames) -> Frames:
    """The times are tags of the cases: the paper's, and a record of ours."""
    cases = tables["cases"].set_index("label")
    times = cases[["seconds", "printed_seconds"]].apply(pd.to_numeric).dropna()
    errors = (cases["order_var"] - cases.at["benchmark", "order_var"]).abs()
    return claims(
        {
            "By our recorded times, the six methods rank as printed": rising(
                times.sort_values("printed_seconds")["seconds"]
            ),
            "TD and SRK are further from the benchmark than TGC is": errors[["TD", "SRK"]].min()
            > errors["TGC"],
        }
    )


def total_variance(tables: Frames) -> Frames:
    """Figure 9's sum of the order and inventory variances."""
    cases = tables["cases"]
    return {"cases": cases.assign(total_var=cases["order_var"] + cases["inventory_var"])}


def table5_claims(tables: Frames) -> Frames:
    service = tables["cases"].pivot(index=["lead_time", "mean", "ar"], columns="method")
    benefit = service["availability", "tgc"] - service["availability", "ltd"]
    return claims({"TGC's largest gain in service over LTD (points)": 100 * benefit.max()})


def _solved_again(case: "pd.Series[Any]", **changes: Any) -> Any:
    """The result of a row of the cases, with some of its parameters changed."""
    # Where an output has a parameter's name, the parameter is in the column `x_given`.
    columns = {
        name: Role.GIVEN.of(name) if name in outputs(MODEL.result) else name
        for name in MODEL.parameters.model_fields
    }
    given = case.dropna()
    parameters = {name: given[column] for name, column in columns.items() if column in given}
    return MODEL(**{**parameters, **changes})


def conditioned_availability(tables: Frames) -> Frames:
    """Table 5's service when TGC includes eqs. 19-20, as Section 5 prints it."""
    cases = tables["cases"]
    service = [
        _solved_again(case, conditioned=True).availability if case["method"] == "tgc" else np.nan
        for _, case in cases.iterrows()
    ]
    return {"cases": cases.assign(conditioned_availability=service)}


def table5_gain(tables: Frames) -> Frames:
    """Section 6.2's claim, by the cases as they are and by `conditioned_availability`."""
    service = tables["cases"].pivot(index=["lead_time", "mean", "ar"], columns="method")
    gains = {
        name: [100 * (service[column, "tgc"] - service["availability", "ltd"]).max()]
        for name, column in (("value", "availability"), ("conditioned", "conditioned_availability"))
    }
    claim = "Section 6.2: TGC's best gain in service over LTD (points)"
    return {"gain": pd.DataFrame({"claim": [claim], **gains})}


def tgc_no_worse(tables: Frames) -> Frames:
    """Table 5's bold: whether TGC misses the target by no more than LTD, to three decimals."""
    cases = tables["cases"]
    miss = (1000 * (cases["availability"] - cases["service_level"])).round().abs()
    # A copy of the config may sweep more, so cases pair on every parameter that all of them have.
    shared = cases.dropna(axis="columns").drop(columns=list(outputs(MODEL.result)), errors="ignore")
    system = [shared[name] for name in MODEL.parameters.model_fields if name in shared]
    ltd_miss = miss.where(cases["method"] == "ltd").groupby(system).transform("max")
    return {"cases": cases.assign(tgc_no_worse=(cases["method"] == "tgc") & (miss <= ltd_miss))}


def section6_2_claims(tables: Frames) -> Frames:
    """What the text says of Table 5. Only its best gain needs TGC's first step left out."""
    cases = tables["cases"]
    ltd, with_step, skipped = (
        rows(cases, **method).set_index(["lead_time", "mean", "ar"])["availability"]
        for method in ({"method": "ltd"}, {"conditioned": True}, {"conditioned": False})
    )
    target = cases["service_level"].iloc[0]
    found = claims(
        {
            "TGC's best gain in service over LTD is 7.5 points": 100 * (skipped - ltd).max(),
            "TGC is nearer the target than LTD in most of the 18 cases": (
                abs(with_step - target) < abs(ltd - target)
            ).sum(),
            "Service falls as mean demand nears the capacity": every(
                cases, ["label", "lead_time", "ar"], "availability", falling
            ),
        }
    )["claims"]
    return {"claims": found.assign(with_step=pd.Series([100 * (with_step - ltd).max()]))}


def section7_claims(tables: Frames) -> Frames:
    keys = ["constraint", "ar", "mean"]
    variances = tables["cases"].pivot(index=keys, columns="method", values="inventory_var")
    errors = (variances.div(variances["exact"], axis=0) - 1).abs().reset_index()
    return claims(
        {
            "TGC's inventory variance is nearer the truth than LTD's in most of the 18 cases": (
                errors["tgc"] < errors["ltd"]
            ).sum(),
            "TGC's inventory variance gets worse as the constraint tightens": every(
                errors, ["constraint", "ar"], "tgc", falling
            ),
        }
    )


def atom_arrows(tables: Frames) -> Frames:
    """Figure 3's arrows, a little above the densities. Drawn to scale they would dwarf them."""
    return {"arrows": tables["atom"].assign(height=1.1 * tables["density"]["density"].max())}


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


def fig8_insets(tables: Frames) -> Frames:
    """Demand's density at the least and the greatest shape, and the normal that TGC takes."""
    from scipy import stats

    cases, curves = tables["cases"], []
    for shape in (cases["shape"].min(), cases["shape"].max()):
        gamma = stats.gamma(shape, scale=value(cases, "scale", shape=shape, method="exact"))
        normal = stats.norm(gamma.mean(), gamma.std())
        units = gamma.mean() + gamma.std() * np.linspace(-4, 4, 161)
        densities = {"gamma": gamma.pdf(units), "normal": normal.pdf(units)}
        curves.append(pd.DataFrame({"shape": shape, "demand": units, **densities}))
    return {"insets": pd.concat(curves)}


def fig8_td_reading(tables: Frames) -> Frames:
    """TGC against TD at the least shape, with TD given a normal and given the gamma itself."""
    cases = tables["cases"]
    shape = cases["shape"].min()
    case = rows(cases, shape=shape, method="td").iloc[0]
    moments = {"mean": shape * case["scale"], "sd": shape**0.5 * case["scale"]}
    normal = _solved_again(case, demand="normal", shape=None, scale=None, **moments)
    errors = _errors(cases, ["shape"]).loc[shape]
    normal_error = abs(normal.order_var - value(cases, "order_var", shape=shape, method="exact"))
    reading = {
        "claim": "Section 6.1: at a small shape, TGC is nearer the true variance than TD",
        "value": errors["tgc"] < normal_error,
        "with_gamma": errors["tgc"] < errors["td"],
        "normal_td_var": normal.order_var,
    }
    return {"td_reading": pd.DataFrame([reading])}


def weighted_sum(tables: Frames) -> Frames:
    """Section 6.3: how far forbidding returns can lower a weighted sum of the two variances."""
    returns, least = rows(tables["cases"], constraint="forbidden_returns"), []
    for ar, cases in returns.groupby("ar"):
        for weight in (0, 0.25, 0.5, 0.75, 1):
            # At a lead time of 1 and with no constraint, both ratios are 1, and so is this sum.
            total = weight * cases["bullwhip"] + (1 - weight) * cases["inventory_ratio"]
            least.append((ar, weight, 100 * max(1 - total.min(), 0.0)))
    weighted = pd.DataFrame(least, columns=["ar", "weight", "reduction_pct"])
    claim = "Section 6.3: more weight on the orders allows a greater reduction in the weighted sum"
    holds = every(weighted, "ar", "reduction_pct", rising)
    return {"weighted": weighted, **claims({claim: holds}, "weighted_claim")}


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
