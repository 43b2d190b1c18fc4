"""The limits past which input is refused. docs/limits.md is written from this file.

Each is a plain number, stated with what it bounds and what to do instead. Its value is the most
that is allowed, unless its name starts with SMALLEST, and a pair holds the least and the most.
Constants that only tune a numerical method stand beside that method.
"""

from collections.abc import Callable
from typing import TypeVar

Value = TypeVar("Value", int, float, tuple[int, int], tuple[float, float])

# For each topic, its limits: the value, what it bounds, and what to do instead.
DESCRIBED: dict[str, list[tuple[float | tuple[float, float], str, str]]] = {}


def topic(name: str) -> Callable[[Value, str, str], Value]:
    """A function that records a limit under this topic, and returns its value.

    A demand family states its own limits with this, so that it stays one file.
    """

    def limit(value: Value, what: str, instead: str) -> Value:
        DESCRIBED.setdefault(name, []).append((value, what, instead))
        return value

    return limit


_UNITS, _LARGER_UNITS = "Change units", "Count in larger units"
_LONGER_PERIODS, _FEWER_ROWS = "Use longer periods", "Ask for fewer tables or cases"
_SIMULATE, _EXACT = "Simulate", "Use `exact`"

_limit = topic("Configs and results")
CONFIG_BYTES = _limit(10_000_000, "Bytes in a config, or its printed values", "Use a range")
FILE_NUMBERS = _limit(1_000_000, "Numbers in a `{file, column}`", "Give `last_row`")
# Aliases count as expanded, since a few lines of them can hold billions of values.
CONFIG_VALUES = _limit(1_000_000, "Values, with aliases expanded", "Use a range, or the library")
NESTING = _limit(20, "Nesting, also of `run:` lists, which may not loop", "Flatten it")
CASES = _limit(1_000_000, "Cases", "Use coarser steps, or split the study")
TABLE_ROWS = _limit(20_000_000, "Rows of all other tables, held in memory together", _FEWER_ROWS)
XLSX_ROWS = _limit(1_048_575, "Rows of one table in xlsx, below its header", "Use the CSV")
STORED_CSV_BYTES = _limit(4_000_000_000, "Bytes in a CSV that is read back", _FEWER_ROWS)
PANELS = _limit(48, "Panels in a plot, times its slider's steps", "Use series, or several plots")
HISTOGRAM_BINS = _limit(500, "`bins`", "Leave it out")
GUIDE_LINES = _limit(30, "A plot's `reference_lines`, or its `contours`", "Give fewer")
HEAT_MAP_CELLS = _limit(1_000_000, "Cells in a heat map", "Use coarser steps")
FIGURE_INCHES = _limit((1, 50), "A figure's `width` and `height`", "Give inches")
FONT_POINTS = _limit((4, 36), "`font_size`, in points", "Change the width")
# An axis and its labels take about this much.
SMALLEST_FIGURE_EMS = _limit(8, "Least width or height, over `font_size`", "Use a smaller font")
FORMULA_CHARACTERS = _limit(300, "Characters of mathematics in a label", "Define a symbol")
# matplotlib's parser runs out of stack not far beyond this.
FORMULA_NESTING = _limit(5, "Nesting of mathematics in a label", "Define a symbol")

_limit = topic("All models")
LARGEST = _limit(1e12, "A quantity or cost, or an end of a searched range", _UNITS)
SMALLEST = _limit(1e-9, "Least quantity or cost above 0, where that matters", _UNITS)
# A numerical optimum cannot resolve costs that are further apart.
COST_RATIO = _limit(1e6, "One cost over another, for a numerical optimum", "Raise the small cost")
LEAD_TIME = _limit(1_000, "`lead_time`, `review_period` or a shipment's periods", _LONGER_PERIODS)
SEASON = _limit(366, "`season`, or the number of `seasonal_factors`", _LONGER_PERIODS)
ARMA_ORDER = _limit(60, "Lags in `ar` or `ma`", "Fit a shorter model")
SLOWEST_DECAY = _limit(0.999_999, "The largest root of `ar`", "Model the differences")
# A process that amplifies a shock's variance loses as much in precision.
PERSISTENCE = _limit(1e9, "Demand's variance over a shock's", "Model the differences")
GAMMA_SHAPES = _limit((0.01, 1e12), "Gamma's shape, (mean/sd)²", "Use normal for a large one")
DEMAND_VALUES = _limit(5_000_000, "Values of a whole-number demand", _LARGER_UNITS)
# The Markov chain's matrix grows in proportion to the mean.
INAR_MEAN = _limit(10_000, "INAR mean, if simulated or forecast by the median", "Use normal AR(1)")
INAR_MEDIAN_WORK = _limit(300_000_000, "INAR medians: states² times lead time", "Use the mean")

