"""A new demand family, forecast or policy is one file, and every model then takes it."""

import subprocess
import sys

NEW_PARTS = '''
from typing import Annotated

from pydantic import Field

from invsim.probability.arma import Arma
from invsim.probability.demand.family import Demand, WholeDemand, family
from invsim.probability.discrete import Discrete
from invsim.simulator.rules.forecasts import forecast
from invsim.simulator.rules.policies import policy


@family("die")
class Die(WholeDemand):
    faces: Annotated[int, Field(ge=2, description="Demand is 1 to this, all equally likely.")]

    def law(self):
        return Discrete.of({face: 1 / self.faces for face in range(1, self.faces + 1)})


@family("flat")
class Flat(Demand):
    """It declares only its draws and its moments."""

    mean: float

    @property
    def moments(self):
        return Arma(self.mean, self.mean / 3**0.5)

    def start(self):
        return lambda rng, count: 2 * self.mean * rng.random(count)


@forecast(learns=True)
def naive(now):
    return now.demand


@policy(reads_outstanding=True)
def counted(now, top: Annotated[float, Field(ge=0, description="The level.")] = 8.0):
    return top - now.inventory - now.outstanding.sum()
'''

USES = """
import new_parts
import pytest

import invsim

# A level of 5 leaves 4, 3, 2, 1, 0 or -1 units, so the cost is (10 + 4 * 1) / 6. No level is
# better.
shop = {"demand": "die", "faces": 6, "holding_cost": 1, "shortage_cost": 4}
run = invsim.simulation(**shop, order_up_to=5, periods=100_000)
assert abs(run.cost - 14 / 6) < 4 * run.cost_se
assert invsim.optimal_ordering(**shop).cost == pytest.approx(14 / 6)
exact = invsim.supply_chain(**shop, stages=1, order_up_to=5, method="exact")
assert exact.cost == pytest.approx(14 / 6)

# The naive forecast orders d + L (d - the last d), whose variance is 1 + 2 L + 2 L^2 times
# demand's.
stages = [{"forecast": "naive", "lead_time": 2}, {"policy": "counted", "top": 20, "lead_time": 3}]
chain = invsim.supply_chain(stages=stages, demand="die", faces=6, periods=100_000).stages
assert abs(chain.bullwhip[0] - 13) < 4 * chain.bullwhip_se[0]
assert abs(chain.inventory_mean[1] - (20 - 3 * 3.5)) < 4 * chain.inventory_mean_se[1]

for model, values, message in [
    (invsim.simulation, shop | {"faces": 1}, "faces: 1 is not allowed"),
    (invsim.simulation, {"demand": "die"}, "faces is missing"),
    (invsim.simulation, {"mean": 5, "sd": 1, "faces": 6}, "applies only to die demand"),
    (invsim.simulation, {"demand": "flat", "mean": 5, "forecast": "mmse"}, "not known"),
    (invsim.simulation, {"demand": "flat", "mean": 5, "forecast": "median"}, "not known"),
    (invsim.optimal_ordering, shop | {"demand": "flat"}, "'flat' is not allowed"),
    (invsim.supply_chain, {"stages": 1, "demand": "flat", "mean": 5, "method": "exact"}, "needs"),
]:
    with pytest.raises(invsim.InputError, match=message):
        model(**values)
"""


def test_one_file_adds_a_demand_family_a_forecast_and_a_policy(tmp_path):
    (tmp_path / "new_parts.py").write_text(NEW_PARTS)
    (tmp_path / "uses.py").write_text(USES)
    done = subprocess.run([sys.executable, tmp_path / "uses.py"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
