"""The notes on each item, which say why it has no level or why it needs a look."""

from collections import defaultdict

import numpy as np
import pandas as pd
from scipy.special import betaln, gammainc

from invsim.core.arrays import Bools, Floats, Ints
from invsim.core.text import count
from invsim.planning.forecasting.cleaning import Cleaner
from invsim.planning.forecasting.rolling_origin import FEWEST_RECORDS
from invsim.planning.ordering.backtest import Backtest
from invsim.planning.ordering.terms import Terms
from invsim.planning.reading.history import History

_SHORT = 12  # With fewer records than this, a level is called rough.
_UNLUCKY = 0.005  # Shortages are pointed out if the promise gives so many less than this chance.
_LIKE_A_STOCK_OUT = 0.0005  # A run of zeros is pointed out if it has less than this chance.
_RECENT, _HABIT = 12, 52  # It must reach so recent a period, and is judged by so many before it.
_USUALLY = 8  # An item usually sells if it sold in so many more of those periods than it did not.
_FEW_SALES, _LARGE_ORDER, _COSTLY = 2, 5, 0.9  # The last is a quantile of the orders' values.


def periods_since_record(recorded: Bools) -> Ints:
    return recorded[:, ::-1].argmax(axis=1)


def reasons_for_no_level(history: History, demand: Floats, terms: Terms) -> dict[int, str]:
    """Return the reason for each item that gets no level, by its row.

    `demand` is blank where an item was out of stock, which is no sign that it has ended.
    """
    records, recorded = (~np.isnan(demand)).sum(axis=1), ~np.isnan(history.demand)
    silent = periods_since_record(
        recorded if history.out_of_stock is None else recorded | history.out_of_stock
    )
    reasons = dict(terms.faults)
    for item in _rows(records < FEWEST_RECORDS):
        found = count(records[item], "record")
        found += "" if history.out_of_stock is None else " in stock"
        reasons[item] = f"Too short: it has {found}, and a level needs {FEWEST_RECORDS}."
    for item in _rows((records > 0) & (silent > 0)):
        last = history.periods[-1 - silent[item]]
        reasons[item] = f"Ended: its last record is for {last}, so it has no level."
    return reasons


def shut_periods(history: History, demand: Floats, reading: list[str]) -> Bools:
    """Mark the periods in which most of a shop's items sold nothing, which is far from usual.

    Of a key's several columns, the one with the fewest values is taken for the shop.
    """
    splits = (pd.factorize(np.array(texts))[0] for texts in history.keys.values())
    shops = min((x for x in splits if x.any()), key=np.max, default=np.zeros(len(demand), int))
    sold = demand > 0
    listed = np.logical_or.accumulate(sold, axis=1) & ~np.isnan(demand)
    share = (sold.sum(axis=1) / np.maximum(listed.sum(axis=1), 1))[:, None]
    # Only the items that sell in most periods can show that a shop was shut.
    selling, items, expected, variance = (
        pd.DataFrame(x * listed * (share > 0.5)).groupby(shops).sum().to_numpy()
        for x in (sold, 1, share, share * (1 - share))
    )
    far_fewer = expected - selling > np.maximum(expected / 3, 3 * np.sqrt(variance))
    shut = (items > 1) & (2 * selling < items) & far_fewer
    if recent := int(shut[:, -_RECENT:].any(axis=0).sum()):
        where = " in a shop" if shops.any() else ""
        reading.append(
            f"In {count(recent, 'recent period')} most items{where} sold nothing, as on a holiday. "
            "That flags no item, but the zeros count as demand unless --in-stock marks them."
        )
    return shut[shops]


