"""One crane between a queue of storages and one of retrievals, as a Markov chain.

The chain looks at the crane whenever it is free to begin a cycle. Its state is the age of each
queue (see `ages.py`), and whether the crane is at the I/O point or at its dwell point. A cycle
takes the storages and the retrievals that wait at its start, and adds the retrievals that have
come by its last stop. Nothing here is fitted.
"""

from dataclasses import dataclass

import numpy as np

from rackwise.systems.crane.estimate.ages import Ages, Array, Gaps


@dataclass(frozen=True)
class Cycles:
    """The seconds of each kind of cycle, from its start at the I/O point.

    Each array has three indices: the storages, the retrievals that were waiting at the start, and
    those that were added later.

    Attributes:
        last_stop: The mean time until the crane has finished at its last slot.
        total: The mean time until it is free again at the I/O point.
        echo: How much longer the rest of the cycle gets with each second that the stops known at
            its start take. A long way out makes a long way back.
        stored: The mean time until one of the storages ends.
        fetched: The mean time until one of the retrievals ends.
        travel: The part of the total in which the crane moves.
    """

    last_stop: Array
    last_stop_variance: Array
    total: Array
    total_variance: Array
    echo: Array
    stored: Array
    fetched: Array
    travel: Array

    @property
    def loads(self) -> int:
        return len(self.total) - 1

    @property
    def bound(self) -> float:
        """The retrievals a second, if every cycle is full."""
        return self.loads / float(self.total[-1, -1, 0])


@dataclass(frozen=True)
class Dwell:
    """The mean seconds that come with a dwell point other than the I/O point.

    Attributes:
        from_slot: The way there after a storage.
        from_io: The way there after a retrieval, or None if the crane then stays at the I/O point.
        to_io: The way from there to the I/O point.
        to_io_variance: The variance of that way, if it is the way back from the last storage.
        to_slot: How much longer the way to a retrieval is from there than from the I/O point.
    """

    from_slot: float
    from_io: float | None
    to_io: float
    to_io_variance: float
    to_slot: float


@dataclass(frozen=True)
class Steady:
    """The steady state of a crane.

    Attributes:
        mix: The share of each kind of cycle, indexed as in `Cycles`.
        waits: The seconds from a request until a cycle takes it on, for storages and retrievals.
        work: The seconds from then until it ends, likewise.
        surplus: The seconds by which dual cycles exceed their usual mean, since a retrieval is
            likelier to come during a long storage.
    """

    utilization: float
    mix: Array
    waits: Array
    work: Array
    surplus: float


def steady_state(cycles: Cycles, dwell: Dwell | None, gaps: Gaps, rate: float) -> Steady:
    """Solves the chain at a rate per second, which must be below the bound."""
    load, loads = rate / cycles.bound, cycles.loads
    variance = gaps.variability**2 + rate * rate * cycles.total_variance[-1, -1, 0] / loads
    # The way to a far dwell point and back can take longer than any cycle.
    longest = max(loads * load, rate * (dwell.from_slot + dwell.to_io) if dwell else 0.0)
    ages = Ages(gaps, longest, variance * load / (2 - 2 * load))
    starts = [_Start(cycles, ages, rate, dwell, False)]
    if dwell:
        starts.append(_Start(cycles, ages, rate, dwell, True))
    laws, idle = _stationary(np.block([start.steps() for start in starts]), ages)
    sums = np.sum([start.sums(law) for start, law in zip(starts, laws, strict=True)], axis=0)
    mix = sums[5:].reshape(cycles.total.shape)
    served = mix.sum(axis=(1, 2)) @ np.arange(loads + 1)  # This is also the time that has passed.
    busy = 1 - idle / float(served)
    surplus = float(sums[4] / max(mix[1:].sum() - mix[1:, 0, 0].sum(), 1e-12))
    return Steady(
        busy, mix / mix.sum(), sums[:2] / served / rate, sums[2:4] / served / rate, surplus
    )


