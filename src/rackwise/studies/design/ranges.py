"""Whether it is the ranges of `vary`, and not the needs, that keep an option from fitting."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, product
from typing import Any

from rackwise.results.candidates import RangeHint
from rackwise.scenario.brief import Needs, values_of
from rackwise.scenario.site import Site
from rackwise.studies.design.option import Option
from rackwise.studies.design.racks import RackChoices
from rackwise.studies.design.sizing import Sized, size
from rackwise.support.errors import InputError

_FACTORS = (1.25, 1.5, 2, 3, 5, 10)  # by which a range is stretched at each end
_MOST_RACKS = 300


def too_narrow(
    option: Option,
    nearest: Mapping[str, Any],
    needs: Needs,
    site: Site,
    published: bool,
    pulse: Callable[[], object],
) -> RangeHint | None:
    """Returns the ranges beyond which a design fits by estimate, if one does.

    It stretches one range, then two, then all. `nearest` are the settings of the nearest miss.
    """
    tried = 0
    for vary in _stretched(option, nearest):
        with suppress(InputError):  # a key has its own limits
            [rack] = RackChoices(replace(option, vary=vary), needs)
            pulse()
            if sized := size(rack, needs, site, published):
                return _hint(option, sized)
        if (tried := tried + 1) == _MOST_RACKS:
            break
    return None


def at_their_ends(option: Option, settings: Mapping[str, Any]) -> RangeHint | None:
    """Returns the ranges at whose upper end a design stands."""
    keys = [key for key, values in _counts(option).items() if settings.get(key) == _ends(values)[1]]
    return RangeHint(keys) if keys else None


def _counts(option: Option) -> dict[str, Sequence[int]]:
    """Returns the varied keys that take whole numbers, with their values."""
    choices = {key: values_of(each) for key, each in option.vary.items()}
    return {
        key: values
        for key, values in choices.items()
        if isinstance(values, range) or all(type(value) is int for value in values)
    }


def _ends(values: Sequence[int]) -> tuple[int, int]:
    return (values[0], values[-1]) if isinstance(values, range) else (min(values), max(values))


def _stretched(option: Option, nearest: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """Yields values of `vary` that give one rack each. The search finds its length and fleet."""
    system, counts = option.system, _counts(option)
    searched = (system.keys.length, system.keys.fleet)
    fixed = {key: v if key in searched else [nearest[key]] for key, v in option.vary.items()}
    groups = [*combinations(counts, 1), *combinations(counts, 2)]
    if len(counts) > 2:
        groups.append(tuple(counts))
    for keys in groups:
        for values in product(*(_beyond(counts[key], key in searched) for key in keys)):
            yield fixed | dict(zip(keys, values, strict=True))


def _beyond(values: Sequence[int], is_searched: bool) -> list[Any]:
    least, most = _ends(values)
    if is_searched:
        return [{"min": 1, "max": math.ceil(_FACTORS[-1] * most)}]
    above = [most + 1, *(math.ceil(factor * most) for factor in _FACTORS)]
    below = [least - 1, *(math.floor(least / factor) for factor in _FACTORS[:3])]
    return [[value] for value in dict.fromkeys(above + below) if value > 0]


def _hint(option: Option, sized: Sized) -> RangeHint:
    # The larger of its two fleets is the one that a range may be short of.
    settings = sized.rack.settings(max(sized.fleets.values()))
    today = sized.rack.settings(sized.fleets["rate"])
    outside = [
        key
        for key, values in _counts(option).items()
        if settings[key] not in values or today[key] not in values
    ]
    return RangeHint(outside, settings)
