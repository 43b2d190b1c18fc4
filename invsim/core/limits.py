"""The limits that more than one model shares. A solver's own limit stands beside the solver."""

LARGEST = 1e12  # of any quantity or cost
SMALLEST = 1e-9  # of a quantity that must be positive
LEAD_TIME = 1_000
PERIODS = 10_000_000_000
TRACE_PERIODS = 1_000_000
ARMA_ORDER = 60
SLOWEST_DECAY = 0.999_999  # the largest root of a stationary process
PERSISTENCE = 1e9  # how far an ARMA process amplifies a shock's variance
RESOLUTION = 1e12  # a simulated quantity, in standard deviations of demand
WARM_UP = 100_000_000
DEMAND_VALUES = 5_000_000  # whole values that a discrete law is tabulated on
GAMMA_SHAPES = (0.01, 1e12)
INAR_MEAN = 10_000
