"""The five parts of a cycle (Gootzen, Adan, Heling and van Wijngaarden, section 2)."""

from __future__ import annotations

from typing import Final, final

from rackwise.engine.ledger import Ledger
from rackwise.engine.streams import Stream


@final
class Holdups:
    """Random losses of time in some of the cycles."""

    def __init__(self, probability: float, mean: float, variability: float, stream: Stream) -> None:
        self.may_occur: Final = probability * mean > 0.0
        self.stream: Final = stream
        self._probability: Final = probability
        self._mean: Final = mean
        self._variability: Final = variability

    def draw(self) -> float:
        if self.may_occur and self.stream.uniform() < self._probability:
            return self.stream.gamma(self._mean, self._variability)
        return 0.0


@final
class CycleParts:
    """They add up to the time from a shuttle's assignment to its delivery."""

    def __init__(self, ledger: Ledger) -> None:
        self._cycle: Final = ledger.tally("cycle_time")
        self._travel: Final = ledger.tally("travel_time")
        self._conflict: Final = ledger.tally("conflict_wait")
        self._sequence: Final = ledger.tally("sequence_wait")
        self._lift_wait: Final = ledger.tally("lift_wait")
        self._lift_time: Final = ledger.tally("lift_time")

    def add(
        self, travel: float, conflict: float, sequence: float, lift_wait: float, lift_time: float
    ) -> None:
        self._cycle.add(travel + conflict + sequence + lift_wait + lift_time)
        self._travel.add(travel)
        self._conflict.add(conflict)
        self._sequence.add(sequence)
        self._lift_wait.add(lift_wait)
        self._lift_time.add(lift_time)