def _stationary(steps: Array, ages: Ages) -> tuple[Array, float]:
    """Returns the law of the ages at the start of a cycle from each place, and the mean rest.

    If both queues are empty, the crane rests until the first request comes, whose age is then 0.
    """
    size, rates = ages.size, ages.rates
    empty = slice(size - len(rates), size)
    has_work = np.add.outer(ages.waiting, ages.waiting).ravel() > 0
    has_work = np.tile(has_work, len(steps) // size**2)
    ends = steps[has_work].reshape(int(has_work.sum()), -1, size, size)
    rests = ends[..., empty, empty] / np.add.outer(rates, rates)
    ends[..., 0, empty] += (rests * rates[:, None]).sum(axis=2)
    ends[..., empty, 0] += (rests * rates).sum(axis=3)
    balance = ends.reshape(len(ends), -1)[:, has_work].T - np.eye(len(ends))
    balance[0] = 1
    law = np.zeros(len(steps))
    law[has_work] = np.linalg.solve(balance, np.eye(1, len(ends))[0])
    return law.reshape(-1, size, size), float(law[has_work] @ rests.sum(axis=(1, 2, 3)))


def _two_points(mean: Array, variance: Array) -> tuple[Array, Array]:
    """Returns two deviations from the mean and their probabilities, along a new last axis.

    They have the variance, and neither leads below zero. They are skewed as far as that needs.
    """
    deviation = np.sqrt(np.maximum(variance, 0))
    skew = np.sqrt(1 + (deviation / np.maximum(mean, 1e-12)) ** 2)
    below = skew * skew / (1 + skew * skew)
    return np.stack([-deviation / skew, deviation * skew], -1), np.stack([below, 1 - below], -1)


class _Start:
    """All the courses that a cycle can take from one place, the I/O point or the dwell point.

    The two queues change independently once the course is known, so each course has one matrix
    for each. A course has three indices: the kind of cycle, whether the stops known at its start
    are quick or slow, and whether the remainder is. Times are in mean gaps.
    """

    def __init__(
        self, cycles: Cycles, ages: Ages, rate: float, dwell: Dwell | None, is_dwelling: bool
    ) -> None:
        self._ages, self._rate, self._dwell, self._loads = ages, rate, dwell, cycles.loads
        storages, planned, late = np.indices(cycles.total.shape).reshape(3, -1)
        occurs = (storages + planned > 0) & (planned + late <= cycles.loads)
        storages, planned, late = kinds = storages[occurs], planned[occurs], late[occurs]
        self._kinds, self._retrievals = kinds, planned + late
        lead = np.zeros(len(late))
        if dwell and is_dwelling:
            # The nearer a storage is, the likelier it is that no request comes during it.
            to_io = max(dwell.to_io - 2 * rate * dwell.to_io_variance, 0)
            lead = np.where(storages > 0, to_io, dwell.to_slot)
        known = np.arange(len(late)) - late  # This is the same cycle without the late retrievals.
        last_stop, variance = lead + cycles.last_stop[kinds], cycles.total_variance[kinds]
        early = np.minimum(cycles.last_stop_variance[kinds], variance)[known]
        first, first_chances = _two_points(last_stop[known], early)
        home = (cycles.total - cycles.last_stop)[kinds]
        echo = cycles.echo[kinds]
        second, second_chances = _two_points(home, variance - (1 + echo) ** 2 * early)
        homes = (home[:, None] + echo[:, None] * first)[..., None] + second[:, None]
        self._chances = first_chances[..., None] * second_chances[:, None]
        self._ends = rate * np.maximum(last_stop[:, None] + first, 0)
        self._homes = rate * np.maximum(homes, 0)
        self._surplus = (
            (1 + echo[:, None]) * first * ((storages > 0) & (planned + late > 0))[:, None]
        )
        self._stored = rate * (lead + cycles.stored[kinds])
        self._set_downs = rate * (cycles.total - cycles.fetched)[kinds]
        self._follow()

    def _follow(self) -> None:
        """Finds what has become of each queue when the crane has finished at its last slot."""
        ages, (storages, planned, late) = self._ages, self._kinds
        taking, found = _batches(ages, self._loads)
        self._storages = taking[storages][:, None] @ ages.after(self._ends)
        since = self._ends - np.where(late[:, None] > 0, np.roll(self._ends, 1, axis=0), 0)
        passing = ages.after(np.maximum(since, 0))
        fetching = taking[planned][:, None] @ passing
        self._found = found
        self._late_ages = np.zeros((*self._ends.shape, ages.size))
        self._joined = np.zeros_like(self._ends)  # the sum of the times at which late ones joined
        for count in range(1, self._loads + 1):
            kind = np.flatnonzero(late == count)
            self._late_ages[kind] = fetching[kind - 1] @ ages.values
            self._joined[kind] = self._joined[kind - 1] + self._ends[kind - 1]
            fetching[kind] = fetching[kind - 1] @ ages.take @ passing[kind]
        fetching[self._retrievals < self._loads] *= 1 - ages.waiting
        self._fetching = fetching

    def steps(self) -> list[Array]:
        """Returns the steps of the chain to each place from which the next cycle can start."""
        ages, dwell = self._ages, self._dwell
        home = ages.after(self._homes)
        storing = self._storages[:, :, None]
        fetching = self._chances[..., None, None] * self._fetching[:, :, None]
        if dwell is None:
            return [_both(storing @ home, fetching @ home)]
        alone = self._retrievals == 0
        going_on = storing * np.where(alone[:, None], ages.waiting, 1)[:, None, None, None]
        to_io = _both(going_on @ home, fetching @ home)
        rest, rest_from_io = ages.after(
            self._rate * np.array([dwell.from_slot, dwell.from_io or 0])
        )
        to_dwell = _both((storing - going_on).repeat(2, axis=2) @ rest, fetching @ rest)
        if dwell.from_io is not None:
            is_empty = np.kron(1 - ages.waiting, 1 - ages.waiting)
            fetched = _both(storing[~alone] @ home[~alone], fetching[~alone] @ home[~alone])
            to_io -= fetched * is_empty
            to_dwell += (fetched * is_empty) @ np.kron(rest_from_io, rest_from_io)
        return [to_io, to_dwell]

    def sums(self, law: Array) -> Array:
        """Returns the two waits, the two works, the surplus and the cycles of each kind, in one
        array. Each is the mean sum over one step of the chain.
        """
        storages = self._kinds[0]
        given_storages = self._storages.sum(axis=-1) @ law
        first_chances = self._chances.sum(axis=-1)
        shares = first_chances * (given_storages * self._fetching.sum(axis=-1)).sum(axis=-1)
        mix = np.zeros((self._loads + 1,) * 3)
        mix[self._kinds] = shares.sum(axis=1)
        late_waits = (first_chances * (given_storages * self._late_ages).sum(axis=-1)).sum()
        waits = [law.sum(axis=1) @ self._found, law.sum(axis=0) @ self._found + late_waits]
        homes = (self._homes * self._chances).sum(axis=-1) / first_chances
        fetched = self._ends + homes - self._set_downs[:, None]
        work = [
            (shares.sum(axis=1) * storages * self._stored).sum(),
            (shares * (self._retrievals[:, None] * fetched - self._joined)).sum(),
        ]
        return np.array([*waits, *work, (shares * self._surplus).sum(), *mix.ravel()])


def _batches(ages: Ages, loads: int) -> tuple[Array, Array]:
    """Returns the matrix for taking each number of requests, of as many as wait and fit on board.

    Also returns the sum of the ages of those that are taken, for each weight.
    """
    taken, found = [np.eye(ages.size)], np.zeros(ages.size)
    for _ in range(loads):
        found += taken[-1] @ ages.values
        taken.append(taken[-1] @ ages.take)
    matrices = np.array(taken)
    matrices[:-1] *= 1 - ages.waiting
    return matrices, found


def _both(storages: Array, retrievals: Array) -> Array:
    """Returns the sum over all courses of the Kronecker products of their two matrices."""
    size = storages.shape[-1]
    storages, retrievals = (m.reshape(-1, size * size) for m in (storages, retrievals))
    # In small pieces, the product wakes no threads, which would cost more than they gain.
    products = (storages.T.reshape(size, size, -1) @ retrievals).reshape((size,) * 4)
    return products.transpose(0, 2, 1, 3).reshape(size * size, -1)
