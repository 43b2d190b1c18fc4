"""What `import invsim` gives."""

from invsim.core.errors import InputError
from invsim.core.estimate import Estimate
from invsim.core.results import Result
from invsim.library.experiments import CaseError, check, report, run
from invsim.library.lead_times import lead_times
from invsim.library.loop import inventory_loop
from invsim.library.models import (
    constrained_orders,
    integer_demand,
    lost_sales,
    lot_sizing,
    optimal_ordering,
    order_crossover,
    simulation,
    supply_chain,
)
from invsim.library.planning import plan
from invsim.library.plotting import plot
from invsim.models.constrained_orders.result import ConstrainedOrdersResult
from invsim.models.integer_demand.result import IntegerDemandResult
from invsim.models.lost_sales.result import LostSalesResult
from invsim.models.lot_sizing.result import LotSizingResult
from invsim.models.optimal_ordering.result import OptimalOrderingResult
from invsim.models.order_crossover.result import OrderCrossoverResult
from invsim.models.simulation.result import SimulationResult
from invsim.models.supply_chain.result import SupplyChainResult
from invsim.planning.plan import Plan
from invsim.planning.shipments.lead_times import LeadTimes
from invsim.probability.estimates import (
    estimate,
    estimate_mean,
    estimate_variance,
    estimate_variance_ratio,
)
from invsim.probability.streams import stream
from invsim.simulator.rules import Now
