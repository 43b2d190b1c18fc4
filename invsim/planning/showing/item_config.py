"""An item's fitted model, as a config for `invsim run`."""

from collections.abc import Sequence
from math import log10
from typing import Any

import numpy as np

from invsim.core.errors import InputError, suggest
from invsim.planning.forecasting.methods import ar1_coefficients
from invsim.planning.forecasting.sample_moments import SampleMoments
from invsim.planning.plan import Plan, in_whole_numbers


def item_rows(items: Sequence[str], name: str) -> list[int]:
    rows = [row for row, item in enumerate(items) if item == name]
    if not rows:
        hint = suggest(name, items[:5000])
        raise InputError(f"There is no item {name!r}. {hint if len(hint) < 200 else ''}".strip())
    return rows


def _demand_model(plan: Plan, row: int) -> dict[str, Any]:
    """Return the simulator's nearest process, with today's rate and spread held steady."""
    item, family = plan.levels.iloc[row], plan._request.method
    past = SampleMoments(plan._history.demand[[row]])
    if family in ("ar1", "inar") and past.variance[0] > 0:
        fitted = {"mean": past.mean[0], "ar": ar1_coefficients(past, family == "inar")[0]}
        law = {"demand": "inar"} if family == "inar" else {"sd": past.variance[0] ** 0.5}
        return {**law, **fitted, "forecast": "mmse"}
    mean, sd = item["forecast"], item["forecast_sd"]
    whole = in_whole_numbers(past.demand)[0]
    if whole and sd**2 > mean * 1.001:
        return {"demand": "negative_binomial", "mean": mean, "sd": sd}
    if whole and (sd**2 > mean * 0.999 or mean < 1):
        return {"demand": "poisson", "mean": mean}
    return {"demand": "gamma", "mean": mean, "sd": float(np.clip(sd, 1e-4 * mean, 9 * mean))}


def item_config(plan: Plan, row: int) -> str:
    """A config for `invsim run` that simulates levels around the item's planned one."""
    from invsim.files.yaml_text import Commented, Inline, Quoted, yaml_text

    item, terms = plan.levels.iloc[row], plan._terms
    if np.isnan(item["order_up_to"]) or not item["forecast"] > 0:
        raise InputError(f"Item {item['item']!r} has no fitted model. {item['note']}")
    params, law = _demand_model(plan, row), terms.random
    params["lead_time"] = int(terms.lead_times[row])
    if law is not None:
        shares = zip(law.values.tolist(), law.probabilities.tolist(), strict=True)
        params["lead_time"] = Inline((periods, share) for periods, share in shares if share)
    moq, pack = float(terms.minimum_orders[row]), float(terms.packs[row])
    params |= {"constraint": "moq", "moq": moq} if moq else {"constraint": "forbidden_returns"}
    params |= {"pack": pack} if pack else {}
    params |= {"lost_sales": True} if terms.lost_sales else {}
    if terms.review_periods[row] > 1:
        params["review_period"] = int(terms.review_periods[row])
    if terms.holding_costs is not None and terms.shortage_costs is not None:
        params["holding_cost"] = float(terms.holding_costs[row])
        params["shortage_cost"] = float(terms.shortage_costs[row])

    axis, centre = "order_up_to", item["order_up_to"]
    if "forecast" in params:  # The level follows the forecast.
        axis, centre = "safety_stock", centre - item["forecast"] * terms.horizons[row]
    step = max(item["forecast_sd"] * item["lead_time"] ** 0.5, item["forecast"] / 20) / 3
    step = round(step, -int(np.floor(log10(step))))
    step = step if params.get("demand") in (None, "gamma") else max(step, 1)
    values = [
        centre + k * step for k in range(-5, 6) if axis == "safety_stock" or centre + k * step >= 0
    ]
    shown = ["availability", "fill_rate", *(["cost"] if terms.goal == "costs" else [])]
    about = (
        f"Fitted by 'invsim plan' with the method {item['method']}.\n"
        "Here the demand stays as it is today: its season, drift and empirical tail are left out."
    )
    config = {
        "title": Commented(Quoted(f"Item {item['item']}"), above=about),
        "caption": f"The plan's {axis} is {centre:.6g}.",
        "model": "simulation",
        "params": params,
        "sweep": {axis: values},
        "plot": Inline(x=axis, y=shown, panels="output"),
    }
    return yaml_text(config, digits=9)
