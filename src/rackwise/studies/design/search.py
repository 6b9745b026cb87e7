"""From a brief for racks alone to ranked designs."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain

from rackwise.results.candidates import Miss, Obstacle, Standing
from rackwise.results.design import Design
from rackwise.results.result import Result
from rackwise.results.wording import AS_IN_FILES
from rackwise.scenario.base import Scenario, control_of
from rackwise.scenario.brief import Brief, Needs
from rackwise.scenario.site import Site
from rackwise.studies.design.firmness import flips
from rackwise.studies.design.needs import BEHIND, of_the_building
from rackwise.studies.design.option import Option
from rackwise.studies.design.options import in_its_site, read_options, self_contained
from rackwise.studies.design.racks import RackChoice, RackChoices
from rackwise.studies.design.ranges import at_their_ends, too_narrow
from rackwise.studies.design.sizing import Sized, front, nearest_miss, size
from rackwise.studies.design.verification import Failure, verify_best
from rackwise.studies.execution.workers import Workers
from rackwise.studies.policies.choosing import UserPolicies, choose_policies, user_policies
from rackwise.studies.simulate.runs import Progress
from rackwise.studies.simulate.study import simulate_on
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


def design_racks(
    brief: Brief,
    published: bool,
    verify: int,
    plugins: Iterable[PathLike],
    workers: Workers,
    tell: Progress,
) -> Design:
    """Finds the racks that meet the brief, each with its cheapest fleet, cheapest first."""
    options, needs, warnings = read_options(brief)
    own_policies = policies_by_system(options, plugins)
    racks, estimated = size_all(options, needs, brief.site, published, tell)
    _check_policy_names(estimated, own_policies)

    def run(scenario: Scenario) -> Result:
        system = find_system(scenario.system)
        built = system.equipment(scenario)
        name = f"{scenario.system}, {built.aisles} aisles, {built.vehicles} vehicles"

        def report(stage: str, share: float) -> None:
            tell(f"Verifying: {name}", share)

        return simulate_on(system, scenario, workers, own_policies[scenario.system], None, report)

    ranked = list(estimated)
    failures = verify_best(ranked, verify, run) if verify else []
    has_given_up = bool(verify) and not all(sized.runs for sized in ranked[:verify])
    left_over: Counter[str] = Counter()
    if verify:  # An option is ranked only if one of its racks has passed.
        passed = {sized.rack.option.name for sized in ranked if sized.runs}
        left_over.update(name for s in ranked if (name := s.rack.option.name) not in passed)
        ranked = [sized for sized in ranked if sized.rack.option.name in passed]
    if has_given_up:
        ranked.sort(key=lambda sized: not sized.runs)
    untried = 0 if ranked else left_over.total()
    found = as_design(racks, ranked, needs, published)
    obstacles = {}
    for option in options:
        theirs = [rack for rack in racks if rack.option is option and rack.fleets]
        if theirs and not any(sized.rack.option is option for sized in ranked):
            obstacle = _obstacle(theirs, failures, needs, brief.site, published, tell)
            obstacles[option.name] = replace(obstacle, untried=left_over[option.name])
    standings = [_standing(option, ranked, obstacles.get(option.name)) for option in options]
    found = replace(found, options=standings, _obstacles=obstacles)
    fitting = [
        rack for rack in racks if rack.fleets and not any(of_the_building(rack, needs, brief.site))
    ]
    on_the_search = [_GAVE_UP] if has_given_up and ranked else []
    if ranked:
        on_the_search += [
            f"{name} is not ranked, since all its racks that were simulated failed. One of the"
            f" {count:,} others may pass; a larger --verify tries more."
            for name, count in left_over.items()
        ]
    if (untried or (has_given_up and ranked)) and any(
        miss.reason.startswith(BEHIND) for _, miss in failures
    ):
        on_the_search.append(_BURSTS)
    of_the_best = [
        t for t in found.warnings if f"{ranked[0].rack.option.name}: {t}" not in warnings
    ]
    return replace(
        found,
        brief=self_contained(brief, options),
        candidates=[replace(c, scenario=in_its_site(c.scenario, brief)) for c in found.candidates],
        rejected=[miss for _, miss in failures],
        untried=untried,
        _verify=verify,
        nearest_miss=None if ranked else _nearest(racks, failures, needs, brief.site, published),
        firmness=flips(fitting, estimated, ranked, lambda: tell("Testing the winner", 0.5))
        if ranked and not has_given_up
        else [],
        warnings=tuple(
            dict.fromkeys([*found._on_ranges(AS_IN_FILES), *on_the_search, *warnings, *of_the_best])
        ),
    )


def size_all(
    options: Sequence[Option], needs: Needs, site: Site, published: bool, tell: Progress
) -> tuple[list[RackChoice], list[Sized]]:
    """Returns all racks, and those that fit by estimate, with the best first."""
    listed = [RackChoices(option, needs) for option in options if not option.excluded]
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
    racks: Sequence[RackChoice], ranked: Sequence[Sized], needs: Needs, published: bool
) -> Design:
    """Returns the ranking as an answer, with the warnings of its best design."""
    marks = front(ranked)
    return Design(
        brief={},
        rate=needs.design_rate,
        published=published,
        racks_searched=sum(not any(of_the_building(rack, needs, Site())) for rack in racks),
        candidates=[sized.as_candidate(mark) for sized, mark in zip(ranked, marks, strict=True)],
        warnings=ranked[0].warnings if ranked else (),
    )


def _nearest(
    racks: Sequence[RackChoice],
    failures: Sequence[Failure],
    needs: Needs,
    site: Site,
    published: bool,
) -> Miss:
    if failures:
        return min(failures, key=lambda failure: failure[0])[1]
    return nearest_miss(racks, needs, site, published)


def _obstacle(
    racks: Sequence[RackChoice],
    failures: Sequence[Failure],
    needs: Needs,
    site: Site,
    published: bool,
    tell: Progress,
) -> Obstacle:
    """Returns why none of these racks, which are all of one option, fits."""
    option = racks[0].option
    failed = [failure for failure in failures if failure[1].option == option.name]
    miss = _nearest(racks, failed, needs, site, published)
    if failed:
        return Obstacle(miss, True, at_their_ends(option, miss.settings))
    pulse = partial(tell, "Trying wider ranges", 0.5)
    return Obstacle(miss, False, too_narrow(option, miss.settings, needs, site, published, pulse))


def _standing(option: Option, ranked: Sequence[Sized], obstacle: Obstacle | None) -> Standing:
    own = [at for at, sized in enumerate(ranked) if sized.rack.option is option]
    best = next((at for at in own if ranked[at].runs), own[0] if own else None)
    why = option.excluded
    if obstacle:
        why = obstacle.worded(AS_IN_FILES)
    elif best is None and not why:
        why = "no rack can take a fleet that options.vary allows."
    leaves_out = option.system.leaves_out
    if option.pick_time:
        leaves_out += "; pickers are costed apart"
    if option.system.keys.order_sizes:
        leaves_out += "; its throughput and times count orders"
    return Standing(option.name, option.base.system, best, why, leaves_out)


def policies_by_system(
    options: Sequence[Option], plugins: Iterable[PathLike]
) -> dict[str, UserPolicies]:
    """Returns the plugins' policies that are for each system."""
    whole = user_policies((), (), plugins)
    return {option.base.system: whole.only_for(option.system.decisions) for option in options}


def _check_policy_names(ranked: Sequence[Sized], own_policies: dict[str, UserPolicies]) -> None:
    checked = []
    for rack in (sized.rack for sized in ranked):
        if (names := control_of(rack.scenario)) not in checked:
            choose_policies(rack.system.decisions, names, own_policies[rack.scenario.system])
            checked.append(names)
