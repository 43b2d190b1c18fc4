"""The public names. Type checkers read this file, and __init__.py imports each on first use."""

from invsim.cli import main as main
from invsim.core.errors import InputError as InputError
from invsim.core.estimate import Estimate as Estimate
from invsim.core.results import Result as Result
from invsim.library.experiments import CaseError as CaseError
from invsim.library.experiments import check as check
from invsim.library.experiments import draw as draw
from invsim.library.experiments import report as report
from invsim.library.experiments import run as run
from invsim.library.lead_times import lead_times as lead_times
from invsim.library.loop import inventory_loop as inventory_loop
from invsim.library.planning import plan as plan
from invsim.library.plotting import plot as plot
from invsim.library.signatures import constrained_orders as constrained_orders
from invsim.library.signatures import integer_demand as integer_demand
from invsim.library.signatures import linear_system as linear_system
from invsim.library.signatures import lost_sales as lost_sales
from invsim.library.signatures import lot_sizing as lot_sizing
from invsim.library.signatures import optimal_ordering as optimal_ordering
from invsim.library.signatures import order_crossover as order_crossover
from invsim.library.signatures import simulation as simulation
from invsim.library.signatures import supply_chain as supply_chain
from invsim.models.constrained_orders.result import (
    ConstrainedOrdersResult as ConstrainedOrdersResult,
)
from invsim.models.integer_demand.result import IntegerDemandResult as IntegerDemandResult
from invsim.models.linear_system.result import LinearSystemResult as LinearSystemResult
from invsim.models.lost_sales.result import LostSalesResult as LostSalesResult
from invsim.models.lot_sizing.result import LotSizingResult as LotSizingResult
from invsim.models.optimal_ordering.result import OptimalOrderingResult as OptimalOrderingResult
from invsim.models.order_crossover.result import OrderCrossoverResult as OrderCrossoverResult
from invsim.models.simulation.result import SimulationResult as SimulationResult
from invsim.models.supply_chain.result import SupplyChainResult as SupplyChainResult
from invsim.planning.plan import Plan as Plan
from invsim.planning.shipments.lead_times import LeadTimes as LeadTimes
from invsim.probability.estimates import estimate as estimate
from invsim.probability.estimates import estimate_mean as estimate_mean
from invsim.probability.estimates import estimate_variance as estimate_variance
from invsim.probability.estimates import estimate_variance_ratio as estimate_variance_ratio
from invsim.probability.streams import stream as stream
from invsim.simulator.rules.rule import Now as Now

__version__: str
