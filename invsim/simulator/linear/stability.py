"""Whether a measured system is stable, and the part of it that demand can move.

The simulator's state holds more than the system needs. The position is the stock plus the pipeline,
and a moving average keeps the sum of its window. Each such identity is a root of 1 that nothing
excites, and is no instability.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from invsim.core.arrays import Bools, Floats
from invsim.simulator.linear.state_space import StateSpace

_ROUNDING = 1e-12
_NEAR_ONE = 1e-6  # Rounding moves a double root by less than this.
_STABLE = 1 - 1e-10
_UNDERFLOW = 1e-100  # A response over one cycle is measured down to this.
_BLURRED = 0.9  # Rounding can spread a root of 0 this far, if it is repeated 300 times.
_NEGLIGIBLE_ROOT = 0.05


class Stability(NamedTuple):
    """`radius` is the factor by which a disturbance grows in a period, if that can be told."""

    system: StateSpace
    is_stable: bool
    radius: float | None


def analysed(measured: StateSpace, drift: Floats, scale: float) -> Stability:
    """Judge a system, and give it the fewest states and its true means.

    It was measured from a state that one cycle of steady demand moves by `drift`, and its `means`
    are that cycle's outputs. `scale` is the size of the numbers in that state.
    """
    reads = _reads(measured.transition)
    seen = reads[(measured.rows[..., : measured.states] != 0).any(axis=(0, 1))].any(axis=0)
    columns = np.append(seen, np.ones(measured.inputs, bool))
    step, rows = measured.step[seen][:, columns], measured.rows[..., columns]
    if not np.isfinite(step.sum() + rows.sum() + drift[seen].sum()):
        return Stability(replace(measured, means=np.nan * measured.means), False, None)
    system, drift = StateSpace(step, rows, measured.means), drift[seen]
    roots, blur = _roots(system.transition, reads[seen][:, seen])
    nearest = np.argsort(np.abs(roots - 1))
    suspects, needless = np.count_nonzero(np.abs(roots - 1) < _NEAR_ONE), 0
    while (
        needless < suspects and (basis := _without_a_unit_root(system, drift / scale)) is not None
    ):
        needless += system.states - len(basis)
        system, drift = system.projected(basis, basis.T), basis @ drift
    roots, blur = roots[nearest[needless:]], blur[nearest[needless:]]
    growth = _largest(roots, blur)
    growth = growth if growth > _ROUNDING**measured.cycle else 0.0
    settled = np.full(system.states, np.nan)
    if growth < _STABLE:
        settled = np.linalg.solve(np.eye(system.states) - system.transition, drift)
    means = system.means + system.rows[..., : system.states] @ settled
    system = StateSpace(system.step, system.rows, means)
    floor = blur.max(initial=_UNDERFLOW)
    is_lost = growth < floor and floor ** (1 / system.cycle) > _NEGLIGIBLE_ROOT
    return Stability(system, growth < _STABLE, None if is_lost else growth ** (1 / system.cycle))


def _reads(transition: Floats) -> Bools:
    """For each number of the state, all those on which it depends, after any number of cycles."""
    reads = (transition != 0) | np.eye(len(transition), dtype=bool)
    for _ in range(len(transition).bit_length()):
        paths = reads.astype(np.float32)
        reads = paths @ paths > 0
    return np.asarray(reads)


def _roots(transition: Floats, reads: Bools) -> tuple[Floats, Floats]:
    """The eigenvalues, each with the rounding in its part of the matrix.

    Numbers that do not feed back on each other are taken apart, so most roots are read off exactly.
    """
    roots, blur = transition.diagonal().astype(complex), np.zeros(len(transition))
    loops = (reads & reads.T).argmax(axis=1) if len(reads) else np.zeros(0, int)
    for loop in np.flatnonzero(np.bincount(loops) > 1):
        members = np.flatnonzero(loops == loop)
        block = transition[members][:, members]
        roots[members], blur[members] = np.linalg.eigvals(block), _ROUNDING * np.abs(block).max()
    return roots, blur


def _largest(roots: Floats, blur: Floats) -> float:
    """The largest size of a root.

    A rule that adds up the pipeline has a root of 0 for each period of it, and rounding spreads
    these into a ring. The polynomial that they give is accurate, and shows which are 0.
    """
    sizes, rough = np.abs(roots), roots[blur > 0]
    if len(rough) > 2 and sizes.max() < _BLURRED:
        scale = min(blur.max() / _ROUNDING, 1.0)
        circle = np.exp(-2j * np.pi * np.arange(len(rough) + 1) / (len(rough) + 1))
        terms = np.fft.ifft(np.prod(1 - circle[:, None] * rough / scale, axis=1)).real
        last = np.flatnonzero(np.abs(terms) > _ROUNDING * np.abs(terms).max())[-1]
        if last < len(rough):
            sizes = np.append(sizes[blur == 0], scale * np.abs(np.roots(terms[: last + 1])))
    return float(sizes.max(initial=0.0))


def _without_a_unit_root(system: StateSpace, drift: Floats) -> Floats | None:
    """Rows that span the states, less those that never change, or else that no output shows."""
    change = system.transition - np.eye(system.states)
    shown = system.rows[..., : system.states].reshape(-1, system.states)
    for parts in ((change, system.loading, drift[:, None]), (change.T, shown.T)):
        basis, sizes, _ = np.linalg.svd(np.concatenate(parts, axis=1), full_matrices=False)
        if not (kept := sizes > _ROUNDING * sizes[0]).all():
            return np.asarray(basis[:, kept].T)
    return None
