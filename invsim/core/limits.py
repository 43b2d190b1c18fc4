"""The limits past which input is refused, grouped as in docs/limits.md.

A name says what is bounded, and its value is the most that is allowed. A lower limit starts with
SMALLEST, and a pair holds the lower limit and the upper. Constants that only tune a numerical
method stand beside that method.
"""

# Configs
CONFIG_BYTES = 10_000_000  # This also bounds the text files that a config names.
CONFIG_VALUES = 1_000_000  # Aliases count as expanded, since a few lines of them can hold billions.
NESTING = 20
CASES = 1_000_000
TABLE_ROWS = 20_000_000  # An experiment's tables are held in memory together.
XLSX_ROWS = 1_048_575  # Excel has one row more, which the header takes.
PANELS = 48
HEAT_MAP_CELLS = 1_000_000
FIGURE_INCHES = (1, 50)
FONT_POINTS = (4, 36)
SMALLEST_FIGURE_EMS = 8  # In multiples of the text's size. An axis and its labels take about this.
FORMULA_CHARACTERS = 300
FORMULA_NESTING = 5  # matplotlib's parser runs out of stack not far beyond this.

# All models
LARGEST = 1e12  # This bounds any quantity or cost.
SMALLEST = 1e-9  # This bounds a quantity that must be positive.
COST_RATIO = 1e6  # A numerical optimum cannot resolve costs that are further apart.
LEAD_TIME = 1_000
ARMA_ORDER = 60
SLOWEST_DECAY = 0.999_999  # This is the largest root of a process that counts as stationary.
PERSISTENCE = 1e9  # A process that amplifies a shock's variance loses as much in precision.
GAMMA_SHAPES = (0.01, 1e12)
DEMAND_VALUES = 5_000_000  # A discrete law is tabulated on each of its whole values.
INAR_MEAN = 10_000  # The Markov chain's matrix grows in proportion to the mean.
INAR_MEDIAN_WORK = 300_000_000  # The work is the states squared, times the lead time.

# Any simulation
PERIODS = 10_000_000_000
TRACE_PERIODS = 1_000_000
WARM_UP = 100_000_000
RESOLUTION = 1e12  # Beside a quantity of more sd of demand than this, rounding swallows demand.
SMALLEST_SMOOTHING = 1e-5  # A forecast takes about 1 / alpha periods to settle.
WINDOW = 100_000
RULE_MEMORY = 1_000_000  # numbers that a user's forecast or policy keeps

# supply_chain
STAGES = 1_000
STAGE_PERIODS = 20_000_000_000  # This bounds stages times periods, with the warm-up.
TRACE_ROWS = 5_000_000  # This bounds stages times the periods of a trace or a replay.
CHAIN_MEMORY = 50_000_000  # numbers that all the stages' forecasts and policies keep
RULE_KINDS = 20  # of forecast, or of policy. Each is compiled into the loop.
OWED_ORDERS = 10_000_000  # This bounds stages times the periods whose orders a supplier owes.
CHAIN_ORDER = 1e50  # The standard error of a variance needs its fourth power.
SERIAL_WORK = 100_000_000  # The exact method's work is stages times values of the chain's demand.

# optimal_ordering
PIPELINE_STATES = 80_000_000  # Each takes 18 bytes.
SWEEP_STEPS = 20_000_000_000  # in one sweep over every state and order
CHAIN_ENTRIES = 20_000_000  # positions times demands, where the position is the whole state
CHAIN_CHOICES = 150_000_000  # states times orders, where the state is one number
ORDER_SIZE = 30_000  # of S - s, or of an order in the pipeline
POLICY_ROWS = 100_000

# optimise
SEARCHED_PARAMETERS = 6  # Pairs of them are searched, so the work grows with the square.
SEARCH_POINTS = 5_000
SEARCH_STEPS = 10**12

# constrained_orders, exact or with a level. A drift is in standard deviations (sd) of demand.
SMALLEST_NORMAL_DRIFT = 1e-9  # Below this, rounding swamps the order variance.
SMALLEST_AR1_DRIFT = 1e-3
SMALLEST_GAMMA_DRIFT = 1e-3
AR1_COEFFICIENT = 0.99  # This bounds its size, whatever its sign.
NORMAL_MOQ_IN_SD = 30_000  # Where demand can be negative, the solver then takes about 400 MB.
NORMAL_MOQ_IN_PERIODS = 200_000  # This applies instead where demand is never negative.
GAMMA_MOQ_IN_PERIODS = 100_000
AR1_MOQ_IN_SD = 1e4
AR1_MESH_CELLS = 3000  # The solver's time and memory grow with the cells.
CONSTRAINED_GAMMA_SHAPES = (0.01, 1e18)  # The solver holds over more than GAMMA_SHAPES lets in.

# constrained_orders, other methods
SERIES_TERMS = 100_000
CONVOLUTION_POINTS = (16, 4_000_000)
CONVOLUTION_WORK = 500_000_000  # The work is terms times points, and this takes some ten seconds.
CONVOLUTION_STEP_IN_SD = 1  # A coarser grid cannot resolve one period's demand.
SMALLEST_TAIL_PERIODS = 10  # A simulated quantile needs this many periods on each side of it.

# lost_sales, optima under smoothing
SMALLEST_OPTIMISED_ALPHA = 1e-5

# lot_sizing
HORIZON = 10_000
INVENTORY_LEVELS = 5_000_000  # This bounds the levels of one period.
INVENTORY_STATES = 300_000_000  # This bounds the levels, summed over the periods.
DEMAND_CVS = (1e-6, 10)  # A cv of exactly 0 is allowed too.
CURVE_ROWS = 2_000_000
PUBLISHED_HORIZON = 200
# This bounds periods * (|opening stock| + the sum of each period's largest |demand|). Twice as much
# still fits the replay's 32-bit sums, which leaves as much again for the order-up-to levels.
PUBLISHED_UNIT_PERIODS = 2**29

# order_crossover
CROSSOVER_GAINS = (1e-6, 2 - 1e-6)  # The system is unstable at 0 and at 2.
MODE_SPAN_IN_SD = 1e10  # The span runs from inventory's first mode to its last, in noise sd.
SMALLEST_APPROXIMATE_TAIL = 1e-6  # This bounds service_level and 1 - service_level under `moments`.

# Histories and shipments
SHEET_BYTES = 100_000_000
UNPACKED_WORKBOOK_BYTES = 400_000_000
SHEET_CELLS = 10_000_000  # This also bounds a history's items times its periods.
HISTORY_PERIODS = 20_000
HISTORY_GAP_DAYS = 3653  # Ten years with no date point to a stray one, unless the history is long.
PLAN_TARGET = 0.9999  # No history is long enough to support a higher one.
PLAN_PERIODS_AHEAD = 10**7  # This bounds the items times the longest horizon.
PLAN_STEPS = 5 * 10**11  # A step follows one path of demand for one period, in about 2 ns.
SEASON = 366
SHIPMENT_DAYS = 3653  # Systems mark an unknown date with the year 1900 or 9999.

# Stored results
STORED_CSV_BYTES = 4_000_000_000
