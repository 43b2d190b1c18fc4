"""A plan's files: its tables, its picture, and an item's fitted model as a config."""

import re
from collections.abc import Sequence
from math import log10
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from invsim.core.errors import InputError, suggest
from invsim.files.csv_text import csv_bytes
from invsim.files.pictures import COLOURS, house_style, picture_bytes, series_style, wrap
from invsim.files.writing import Safeguards, is_sealed, leftover_notes, sealed, write_outputs
from invsim.files.yaml_text import Commented, Inline, Quoted, yaml_text
from invsim.planning.forecasting.methods import Autoregression
from invsim.planning.forecasting.past import Past
from invsim.planning.ordering.findings import MEASURES
from invsim.planning.ownership import ITEM_CONFIG, is_plan_file
from invsim.planning.plan import Plan, in_whole_numbers


def check_folder(folder: Path, safeguards: Safeguards) -> None:
    """Refuse before the planning starts, if its files could not be written."""
    safeguards.check((folder / n for n in ("plan.csv", "replay.csv", "plan.png")), is_plan_file)


def write_plan(plan: Plan, folder: Path, config_for: Sequence[str], safeguards: Safeguards) -> None:
    """Write the files, and add them to `plan.written` and anything worth saying to `plan.notes`."""
    files = {
        folder / "plan.csv": csv_bytes(plan.levels),
        folder / "replay.csv": csv_bytes(plan.summary),
    }
    with house_style() as notes:
        files[folder / "plan.png"] = picture_bytes(draw_plan(plan), "png")
    configs = {
        folder / f"item-{row + 1}-{_stem(name)}.yaml": item_config(plan, row)
        for name in config_for
        for row in item_rows(plan._history.items, name)
    }
    files |= {path: sealed(text) for path, text in configs.items()}

    def is_ours(path: Path) -> bool:
        return is_plan_file(path) or path.read_bytes() == configs.get(path, "").encode() != b""

    # Configs asked for in earlier runs are kept for as long as the plan that they came from is.
    earlier = [path for path in sorted(folder.glob("item-*.yaml")) if path not in files]
    earlier = [path for path in earlier if ITEM_CONFIG.fullmatch(path.name) and path.is_file()]
    table = folder / "plan.csv"
    same_plan = table.is_file() and table.read_bytes() == files[table]
    outdated = [path for path in earlier if not same_plan and is_sealed(path)]
    plan.written.extend(write_outputs(folder, files, is_ours, safeguards, outdated))
    plan.notes.extend([*notes, *leftover_notes(outdated, set(earlier) - set(outdated))])


def _stem(item: str) -> str:
    return re.sub(r"[^\w-]+", "_", item)[:60]


def item_rows(items: Sequence[str], name: str) -> list[int]:
    rows = [row for row, item in enumerate(items) if item == name]
    if not rows:
        hint = suggest(name, items[:5000])
        raise InputError(f"There is no item {name!r}. {hint if len(hint) < 200 else ''}".strip())
    return rows


def _demand_model(plan: Plan, row: int) -> dict[str, Any]:
    """The simulator's nearest process: today's rate and spread, held steady."""
    item, family = plan.levels.iloc[row], plan._request.method
    past = Past(plan._history.demand[[row]])
    if family in ("ar1", "inar") and past.variance[0] > 0:
        fitted = {
            "mean": past.mean[0],
            "ar": Autoregression(family == "inar").coefficients(past)[0],
        }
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
    item, terms = plan.levels.iloc[row], plan._terms
    if np.isnan(item["order_up_to"]) or not item["forecast"] > 0:
        raise InputError(f"Item {item['item']!r} has no fitted model. {item['note']}")
    params, law = _demand_model(plan, row), terms.random
    params["lead_time"] = int(terms.lead_times[row])
    if law is not None:
        shares = zip(law.values.tolist(), law.probabilities.tolist(), strict=True)
        params["lead_time"] = Inline((periods, share) for periods, share in shares if share)
    moq, pack = (float(terms.sizes(name)[row]) for name in ("minimum_orders", "packs"))
    params |= {"constraint": "moq", "moq": moq} if moq else {"constraint": "forbidden_returns"}
    params |= {"pack": pack} if pack else {}
    params |= {"lost_sales": True} if terms.lost_sales else {}
    if terms.review_periods[row] > 1:
        params["review_period"] = int(terms.review_periods[row])
    if terms.holding_costs is not None and terms.shortage_costs is not None:
        params["holding_cost"] = float(terms.holding_costs[row])
        params["shortage_cost"] = float(terms.shortage_costs[row])

    axis, centre = "order_up_to", item["order_up_to"]
    if "forecast" in params:  # the level follows the forecast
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
        "Here the demand stays as it is today: its season and its drift are left out."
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