_limit = topic("Any simulation")
PERIODS = _limit(10_000_000_000, "`periods`", "Sweep `seed`")
UNASKED_STAGE_PERIODS = _limit(
    1_000_000_000,
    "Stages times the periods that a run needs, with `periods` unset or for `precision`",
    "Give `periods`",
)
# Such a model often holds several arrays of this length.
OWN_MODEL_PERIODS = _limit(
    20_000_000, "Periods for `precision` in your own model", "Give `periods`"
)
SMALLEST_TAIL_PERIODS = _limit(
    10, "Fewest periods each side of a service target", "Raise `periods`"
)
TRACE_PERIODS = _limit(1_000_000, "`trace_periods`, or a list of demands", "Split the list")
WARM_UP = _limit(400_000_000, "Periods of warm-up", "Use an exact method")
# Beside a larger quantity, rounding swallows demand.
RESOLUTION = _limit(1e12, "Lead-time demand, a level or opening stock, in sd", "Bring it nearer 0")
# A forecast takes about 1 / alpha periods to settle.
SMALLEST_SMOOTHING = _limit(1e-5, "Least `alpha` or `beta`", "Use a constant forecast")
WINDOW = _limit(100_000, "`window`", "Use a constant forecast")
SMALLEST_YIELD = _limit(1e-3, "Least `yield_mean`", "Order in larger units")
# They are all held at once, at 8 bytes each.
OWN_DEMANDS = _limit(
    100_000_000, "Periods, times the shops that have a demand function", "Sweep `seed`"
)
RULE_MEMORY = _limit(1_000_000, "`memory_size`", "Keep sums in place of a history")

_limit = topic("`optimise`")
# Pairs of parameters are searched, so the work grows with the square of their number.
SEARCHED_PARAMETERS = _limit(6, "Parameters searched", "Sweep the others")
SEARCH_POINTS = _limit(5_000, "Points tried, before it stops with a note", "Use coarser steps")
SEARCH_STEPS = _limit(10**12, "Steps in a range", "Give no step")

_limit = topic("`constrained_orders`, exact or with a level")
# With less drift, rounding swamps the order variance.
SMALLEST_NORMAL_DRIFT = _limit(1e-9, "Least drift, i.i.d. normal", "Raise the mean or capacity")
SMALLEST_AR1_DRIFT = _limit(1e-3, "Least drift, AR(1)", _SIMULATE)
SMALLEST_GAMMA_DRIFT = _limit(1e-3, "Least drift, gamma with a capacity", _SIMULATE)
AR1_COEFFICIENT = _limit(0.99, "`ar`, either way", _SIMULATE)
# The solver then takes about 400 MB.
NORMAL_MOQ_IN_SD = _limit(30_000, "`moq` in sd, i.i.d. normal with a drift below 9", _SIMULATE)
NORMAL_MOQ_IN_PERIODS = _limit(200_000, "`moq` in periods of demand, with more drift", _SIMULATE)
GAMMA_MOQ_IN_PERIODS = _limit(100_000, "`moq` in periods of demand, gamma", _SIMULATE)
AR1_MOQ_IN_SD = _limit(1e4, "`moq` in sd, AR(1)", _SIMULATE)
AR1_MESH_CELLS = _limit(3000, "Cells in the mesh that such a `moq` needs", _SIMULATE)

_limit = topic("`constrained_orders`, other methods")
SERIES_TERMS = _limit(100_000, "`terms`", _EXACT)
CONVOLUTION_POINTS = _limit((16, 4_000_000), "`points`", _EXACT)
CONVOLUTION_WORK = _limit(500_000_000, "`terms` times `points`: some ten seconds", _EXACT)
CONVOLUTION_STEP_IN_SD = _limit(1, "The convolution's step, in sd", "Raise `points`")

_limit = topic("`lost_sales`")
SMALLEST_OPTIMISED_ALPHA = _limit(1e-5, "Least `alpha` above 0, for an optimum", "Give 0")

_limit = topic("`lot_sizing`")
HORIZON = _limit(10_000, "Periods", _LONGER_PERIODS)
INVENTORY_LEVELS = _limit(5_000_000, "Inventory levels in one period", _LARGER_UNITS)
INVENTORY_STATES = _limit(300_000_000, "Inventory levels in all periods", _LARGER_UNITS)
DEMAND_CVS = _limit((1e-6, 10), "`cv`, unless it is 0", "Give `pmfs`")
CURVE_ROWS = _limit(2_000_000, "Rows of `curves`", "Narrow `curve_levels`")
PUBLISHED_HORIZON = _limit(200, "Periods, under `method: published`", _EXACT)
# This bounds periods * (|opening stock| + the sum of each period's largest |demand|). Twice as much
# still fits the simulation's 32-bit sums, which leaves as much again for the order-up-to levels.
PUBLISHED_UNIT_PERIODS: int = _limit(2**29, "Unit-periods in one of its runs", _EXACT)

