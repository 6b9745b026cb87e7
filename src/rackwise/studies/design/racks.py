"""The racks of one option that just hold the slots."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any

from rackwise.scenario.base import Scenario
from rackwise.scenario.brief import Brief, Needs, values_of
from rackwise.scenario.settings import flatten
from rackwise.support.errors import InputError
from rackwise.systems.protocol import Equipment, System
from rackwise.systems.registry import find_system, load_scenario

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

    @property
    def cycle_times(self) -> tuple[str, ...]:
        """The metrics that `needs.cycle_time` limits."""
        return ("retrieval_time", "storage_time")[: 1 + self.system.draws_from_stock]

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
    """For each choice of the other keys, the least length that gives the slots.

    Where even the greatest does not, that rack is listed, to fail on the slots.
    """

    def __init__(self, option: str, base: Scenario, vary: Mapping[str, Any], needs: Needs) -> None:
        system = find_system(base.system)
        self._option, self._slots, self._length_key = option, needs.slots, system.length_key
        self._choices = {key: values_of(choices) for key, choices in vary.items()}
        _refuse_demand_keys(self._choices)
        for key in (system.fleet_key, system.length_key):
            if not all(type(value) is int for value in self._choices.get(key, ())[:1000]):
                raise InputError(f"{key} is given values that are not whole numbers.")
        self._fleets = self._choices.pop(system.fleet_key, None)
        self._varied = tuple(self._choices)
        demand = {"rate": needs.rate, "growth": None, "max_utilization": needs.max_utilization}
        self._base = base.replace({system.fleet_key: None, "demand": demand})
        lengths = self._choices.pop(system.length_key, ())
        self._lengths = lengths if isinstance(lengths, range) else sorted(lengths)
        self.count = math.prod(map(len, self._choices.values()))
        if self.count > _MOST_RACKS:
            raise InputError(f"options.vary gives {self.count:,} racks. The limit is 1 million.")

    def __iter__(self) -> Iterator[Rack]:
        for values in product(*self._choices.values()):
            yield self._just_enough(dict(zip(self._choices, values, strict=True)))

    def _just_enough(self, changes: dict[str, Any]) -> Rack:
        lengths = self._lengths
        if not lengths:
            return self._rack(changes)
        slots = self._rack(changes | {self._length_key: lengths[0]}).equipment.slots
        at = min(bisect_left(lengths, -(-self._slots * lengths[0] // slots)), len(lengths) - 1)
        return self._rack(changes | {self._length_key: lengths[at]})

    def _rack(self, changes: dict[str, Any]) -> Rack:
        try:
            return Rack(self._option, self._varied, self._base.replace(changes), self._fleets)
        except InputError as error:
            raise InputError(f"{self._option}, with options.vary: {error}") from None


def racks_of(brief: Brief) -> list[Racks]:
    """One for each option. A fleet that is set is the only one allowed."""
    found = []
    for number, option in enumerate(brief.options, 1):
        _refuse_demand_keys(option.set)
        fleet_key = find_system(load_scenario(option.scenario, {}).system).fleet_key
        fleet = option.set.get(fleet_key)
        base = load_scenario(option.scenario, option.set | {fleet_key: None})
        vary = option.vary if fleet is None else option.vary | {fleet_key: [fleet]}
        name = Path(option.scenario).name
        label = name if len(brief.options) == 1 else f"{name} (option {number})"
        found.append(Racks(label, base, vary, brief.needs))
    return found


def _refuse_demand_keys(keys: Iterable[str]) -> None:
    for key in keys:
        if key in ("demand.rate", "demand.growth", "demand.max_utilization", "demand.orders"):
            raise InputError(f"{key} follows from [needs] in a brief. Change it there.")
