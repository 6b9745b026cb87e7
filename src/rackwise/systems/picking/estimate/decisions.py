"""The Markov decision process of Azadeh's section 4.7, solved by policy iteration.

A state is the small orders, the large ones, and whether tours are zoned. The choice is made after
each event. Rates and costs are per hour.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import spsolve

from rackwise.systems.picking.estimate.markov import Moves, Values, inflows, stationary
from rackwise.systems.picking.scenario import Switching

Choices = NDArray[np.bool_]


@dataclass(frozen=True)
class Process:
    """The arrays go by the pairs in `small` and `large`."""

    costs: Switching
    arrivals: tuple[float, float]
    small: NDArray[np.int64]
    large: NDArray[np.int64]

    @staticmethod
    def of(costs: Switching, arrivals: tuple[float, float]) -> "Process":
        counts = np.arange(costs.max_open_orders + 1)
        return Process(costs, arrivals, *np.nonzero(np.add.outer(counts, counts) < len(counts)))

    @property
    def is_full(self) -> Choices:
        return np.asarray(self.small + self.large == self.costs.max_open_orders)

    @property
    def running_costs(self) -> Values:
        postponing = np.where(self.is_full, sum(self.arrivals) * self.costs.postponement_cost, 0.0)
        return np.asarray((self.small + self.large) * self.costs.waiting_cost_per_hour + postponing)

    def moves(self, finishing: tuple[Values, Values]) -> Moves:
        """Returns the moves of the process, given the rates at which each size of order is
        finished.
        """
        pairs = np.arange(len(self.small))
        numbers = np.zeros([self.costs.max_open_orders + 2] * 2, np.int64)
        numbers[self.small, self.large] = pairs
        return [
            (
                pairs,
                numbers[self.small + 1, self.large],
                np.where(self.is_full, 0.0, self.arrivals[0]),
            ),
            (
                pairs,
                numbers[self.small, self.large + 1],
                np.where(self.is_full, 0.0, self.arrivals[1]),
            ),
            (
                pairs,
                numbers[self.small - 1, self.large],
                np.where(self.small > 0, finishing[0], 0.0),
            ),
            (
                pairs,
                numbers[self.small, self.large - 1],
                np.where(self.large > 0, finishing[1], 0.0),
            ),
        ]

    def fixed(self, finishing: tuple[Values, Values]) -> tuple[float, float]:
        """Returns the cost of never switching, and the share of orders that are then postponed."""
        chances = stationary(self.moves(finishing), len(self.small), is_banded=True)
        return float(chances @ self.running_costs), float(chances @ self.is_full)

    def best(
        self, plain: tuple[Values, Values], zoned: tuple[Values, Values]
    ) -> tuple[float, Choices]:
        """Returns the least cost, and whether to zone: by the pair, and by whether tours are zoned
        now.

        It starts from the better fixed choice, so each policy on the way has a single cost.
        """
        pairs = len(self.small)
        flows = [inflows(self.moves(finishing), pairs) for finishing in (plain, zoned)]
        pace = 1.01 * max(out.max() for _, out in flows)
        steps = [(into.T + sparse.diags_array(pace - out)) / pace for into, out in flows]
        switching = self.costs.switch_cost * (1 - np.eye(2))  # by the state, and by the choice
        step_costs = self.running_costs[:, None, None] / pace + switching
        choices = np.full((pairs, 2), self.fixed(zoned)[0] < self.fixed(plain)[0])
        while True:
            gain, values = _evaluate(steps, step_costs, choices)
            ahead = np.column_stack([steps[to] @ values[:, to] for to in (0, 1)])
            saving = np.subtract(*np.moveaxis(step_costs + ahead[:, None, :], 2, 0))
            is_clear = np.abs(saving) > 1e-9 * (1 + np.abs(values).max())
            better = np.where(is_clear, saving > 0, choices)
            if (better == choices).all():
                return gain * pace, choices
            choices = better


def _evaluate(
    steps: list["sparse.csr_array"], costs: Values, choices: Choices
) -> tuple[float, Values]:
    """Returns the cost of a step in the long run, and each state's cost beyond that
    of the first.
    """
    blocks = [
        [sparse.diags_array((choices[:, now] == to).astype(float)) @ steps[to] for to in (0, 1)]
        for now in (0, 1)
    ]
    balance = sparse.csc_array(sparse.eye_array(choices.size) - sparse.block_array(blocks))
    system = sparse.hstack([np.ones((choices.size, 1)), balance[:, 1:]], format="csc")
    values = spsolve(system, np.where(choices, costs[:, :, 1], costs[:, :, 0]).T.ravel())
    gain, values[0] = float(values[0]), 0.0
    return gain, values.reshape(2, -1).T