_limit = topic("`optimal_ordering`")
PIPELINE_STATES = _limit(80_000_000, "Lost-sales states, at 18 bytes each", "Simulate and optimise")
SWEEP_STEPS = _limit(20_000_000_000, "Steps in a sweep: about states times orders", _LARGER_UNITS)
CHAIN_ENTRIES = _limit(
    20_000_000,
    "Positions times demands, where the position is the whole state",
    f"{_LARGER_UNITS}, or raise a capacity that is near the mean",
)
CHAIN_CHOICES = _limit(150_000_000, "Positions times orders, for the optimum there", _LARGER_UNITS)
LEAD_TIME_DEMAND = _limit(
    20_000_000, "Values of lead-time demand, or the largest backlogged demand", _LARGER_UNITS
)
ORDER_SIZE = _limit(30_000, "S - s, or an order in the pipeline", _LARGER_UNITS)
TWO_SUPPLIER_STATES = _limit(10_000_000, "States of the optimum with two suppliers", _SIMULATE)
RULE_MOVES = _limit(
    30_000_000,
    "Moves between the states that your rule, or one for two suppliers, reaches",
    _SIMULATE,
)
RULE_DEPTH = _limit(
    600, "Periods to reach them all, or more if demand has few values", _LARGER_UNITS
)
RULE_ORDER = _limit(1_000_000, "Such a rule's order, here or in `lot_sizing`", _LARGER_UNITS)
PYTHON_STATES = _limit(3_000_000, "Its states, if it runs in Python", _SIMULATE)
POLICY_ROWS = _limit(100_000, "Rows of `policy`, which keeps the likeliest", "Use the `rule`")

_limit = topic("`order_crossover`")
# The system is unstable at gains of 0 and 2.
CROSSOVER_GAINS = _limit((1e-6, 2 - 1e-6), "`gain`", "Move it towards 1")
MODE_SPAN_IN_SD = _limit(1e10, "The span of inventory's modes, in noise sd", "Ask for no level")
SMALLEST_APPROXIMATE_TAIL = _limit(
    1e-6, "Least `service_level`, or 1 less it, under `moments`", "Narrow the lead times"
)

_limit = topic("`supply_chain`")
STAGES = _limit(1_000, "Stages", "Merge like shops")
STAGE_PERIODS = _limit(20_000_000_000, "Stages times periods, with the warm-up", "Sweep `seed`")
TRACE_ROWS = _limit(5_000_000, "Stages times periods traced or replayed", "Trace fewer periods")
RULE_KINDS = _limit(20, "Different forecasts, or policies", "Share one function with arguments")
CHAIN_MEMORY = _limit(50_000_000, "Numbers that all rules keep", "Lower `window` or `memory_size`")
OWED_ORDERS = _limit(
    10_000_000,
    "Stages times the periods whose orders a supplier of several still owes; this stops the run",
    "Mend that supplier's policy",
)
# The standard error of a variance needs the fourth power of an order.
CHAIN_ORDER = _limit(
    1e50, "The swing of a stage's orders; this stops the run", "Use fewer stages, or smooth more"
)
# Pairs of levels are searched, so the work grows with the square of their number.
FREE_LEVELS = _limit(12, "Stages that are `optimal`, unless all are", "Give more levels")
SERIAL_WORK = _limit(
    100_000_000,
    "Exact: stages times the values of demand over the chain's whole lead time",
    f"{_LARGER_UNITS}, or simulate",
)

_limit = topic("`linear_system`")
LINEAR_STAGES = _limit(100, "Stages", "Merge like shops")
LINEAR_STATES = _limit(
    1_200,
    "Numbers that a stage remembers: its lead time, twice under a rule of yours, and its memories",
    _LONGER_PERIODS,
)
LINEAR_CYCLE = _limit(
    1_200,
    "Shops times the periods after which all rules repeat, with any random lead time added",
    _LONGER_PERIODS,
)
ARRIVAL_PATTERNS = _limit(
    8_192,
    "Sets of orders that a random lead time can leave outstanding, times that cycle, for service",
    "Use `order_crossover`, or simulate",
)

_limit = topic("Histories and shipments")
SHEET_BYTES = _limit(100_000_000, "Bytes in a file", "Split it")
UNPACKED_WORKBOOK_BYTES = _limit(400_000_000, "Bytes in a workbook, unpacked", "Save it as CSV")
SHEET_CELLS = _limit(10_000_000, "Cells in a sheet, or items times periods", "Split it")
HISTORY_PERIODS = _limit(20_000, "Periods", _LONGER_PERIODS)
HISTORY_GAP_DAYS = _limit(
    3653, "Days with no date, or half the history's span if more", "Correct the stray date"
)
PLAN_TARGET = _limit(0.9999, "A plan's target", "No history supports more")
PLAN_PERIODS_AHEAD = _limit(
    10**7, "Items times the longest lead time and review period", "Split the items"
)
# A step follows one path of demand for one period, in about 2 ns.
PLAN_STEPS = _limit(
    5 * 10**11,
    "Steps, which grow with those and, under lost sales, the target: a quarter of an hour",
    f"{_LONGER_PERIODS}, or split the items",
)
# Systems mark an unknown date with the year 1900 or 9999.
SHIPMENT_DAYS = _limit(3653, "Days of a shipment, beyond which it is skipped", "Correct its dates")
