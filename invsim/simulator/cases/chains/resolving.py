"""Work out each stage's parameters. A key such as shop.lead_time comes before the stage's own
mapping, and that before what stands beside `stages`."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from invsim.core import limits
from invsim.core.errors import InputError, suggest
from invsim.probability.demand.seasonal import total_variance
from invsim.probability.demand_parameters import DemandParameters
from invsim.simulator.cases.chains.layout import ChainLayout, split_key
from invsim.simulator.cases.chains.stage import StageParameters
from invsim.simulator.cases.supply import SupplyParameters

WHOLE_CHAIN = ("stages", "method", "periods", "trace_periods", "warm_up", "seed")
_DEMAND = tuple(DemandParameters.model_fields)
_SUPPLY = tuple(SupplyParameters.model_fields)
_FOR_SUPPLIERS = ("share_demand", "always_delivers")
_TARGETS = ("service_level", "fill_rate")
# Each of these sets the same thing as its rivals do, so the one given nearest to the stage holds.
_RIVALS = {
    "order_up_to": ("safety_stock", "safety_factor", *_TARGETS),
    "safety_stock": ("order_up_to", *_TARGETS),
    "safety_factor": ("order_up_to",),
    "service_level": ("order_up_to", "safety_stock", "fill_rate"),
    "fill_rate": ("order_up_to", "safety_stock", "service_level"),
    "sd": ("noise_sd",),
    "noise_sd": ("sd",),
    "demand": ("pmf",),
    "mean": ("pmf",),
}


class Given(NamedTuple):
    """A value, and the key under which the user gave it."""

    value: Any
    key: str


Layer = dict[str, Given]


class Stages:
    """Each stage's parameters, parsed but not yet checked.

    Attributes:
        used: The keys that some stage uses.
        unused: The keys that none does, each with when it would apply.
    """

    def __init__(
        self, kind: type[StageParameters], layout: ChainLayout, beside: Mapping[str, Any]
    ) -> None:
        self._kind, self.layout = kind, layout
        self.used: set[str] = set()
        self._ignored: dict[str, str] = {}
        defaults = {key: Given(value, key) for key, value in beside.items() if "." not in key}
        self._layers = [self._own(stage) for stage in range(len(layout.names))]
        addressed = self._addressed({key: value for key, value in beside.items() if "." in key})
        layers = (defaults, *self._layers, *addressed)
        self._names_constraint = any("constraint" in layer for layer in layers)
        if beside.get("constraint") == "none":  # It only says that moq and capacity imply nothing.
            self.used.add("constraint")
        found: dict[int, StageParameters] = {}
        self._shops: dict[int, list[StageParameters]] = {}
        for stage in layout.tree.upstream:
            self._layers[stage] = self._merged(
                stage, defaults, self._layers[stage], addressed[stage]
            )
            with self.at(stage):
                found[stage] = self._parsed(stage)
        self.cases = [found[stage] for stage in range(len(found))]
        overridden = dict.fromkeys(defaults, "to a stage that does not give its own")
        self.unused = {k: v for k, v in (overridden | self._ignored).items() if k not in self.used}

    @contextmanager
    def at(self, stage: int) -> Iterator[None]:
        """An error inside gets the stage's name, and the key under which its value was given."""
        try:
            yield
        except InputError as error:
            given, names = self._layers[stage].get(str(error.key)), self.layout.names
            key = given.key if given else self.layout.key_of(stage, str(error.key))
            message = f"At stage {names[stage]}: {error}" if len(names) > 1 else str(error)
            raise type(error)(message, key) from error.__cause__

    def shops_of(self, stage: int) -> list[StageParameters]:
        """The shops downstream of a stage."""
        return self._shops[stage]

    def _own(self, stage: int) -> Layer:
        layer = {
            k: Given(v, self.layout.key_of(stage, k)) for k, v in self.layout.own[stage].items()
        }
        for name, given in layer.items():
            self._check_name(stage, name, given.key)
        return layer

    def _check_name(self, stage: int, name: str, key: str) -> None:
        place, fields = f"At stage {self.layout.names[stage]}", self._kind.model_fields
        if name in WHOLE_CHAIN:
            raise InputError(f"{place}: {name} is the whole chain's. Give it beside stages.", key)
        if name not in fields:
            nearest = suggest(name, ["name", "supplier", *fields])
            raise InputError(f"{place}: {name!r} is not a parameter. {nearest}", key)

    def _addressed(self, values: Mapping[str, Any]) -> list[Layer]:
        layers: list[Layer] = [{} for _ in self.layout.names]
        for key, value in values.items():
            stage, name = self.layout.addressed_by(key), split_key(key)[1]
            self._check_name(stage, name, key)
            if (first := layers[stage].setdefault(name, Given(value, key))).key != key:
                raise InputError(f"{first.key} and {key} set the same thing. Keep one.", key)
        return layers

    def _merged(self, stage: int, defaults: Layer, *nearer: Layer) -> Layer:
        customers, merged = self.layout.tree.customers[stage], dict(defaults)
        if customers:
            merged.pop("shortage_cost", None)
        for layer in nearer:
            for name in (name for name, given in layer.items() if given.value is not None):
                for rival in _RIVALS.get(name, ()):
                    merged.pop(rival, None)
            merged |= layer
        self.used.update(given.key for given in merged.values() if given.value is None)
        for name in (*_DEMAND, *self._kind.only_for_shops) if customers else ():
            if (given := merged.pop(name, None)) and given.key != name:
                self._ignored.setdefault(given.key, self._only_for_shops(stage))
        for name in () if customers else _FOR_SUPPLIERS:
            if (given := merged.get(name)) and given.key != name:
                self._ignored[merged.pop(name).key] = "to a stage that supplies others"
        for name in () if stage == self.layout.tree.last else _SUPPLY:
            if (given := merged.pop(name, None)) and given.key != name:
                self._ignored[given.key] = "to the stage that buys from outside"
        if len(customers) == 1:
            below = self._layers[customers[0]]
            merged |= {name: below[name] for name in _DEMAND if name in below}
        return {name: given for name, given in merged.items() if given.value is not None}

    def _only_for_shops(self, stage: int) -> str:
        names, customer = self.layout.names, self.layout.tree.customers[stage][0]
        how = ", which stands before it in the list" * (customer == stage - 1)
        supplies = f"{names[stage]} supplies {names[customer]}{how}"
        return f"to a stage that meets the end customers, and {supplies}"

    def _parsed(self, stage: int) -> StageParameters:
        customers, layer = self.layout.tree.customers[stage], self._layers[stage]
        shops = [shop for customer in customers for shop in self._shops[customer]]
        values = {name: given.value for name, given in layer.items()}
        if self._names_constraint:
            values.setdefault("constraint", "none")
        if len(shops) > 1 or (shops and not _serves_any_orders(shops[0])):
            values = {k: v for k, v in values.items() if k not in _DEMAND} | _total_demand(shops)
        case = self._kind.parse(values)
        if ignored := {k: when for k, when in case.unused().items() if k in case.model_fields_set}:
            case = self._kind.parse(
                {k: getattr(case, k) for k in case.model_fields_set - {*ignored}}
            )
        for name, given in layer.items():
            if name in ignored:
                self._ignored.setdefault(given.key, ignored[name])
            else:
                self.used.add(given.key)
        if case.chosen_rules[1].expedites and stage != self.layout.tree.last:
            message = f"policy: {case.policy} is only for the stage that buys from outside."
            raise InputError(f"{message} Give it to that stage alone.", "policy")
        if not customers:
            case.check_demand()
            _check_replay(case, len(self.layout.names))
        _check_median(case, shops)
        shops = self._shops[stage] = shops or [case]
        backlogged = sum(shop.mean_demand or 0.0 for shop in shops if not shop.lost_sales)
        whole = all(super(StageParameters, shop).whole_units for shop in shops)
        return case.placed(backlogged, whole)