def draw_plan(plan: Plan) -> Figure:
    """Promise against replay by kind of item, and the replay period by period."""
    figure = Figure(figsize=(9.6, 7.4), layout="constrained")
    lines = [line for finding in plan.findings[:5] for line in wrap(finding, 9.4)]
    figure.suptitle(
        "The plan's promise, and a replay of held-out periods", weight="bold", x=0.01, ha="left"
    )
    figure.supxlabel("\n".join(lines), size=8.5, x=0.01, ha="left")
    if plan.summary.empty:
        figure.set_size_inches(6, 1)
        return figure
    (first, second), (third, fourth) = figure.subplots(2, 2)
    for axes, letter, measure in ((first, "a", "availability"), (second, "b", "fill_rate")):
        _by_kind(axes, plan, measure)
        axes.set_title(f"({letter}) By kind of demand", loc="left")
    _by_period(third, plan)
    _largest_item(fourth, plan)
    for axes in figure.axes:
        axes.legend(
            loc="upper center", bbox_to_anchor=(0.5, 0), borderaxespad=3.6, ncols=3, columnspacing=1
        )
    return figure


def _by_kind(axes: Axes, plan: Plan, measure: str) -> None:
    summary = plan.summary[::-1]
    places = np.arange(len(summary))
    promised, achieved = summary[f"promised_{measure}"], summary[f"replay_{measure}"]
    axes.hlines(places, promised, achieved, color="#999999", linewidth=1)
    axes.plot(
        promised,
        places,
        "s",
        color=COLOURS[1],
        markerfacecolor="white",
        markersize=7,
        label="promised",
    )
    axes.plot(achieved, places, "o", color=COLOURS[0], markersize=4.5, label="replay")
    terms = plan._terms
    has_target = np.ptp(terms.targets) == 0 and not (terms.goal == "costs" and terms.projects_stock)
    if measure == terms.measure and has_target:
        axes.axvline(terms.targets[0], color=COLOURS[2], linestyle=":", label="target")
    axes.set_yticks(
        places,
        [f"{kind} ({n:,})" for kind, n in zip(summary["kind"], summary["items"], strict=True)],
    )
    axes.set(xlabel=MEASURES[measure].capitalize(), ylim=(-0.6, len(places) - 0.4))


def _over_time(axes: Axes, plan: Plan, series: dict[str, Any]) -> None:
    count = plan._replay.demand.shape[1]
    for index, (label, values) in enumerate(series.items()):
        look: dict[str, Any] = series_style(index) | ({} if count <= 26 else {"marker": None})
        axes.plot(values, label=label, markersize=3, linewidth=1.2, **look)
    ticks = range(0, count, -(-count // 5))
    axes.set_xticks(ticks, [plan._history.periods[tick - count][:12] for tick in ticks])
    axes.set_xlabel("Period")


def _by_period(axes: Axes, plan: Plan) -> None:
    tested = plan._replay
    items = (~np.isnan(tested.demand)).sum(axis=0)
    shares = {"replay": tested.available, "promised": tested.promised_availability}
    _over_time(
        axes,
        plan,
        {k: np.nansum(v, axis=0) / np.where(items, items, np.nan) for k, v in shares.items()},
    )
    axes.set_ylabel("Share of items not short")
    axes.set_title("(c) Availability by period", loc="left")


def _largest_item(axes: Axes, plan: Plan) -> None:
    tested = plan._replay
    row = int(np.argmax(np.nansum(tested.demand + 1e-9, axis=1)))
    series = {"demand": tested.demand, "level": tested.level, "inventory": tested.inventory}
    _over_time(axes, plan, {name: values[row] for name, values in series.items()})
    axes.set_ylabel("Units")
    axes.set_title(
        f"(d) The item with most demand: {' '.join(plan._history.items[row].split())[:24]}",
        loc="left",
    )
