"""From a brief to the best warehouse of each technology."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from rackwise.results.candidates import Miss, Obstacle, Standing
from rackwise.results.proposals import Change, Driver, PlanYear, Proposal
from rackwise.results.warehouse_design import WarehouseDesign, money
from rackwise.scenario.brief import Brief
from rackwise.studies.design.fairness import fairness_warnings, without_unpriced
from rackwise.studies.design.options import self_contained
from rackwise.studies.design.search import policies_by_system
from rackwise.studies.design.whole.backing import Backing
from rackwise.studies.design.whole.board import Board
from rackwise.studies.design.whole.contender import Contender, technologies_under
from rackwise.studies.design.whole.growth import plan_of
from rackwise.studies.design.whole.judge import VERY_LONG_RUN, Bench
from rackwise.studies.design.whole.mends import mending_tasks
from rackwise.studies.design.whole.prices import odds_of, open_choice
from rackwise.studies.design.whole.proposal import Finding
from rackwise.studies.design.whole.relaxations import (
    driver_of,
    larger_hall,
    lower_limits,
    relaxations,
)
from rackwise.studies.design.whole.space import Choice
from rackwise.studies.design.whole.technologies import Technology, currency_warnings
from rackwise.studies.design.whole.terms import Terms
from rackwise.studies.design.whole.warnings import on_the_duty, on_the_hours, on_the_site
from rackwise.studies.execution.workers import Workers
from rackwise.studies.simulate.runs import Progress
from rackwise.support.errors import InputError
from rackwise.support.files import PathLike
from rackwise.systems.registry import system_of

_SLOW = 10  # times the effort of the quickest system
# These are multiples of the leader's cost. A slow technology is searched up to the first, and a
# search is polished if its best is within the second.
_OF_INTEREST, _CLOSE = 1.3, 1.08
_MOST_PLANS = 3


def design_warehouse(
    brief: Brief,
    published: bool,
    verify: int,
    plugins: Iterable[PathLike],
    workers: Workers,
    tell: Progress,
) -> WarehouseDesign:
    """Finds the cheapest design of each technology, and says how they compare."""
    terms, board = Terms(brief), Board(workers, tell)
    board.pulse()
    technologies, duty = technologies_under(terms)
    options = without_unpriced([each.option for each in technologies])
    technologies = [replace(t, option=o) for t, o in zip(technologies, options, strict=True)]
    bench = Bench(workers, policies_by_system(options, plugins), board.pulse)
    contenders = [
        Contender(each, terms, duty, bench, published, float(bool(verify)), board.found)
        for each in technologies
        if not each.option.excluded
    ]
    if not contenders:
        raise InputError(f"{options[0].name} cannot be designed: {options[0].excluded}")
    if verify:
        workers.spread()
    _size(contenders, board)
    findings = sorted((Finding(c) for c in contenders if c.confirmed), key=lambda f: f.cost)
    answer = _compared(findings, board) if findings else _without_a_design(contenders, board)
    candidates = answer["candidates"]
    own = options[len(options) - len(brief.options) :]
    warnings = [*currency_warnings(terms), *fairness_warnings(options, duty.needs)]
    warnings += [text for each in contenders for text in each.technology.warnings]
    warnings += [*on_the_site(terms), *on_the_duty(duty, contenders[0])]
    if findings:
        warnings += [*on_the_hours(terms, candidates[0]), *candidates[0].warnings]
    return WarehouseDesign(
        **answer,
        brief=self_contained(brief, own),
        rate=duty.busiest_rate(),
        published=published,
        racks_searched=sum(len(each.space.racks) for each in contenders),
        warnings=tuple(dict.fromkeys(warnings)),
        rejected=[miss for each in contenders if verify for miss in _rejected(each)],
        options=[_standing(each, contenders, candidates) for each in technologies],
        currency=terms.project.currency,
        runs=sum(each.runs for each in contenders),
        _verify=verify,
        _obstacles=dict(_obstacles(contenders)),
        _backing=_backing(findings, contenders, answer.get("nearest_miss")),
    )


def _size(contenders: Sequence[Contender], board: Board) -> None:
    """Sizes the quick technologies first, so that the slow ones know what they have to beat."""
    quick = _quick(contenders)
    slow = [each for each in contenders if each not in quick]
    tasks = [partial(_laid_out, each) for each in slow]
    board.side_by_side("Sizing", 0.3, tasks + [partial(_sized_roughly, each) for each in quick])
    leader = min(filter(None, (c.search.best for c in quick)), key=lambda c: c.rank, default=None)
    tasks = [partial(_sized_against, each, leader) for each in slow]
    tasks += [partial(_finished, each, leader) for each in quick]
    board.side_by_side("Refining and confirming", 0.65, tasks)
    # A leader that fails on fresh seeds gets dearer, which brings others close to it.
    leader = min(
        (c.confirmed[0] for c in contenders if c.confirmed), key=lambda c: c.rank, default=None
    )
    behind = [c for c in quick if c.confirmed and not c.search.is_polished]
    tasks = [partial(_finished, c, leader) for c in behind if _is_close(c, leader)]
    board.side_by_side("Refining and confirming", 0.7, tasks)


def _quick(contenders: Sequence[Contender]) -> list[Contender]:
    efforts = [each.technology.option.system.effort for each in contenders]
    return [
        c for c, effort in zip(contenders, efforts, strict=True) if effort < _SLOW * min(efforts)
    ]


def _laid_out(contender: Contender) -> None:
    contender.space.has_any(contender.space.stations[0], math.inf)


def _sized_roughly(contender: Contender, like: Choice | None = None) -> None:
    if contender.search.find_any(like):
        contender.search.descend()


def _sized_against(contender: Contender, leader: Choice | None) -> None:
    search = contender.search
    if leader is not None:
        search.bound = _OF_INTEREST * leader.cost
        is_very_slow = contender.care and contender.judge.effort.seconds > VERY_LONG_RUN
        if is_very_slow and _is_outclassed(contender, leader):
            contender.why_not = (
                "it was not simulated, since its runs are very slow, and by estimate no design"
                f" for under {money(leader.cost)} comes near the cheapest one's capacity."
            )
            return
    _sized_roughly(contender, leader)
    _finished(contender, leader)


def _is_outclassed(contender: Contender, leader: Choice) -> bool:
    space = contender.space
    stations = leader.stations if leader.stations in space.stations else space.stations[0]
    has_racks = space.has_any(space.stations[0], math.inf)
    return has_racks and space.cheapest(stations, 0.8 * leader.capacity, leader.cost) is None


def _is_close(contender: Contender, leader: Choice | None) -> bool:
    return leader is None or contender.cost <= _CLOSE * leader.cost


def _finished(contender: Contender, leader: Choice | None) -> None:
    def refine() -> None:
        contender.search.descend()
        if _is_close(contender, leader):
            contender.search.polish()

    refine()
    contender.confirm(refine)


def _compared(findings: Sequence[Finding], board: Board) -> dict[str, Any]:
    """Returns the candidates with their odds and their plans, and what drives the first one."""
    first = findings[0].contender
    needs = first.duty.needs
    odds = odds_of([(f.contender.technology, f.bill) for f in findings], needs.objective)
    toss_up = open_choice([each.win_share for each in odds])
    planned, eased = [], []
    if first.care:
        quick = _quick([each.contender for each in findings])
        rivals = [findings[at] for at in toss_up[1:] if findings[at].contender in quick]
        planned = [findings[0], *rivals][:_MOST_PLANS] if needs.yearly_growth else []
        scenario = first.duty.put_on(findings[0].design.scenario, first.technology.option)
        eased = [*relaxations(first.duty, scenario), *lower_limits(first.duty, scenario)]
    tasks: list[Callable[[], Any]] = [partial(plan_of, f.contender, f.decanters) for f in planned]
    tasks += [partial(driver_of, first, each) for each in eased]
    tasks += [partial(larger_hall, first)] if first.care else []
    results = board.side_by_side("Planning the growth, and relaxing the needs", 1.0, tasks)
    plans: dict[Finding, Sequence[PlanYear]] = dict(zip(planned, results, strict=False))
    drivers: list[Driver] = list(filter(None, results[len(planned) :]))
    candidates = [f.as_proposal(o, plans.get(f, ())) for f, o in zip(findings, odds, strict=True)]
    return {
        "candidates": candidates,
        "toss_up": [candidates[at].option for at in toss_up],
        "drivers": sorted(drivers, key=lambda driver: -driver.saving),
    }


def _without_a_design(contenders: Sequence[Contender], board: Board) -> dict[str, Any]:
    misses = list(filter(None, (each.nearest_miss() for each in contenders)))
    if not misses:
        raise InputError("No rack can take a fleet that the brief allows. Widen its range.")
    tasks = mending_tasks(_quick(contenders))
    found: list[Change] = list(filter(None, board.side_by_side("Trying changes", 1.0, tasks)))
    return {
        "candidates": (),
        "nearest_miss": min(misses, key=lambda pair: pair[0])[1],
        "changes": sorted(found, key=lambda change: change.size or math.inf),
    }


def _rejected(contender: Contender) -> Iterator[Miss]:
    for choice, verdict in contender.search.verdicts.items():
        if not verdict.passes:
            yield choice.miss(verdict.reading.need, verdict.reason)


def _standing(
    technology: Technology, contenders: Sequence[Contender], candidates: Sequence[Proposal]
) -> Standing:
    option = technology.option
    best = next((at for at, each in enumerate(candidates) if each.option == option.name), None)
    contender = next((each for each in contenders if each.technology is technology), None)
    why = option.excluded or (_why_not(contender) if contender and best is None else None)
    return Standing(option.name, option.base.system, best, why, system_of(option.base).leaves_out)


def _obstacles(contenders: Sequence[Contender]) -> Iterator[tuple[str, Obstacle]]:
    """Yields the nearest miss of each technology whose search has ended without a design."""
    for each in contenders:
        if not (each.confirmed or _why_given_up(each)) and (nearest := each.nearest_miss()):
            yield each.technology.name, Obstacle(nearest[1], bool(each.search.verdicts), None)


def _backing(
    findings: Sequence[Finding], contenders: Sequence[Contender], miss: Miss | None
) -> Backing:
    backing = Backing(contenders[0].duty.orders)
    if miss is not None:
        [option] = [c.technology.option for c in contenders if c.technology.name == miss.option]
        backing.nearest = option.base.replace(miss.settings)
    elif (first := findings[0].contender).care and first.confirmed:
        backing.run = first.judge.middle_run(*first.confirmed)
    return backing


def _why_not(contender: Contender) -> str:
    if why := _why_given_up(contender):
        return why
    if (nearest := contender.nearest_miss()) is None:
        return "no rack can take a fleet that the brief allows."
    return f"{nearest[1].need} binds. Nearest: {nearest[1]}."


def _why_given_up(contender: Contender) -> str | None:
    if contender.why_not:
        return contender.why_not
    space, bound = contender.space, contender.search.bound
    if bound < math.inf and space.has_any(space.stations[0], math.inf):
        return (
            f"no design for under {money(bound)} meets the needs, and dearer ones were not tried."
        )
    return None