def _check_replay(shop: StageParameters, stages: int) -> None:
    if shop.is_replay and stages * shop.run_periods > limits.TRACE_ROWS:
        raise InputError(
            f"demand: {shop.run_periods:,} periods at {stages:,} stages make a trace of "
            f"{stages * shop.run_periods:,} rows, and the limit is {limits.TRACE_ROWS:,}. Split "
            "the list.",
            "demand",
        )


def _serves_any_orders(shop: StageParameters) -> bool:
    """Whether a supplier can take a shop's own process as a guide to the orders that it gets.

    A function's arguments are the shop's alone, and a filter expects the very counts of its law.
    """
    if shop.is_replay:
        return True
    return not shop.process.is_opaque and not shop.process.has_filter


def _total_demand(shops: Sequence[StageParameters]) -> dict[str, Any]:
    """The parameters of some shops' total demand. Nothing is drawn from these: they give a
    supplier's rules their mean and sd, and set its warm-up."""
    lists = [shop.demand for shop in shops if not isinstance(shop.demand, str)]
    if not lists:
        processes = [shop.process for shop in shops]
        slowest = max(processes, key=lambda process: process.memory).moments
        mean = max(sum(process.moments.mean for process in processes), 0.0)
        total = {"mean": mean, "sd": total_variance(processes) ** 0.5}
        return total | {"ar": list(slowest.ar), "ma": list(slowest.ma)}
    if len(lists) < len(shops) or len(set(map(len, lists))) > 1:
        raise InputError(
            "demand: the shops that it supplies must all have random demand, or all have lists of "
            "one length.",
            "demand",
        )
    means = [np.mean(x) if s.mean is None else s.mean for s, x in zip(shops, lists, strict=True)]
    known = any(shop.mean is not None for shop in shops)
    return {"demand": np.sum(lists, axis=0), "mean": float(sum(means)) if known else None}


def _check_median(case: StageParameters, shops: Sequence[StageParameters]) -> None:
    """Refuse a median at a supplier of several, unless it is the mean of normal demands."""
    is_normal = all(shop.forecast_process.is_normal for shop in shops)
    is_total = len(shops) > 1 or not all(map(_serves_any_orders, shops))
    if is_total and case.forecast == "median" and not is_normal:
        raise InputError(
            "forecast: median needs the process of its shops' total demand, which is not known "
            "for these. Give it another forecast, such as smoothing.",
            "forecast",
        )
