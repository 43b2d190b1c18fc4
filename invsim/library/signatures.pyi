"""The models' functions as a type checker or an editor sees them. It is never imported to run."""

from collections.abc import Callable
from typing import Any, ParamSpec, Protocol, TypeVar, overload

from invsim.core.model import Model
from invsim.core.parameters import Parameters
from invsim.core.results import Result
from invsim.models import constrained_orders as constrained
from invsim.models import integer_demand as integer
from invsim.models import linear_system as linear
from invsim.models import lost_sales as lost
from invsim.models import lot_sizing as lots
from invsim.models import optimal_ordering as optimal
from invsim.models import order_crossover as crossover
from invsim.models import simulation as simulated
from invsim.models import supply_chain as chained
from invsim.simulator.cases.parameters import SimulationParameters

A = ParamSpec("A")
P = TypeVar("P", bound=Parameters)
R = TypeVar("R", bound=Result)
S = TypeVar("S", bound=Result, covariant=True)

class _Simulator(Protocol[A, S]):
    """With a function of the user's, the arguments are that function's too."""

    @overload
    def __call__(self, *args: A.args, **values: A.kwargs) -> S: ...
    @overload
    def __call__(self, *, policy: Callable[..., Any], **values: Any) -> S: ...
    @overload
    def __call__(self, *, forecast: Callable[..., Any], **values: Any) -> S: ...
    @overload
    def __call__(self, *, demand: Callable[..., Any], **values: Any) -> S: ...
    @overload
    def __call__(self, *, supply: Callable[..., Any], **values: Any) -> S: ...
    @overload
    def __call__(self, *, state_means: Any, **values: Any) -> S: ...
    @overload
    def __call__(self, *, seasonal_factors: Any, **values: Any) -> S: ...
    @overload
    def __call__(self, *, season: int, **values: Any) -> S: ...
    @overload
    def __call__(self, *, expedite_up_to: float, **values: Any) -> S: ...
    @overload
    def __call__(self, *, rush_below: float, **values: Any) -> S: ...
    @overload
    def __call__(self, *, order_cap: float, **values: Any) -> S: ...
    @overload
    def __call__(self, *, reorder_point: float, **values: Any) -> S: ...
    @overload
    def __call__(self, *, damping: float, **values: Any) -> S: ...
    @overload
    def __call__(self, *, supply_line_weight: float, **values: Any) -> S: ...

def _function(parameters: Callable[A, P], model: Model[P, R]) -> Callable[A, R]: ...
def _simulator(parameters: Callable[A, P], model: Model[P, R]) -> _Simulator[A, R]: ...

constrained_orders = _function(constrained.ConstrainedOrdersParameters, constrained.MODEL)
integer_demand = _function(integer.IntegerDemandParameters, integer.MODEL)
order_crossover = _function(crossover.OrderCrossoverParameters, crossover.MODEL)
lost_sales = _function(lost.LostSalesParameters, lost.MODEL)
lot_sizing = _simulator(lots.LotSizingParameters, lots.MODEL)
optimal_ordering = _simulator(optimal.OptimalOrderingParameters, optimal.MODEL)
simulation = _simulator(SimulationParameters, simulated.MODEL)
linear_system = _simulator(linear.LinearSystemParameters, linear.MODEL)
supply_chain = _simulator(chained.SupplyChainParameters, chained.MODEL)
