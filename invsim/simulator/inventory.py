"""An inventory system that runs blocks of demands through the compiled loop."""

from dataclasses import dataclass
from math import inf

import numpy as np

from invsim.core.arrays import Floats, Ints
from invsim.probability.discrete import Discrete
from invsim.simulator.forecasts import Forecast


@dataclass(frozen=True)
class Policy:
    """Order up to the lead time's forecast, plus `safety_stock`, plus `safety_factor` times the
    forecast for one period; or up to `order_up_to`, if that is given.

    An order below `least` is not placed, and none exceeds `most`. A `censored` forecast sees only
    the demand that was met from stock. The run starts with `initial_inventory`, or else the
    order-up-to level, in stock, and nothing on order. Under lost sales stock is never negative.
    """

    forecast: Forecast
    lead_time: Discrete
    order_up_to: float | None = None
    safety_stock: float = 0.0
    safety_factor: float = 0.0
    gain: float = 1.0
    least: float = -inf
    most: float = inf
    lost_sales: bool = False
    censored: bool = False
    initial_inventory: float | None = None

    @property
    def constrained(self) -> bool:
        return self.least > -inf or self.most < inf

    def level(self, forecast: float) -> float:
        """The order-up-to level when every period ahead has this forecast."""
        if self.order_up_to is not None:
            return self.order_up_to
        return self.safety_stock + (self.lead_time.mean + self.safety_factor) * forecast

    def steady_position(self, demand: float) -> float:
        """The position that a steady demand leaves unchanged, once the forecast has learnt it.

        It is the order-up-to level, unless the forecast is scaled down, as SBA's is. Then a gain
        other than 1 needs a standing gap to make up each order.
        """
        forecast = self.forecast.scale * demand
        return self.level(forecast) - (1 - self.gain) / self.gain * (demand - forecast)


class Inventory:
    """The state of a system under a policy. `scale` is the size of a typical demand."""

    def __init__(self, policy: Policy, scale: float) -> None:
        from invsim.simulator import loop

        forecast = policy.forecast
        fixed = policy.order_up_to is not None
        base = float(policy.safety_stock if policy.order_up_to is None else policy.order_up_to)
        cover = 0.0 if fixed else policy.lead_time.mean + policy.safety_factor
        self._settings = loop.Settings(
            kind=loop.FORECASTS[forecast.kind],
            mean=float(forecast.first_demand if forecast.kind == "lookup" else forecast.opening),
            base=base,
            cover=float(cover),
            alpha=float(forecast.alpha),
            beta=float(forecast.beta),
            scale=float(forecast.scale),
            least=float(policy.least),
            most=float(policy.most),
            censored=bool(policy.censored),
            tie=1e-12 * float(scale),
        )
        self._gain = None if policy.gain == 1 else float(policy.gain)
        self._lost = True if policy.lost_sales else None
        self._learns = forecast.kind != "constant"
        self._table = forecast.table.astype(float)
        self._table[-1] += policy.safety_factor * self._table[-2]
        self._memory = forecast.memory.astype(float)
        opening = policy.initial_inventory
        if opening is None:
            opening = policy.level(forecast.opening)
        if policy.lost_sales:
            opening = max(opening, 0.0)
        self._stock = np.full(2, float(opening))
        self._pipeline = np.zeros(1 << policy.lead_time.last.bit_length())
        self._period = 0
        self._loop = loop
        self._record = np.empty((len(loop.RECORDED), 0))

    def advance(self, demands: Floats, lead_times: Ints) -> dict[str, Floats]:
        """Run these periods. The arrays returned are overwritten by the next call."""
        count = len(demands)
        if self._record.shape[1] < count:
            self._record = np.empty((len(self._record), count + 8))  # rows on distinct cache sets
        rule = (self._settings, self._gain, self._lost, self._table if self._learns else None)
        state = (self._memory, self._stock, self._pipeline, self._period)
        self._loop.advance(*rule, *state, demands, lead_times, self._record)
        self._period += count
        self._demands = demands
        recorded = zip(self._loop.RECORDED, self._record[:, :count], strict=True)
        return {"demand": demands, **dict(recorded)}

    @property
    def rounding(self) -> float:
        """What is taken for a tie, plus how far the position has drifted from its parts."""
        inventory, position = self._stock
        drift = abs(position - inventory - self._pipeline.sum())
        return float(self._settings.tie + drift + np.spacing(np.abs(self._stock).max()))

    def add_totals(self, centres: Floats, totals: Floats) -> None:
        """Add the last block's sums, with demand, order and inventory taken about `centres`."""
        lost, tie = bool(self._lost), self._settings.tie
        self._loop.accumulate(self._demands, self._record, centres, lost, tie, totals)
