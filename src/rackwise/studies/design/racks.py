"""The racks of one option that just hold the slots."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

from rackwise.results.wording import AS_IN_FILES
from rackwise.scenario.base import Scenario
from rackwise.scenario.brief import Needs, values_of
from rackwise.scenario.settings import flatten
from rackwise.studies.costs import bill_of
from rackwise.studies.design.option import Option
from rackwise.support.errors import InputError
from rackwise.systems.equipment import Equipment
from rackwise.systems.protocol import System

_MOST_RACKS = 1_000_000


def with_value(scenario: Scenario, key: str, value: object) -> Scenario:
    """Returns a copy with a value that is known to be allowed.

    A search makes thousands of these, and checking each anew would take half of its time.
    """
    name, _, inner = key.partition(".")
    section = getattr(scenario, name).model_copy(update={inner: value})
    return scenario.model_copy(update={name: section})


@dataclass(frozen=True)
class RackChoice:
    """One choice of an option's varied keys, with the fleet left open."""

    option: Option
    varied: tuple[str, ...]
    scenario: Scenario
    allowed_fleets: Sequence[int] | None

    @property
    def system(self) -> System[Any]:
        return self.option.system

    @cached_property
    def equipment(self) -> Equipment:
        return self.system.equipment(self.scenario)

    @cached_property
    def cycle_times(self) -> tuple[str, ...]:
        """The metrics that `needs.cycle_time` limits at a rate."""
        if self.system.workload(self.scenario).keeps_stock:
            return "retrieval_time", "storage_time"
        return ("retrieval_time",)

    @cached_property
    def fleets(self) -> Sequence[int]:
        possible = self.option.estimator.fleets(self.scenario)
        allowed = self.allowed_fleets
        return possible if allowed is None else [size for size in possible if size in allowed]

    @cached_property
    def prices(self) -> dict[int, float]:
        """The investment with each of its fleets, the cheapest first.

        That need not be the smallest: with a shuttle on every tier, their lift is not bought.
        """

        def price(fleet: int) -> float:
            equipment = self.system.equipment(self._with_fleet(fleet))
            return bill_of(self.scenario, equipment).investment

        prices = {fleet: price(fleet) for fleet in self.fleets}
        return dict(sorted(prices.items(), key=lambda item: item[1]))

    def operated(self, fleet: int, rate: float) -> Scenario:
        """Returns the scenario with that fleet, at a rate of the needs, which counts lines."""
        requests = rate / self.option.lines_per_request
        return with_value(self._with_fleet(fleet), "demand.rate", requests)

    def _with_fleet(self, fleet: int) -> Scenario:
        """Returns the scenario with one of the fleets that are possible in this rack."""
        return with_value(self.scenario, self.system.keys.fleet, fleet)

    @cached_property
    def chosen(self) -> dict[str, Any]:
        """The values of the varied keys."""
        values = flatten(self.scenario.to_dict())
        return {key: values.get(key) for key in self.varied}

    @cached_property
    def label(self) -> str:
        return AS_IN_FILES.settings(self.chosen)

    def settings(self, fleet: int) -> dict[str, Any]:
        return self.chosen | {self.system.keys.fleet: fleet}


class RackChoices:
    """For each choice of the other keys, the least length that gives the slots.

    Where even the greatest does not, that rack is listed, to fail on the slots.
    """

    def __init__(self, option: Option, needs: Needs) -> None:
        base, system = option.base, option.system
        self._option, self._needs, self._length_key = option, needs, system.keys.length
        self._choices = {key: values_of(choices) for key, choices in option.vary.items()}
        for key in (system.keys.fleet, system.keys.length):
            if not all(type(value) is int for value in self._choices.get(key, ())[:1000]):
                raise InputError(f"{key} is given values that are not whole numbers.")
        self._fleets = self._choices.pop(system.keys.fleet, None)
        self._varied = tuple(self._choices)
        demand = {"rate": needs.rate, "growth": None, "max_utilization": needs.max_utilization}
        self._base = base.replace({system.keys.fleet: None, "demand": demand})
        lengths = self._choices.pop(system.keys.length, ())
        self._lengths = lengths if isinstance(lengths, range) else sorted(lengths)
        self.count = math.prod(map(len, self._choices.values()))
        if self.count > _MOST_RACKS:
            raise InputError(f"options.vary gives {self.count:,} racks. The limit is 1 million.")

    def __iter__(self) -> Iterator[RackChoice]:
        for values in product(*self._choices.values()):
            yield self._just_enough(dict(zip(self._choices, values, strict=True)))

    def _just_enough(self, changes: dict[str, Any]) -> RackChoice:
        lengths = self._lengths
        if not lengths:
            return self._rack(changes)
        shortest = self._rack(changes | {self._length_key: lengths[0]})
        slots, wanted = (
            shortest.equipment.slots,
            self._needs.slots_at(shortest.scenario.demand.fill),
        )
        at = min(bisect_left(lengths, -(-wanted * lengths[0] // slots)), len(lengths) - 1)
        return self._rack(changes | {self._length_key: lengths[at]})

    def _rack(self, changes: dict[str, Any]) -> RackChoice:
        try:
            return RackChoice(self._option, self._varied, self._base.replace(changes), self._fleets)
        except InputError as error:
            raise InputError(f"{self._option.name}, with options.vary: {error}") from None
