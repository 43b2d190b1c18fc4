"""The stationary law of the Markov chain (r_t, y_t), by Galerkin's method in r and Nystrom's in y.

A state is an array indexed by (node of y, panel, polynomial). A last, extra panel stands for the
atom at r = 0 and uses only its first coefficient. Each node's row is divided by the square root of
its probability, which makes the step in y a symmetric matrix K. A period is then

    v -> K T v,  where T moves the row of node y by drift + y and sends what enters A to the atom.

K's eigenvalues are 1, ar, ar^2, ... (Mehler's formula), so all that is slow in the chain lies in
its first few eigenvectors. Those are eliminated exactly. What remains shrinks by about ar^modes an
iteration, however small the drift, and GMRES solves it to rounding.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import bsr_array
from scipy.sparse.linalg import LinearOperator, gmres

from invsim.core.arrays import Floats
from invsim.models.constrained_orders.autoregressive.mesh import Mesh
from invsim.probability.functions import quadrature

MAX_MODES = 10
MAX_ITERATIONS = 150


@dataclass(frozen=True)
class JointLaw:
    """The joint law of r_t and y_t."""

    mesh: Mesh
    y: Floats
    atom: Floats  # P(r = 0, y), by node
    coefficients: Floats  # of the density in r, by node, panel and polynomial
    residual: float  # how far the linear equations are from solved, relative to the solution

    def masses(self, breaks: Floats) -> tuple[Floats, Floats]:
        """Points r, and masses by (y, r), on a quadrature whose `breaks` include the edges."""
        size = self.coefficients.shape[-1]
        r, weights = quadrature(breaks, size)
        panel = self.mesh.locate(breaks[1:])
        values = self.mesh.basis(r, panel[:, None], size) * weights[..., None]
        masses = values @ self.coefficients[:, panel].transpose(1, 2, 0)
        return np.append(r, 0.0), np.vstack([masses.reshape(-1, len(self.y)), self.atom]).T


@dataclass(frozen=True)
class _Moves:
    """T's blocks: at `node`, each takes coefficients on `source` to coefficients on `target`."""

    node: NDArray[np.intp]
    source: NDArray[np.intp]
    target: NDArray[np.intp]
    blocks: Floats

    def matrix(self, shape: tuple[int, int, int]) -> bsr_array:
        rows, columns = (self.node * shape[1] + panel for panel in (self.target, self.source))
        order = np.argsort(rows, kind="stable")
        starts = np.searchsorted(rows[order], np.arange(shape[0] * shape[1] + 1))
        return bsr_array((self.blocks[order], columns[order], starts), (math.prod(shape),) * 2)


def _moves(mesh: Mesh, demands: Floats, size: int) -> _Moves:
    edges, atom = mesh.edges, mesh.panels
    first = np.eye(size)[0]

    def tests(x: Floats, panel: NDArray[np.intp]) -> Floats:
        values = mesh.basis(x, np.minimum(panel, atom - 1)[:, None], size)
        values[panel == atom] = first
        return values

    arrivals = np.clip(edges - demands[:, None], edges[0], edges[-1])
    cuts = np.sort(np.hstack([np.broadcast_to(edges, arrivals.shape), arrivals]))
    middles = (cuts[:, 1:] + cuts[:, :-1]) / 2
    kept = (np.diff(cuts) > 0) & (middles + demands[:, None] > edges[0])
    node = np.nonzero(kept)[0]
    source = np.maximum(mesh.locate(middles[kept]), 0)
    target = mesh.locate(middles[kept] + demands[node])
    r, weights = (array[kept] for array in quadrature(cuts, size))
    trials = mesh.basis(r, source[:, None], size) * weights[..., None]
    blocks = tests(r + demands[node, None], target).transpose(0, 2, 1) @ trials

    fresh = np.nonzero(demands > edges[0])[0]
    landing = mesh.locate(demands[fresh])
    from_atom = tests(demands[fresh, None], landing).transpose(0, 2, 1) * first
    return _Moves(
        np.concatenate([node, fresh]),
        np.concatenate([source, np.full(len(fresh), atom)]),
        np.concatenate([target, landing]),
        np.concatenate([blocks, from_atom]),
    )


def _demand_step(mesh: Mesh, count: int) -> tuple[Floats, Floats, Floats]:
    """The nodes y, the square roots of their probabilities, and K."""
    y, weights = (array.ravel() for array in quadrature(mesh.demand_breaks, count))
    root = np.sqrt(weights) * np.exp(-(y**2) / 4)
    root /= np.linalg.norm(root)
    squares = (1 + mesh.ar**2) / 4 * np.add.outer(y**2, y**2) - mesh.ar * np.outer(y, y)
    # The exponent is capped because arithmetic on subnormal numbers is slow.
    kernel = np.exp(-np.minimum(squares / mesh.noise_sd**2, 200.0))
    kernel *= np.sqrt(np.outer(weights, weights) / (2 * np.pi)) / mesh.noise_sd
    # A leak of probability would build up over a long run of constrained orders.
    return y, root, kernel + np.diag(1 - kernel @ root / root)


