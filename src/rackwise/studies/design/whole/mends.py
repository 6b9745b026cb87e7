"""When nothing meets a brief: the smallest changes with which something would."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from rackwise.results.proposals import Change
from rackwise.results.warehouse_design import listed
from rackwise.scenario.base import Scenario
from rackwise.studies.design.whole.contender import Contender, under_a_changed_brief
from rackwise.studies.design.whole.duty import Duty
from rackwise.studies.design.whole.relaxations import Relaxation, relaxations

_CARE = 0.2
_STEP, _STEPS_UP, _STEPS_DOWN = 1.02, 56, 152  # up to three times, or down to a twentieth
_MORE_ROOM = (1.0, 1.05, 1.1, 1.2)  # than the nearest layout takes with one workstation
_NAMES = {"length": "long", "width": "wide", "height": "high"}

Task = Callable[[], Change | None]


@dataclass(frozen=True)
class _Lever:
    """A key with ever easier values. `changed` returns the contenders as they are with one."""

    key: str
    present: float
    values: Sequence[float]
    words: str
    changed: Callable[[Sequence[Contender], float], list[Contender]]


def mending_tasks(contenders: Sequence[Contender]) -> list[Task]:
    """Returns one task for each thing to change. They can be done side by side."""
    first = contenders[0]
    scenario = first.duty.put_on(first.technology.option.base, first.technology.option)
    tasks: list[Task] = [
        partial(_least, each, contenders) for each in _levers(first.duty, scenario)
    ]
    tasks.append(partial(_larger_hall, contenders))
    return tasks + [partial(_relaxed, r, contenders) for r in relaxations(first.duty, scenario)]


def _levers(duty: Duty, scenario: Scenario) -> Iterator[_Lever]:
    needs, demand = duty.needs, scenario.demand
    for name, word in _NAMES.items():
        if size := getattr(scenario.site, name, None):
            values = sorted({math.ceil(2 * each) / 2 for each in _scaled(size, _STEP)})
            key, words = f"site.{name}", f"a site that is {{:,.4g}} m {word}"
            yield _Lever(key, size, values, words, partial(_in_a_new_brief, key))
    stock, kind = needs.slots or needs.loads or 0, needs.stock_key.removeprefix("needs.")
    skus = duty.orders.frame["sku"].n_unique() if duty.orders else 1  # Each needs a load.
    fewer = sorted({max(skus, int(each)) for each in _scaled(stock, 1 / _STEP)}, reverse=True)
    yield _Lever(
        needs.stock_key, stock, fewer, f"{{:,}} {kind}", partial(_in_a_new_brief, needs.stock_key)
    )
    key, now = ("needs.growth", needs.growth) if duty.orders else ("needs.rate", needs.design_rate)
    words = "a growth factor of {:g}" if duty.orders else "a rate of {:,g} an hour"
    yield _Lever(
        key,
        now,
        _scaled(now, 1 / _STEP),
        words,
        lambda all_, value: _under(all_, replace(duty, factor=value / now)),
    )

    def with_key(key: str, contenders: Sequence[Contender], value: float) -> list[Contender]:
        return _under(contenders, replace(duty, changes={key: value}))

    if scenario.has_due_times and (scenario.has_workstations or scenario.shifts_in_force):
        shares = [at / 100 for at in range(math.ceil(100 * demand.on_time) - 1, 49, -1)]
        words = "{:.0%} of the orders on time"
        yield _Lever(
            "needs.on_time", demand.on_time, shares, words, partial(with_key, "demand.on_time")
        )
    elif duty.orders:
        key, wait = "demand.acceptable_wait", demand.acceptable_wait
        words = "a wait of {:,g} s in the worst hour"
        yield _Lever(key, wait, _scaled(wait, _STEP**3), words, partial(with_key, key))
    if limit := needs.cycle_time:
        key, words = "needs.cycle_time", "a cycle time of {:,g} s"
        yield _Lever(key, limit, _scaled(limit, _STEP**3), words, partial(with_key, key))


def _scaled(value: float, step: float) -> list[float]:
    """Returns ever larger or smaller values, to three digits."""
    steps = range(1, _STEPS_UP if step > 1 else _STEPS_DOWN)
    scaled = (float(f"{value * step**at:.3g}") for at in steps)
    return [each for each in dict.fromkeys(scaled) if 0.001 <= each <= max(1e6, value)]


def _under(contenders: Sequence[Contender], duty: Duty) -> list[Contender]:
    return [each.under(duty, each.care and _CARE) for each in contenders]


def _in_a_new_brief(key: str, contenders: Sequence[Contender], value: float) -> list[Contender]:
    return under_a_changed_brief(contenders, {key: value}, _CARE)


def _fitting(contenders: Sequence[Contender]) -> list[str]:
    """Returns the names of the technologies that have a design which is confirmed."""
    for each in contenders:
        each.search.find_any()
        each.confirm(lambda: None)
    return [each.technology.name for each in contenders if each.confirmed]


def _least(lever: _Lever, contenders: Sequence[Contender]) -> Change | None:
    """Bisects for the first of the lever's values that is enough, starting from its last."""
    low, high, at, found = 0, len(lever.values), len(lever.values) - 1, None
    while low < high:
        if names := _fitting(lever.changed(contenders, lever.values[at])):
            # A technology that fails with this value would fail with a harder one too.
            contenders = [each for each in contenders if each.technology.name in names]
            high, found = at, (lever.values[at], names[0])
        else:
            low = at + 1
        at = (low + high) // 2
    if found is None:
        return None
    value, name = found
    what = f"with {lever.words.format(value)} ({lever.key} = {value:.10g})"
    return Change(what, name, lever.key, value, abs(value / lever.present - 1))


def _larger_hall(contenders: Sequence[Contender]) -> Change | None:
    """Tries the hall that the nearest layout takes, if that exceeds more than one measure."""
    misfits = (
        each.space.nearest_misfit()
        for each in contenders
        if not each.space.has_any(each.space.stations[0], math.inf)
    )
    nearest = min(filter(None, misfits), key=lambda each: each.factor, default=None)
    if nearest is None or len(excesses := nearest.excesses) < 2:
        return None
    for room in _MORE_ROOM:
        sizes = {each: math.ceil(2 * room * each.needed - 1e-9) / 2 for each in excesses}
        changes = {f"site.{each.name}": size for each, size in sizes.items()}
        if names := _fitting(under_a_changed_brief(contenders, changes, _CARE)):
            words = listed([f"{size:,g} m {_NAMES[each.name]}" for each, size in sizes.items()])
            size = math.prod(size / each.available for each, size in sizes.items()) - 1
            return Change(f"with a site that is {words}", names[0], size=size)
    return None


def _relaxed(relaxation: Relaxation, contenders: Sequence[Contender]) -> Change | None:
    names = _fitting(_under(contenders, relaxation.duty))
    return Change(relaxation.what, names[0]) if names else None
