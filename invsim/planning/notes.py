"""What to say about each item: why it has no level, or why it needs a look."""

import numpy as np
from scipy.special import gammainc

from invsim.core.arrays import Bools, Floats, Ints
from invsim.core.text import count
from invsim.planning.forecasting.cleaning import Cleaner
from invsim.planning.forecasting.walk import FEWEST_RECORDS
from invsim.planning.ordering.replay import Replay
from invsim.planning.ordering.terms import Terms
from invsim.planning.reading.history import History

_SHORT = 12  # records under which a level is called rough
_UNLUCKY = 0.005  # the chance of so many shortages in the replay, if the promise were true
_LIKE_A_STOCK_OUT = 8.0  # A run of zeros is pointed out if its chance is under exp(-this).
NOT_WORTH_STOCKING = (
    "Not worth stocking: holding its least order costs more than losing its sales, so none is "
    "ordered. To stock it anyway, give a service level."
)


def periods_since_record(recorded: Bools) -> Ints:
    return recorded[:, ::-1].argmax(axis=1)


def reasons_for_no_level(history: History, demand: Floats, terms: Terms) -> dict[int, str]:
    """`demand` is blank where an item was out of stock, which is no sign that it has ended."""
    records, recorded = (~np.isnan(demand)).sum(axis=1), ~np.isnan(history.demand)
    silent = periods_since_record(
        recorded if history.out_of_stock is None else recorded | history.out_of_stock
    )
    reasons = dict(terms.faults)
    for item in np.flatnonzero(records < FEWEST_RECORDS).tolist():
        found = count(records[item], "record")
        found += "" if history.out_of_stock is None else " in stock"
        reasons[item] = f"Too short: it has {found}, and a level needs {FEWEST_RECORDS}."
    for item in np.flatnonzero((records > 0) & (silent > 0)).tolist():
        last = history.periods[-1 - silent[item]]
        reasons[item] = f"Ended: its last record is for {last}, so it has no level."
    return reasons


def warnings(
    history: History, demand: Floats, terms: Terms, cleaner: Cleaner, tested: Replay
) -> dict[int, list[str]]:
    """`demand` is for the last periods of the history, in its own units."""
    found: dict[int, list[str]] = {}
    periods, today = history.periods[-demand.shape[1] :], demand.shape[1]

    def about(marked: Bools | np.bool_) -> list[tuple[int, list[str]]]:
        return [(item, found.setdefault(item, [])) for item in np.flatnonzero(marked).tolist()]

    records, has_demand = (~np.isnan(demand)).sum(axis=1), (demand > 0).any(axis=1)
    short = has_demand & (records < np.maximum(_SHORT, 2 * terms.horizons))
    for _, said in about(~has_demand):
        said.append("All zeros: with no demand to go by, its level is 0.")
    for item, said in about(short):
        said.append(f"Short history: with {records[item]} records, its level is rough.")
    launches, outliers = cleaner.launches(today), cleaner.outliers(today)
    for item, said in about(
        (launches > 0) & (today - launches < np.maximum(_SHORT, 2 * terms.horizons))
    ):
        said.append(f"Launch: the zeros before {periods[launches[item]]} are left out.")
    for item, said in about(outliers.any(axis=1)):
        t = np.flatnonzero(outliers[item])[-1]
        said.append(
            f"Outlier: the {demand[item, t]:g} of {periods[t]} is cut to its largest usual demand."
        )
    for item, said in about((cleaner.surprise[:, -_SHORT:] > _LIKE_A_STOCK_OUT).any(axis=1)):
        said.append(_run_of_zeros(cleaner.surprise[item], history.out_of_stock is not None))
    misses = np.nansum(1 - tested.available, axis=1) / terms.horizons
    expected = np.nansum(1 - tested.promised_availability, axis=1) / terms.horizons
    unlucky = (misses >= 2) & (gammainc(np.maximum(misses, 1), expected) < _UNLUCKY)  # by Poisson
    for _, said in about(unlucky & has_demand & ~short):
        said.append("In the replay it ran short far more often than promised.")
    if terms.on_hand is not None:
        for _, said in about(np.isnan(terms.on_hand)):
            said.append("No order: its stock on hand is blank.")
        for item, said in about((terms.on_hand < 0) & terms.lost_sales):
            said.append(
                f"Negative stock: with no backlog, its {terms.on_hand[item]:g} counts as 0."
            )
    return found


def not_worth_stocking(terms: Terms, rates: Floats) -> list[int]:
    """The items whose least batch, half of which is in stock on average, never pays."""
    if not terms.projects_stock or terms.goal != "costs":
        return []
    batch = np.maximum(terms.sizes("minimum_orders"), terms.sizes("packs"))
    held = (batch - rates * terms.review_periods) / 2
    costly = (batch > 1) & (rates > 0) & ((1 - terms.targets) * held > terms.targets * rates)
    return [item for item in np.flatnonzero(costly).tolist() if item not in terms.faults]


def _run_of_zeros(surprise: Floats, marked: bool) -> str:
    end = np.flatnonzero(surprise > _LIKE_A_STOCK_OUT)[-1]
    length, ago = end - np.flatnonzero(surprise[:end] == 0)[-1], len(surprise) - 1 - end
    when = f"until {count(ago, 'period')} ago" if ago else "up to now"
    run = f"it usually sells, but had none for {count(length, 'period')} {when}"
    if marked:
        return f"Stopped selling: {run}, though it is not marked out of stock."
    return f"Possible stock-out: {run}. If so its level is too low; mark it with --in-stock."
