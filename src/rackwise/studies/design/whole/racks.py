"""The racks of a technology that hold the stock, with the ranges that the hall gives."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count, product
from typing import Any, NamedTuple

from rackwise.scenario.base import Scenario
from rackwise.scenario.brief import Needs, values_of
from rackwise.studies.design.racks import RackChoice, RackChoices
from rackwise.studies.design.whole.technologies import Technology
from rackwise.support.errors import InputError
from rackwise.systems.equipment import Equipment
from rackwise.systems.layout import layout_of

STATIONS = "workstations.count"
_MOST_RACKS = 900  # of a technology that is quick to simulate
_MOST_SIDE_BY_SIDE, _MOST_HIGH, _LEAST_LONG = 150, 120, 3
_PROBED_LENGTH = 4


class _Measures(NamedTuple):
    """The values of the keys for a rack's width, height and length."""

    width: int
    height: int
    length: int


def racks_of(technology: Technology, needs: Needs) -> list[RackChoice]:
    """Returns the racks to search. If the hall takes none, the nearest ones are returned."""
    option = technology.option
    option = replace(option, vary={k: v for k, v in option.vary.items() if k != STATIONS})
    if not technology.is_laid_out:
        return list(RackChoices(option, needs.model_copy(update={"rate": 1.0})))
    keys = option.system.keys
    names = (keys.width, keys.height, keys.length)
    others = {k: values_of(v) for k, v in option.vary.items() if k not in (*names, keys.fleet)}
    most = _MOST_RACKS / option.system.effort**0.35 / math.prod(map(len, others.values()))
    builds = {key: others.pop(key) for key in keys.built_in if key in others}
    fleets = values_of(option.vary[keys.fleet]) if keys.fleet in option.vary else None
    racks, refusal = [], None
    for built in product(*builds.values()):
        build = dict(zip(builds, built, strict=True))
        # A depth changes the measures that hold the stock. The other keys stay out of the probes,
        # since a few lifts are wider than the small racks with which the hall is measured.
        try:
            hall = _Hall(technology, option.base.replace(build), needs)
        except InputError as error:
            refusal = error
            continue
        for measures, values in product(hall.measures(most), product(*others.values())):
            changes = dict(zip((*names, *others), (*measures, *values), strict=True)) | build
            try:
                scenario = option.base.replace(changes)
            except InputError as error:  # It is beyond one of the system's own limits.
                refusal = error
            else:
                racks.append(RackChoice(option, tuple(changes), scenario, fleets))
    if not racks:
        raise InputError(f"{option.name}: {refusal}")
    return racks


class _Hall:
    """Finds the measures that fit, from a few small racks. Each grows in step with its key."""

    def __init__(self, technology: Technology, base: Scenario, needs: Needs) -> None:
        option = technology.option
        keys, self._technology, self._base = option.system.keys, technology, base
        self._names = (keys.width, keys.height, keys.length)
        self._given = [values_of(option.vary.get(name)) for name in self._names]
        self._slots = needs.slots_at(base.demand.fill)
        self._small = self._probe(1, 1, _PROBED_LENGTH)
        self._steps = (
            self._probe(2, 1, _PROBED_LENGTH).width - self._small.width,
            self._probe(1, 2, _PROBED_LENGTH).height - self._small.height,
            self._probe(1, 1, _PROBED_LENGTH + 1).length - self._small.length,
        )

    def measures(self, most: float) -> Sequence[_Measures]:
        """Returns those that fit, thinned evenly to about so many; or else the nearest."""
        widths = self._given[0] or range(1, _MOST_SIDE_BY_SIDE + 1)
        heights = self._given[1] or range(1, _MOST_HIGH + 1)
        heights = [each for each in heights if self._is_low_enough(each)] or [min(heights)]
        listed = [self._just_enough(width, height) for width, height in product(widths, heights)]
        within = [each for each in listed if self._is_short_enough(each)] or listed
        if not (fitting := [each for each in within if self._misfit(each) == 1]):
            return [min(within, key=self._misfit)]
        for ratio in count(1, 0.03):
            kept = [set(_spaced({each[at] for each in fitting}, ratio)) for at in (0, 1)]
            thinned = [each for each in fitting if each.width in kept[0] and each.height in kept[1]]
            if len(thinned) <= max(most, 4):
                break
        return thinned or fitting[:1]

    def _probe(self, *measures: int) -> Equipment:
        changes: dict[str, Any] = dict(zip(self._names, measures, strict=True))
        return self._technology.option.system.equipment(self._base.replace(changes))

    def _just_enough(self, width: int, height: int) -> _Measures:
        for_each = self._small.slots / _PROBED_LENGTH * width * height
        length = max(_LEAST_LONG, math.ceil(self._slots / for_each - 1e-9))
        if given := sorted(self._given[2]):
            length = next((each for each in given if each >= length), given[-1])
        return _Measures(width, height, length)

    def _rack(self, measures: _Measures) -> Equipment:
        small, (width, height, length) = self._small, self._steps
        return replace(
            small,
            width=small.width + width * (measures.width - 1),
            height=small.height + height * (measures.height - 1),
            length=small.length + length * (measures.length - _PROBED_LENGTH),
        )

    def _is_low_enough(self, height: int) -> bool:
        rack = self._rack(_Measures(1, height, 1))
        excesses = layout_of(self._base, rack).excesses(self._base.site)
        most = self._technology.figure("limits.height", math.inf)
        return rack.height <= most + 1e-9 and all(each.name != "height" for each in excesses)

    def _is_short_enough(self, measures: _Measures) -> bool:
        most = self._technology.figure("limits.length", math.inf)
        return self._rack(measures).length <= most + 1e-9

    def _misfit(self, measures: _Measures) -> float:
        excesses = layout_of(self._base, self._rack(measures)).excesses(self._base.site)
        slots = self._small.slots / _PROBED_LENGTH * math.prod(measures)
        return max(1, self._slots / slots) * math.prod(e.needed / e.available for e in excesses)


def _spaced(values: set[int], ratio: float) -> Iterator[int]:
    """Yields the values from the largest down, each smaller than the last by that ratio."""
    last = math.inf
    for value in sorted(values, reverse=True):
        if value * ratio <= last:
            last = value
            yield value
