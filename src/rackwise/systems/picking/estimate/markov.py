"""The stationary law of a Markov chain in continuous time. This module is not compiled."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, bicgstab, splu

Indices = NDArray[np.int64]
Values = NDArray[np.float64]
# Each holds the states that are left, those that are entered, and the rates.
Moves = list[tuple[Indices, Indices, Values]]

_TOLERANCE = 1e-12
_ATTEMPTS, _SWEEPS, _STEPS = 2, 25, 70


class UnsolvedError(ArithmeticError):
    """The iteration did not settle."""


def inflows(moves: Moves, states: int) -> tuple["sparse.csr_array", Values]:
    """Returns the rates into each state, by the state that is left; and the rate out of each."""
    sources, targets, rates = (np.concatenate(column) for column in zip(*moves, strict=True))
    matrix = sparse.csr_array((rates, (targets, sources)), shape=(states, states))
    return matrix, np.bincount(sources, rates, states).astype(float)


def stationary(moves: Moves, states: int, is_banded: bool = False) -> Values:
    """Returns the long-run chance of each state.

    A chain whose moves stay near the diagonal is solved directly, and any other by iteration.

    The unknowns are the flows out of the states, so rates of very different size do no harm.
    """
    into, out = inflows(moves, states)
    balance = sparse.eye_array(states) - into @ sparse.diags_array(1 / out)
    flows = _directly(balance) if is_banded or states < 500 else _by_iteration(balance)
    chances = np.maximum(flows / out, 0.0)
    return np.asarray(chances / chances.sum())


def _directly(balance: "sparse.csr_array") -> Values:
    """Solves by inverse iteration, which needs no state that is known to be likely."""
    states = balance.shape[0]
    solver, flows = _factors(balance + 1e-12 * sparse.eye_array(states)), np.ones(states)
    for _ in range(3):
        flows = solver.solve(flows / flows.sum())
    return np.asarray(flows)


def _by_iteration(balance: "sparse.csr_array") -> Values:
    """Solves by BiCGSTAB, after a sweep of Gauss and Seidel each way.

    The sum of the flows is added to each equation, which makes the solution unique.
    """
    states = balance.shape[0]
    forward, backward = (_factors(part(balance)) for part in (sparse.tril, sparse.triu))

    def sweep(flows: Values) -> Values:
        return np.asarray(backward.solve(forward.solve(balance @ flows)))

    share = np.random.default_rng(0).uniform(0.5, 1.5, states) / states
    system = LinearOperator((states, states), lambda x: sweep(x) + share * x.sum(), dtype=float)
    flows = share
    with np.errstate(all="ignore"):
        for _ in range(_ATTEMPTS):
            for _sweep in range(_SWEEPS):  # a strong drift, which these follow, upsets the method
                flows = np.abs(flows - 0.9 * sweep(flows))
            flows = flows / flows.sum()
            found = bicgstab(system, share, flows, rtol=_TOLERANCE, atol=0.0, maxiter=_STEPS)[0]
            if np.abs(balance @ found).sum() < 1e-10 and abs(found.sum() - 1) < 1e-6:
                return np.asarray(found)
            if np.abs(balance @ found).sum() < np.abs(balance @ flows).sum() * abs(found.sum()):
                flows = found
    raise UnsolvedError


def _factors(matrix: "sparse.sparray") -> Any:
    return splu(sparse.csc_array(matrix), permc_spec="NATURAL", diag_pivot_thresh=0.0, relax=1)