class _SlowModes:
    """I - K T on K's leading eigenvectors, factorised panel by panel.

    The balance equations fix the law only up to a factor, so the atom's equation in the first
    mode is replaced by one that sets its mass.
    """

    def __init__(self, moves: _Moves, rates: Floats, modes: Floats, panels: int) -> None:
        size = len(rates) * moves.blocks.shape[-1]
        self._rows: list[dict[int, Floats]] = [{} for _ in range(panels)]
        pairs = moves.target * panels + moves.source
        order = np.argsort(pairs, kind="stable")
        for group in np.split(order, np.nonzero(np.diff(pairs[order]))[0] + 1):
            values = modes[moves.node[group]]
            products = -(values * rates)[:, :, None] * values[:, None, :]
            block = np.tensordot(products, moves.blocks[group], (0, 0)).transpose(0, 2, 1, 3)
            row, column = divmod(int(pairs[group[0]]), panels)
            self._rows[row][column] = block.reshape(size, size)
        for block in self._rows[-1].values():
            block[0] = 0.0
        for i, blocks in enumerate(self._rows):
            blocks[i] = blocks.get(i, 0.0) + np.eye(size)
            for k in range(min(blocks), i):
                if k in blocks:
                    blocks[k] = blocks[k] @ self._rows[k][k]
                    for j, upper in self._rows[k].items():
                        if j > k:
                            blocks[j] = blocks.get(j, 0.0) - blocks[k] @ upper
            blocks[i] = np.linalg.inv(blocks[i]).astype(float, copy=False)

    def solve(self, load: Floats, atom: float) -> Floats:
        """The response to `load`, by (mode, panel, polynomial), when the atom has mass `atom`."""
        x = load.transpose(1, 0, 2).copy().reshape(len(self._rows), -1)
        x[-1, 0] = atom
        for i, blocks in enumerate(self._rows):
            x[i] -= sum(block @ x[k] for k, block in blocks.items() if k < i)
        for i, blocks in reversed(list(enumerate(self._rows))):
            x[i] = blocks[i] @ (x[i] - sum(block @ x[j] for j, block in blocks.items() if j > i))
        return x.reshape(len(x), len(load), -1).transpose(1, 0, 2)


def stationary_law(mesh: Mesh, size: int) -> JointLaw:
    """Solve with `size` polynomials on each panel, and one node more on each interval of y."""
    y, root, kernel = _demand_step(mesh, size + 1)
    shape = (len(y), mesh.panels + 1, size)
    moves = _moves(mesh, mesh.drift + y, size)
    rates, modes = np.linalg.eigh(kernel)
    count = next((n for n in range(2, MAX_MODES) if abs(mesh.ar) ** n < 0.1), MAX_MODES)
    leading = np.argsort(-np.abs(rates))[:count]
    rates, modes = rates[leading], modes[:, leading]
    slow = _SlowModes(moves, rates, modes, shape[1])
    shift = moves.matrix(shape)
    fast_kernel = kernel - (modes * rates) @ modes.T

    def move(state: Floats) -> Floats:
        return (shift @ state).reshape(len(y), -1)

    def completed(fast: Floats, atom: float) -> Floats:
        load = ((modes * rates).T @ move(fast)).reshape(count, *shape[1:])
        return fast + (modes @ slow.solve(load, atom).reshape(count, -1)).ravel()

    def imbalance(fast: Floats, atom: float = 0.0) -> Floats:
        return fast - (fast_kernel @ move(completed(fast, atom))).ravel()

    unknowns = math.prod(shape)
    fast, _ = gmres(
        LinearOperator((unknowns, unknowns), imbalance, dtype=float),
        -imbalance(np.zeros(unknowns), 1.0),
        rtol=1e-13,
        atol=1e-15,
        restart=MAX_ITERATIONS,
        maxiter=1,
    )
    state = completed(fast, 1.0)
    residual = float(np.linalg.norm(imbalance(fast, 1.0)) / np.linalg.norm(state))
    law = move(state).reshape(shape) * root[:, None, None]
    law /= law[:, -1, 0].sum() + law[:, :-1, 0].sum(axis=0) @ np.sqrt(np.diff(mesh.edges))
    return JointLaw(mesh, y, law[:, -1, 0], law[:, :-1], residual)