def item_warnings(
    history: History,
    demand: Floats,
    shut: Bools,
    terms: Terms,
    cleaner: Cleaner,
    backtest: Backtest,
) -> dict[int, list[str]]:
    """Return why items need a look, by row. `demand` is the history's last periods, unscaled."""
    found: dict[int, list[str]] = defaultdict(list)
    periods, today = history.periods[-demand.shape[1] :], demand.shape[1]
    records, has_demand = (~np.isnan(demand)).sum(axis=1), (demand > 0).any(axis=1)
    enough = np.maximum(_SHORT, 2 * terms.horizons)
    short = has_demand & (records < enough)
    for item in _rows(~has_demand):
        found[item].append("All zeros: with no demand to go by, its level is 0.")
    for item in _rows(short):
        held = count(records[item], "record")
        found[item].append(f"Short history: with {held}, its level is rough.")
    launches, outliers = cleaner.launches(today), cleaner.outliers(today)
    for item in _rows((launches > 0) & (today - launches < enough)):
        found[item].append(f"Launch: the zeros before {periods[launches[item]]} are left out.")
    for item in _rows(outliers.any(axis=1)):
        t = np.flatnonzero(outliers[item])[-1]
        found[item].append(
            f"Outlier: the {demand[item, t]:g} of {periods[t]} is cut to its largest usual demand."
        )
    telling = ~np.isnan(demand) & ~(shut & (demand == 0))
    for item in _rows((telling & (demand == 0))[:, -_RECENT:].any(axis=1)):
        found[item] += _run_of_zeros(history, demand[item], telling[item])
    # The misses are taken to be Poisson, whose tail is an incomplete gamma function.
    misses = np.nansum(1 - backtest.available, axis=1) / terms.horizons
    expected = np.nansum(1 - backtest.promised_availability, axis=1) / terms.horizons
    unlucky = (misses >= 2) & (gammainc(np.maximum(misses, 1), expected) < _UNLUCKY)
    for item in _rows(unlucky & has_demand & ~short):
        found[item].append("In the replay it ran short far more often than promised.")
    if (stock := terms.on_hand) is not None:
        for item in _rows(np.isnan(stock)):
            found[item].append("No order: its stock on hand is blank.")
        due = terms.due_in_time.sum(axis=1)
        for item in _rows(np.isnan(due)):
            found[item].append("No order: what it has on order is not known.")
        late = due * 0 if terms.on_order is None else terms.on_order.sum(axis=1) - due
        for item in _rows(late > 0):
            found[item].append(f"Late order: {late[item]:g} on order come too late to count.")
        for item in _rows((stock < 0) & terms.lost_sales):
            found[item].append(f"Negative stock: with no backlog, its {stock[item]:g} counts as 0.")
    return found


def _rows(marked: Bools | np.bool_) -> list[int]:
    return np.flatnonzero(marked).tolist()


def not_worth_stocking(terms: Terms, rates: Floats) -> dict[int, str]:
    """A note for each item whose least batch, half of which is in stock on average, never pays."""
    if not terms.orders_by_cost:
        return {}
    batch = np.maximum(terms.minimum_orders, terms.packs)
    held = (batch - rates * terms.review_periods) / 2
    costly = (batch > 1) & (rates > 0) & ((1 - terms.targets) * held > terms.targets * rates)
    note = (
        "Not worth stocking: holding its least order costs more than losing its sales, so none is "
        "ordered. To stock it anyway, give a service level."
    )
    return {item: note for item in _rows(costly) if item not in terms.faults}


def resting_on_few_sales(history: History, levels: pd.DataFrame) -> dict[int, str]:
    """A note for each large order, or else level, that has next to no sales behind it."""
    column, word = ("order", "order") if "order" in levels else ("order_up_to", "level")
    sizes, sales = levels[column], (history.demand > 0).sum(axis=1)
    large = sizes >= _LARGE_ORDER
    if "order_value" in levels:
        large |= levels["order_value"] > levels["order_value"][sizes > 0].quantile(_COSTLY)
    records = (~np.isnan(history.demand)).sum(axis=1)
    return {
        item: f"Few sales: its {word} of {sizes[item]:,.12g} rests on "
        f"{count(sales[item], 'sale')} in {count(records[item], 'period')}."
        for item in _rows(large.to_numpy() & (sales > 0) & (sales <= _FEW_SALES))
    }


def _run_of_zeros(history: History, demand: Floats, telling: Bools) -> list[str]:
    """A note on the last recent run of zeros that is unlike an item which usually sells."""
    times = np.flatnonzero(telling) - len(demand)  # These count back from today.
    sales = np.flatnonzero(demand[telling] > 0)
    starts, ends = sales + 1, np.append(sales, len(times))[1:]
    for run in np.flatnonzero((ends > starts) & (times[ends - 1] >= -_RECENT))[::-1]:
        start, length = starts[run], ends[run] - starts[run]
        seen = min(_HABIT, start - sales[0])
        sold = np.count_nonzero(sales[: run + 1] >= start - seen)
        missed = seen - sold
        # How often it sells is uncertain, so the chance of the run is beta-binomial.
        log_chance = betaln(sold + 1, missed + 1 + length) - betaln(sold + 1, missed + 1)
        if sold - missed < _USUALLY or log_chance > np.log(_LIKE_A_STOCK_OUT):
            continue
        first, last = (history.periods[times[k]] for k in (start, ends[run] - 1))
        said = f"it sold nothing from {first} to {last}, after selling in {sold} of {seen} periods"
        if history.out_of_stock is not None:
            return [f"Stopped selling: {said}, though it is not marked out of stock."]
        if length > seen:
            return [f"Stopped selling: {said}."]
        return [f"Possible stock-out: {said}. If so, mark it with --in-stock."]
    return []
