"""One run of a case: on random demand, or as a replay."""

import numpy as np

from invsim.core.results import Columns
from invsim.simulator.cases.opening import opened
from invsim.simulator.cases.parameters import SimulationParameters
from invsim.simulator.runs import Measures, replay, simulate, trace


def measure(case: SimulationParameters) -> Measures:
    if isinstance(case.demand, str):
        return simulate(case.system(), case.process, case.periods, case.seed)
    return _replay(case)[0]


def trace_of(case: SimulationParameters) -> Columns:
    if isinstance(case.demand, str):
        return trace(case.system(), case.process, case.traced_periods, case.seed)
    return _replay(case)[1]


def _replay(case: SimulationParameters) -> tuple[Measures, Columns]:
    demands = np.array(case.demand, dtype=float)
    return replay(opened(case.system(), float(demands[0]), case.mean), demands, case.seed)
