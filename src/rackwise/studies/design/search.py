"""From a brief to ranked designs."""

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from itertools import chain

from rackwise.results.design import Design, Miss, Standing
from rackwise.results.result import Result
from rackwise.scenario.base import Scenario
from rackwise.scenario.brief import Brief, Needs, Site
from rackwise.studies.control import Offer, choose_policies, offer_of
from rackwise.studies.design.firmness import flips
from rackwise.studies.design.needs import BEHIND, of_the_building
from rackwise.studies.design.option import Option
from rackwise.studies.design.options import read_options, self_contained
from rackwise.studies.design.racks import Rack, Racks
from rackwise.studies.design.ranges import at_their_ends, too_narrow
from rackwise.studies.design.sizing import Sized, front, nearest_miss, size
from rackwise.studies.design.verification import Failure, verify_best
from rackwise.studies.replay import reading_once
from rackwise.studies.simulate import Progress, simulate_on
from rackwise.studies.workers import Workers
from rackwise.support.errors import InputError
from rackwise.support.files import PathLike
from rackwise.systems.registry import find_system

_GAVE_UP = (
    "So many designs failed in simulation that the search gave up. The verified ones are put"
    " first. One that looks cheaper may hold or not; a larger --verify tries more. How firm"
    " the winner is cannot be told."
)
_BURSTS = (
    "The file's bursts overload racks that would meet its design rate if it were steady. Lower"
    " needs.max_utilization, to 0.6 for one, so that the search starts from larger ones; or allow"
    " more aisles."
)


def design(
    brief: Brief,
    *,
    published: bool = False,
    verify: int = 3,
    orders: PathLike | None = None,
    plugins: Iterable[PathLike] = (),
    jobs: int | None = None,
    executor: Executor | None = None,
    store: PathLike | None = None,
    progress: Progress | None = None,
) -> Design:
    """Finds the racks that meet the brief, each with its cheapest fleet, cheapest first.

    Args:
        published: Size by the paper's model, in place of our own.
        verify: How many of the best must also pass in simulation, besides the best of each
            option; 0 for none.
        orders: An order file, in place of the brief's rate.
        plugins, jobs, executor, store, progress: As for `simulate`.
    """
    if not isinstance(brief, Brief):
        raise InputError("design takes a brief: a file with [needs] and [[options]], read by load.")
    if type(verify) is not int or verify < 0:
        raise InputError(f"verify = {verify} is not allowed. Give a whole number from 0 up.")
    brief = brief if orders is None else brief.replace({"needs.orders": orders})
    tell: Progress = progress or (lambda stage, share: None)
    options, needs, warnings = read_options(brief)
    offers = _offers(options, plugins)
    with Workers(jobs, executor, store) as workers, reading_once():
        racks, estimated = size_all(options, needs, brief.site, published, tell)
        _check_policy_names(estimated, offers)

        def run(scenario: Scenario) -> Result:
            built = find_system(scenario.system).equipment(scenario)
            name = f"{scenario.system}, {built.aisles} aisles, {built.vehicles} vehicles"

            def report(stage: str, share: float) -> None:
                tell(f"Verifying: {name}", share)

            return simulate_on(scenario, workers, offers[scenario.system], None, report)

        ranked = list(estimated)
        failures = verify_best(ranked, verify, run) if verify else []
    untried, has_given_up = 0, bool(verify) and not all(sized.runs for sized in ranked[:verify])
    if verify and not any(sized.runs for sized in ranked):
        untried, ranked = len(ranked), []
    elif has_given_up:
        ranked.sort(key=lambda sized: not sized.runs)
    found = as_design(racks, ranked, needs, published)
    standings, on_ranges = [], []
    for option in options:
        standing, sentence = _standing(
            option, racks, ranked, failures, needs, brief.site, published, tell
        )
        standings.append(standing)
        if sentence and not ranked:
            on_ranges.append(f"{option.name}: {sentence}" if len(options) > 1 else sentence)
    fitting = [
        rack for rack in racks if rack.fleets and not any(of_the_building(rack, needs, brief.site))
    ]
    doubts = [_GAVE_UP] * (has_given_up and bool(ranked))
    if (untried or (has_given_up and ranked)) and any(
        miss.reason.startswith(BEHIND) for _, miss in failures
    ):
        doubts.append(_BURSTS)
    of_the_best = [
        t for t in found.warnings if f"{ranked[0].rack.option.name}: {t}" not in warnings
    ]
    return replace(
        found,
        brief=self_contained(brief, options),
        rejected=[miss for _, miss in failures],
        untried=untried,
        _verify=verify,
        _on_ranges=on_ranges,
        nearest_miss=None if ranked else _nearest(racks, failures, needs, brief.site, published),
        options=standings,
        firmness=flips(fitting, estimated, ranked, lambda: tell("Testing the winner", 0.5))
        if ranked and not has_given_up
        else [],
        warnings=tuple(dict.fromkeys([*on_ranges, *doubts, *warnings, *of_the_best])),
    )


