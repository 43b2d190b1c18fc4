"""Units are conserved at every stage and on every link, whatever the mix of options."""

import numpy as np
import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st

import invsim

ANY_STAGE = {
    "lead_time": st.sampled_from([1, 2, 5, {1: 0.5, 4: 0.5}]),
    "order_delay": st.integers(0, 3),
    "review_period": st.integers(1, 3),
    "gain": st.sampled_from([0.4, 1, 1.5]),
    "safety_stock": st.integers(-15, 15),
    "alpha": st.sampled_from([0.1, 0.7]),
    "pack": st.sampled_from([1, 4]),
    "initial_pipeline": st.integers(0, 9),
}
CONSTRAINTS = [
    {},
    {"constraint": "forbidden_returns"},
    {"constraint": "moq", "moq": 15},
    {"constraint": "capacity", "capacity": 36},
]


@st.composite
def chains(draw, whole=False):
    count = draw(st.integers(1, 7))
    suppliers = [draw(st.integers(k + 2, count)) for k in range(count - 1)]
    rng, stages = np.random.default_rng(draw(st.integers(0, 1000))), []
    for number, supplier in enumerate([*suppliers, "outside"], 1):
        stage = draw(st.fixed_dictionaries({}, optional=ANY_STAGE)) | {"supplier": supplier}
        stage |= draw(st.sampled_from(CONSTRAINTS))
        if number in suppliers:
            stage["share_demand"] = draw(st.booleans())
        else:
            demand = rng.poisson(rng.exponential(5, 80)) if whole else rng.normal(6, 4, 80)
            stage |= {"demand": demand, "lost_sales": draw(st.booleans())}
        if whole:
            stage |= {"pack": 1, "initial_inventory": draw(st.integers(0, 20))}
        stages.append(stage)
    return stages


def traces_of(stages):
    try:
        trace = invsim.supply_chain(stages=stages, forecast="smoothing").trace
    except invsim.InputError:
        reject()
    return [rows.reset_index(drop=True) for _, rows in trace.groupby("stage")]


def same(left, right):
    return np.allclose(left, right, rtol=0, atol=1e-7)


def orders_that_arrive(stage, rows):
    return rows.order.shift(
        stage.get("order_delay", 0), fill_value=stage.get("initial_pipeline", 0)
    )


@settings(max_examples=120)
@given(chains())
def test_no_unit_is_made_or_lost(stages):
    traces = traces_of(stages)
    for number, (stage, rows) in enumerate(zip(stages, traces, strict=True), 1):
        outflow = rows.sales if stage.get("lost_sales") else rows.demand
        assert same(rows.inventory.diff()[1:], (rows.received - outflow)[1:])
        assert same(rows.in_transit.diff()[1:], (rows.shipment - rows.received)[1:])
        assert same(rows.backordered, (orders_that_arrive(stage, rows) - rows.shipment).cumsum())
        assert rows.backordered.min() > -1e-7
        assert not stage.get("lost_sales") or rows.inventory.min() >= 0
        supplied = [k for k, other in enumerate(stages) if other["supplier"] == number]
        if supplied:
            assert same(
                rows.demand, sum(orders_that_arrive(stages[k], traces[k]) for k in supplied)
            )
            owed, shipped = (
                sum(traces[k][c] for k in supplied) for c in ("backordered", "shipment")
            )
            shelves = rows.inventory + owed
            assert same(shelves.diff()[1:], (rows.received - shipped)[1:])
            # It never keeps stock while it owes, and never ships from empty shelves.
            assert (shelves[owed > 1e-7] < 1e-7).all()
            assert (shelves[shipped > 1e-7] > -1e-7).all()
    assert not traces[-1].backordered.any()


@settings(max_examples=60)
@given(chains())
def test_a_shipment_takes_the_time_drawn_for_the_order_that_has_just_arrived(stages):
    for stage in stages:
        stage.pop("initial_pipeline", None)
        stage.pop("lost_sales", None)
    for stage, rows in zip(stages, traces_of(stages), strict=True):
        delay = stage.get("order_delay", 0)
        shipping_times = rows.lead_time.shift(delay, fill_value=delay) - delay
        due = np.bincount(rows.index + shipping_times, rows.shipment)
        assert same(rows.received, due[: len(rows)])


@settings(max_examples=60)
@given(chains(whole=True))
def test_whole_units_stay_whole(stages):
    for rows in traces_of(stages):
        assert not (rows[["inventory", "shipment", "backordered"]] % 1).to_numpy().any()


@pytest.mark.parametrize("lead_time", [3, {1: 0.5, 5: 0.5}])
def test_what_is_in_transit_follows_littles_law(lead_time):
    shops = [{"mean": mean, "supplier": "hub", "order_up_to": 4 * mean} for mean in (2, 5)]
    hub = {"name": "hub", "order_up_to": 15, "order_delay": 2}
    stages = invsim.supply_chain(
        stages=[*shops, hub], demand="poisson", lead_time=lead_time, periods=100_000
    ).stages
    errors = (stages.in_transit_mean - [3 * 2, 3 * 5, 3 * 7]) / stages.in_transit_mean_se
    assert errors.abs().max() < 4
