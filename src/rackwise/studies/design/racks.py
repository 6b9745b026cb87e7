"""The racks of one option that just hold the slots."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

from rackwise.scenario.base import Scenario
from rackwise.scenario.brief import Needs, values_of
from rackwise.scenario.settings import flatten
from rackwise.support.errors import InputError
from rackwise.systems.protocol import Equipment, System
from rackwise.systems.registry import find_system

_MOST_RACKS = 1_000_000


@dataclass(frozen=True)
class Rack:
    """One choice of an option's varied keys, with the fleet left open."""

    option: str
    varied: tuple[str, ...]
    scenario: Scenario
    allowed_fleets: Sequence[int] | None

    @property
    def system(self) -> System[Any]:
        return find_system(self.scenario.system)

    @cached_property
    def equipment(self) -> Equipment:
        return self.system.equipment(self.scenario)

    @cached_property
    def fleets(self) -> Sequence[int]:
        possible = self.system.fleets(self.scenario)
        allowed = self.allowed_fleets
        return possible if allowed is None else [size for size in possible if size in allowed]

    def operated(self, fleet: int, rate: float) -> Scenario:
        return self.scenario.replace({self.system.fleet_key: fleet, "demand.rate": rate})

    def settings(self, fleet: int) -> dict[str, Any]:
        values = flatten(self.scenario.to_dict())
        return {key: values.get(key) for key in self.varied} | {self.system.fleet_key: fleet}


class Racks:
    """For each choice of the other keys, the least value of one size key that gives the slots.

    Where even its largest value does not, that rack is listed, to fail on the slots.
    """

    def __init__(self, option: str, base: Scenario, vary: Mapping[str, Any], needs: Needs) -> None:
        system = find_system(base.system)
        self._option, self._slots = option, needs.slots
        self._choices = {key: values_of(choices) for key, choices in vary.items()}
        demand = {"rate": needs.rate, "growth": None, "max_utilization": needs.max_utilization}
        if taken := self._choices.keys() & {f"demand.{key}" for key in (*demand, "orders")}:
            raise InputError(f"{min(taken)} follows from [needs]. Take it out of options.vary.")
        self._fleets = self._choices.pop(system.fleet_key, None)
        if self._fleets and not all(type(size) is int for size in self._fleets[:1000]):
            raise InputError(f"options.vary gives {system.fleet_key} values that are not whole.")
        self._varied = tuple(self._choices)
        self._base = base.replace({system.fleet_key: None, "demand": demand})
        self._size_key = next((key for key in system.size_keys if key in self._choices), "")
        self._sizes = self._choices.pop(self._size_key, ())
        if not isinstance(self._sizes, range):
            if not all(type(size) is int for size in self._sizes):
                raise InputError(f"options.vary gives {self._size_key} values that are not whole.")
            self._sizes = sorted(self._sizes)
        self.count = math.prod(map(len, self._choices.values()))
        if self.count > _MOST_RACKS:
            raise InputError(f"options.vary gives {self.count:,} racks. The limit is 1 million.")

    def __iter__(self) -> Iterator[Rack]:
        for values in product(*self._choices.values()):
            yield self._just_enough(dict(zip(self._choices, values, strict=True)))

    def _just_enough(self, changes: dict[str, Any]) -> Rack:
        sizes = self._sizes
        if not sizes:
            return self._rack(changes)
        # The slots are in proportion to a size key.
        slots = self._rack(changes | {self._size_key: sizes[0]}).equipment.slots
        at = min(bisect_left(sizes, -(-self._slots * sizes[0] // slots)), len(sizes) - 1)
        return self._rack(changes | {self._size_key: sizes[at]})

    def _rack(self, changes: dict[str, Any]) -> Rack:
        try:
            return Rack(self._option, self._varied, self._base.replace(changes), self._fleets)
        except InputError as error:
            raise InputError(f"{self._option}, with options.vary: {error}") from None
