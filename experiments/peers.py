"""Time other packages. This runs in their own environment, .venv-peers, and prints JSON."""

import json
import sys
from collections.abc import Callable
from functools import partial
from itertools import product
from operator import truediv
from time import process_time
from timeit import repeat
from typing import Any

import numpy as np


def deepbullwhip(stages: int = 1) -> dict[str, float]:
    """The vectorised engine, on the batch shape that suits it best."""
    from deepbullwhip.chain.config import EchelonConfig
    from deepbullwhip.chain.vectorized import VectorizedSupplyChain

    costs = {"holding_cost": 1, "backorder_cost": 9}
    chain = VectorizedSupplyChain([EchelonConfig(str(k), 2, **costs) for k in range(stages)])
    rng = np.random.default_rng(0)

    def run(shape: tuple[int, int]) -> None:
        mean, sd = np.broadcast_to(100.0, shape), np.broadcast_to(20.0, shape)
        chain.simulate(rng.normal(100, 20, shape), mean, sd)

    shapes = list(product((300, 1000, 3000, 10_000), (20, 52, 100, 1000)))
    rates = [np.prod(s) / min(repeat(partial(run, s), number=1, repeat=3)) for s in shapes]
    return {"periods_a_second": max(rates)}


def deepbullwhip_chain() -> dict[str, float]:
    return deepbullwhip(stages=4)


def stockpyl_chain() -> dict[str, float]:
    """Example 6.1 of Snyder and Shen. Its lists run from the outside supplier downstream."""
    from stockpyl.ssm_serial import optimize_base_stock_levels

    solve = partial(
        optimize_base_stock_levels,
        num_nodes=3,
        echelon_holding_cost=[2, 2, 3],
        lead_time=[2, 1, 1],
        stockout_cost=37.12,
        demand_mean=5,
        demand_standard_deviation=1,
    )
    return {"seconds": min(repeat(solve, number=1, repeat=2)), "cost": float(solve()[1])}


def stockpyl_simulation() -> dict[str, float]:
    from stockpyl.sim import simulation
    from stockpyl.supply_chain_network import single_stage_system

    def run() -> None:
        network = single_stage_system(
            holding_cost=1,
            stockout_cost=9,
            shipment_lead_time=3,
            demand_type="N",
            mean=100,
            standard_deviation=20,
            policy_type="BS",
            base_stock_level=345,
        )
        simulation(network, 5000, rand_seed=1, progress_bar=False, consistency_checks="N")

    return {"periods_a_second": 5000 / min(repeat(run, number=1, repeat=3))}


def stockpyl_programme() -> dict[str, float]:
    from stockpyl.finite_horizon import finite_horizon_dp

    means = [20, 40, 60, 40] * 5
    demand = {"demand_mean": means, "demand_sd": [0.25 * mean for mean in means]}
    started = process_time()
    _, _, cost, *_ = finite_horizon_dp(20, 1, 10, 0, 0, 0, 100, **demand)
    return {"seconds": process_time() - started, "cost": float(cost)}


def stockpyl_pair() -> dict[str, float]:
    from stockpyl.ss import s_s_discrete_exact

    solve = partial(s_s_discrete_exact, 1, 9, 64, True, 10)
    return {"seconds": min(repeat(solve, number=1, repeat=5)), "cost": float(solve()[2])}


def dynaplex_optimum() -> dict[str, float]:
    """It compiles for every problem, so the time of a tiny one is taken off."""
    from dynaplex import ExactSolver
    from dynaplex.modelling.discrete_dist import DiscreteDist
    from dynaplex.models.lost_sales import LostSalesMDP

    costs = []

    def seconds(lead_time: int, mean: float) -> float:
        started = process_time()
        problem = LostSalesMDP(39.0, 1.0, lead_time, DiscreteDist.poisson(mean))
        costs.append(ExactSolver(problem).solve().cost)
        return process_time() - started

    compiling, whole = (min(seconds(4, mean) for _ in range(2)) for mean in (0.2, 5.0))
    return {"seconds": whole - compiling, "compiling": compiling, "cost": float(costs[-1])}


def idinn_optimum() -> dict[str, float]:
    """Its lead times are ours less 1. Its cost is a mean over its steps, so it falls slowly."""
    from idinn.demand import UniformDemand
    from idinn.dual_controller import DynamicProgrammingController
    from idinn.sourcing_model import DualSourcingModel

    problem = DualSourcingModel(
        regular_lead_time=2,
        expedited_lead_time=0,
        regular_order_cost=0,
        expedited_order_cost=20,
        holding_cost=5,
        shortage_cost=495,
        init_inventory=0,
        demand_generator=UniformDemand(0, 4),
    )
    solver = DynamicProgrammingController()
    # A fit ends by simulating its policy for the log, which is no part of the solve.
    solver.get_average_cost = lambda *_, **__: 0.0
    solver.fit(problem, max_iterations=3)  # This compiles.
    started = process_time()
    solver.fit(problem)
    seconds, cost = process_time() - started, float(solver.vf)
    # Its error is c / n after n steps. Four times the tolerance halves n, and so adds as much
    # again.
    solver.fit(problem, tolerance=4e-7)
    return {"seconds": seconds, "cost": cost, "error": float(solver.vf) - cost}


def control_damped_trend() -> dict[str, float]:
    """Two H2 norms and the poles, for the damped trend with a gain and a lead time of 3.

    The transfer functions are built in python-control's own algebra, and then
    from polynomials that numpy multiplies out, which is quicker.
    """
    import control

    alpha, beta, damping, gain = 0.3, 0.2, 0.8, 0.4

    def solve(z: Any, ratio: Callable[[Any, Any], Any]) -> tuple[float, float, float]:
        errors = z**2 - (1 + damping - alpha - alpha * beta * damping) * z + damping * (1 - alpha)
        level, trend = alpha * z * (z - damping * (1 - beta)), alpha * beta * z * (z - 1)
        ahead = np.cumsum(damping ** np.arange(1, 4))
        # The order is this mix of forecasts, less the gain times the position.
        mix = (2 * gain + 1) * level + float(gain * ahead.sum() + (1 - gain) * ahead[-1]) * trend
        order, position = (z - 1) * mix + gain * z * errors, mix - z * errors
        denominator = (z - 1 + gain) * errors
        orders = ratio(order, denominator)
        inventory = ratio(z**2 * position - (z + 1) * order, z**2 * denominator)
        radius = np.abs(orders.poles()).max()
        return control.norm(orders, 2) ** 2, control.norm(inventory, 2) ** 2, radius

    def from_polynomials(above: np.poly1d, below: np.poly1d) -> Any:
        return control.tf(above.coeffs, below.coeffs, True)

    in_algebra = partial(solve, control.tf("z"), truediv)
    multiplied_out = partial(solve, np.poly1d([1.0, 0.0]), from_polynomials)
    np.testing.assert_allclose(in_algebra(), multiplied_out(), rtol=1e-9)
    names = ("bullwhip", "inventory_ratio", "spectral_radius")
    return {
        "seconds": min(repeat(in_algebra, number=1, repeat=100)),
        "seconds_multiplied_out": min(repeat(multiplied_out, number=1, repeat=100)),
        **dict(zip(names, map(float, in_algebra()), strict=True)),
    }


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]]()))