def size_all(
    options: Sequence[Option], needs: Needs, site: Site, published: bool, tell: Progress
) -> tuple[list[Rack], list[Sized]]:
    """All racks, and by estimate alone those that fit, best first."""
    listed = [Racks(option, needs) for option in options if not option.excluded]
    if not listed:
        raise InputError(f"{options[0].name} cannot be designed: {options[0].excluded}")
    racks, ranked, total = [], [], sum(each.count for each in listed)
    for rack in chain(*listed):
        racks.append(rack)
        tell("Searching", len(racks) / total)
        if sized := size(rack, needs, site, published):
            ranked.append(sized)
    return racks, sorted(ranked, key=lambda sized: sized.rank)


def as_design(
    racks: Sequence[Rack], ranked: Sequence[Sized], needs: Needs, published: bool
) -> Design:
    """The warnings are those of the best design."""
    marks = front(ranked)
    return Design(
        brief={},
        rate=needs.design_rate,
        published=published,
        racks_searched=sum(not 0 < rack.equipment.slots < needs.slots for rack in racks),
        candidates=[sized.as_candidate(mark) for sized, mark in zip(ranked, marks, strict=True)],
        warnings=ranked[0].warnings if ranked else (),
    )


def _nearest(
    racks: Sequence[Rack], failures: Sequence[Failure], needs: Needs, site: Site, published: bool
) -> Miss:
    if failures:
        return min(failures, key=lambda failure: failure[0])[1]
    return nearest_miss(racks, needs, site, published)


def _standing(
    option: Option,
    racks: Sequence[Rack],
    ranked: Sequence[Sized],
    failures: Sequence[Failure],
    needs: Needs,
    site: Site,
    published: bool,
    tell: Progress,
) -> tuple[Standing, str | None]:
    """Returns how the option stands and, if it does not fit, a sentence on its ranges."""
    on_ranges = None
    own = [at for at, sized in enumerate(ranked) if sized.rack.option is option]
    best = next((at for at in own if ranked[at].runs), own[0] if own else None)
    why, theirs = option.excluded, [rack for rack in racks if rack.option is option and rack.fleets]
    if best is None and not why:
        failed = [failure for failure in failures if failure[1].option == option.name]
        why = "no rack can take a fleet that options.vary allows."
        if theirs:
            miss = _nearest(theirs, failed, needs, site, published)
            why = f"{miss.need} binds{' in simulation' * bool(failed)}. Nearest: {miss}"
            pulse = partial(tell, "Trying wider ranges", 0.5)
            on_ranges = (
                at_their_ends(option, miss.settings)
                if failed
                else too_narrow(option, miss.settings, needs, site, published, pulse)
            )
            why += f". {on_ranges}" if on_ranges else ""
    leaves_out = option.system.leaves_out + (
        "; pickers are costed apart" if option.pick_time else ""
    )
    leaves_out += "; its throughput and times count orders" * option.system.serves_whole_orders
    return Standing(option.name, option.base.system, best, why, leaves_out), on_ranges


def _offers(options: Sequence[Option], plugins: Iterable[PathLike]) -> dict[str, Offer]:
    """Each system is offered the plugins' policies that are for it."""
    whole = offer_of((), (), plugins)
    return {option.base.system: whole.only_for(option.system.decisions) for option in options}


def _check_policy_names(ranked: Sequence[Sized], offers: dict[str, Offer]) -> None:
    checked = []
    for rack in (sized.rack for sized in ranked):
        if (names := rack.scenario.to_dict()["control"]) not in checked:
            choose_policies(rack.system.decisions, names, offers[rack.scenario.system])
            checked.append(names)
