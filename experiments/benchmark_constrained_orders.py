"""Time the exact order variance against convolution, on Table 4 of Wang, Disney and Ponte."""

from collections.abc import Callable
from timeit import repeat

from threadpoolctl import threadpool_limits

from invsim.models.constrained_orders.convolution import convolve
from invsim.models.constrained_orders.independent import Normal
from invsim.models.constrained_orders.normal import solve_normal
from invsim.models.constrained_orders.system import Approximate, Rule

FORBIDDEN_RETURNS = Rule(1, 0.0, 0.0)
MEAN, SD = 1.5, 1.0
TERMS, POINTS = 30, 100_000


def exact() -> Approximate:
    return solve_normal(FORBIDDEN_RETURNS, MEAN, SD).order_var


def convolution() -> Approximate:
    return convolve(FORBIDDEN_RETURNS, Normal(MEAN, SD), TERMS, POINTS).order_var


def report(name: str, solve: Callable[[], Approximate], runs: int) -> float:
    """Print the answer and the best time of `runs`, and return that time in seconds."""
    seconds = min(repeat(solve, number=1, repeat=runs))
    print(f"{name:<42}{1e3 * seconds:10.3f} ms   order variance {solve().value:.10f}")
    return seconds


def main() -> None:
    with threadpool_limits(1):
        fast = report("exact, with its error estimate", exact, 1000)
        slow = report(f"convolution, {POINTS:,} points, {TERMS} terms", convolution, 10)
    print(f"{'ratio':<42}{slow / fast:10.0f}")


if __name__ == "__main__":
    main()
