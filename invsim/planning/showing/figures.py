"""The figures of a plan's backtest."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from invsim.files.pictures import COLOURS, series_style, wrap
from invsim.planning.ordering.findings import MEASURES
from invsim.planning.plan import Plan
from invsim.planning.showing.contents import stock_column

_LEGEND: Any = {"ncols": 3, "columnspacing": 0.8, "handlelength": 1.8, "handletextpad": 0.4}


def draw_plan(plan: Plan) -> Figure:
    """Draw promise against result by kind of item, and the backtest period by period."""
    figure = Figure(figsize=(7, 6.6), layout="constrained")
    lines = [line for finding in plan.findings[:5] for line in wrap(finding, 6.8)]
    figure.suptitle(
        "The plan's promise, and a replay of held-out periods", weight="bold", x=0.01, ha="left"
    )
    figure.supxlabel("\n".join(lines), size=8.5, x=0.01, ha="left")
    if plan.summary.empty:
        figure.set_size_inches(7, 1)
        return figure
    (first, second), (third, fourth) = figure.subplots(2, 2)
    for axes, letter, measure in ((first, "a", "availability"), (second, "b", "fill_rate")):
        _by_kind(axes, plan, measure)
        axes.set_title(f"({letter}) By kind of demand", loc="left")
    second.tick_params(labelleft=False)
    _by_period(third, plan)
    _largest_item(fourth, plan)
    for axes in figure.axes:
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0), borderaxespad=3.6, **_LEGEND)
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
    if measure == terms.measure and np.ptp(terms.targets) == 0 and not terms.orders_by_cost:
        axes.axvline(terms.targets[0], color=COLOURS[2], linestyle=":", label="target")
    axes.set_yticks(
        places,
        [f"{kind} ({n:,})" for kind, n in zip(summary["kind"], summary["items"], strict=True)],
    )
    axes.set(xlabel=MEASURES[measure].capitalize(), ylim=(-0.6, len(places) - 0.4))


def _over_time(axes: Axes, plan: Plan, series: dict[str, Any]) -> None:
    count = plan._backtest.demand.shape[1]
    for index, (label, values) in enumerate(series.items()):
        look: dict[str, Any] = series_style(index) | ({} if count <= 26 else {"marker": None})
        axes.plot(values, label=label, markersize=3, linewidth=1.2, **look)
    ticks = range(0, count, -(-count // 3))
    axes.set_xticks(ticks, [plan._history.periods[tick - count][:12] for tick in ticks])
    axes.set_xlabel("Period")


def _by_period(axes: Axes, plan: Plan) -> None:
    backtest = plan._backtest
    items = (~np.isnan(backtest.demand)).sum(axis=0)
    shares = {"replay": backtest.available, "promised": backtest.promised_availability}
    _over_time(
        axes,
        plan,
        {k: np.nansum(v, axis=0) / np.where(items, items, np.nan) for k, v in shares.items()},
    )
    axes.set_ylabel("Share of items not short")
    axes.set_title("(c) Availability by period", loc="left")


def _largest_item(axes: Axes, plan: Plan) -> None:
    backtest = plan._backtest
    row = int(np.argmax(np.nansum(backtest.demand + 1e-9, axis=1)))
    series = {"demand": backtest.demand, "level": backtest.level, "inventory": backtest.inventory}
    _over_time(axes, plan, {name: values[row] for name, values in series.items()})
    axes.set_ylabel("Units")
    name = " ".join(plan._history.items[row].split())
    axes.set_title(f"(d) Most demand: {name[:18]}{'…' * (len(name) > 18)}", loc="left")


def draw_trade_off(plan: Plan) -> Figure:
    curve, measure = plan._trade_off(), plan._terms.measure
    stock, heading = stock_column(curve)
    figure = Figure(figsize=(5.2, 3.4), layout="constrained")
    axes, tried, own = figure.subplots(), curve[:-1], curve[-1:]
    axes.plot(tried[measure], tried[stock], "o-", color=COLOURS[1], label="one target for all")
    axes.plot(own[measure], own[stock], "D", color=COLOURS[2], markersize=8, label="this plan")
    axes.set(xlabel=f"Replayed {MEASURES[measure]}", ylabel=heading, ylim=(0, None))
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.legend(loc="upper left")
    return figure
